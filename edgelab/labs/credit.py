"""Partial credit: what an answer earns by the inputs on which it is right."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from edgelab.images.validation import FloatArray
from edgelab.labs.comparing import Parts, alike, differences, same_shapes
from edgelab.labs.diagnosis.inquiry import Finding, Inquiry
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.hidden import same_input
from edgelab.labs.judging import Verdict, broken_rule
from edgelab.labs.trial import TooManySteps, numbers_in

MOST = 0.9  # of the points, for an answer that is not correct
# What a wrong result still earns of its input.
NEARLY, KNOWN_MISTAKE = 2 / 3, 1 / 3
_FEW = 0.1  # of the values
_FRAME = 3  # pixels; a wrong border spoils as many as the window's radius
_USUAL_FACTORS = (-1.0, 2.0, 0.5, np.pi / 180, 180 / np.pi)


@dataclass(frozen=True)
class Mark:
    """What an answer earns, and why. `mark` returns it.

    Attributes
    ----------
    exercise, title : str
        The exercise's id and title.
    status : {"correct", "wrong", "not attempted"}
    share : float
        The fraction of the points under partial credit. Only a correct answer earns 1.
    cause, message, evidence : str
        As in a `Verdict`, except that a hidden case is not written out.
    credit : str
        How many inputs passed, and what that earns.

    Examples
    --------
    >>> el.course.mark("0.4", lambda gx, gy: np.arctan2(gy, gx)).share
    1.0
    """

    exercise: str
    title: str
    status: Literal["correct", "wrong", "not attempted"]
    share: float
    cause: str
    message: str
    evidence: str
    credit: str


def credit(inquiry: Inquiry, verdict: Verdict, visible: int) -> tuple[float, str]:
    """Return the share of the points, and its reason. The first `visible` cases are not hidden."""
    if verdict.status == "correct":
        return 1.0, "A correct answer earns all the points."
    if verdict.status == "not attempted" or not callable(inquiry.answer):
        return 0.0, "Without an answer there are no points."
    if broken_rule(inquiry) or isinstance(inquiry.tried[-1][1].error, TooManySteps):
        return 0.0, "An answer that breaks the task's rule earns no points."
    exercise, findings = inquiry.exercise, inquiry.visible + inquiry.not_reached()
    if _is_constant(findings):
        return 0.0, "A result that is the same whatever the input earns no points."

    shown = findings[:visible]
    hidden = [f for f in findings[visible:] if not _is_among(f.case, shown)]
    by_heart = [f.expected for f in shown if f.expected]
    groups = {"visible": (shown, []), "hidden": (hidden, by_heart)}
    scores = {
        name: [_score(inquiry, f, known) for f in _telling(exercise, group, known)]
        for name, (group, known) in groups.items()
        if group
    }
    share = round(MOST * min(map(_mean, scores.values())), 2)
    tallies = " ".join(_tally(name, each) for name, each in scores.items())
    which = "the lower share" if len(scores) > 1 else "that"
    if sum(map(len, scores.values())) < len(shown) + len(hidden):
        tallies += " Inputs that could be passed without work are not counted."
    return share, f"{tallies} You earn {MOST:.0%} of {which}: {share:.0%} of the points."


def _mean(scores: list[float]) -> float:
    return sum(scores) / len(scores)


def _tally(kind: str, scores: list[float]) -> str:
    counts = [f"{scores.count(1)} of {len(scores)} right"]
    for worth, words in ((NEARLY, "nearly right (⅔"), (KNOWN_MISTAKE, "with a known mistake (⅓")):
        if count := scores.count(worth):
            counts.append(f"{count} {words}{' each' * (count > 1)})")
    return f"{kind.title()} inputs: {', '.join(counts)}, which makes {_mean(scores):.0%}."


def _is_among(case: Case, findings: Sequence[Finding]) -> bool:
    return any(same_input(case, finding.case) for finding in findings)


def _is_constant(findings: Sequence[Finding]) -> bool:
    """Tell whether the answer gave one result throughout, or filled all results with one value."""
    results = [np.concatenate([p.ravel() for p in f.actual]) for f in findings if f.actual]
    if len(results) < max(2, len(findings)):
        return False
    is_one_value = np.unique(np.concatenate(results)).size <= 1
    return is_one_value or all(np.array_equal(results[0], other) for other in results)


def _telling(exercise: Exercise, findings: list[Finding], by_heart: list[Parts]) -> list[Finding]:
    """Leave out the inputs that give points for no work, unless there are no others."""
    return [
        finding
        for finding in findings
        if not (finding.expected and _is_idle(exercise, finding.expected, finding.case, by_heart))
    ] or findings


def _is_idle(exercise: Exercise, result: Parts, case: Case, by_heart: list[Parts]) -> bool:
    """Tell whether a result is flat, or near to the input itself or to one learnt by heart."""
    if all(not part.any() or (part.size > 1 and np.ptp(part) == 0) for part in result):
        return True
    arrays = [numbers_in(value) for value in case.arguments.values()]
    unchanged = [[a.astype(float)] * len(result) for a in arrays if a is not None and a.ndim]
    return any(_is_near(exercise, idle, result) for idle in unchanged + by_heart)


def _score(inquiry: Inquiry, finding: Finding, by_heart: list[Parts]) -> float:
    exercise, actual, expected = inquiry.exercise, finding.actual, finding.expected
    if finding.is_right or not (actual and expected and same_shapes(actual, expected)):
        return finding.is_right
    if any(alike(actual, recited, exercise) for recited in by_heart):
        return 0
    if _is_near(exercise, actual, expected):
        return NEARLY
    if _is_idle(exercise, [np.nan_to_num(part) for part in actual], finding.case, []):
        return 0
    mistaken = (
        inquiry.parts_from(wrong, finding.case.arguments) for wrong in exercise.mistakes.values()
    )
    return KNOWN_MISTAKE * any(alike(actual, result, exercise) for result in mistaken)


def _is_near(exercise: Exercise, actual: Parts, expected: Parts) -> bool:
    return same_shapes(actual, expected) and all(
        _part_is_near(exercise, mine, right) for mine, right in zip(actual, expected, strict=True)
    )


def _part_is_near(exercise: Exercise, mine: FloatArray, right: FloatArray) -> bool:
    """Tell whether a result is right, or would be but for a factor, its border or a few values."""
    levels, counts = np.unique(right.round(9), return_counts=True)
    with np.errstate(all="ignore"):
        factors = [1, *_USUAL_FACTORS]
        if right.size > 2 and levels.size > 1:  # to one or two numbers, some factor always fits
            factors.append(float(np.vdot(mine, right) / np.vdot(mine, mine)))
        if any(alike([factor * mine], [right], exercise) for factor in factors):
            return True
    if levels.size < 2:
        return False
    wrong = differences(mine, right, exercise.tolerance)
    is_background = right.round(9) == levels[counts.argmax()]  # as the zeros of an edge map
    for depth in range(1, _FRAME + 1):
        inside = (slice(depth, -depth),) * right.ndim
        if not wrong[inside].any() and np.count_nonzero(~is_background[inside]) > 2:
            return True
    return bool(wrong.sum() <= _FEW * np.count_nonzero(~is_background))

"""Choose the explanation of a wrong answer.

A cause is named only if it accounts for all the evidence: either the answer passes every case once
the cause is removed, or a function with that fault gives the answer's result on every case.
"""

import itertools
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from edgelab.labs import comparing
from edgelab.labs.diagnosis import differences, naming, probes, results, source
from edgelab.labs.diagnosis.errors import describe_error, meaning
from edgelab.labs.diagnosis.inquiry import Finding, Inquiry, first
from edgelab.labs.exercise import Answer, Case, Exercise
from edgelab.labs.watchdog import Runaway

_TOPICS = re.compile("sign|root|radians|swapped|half|twice|off by one|border|clipped|inverted")
_WRAP_AROUND = (
    "It is right when the same values come as floats, so integer arithmetic is to blame: in "
    "uint8, 50 − 200 wraps around to 106, and an integer array drops fractions. Convert first, "
    "with np.asarray(..., dtype=float)."
)


class Diagnosis(NamedTuple):
    """The end of the sentence "On this case, ...", and a short name for what it says."""

    text: str
    name: str


def explain(
    inquiry: Inquiry, failure: Finding, earlier: Mapping[str, Exercise], model: Answer
) -> Diagnosis:
    """Say what is wrong on the case `failure`, and why.

    `earlier` has the exercises whose answers this one may use, and `model` is a right answer in
    plain code.
    """
    symptom, trial = _symptom(inquiry, failure), failure.trial
    plain = Diagnosis(symptom, naming.of_symptom(failure, symptom))
    if trial.changed or isinstance(trial.error, Runaway):
        return plain
    if _integers_are_to_blame(inquiry, failure):
        cause = _known_mistake(inquiry)
        name = naming.of_cause(cause) or "Integer arithmetic wraps around or drops fractions"
        return Diagnosis(_joined(symptom, cause or _WRAP_AROUND), name)
    if inquiry.exercise.open_ended:
        return plain
    inquiry = _on_floats(inquiry)
    if culprit := source.faulty_helper(inquiry, earlier):
        helper, exercise_id = culprit
        blame = f"The fault is in your `{helper}`, so go back to exercise {exercise_id}."
        text = _joined(symptom, blame, *source.repair(inquiry))
        return Diagnosis(text, f"A fault carried over from exercise {exercise_id}")
    if failure.actual is None:
        advice = meaning(trial.error) if trial.error else ""
        cause = _known_mistake(inquiry) or _joined(*source.repair(inquiry))
        cause = cause or differences.assumption(inquiry)
        text = _joined(symptom, advice, cause)
    else:
        cause = _cause(inquiry, model)
        text = _joined(symptom, cause or _description(inquiry))
    return Diagnosis(text, naming.of_cause(cause) or plain.name)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _symptom(inquiry: Inquiry, failure: Finding) -> str:
    exercise, trial = inquiry.exercise, failure.trial
    if trial.error is not None:
        return describe_error(trial)
    if trial.changed:
        return (
            f"your function changed its input `{trial.changed[0]}`, which belongs to the caller. "
            "Work on a copy, and beware of += and of assigning to a slice, which work in place."
        )
    if exercise.verify is not None:
        return exercise.verify(trial.result, *failure.case.arguments.values())
    if trial.result is None:
        return "your function returned None: it ended without reaching a `return`."
    if comparing.is_complex(trial.result):
        return "your result is complex. Return real numbers, without the imaginary factor i."
    if failure.actual is None or failure.expected is None:
        wanted = f"({', '.join(exercise.parts)})" if exercise.parts else "real numbers"
        return f"your function should return {wanted}, not this {type(trial.result).__name__}."
    pairs = list(zip(failure.actual, failure.expected, strict=True))
    form = next(filter(None, (differences.shape_or_nan(*pair) for pair in pairs)), "")
    is_wrong_here = [not comparing.alike([mine], [due], exercise) for mine, due in pairs]
    wrong = list(itertools.compress(exercise.parts, is_wrong_here))
    ever_wrong = results.wrong_parts(inquiry)
    right = [name for part, name in enumerate(exercise.parts) if part not in ever_wrong]
    if wrong and right:
        return f"your {_listed(wrong)} wrong, and {_listed(right)} right. {form}".strip()
    subject = f"your {_listed(wrong)}" if wrong else "your result is"
    return f"{subject} wrong. {form}".strip()


def _listed(names: list[str]) -> str:
    *others, last = (f"`{name}`" for name in names)
    return f"{', '.join(others)} and {last} are" if others else f"{last} is"


def _known_mistake(inquiry: Inquiry) -> str:
    return first(inquiry.exercise.mistakes, inquiry.is_explained_by)


def _cause(inquiry: Inquiry, model: Answer) -> str:
    if known := _known_mistake(inquiry):
        return known
    behaviour = (
        results.relation(inquiry)
        or probes.wrong_border(inquiry)
        or probes.ignored_argument(inquiry)
    )
    slip, edit = source.repair(inquiry)
    is_repetition = set(_TOPICS.findall(slip)) & set(_TOPICS.findall(behaviour))
    return (
        _joined(behaviour, "" if is_repetition else slip, edit)
        or probes.misread_argument(inquiry)
        or probes.fault_at_frame(inquiry)
        or differences.assumption(inquiry)
        or probes.wrong_mask(inquiry, _first_wrong_part(inquiry))
        or source.slip_in_solution(inquiry, model)
    )


def _description(inquiry: Inquiry) -> str:
    where = differences.successes(inquiry.visible)
    return _joined(differences.pattern(inquiry, _first_wrong_part(inquiry)), where)


def _first_wrong_part(inquiry: Inquiry) -> int:
    return next(iter(results.wrong_parts(inquiry)), 0)


def _as_floats(case: Case) -> Case:
    converted = {
        name: value.astype(np.float64)
        for name, value in case.arguments.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "iu"
    }
    return Case(case.description, **case.arguments | converted) if converted else case


def _integers_are_to_blame(inquiry: Inquiry, failure: Finding) -> bool:
    """Tell whether a failed case has integer arrays, and passes when they come as floats."""
    case = _as_floats(failure.case)
    if case is failure.case:
        return False
    trial = inquiry.try_out(inquiry.answer, case.arguments, 1 + 2 * failure.trial.seconds)
    return comparing.is_right(inquiry.exercise, case, trial)


def _on_floats(inquiry: Inquiry) -> Inquiry:
    """Take integers out of the evidence, so that a second mistake does not hide the first."""
    if all(_as_floats(finding.case) is finding.case for finding in inquiry.visible):
        return inquiry
    tried = []
    for finding in inquiry.visible:
        case, trial = _as_floats(finding.case), finding.trial
        if case is not finding.case:
            trial = inquiry.try_out(inquiry.answer, case.arguments, 1 + 2 * trial.seconds)
        tried.append((case, trial))
    return Inquiry(inquiry.exercise, inquiry.answer, tried)

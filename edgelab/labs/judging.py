"""Try an answer on every case, and explain the first one that it gets wrong."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from edgelab.images.console import printable
from edgelab.labs import comparing
from edgelab.labs.comparing import NORMALISATION, agree, as_parts
from edgelab.labs.exercise import Answer, Case, Exercise
from edgelab.labs.trial import MAX_PRINTED, TooManySteps, Trial, describe_error, run

_MAX_VALUES_SHOWN = 64
_WRAP_AROUND = (
    "It is right when the same values come as floats, so integer arithmetic is to blame: in "
    "uint8, 50 − 200 wraps around to 106, and an integer array drops fractions. Convert first, "
    "with np.asarray(..., dtype=float)."
)


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check. `judge` returns it.

    Attributes
    ----------
    status : {"correct", "wrong", "not attempted"}
    message : str
        The diagnosis.
    evidence : str
        The smallest failing input, with the expected and the actual result.
    panels : dict
        For an exercise that reproduces a figure, the target and the answer, ready for `show`.

    Examples
    --------
    >>> print(el.course.judge("0.4", lambda gx, gy: np.arctan2(gy, gx)))
    Correct. It passed all 4 trials.
    """

    status: Literal["correct", "wrong", "not attempted"]
    message: str
    evidence: str = ""
    panels: dict[str, Any] = field(default_factory=dict)

    def __str__(self) -> str:
        opening = {"correct": "Correct.", "wrong": "Not yet."}.get(self.status, "Not attempted.")
        return printable(f"{opening} {self.message}\n{self.evidence}".strip())


def assess(exercise: Exercise, answer: Answer) -> Verdict:
    """Judge `answer`."""
    if not callable(answer):
        return Verdict("wrong", "Give check the function itself: its name, without brackets.")
    cases = exercise.cases()
    trials = [run(answer, case.arguments, _max_steps(exercise, case)) for case in cases]
    if all(isinstance(trial.error, NotImplementedError) for trial in trials):
        return Verdict("not attempted", "Replace `raise NotImplementedError` with your code.")

    panels = _beside_target(exercise, cases[-1], trials[-1])
    for case, trial in zip(cases, trials, strict=True):
        if not _passes(exercise, case, trial):
            diagnosis = _diagnose(exercise, answer, case, trial, cases, trials)
            evidence = _evidence(exercise, case, trial)
            return Verdict("wrong", f"On {case.description}, {diagnosis}", evidence, panels)
    remark = f" {exercise.remark(trials[-1].result)}" if exercise.remark else ""
    passed = f"It passed all {len(cases)} trials." if len(cases) > 1 else "It passed."
    return Verdict("correct", passed + remark, panels=panels)


def _max_steps(exercise: Exercise, case: Case) -> int | None:
    return exercise.max_steps(*case.arguments.values()) if exercise.max_steps else None


def _expected(exercise: Exercise, case: Case) -> comparing.Parts:
    parts = as_parts(exercise.solution(*case.arguments.values()), exercise)
    assert parts is not None, "an exercise's own solution returns numbers"
    return parts


def _passes(exercise: Exercise, case: Case, trial: Trial) -> bool:
    if trial.error is not None or trial.changed:
        return False
    if exercise.verify is not None:
        return not exercise.verify(trial.result, *case.arguments.values())
    return agree(as_parts(trial.result, exercise), _expected(exercise, case), exercise)


def _diagnose(
    exercise: Exercise,
    answer: Answer,
    case: Case,
    trial: Trial,
    cases: Sequence[Case],
    trials: Sequence[Trial],
) -> str:
    if isinstance(trial.error, TooManySteps):
        return (
            f"your function was stopped after {trial.error} lines of Python. Some loop runs too "
            "often: let NumPy work on whole arrays instead."
        )
    integers = f" {_WRAP_AROUND}" if _integers_are_to_blame(exercise, answer, case) else ""
    if trial.error is not None:
        return f"your function raised {describe_error(trial.error, answer)}.{integers}"
    if trial.changed:
        return (
            f"your function changed its input `{trial.changed[0]}`, which belongs to the caller. "
            "Work on a copy, and beware of += and of assigning to a slice."
        )
    if integers:
        return f"your result is wrong.{integers}"
    if exercise.verify is not None:
        return exercise.verify(trial.result, *case.arguments.values())
    if trial.result is None:
        return "your function returned None: it ended without reaching a `return`."
    if comparing.is_complex(trial.result):
        return "your result is complex. Return real numbers, without the factor i."
    actual = as_parts(trial.result, exercise)
    if actual is None:
        wanted = f"({', '.join(exercise.parts)})" if exercise.parts else "real numbers"
        return f"your function should return {wanted}, not this {type(trial.result).__name__}."

    def explains(mistake: Answer, case: Case, trial: Trial) -> bool:
        theirs = as_parts(run(mistake, case.arguments).result, exercise)
        return agree(as_parts(trial.result, exercise), theirs, exercise)

    # Several mistakes may give the same result on a small case. The other cases tell them apart.
    support = {
        diagnosis: sum(explains(mistake, *pair) for pair in zip(cases, trials, strict=True))
        for diagnosis, mistake in exercise.mistakes.items()
        if explains(mistake, case, trial)
    }
    best = max(support, key=support.__getitem__, default="")
    usual = comparing.usual_difference(actual, _expected(exercise, case), exercise)
    on_largest = as_parts(trials[-1].result, exercise)
    if NORMALISATION in usual and on_largest is not None:
        # On a small input, quite different mistakes can look like a factor.
        there = comparing.usual_difference(on_largest, _expected(exercise, cases[-1]), exercise)
        usual = usual if NORMALISATION in there else ""
    if best and support[best] < len(cases) - 1:
        best = usual or f"One guess: {best[0].lower()}{best[1:]}"
    return f"your result is wrong. {best or usual}".strip()


def _integers_are_to_blame(exercise: Exercise, answer: Answer, case: Case) -> bool:
    """Tell whether a failed case has integer arrays, and passes when they come as floats."""
    converted = {
        name: value.astype(np.float64)
        for name, value in case.arguments.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "iu"
    }
    if not converted:
        return False
    on_floats = run(answer, {**case.arguments, **converted}, _max_steps(exercise, case))
    return _passes(exercise, case, on_floats)


def _evidence(exercise: Exercise, case: Case, trial: Trial) -> str:
    lines = [_labelled(name, value) for name, value in case.arguments.items()]
    actual = as_parts(trial.result, exercise)
    if exercise.verify is not None:
        lines.append(_labelled("yours", trial.result))
    else:
        names = [f" {name}" for name in exercise.parts] or [""]
        for index, right in enumerate(_expected(exercise, case)):
            mine = None if actual is None else actual[index]
            lines += _compare_part(names[index], mine, right, exercise.tolerance)
    if trial.printed:
        cut = " ... (and more)" if len(trial.printed) > MAX_PRINTED else ""
        lines.append(f"Your function printed:\n{trial.printed[:MAX_PRINTED].rstrip()}{cut}")
    return "\n".join(lines)


def _compare_part(name: str, mine: Any, right: Any, tolerance: float) -> list[str]:
    if mine is None:
        return [_labelled(f"expected{name}", right)]
    if mine.shape != right.shape or right.size <= _MAX_VALUES_SHOWN:
        return [_labelled(f"expected{name}", right), _labelled(f"yours{name}", mine)]
    wrong = np.argwhere(comparing.differences(mine, right, tolerance))
    if len(wrong) == 0:
        return []
    place = tuple(wrong[len(wrong) // 2])
    digits = 5 if f"{right[place]:.5g}" != f"{mine[place]:.5g}" else 9
    return [
        f"{len(wrong)} of {right.size} values{name and ' of'}{name} differ. "
        f"At {list(map(int, place))}: "
        f"expected {right[place]:.{digits}g}, yours {mine[place]:.{digits}g}"
    ]


def _labelled(label: str, value: Any) -> str:
    if not isinstance(value, np.ndarray):
        text = textwrap.shorten(repr(value), MAX_PRINTED)
    elif value.size > _MAX_VALUES_SHOWN:
        text = f"an array of shape {value.shape}"
    else:
        text = np.array2string(value, precision=3, suppress_small=True, prefix=f"{label} = ")
        text += f"  ({value.dtype})" if value.dtype == np.uint8 else ""
    return f"{label} = {text}"


def _beside_target(exercise: Exercise, case: Case, trial: Trial) -> dict[str, Any]:
    if exercise.panels is None or trial.error is not None:
        return {}
    actual, expected = as_parts(trial.result, exercise), _expected(exercise, case)
    if actual is None or not comparing.same_shapes(actual, expected):
        return {}
    if not all(np.isfinite(part).all() for part in actual):
        return {}
    target, yours = (exercise.panels(p if exercise.parts else p[0]) for p in (expected, actual))
    panels: dict[str, Any] = {}
    for title in target:
        panels |= {f"Target: {title}": target[title], f"Yours: {title}": yours[title]}
    return panels

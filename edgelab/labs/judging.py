"""Try an answer on every case, and explain the first one that it gets wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from edgelab.images.console import printable
from edgelab.labs.comparing import is_right
from edgelab.labs.diagnosis.explaining import explain
from edgelab.labs.diagnosis.inquiry import Inquiry
from edgelab.labs.evidence import beside_target, difference_panels, evidence
from edgelab.labs.exercise import Answer, Case, Exercise
from edgelab.labs.trial import Trial, run, time_allowed
from edgelab.labs.watchdog import Runaway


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
        Ready for `show`: the target and the answer if the exercise reproduces a figure, and
        otherwise a wrong result beside the right one.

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


def assess(
    exercise: Exercise,
    answer: Answer,
    earlier: Mapping[str, Exercise] | None = None,
    model: Answer | None = None,
) -> Verdict:
    """Judge `answer`. `earlier` and `model` help to `explain` a wrong one."""
    if not callable(answer):
        return Verdict("wrong", "Give check the function itself: its name, without brackets.")
    tried = _try_cases(exercise, answer)
    if all(isinstance(trial.error, NotImplementedError) for _, trial in tried):
        return Verdict("not attempted", "Replace `raise NotImplementedError` with your code.")
    if exercise.rule and (call := exercise.rule.first_offence(tried[0][1].calls)):
        return Verdict(
            "wrong",
            f"Your function leaves the work to the library's `{call}`. That is the right tool "
            "afterwards, and good for comparing, but here you learn by writing it yourself. "
            f"The task's rule: {exercise.rule.words}",
        )

    panels = beside_target(exercise, *tried[-1])
    if all(is_right(exercise, *pair) for pair in tried):
        remark = f" {exercise.remark(tried[-1][1].result)}" if exercise.remark else ""
        passed = f"It passed all {len(tried)} trials." if len(tried) > 1 else "It passed."
        return Verdict("correct", passed + remark, panels=panels)

    inquiry = Inquiry(exercise, answer, tried)
    failure = next(finding for finding in inquiry.visible if not finding.is_right)
    diagnosis = explain(inquiry, failure, earlier or {}, model or exercise.solution)
    shown = exercise, failure.case, failure.trial
    message = f"On {failure.case.description}, {diagnosis}"
    return Verdict("wrong", message, evidence(*shown), panels or difference_panels(*shown))


def _try_cases(exercise: Exercise, answer: Answer) -> list[tuple[Case, Trial]]:
    """Run the cases, up to the first that has to be stopped."""
    tried: list[tuple[Case, Trial]] = []
    for case in exercise.cases():
        trial = run(
            answer,
            case.arguments,
            exercise.steps_for(case.arguments),
            seconds=time_allowed(case.arguments, exercise.seconds),
            note_calls=exercise.rule is not None and not tried,  # it slows the answer down
        )
        tried.append((case, trial))
        if isinstance(trial.error, Runaway):
            break
    return tried

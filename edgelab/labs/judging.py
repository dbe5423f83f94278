"""Try an answer on every case, and explain the first one that it gets wrong."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from IPython.utils.capture import capture_output

from edgelab.images.console import printable
from edgelab.labs.comparing import is_right
from edgelab.labs.diagnosis.explaining import explain
from edgelab.labs.diagnosis.inquiry import Inquiry
from edgelab.labs.evidence import beside_target, difference_panels, evidence
from edgelab.labs.exercise import Answer, Case, Exercise
from edgelab.labs.trial import Trial, run, size_of, time_allowed
from edgelab.labs.watchdog import Runaway

_LARGE = 2000  # values
_PATIENCE = 120  # seconds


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
    cause : str
        A short name for the diagnosis, by which to count answers that share it. Empty if correct.

    Examples
    --------
    >>> print(el.course.judge("0.4", lambda gx, gy: np.arctan2(gy, gx)))
    Correct. It passed all 4 trials.
    """

    status: Literal["correct", "wrong", "not attempted"]
    message: str
    evidence: str = ""
    panels: dict[str, Any] = field(default_factory=dict)
    cause: str = ""

    def __str__(self) -> str:
        opening = {"correct": "Correct.", "wrong": "Not yet."}.get(self.status, "Not attempted.")
        return printable(f"{opening} {self.message}\n{self.evidence}".strip())


def assess(
    exercise: Exercise,
    answer: Answer,
    earlier: Mapping[str, Exercise] | None = None,
    load_model: Callable[[], Answer | None] = lambda: None,
) -> Verdict:
    """Judge `answer`. `earlier` and the model answer help to `explain` a wrong one."""
    return verdict_on(examine(exercise, answer), earlier or {}, load_model)


def examine(exercise: Exercise, answer: Answer) -> Inquiry:
    """Run `answer` on the cases."""
    return Inquiry(exercise, answer, _try_cases(exercise, answer))


def verdict_on(
    inquiry: Inquiry, earlier: Mapping[str, Exercise], load_model: Callable[[], Answer | None]
) -> Verdict:
    """Judge an answer that has been run."""
    if not callable(inquiry.answer):
        advice = "Give check the function itself: its name, without brackets."
        return Verdict("wrong", advice, cause="Not a function")
    if all(isinstance(trial.error, NotImplementedError) for _, trial in inquiry.tried):
        advice = "Replace `raise NotImplementedError` with your code."
        return Verdict("not attempted", advice, cause="Not attempted")
    verdict = _on_results(inquiry, earlier, load_model)
    if reminder := broken_rule(inquiry):
        others = f" {verdict.message}" if verdict.status == "wrong" else ""
        return Verdict("wrong", reminder + others, verdict.evidence, cause="Breaks the task's rule")
    return verdict


def broken_rule(inquiry: Inquiry) -> str:
    """Return a reminder of the task's rule if the answer breaks it, or else an empty string."""
    rule = inquiry.exercise.rule
    if not (rule and (call := rule.first_offence(inquiry.tried[0][1].calls))):
        return ""
    return (
        f"Your function leaves the work to the library's `{call}`. That is the right tool "
        "afterwards, and good for comparing, but here you learn by writing it yourself. "
        f"The task's rule: {rule.words}"
    )


def _on_results(
    inquiry: Inquiry, earlier: Mapping[str, Exercise], load_model: Callable[[], Answer | None]
) -> Verdict:
    exercise, last, count = inquiry.exercise, inquiry.visible[-1], len(inquiry.visible)
    panels = beside_target(exercise, last)
    failure = next((finding for finding in inquiry.visible if not finding.is_right), None)
    if failure is None:
        passed = f"It passed all {count} trials." if count > 1 else "It passed."
        remark = f" {exercise.remark(last.trial.result)}".rstrip() if exercise.remark else ""
        return Verdict(
            "correct", passed + remark + _advice(exercise, inquiry.answer), panels=panels
        )
    with capture_output(stdout=False, stderr=False):  # an answer that shows pictures runs often now
        diagnosis = explain(inquiry, failure, earlier, load_model() or exercise.solution)
    shown = exercise, failure
    message = f"On {failure.case.description}, {diagnosis.text}"
    panels = panels or difference_panels(*shown)
    return Verdict("wrong", message, evidence(*shown), panels, diagnosis.name)


def _advice(exercise: Exercise, answer: Answer) -> str:
    return "".join(
        f" {advice}"
        for advice, make in exercise.advice.items()
        if not is_right(exercise, case := make(), run(answer, case.arguments))
    )


def _try_cases(exercise: Exercise, answer: Answer) -> list[tuple[Case, Trial]]:
    """Run the cases, up to the first that has to be stopped."""
    tried: list[tuple[Case, Trial]] = []
    for case in exercise.cases():
        # An endless loop shows on the small cases. After those, a slow answer gets its time.
        is_late = tried and size_of(case.arguments) > _LARGE
        trial = run(
            answer,
            case.arguments,
            exercise.steps_for(case.arguments),
            seconds=time_allowed(case.arguments, exercise.seconds + _PATIENCE * bool(is_late)),
            note_calls=exercise.rule is not None and not tried,  # it slows the answer down
        )
        tried.append((case, trial))
        if isinstance(trial.error, Runaway):
            break
    return tried

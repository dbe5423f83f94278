"""``check``: what a student calls after each exercise."""

import functools
import html
import importlib
import os
import pkgutil
import re
from collections.abc import Callable

from edgelab import labs
from edgelab.images.parameters import as_choice
from edgelab.labs.credit import Mark, credit
from edgelab.labs.exercise import Answer, Exercise
from edgelab.labs.hidden import with_hidden_cases
from edgelab.labs.judging import Verdict, assess, examine, verdict_on
from edgelab.labs.models import model_answer
from edgelab.labs.record import note_solved
from edgelab.labs.vetting import vetted

_COLORS = {"correct": "#009E73", "wrong": "#D55E00", "not attempted": "#999999"}
_GRADING_SWITCHES = ("EDGELAB_GRADING", "NBGRADER_EXECUTION")  # nbgrader sets the second
_OWN_ID = re.compile(r"\w([\w.-]{0,58}\w)?")  # it names a file in the record of solved exercises
_registered: dict[str, Exercise] = {}


class CheckFailed(AssertionError):
    """What `grade` raises for an answer that is not correct, and `check` under grading.

    Examples
    --------
    >>> issubclass(el.course.CheckFailed, AssertionError)
    True
    """

    def _render_traceback_(self) -> list[str]:
        """Show the diagnosis in a notebook, without the checker's own lines above it."""
        return str(self).splitlines()


def check(exercise_id: str, answer: Answer) -> None:
    """Try your answer to an exercise on several inputs, and say what is wrong with it.

    In a workspace, a correct answer is recorded for `el.course.progress`.

    Parameters
    ----------
    exercise_id : str
        Such as ``"8.2"``.
    answer : callable
        Your function.

    Raises
    ------
    CheckFailed
        For an answer that is not correct, but only under grading: in nbgrader, or with the
        environment variable ``EDGELAB_GRADING=1``.

    Examples
    --------
    >>> el.check("0.4", lambda gx, gy: np.degrees(np.arctan2(gy, gx)))
    Exercise 0.4: Not yet. On ..., your result is wrong. It is in degrees...
    """
    verdict = judge(exercise_id, answer)
    _report(exercise_id, verdict)
    is_grading = any(os.environ.get(name, "") not in ("", "0") for name in _GRADING_SWITCHES)
    if is_grading and verdict.status != "correct":
        raise CheckFailed(f"Exercise {exercise_id}: {verdict}")
    if verdict.status == "correct" and not is_grading:
        note_solved(exercise_id, is_own=exercise_id in _registered)


def grade(exercise_id: str, answer: Answer) -> None:
    """Try an answer on the inputs of `check` and on further ones, and raise unless it is correct.

    This is the hidden test of each exercise in the assignments that ``edgelab course`` makes.

    Parameters
    ----------
    exercise_id, answer
        As for `check`.

    Raises
    ------
    CheckFailed

    Examples
    --------
    >>> el.course.grade("0.4", lambda gx, gy: np.arctan2(gy, gx))
    """
    verdict = assess(with_hidden_cases(find(exercise_id)), answer, *_aids(exercise_id))
    if verdict.status != "correct":
        raise CheckFailed(f"Exercise {exercise_id}: {verdict}")


def mark(exercise_id: str, answer: Answer) -> Mark:
    """Try an answer as `grade` does, and return what it earns under partial credit.

    Parameters
    ----------
    exercise_id, answer
        As for `check`.

    Returns
    -------
    Mark

    Examples
    --------
    >>> in_degrees = el.course.mark("0.4", lambda gx, gy: np.degrees(np.arctan2(gy, gx)))
    >>> in_degrees.status, 0 < in_degrees.share < 1
    ('wrong', True)
    """
    exercise = find(exercise_id)
    inquiry = examine(with_hidden_cases(exercise), answer)
    verdict = verdict_on(inquiry, *_aids(exercise_id))
    visible = len(exercise.cases())
    share, reason = credit(inquiry, verdict, visible)
    is_hidden = verdict.status == "wrong" and all(f.is_right for f in inquiry.visible[:visible])
    words = verdict.cause, verdict.message, "" if is_hidden else verdict.evidence, reason
    return Mark(exercise_id, exercise.title, verdict.status, share, *words)


def judge(exercise_id: str, answer: Answer) -> Verdict:
    """Return the verdict that `check` shows.

    Parameters
    ----------
    exercise_id, answer
        As for `check`.

    Returns
    -------
    Verdict

    Examples
    --------
    >>> el.course.judge("0.4", lambda gx, gy: np.arctan2(gx, gy)).status
    'wrong'
    """
    return assess(find(exercise_id), answer, *_aids(exercise_id))


def register(exercise_id: str, exercise: Exercise) -> None:
    """Add an exercise of your own, so that `check`, `judge`, `grade` and `mark` know it.

    The solution is tried on every case at once. To register an id again replaces its exercise.

    Parameters
    ----------
    exercise_id : str
        Such as ``"mine.1"``. If an answer uses a wrong answer to an earlier exercise with the same
        word before the dot, the student is sent back to that one.
    exercise : Exercise

    Raises
    ------
    ValueError
        If the id belongs to one of the labs, there is no case, or the solution fails one.

    Examples
    --------
    >>> cases = [el.course.Case("a step", row=np.array([0.0, 0, 9, 9]))]
    >>> el.course.register("mine.1", el.course.Exercise("Jumps", np.diff, cases))
    >>> el.check("mine.1", lambda row: row[:-1] - row[1:])
    Exercise mine.1: Not yet. On a step, your result is wrong. It has the wrong sign...
    """
    if not isinstance(exercise_id, str):
        raise TypeError(f"The id comes first, as text such as 'mine.1', not {exercise_id!r:.60}.")
    if not _OWN_ID.fullmatch(exercise_id):
        raise ValueError(
            f"{exercise_id!r:.70} cannot be an id. Use up to 60 letters and digits, with dots, "
            "hyphens or underscores between them, as in 'mine.1'."
        )
    if exercise_id in exercises():
        raise ValueError(
            f"The id {exercise_id!r} is taken by the built-in exercise "
            f"{exercises()[exercise_id].title!r}. Choose another, such as 'mine.1'."
        )
    if not isinstance(exercise, Exercise):
        raise TypeError(f"exercise must be an el.course.Exercise, not {exercise!r:.60}.")
    _registered[exercise_id] = vetted(exercise)


def exercise_ids() -> list[str]:
    """List the exercises of all labs, and then those added by `register`.

    Returns
    -------
    list of str

    Examples
    --------
    >>> el.course.exercise_ids()[:3]
    ['0.1', '0.2', '0.3']
    """
    return [*exercises(), *_registered]


@functools.cache
def exercises() -> dict[str, Exercise]:
    """Collect the ``EXERCISES`` of every chapter."""
    found: dict[str, Exercise] = {}
    for module in pkgutil.iter_modules(labs.__path__):
        if module.name.startswith("lab"):
            found |= importlib.import_module(f"{labs.__name__}.{module.name}").EXERCISES
    return found


def registered() -> dict[str, Exercise]:
    """Return the exercises that `register` has added."""
    return dict(_registered)


def find(exercise_id: str) -> Exercise:
    """Return a built-in or a registered exercise."""
    known = exercises() | _registered
    return known[as_choice(exercise_id, "exercise", known)]


def _aids(exercise_id: str) -> tuple[dict[str, Exercise], Callable[[], Answer | None]]:
    """Return what helps a diagnosis: the chapter's earlier exercises, and the model answer."""
    ids, chapter = exercise_ids(), exercise_id.partition(".")[0]
    before = [other for other in ids[: ids.index(exercise_id)] if other.startswith(f"{chapter}.")]
    return {other: find(other) for other in before}, lambda: model_answer(exercise_id)


def _report(exercise_id: str, verdict: Verdict) -> None:
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    text = f"Exercise {exercise_id}: {verdict}"
    if get_ipython() is None:
        print(text)
        return
    headline = html.escape(text.removesuffix(verdict.evidence).strip())
    headline = re.sub("`([^`]+)`", r"<code>\1</code>", headline).replace(". ", ".</b> ", 1)
    evidence = f"<pre>{html.escape(verdict.evidence)}</pre>" if verdict.evidence else ""
    box = (
        f'<div style="border-left:5px solid {_COLORS[verdict.status]};padding:4px 10px">'
        f"<b>{headline}{evidence}</div>"
    )
    display({"text/plain": text, "text/html": box}, raw=True)
    if verdict.panels:
        from edgelab.view.layout import show

        show(verdict.panels, columns=3 if len(verdict.panels) == 3 else min(2, len(verdict.panels)))

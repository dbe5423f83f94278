"""``check``: what a student calls after each exercise."""

import functools
import html
import importlib
import os
import pkgutil
import re

from edgelab import labs
from edgelab.images.parameters import as_choice
from edgelab.labs.exercise import Answer, Exercise
from edgelab.labs.hidden import with_hidden_cases
from edgelab.labs.judging import Verdict, assess
from edgelab.labs.models import model_answer
from edgelab.labs.record import note_solved

_COLORS = {"correct": "#009E73", "wrong": "#D55E00", "not attempted": "#999999"}
_GRADING_SWITCHES = ("EDGELAB_GRADING", "NBGRADER_EXECUTION")  # nbgrader sets the second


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
        note_solved(exercise_id)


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
    verdict = _assess(exercise_id, with_hidden_cases(_find(exercise_id)), answer)
    if verdict.status != "correct":
        raise CheckFailed(f"Exercise {exercise_id}: {verdict}")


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
    return _assess(exercise_id, _find(exercise_id), answer)


def exercise_ids() -> list[str]:
    """List the exercises of all labs.

    Returns
    -------
    list of str

    Examples
    --------
    >>> el.course.exercise_ids()[:3]
    ['0.1', '0.2', '0.3']
    """
    return list(exercises())


@functools.cache
def exercises() -> dict[str, Exercise]:
    """Collect the ``EXERCISES`` of every chapter."""
    found: dict[str, Exercise] = {}
    for module in pkgutil.iter_modules(labs.__path__):
        if module.name.startswith("lab"):
            found |= importlib.import_module(f"{labs.__name__}.{module.name}").EXERCISES
    return found


def _find(exercise_id: str) -> Exercise:
    return exercises()[as_choice(exercise_id, "exercise", exercises())]


def _assess(exercise_id: str, exercise: Exercise, answer: Answer) -> Verdict:
    ids, chapter = exercise_ids(), exercise_id.partition(".")[0]
    before = [other for other in ids[: ids.index(exercise_id)] if other.startswith(f"{chapter}.")]
    earlier = {other: exercises()[other] for other in before}
    return assess(exercise, answer, earlier, lambda: model_answer(exercise_id))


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

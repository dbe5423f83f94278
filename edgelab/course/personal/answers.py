"""Report a student's numbers from the kernel, and mark them outside it."""

import itertools
import os
import re
from pathlib import Path
from typing import Any, Literal

import numpy as np

from edgelab.course.personal.chance import COPIES, Chance, plain_id, read_secret
from edgelab.course.personal.problems import PROBLEMS, Problem, Puzzle
from edgelab.images.parameters import as_choice
from edgelab.images.validation import FloatArray
from edgelab.labs.checking import CheckFailed
from edgelab.labs.credit import MOST, NEARLY, Mark
from edgelab.labs.diagnosis.naming import of_cause

MIME_TYPE = "application/vnd.edgelab.answer+json"
_HAND_IN = re.compile(r'^hand_in\("([\w.]+)"', re.MULTILINE)
_CLOSE = 5  # times the error that is allowed


def hand_in(problem_id: str, answer: Any) -> None:
    """Show the numbers that will be marked. Nothing in a student's copy knows the right ones."""
    from IPython.display import display

    problem = PROBLEMS[as_choice(problem_id, "problem", PROBLEMS)]
    numbers = _as_numbers(answer, problem)
    if numbers is None:
        text = f"Not yet. {_wanted(problem)}"
    else:
        text = f"Noted, to be marked when you hand in:\n{_written(numbers, problem)}"
    shown = {"numbers": None if numbers is None else numbers.tolist()}
    display({"text/plain": text, MIME_TYPE: shown}, raw=True)
    if os.environ.get("NBGRADER_EXECUTION") == "autograde":
        # Left to itself, nbgrader gives all the points to a cell that raises nothing.
        raise CheckFailed("Not marked: nbgrader_config.py does not call edgelab's `configure`.")


def mark_cell(cell: Any, course: Path, student: str) -> Mark | None:
    """Mark a graded cell that has run, for the student in whose folder it lies.

    Return None if it belongs to no personal problem.
    """
    called = _HAND_IN.search(cell.source)
    if not called or called[1] not in PROBLEMS:
        return None
    secret = read_secret(course)
    reports = [out["data"][MIME_TYPE] for out in cell.outputs if MIME_TYPE in out.get("data", {})]
    if not reports:
        problem = PROBLEMS[called[1]]
        advice = (
            f"No answer was found. {_wanted(problem)} Does the notebook run from top to bottom?"
        )
        reason = "Without an answer there are no points."
        return Mark(
            called[1], problem.title, "not attempted", 0, "Not attempted", advice, "", reason
        )
    answer = reports[-1].get("numbers") if isinstance(reports[-1], dict) else None
    has_copy = any(plain_id(copy.name) == plain_id(student) for copy in (course / COPIES).glob("*"))
    return mark_answer(called[1], answer, secret, student, has_copy)


def mark_answer(
    problem_id: str, answer: Any, secret: bytes, student: str, has_copy: bool = True
) -> Mark:
    """Compare an answer with the student's own truth. The mark never tells the right numbers."""
    problem = PROBLEMS[problem_id]
    puzzle, numbers = (
        problem.draw(Chance(secret, student, problem_id)),
        _as_numbers(answer, problem),
    )

    def marked(share: float, cause: str, message: str, reason: str) -> Mark:
        status: Literal["correct", "wrong"] = "correct" if share == 1 else "wrong"
        evidence = "" if numbers is None or share == 1 else f"Yours:\n{_written(numbers, problem)}"
        return Mark(problem_id, problem.title, status, share, cause, message, evidence, reason)

    nothing = "An answer that no known slip explains earns no points."
    if numbers is None:
        return marked(0, "The wrong kind of answer", _wanted(problem), nothing)
    errors = np.abs(numbers - puzzle.truth) / puzzle.allowed
    if (errors <= 1).all():
        return marked(1, "", "It fits your pictures.", "A correct answer earns all the points.")
    if slips := _slips_in(numbers, puzzle):
        share = round(MOST * NEARLY, 2)
        reason = f"It would be right without that, so it earns {share:.0%} of the points."
        return marked(share, of_cause(slips[0]), " ".join(slips), reason)
    if not has_copy:
        advice = f"No copy was made for the id {student!r}. Is the hand-in's folder named rightly?"
        return marked(0, "No copy was made for this id", advice, nothing)
    cause = (
        "Close, but not exact enough" if (errors <= _CLOSE).all() else "Does not fit the pictures"
    )
    return marked(0, cause, _which_are_right(errors, problem), nothing)


def _slips_in(numbers: FloatArray, puzzle: Puzzle) -> tuple[str, ...]:
    """Find one slip, or two, that turn the right answer into these numbers."""
    for chosen in itertools.chain(*(itertools.combinations(puzzle.slips, n) for n in (1, 2))):
        slipped, nudged = np.array([puzzle.truth, puzzle.truth + puzzle.allowed])
        for sentence in chosen:
            slipped, nudged = (puzzle.slips[sentence](each) for each in (slipped, nudged))
        # The error that is allowed changes its unit with the answer, unless a slip ignores that.
        allowed = np.where(slipped == nudged, puzzle.allowed, np.abs(nudged - slipped))
        if (np.abs(numbers - slipped) <= allowed).all():
            return chosen
    return ()


def _which_are_right(errors: FloatArray, problem: Problem) -> str:
    if not problem.numbers:
        return f"{np.sum(errors > 1)} of your {errors.size} numbers do not fit your pictures."
    words = np.select([errors <= 1, errors <= _CLOSE], ["right", "not exact enough"], "wrong")
    verdicts = (f"`{name}` is {word}" for name, word in zip(problem.numbers, words, strict=True))
    return f"For your picture, {', '.join(verdicts)}."


def _as_numbers(answer: Any, problem: Problem) -> FloatArray | None:
    try:
        if np.iscomplexobj(answer):
            return None
        numbers = np.array(answer, dtype=np.float64).squeeze()
    except (TypeError, ValueError, OverflowError):
        return None
    return numbers if numbers.shape == problem.shape and np.isfinite(numbers).all() else None


def _wanted(problem: Problem) -> str:
    form = "one number each" if problem.numbers else "{} rows of {} numbers".format(*problem.shape)
    return f"Set `{problem.answer}` to {form}."


def _written(numbers: FloatArray, problem: Problem) -> str:
    if problem.numbers:
        return ", ".join(f"{n} = {v:.6g}" for n, v in zip(problem.numbers, numbers, strict=True))
    label = f"{problem.answer} = "
    return label + np.array2string(numbers, precision=3, suppress_small=True, prefix=label)

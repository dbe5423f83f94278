"""What a student earned on each exercise, and why: from the gradebook and the graded notebook."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from nbformat import NotebookNode
from nbgrader.api import Grade, SubmittedNotebook
from nbgrader.utils import is_solution

from edgelab.course.marking.master import exercise_in, grade_id, has_points, is_test, visible
from edgelab.labs.diagnosis.naming import of_cause

STATUSES = ("solved", "partly solved", "wrong", "not tried", "to be marked")
_HEADING = re.compile(r"^#+ +(.+)", re.MULTILINE)
_NUMBER = re.compile(r"[-−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_SYMPTOM = re.compile(r"^On .*?, (?=your)(?:your [^.]* wrong[^.]*\. )?")
_LONGEST_ERROR = 300  # characters


@dataclass
class Work:
    """A cell of the student's, with what went wrong when it ran, and the marker's comment."""

    source: str
    is_code: bool
    trouble: str
    comment: str


@dataclass
class Result:
    """One student's result on one exercise. All of its text is fit for that student to read."""

    label: str
    title: str
    worth: float
    points: float = 0.0
    status: str = "not tried"
    cause: str = ""  # the diagnosis without its particulars, to count by
    message: str = ""
    evidence: str = ""
    credit: str = ""
    stop: str = ""  # why the check had to be stopped, if it was
    work: list[Work] = field(default_factory=list)


def blank_results(master: NotebookNode) -> dict[str, Result]:
    """Name each cell that has points, by its exercise and the heading above it."""
    results, heading, by_hand = {}, "", 0
    for cell in master.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *_HEADING.findall(cell.source)][-1]
        if not has_points(cell):
            continue
        if is_test(cell):
            label = exercise_in(cell.source) or grade_id(cell)
            title = heading.removeprefix(f"{label} ")
        else:
            by_hand += 1
            label = f"{'Words' if cell.cell_type == 'markdown' else 'Code'} {by_hand}"
            title = f"On {heading}" if heading else "Marked by hand"
        results[grade_id(cell)] = Result(label, title, cell.metadata.nbgrader.points)
    return results


def read_results(
    master: NotebookNode, graded: NotebookNode, record: SubmittedNotebook
) -> list[Result]:
    """Return the results in the order of the `master`."""
    results, cells = blank_results(master), {grade_id(cell): cell for cell in graded.cells}
    comments = {comment.name: comment.manual_comment or "" for comment in record.comments}
    for name, cell in _work_by_exercise(master, graded):
        trouble, comment = _trouble(cell), comments.get(grade_id(cell), "")
        if name in results and (is_solution(cell) or trouble or comment):
            work = Work(visible(cell.source), cell.cell_type == "code", trouble, comment)
            results[name].work.append(work)
    for grade in record.grades:
        if result := results.get(grade.name):
            if (marked := cells.get(grade.name)) is None:
                is_tried = False
            elif is_test(marked):
                is_tried = _explain(result, marked)
            else:  # nbgrader gives 0 to an answer that is as it was handed out
                is_tried = not (is_solution(marked) and grade.auto_score == 0)
            _score(result, grade, is_tried)
    return list(results.values())


def read_notes(graded: NotebookNode) -> list[str]:
    """Return what was wrong with the file, and what was done about it."""
    return list(graded.metadata.get("edgelab", {}).get("notes", []))


def _work_by_exercise(
    master: NotebookNode, graded: NotebookNode
) -> Iterator[tuple[str, NotebookNode]]:
    """Pair each cell with the next test: in the master if it is there, else in the hand-in."""
    tests = {grade_id(cell): name for name, cell in _with_next_test(master) if grade_id(cell)}
    for name, cell in _with_next_test(graded):
        if not is_test(cell):
            yield grade_id(cell) if has_points(cell) else tests.get(grade_id(cell), name), cell


def _with_next_test(notebook: NotebookNode) -> list[tuple[str, NotebookNode]]:
    pairs, name = [], ""
    for cell in reversed(notebook.cells):
        name = grade_id(cell) if is_test(cell) else name
        pairs.append((name, cell))
    return pairs[::-1]


def _error_of(cell: NotebookNode) -> NotebookNode | None:
    return next((out for out in cell.get("outputs", []) if out.output_type == "error"), None)


def _trouble(cell: NotebookNode) -> str:
    if (error := _error_of(cell)) is None or error.ename == "NotImplementedError":  # a blank
        return ""
    if error.ename == "Stopped":
        return str(error.evalue)
    if error.ename == "StdinNotImplementedError":
        return "This cell asked for input, which nobody can give during marking."
    return f"This cell raised {error.ename}: {error.evalue[:_LONGEST_ERROR]}".rstrip(": ")


def _explain(result: Result, test: NotebookNode) -> bool:
    """Fill in the diagnosis, and tell whether the exercise was tried."""
    troubles = [work.trouble for work in result.work if work.trouble]
    if mark := test.metadata.get("edgelab", {}).get("mark"):
        result.title, result.cause = mark["title"] or result.title, mark["cause"]
        result.message, result.evidence = mark["message"], mark["evidence"]
        result.credit = mark["credit"]
        return bool(mark["status"] != "not attempted")
    if (error := _error_of(test)) is None:
        return True
    if error.ename == "Stopped":
        result.message, result.stop = error.evalue, error.evalue.replace("Your", "The", 1)
        result.cause = result.stop.rstrip(".")
    elif error.ename == "CheckFailed":  # the rest of its text may show a hidden case
        result.message = re.sub(r"^Exercise \S+: (Not yet\. )?", "", error.evalue.split("\n")[0])
        cause = of_cause(_NUMBER.sub("N", _SYMPTOM.sub("", result.message)))
        result.cause = cause[:1].upper() + cause[1:]
    elif error.ename == "NameError":
        why = "A cell failed before it was defined." if troubles else "Define it under that name."
        result.message = f"The check could not find your answer: {error.evalue}. {why}"
        trouble = troubles[-1].replace("This", "Its", 1).split(":")[0] if troubles else ""
        result.cause = trouble.rstrip(".") or "The answer is not defined"
    else:
        detail = f": {error.evalue[:_LONGEST_ERROR]}" if visible(test.source) == test.source else ""
        result.cause = f"The test ended with {error.ename}"
        result.message = f"{result.cause}{detail}".rstrip(":. ") + "."
    return not result.message.startswith("Not attempted") and error.ename != "NotImplementedError"


def _score(result: Result, grade: Grade, is_tried: bool) -> None:
    result.points = grade.score
    if grade.auto_score is None and grade.manual_score is None:
        result.status = "to be marked"
    elif grade.score >= result.worth and (grade.score > 0 or not result.cause):
        result.status = "solved"
    elif grade.score > 0:
        result.status = "partly solved"
    elif is_tried:
        result.status = "wrong"
    if grade.auto_score is not None and grade.score != grade.auto_score:
        by_hand = f"Your marker changed the points from {grade.auto_score:g} to {grade.score:g}."
        result.credit = f"{result.credit} {by_hand}".strip()

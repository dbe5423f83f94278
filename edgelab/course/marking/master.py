"""An assignment's notebook as it was handed out, with the hidden tests put back."""

import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbgrader.api import Notebook
from nbgrader.coursedir import CourseDirectory
from nbgrader.utils import is_grade, is_solution, is_task

_HIDDEN_TESTS = re.compile(r"^.*BEGIN HIDDEN TESTS(?s:.*?)END HIDDEN TESTS.*\n?", re.MULTILINE)
_EXERCISE = re.compile(r"""^(?:[\w.]+\.)?(?:check|grade|hand_in)\(\s*["'](.+?)["']""", re.MULTILINE)


def read_master(course: CourseDirectory, record: Notebook) -> NotebookNode:
    """Join the released file with the gradebook's `record`, which has the last word.

    ``source/`` is only a stand-in: it may have been edited or updated since the release.
    """
    paths = [
        Path(course.format_path(step, ".", record.assignment.name), f"{record.name}.ipynb")
        for step in (course.release_directory, course.source_directory)
    ]
    master = nbformat.read(next(filter(Path.is_file, paths), paths[0]), 4)
    sources = {cell.name: cell.source for cell in record.source_cells}
    points = {cell.name: cell.max_score for cell in [*record.grade_cells, *record.task_cells]}
    if missing := set(points) - set(map(grade_id, master.cells)):
        raise ValueError(
            f"'{paths[0]}' is missing, or lacks the graded cells {sorted(missing)}. "
            f"Run: nbgrader generate_assignment {record.assignment.name} --force"
        )
    master.cells = [cell for cell in master.cells if grade_id(cell) in ("", *sources)]
    for cell in master.cells:
        cell.source = sources.get(grade_id(cell), cell.source)
        if grade_id(cell) in points:
            cell.metadata.nbgrader.points = points[grade_id(cell)]
    return master


def grade_id(cell: NotebookNode) -> str:
    """Return nbgrader's name for a cell, or an empty string."""
    return str(cell.metadata.get("nbgrader", {}).get("grade_id", ""))


def is_test(cell: NotebookNode) -> bool:
    """Tell whether a cell earns its points by being run."""
    return bool(is_grade(cell) and not is_solution(cell) and cell.cell_type == "code")


def has_points(cell: NotebookNode) -> bool:
    """Tell whether a cell is marked, by machine or by hand."""
    return bool(is_grade(cell) or is_task(cell))


def exercise_in(source: str) -> str:
    """Return the id of the exercise that this code checks, or an empty string."""
    return found[1] if (found := _EXERCISE.search(source)) else ""


def visible(source: str) -> str:
    """Return a cell's text as students see it."""
    return _HIDDEN_TESTS.sub("", source)

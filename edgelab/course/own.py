"""Turn an instructor's plain notebook into an assignment, during ``nbgrader generate_assignment``.

The cells that define exercises are packed twice. Students get them without the hidden cases. Each
hidden test gets them whole, and registers them anew, so no edit by a student changes a grade.
"""

import ast
import contextlib
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbgrader.preprocessors import NbGraderPreprocessor

from edgelab.labs.checking import exercises, registered
from edgelab.labs.exercise import Exercise
from edgelab.labs.packing import pack, run_alone, without_hidden_cases

_POINTS_FOR_WORDS = 2
_UNPACK = 'import edgelab.labs.packing\n\nedgelab.labs.packing.unpack("{}")\n'


class PackExercises(NbGraderPreprocessor):
    """Pack the exercises that a notebook registers, and make its checks graded cells."""

    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        """Change the notebook, or raise a ValueError that says what to mend in it."""
        is_plain = not any(map(_has_role, nb.cells))
        # The cases may load files that lie beside the notebook.
        with contextlib.chdir(resources.get("metadata", {}).get("path") or "."):
            own, hidden_set_up = _pack_definitions(nb)
        checked: set[str] = set()
        answers = (c for c in nb.cells if "BEGIN SOLUTION" in c.source and not _has_role(c))
        for number, cell in enumerate(answers, 1):
            _make_answer(cell, number)
        for cell in nb.cells:
            # Where cells have their roles already, as in our labs, other checks stay as they are.
            if (calls := _checks(cell)) and (is_plain or calls[0][0] in own):
                _make_graded(cell, calls, own, hidden_set_up, checked)
        return nb, resources


def _pack_definitions(nb: NotebookNode) -> tuple[dict[str, Exercise], str]:
    """Put one packed cell in place of those that define exercises.

    Return the exercises, and the code that registers them with their hidden cases.
    """
    statements = (each for cell in nb.cells for each in _statements(cell))
    # Elsewhere in image processing, a function named register aligns two pictures.
    taken = {each.name for each in statements if isinstance(each, ast.FunctionDef | ast.ClassDef)}
    cells = [cell for cell in nb.cells if _defines_exercises(cell, taken)]
    if not cells:
        return {}, ""
    if any("BEGIN SOLUTION" in cell.source or _checks(cell) for cell in cells):
        raise ValueError(
            "Students do not see the cell that calls register. "
            "Give their answer and its check a cell each."
        )
    place = {id(cell): index for index, cell in enumerate(nb.cells)}
    earlier = nb.cells[: place[id(cells[-1])]]
    program = "\n".join([*_imports(earlier), *(cell.source for cell in cells)])
    for_students = without_hidden_cases(program)
    own = _registered_by(program)
    _registered_by(for_students)

    first, imports = cells[0], _imports(cells)  # later cells may rely on these
    nb.cells = [cell for cell in nb.cells if not any(cell is other for other in cells[1:])]
    heading = "# Run this cell. It teaches `check` the exercises of this assignment."
    first.source = "\n".join([heading, *imports, _UNPACK.format(pack(for_students))]).strip()
    first.metadata.jupyter = {"source_hidden": True}
    _give_role(first, "exercises")
    return own, _UNPACK.format(pack(program))


def _registered_by(program: str) -> dict[str, Exercise]:
    before = registered()
    try:
        run_alone(program)
    except NameError as error:
        raise ValueError(
            f"The cell that calls register runs on its own, and there {error}. "
            "Define in that cell all that the exercises need."
        ) from None
    return {name: each for name, each in registered().items() if each is not before.get(name)}


def _make_answer(cell: NotebookNode, number: int) -> None:
    is_words = cell.cell_type == "markdown"
    points = _POINTS_FOR_WORDS if is_words else None
    _give_role(cell, f"own-answer-{number}", is_answer=True, points=points)


def _make_graded(
    cell: NotebookNode,
    calls: list[tuple[str, str]],
    own: dict[str, Exercise],
    hidden_set_up: str,
    checked: set[str],
) -> None:
    (exercise_id, arguments), role = calls[0], cell.metadata.get("nbgrader", {})
    exercise = (own | exercises()).get(exercise_id)
    if exercise is None:
        raise ValueError(f"No cell of this notebook registers the exercise {exercise_id!r}.")
    if exercise_id in checked or len(dict(calls)) > 1 or role.get("solution"):
        raise ValueError(f"The check of {exercise_id!r} must stand once, in a cell of its own.")
    checked.add(exercise_id)
    if not role.get("grade"):
        _give_role(cell, f"own-check-{len(checked)}", points=exercise.points)
    test = hidden_set_up * (exercise_id in own)
    if "grade(" not in cell.source:
        test += f"import edgelab.course\n\nedgelab.course.grade({arguments})\n"
    cell.source = f"### BEGIN HIDDEN TESTS\n{test}### END HIDDEN TESTS\n{cell.source}"


def _has_role(cell: NotebookNode) -> bool:
    return bool(cell.metadata.get("nbgrader", {}).get("grade_id"))


def _give_role(
    cell: NotebookNode, name: str, is_answer: bool = False, points: float | None = None
) -> None:
    cell.metadata.nbgrader = {
        "schema_version": 3,
        "grade_id": name,
        "grade": points is not None,
        "solution": is_answer,
        "locked": not is_answer,
        "task": False,
        **({} if points is None else {"points": points}),
    }


def _statements(cell: NotebookNode) -> list[ast.stmt]:
    if cell.cell_type != "code":
        return []
    try:
        return ast.parse(TransformerManager().transform_cell(cell.source)).body
    except SyntaxError as error:
        if "Exercise(" in cell.source:  # it must not reach the students as it is
            raise ValueError(f"The cell that defines an exercise is not valid: {error}") from None
        return []


def _imports(cells: list[NotebookNode]) -> list[str]:
    found = (each for cell in cells for each in _statements(cell))
    return [ast.unparse(each) for each in found if isinstance(each, ast.Import | ast.ImportFrom)]


def _defines_exercises(cell: NotebookNode, taken: set[str]) -> bool:
    nodes = (node for statement in _statements(cell) for node in ast.walk(statement))
    called = {ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)} - taken
    return any(
        name == "register" or name.endswith(("Exercise", "course.register")) for name in called
    )


def _checks(cell: NotebookNode) -> list[tuple[str, str]]:
    """Find each ``check("id", answer)`` or ``grade(...)``, and return its id and its arguments."""
    found = []
    for statement in _statements(cell):
        match statement:
            case ast.Expr(ast.Call(function, [ast.Constant(str(name)), answer])):
                if ast.unparse(function).rpartition(".")[2] in ("check", "grade"):
                    found.append((name, f'"{name}", {ast.unparse(answer)}'))
    return found

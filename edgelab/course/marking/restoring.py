"""Mend a hand-in, so that each cell of the assignment is in it once, and can run.

The student's order and their own cells are kept. Nothing of their metadata is: it only helps to
recognise a cell, and where it is lost, the cell's text does that.
"""

import copy
import re
from collections.abc import Iterator

from nbformat import NotebookNode, v4
from nbgrader.utils import is_locked, is_solution

from edgelab.course.marking.master import exercise_in, grade_id, is_test, visible

# How the lab in a workspace differs from the released file, with no student's doing.
_LINK = re.compile(r"\[([^\[\]]{1,200})\]\([^()]{1,200}\)")
_IMMATERIAL = re.compile(
    r"(?:# |\()[\d.]{1,6} points?\)?|YOUR ANSWER HERE|Double-click here and write your answer"
    r"|(?<=NotImplementedError)\(\)|[\s*.]"
)
_DEFINITION = re.compile(r"^(?:def|class) (\w+)", re.MULTILINE)
_ONLY_IMPORTS = re.compile(r"(?:(?:import|from) .*\n|\n)+")
_OPENING = 60  # characters of a question, by which its answer is recognised
_NEW_CELL = {"code": v4.new_code_cell, "markdown": v4.new_markdown_cell, "raw": v4.new_raw_cell}

Places = dict[int, int]  # from a cell's index in the master to its index in the hand-in


def restore(master: NotebookNode, cells: list[NotebookNode]) -> tuple[NotebookNode, list[str]]:
    """Return the notebook to grade, and a sentence on each kind of repair."""
    places = recognise(master, cells)
    keys = _order(master, places)
    ordered = [
        (keys[index], _restored(model, cells[places[index]] if index in places else None))
        for index, model in enumerate(master.cells)
    ]
    ordered += [((place, -1), cell) for place, cell in _own_cells(master, cells, places)]
    notebook = v4.new_notebook(metadata=copy.deepcopy(master.metadata))
    notebook.cells = _fresh_imports(master, cells, places)
    notebook.cells += [cell for _, cell in sorted(ordered, key=lambda pair: pair[0])]
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook, list(_repairs(master, cells, places)) if cells else []


def recognise(master: NotebookNode, cells: list[NotebookNode]) -> Places:
    """Find the student's version of each cell. Of several, take the first that was worked on."""
    places: Places = {}
    gists = [_gist(cell.source) for cell in cells]
    names = {name for model in master.cells for name in (grade_id(model), model.get("id")) if name}
    for index, model in enumerate(master.cells):
        blank, ranks = _gist(model.source), []
        for place, (cell, gist) in enumerate(zip(cells, gists, strict=True)):
            name = next((name for name in (cell.grade_id, cell.id) if name in names), "")
            is_named = name in (grade_id(model) or None, model.get("id"))
            is_alike = not name and (gist == blank or _resembles(cell, gist, model, blank))
            if (is_named or is_alike) and place not in places.values():
                ranks.append((is_solution(model) and gist == blank, not is_named, place))
        if ranks:
            places[index] = min(ranks)[-1]
    return places


def _gist(source: str) -> str:
    return _IMMATERIAL.sub("", _LINK.sub(r"\1", visible(source) if len(source) < 10**6 else source))


def _resembles(cell: NotebookNode, gist: str, model: NotebookNode, blank: str) -> bool:
    if is_test(model):
        is_check = cell.cell_type == "code" and not _DEFINITION.search(cell.source)
        return is_check and exercise_in(cell.source) == (exercise_in(model.source) or None)
    if model.cell_type == "code":
        return bool(set(_DEFINITION.findall(model.source)) & set(_DEFINITION.findall(cell.source)))
    return bool(is_solution(model) and blank and gist.startswith(blank[:_OPENING]))


def _order(master: NotebookNode, places: Places) -> list[tuple[float, int]]:
    """Give each cell of the master a key to sort by. A test waits for all the code above it."""
    keys, previous, last_code = [], -1.0, -1.0
    for index, model in enumerate(master.cells):
        place = float(places.get(index, previous))
        if is_test(model):
            if index not in places:  # after any cells that the student has added to the answer
                later = [other for other in places.values() if other > last_code]
                place = min(later, default=float("inf")) - 0.5
            place = max(place, last_code)
        if model.cell_type == "code":
            last_code = max(last_code, place)
        keys.append((place, index))
        previous = place
    return keys


def _restored(model: NotebookNode, cell: NotebookNode | None) -> NotebookNode:
    restored = _NEW_CELL[model.cell_type](model.source, metadata=copy.deepcopy(model.metadata))
    origin = model if cell is None or is_locked(model) or _is_untouched(cell, model) else cell
    restored.source = origin.source
    if model.cell_type == "markdown" and origin.get("attachments"):
        restored.attachments = origin.attachments
    return restored


def _is_untouched(cell: NotebookNode, model: NotebookNode) -> bool:
    """Tell a stub in other words. To count as no response, it needs the master's checksum."""
    is_stub = model.cell_type != "code" or "NotImplementedError" in model.source
    return is_stub and _gist(cell.source) == _gist(model.source)


def _own_cells(
    master: NotebookNode, cells: list[NotebookNode], places: Places
) -> Iterator[tuple[float, NotebookNode]]:
    """Yield what the student added, but no spare stub, which would undo their answer."""
    spare = {_gist(model.source) for model in master.cells if grade_id(model)}
    models = {place: master.cells[index] for index, place in places.items()}
    for place, cell in enumerate(cells):
        is_merged = place in models and is_test(models[place]) and _DEFINITION.search(cell.source)
        if (is_merged or place not in models) and _gist(cell.source) not in spare:
            own = _NEW_CELL[cell.cell_type](cell.source)
            if cell.cell_type == "markdown" and cell.attachments:
                own.attachments = cell.attachments
            yield place, own


def _fresh_imports(
    master: NotebookNode, cells: list[NotebookNode], places: Places
) -> list[NotebookNode]:
    """Every exercise needs the first cell's imports. Run them first if it was edited or moved."""
    code = [(index, model) for index, model in enumerate(master.cells) if model.cell_type == "code"]
    if not code or not _ONLY_IMPORTS.fullmatch(f"{code[0][1].source}\n"):
        return []
    index, imports = code[0]
    first = next((cell.source for cell in cells if cell.cell_type == "code"), imports.source)
    is_in_order = first == imports.source or (index not in places and index - 1 not in places)
    return [] if is_in_order else [v4.new_code_cell(imports.source)]


def _repairs(master: NotebookNode, cells: list[NotebookNode], places: Places) -> Iterator[str]:
    repairs: dict[str, list[str]] = {}
    for index, model in enumerate(master.cells):
        if not grade_id(model):
            continue
        cell, name = cells[places[index]] if index in places else None, _name(model)
        if cell is None:
            repairs.setdefault("Missing, and put back as handed out", []).append(name)
        elif is_locked(model) and _gist(cell.source) != _gist(model.source):
            repairs.setdefault("Edited, and put back as handed out", []).append(name)
        elif cell.cell_type != model.cell_type:
            repairs.setdefault("Given its right cell type again", []).append(name)
        elif sum(other.grade_id == grade_id(model) for other in cells) > 1:
            repairs.setdefault("Found twice, and marked once", []).append(name)
    yield from (f"{repair}: {', '.join(names)}." for repair, names in repairs.items())
    graded = [place for index, place in places.items() if grade_id(master.cells[index])]
    if graded != sorted(graded):
        yield "The cells were out of order. Each check was run after the answers that it needs."
    if not all(cells[place].grade_id for place in graded):
        yield "Some cells had lost nbgrader's labels, and were recognised without them."


def _name(model: NotebookNode) -> str:
    if is_test(model) and (exercise := exercise_in(model.source)):
        return f"the check of {exercise}"
    if model.cell_type == "markdown" and is_solution(model):
        return "an answer in words"
    defined = _DEFINITION.search(model.source)
    return f"the cell of `{defined[1]}`" if defined else f"the cell `{grade_id(model)}`"

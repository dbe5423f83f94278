"""The steps between a student's file and its marks, one by one."""

import contextlib
import csv
import io
import json
import re

import nbformat
import pytest
from nbformat.v4 import new_code_cell
from nbgrader.preprocessors import ClearHiddenTests, ClearSolutions
from nbgrader.utils import is_solution

from benchmarks.marking import LAB, cell_of, solved, without_labels
from edgelab.course.assignments import assignment_files
from edgelab.course.marking import trimming
from edgelab.course.marking.kernel import Stopped
from edgelab.course.marking.master import grade_id
from edgelab.course.marking.restoring import restore
from edgelab.course.marking.running import Session
from edgelab.course.marking.salvaging import read_cells
from edgelab.course.marking.spreadsheets import as_csv
from edgelab.course.workspace import course_files

SOURCES = {
    name.split("/")[1]: text for name, text in assignment_files().items() if "source/" in name
}


def master_of(lab):
    notebook = nbformat.reads(SOURCES[lab].decode(), 4)
    return ClearSolutions().preprocess(notebook, {})[0]


def answered():
    return solved(ClearHiddenTests().preprocess(master_of(LAB), {})[0])


def restored(content, tmp_path, lab=LAB):
    path = tmp_path / "hand-in.ipynb"
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    cells, damage = read_cells(path)
    notebook, repairs = restore(master_of(lab), cells)
    nbformat.validate(notebook)
    return notebook, " ".join([damage, *repairs]).strip()


def graded_cells(notebook):
    return {
        grade_id(cell): (cell.cell_type, cell.source) for cell in notebook.cells if grade_id(cell)
    }


@pytest.mark.parametrize("lab", SOURCES)
def test_the_lab_of_a_workspace_needs_no_repair(lab, tmp_path):
    notebook, notes = restored(course_files()[f"labs/{lab}.ipynb"], tmp_path, lab)
    assert notes == ""
    assert graded_cells(notebook) == graded_cells(master_of(lab))
    assert len(notebook.cells) == len(master_of(lab).cells)


def check_of(notebook, exercise):
    return next(cell for cell in notebook.cells if cell.source.startswith(f'check("{exercise}"'))


def with_a_spare_stub(notebook):
    notebook.cells.append(cell_of(master_of(LAB), "thin"))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda nb: nb.cells.remove(check_of(nb, "8.2")), "Missing.*the check of 8.2"),
        (lambda nb: check_of(nb, "8.3").update(source="pass"), "Edited.*the check of 8.3"),
        (lambda nb: cell_of(nb, "thin").update(cell_type="markdown"), "cell type.*`thin`"),
        (lambda nb: cell_of(nb, "thin").update(metadata=7, outputs=None), "lost nbgrader's labels"),
        (with_a_spare_stub, "Found twice"),
        (without_labels, "lost nbgrader's labels"),
        (lambda nb: nb.cells.reverse(), "out of order"),
    ],
)
def test_every_answer_and_every_test_survives_an_accident(edit, words, tmp_path):
    expected = graded_cells(master_of(LAB))
    expected |= {grade_id(c): (c.cell_type, c.source) for c in answered().cells if is_solution(c)}
    notebook = answered()
    edit(notebook)
    notebook, notes = restored(notebook, tmp_path)
    assert graded_cells(notebook) == expected
    assert re.search(words, notes)
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    assert code.index("import numpy") < code.index("def thin") < code.index('grade("8.3"')
    assert code.count("def thin") == 1


def test_a_cell_that_the_student_added_keeps_its_place(tmp_path):
    notebook = answered()
    place = notebook.cells.index(cell_of(notebook, "thin"))
    notebook.cells.insert(place, new_code_cell("STEPS = [0, 1]"))
    notebook, notes = restored(notebook, tmp_path)
    assert (notebook.cells[place].source, notes) == ("STEPS = [0, 1]", "")


@pytest.mark.parametrize(
    ("spoil", "answers", "words"),
    [
        (lambda text: text.encode("utf-16"), 6, ""),
        (lambda text: text.encode("utf-8-sig"), 6, ""),
        (lambda text: text.replace("def thin", '"def thin').encode(), 5, "damaged"),
        (lambda text: f"<<<<<<< HEAD\n{text}".encode(), 6, "damaged"),
        (lambda text: text[: text.index("def follow")].encode(), 3, "cut short"),
        (lambda text: b"", 0, "empty"),
        (lambda text: b'{"cells": 3}', 0, "not a notebook"),
        (lambda text: b"[" * 10**5, 0, "not a notebook"),
        (lambda text: bytes(range(256)), 0, "not a notebook"),
    ],
)
def test_the_whole_cells_of_a_damaged_file_are_marked(spoil, answers, words, tmp_path):
    notebook, notes = restored(spoil(json.dumps(answered(), indent=1)), tmp_path)
    code = [c.source for c in notebook.cells if is_solution(c) and c.cell_type == "code"]
    assert sum("NotImplementedError" not in source for source in code) == answers
    assert words in notes if words else not notes


@pytest.mark.parametrize(
    ("source", "kept"),
    [
        ('x = 1\nel.show(\n    x\n)\ncheck("8.1", f)\ny = 2', "x = 1\n\n\n\n\ny = 2"),
        ("x = 1; el.show(x)", None),
        ("viewer = el.show(x)", None),
        ("if x:\n    el.show(x)", None),
        ("el.show(", None),
    ],
)
def test_only_statements_that_merely_show_are_skipped(source, kept):
    assert trimming.without_display(source) == (kept or source)


def test_a_kernel_that_is_stopped_comes_back_with_what_went_before(tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit")  # handed in with the notebook
    with contextlib.closing(Session("python3", str(tmp_path), 400 * 2**20)) as session:
        session.remember("import numpy as np\nkept = 7", 60)
        with pytest.raises(Stopped, match="memory"):
            session.run("hog = [np.ones(10**6) for _ in range(80)]", 60, is_test=False)
        outputs = session.run("print('x' * 10**6)\nkept", 60, is_test=False)
    assert outputs[-1].data["text/plain"] == "7"
    assert len(json.dumps(outputs)) < 10**5


def test_a_spreadsheet_evaluates_no_text_and_numbers_stay_numbers():
    formulas = ["=1+1", "+1", "-1", "@A1", " =1", "\t1"]
    text = as_csv([[*formulas, 'a,"b"\nc', -1.5]]).decode()
    (row,) = csv.reader(io.StringIO(text, newline=""))
    assert row == [*(f"'{each}" for each in formulas), 'a,"b"\nc', "-1.5"]

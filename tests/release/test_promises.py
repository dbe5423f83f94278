"""What a release offered keeps working. `survey.py` made the records beside this file."""

import json
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from numpy.testing import assert_allclose, assert_array_equal

import edgelab as el
from edgelab.course.assignments import assignment_files
from edgelab.course.cli import main
from edgelab.course.workspace import course_files
from tests.release.survey import attributes, code_of, flags, parameters, public, result_of
from tools.refresh import NOTEBOOKS

HERE = Path(__file__).parent
RECORDS = {path.stem: json.loads(path.read_bytes()) for path in sorted(HERE.glob("*.json"))}


def each(section):
    cases = [
        pytest.param(name, then, id=f"{release}-{name}")
        for release, record in RECORDS.items()
        for name, then in record[section].items()
    ]
    return pytest.mark.parametrize(("name", "then"), cases)


@each("parameters")
def test_every_call_still_fits(name, then):
    now = parameters(public(name))
    positional = [parameter for parameter in then if "POSITIONAL" in parameter[1]]
    assert now[: len(positional)] == positional
    assert {p[0]: p[2] for p in then}.items() <= {p[0]: p[2] for p in now}.items()
    required = {p[0] for p in now if not p[2] and not p[1].startswith("VAR")}
    assert required <= {p[0] for p in then}


@each("attributes")
def test_every_attribute_is_still_there(name, then):
    assert set(then) <= set(attributes(public(name)))


def test_an_explorer_has_the_attributes_that_it_sets_itself():
    explorer = el.view.Explorer(lambda image, gain=2: image * gain, {"gain": (1, 3)})
    assert (list(explorer.controls), explorer.error) == (["image", "gain"], None)
    assert_array_equal(explorer.result, 2 * explorer.image)


@each("names")
def test_every_name_is_still_known(name, then):
    lists = {
        "exercises": el.course.exercise_ids,
        "figures": el.figures.names,
        "operators": el.operator_names,
        "samples": el.sample_names,
    }
    assert set(then) <= set(lists[name]())


@each("flags")
def test_every_command_has_its_flags(name, then):
    assert set(then) <= set(flags(name))


def results():
    for release in RECORDS:
        with np.load(HERE / f"{release}.npz") as stored:
            yield from (pytest.param(c, stored[c], id=f"{release}-{c}") for c in stored.files)


@pytest.mark.parametrize(("call", "then"), list(results()))
def test_results_are_as_they_were(call, then):
    now = result_of(call)
    assert (now.shape, now.dtype) == (then.shape, then.dtype)
    if then.dtype.kind == "f":
        assert_allclose(now, then, atol=1e-4 * np.abs(then).max())
    else:
        assert_array_equal(now, then)


@each("solutions")
def test_the_released_solutions_are_still_right(name, then, monkeypatch):
    if then == code_of(NOTEBOOKS / "labs" / name):
        pytest.skip("the lab's code is unchanged, and nbval runs it")
    monkeypatch.setenv("EDGELAB_GRADING", "1")  # a wrong answer then raises
    lab = NotebookClient(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, then))))
    assert str(lab.execute()).count(": Correct.") >= sum(cell.startswith("check(") for cell in then)


@each("stored")
@pytest.mark.parametrize("typed", ["", "!"])
def test_a_stored_workspace_or_course_opens_whole(name, then, typed, tmp_path):
    files = {path: text.replace("Lab 14", f"Lab 14{typed}") for path, text in then.items()}
    for path, text in files.items():
        (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / path).write_bytes(text.encode())
    assert main([name, str(tmp_path)]) == 0
    fresh = course_files() if name == "init" else assignment_files()
    assert set(json.loads(then[".edgelab/manifest.json"])["files"]) <= set(fresh)
    edited = {path: text.encode() for path, text in files.items() if text != then[path]}
    assert len(edited) == len(typed)
    expected = fresh | edited
    assert [path for path in expected if (tmp_path / path).read_bytes() != expected[path]] == []

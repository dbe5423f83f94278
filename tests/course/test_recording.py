"""The plans and the cache of recordings. The browser tests play recordings back."""

import re

import nbformat
import pytest

import edgelab as el
from edgelab.course.recording import cache, frames
from edgelab.course.recording.choosing import Plan
from edgelab.course.recording.plans import PLANS
from tools.refresh import LESSONS


def lesson(code, text="# A title"):
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
    return nbformat.v4.new_notebook(cells=cells)


def test_the_plans_are_those_of_the_lessons_explorers():
    explored = set()
    for path in LESSONS:
        cells = nbformat.read(path, 4).cells
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        for name in re.findall(r"el\.explore\(\s*(\w+),", code):
            parameters = re.search(rf"^def {name}\((.*?)\):$", code, re.MULTILINE | re.DOTALL)[1]
            names = re.findall(r"(?:^|,)\s*([a-z_]\w*)", parameters)
            explored.add(f"{name}({', '.join(names)})")
    assert set(PLANS) == explored


def recorded_with(plan, monkeypatch):
    def add(a=1, b=10):
        if a == 3:
            raise ValueError("Not 3.")
        return {"Sum": a + b}

    monkeypatch.setitem(PLANS, "add(a, b)", plan)
    index = frames.record(el.explore(add, a=(0, 5), b=[10, 20, 30]), {}).index
    a, b = (dial["values"] for dial in index["dials"])
    return [f"{a[i]}+{b[j]}" for i, j in index["settings"]]


def test_a_grid_takes_in_the_start_and_leaves_out_what_fails(monkeypatch):
    found = recorded_with(Plan({"a": [3, 4], "b": [30]}), monkeypatch)
    assert found == ["1+10", "1+30", "4+10", "4+30"]


@pytest.mark.parametrize(
    ("grid", "message"), [({"a": [9]}, "'a' cannot be set to 9"), ({"c": [1]}, "not have: c")]
)
def test_a_plan_that_no_longer_fits_is_refused(grid, message, monkeypatch):
    with pytest.raises(ValueError, match=message):
        recorded_with(Plan(grid), monkeypatch)


def test_new_code_replaces_a_recording_and_new_words_do_not(tmp_path, monkeypatch):
    monkeypatch.setenv("EDGELAB_CACHE", str(tmp_path))
    old, new, other = (
        cache.folder_for(notebook, "test")
        for notebook in (lesson("1"), lesson("2"), lesson("1", "# Another"))
    )
    assert cache.folder_for(lesson("1", "# A title\nMore words"), "test") == old
    for folder in (old, other, new):
        with cache.filling(folder):
            assert not folder.exists()
    assert set(old.parent.iterdir()) == {new, other}

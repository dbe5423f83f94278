"""The plans and the cache of recordings. The browser tests play recordings back."""

import re

import nbformat
import numpy as np
import pytest

import edgelab as el
from edgelab.course.recording import cache, frames, running
from edgelab.course.recording.choosing import Plan
from edgelab.course.recording.plans import PLANS
from tools.refresh import LESSONS


def lesson(code, text="# A title"):
    cells = [nbformat.v4.new_markdown_cell(text), nbformat.v4.new_code_cell(code)]
    return nbformat.v4.new_notebook(cells=cells)


def test_every_plan_belongs_to_an_explorer_of_a_lesson():
    explored = set()
    for path in LESSONS:
        cells = nbformat.read(path, 4).cells
        code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
        for name in re.findall(r"el\.explore\(\s*(\w+),", code):
            parameters = re.search(rf"^def {name}\((.*?)\):$", code, re.MULTILINE | re.DOTALL)[1]
            names = re.findall(r"(?:^|,)\s*([a-z_]\w*)", parameters)
            explored.add(f"{name}({', '.join(names)})")
    assert set(PLANS) <= explored


def add(a=1, b=10):
    if a == 3:
        raise ValueError("Not 3.")
    return {"Sum": a + b}


def sums(explorer, plan):
    index = frames.record(explorer, plan, {}).index
    a, b = (dial["values"] for dial in index["dials"])
    return [f"{a[i]}+{b[j]}" for i, j in index["settings"]]


def test_a_grid_takes_in_the_start_and_leaves_out_what_fails():
    explorer = el.explore(add, a=(0, 5), b=[10, 20, 30])
    assert sums(explorer, Plan({"a": [3, 4], "b": [30]})) == ["1+10", "1+30", "4+10", "4+30"]
    assert explorer.result == {"Sum": 11}  # for the cells that follow


def test_without_a_plan_few_combinations_are_all_recorded():
    index = frames.record(el.explore(add, a=(0, 2), b=[10, 20, 30]), Plan(), {}).index
    assert len(index["settings"]) == 9
    assert index["isComplete"]


def test_without_a_plan_many_combinations_are_thinned_out():
    found = sums(el.explore(add, a=(0, 240), b=(0, 240)), Plan())
    assert len(found) < 250
    assert {"0+0", "0+240", "240+0", "240+240", "120+120"} <= set(found)
    assert {f"{a}+10" for a in range(0, 241, 10)} <= set(found)  # finer, one slider at a time


def test_without_a_plan_heavy_frames_get_fewer_combinations(monkeypatch):
    def noise(a=0, b=0):
        return np.random.default_rng([a, b]).integers(0, 256, (100, 100))  # over 10 kB

    monkeypatch.setattr(frames, "_MOST_BYTES", 300_000)
    index = frames.record(el.explore(noise, a=(0, 9), b=(0, 9)), Plan(), {}).index
    assert 0 < sum(a > 0 and b > 0 for a, b in index["settings"]) < 30


@pytest.mark.parametrize(
    ("grid", "message"), [({"a": [9]}, "'a' cannot be set to 9"), ({"c": [1]}, "no control 'c'")]
)
def test_a_plan_that_no_longer_fits_is_reported_and_set_aside(grid, message, tmp_path, monkeypatch):
    explorer = el.explore(add, a=(0, 5), b=[10, 20, 30])
    monkeypatch.setitem(PLANS, "add(a, b)", Plan(grid))
    monkeypatch.setattr(running, "explorers_of", lambda _: [("0-0", explorer, {})])
    assert re.match(rf"add\(a, b\) does not fit its plan.*{message}", running.main(tmp_path, []))
    assert (tmp_path / "0-0" / "index.js").exists()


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

import json
import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import edgelab as el
from edgelab.course.cli import main

COUNT = len(el.course.exercise_ids())


def orientation(gx, gy):
    return np.arctan2(gy, gx)


@pytest.fixture
def workspace(tmp_path, monkeypatch, capsys):
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path / "labs")
    capsys.readouterr()
    return tmp_path


def test_only_a_correct_check_is_recorded_and_it_stays(workspace, capsys):
    el.check("0.2", np.diff)
    el.course.judge("0.4", orientation)
    assert el.course.progress() == el.course.Progress((), "0.1")
    el.check("0.4", orientation)
    el.check("0.4", np.arctan2)
    assert main(["init", str(workspace)]) == 0
    capsys.readouterr()
    assert main(["progress"]) == 0
    report = capsys.readouterr().out
    assert "[x] 0.4" in report
    assert f"1 of {COUNT} exercises solved. Next: 0.1" in report
    assert "✓ 0.4" in el.course.progress(workspace)._repr_html_()


def test_the_next_exercise_is_in_the_lab_of_the_latest_success(workspace):
    el.check("0.4", orientation)
    os.utime(workspace / ".edgelab/solved/0.4", (0, 0))
    el.check("8.2", el.orientation_sector)
    assert el.course.progress() == el.course.Progress(("0.4", "8.2"), "8.1")


def test_the_solved_labs_and_grading_do_not_count(workspace, monkeypatch):
    monkeypatch.chdir(workspace / "solutions")
    el.check("0.4", orientation)
    monkeypatch.chdir(workspace)
    monkeypatch.setenv("EDGELAB_GRADING", "1")
    el.check("0.4", orientation)
    assert el.course.progress().solved == ()


def test_a_saved_verdict_counts_without_a_record(workspace):
    lab = json.loads((workspace / "labs/00_start.ipynb").read_bytes())
    text = ["Exercise 0.1: Correct. It passed all 3 trials."]
    lab["cells"][4]["outputs"] = [{"output_type": "display_data", "data": {"text/plain": text}}]
    (workspace / "labs/00_start.ipynb").write_text(json.dumps(lab), encoding="utf-8")
    assert el.course.progress() == el.course.Progress(("0.1",), "0.2")


def test_the_last_success_leaves_nothing_next(workspace):
    shutil.copytree(workspace / "solutions", workspace / "labs", dirs_exist_ok=True)
    assert f"{COUNT} of {COUNT} exercises solved. That is all of them." in str(el.course.progress())


def test_two_kernels_write_at_once(workspace):
    answers = {"8.2": "el.orientation_sector", "8.4": "el.hysteresis"}
    programs = [
        f"import edgelab as el\nfor _ in range(5): el.check({name!r}, {answer})"
        for name, answer in answers.items()
    ]
    kernels = [subprocess.Popen([sys.executable, "-c", program]) for program in programs]
    assert [kernel.wait() for kernel in kernels] == [0, 0]
    assert el.course.progress().solved == ("8.2", "8.4")


@pytest.mark.parametrize("damage", ["solved", "manifest.json"])
def test_a_damaged_record_stops_nothing(workspace, damage, capsys):
    (workspace / ".edgelab" / damage).write_bytes(b"\xff\x00")
    el.check("0.4", orientation)
    assert "Correct" in capsys.readouterr().out
    assert main(["progress", str(workspace)]) == 0


def test_a_read_only_workspace_stops_nothing(workspace, monkeypatch, capsys):
    def refuse(*arguments, **options):  # permissions would not stop root
        raise PermissionError

    monkeypatch.setattr(os, "mkdir", refuse)
    el.check("0.4", orientation)
    assert "Correct" in capsys.readouterr().out
    assert el.course.progress().solved == ()


def test_a_folder_that_is_no_workspace_is_named(tmp_path, capsys):
    assert main(["progress", str(tmp_path)]) == 1
    assert "is no workspace" in capsys.readouterr().err

import json
import sys

import pytest

from edgelab.course import workspace
from edgelab.course.cli import jupyter_arguments, main
from edgelab.course.workspace import fill_workspace

OLD = {"a.ipynb": b"a1", "labs/b.ipynb": b"b1", "c.ipynb": b"c1"}
NEW = {"a.ipynb": b"a2", "labs/b.ipynb": b"b2", "c.ipynb": b"c1", "d.ipynb": b"d1"}


def content(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.ipynb")
    }


def test_an_update_replaces_what_is_untouched_and_keeps_the_rest(tmp_path):
    fill_workspace(tmp_path, OLD)
    (tmp_path / "labs/b.ipynb").write_bytes(b"mine")
    (tmp_path / "c.ipynb").write_bytes(b"notes")
    report = str(fill_workspace(tmp_path, NEW))
    assert content(tmp_path) == NEW | {
        "labs/b.ipynb": b"mine",
        "labs/b.new.ipynb": b"b2",
        "c.ipynb": b"notes",
    }
    assert "updated  a.ipynb" in report
    assert "kept     labs/b.ipynb (you changed it; the new version is labs/b.new.ipynb)" in report
    assert "1 added, 1 updated, 2 kept" in report


def test_an_edited_new_version_is_kept_too(tmp_path):
    (tmp_path / "a.ipynb").write_bytes(b"was here first")
    fill_workspace(tmp_path, {"a.ipynb": b"1"})
    fill_workspace(tmp_path, {"a.ipynb": b"2"})
    assert content(tmp_path) == {"a.ipynb": b"was here first", "a.new.ipynb": b"2"}
    (tmp_path / "a.new.ipynb").write_bytes(b"edited")
    fill_workspace(tmp_path, {"a.ipynb": b"3"})
    assert content(tmp_path) == {
        "a.ipynb": b"was here first",
        "a.new.ipynb": b"edited",
        "a.new2.ipynb": b"3",
    }


def test_a_run_that_is_cut_short_can_be_repeated(tmp_path, monkeypatch):
    fill_workspace(tmp_path, OLD)
    write = workspace.write_atomically

    def fail_on_second(path, data):
        if path.name == "b.ipynb":
            raise OSError(28, "No space left on device")
        write(path, data)

    with monkeypatch.context() as patch:
        patch.setattr(workspace, "write_atomically", fail_on_second)
        with pytest.raises(OSError, match="No space"):
            fill_workspace(tmp_path, NEW)
    fill_workspace(tmp_path, NEW)
    assert content(tmp_path) == NEW


def test_a_damaged_or_newer_manifest_costs_nothing(tmp_path):
    fill_workspace(tmp_path, OLD)
    (tmp_path / "a.ipynb").write_bytes(b"mine")
    (tmp_path / workspace.MANIFEST).write_text("{broken")
    fill_workspace(tmp_path, OLD)
    assert content(tmp_path)["a.ipynb"] == b"mine"
    (tmp_path / workspace.MANIFEST).write_text(json.dumps({"format": 99}))
    with pytest.raises(ValueError, match="newer edgelab"):
        fill_workspace(tmp_path, NEW)


def test_init_fills_a_folder_and_explains_a_bad_one(tmp_path, capsys):
    assert main(["init", str(tmp_path / "my course")]) == 0
    files = content(tmp_path / "my course")
    assert b"BEGIN SOLUTION" in files["solutions/08_canny.ipynb"]
    assert b"SOLUTION" not in files["labs/08_canny.ipynb"]
    assert b"Correct." not in files["labs/08_canny.ipynb"]
    assert main(["init", str(tmp_path / "my course" / "00_start.ipynb")]) == 1
    assert "needs a folder" in capsys.readouterr().err


def test_options_go_to_jupyter_and_win_over_ours(tmp_path, monkeypatch):
    launched = []
    monkeypatch.setattr("edgelab.course.cli._launch", launched.append)
    monkeypatch.chdir(tmp_path)
    main(["lab", "--port", "9000"])
    assert launched[0][-2:] == ["--port", "9000"]
    assert f"--ServerApp.root_dir={tmp_path / 'edgelab-workspace'}" in launched[0]
    assert not any("token" in word or ".ip" in word.partition("=")[0] for word in launched[0])
    words = jupyter_arguments(tmp_path, "x", ["--LabApp.default_url=/lab"])
    assert [word for word in words if "default_url" in word] == ["--LabApp.default_url=/lab"]


def test_the_doctor_names_what_is_missing(monkeypatch, capsys):
    assert main(["doctor"]) == 0
    monkeypatch.setitem(sys.modules, "sympy", None)
    assert main(["doctor"]) == 1
    assert "PROBLEM  sympy" in capsys.readouterr().out

import errno
import hashlib
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from edgelab.course import workspace
from edgelab.course.assignments import assignment_files
from edgelab.course.cli import jupyter_arguments, main
from edgelab.course.workspace import fill_workspace

OLD = {"a.ipynb": b"a1", "labs/b.ipynb": b"b1", "c.ipynb": b"c1"}
NEW = {"a.ipynb": b"a2", "labs/b.ipynb": b"b2", "c.ipynb": b"c1", "d.ipynb": b"d1"}


def content(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*.ipynb")
    }


def differences(folder, expected):
    """Name the files that differ. pytest would take hours to compare whole notebooks."""
    return {name for name, _ in content(folder).items() ^ expected.items()}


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


def init_in_a_process(folder, first=""):
    program = f"import os, sys\nfrom edgelab.course.cli import main\n{first}\nsys.exit(main())"
    command = [sys.executable, "-c", program, "init", folder]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def finish(process):
    _, errors = process.communicate()
    return process.returncode, errors


@pytest.fixture
def with_notes(tmp_path):
    fill_workspace(tmp_path, {"00_start.ipynb": b"old", "01_filtering.ipynb": b"old"})
    (tmp_path / "00_start.ipynb").write_bytes(b"notes")
    fresh = workspace.course_files()
    return fresh | {"00_start.ipynb": b"notes", "00_start.new.ipynb": fresh["00_start.ipynb"]}


def test_a_process_that_dies_while_writing_loses_nothing(tmp_path, with_notes):
    die = "writes = iter(range(5, -1, -1)); os.fsync = lambda _: next(writes) or os._exit(9)"
    assert finish(init_in_a_process(tmp_path, die))[0] == 9
    (draft,) = tmp_path.glob("*.part")
    assert (
        differences(tmp_path, with_notes) == with_notes.keys() - content(tmp_path).keys() != set()
    )
    assert main(["init", str(tmp_path)]) == 0
    assert not differences(tmp_path, with_notes)
    assert draft.exists()  # it might belong to a run that is still going
    os.utime(draft, (0, 0))
    main(["init", str(tmp_path)])
    assert not draft.exists()


def test_a_file_that_another_run_has_just_written_is_not_taken_for_an_edit(tmp_path, monkeypatch):
    exists = os.path.lexists

    def after_the_other_run(path):
        if path.name == "a.ipynb":
            path.write_bytes(b"1")
        return exists(path)

    monkeypatch.setattr(os.path, "lexists", after_the_other_run)
    assert fill_workspace(tmp_path, {"a.ipynb": b"1"}).current == ["a.ipynb"]


def test_several_runs_at_once_agree(tmp_path, with_notes):
    processes = [init_in_a_process(tmp_path) for _ in range(3)]
    assert [finish(process) for process in processes] == [(0, "")] * 3
    assert not differences(tmp_path, with_notes)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on file size")
def test_a_disk_that_fills_up_leaves_no_half_file(tmp_path, with_notes):
    before = content(tmp_path)
    fill_up = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))"
    status, errors = finish(init_in_a_process(tmp_path, fill_up))
    assert status == 1
    assert "00_start.new.ipynb" in errors
    assert "Traceback" not in errors
    assert not differences(tmp_path, before)
    assert not list(tmp_path.rglob("*.part"))
    assert main(["init", str(tmp_path)]) == 0
    assert not differences(tmp_path, with_notes)


def test_a_read_only_disk_matters_only_if_there_is_something_to_write(
    tmp_path, monkeypatch, capsys
):
    def refuse(path, data):
        raise OSError(errno.EROFS, "Read-only file system", str(path))

    main(["init", str(tmp_path)])
    monkeypatch.setattr(workspace, "write_atomically", refuse)
    assert main(["init", str(tmp_path)]) == 0
    (tmp_path / "00_start.ipynb").unlink()
    assert main(["init", str(tmp_path)]) == 1
    assert "Read-only file system" in capsys.readouterr().err


def test_a_workspace_of_format_1_updates(tmp_path):
    # Written out by hand, so that a change to the code cannot change it too.
    names = ["00_start.ipynb", "labs/08_canny.ipynb", "dropped.ipynb"]
    for name, text in zip(names, [b"old", b"my answers", b"old"], strict=True):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(text)
    (tmp_path / ".edgelab").mkdir()
    record = {"format": 1, "files": dict.fromkeys(names, hashlib.sha256(b"old").hexdigest())}
    (tmp_path / ".edgelab/manifest.json").write_text(json.dumps(record))
    assert main(["init", str(tmp_path)]) == 0
    fresh = workspace.course_files()
    expected = fresh | {
        "labs/08_canny.ipynb": b"my answers",
        "labs/08_canny.new.ipynb": fresh["labs/08_canny.ipynb"],
        "dropped.ipynb": b"old",
    }
    assert not differences(tmp_path, expected)


def notebook(*texts):
    cells = [
        {"cell_type": "code", "source": text, "metadata": {}, "outputs": [], "id": str(number)}
        for number, text in enumerate(texts)
    ]
    return json.dumps({"cells": cells, "metadata": {}, "nbformat": 4}).encode()


def resave(path, edit=lambda cells: None):
    """Do to a file what JupyterLab does to one that is run and saved."""
    saved = json.loads(path.read_bytes())
    saved["metadata"] |= {"language_info": {"version": "3.12.1"}, "widgets": {"state": 1}}
    for cell in saved["cells"]:
        cell |= {"source": "".join(cell["source"]).splitlines(keepends=True), "id": "other"}
        cell["metadata"] |= {"scrolled": True, "editable": True, "slideshow": {"slide_type": ""}}
        cell |= {"execution_count": 7, "outputs": [{"output_type": "stream", "text": "8"}]}
    saved["cells"].append({"cell_type": "code", "source": [], "metadata": {"tags": []}})
    edit(saved["cells"])
    path.write_text(json.dumps(saved, indent=1))
    return path.read_bytes()


def test_running_and_saving_is_not_work(tmp_path):
    fill_workspace(tmp_path, {"a.ipynb": notebook("1\n2", "3")})
    with_outputs = resave(tmp_path / "a.ipynb")
    assert fill_workspace(tmp_path, {"a.ipynb": notebook("1\n2", "3")}).current == ["a.ipynb"]
    assert content(tmp_path) == {"a.ipynb": with_outputs}
    assert fill_workspace(tmp_path, {"a.ipynb": notebook("4")}).updated == ["a.ipynb"]
    assert content(tmp_path) == {"a.ipynb": notebook("4")}


@pytest.mark.parametrize(
    "edit",
    [
        lambda cells: cells[0]["source"].append(" "),
        lambda cells: cells[0]["source"].append("\n"),
        lambda cells: cells[-1]["source"].append("x"),
        lambda cells: cells[0]["source"].clear(),
        lambda cells: cells.reverse(),
        lambda cells: cells[0].update(cell_type="markdown"),
        lambda cells: cells[-1].update(attachments={"a.png": {"image/png": "AAAA"}}),
        lambda cells: cells[0]["metadata"].update(tags=["exam"]),
        lambda cells: cells[0]["metadata"].update(nbgrader={"points": 0}),
    ],
)
def test_the_smallest_edit_is_work(tmp_path, edit):
    fill_workspace(tmp_path, {"a.ipynb": notebook("1", "2")})
    mine = resave(tmp_path / "a.ipynb", edit)
    for version in "34":
        fill_workspace(tmp_path, {"a.ipynb": notebook(version)})
        assert content(tmp_path) == {"a.ipynb": mine, "a.new.ipynb": notebook(version)}
        resave(tmp_path / "a.new.ipynb")  # which is no work either


def test_a_solution_copied_over_its_lab_is_work(tmp_path):
    files = {"labs/a.ipynb": notebook("stub"), "solutions/a.ipynb": notebook("solved")}
    fill_workspace(tmp_path, files)
    (tmp_path / "labs/a.ipynb").write_bytes(notebook("solved"))
    assert fill_workspace(tmp_path, files | {"labs/a.ipynb": notebook("2")}).kept == [
        "labs/a.ipynb"
    ]


def test_a_lesson_of_the_first_release_that_was_only_run_is_updated(tmp_path):
    # That release's lesson 3, less its outputs, and the manifest that the release wrote.
    released = Path(__file__).with_name("first_release_lesson.json").read_bytes()
    name = "03_transfer_functions.ipynb"
    record = {"format": 1, "solutions": True, "files": {name: "the hash of a file long gone"}}
    for folder, typed in ((tmp_path / "ran", ""), (tmp_path / "typed", "!")):
        (folder / ".edgelab").mkdir(parents=True)
        (folder / workspace.MANIFEST).write_text(json.dumps(record))
        (folder / name).write_bytes(released)
        saved = resave(folder / name, lambda cells, typed=typed: cells[0]["source"].append(typed))
        main(["init", str(folder)])
        is_as_wanted = content(folder)[name] == (saved if typed else workspace.course_files()[name])
        assert is_as_wanted
    known = json.loads(Path(workspace.__file__).with_name("first_release.json").read_text())
    assert len(known) == 61
    assert set(known) <= {*workspace.course_files(), *assignment_files()}


def test_a_workspace_remembers_that_it_has_no_solutions(tmp_path, monkeypatch):
    launched = []
    monkeypatch.setattr("edgelab.course.cli._launch", launched.append)
    main(["lab", "--no-solutions", str(tmp_path), "--no-browser"])
    assert "--no-solutions" not in launched[0]
    main(["init", str(tmp_path)])
    assert not any(b"BEGIN SOLUTION" in text for text in content(tmp_path).values())
    main(["init", str(tmp_path), "--solutions"])
    assert not differences(tmp_path, workspace.course_files())


def test_no_second_workspace_is_made_inside_the_first(tmp_path, monkeypatch):
    main(["init", str(tmp_path)])
    for folder in (tmp_path, tmp_path / "labs"):
        monkeypatch.chdir(folder)
        main(["init"])
    assert not differences(tmp_path, workspace.course_files())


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

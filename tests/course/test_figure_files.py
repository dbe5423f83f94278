"""``edgelab figures``, and the care that it and ``edgelab slides`` take of a folder."""

from xml.etree import ElementTree

import pytest
from PIL import Image

from edgelab.course.cli import main
from edgelab.course.output_folder import OutputFolder

NAME = "burger-6.6"


def test_a_figure_comes_in_each_format(tmp_path):
    for kind in ("pdf", "svg", "PNG"):
        assert main(["figures", str(tmp_path), NAME, "--format", kind]) == 0
    assert (tmp_path / f"{NAME}.pdf").read_bytes().startswith(b"%PDF")
    assert ElementTree.parse(tmp_path / f"{NAME}.svg").getroot().tag.endswith("svg")
    assert f"{NAME}\nAfter Burger & Burge" in (tmp_path / "captions.txt").read_text("utf-8")
    main(["figures", str(tmp_path / "bare"), NAME, "--format", "png", "--no-captions"])
    with (
        Image.open(tmp_path / f"{NAME}.png") as whole,
        Image.open(tmp_path / "bare" / f"{NAME}.png") as bare,
    ):
        assert whole.width == bare.width > 1000
        assert whole.height > bare.height


@pytest.mark.parametrize(
    ("folder", "name", "cause"),
    [("new", "jahne-12.5", "Did you mean jaehne-12.5"), ("file", NAME, "is a file")],
)
def test_a_mistake_is_named(folder, name, cause, tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["figures", str(tmp_path / folder), name]) == 1
    assert cause in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_only_our_own_unchanged_files_are_replaced(tmp_path):
    (tmp_path / "foreign.txt").write_bytes(b"mine")
    (tmp_path / "foreign.new.txt").mkdir()
    for version in (b"1", b"2"):
        for name in ("foreign.txt", "edited.txt", "ours.txt"):
            OutputFolder(tmp_path).write(name, version)
        (tmp_path / "edited.txt").write_bytes(b"edited")
    assert {path.name: path.read_bytes() for path in tmp_path.glob("*.txt") if path.is_file()} == {
        "foreign.txt": b"mine",
        "foreign.new2.txt": b"2",
        "edited.txt": b"edited",
        "edited.new.txt": b"2",
        "ours.txt": b"2",
    }


def test_a_damaged_record_makes_every_file_foreign(tmp_path):
    OutputFolder(tmp_path).write("a.txt", b"1")
    (tmp_path / ".edgelab-made.json").write_bytes(b"{half")
    assert OutputFolder(tmp_path).write("a.txt", b"2") == "a.new.txt (your a.txt is kept)"

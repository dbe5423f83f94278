import csv
import io
import os
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps

import edgelab as el

STEP = np.tile(np.arange(16) >= 8, (16, 1))
RGB = np.random.default_rng(0).integers(0, 256, (5, 7, 3), dtype=np.uint8)
DEEP = np.random.default_rng(1).integers(0, 65536, (5, 7, 3), dtype=np.uint16)


def encoded(array, file_format="PNG", **options):
    buffer = io.BytesIO()
    Image.fromarray(array).save(buffer, file_format, **options)
    return buffer.getvalue()


def tiff(array, **options):
    buffer = io.BytesIO()
    tifffile.imwrite(buffer, array, **options)
    return buffer.getvalue()


def test_path_bytes_file_and_pillow_give_the_same(tmp_path):
    path = tmp_path / "with space and é.jpg"  # a PNG under a wrong name
    path.write_bytes(encoded(RGB))
    with path.open("rb") as file:
        for source in (path, str(path), path.read_bytes(), file, Image.fromarray(RGB)):
            loaded = el.load_image(source, color=True)
            assert loaded.dtype == np.float32
            assert_array_equal(loaded, RGB)
        assert not file.closed


def test_gray_uses_the_weights_of_rec_601():
    assert_allclose(el.load_image(encoded(RGB)), RGB @ [0.299, 0.587, 0.114], atol=1e-4)


@pytest.mark.parametrize("code", range(1, 9))
def test_orientation_is_applied_as_pillow_applies_it(code):
    exif = Image.Exif()
    exif[0x0112] = code
    for file_format in ("PNG", "JPEG"):
        content = encoded(RGB, file_format, exif=exif)
        upright = ImageOps.exif_transpose(Image.open(io.BytesIO(content)))
        assert_array_equal(el.load_image(content, color=True), upright)
    tagged = tiff(RGB, extratags=[(274, "H", 1, code, True)])
    assert_array_equal(el.load_image(tagged), el.load_image(encoded(RGB, exif=exif)))


def test_sixteen_bits_keep_every_level():
    levels = np.arange(65536, dtype=np.uint16).reshape(256, 256)
    for content in (encoded(levels), tiff(levels), tiff(levels, byteorder=">")):
        assert_array_equal(np.rint(el.load_image(content).astype(float) * 257), levels)


def test_sixteen_bit_colour_keeps_its_bits():
    png = cv2.imencode(".png", DEEP[..., ::-1])[1].tobytes()
    planar = tiff(np.moveaxis(DEEP, -1, 0), photometric="rgb", planarconfig="separate")
    for content in (png, tiff(DEEP), planar):
        assert_allclose(el.load_image(content, color=True) * 257.0, DEEP, atol=0.02)


def test_without_the_extra_the_lost_bits_are_announced(monkeypatch):
    monkeypatch.setitem(sys.modules, "imagecodecs", None)
    with pytest.warns(UserWarning, match="'formats' extra"):
        loaded = el.load_image(cv2.imencode(".png", DEEP[..., ::-1])[1].tobytes(), color=True)
    assert_allclose(loaded, DEEP / 257, atol=1)


def test_tiff_meanings():
    gray = RGB[..., 0]
    assert_array_equal(el.load_image(tiff(gray, photometric="miniswhite")), 255 - gray)
    assert_array_equal(el.load_image(tiff(np.float32([[-3.5, 1e4]]))), [[-3.5, 1e4]])
    stack = np.moveaxis(RGB, -1, 0)
    assert_array_equal(el.load_image(tiff(stack, photometric="minisblack"), frame=2), stack[2])
    with pytest.raises(ValueError, match="3 frames"):
        el.load_image(tiff(stack, photometric="minisblack"), frame=3)


def test_palette_and_cmyk_are_converted_by_their_mode():
    for mode, file_format in (("P", "PNG"), ("CMYK", "JPEG"), ("P", "TIFF")):
        buffer = io.BytesIO()
        Image.fromarray(RGB).convert(mode).save(buffer, file_format)
        expected = Image.open(io.BytesIO(buffer.getvalue())).convert("RGB")
        assert_array_equal(el.load_image(buffer.getvalue(), color=True), expected)


@pytest.mark.parametrize(("ink", "expected"), [(0, 255 * ~STEP), (255, 255 * STEP)])
def test_a_shape_held_only_in_alpha_survives(ink, expected):
    rgba = np.dstack([np.full((16, 16, 3), ink), 255 * STEP]).astype(np.uint8)
    assert_array_equal(el.load_image(encoded(rgba)), expected)
    assert_array_equal(el.to_gray(rgba), expected)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"just some words", "not a picture"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"<!doctype html><html>", "web page"),
        (encoded(np.tile(RGB, (30, 30, 1)), compress_level=0)[:5000], "cut off"),
    ],
    ids=["empty", "text", "pdf", "html", "truncated"],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, content, cause):
    (tmp_path / "holiday.jpg").write_bytes(content)
    with pytest.raises(ValueError, match=f"holiday.jpg.*{cause}"):
        el.load_image(tmp_path / "holiday.jpg")


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"nothing\.png"):
        el.load_image(tmp_path / "nothing.png")
    with pytest.raises(ValueError, match="folder"):
        el.load_image(tmp_path)


@pytest.mark.parametrize("ending", [".png", ".tif", ".bmp", ".webp"])
def test_saving_is_lossless(tmp_path, ending):
    el.save_image(tmp_path / f"a{ending}", RGB.astype(float))
    assert_array_equal(cv2.imread(str(tmp_path / f"a{ending}"))[..., ::-1], RGB)
    el.save_image(tmp_path / f"b{ending}", STEP)
    assert_array_equal(cv2.imread(str(tmp_path / f"b{ending}"))[..., 0], 255 * STEP)


def test_saving_deep_and_signed_data(tmp_path):
    el.save_image(tmp_path / "deep.tif", DEEP / 257, bits=16)
    assert_array_equal(tifffile.imread(tmp_path / "deep.tif"), DEEP)
    with pytest.warns(UserWarning, match="signed"):
        el.save_image(tmp_path / "signed.png", [[-256, 0, 256]])
    assert_array_equal(el.load_image(tmp_path / "signed.png"), [[0, 128, 255]])


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "result.png"
    path.write_bytes(b"old")

    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*result\.png"):
        el.save_image(path, STEP)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_every_sample_loads_and_is_credited():
    credit = (Path(__file__).parents[2] / "data" / "SOURCES.md").read_text(encoding="utf-8")
    assert len(el.sample_names()) == 14
    for name in el.sample_names():
        assert f"`{name}." in credit
        assert el.sample(name).std() > 10


@pytest.mark.skipif(
    "EDGELAB_OUTSIDE_DATA" not in os.environ, reason="EDGELAB_OUTSIDE_DATA is unset"
)
def test_files_from_public_test_sets_have_their_listed_size():
    folder = Path(os.environ["EDGELAB_OUTSIDE_DATA"], "files")
    with (folder / "expected.csv").open(encoding="utf-8") as listing:
        expected = {r["path"]: (int(r["height"]), int(r["width"])) for r in csv.DictReader(listing)}
    assert {path: el.load_image(folder / path).shape for path in expected} == expected

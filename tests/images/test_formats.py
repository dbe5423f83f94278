"""What cameras, scanners and microscopes write, what is broken, and what is too large."""

import io
import os
import struct
import subprocess
import sys
import zlib
from pathlib import Path

import cv2
import imagecodecs
import numpy as np
import pillow_heif
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, features

import edgelab as el

DEEP = np.random.default_rng(0).integers(0, 2**16, (3, 48, 32, 3), dtype=np.uint16)
PHOTO = el.sample("chelsea", color=True)[:64, :80].astype(np.uint8)
OUTSIDE = Path(os.environ.get("EDGELAB_OUTSIDE_DATA", "nowhere")) / "files"


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def by_pillow(file_format, **options):
    return written(Image.fromarray(PHOTO).save, file_format, **options)


EVERY_FORMAT = {
    "jpeg": by_pillow("JPEG", quality=98, subsampling=0),
    "progressive": by_pillow("JPEG", quality=98, subsampling=0, progressive=True),
    "cmyk": written(Image.fromarray(PHOTO).convert("CMYK").save, "JPEG", quality=98),
    "png": by_pillow("PNG"),
    "gif": by_pillow("GIF"),
    "bmp": by_pillow("BMP"),
    "ppm": by_pillow("PPM"),
    "webp": by_pillow("WEBP", lossless=True),
    "avif": imagecodecs.avif_encode(PHOTO, level=95, pixelformat="yuv444"),
    "heic": written(pillow_heif.from_pillow(Image.fromarray(PHOTO)).save, quality=100),
    "tiff": written(tifffile.imwrite, PHOTO),
    "lzw": by_pillow("TIFF", compression="tiff_lzw"),
    "npy": written(np.save, PHOTO),
}


@pytest.mark.parametrize("name", EVERY_FORMAT)
def test_the_content_tells_the_format(name, tmp_path, monkeypatch):
    for home in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(home, str(tmp_path))
    (tmp_path / "mon été.jpg").write_bytes(EVERY_FORMAT[name])
    assert np.abs(el.load_image("~/mon été.jpg", color=True) - PHOTO).mean() < 2
    with pytest.raises(ValueError, match="has 1 frame"):
        el.load_image("~/mon été.jpg", frame=1)


@pytest.mark.parametrize("name", EVERY_FORMAT)
@pytest.mark.parametrize("share", [0.01, 0.3, 0.9])
def test_a_cut_off_file_is_refused_by_name(name, share, tmp_path):
    content = EVERY_FORMAT[name]
    (tmp_path / "half.bin").write_bytes(content[: int(share * len(content))])
    with pytest.raises(ValueError, match=r"half\.bin.*(cut off|damaged|truncated)"):
        el.load_image(tmp_path / "half.bin")


@pytest.mark.parametrize(
    "options",
    [
        {"byteorder": ">"},
        {"bigtiff": True},
        {"tile": (16, 16), "compression": "zlib", "predictor": True},
        {"compression": "lzw"},
        {"planarconfig": "separate"},
    ],
)
def test_tiff_layouts_keep_sixteen_bits(options):
    stored = np.moveaxis(DEEP, -1, 1) if "planarconfig" in options else DEEP
    content = written(tifffile.imwrite, stored, photometric="rgb", **options)
    assert_allclose(257 * el.load_image(content, color=True, frame=2), DEEP[2], atol=0.02)


@pytest.mark.parametrize(
    "content",
    [
        written(tifffile.imwrite, DEEP[..., 0], photometric="minisblack"),
        written(
            tifffile.imwrite, DEEP[..., 0], imagej=True, truncate=True, metadata={"axes": "ZYX"}
        ),
        written(
            tifffile.imwrite, DEEP[..., 0], photometric="minisblack", volumetric=True, tile=(16, 16)
        ),
        written(np.save, DEEP[..., 0]),
        written(np.save, np.asfortranarray(DEEP[..., 0].astype(">u2"))),
    ],
    ids=["pages", "imagej", "volume", "npy", "fortran"],
)
def test_three_slices_are_a_stack_and_not_colour(content):
    assert_allclose(
        [257 * el.load_image(content, frame=n) for n in range(3)], DEEP[..., 0], atol=0.02
    )
    with pytest.raises(ValueError, match="has 3 frames"):
        el.load_image(content, frame=3)


@pytest.mark.parametrize("white", [1, 100, 1023, 65535])
def test_portable_maps_with_any_maximum(white):
    levels = DEEP[0].astype(int) % (white + 1)
    binary = levels.astype("u1" if white < 256 else ">u2").tobytes()
    text = " ".join(map(str, levels.flat)).encode()
    for kind, body in ((b"P6", binary), (b"P3", text)):
        content = kind + b"\n# a comment\n32 48\n%d\n" % white + body
        assert_allclose(el.load_image(content, color=True) * (white / 255), levels, atol=0.02)


def test_a_deep_avif_keeps_its_bits():
    levels = DEEP[0] >> 6
    content = imagecodecs.avif_encode(levels, level=100, bitspersample=10, pixelformat="yuv444")
    assert_allclose(el.load_image(content, color=True) * (1023 / 255), levels, atol=0.01)


@pytest.mark.parametrize("name", ["avif", "webp"])
@pytest.mark.parametrize("heif_decoders", [None, {"libde265": "for HEIC alone"}])
def test_a_missing_decoder_is_not_blamed_on_the_file(name, heif_decoders, monkeypatch):
    monkeypatch.setattr(features, "check", lambda feature: False)
    monkeypatch.setattr(pillow_heif, "libheif_info", lambda: {"decoders": heif_decoders})
    if heif_decoders is None:
        monkeypatch.setitem(sys.modules, "pillow_heif", None)
    with pytest.raises(ValueError, match=f"(?i)Pillow was built without {name}"):
        el.load_image(EVERY_FORMAT[name])


def test_an_avif_keeps_its_transparency():
    opacity = np.broadcast_to(np.uint8([0, 255]).repeat(40), PHOTO.shape[:2])
    content = imagecodecs.avif_encode(np.dstack([PHOTO, opacity]), level=100, pixelformat="yuv444")
    assert_allclose(el.load_image(content, color=True), np.where(opacity[..., None], PHOTO, 255))


def test_broken_exif_does_not_hide_the_pixels():
    assert el.load_image(by_pillow("JPEG", exif=b"Exif\0\0nonsense")).shape == PHOTO.shape[:2]


@pytest.mark.parametrize(
    ("array", "words"),
    [(np.array([[{}]]), "pickled"), (np.ones((2, 2), complex), "complex"), (np.ones(5), "shape")],
)
def test_arrays_that_are_no_pictures(array, words):
    with pytest.raises(ValueError, match=words):
        el.load_image(written(np.save, array))


def empty_png(width, height):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0))
    return b"\x89PNG\r\n\x1a\n" + header + chunk(b"IDAT", b"") + chunk(b"IEND", b"")


def resized(name, marker, skip, layout, *size):
    content = bytearray(EVERY_FORMAT[name])
    struct.pack_into(layout, content, content.index(marker) + skip, *size)
    return bytes(content)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are those of Linux")
def test_a_huge_picture_is_refused_by_its_header_under_caps_on_memory_and_time(tmp_path):
    header = {"descr": "<f8", "fortran_order": False, "shape": (60_000, 60_000)}
    keys = {"SIMPLE": "T", "BITPIX": 8, "NAXIS": 2, "NAXIS1": 60_000, "NAXIS2": 60_000}
    cards = [*(f"{key:8}= {value:>20}" for key, value in keys.items()), "END"]
    files = [
        empty_png(16_001, 16_000),
        resized("jpeg", b"\xff\xc0", 5, ">HH", 60_000, 60_000),
        resized("gif", b"GIF", 6, "<HH", 60_000, 60_000),
        resized("bmp", b"BM", 18, "<ii", 60_000, 60_000),
        resized("tiff", b"\0\1\4\0\1\0\0\0", 8, "<I", 2**31),
        b"RIFF\0\0\0\0WEBPVP8X" + bytes(8) + b"\xff\xff\0" * 2,
        b"P5 60000 60000 255 ",
        written(np.lib.format.write_array_header_1_0, header),
        "".join(card.ljust(80) for card in cards).ljust(2880).encode(),
    ]
    for number, content in enumerate(files):
        (tmp_path / str(number)).write_bytes(content)
    program = """
import os, resource, edgelab as el
resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for name in os.listdir():
    for load in (el.load_image, el.load_stack):
        try:
            load(name)
        except ValueError as error:
            print(error)
"""
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=variables)
    assert said.count(b"the limit is 256 megapixels") == 2 * len(files), said


def test_pillows_lower_limit_does_not_apply_and_is_left_as_it_was():
    before = Image.MAX_IMAGE_PIXELS
    with pytest.raises(ValueError, match="cut off"):
        el.load_image(empty_png(16_000, 12_000))
    assert before == Image.MAX_IMAGE_PIXELS


def as_opencv_shows(path):
    stored = cv2.imread(str(path), cv2.IMREAD_UNCHANGED)
    if stored is None or stored.dtype.kind != "u":
        return None
    if stored.ndim == 2 or stored.shape[2] == 3:  # only this mode applies the orientation
        stored = cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH)
    shown = stored / np.iinfo(stored.dtype).max
    opacity = shown[..., 3:] if shown.shape[2] == 4 else 1
    return 255 * (shown[..., 2::-1] * opacity + 1 - opacity)


@pytest.mark.skipif(not OUTSIDE.exists(), reason="EDGELAB_OUTSIDE_DATA is unset")
def test_files_from_public_test_sets_have_the_pixels_that_opencv_reads():
    # OpenCV ignores a transparent gray level and a WebP's orientation, and scrambles planes.
    left_out = {
        "i_trns.png",
        "tbbn0g04.png",
        "tbwn0g16.png",
        "tiff_strip_planar_16bit_RGB.tiff",
        "hopper_orientation_6.webp",
    }
    if not features.check("avif"):  # pillow-heif enlarges subsampled colour in another way
        left_out.add("hopper.avif")
    shown = {
        path: as_opencv_shows(path) for path in OUTSIDE.glob("*/*") if path.name not in left_out
    }
    gaps = {
        path.name: np.abs(el.load_image(path, color=True) - pixels).max()
        for path, pixels in shown.items()
        if pixels is not None
    }
    assert len(gaps) > 150
    assert {name: gap for name, gap in gaps.items() if gap > 3} == {}
    assert_array_equal(*(el.load_image(OUTSIDE / "formats" / f"hopper4{i}.tif") for i in ("", "I")))

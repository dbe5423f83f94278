"""Files of measurements, written by each format's own library."""

import base64
import io

import imagecodecs
import numpy as np
import pydicom
import pytest
import scipy.io
import tifffile
from astropy.io import fits
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, PngImagePlugin

import edgelab as el
from edgelab.images.formats import stored

DATA = np.random.default_rng(0).integers(1, 4000, (5, 2, 16, 18), np.uint16)
PLANE, VOLUME = DATA[0, 0], DATA[:, 0]
STEP = np.where(np.arange(16) < 8, 100, 140).astype(np.uint8) * np.ones((16, 1), np.uint8)


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def tiff(*arguments, **options):
    return written(tifffile.imwrite, *arguments, **options)


def pages(*each):
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        for data, options in each:
            writer.write(data, **options)
    return file.getvalue()


def dicom(pixels, kind="MONOCHROME2", **elements):
    scan = pydicom.Dataset()
    scan.SOPClassUID = pydicom.uid.CTImageStorage
    scan.set_pixel_data(pixels, kind, 16)
    scan.update(elements)
    return written(scan.save_as, enforce_file_format=True)


def telescope(data, **cards):
    image = fits.PrimaryHDU(data)
    image.header.update(cards)
    return written(image.writeto)


def geotiff(data, *tags, **options):
    keys = (34735, "H", 12, (1, 1, 0, 2, 1024, 0, 1, 1, 3076, 0, 1, 9001))
    return tiff(data, extratags=[(33550, "d", 3, (30, 20, 0)), keys, *tags], **options)


OME = {"axes": "ZCYX", "PhysicalSizeX": 0.25, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2000}
IMAGEJ = {"axes": "ZCYX", "spacing": 2, "unit": "um"}
FILES = {
    "imagej": (
        tiff(DATA, imagej=True, resolution=(4, 2), metadata=IMAGEJ),
        DATA,
        "ZCYX",
        (2, 0.5, 0.25),
        "um",
    ),
    "calibrated": (
        tiff(PLANE, imagej=True, metadata={"cf": 0, "c0": -32768, "c1": 1}),
        PLANE - 32768.0,
        "YX",
        (1, 1),
        "",
    ),
    "ome": (
        tiff(DATA, ome=True, metadata=OME | {"PhysicalSizeZUnit": "nm"}),
        DATA,
        "ZCYX",
        (2, 0.5, 0.25),
        "µm",
    ),
    "pages": (pages(*((plane, {}) for plane in VOLUME)), VOLUME, "ZYX", (1, 1, 1), ""),
    "scan": (
        tiff(PLANE, byteorder=">", resolution=(50, 50), resolutionunit=3),
        PLANE,
        "YX",
        (0.02, 0.02),
        "cm",
    ),
    "bands": (geotiff(VOLUME, photometric=1, planarconfig=2), VOLUME, "CYX", (20, 30), "m"),
    "dicom": (
        dicom(
            VOLUME,
            PixelSpacing=[0.5, 0.25],
            SliceThickness=2,
            RescaleSlope=2,
            RescaleIntercept=-1024,
        ),
        2.0 * VOLUME - 1024,
        "ZYX",
        (2, 0.5, 0.25),
        "mm",
    ),
    "fits": (
        telescope(PLANE, CD1_1=-0.3, CD2_1=0.4, CD2_2=0.25, CTYPE1="RA---TAN"),
        PLANE,
        "YX",
        (0.25, 0.5),
        "deg",
    ),
    "cube": (telescope(VOLUME.astype("f4"), CTYPE3="FREQ", CDELT3=1e6), VOLUME, "CYX", (1, 1), ""),
    "npy": (written(np.save, np.asfortranarray(VOLUME)), VOLUME, "ZYX", (1, 1, 1), ""),
    "npz": (written(np.savez_compressed, x=[1, 2], heights=PLANE), PLANE, "YX", (1, 1), ""),
    "mat": (
        written(scipy.io.savemat, {"n": 3, "v": VOLUME, "s": "text"}),
        VOLUME,
        "YXZ",
        (1, 1, 1),
        "",
    ),
    "csv": (written(np.savetxt, PLANE / 8, delimiter=","), PLANE / 8, "YX", (1, 1), ""),
    "png": (written(Image.fromarray(PLANE).save, "PNG"), PLANE, "YX", (1, 1), ""),
}


@pytest.mark.parametrize("name", FILES)
def test_values_axes_and_spacing(name):
    content, data, axes, spacing, unit = FILES[name]
    stack = el.load_stack(content)
    assert_array_equal(stack.data, data)
    assert (stack.axes, stack.unit, stack.mask) == (axes, unit, None)
    assert stack.spacing == pytest.approx(spacing)
    assert (stack.data.dtype.isnative, stack.data.flags.writeable) == (True, True)


@pytest.mark.parametrize("name", FILES)
def test_the_limit_on_size_covers_the_whole_stack(name, monkeypatch):
    monkeypatch.setattr(stored, "MAX_PIXELS", FILES[name][1].size - 30)
    with pytest.raises(ValueError, match="the limit is"):
        el.load_stack(FILES[name][0])


@pytest.mark.parametrize("name", [name for name in FILES if name not in ("csv", "pages")])
@pytest.mark.parametrize("share", [0.1, 0.55])
def test_a_cut_off_stack_is_refused(name, share):
    content = FILES[name][0]
    with pytest.raises(ValueError, match="Cannot read"):
        el.load_stack(content[: int(share * len(content))])


HOLE = np.arange(PLANE.size).reshape(PLANE.shape) % 7 == 0
LOWEST = np.finfo("f4").min


@pytest.mark.parametrize(
    "content",
    [
        geotiff(np.where(HOLE, -9999, PLANE.astype("i2")), (42113, "s", 0, "-9999")),
        geotiff(np.where(HOLE, LOWEST, PLANE.astype("f4")), (42113, "s", 0, "-3.40282e+38")),
        pages((PLANE, {}), (~HOLE, {"subfiletype": 4, "photometric": "mask"})),
        dicom(np.where(HOLE, 0, PLANE), PixelPaddingValue=0),
        telescope(np.where(HOLE, -1, PLANE.astype("i2")), BLANK=-1),
        written(np.save, np.where(HOLE, np.nan, PLANE)),
        written(np.savetxt, np.where(HOLE, np.nan, PLANE), "%g", ";").replace(b"nan", b""),
    ],
    ids=["nodata", "lowest", "mask", "padding", "blank", "nan", "empty"],
)
def test_missing_pixels(content):
    stack = el.load_stack(content)
    assert_array_equal(stack.mask, ~HOLE)
    assert_array_equal(stack.data[stack.mask], PLANE[~HOLE])


def test_each_band_has_its_own_scale():
    notes = '<GDALMetadata><Item sample="1" role="scale">0.5</Item></GDALMetadata>'
    content = geotiff(DATA[0], (42112, "s", 0, notes), photometric=1, planarconfig=2)
    assert_array_equal(el.load_stack(content).data, DATA[0] * [[[1]], [[0.5]]])


@pytest.mark.parametrize("save", [np.savez, lambda file, **arrays: scipy.io.savemat(file, arrays)])
def test_one_of_several_arrays_is_chosen_by_name(save):
    content = written(save, raw=PLANE, dark=PLANE // 2)
    with pytest.raises(ValueError, match=r"name=.*'raw', 'dark'"):
        el.load_stack(content)
    assert_array_equal(el.load_stack(content, name="dark").data, PLANE // 2)


def test_a_folder_of_slices_is_sorted_by_position(tmp_path):
    for name, index in zip("abcde", [3, 0, 4, 1, 2], strict=True):
        place = {"ImagePositionPatient": [0, 0, 2.5 * index], "SliceThickness": 5}
        (tmp_path / name).write_bytes(dicom(VOLUME[index], PixelSpacing=[1, 1], **place))
    stack = el.load_stack(tmp_path)
    assert_array_equal(stack.data, VOLUME)
    assert stack.spacing == (2.5, 1, 1)
    (tmp_path / "e").unlink()
    with pytest.warns(UserWarning, match="missing"):
        el.load_stack(tmp_path)


def test_lossless_jpeg_in_dicom_keeps_its_sign():
    signed = PLANE.astype("i2") - 2000
    scan = pydicom.dcmread(io.BytesIO(dicom(signed)))
    scan.PixelData = pydicom.encaps.encapsulate([imagecodecs.jpegls_encode(signed.view("u2"))])
    scan.file_meta.TransferSyntaxUID = pydicom.uid.JPEGLSLossless
    assert_array_equal(el.load_stack(written(scan.save_as)).data, signed)


def test_dicom_and_fits_are_shown_as_their_viewers_do():
    levels = np.uint16([[0, 100, 151, 300]])
    window = {"WindowCenter": 151.5, "WindowWidth": 103}
    assert_allclose(el.load_image(dicom(levels, **window)), [[0, 0, 127.5, 255]])
    assert_allclose(el.load_image(dicom(levels, "MONOCHROME1"))[0, :2], [255, 170])
    assert_allclose(el.load_image(telescope(np.float32([[-1], [0], [4]]))), [[255], [51], [0]])


@pytest.mark.parametrize(
    "content",
    [
        FILES["imagej"][0],
        FILES["ome"][0],
        FILES["bands"][0],
        FILES["cube"][0],
        tiff(np.dstack(VOLUME[:4]), photometric="rgb", extrasamples=["unspecified"]),
        written(np.save, np.dstack(VOLUME[:2])),
    ],
    ids=["imagej", "ome", "bands", "cube", "infrared", "npy"],
)
def test_channels_are_not_dropped_in_silence(content):
    with pytest.warns(UserWarning, match="load_stack"):
        assert el.load_image(content).shape == PLANE.shape


def with_long_notes():
    notes = PngImagePlugin.PngInfo()
    notes.add_itxt("XML:com.adobe.xmp", "<step/>" * 300_000, zip=True)
    return written(Image.fromarray(STEP).save, "PNG", pnginfo=notes)


def as_ycbcr(samples):
    file = io.BytesIO(
        tiff(samples, photometric="rgb", extrasamples=[2], extratags=[(531, "H", 2, (1, 1))])
    )
    with tifffile.TiffFile(file) as opened:
        opened.pages[0].tags["PhotometricInterpretation"].overwrite(6)
    return file.getvalue().replace(b"\x13\2\3\0\2\0", b"\x12\2\3\0\2\0")  # no subsampling


NONE, FULL, DEEP = 0 * STEP, 0 * STEP + 255, STEP * np.uint16(257)
THUMBNAIL = STEP[:4, :4]
SOUND = {
    "thumbnail first": pages((THUMBNAIL, {"subfiletype": 1}), (STEP, {})),
    "under its thumbnail": pages((THUMBNAIL, {"subfiletype": 1, "subifds": 1}), (STEP, {})),
    "planar cmyk": tiff(np.array([NONE, NONE, NONE, ~DEEP]), photometric=5, planarconfig=2),
    "cmyk with alpha": tiff(
        np.dstack([NONE, NONE, NONE, ~STEP, FULL]), photometric=5, planarconfig=1, extrasamples=[2]
    ),
    "ycbcr with alpha": as_ycbcr(np.dstack([STEP, NONE + 128, NONE + 128, FULL])),
    "deep palette": tiff(
        DEEP, photometric="palette", colormap=np.tile(np.arange(2**16, dtype="u2"), (3, 1))
    ),
    "64-bit counts": tiff(STEP.astype("i8")),
    "64 full bits": tiff(STEP.astype("u8") * (2**64 // 255)),
    "long notes": with_long_notes(),
    "notepad": "\r\n".join(["P2", "16 16", "255", *map(str, STEP.flat)]).encode("utf-16"),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_file_is_read(name):
    assert_allclose(el.load_image(SOUND[name]), STEP, atol=0.01)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (imagecodecs.jpeg8_encode(PLANE, bitspersample=12), "12 bits is not supported"),
        (imagecodecs.jpeg2k_encode(PLANE), "JPEG 2000, is not supported"),
        (b"MATLAB 7.3 MAT-file", "-v7"),
        (tiff(PLANE.astype("c8")), "complex"),
        (b"P2 2 1 15 0 200", "above its own maximum"),
        (b"P5 2 1 15 \0\xc8", "above its own maximum"),
        (b"P2 2 1 255 1 2 3", "3 values"),
        (b"P5 2 1 255 abcd", "more bytes"),
    ],
    ids=["jpeg12", "jp2", "hdf5", "complex", "text", "binary", "values", "bytes"],
)
@pytest.mark.parametrize("load", [el.load_image, el.load_stack])
def test_a_refusal_names_its_cause(load, content, cause):
    with pytest.raises(ValueError, match=cause) as raised:
        load(content)
    assert "damaged" not in str(raised.value)


def test_one_nan_stays_one_when_white_is_zero():
    shown = el.load_image(tiff(np.float32([[np.nan, 1, 5]]), photometric="miniswhite"))
    assert_array_equal(shown, [[np.nan, 4, 0]])


def test_an_avif_is_cropped_as_it_asks():
    # avifenc --lossless --crop 2,1,6,4 of the ramp below
    content = base64.b64decode(
        "AAAAIGZ0eXBhdmlmAAAAAGF2aWZtaWYxbWlhZk1BMUEAAAEbbWV0YQAAAAAAAAAoaGRscgAAAAAAAAAAcGljdAAAAA"
        "AAAAAAAAAAAGxpYmF2aWYAAAAADnBpdG0AAAAAAAEAAAAeaWxvYwAAAABEAAABAAEAAAABAAABQwAAALgAAAAoaWlu"
        "ZgAAAAAAAQAAABppbmZlAgAAAAABAABhdjAxQ29sb3IAAAAAk2lwcnAAAABzaXBjbwAAABRpc3BlAAAAAAAAAAwAAA"
        "AIAAAAEHBpeGkAAAAAAwgICAAAAAxhdjFDgSAAAAAAABNjb2xybmNseAABAA0AAIAAAAAoY2xhcAAAAAYAAAABAAAA"
        "BAAAAAH/////AAAAAf////8AAAABAAAAGGlwbWEAAAAAAAAAAQABBQECgwSFAAAAwG1kYXQSAAoIOAyvsICGgBAyqQ"
        "EQAADP9h1DCnu9v1iVFfJwKc9QeDGCL7hVKyIiMZiTKRH3A7CHqiKa1eTIvu54+Qpzgif//0Y+F8btcfORVkvLj7+j"
        "sags3tBmJuIdazZ3KZnXUwS2oIy9nEHaSK3LTZPufTjWhB4UYXyzQUipgZjvYf/UpWDhENpuyP4d20MvvFYo79Vc4h"
        "OmuZk9y2Ani29NCVjzDFcCUmZOE6UdRGUXTg1aOd4J3dO6"
    )
    assert_array_equal(el.load_image(content), 12 * np.indices((8, 12)).sum(axis=0)[1:5, 2:8])


@pytest.mark.parametrize(
    "text",
    [
        "1.5,-2,3\n4,5,60\n",
        "\ufeffsep=;\r\n1,5;-2;3\r\n4;5;6E+01\r\n;;\r\n",
        "Heights\n\nleft\tmiddle\tright\n1,5\t−2\t3\n4\t5\t60",
        '"1,5",-2,3,\r4,5,60,\r',
        "# by a script\n  1.5  -2   3\n    4   5  60\n",
        ",0,1,2\n0,1.5,-2,3\n1,4,5,60\n",
        '"","V1","V2","V3"\n"1",1.5,-2,3\n"2",4,5,60\n',
        "top,1.5,-2,3\nbottom,4,5,60",
    ],
)
def test_a_table_as_people_save_it(text):
    assert_array_equal(el.load_stack(text.encode()).data, [[1.5, -2, 3], [4, 5, 60]])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3\n4,5", "line 2 has 2 values"),
        ("1,2,3\n4,=A1,6", "line 2, column 2"),
        ("1,x\n4,5", "line 1, column 2"),
        ("1.200;2\n3;4", "thousands"),
        ("1.5;2,5\n3;4", "decimal mark"),
        ("just words", "no numbers"),
    ],
)
def test_a_doubtful_table_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        el.load_stack(text.encode())


@settings(max_examples=400)
@given(st.sampled_from(["", "P2 ", "P5 2 1 9 "]), st.text('012 \n\r\t,;."#e-', max_size=20))
@pytest.mark.filterwarnings("ignore:The first line counts")
def test_any_text_gives_numbers_or_a_cause_in_our_own_words(start, text):
    try:
        assert el.load_stack((start + text).encode()).data.ndim == 2
    except ValueError as error:
        assert "damaged or cut off (" not in str(error)  # noqa: PT017

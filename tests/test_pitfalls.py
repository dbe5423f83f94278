"""Faults that users of other libraries meet, each on the smallest input that shows it.

Those of files are in tests/images, and NaN and colour arrays in test_conventions.py.
"""

import io
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import edgelab as el
from tests.public import call, each, named

BAR = np.uint8([[0, 0, 100, 100, 0, 0]] * 3)
STEP = np.tile(np.arange(16) >= 8, (16, 1))
DETECTORS = named("canny marr_hildreth facet_edges")
STRENGTHS = named(
    "gradient gradient_magnitude compass color_gradient deriche_gradient dominant_scale"
)
LAPLACIANS = named("laplacian laplacian_of_gaussian difference_of_gaussians")


def through_png(array):
    file = io.BytesIO()
    Image.fromarray(array).save(file, "PNG")
    return el.load_image(file.getvalue())


def test_eight_bits_neither_wrap_nor_clip():
    assert_array_equal(8 * el.gradient(BAR).x[1], [0, 400, 400, -400, -400, 0])
    assert_array_equal(el.laplacian(BAR)[1], [0, 100, -100, -100, 100, 0])
    response = el.laplacian_of_gaussian(np.pad(np.full((3, 3), 255, "u1"), 6), 2)
    assert response[7, 7] == pytest.approx(-32.6, abs=0.3)
    assert_allclose(response, response.T, atol=1e-4)


def test_the_strongest_response_is_shown_and_saved_brightest(tmp_path):
    response = np.abs(el.laplacian(np.pad(np.uint8([[64]]), 2)))
    with pytest.warns(UserWarning, match="stretch"):
        el.save_image(tmp_path / "a.png", response)
    for shown in (el.view.Picture(response).levels(), el.load_image(tmp_path / "a.png")):
        assert shown[2, 2] == 255 > shown[2, 1]


@each(LAPLACIANS)
def test_a_laplacian_is_negative_at_a_peak(function):
    assert call(function, np.pad([[1.0]], 6))[6, 6] < 0


@pytest.mark.parametrize("name", el.operator_names())
def test_a_slope_is_positive_where_brightness_rises_and_has_one_border_rule(name):
    assert el.gradient(STEP, name).x[8].sum() == pytest.approx(1, abs=0.01)
    assert not el.gradient(np.ones((5, 5)), name).x.any()
    assert_array_equal(8 * el.gradient(np.tile(np.arange(5.0), (5, 1))).x[2], [4, 8, 8, 8, 4])


@each(STRENGTHS)
def test_a_magnitude_sees_both_axes(function):
    assert call(function, STEP.T).max() == pytest.approx(call(function, STEP).max())
    assert call(function, STEP.T).max() > 0.1


@pytest.mark.parametrize("function", [el.unsharp_mask, el.laplacian_sharpen])
def test_sharpening_leaves_flat_pictures_alone(function):
    for color in ([0.5] * 3, [0.6, 0.4, 0.2], [100.0] * 3):
        flat = np.full((8, 8, 3), color)
        assert_allclose(function(flat, channel_axis=-1), flat)
        assert not el.color_gradient(flat).magnitude.any()


@each(DETECTORS)
@pytest.mark.parametrize(
    ("dtype", "height"), [*((t, 200) for t in ["u1", "u2", "i4", "i8", "f4", "f8"]), ("u2", 4095)]
)
def test_a_step_has_one_edge_pixel_a_row_in_every_type_and_mirror(function, dtype, height):
    step = (STEP * height).astype(dtype)
    assert_array_equal(np.nonzero(call(function, step))[1], [8] * 16)
    assert_array_equal(call(function, step[:, ::-1])[:, ::-1], call(function, step))


@each(named("canny"))
def test_canny_on_a_constant_picture_and_a_thin_line(function):
    assert not function(np.ones((16, 16)), 1, 0.8, 0.9, "quantile").any()
    line = np.zeros((12, 12), np.uint8)
    line[:, 5:7] = 255
    assert_array_equal(np.flatnonzero(function(line, 1)[6]), [4, 7])


def test_files_arrive_on_one_scale_with_their_edges():
    assert el.canny(through_png(np.uint8(STEP[..., None] * [0, 0, 0, 255]))).sum() == 16
    assert (
        el.canny(through_png(np.uint8(STEP[..., None] * [255, 255, 255, 0] + [0, 0, 0, 255]))).sum()
        == 16
    )
    assert_array_equal(
        through_png(np.uint16([[0, 255, 256, 32768, 65535]])).round(), [[0, 1, 1, 128, 255]]
    )
    assert through_png(np.uint8(STEP * 200)).max() == 200


def test_the_package_imports_from_any_folder(tmp_path):
    program = "import edgelab as el; print(el.sample('text').ndim)"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path).strip() == b"2"

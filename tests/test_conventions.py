"""The rules of docs/conventions.md, for every public function that takes an image."""

import inspect
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import edgelab as el
from tests.public import FUNCTIONS, IMAGE, PUBLIC, call, each, named, taking

TAKE_COLOUR = [
    el.to_gray,
    el.add_noise,
    el.add_salt_and_pepper,
    el.color_gradient,
    el.boundary_strength,
    el.learned_boundaries,
]
MERGE_CHANNELS = named("canny canny_stages color_gradient")
DERIVATIVES = [
    el.difference,
    el.second_difference,
    el.gradient,
    el.compass,
    el.directional_derivative,
    el.hessian,
    el.laplacian,
    el.laplacian_of_gaussian,
    el.difference_of_gaussians,
    el.second_derivative_along_gradient,
    el.color_gradient,
    el.marr_hildreth,
    el.facet_strength,
    el.lines,
]


@each(FUNCTIONS)
@pytest.mark.parametrize("dtype", ["u1", "i1", ">u2", "f2", "f4", "i4", "u8", ">f8"])
def test_types(function, dtype):
    image = IMAGE.astype(dtype)
    image.flags.writeable = False
    result = call(function, image)
    assert not np.shares_memory(result, image)
    assert_allclose(result, call(function, IMAGE.tolist()), atol=1e-3)
    give_places = named("subpixel_edges contours corners hough_circles")
    if result.dtype.kind == "f" and function not in give_places:
        assert result.dtype == (np.float64 if dtype in ("i4", "u8", ">f8") else np.float32)


@each(FUNCTIONS)
def test_bool_and_tiny_pictures(function):
    for picture in (IMAGE > 50, np.ones((1, 1), bool), np.eye(2, dtype=bool)):
        assert_array_equal(call(function, picture), call(function, picture.astype(np.float32)))


@each(FUNCTIONS)
@pytest.mark.parametrize(
    ("image", "message"),
    [
        ([[0, 1, 2], [np.inf, 0, np.nan]], r"2 NaN or infinite values, the first at \[1, 0\]"),
        (np.zeros((0, 5)), "empty"),
        (np.ones((4, 4), complex), "complex"),
        (None, "None"),
        ("photo.jpg", "load_image"),
        (Image.new("P", (4, 4)), "load_image"),
    ],
    ids=["nan", "empty", "complex", "none", "path", "palette"],
)
def test_bad_input(function, image, message):
    with pytest.raises(ValueError, match=message):
        call(function, image)


@each([f for f in FUNCTIONS if f not in TAKE_COLOUR])
@pytest.mark.parametrize("channels", [3, 4])
def test_colour_is_refused_with_a_way_out(function, channels):
    with pytest.raises(ValueError, match="to_gray") as raised:
        call(function, np.ones((9, 9, channels)))
    assert ("channel_axis" in str(raised.value)) == (function in taking("channel_axis"))


@each([f for f in taking("channel_axis") if f not in MERGE_CHANNELS])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_channels_are_filtered_one_by_one(function, axis):
    planes = [IMAGE, IMAGE[::-1], 2 * IMAGE]
    expected = np.stack([call(function, plane) for plane in planes], axis)
    assert_allclose(call(function, np.stack(planes, axis), channel_axis=axis), expected)


@each(taking("border"))
def test_borders(function):
    assert inspect.signature(function).parameters["border"].default == "replicate"
    valid, full = call(function, IMAGE, border="valid"), call(function, IMAGE)
    *_, top, left = (np.subtract(full.shape, valid.shape)) // 2
    if valid.dtype != bool:  # a decision may depend on pixels far away
        height, width = valid.shape[-2:]
        assert_allclose(valid, full[..., top : top + height, left : left + width], atol=1e-9)
    assert valid.size < full.size
    with pytest.raises(ValueError, match=r"'mirror'.*'replicate'.*'wrap'"):
        call(function, IMAGE, border="mirror")


@each(taking("sigma"))
@pytest.mark.parametrize("sigma", [-1, np.nan, 1e6, "2"])
def test_a_bad_sigma(function, sigma):
    with pytest.raises(ValueError, match="sigma"):
        call(function, IMAGE, sigma=sigma)


@each(taking("operator"))
def test_an_unknown_operator_lists_the_known_ones(function):
    with pytest.raises(ValueError, match=r"'sobol'.*Known: '"):
        call(function, IMAGE, operator="sobol")


@each(DERIVATIVES)
@pytest.mark.parametrize("border", ["replicate", "reflect", "wrap", "valid"])
def test_a_flat_picture_has_no_derivative_and_no_frame(function, border):
    assert not call(function, np.full((20, 20), 0.1), border=border).any()


def test_every_public_name_has_a_docstring_with_an_example():
    modules = [item for item in PUBLIC.values() if inspect.ismodule(item)]
    members = [getattr(module, name) for module in modules for name in module.__all__]
    callables = [item for item in [*PUBLIC.values(), *members] if callable(item)]
    assert len(callables) > 50
    assert [item.__name__ for item in callables if ">>>" not in item.__doc__] == []


def test_the_numerical_library_loads_no_plotting_or_jupyter():
    program = "import sys, edgelab as el; el.canny(el.sample('camera')); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not {"matplotlib", "ipywidgets", "IPython", "sympy", "numba"} & set(loaded)

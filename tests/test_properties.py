"""Seeded properties of every public picture function. A new one must pass, or be named here."""

import inspect

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import edgelab as el
from edgelab.filters import banded, strips
from edgelab.filters.borders import BORDERS
from tests.public import COMPILED, FUNCTIONS, IMAGE, call, each, named, other_than, taking

RANDOM = "add_noise add_salt_and_pepper"
LISTS = "edge_chains subpixel_edges contours corners hough_lines hough_circles"
ONE_AXIS = (
    "correlate convolve weighted_average difference second_difference "
    "directional_derivative hessian"
)
# Halving keeps the first row and not the last; labels, thinning and their ties follow the scan.
BY_SCAN_ORDER = "gaussian_pyramid laplacian_pyramid enclosed_regions thin"
AT_GIVEN_PLACES = "straighten"
TRAINED = "learned_boundaries"  # it has learned its symmetry only roughly
LINEAR = named(
    f"{ONE_AXIS} box binomial gaussian laplacian laplacian_of_gaussian difference_of_gaussians "
    "laplacian_sharpen unsharp_mask facet_fit gaussian_pyramid laplacian_pyramid to_gray straighten"
)
FIXED_LEVELS = f"{RANDOM} threshold hysteresis facet_edges"
SCALE_FREE = named(
    f"{LISTS} canny marr_hildreth zero_crossings adaptive_threshold boundary_strength thin "
    "enclosed_regions region_boundaries learned_boundaries"
)
SLOPES_ONLY = named(
    "difference second_difference gradient gradient_magnitude directional_derivative hessian "
    "compass laplacian laplacian_of_gaussian difference_of_gaussians color_gradient lines "
    "second_derivative_along_gradient deriche_gradient dominant_scale facet_strength facet_edges "
    "marr_hildreth windowed_marr_hildreth canny canny_stages subpixel_edges boundary_strength "
    "contours corners learned_boundaries"
)


def picture(seed, shape=(26, 23)):
    return el.gaussian(np.random.default_rng(seed).normal(100, 120, shape), 1)


def assert_close(actual, expected, share=1e-4):
    actual, expected = np.asarray(actual, float), np.asarray(expected, float)
    assert_allclose(actual, expected, atol=share * np.abs(expected).max(initial=0), rtol=0)


@each(FUNCTIONS)
def test_the_container_does_not_matter(function):
    plain = IMAGE.astype(np.uint8)
    forms = [
        Image.fromarray(plain),
        np.asfortranarray(plain),
        np.repeat(plain, 2, axis=1)[:, ::2],
        plain[::-1].copy()[::-1],
        np.broadcast_to(plain, (1, *plain.shape))[0],
        plain.astype(np.longdouble),
    ]
    for form in forms:
        assert_close(call(function, form), call(function, plain))
        assert_array_equal(form, IMAGE)


@each(FUNCTIONS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 7), (6, 1), (2, 2), (3, 4)])
def test_pictures_smaller_than_the_mask(function, shape):
    for border in BORDERS if function in taking("border") else [None]:
        try:
            result = call(function, picture(0, shape), **({"border": border} if border else {}))
        except ValueError as error:
            assert (border, "must fit" in str(error)) == ("valid", True)  # noqa: PT017
        else:
            assert np.isfinite(result).all()


@each(
    other_than(f"{RANDOM} {LISTS} {ONE_AXIS} {BY_SCAN_ORDER} {AT_GIVEN_PLACES} {TRAINED} facet_fit")
)
@pytest.mark.parametrize("turn", [np.flipud, np.fliplr, np.transpose])
@pytest.mark.parametrize("seed", range(2))
def test_the_result_turns_with_the_picture(function, turn, seed):
    image = picture(seed) - 100
    assert_close(call(function, turn(image)), turn(call(function, image)), share=1e-3)


@each(LINEAR)
@pytest.mark.parametrize("seed", range(2))
def test_linearity(function, seed):
    a, b = picture(seed), picture(seed + 9)
    assert_close(
        call(function, 2 * a - 3 * b), 2 * call(function, a) - 3 * call(function, b), 1e-10
    )


@each(other_than(FIXED_LEVELS))
@pytest.mark.parametrize(("dtype", "power"), [("f4", -100), ("f4", 100), ("f8", -900), ("f8", 900)])
def test_very_small_and_very_large_values(function, dtype, power):
    image, factor = (picture(0) - 100).astype(dtype), 2.0**power
    result = np.asarray(call(function, image * factor), float)
    assert_close(result if function in SCALE_FREE else result / factor, call(function, image))


@each(SLOPES_ONLY)
@pytest.mark.parametrize(("dtype", "offset"), [("f4", 2**14), ("f8", -(2**30)), ("i8", 2**32)])
def test_an_offset_changes_no_slope(function, dtype, offset):
    image = picture(1).round().astype(dtype)
    assert_close(call(function, image + offset), call(function, image), share=2e-3)


@each(SLOPES_ONLY)
@pytest.mark.parametrize("level", [0.0, 1.0, 0.1, -3e7])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_flat_picture_gives_nothing(function, level, dtype):
    assert not call(function, np.full((70, 75), level, dtype)).any()


# A number that only scales or compares the result may be as large as it likes.
UNBOUNDED = {"level", "threshold", "floor", "factor", "weight", "amount", "radius", "std", "seed"}
UNBOUNDED |= {"min_size", "high"}
NUMBERS = [
    pytest.param(function, p.name, id=f"{function.__module__}.{function.__name__}-{p.name}")
    for function in FUNCTIONS
    for p in list(inspect.signature(function).parameters.values())[1:]
    if (p.annotation in (int, float, int | None) or p.name == "sigma") and p.name != "channel_axis"
]


@pytest.mark.parametrize(("function", "name"), NUMBERS)
@pytest.mark.parametrize("value", [10_001, 1e6, 10**30, -1e6, np.nan])
def test_a_parameter_out_of_all_proportion_is_refused_by_name(function, name, value):
    is_fraction = name == "high" and function is not el.hysteresis
    if (function, name) == (el.corners, "count") and value > 0:  # it only cuts the list short
        assert_array_equal(el.corners(np.pad(IMAGE, 9), count=value), el.corners(np.pad(IMAGE, 9)))
    elif name in UNBOUNDED and value > 0 and not is_fraction:
        result = call(function, IMAGE, **{name: value})
        if name in ("weight", "amount", "std"):  # what they add grows in proportion
            added = call(function, IMAGE, **{name: 1}) - IMAGE
            assert_close((result - IMAGE) / float(value), added)
        elif name == "seed":
            assert 0 < np.abs(result - call(function, IMAGE)).max() <= 255
        elif name == "radius":
            assert_array_equal(result, call(function, IMAGE, radius=1e3))
        else:  # nothing reaches such a threshold
            assert_array_equal(result, IMAGE if function is el.unsharp_mask else 0)
    else:
        with pytest.raises(ValueError, match={"smoothing": "order"}.get(name, name)):
            call(function, IMAGE, **{name: value})


@each(other_than(RANDOM))
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_strips_products_and_bands_change_nothing(function, dtype, monkeypatch):
    """The other tests have small pictures. This one ties the paths of large ones to theirs."""
    image = picture(3, (97, 61)).astype(dtype)
    cases = [{"border": border} for border in BORDERS] if function in taking("border") else [{}]
    monkeypatch.setattr(banded, "_FEWEST_PIXELS", {4: 10**9, 8: 10**9})
    whole = [call(function, image, **options) for options in cases]
    monkeypatch.setattr(banded, "_FEWEST_PIXELS", {4: 0, 8: 0})
    monkeypatch.setattr(strips, "STRIP_PIXELS", 500)
    if function in COMPILED:
        monkeypatch.setattr("edgelab.fast.bands._FEWEST_PIXELS", 1)
        monkeypatch.setattr("edgelab.fast.bands._HEAD_START", 100)
        monkeypatch.setattr("numba.get_num_threads", lambda: 3)
    for options, expected in zip(cases, whole, strict=True):
        assert_close(call(function, image, **options), expected)

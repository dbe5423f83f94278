"""No axis is guessed in silence, and a spacing gives lengths their unit."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el
from tests.public import FUNCTIONS, IMAGE, call, each, named, other_than, taking

ANY_SHAPE = "add_noise add_salt_and_pepper"
TAKE_COLOUR = f"{ANY_SHAPE} to_gray color_gradient boundary_strength learned_boundaries"
PICTURE = np.tile(IMAGE, (2, 2))


@each(FUNCTIONS)
def test_one_trailing_channel_is_a_gray_picture(function):
    assert_allclose(np.squeeze(call(function, IMAGE[..., None])), call(function, IMAGE), atol=1e-9)


def test_filters_keep_a_trailing_channel_and_detectors_drop_it():
    assert el.gaussian(IMAGE[..., None], 1).shape == (*IMAGE.shape, 1)
    assert el.canny(IMAGE[..., None]).shape == IMAGE.shape
    crests = [el.suppress_non_maxima(el.gradient(image)) for image in (IMAGE, IMAGE[..., None])]
    assert_allclose(*crests)


def said(function, image):
    with pytest.raises((ValueError, UserWarning)) as raised:  # in these tests, warnings raise
        call(function, image)
    return str(raised.value)


@each(other_than(ANY_SHAPE))
def test_channels_first_are_pointed_out(function):
    message = said(function, np.array([PICTURE] * 3))
    for_photographs = function in (el.boundary_strength, el.learned_boundaries)
    assert ("moveaxis" if for_photographs else "channel_axis=0") in message


@each(other_than(TAKE_COLOUR))
@pytest.mark.parametrize("count", [2, 6])
def test_opacity_and_further_bands_are_pointed_out(function, count):
    assert "last axis holds channels" in said(function, np.dstack([PICTURE] * count))


def test_a_thin_volume_still_works_and_a_spacing_says_that_it_is_one():
    ramp = 5.0 * np.indices((3, 9, 9))[0]
    with pytest.warns(UserWarning, match="thin volume") as caught:
        assert (el.gradient(ramp).z[1] == 5).all()
    assert [warning.filename for warning in caught] == [__file__]
    assert (el.gradient(ramp, spacing=(1, 1, 1)).z[1] == 5).all()
    assert (el.gradient(ramp.T, spacing=(1, 1, 2)).x[..., 1] == 2.5).all()


def test_gray_with_opacity_is_laid_over_white():
    assert_array_equal(el.to_gray([[[100, 255], [100, 0]]]), [[100, 255]])


@pytest.mark.parametrize("function", [el.edge_chains, el.thin, el.enclosed_regions])
def test_a_strength_map_is_not_taken_for_an_edge_map(function):
    with pytest.warns(UserWarning, match="threshold"):
        function(el.gradient(IMAGE).magnitude)
    assert len(function(255 * el.canny(IMAGE))) > 0


LENGTHS = (2.5, 0.5, 0.8)
Z, Y, X = (length * index for length, index in zip(LENGTHS, np.indices((15, 41, 31)), strict=True))
MIDDLE = (7, 20, 15)


@pytest.mark.parametrize("sigma", [0, 2])
def test_derivatives_are_per_unit_of_length(sigma):
    ramp, bowl = 3 * X + 4 * Y + 12 * Z, X**2 + 2 * Y**2 + 3 * Z**2 + 5 * X * Z
    for name in ("sobel", "forward", "least_squares"):
        slope = el.gradient(ramp, name, sigma, spacing=LENGTHS)
        assert_allclose([part[MIDDLE] for part in slope.components], [3, 4, 12])
    matrix = el.hessian(bowl, sigma, spacing=LENGTHS).matrix[MIDDLE]
    assert_allclose(matrix, [[2, 0, 5], [0, 4, 0], [5, 0, 6]], atol=1e-9)
    found = {
        13: el.color_gradient(ramp[None], "sobel", sigma, 0, spacing=LENGTHS).magnitude,
        5: el.directional_derivative(ramp, (3, 4, 0), sigma=sigma, spacing=LENGTHS),
        12: el.laplacian_of_gaussian(bowl, sigma, spacing=LENGTHS),
        338: el.second_derivative_along_gradient(ramp**2, sigma, spacing=LENGTHS),
        4: el.difference(ramp, axis=1, spacing=LENGTHS),
        6: el.second_difference(bowl, axis=0, spacing=LENGTHS),
        24: el.laplacian(2 * bowl, "isotropic", spacing=LENGTHS),
    }
    assert_allclose([result[MIDDLE] for result in found.values()], list(found))


def test_sigma_is_in_the_unit_of_the_spacing():
    volume = np.random.default_rng(0).random(X.shape, np.float32)
    expected = ndimage.gaussian_filter(volume, 2 / np.array(LENGTHS), mode="nearest")
    assert_allclose(el.gaussian(volume, 2, spacing=LENGTHS), expected, atol=1e-6)


@each(named("canny subpixel_edges marr_hildreth"))
@pytest.mark.parametrize("length", [2.0**-20, 32])
def test_the_unit_of_length_changes_no_edge(function, length):
    found = call(function, PICTURE, sigma=2 * length, spacing=length)
    assert_allclose(found, call(function, PICTURE, sigma=2), atol=1e-6)


@each(taking("spacing"))
@pytest.mark.parametrize("spacing", [(1, 1, 1, 1), (1, 0), (1, -1), (1, np.nan), "1", [[1, 1]]])
def test_a_bad_spacing(function, spacing):
    with pytest.raises(ValueError, match="spacing"):
        call(function, IMAGE, spacing=spacing)

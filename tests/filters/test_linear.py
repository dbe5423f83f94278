import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, signal

import edgelab as el

MODES = {"replicate": "nearest", "reflect": "reflect", "zero": "constant", "wrap": "wrap"}
PADDING = {"replicate": "edge", "reflect": "symmetric", "zero": "constant", "wrap": "wrap"}
IMAGE = np.random.default_rng(0).normal(100, 30, (13, 17))
shapes = st.tuples(st.integers(1, 7), st.integers(1, 7))


@given(shapes, shapes, st.sampled_from(list(PADDING)))
def test_correlation_is_the_double_sum_also_under_a_mask_larger_than_the_image(size, span, border):
    random = np.random.default_rng(0)
    image, mask = random.normal(size=size), random.normal(size=span)
    padded = np.pad(image, [(n // 2, (n - 1) // 2) for n in span], PADDING[border])
    expected = [
        np.sum(mask * padded[r : r + span[0], c : c + span[1]]) for r, c in np.ndindex(size)
    ]
    assert_allclose(el.correlate(image, mask, border).ravel(), expected, atol=1e-10)


@pytest.mark.parametrize("shape", [(3, 3), (2, 2), (1, 4), (4, 5)])
def test_convolution_agrees_with_scipy(shape):
    mask = np.random.default_rng(1).normal(size=shape)
    for border, mode in MODES.items():
        assert_allclose(el.convolve(IMAGE, mask, border), ndimage.convolve(IMAGE, mask, mode=mode))
    assert_allclose(el.convolve(IMAGE, mask, "valid"), signal.convolve2d(IMAGE, mask, "valid"))
    assert_allclose(el.correlate(IMAGE, mask, "valid"), signal.correlate2d(IMAGE, mask, "valid"))


def test_tiny_weights_count():
    mask = np.array([[1, 2], [3, 5]])
    assert_allclose(el.correlate(IMAGE, 1e-20 * mask), 1e-20 * el.correlate(IMAGE, mask))


def test_partial_averages_the_pixels_that_are_present():
    assert_allclose(el.box([3, 6, 12], border="partial"), [4.5, 7, 9])
    assert_allclose(el.box(IMAGE, 5, border="partial")[0, 1], IMAGE[:3, :4].mean())
    assert_allclose(el.median(IMAGE, 5, border="partial")[0, 1], np.median(IMAGE[:3, :4]))
    sobel = el.operator("sobel").x_mask
    assert_allclose(el.correlate(np.full((4, 4), 7.0), sobel, "partial"), 0, atol=1e-12)
    assert_allclose(el.gradient(IMAGE, border="partial").x, el.correlate(IMAGE, sobel, "partial"))


def test_valid_refuses_a_mask_that_does_not_fit():
    with pytest.raises(ValueError, match="must fit"):
        el.gaussian(IMAGE, 3, border="valid")


@pytest.mark.parametrize("border", MODES)
@pytest.mark.parametrize("shape", [(30,), (13, 17), (6, 7, 8)])
def test_smoothing_agrees_with_scipy(border, shape):
    values, mode = np.random.default_rng(2).normal(size=shape), MODES[border]
    assert_allclose(
        el.gaussian(values, 1.3, border=border), ndimage.gaussian_filter(values, 1.3, mode=mode)
    )
    assert_allclose(el.box(values, 5, border=border), ndimage.uniform_filter(values, 5, mode=mode))
    assert_array_equal(
        el.median(values, border=border), ndimage.median_filter(values, 3, mode=mode)
    )


def test_the_worked_examples_of_the_slides():
    spike, step = 100 + np.pad([[90]], 2), np.array([[100, 100, 200, 200]] * 4)
    assert_allclose(el.box(spike), 100 + np.pad(np.full((3, 3), 10), 1))
    assert_array_equal(el.box(step)[1].round(), [100, 133, 167, 200])
    assert_array_equal(el.median(spike), np.full((5, 5), 100))
    assert_array_equal(el.median(step), step)


def test_binomial_is_the_weighted_average():
    assert_allclose(
        el.binomial(IMAGE), el.weighted_average(IMAGE, [[1, 2, 1], [2, 4, 2], [1, 2, 1]])
    )
    assert_allclose(
        el.binomial(IMAGE, 4, border="wrap"),
        el.binomial(el.binomial(IMAGE, border="wrap"), border="wrap"),
    )


@pytest.mark.parametrize("shape", [(64, 64), (300, 517), (33, 2500), (2100, 40)])
@pytest.mark.parametrize("sigma", [0.5, 2, 7])
@pytest.mark.parametrize(
    ("border", "mode"),
    [("replicate", "nearest"), ("reflect", "reflect"), ("wrap", "wrap"), ("zero", "constant")],
)
def test_large_pictures_are_smoothed_as_scipy_does(shape, sigma, border, mode):
    image = np.random.default_rng(0).uniform(0, 255, (*shape, 2))
    expected = ndimage.gaussian_filter(image, sigma, mode=mode, axes=(0, 1))
    for dtype, tolerance in ((np.float64, 1e-10), (np.float32, 1e-4)):
        found = el.gaussian(image.astype(dtype), sigma, border=border, channel_axis=-1)
        assert_allclose(found, expected, atol=tolerance)


def test_a_large_picture_with_the_valid_border():
    image = el.sample("camera")
    assert_allclose(
        el.gaussian(image, 2, border="valid"),
        ndimage.gaussian_filter(image, 2)[8:-8, 8:-8],
        atol=1e-4,
    )

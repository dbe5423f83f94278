"""The two helpers that make large pictures quick, against SciPy on the whole array."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el
from edgelab.filters import strips
from edgelab.filters.banded import multiply_passes

RNG = np.random.default_rng(0)


@pytest.mark.parametrize("overlap", [0, 1, 6])
@pytest.mark.parametrize("height", [7, 8, 31, 100])
def test_strips_give_each_row_once(height, overlap, monkeypatch):
    monkeypatch.setattr(strips, "STRIP_PIXELS", 20)
    image, heights = RNG.random((height, 5)), []

    def ends(strip):
        heights.append(len(strip))
        return [strip[overlap:], strip[: len(strip) - overlap] > 0.5]

    last, first = strips.in_strips(ends, image, overlap=overlap)
    assert_array_equal(last, image[overlap:])
    assert_array_equal(first, image[: height - overlap] > 0.5)
    assert max(heights) <= 8 + 3 * overlap


@pytest.mark.parametrize("shape", [(9, 5), (20, 21), (52, 37), (11, 23, 19)])
def test_products_with_lopsided_weights(shape):
    image = RNG.random(shape)
    passes = {0: RNG.normal(size=5), len(shape) - 1: RNG.normal(size=3)}
    expected = image
    for axis, weights in passes.items():
        expected = ndimage.correlate1d(expected, weights, axis)
    assert_allclose(multiply_passes(image, passes), expected[2:-2, ..., 1:-1], atol=1e-12)


def test_large_volumes_and_channels():
    volume = RNG.random((40, 90, 70), np.float32)
    for axis, sigmas in ((None, 2), (0, (0, 2, 2)), (1, (2, 0, 2)), (2, (2, 2, 0))):
        expected = ndimage.gaussian_filter(volume, sigmas, mode="nearest")
        assert_allclose(el.gaussian(volume, 2, channel_axis=axis), expected, atol=1e-6)
    for axis, slope in zip((2, 1, 0), el.gradient(volume).components, strict=True):
        assert_allclose(slope, ndimage.sobel(volume, axis, mode="nearest") / 32, atol=1e-6)

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage import filters

import edgelab as el

IMAGE = np.random.default_rng(0).uniform(0, 255, (30, 33))
COLOR = np.random.default_rng(1).uniform(0, 255, (20, 22, 4))


@pytest.mark.parametrize("weight", [0.2, 1, 3])
def test_laplacian_sharpening_is_unsharp_masking_with_five_times_the_weight(weight):
    blurred = el.weighted_average(IMAGE, [[0, 1, 0], [1, 1, 1], [0, 1, 0]])
    assert_allclose(el.laplacian_sharpen(IMAGE, weight), IMAGE + 5 * weight * (IMAGE - blurred))


def test_the_composite_masks():
    assert_array_equal(el.sharpening_mask(), [[0, -1, 0], [-1, 5, -1], [0, -1, 0]])
    expected = el.correlate(IMAGE, [[-1, -1, -1], [-1, 9, -1], [-1, -1, -1]])
    assert_allclose(el.laplacian_sharpen(IMAGE, 3, operator="eight_neighbour"), expected)


def test_unsharp_masking_is_scikit_images_and_is_not_clipped():
    found = el.unsharp_mask(IMAGE, 2, 1.5, border="reflect")
    assert_allclose(found, filters.unsharp_mask(IMAGE, 2, 1.5, preserve_range=True))
    assert found.min() < 0 < 255 < found.max()


def test_the_threshold_spares_the_gentle_places():
    is_steep = (np.hypot(*np.gradient(IMAGE)) >= 60)[1:-1, 1:-1]
    expected = np.where(is_steep, el.unsharp_mask(IMAGE, 2, 1)[1:-1, 1:-1], IMAGE[1:-1, 1:-1])
    assert_allclose(el.unsharp_mask(IMAGE, 2, 1, threshold=60)[1:-1, 1:-1], expected)


@pytest.mark.parametrize("axis", [0, -1])
def test_on_luminance_colour_differences_and_opacity_stay(axis):
    found = el.unsharp_mask(np.moveaxis(COLOR, -1, axis), 2, 1, 0, axis, luminance=True)
    found = np.moveaxis(found, axis, -1)
    assert_allclose(np.diff(found[..., :3]), np.diff(COLOR[..., :3]))
    assert_array_equal(found[..., 3], COLOR[..., 3])
    assert_allclose(el.to_gray(found[..., :3]), el.unsharp_mask(el.to_gray(COLOR[..., :3]), 2, 1))


def test_flat_colour_is_unchanged():
    flat = np.full((8, 8, 3), [0.6, 0.4, 0.2])
    assert_allclose(el.unsharp_mask(flat, 1, 1, channel_axis=-1), flat)


@pytest.mark.parametrize(
    ("radius", "weight", "imagej"),
    [
        (1, 0.6, [49.98, 49.32, 41.22, 4.92, 195.08, 158.78, 150.68, 150.02]),
        (2, 0.6, [44.24, 34.52, 16.37, -10.04, 210.04, 183.63, 165.48, 155.76]),
        (2.5, 0.3, [46.62, 43.28, 38.31, 31.99, 168.01, 161.69, 156.72, 153.38]),
    ],
)
def test_imagejs_unsharp_mask(radius, weight, imagej):
    """The values are from ImageJ 1.53t, on a 32-bit step from 50 to 150."""
    step = el.patterns.step(40, bright=150)
    assert_allclose(
        el.unsharp_mask(step, radius, weight / (1 - weight))[20, 16:24], imagej, atol=0.03
    )


def test_imagejs_find_edges_and_sharpen():
    step = el.patterns.step(40, bright=150)
    assert_allclose(8 * el.gradient(step).magnitude[20, 18:22], [0, 400, 400, 0])
    sharpened = el.laplacian_sharpen(step, 0.75, operator="eight_neighbour")
    assert_allclose(sharpened[20, 18:22], [50, -25, 225, 150])

"""Hough circles against the discs that were drawn, and against the coins' own regions."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage
from skimage import filters, measure, segmentation

import edgelab as el


def table(found):
    return np.c_[found.row, found.col, found.radius]


@pytest.fixture(scope="module")
def coins():
    """The centres and radii of the regions that a watershed finds."""
    image = el.sample("coins")
    basins = segmentation.watershed(filters.sobel(image), (image < 30) + 2 * (image > 150))
    regions = ndimage.binary_opening(ndimage.binary_fill_holes(basins == 2), iterations=3)
    parts = [part for part in measure.regionprops(measure.label(regions)) if part.area > 500]
    assert len(parts) == 24
    return np.array([(*part.centroid, np.sqrt(part.area / np.pi)) for part in parts])


@pytest.mark.parametrize("use_gradient", [False, True])
@pytest.mark.parametrize(
    ("sigma", "radii"), [(1, range(15, 35)), (2, range(10, 45)), (3, range(16, 40, 2))]
)
def test_every_coin_once(coins, sigma, radii, use_gradient):
    stages = el.canny_stages(el.sample("coins"), sigma)
    found = el.hough_circles(stages.edges, radii, 24, stages.gradient if use_gradient else None)
    matches = abs(table(found)[:, None] - coins).max(axis=2) < 4
    assert matches.sum(axis=0).tolist() == [1] * 24
    assert (np.diff(found.votes) <= 0).all()


@pytest.mark.parametrize("use_gradient", [False, True])
@pytest.mark.parametrize(
    "discs",
    [
        [(40.3, 50.6, 20.4), (55.2, 75.1, 25.7)],
        [(50.5, 60.5, 14.2), (50.5, 60.5, 29.6)],
        [(-3.0, 40.4, 28.3), (80.2, 110.7, 24.5)],
    ],
    ids=["overlapping", "concentric", "cut by the frame"],
)
def test_a_bright_and_a_dark_disc_in_noise(discs, use_gradient):
    bright, dark = (el.patterns.disc((100, 120), center=d[:2], radius=d[2]) for d in discs)
    stages = el.canny_stages(el.add_noise(bright - dark, 15), sigma=1.5)
    found = el.hough_circles(stages.edges, gradient=stages.gradient if use_gradient else None)
    assert len(found.row) == 2
    assert_allclose(sorted(table(found), key=lambda c: c[0] + c[2]), discs, atol=0.5)


def test_votes_are_the_share_of_the_outline():
    edges = el.canny(el.patterns.disc(80, radius=25))
    assert_allclose(el.hough_circles(edges, 25).votes, [1], atol=0.03)
    edges[:40, :40] = False
    assert_allclose(el.hough_circles(edges, 25).votes, [0.75], atol=0.03)


def test_a_double_outline_is_one_circle():
    wire = el.patterns.disc(80, radius=26) - el.patterns.disc(80, radius=24)
    assert_allclose(table(el.hough_circles(el.canny(wire))), [[39.5, 39.5, 25]], atol=2.5)


@pytest.mark.parametrize("edges", [np.zeros((90, 90)), np.eye(90)])
def test_no_circle(edges):
    assert table(el.hough_circles(edges, radii=[20, 21])).shape == (0, 3)


def test_memory_does_not_grow_with_the_number_of_radii():
    edges, peaks = el.canny(el.patterns.disc(200, radius=30)), []
    for radii in ([30, 50], range(10, 51)):
        tracemalloc.start()
        el.hough_circles(edges, radii)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.parametrize("radii", [[], range(0, 20), [-5], [10, np.nan], [1e9], "ten", None])
def test_bad_radii(radii):
    with pytest.raises(ValueError, match="radii"):
        el.hough_circles(np.eye(9), radii)

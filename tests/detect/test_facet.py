from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el

IMAGE = np.random.default_rng(0).normal(100, 30, (20, 23))


def powers(size, order):
    r, c = np.indices((size, size)) - (size - 1) / 2
    return np.array([r ** (n - j) * c**j for n in range(order + 1) for j in range(n + 1)])


@pytest.mark.parametrize(
    ("size", "expected"),
    [(3, "-2/3 0 1"), (4, "0 -41/20 0 1"), (5, "72/35 0 -31/7 0 1"), (11, "0 -89/5 0 1")],
)
def test_polynomials(size, expected):
    coefficients = tuple(map(Fraction, expected.split()))
    assert el.orthogonal_polynomials(size, len(coefficients) - 1)[-1] == coefficients


@pytest.mark.parametrize(("size", "order"), [(2, 1), (3, 2), (4, 2), (4, 3), (5, 3), (7, 5)])
def test_masks_and_passes_are_the_least_squares_fit(size, order):
    masks = np.linalg.pinv(powers(size, order).reshape(-1, size**2).T).reshape(-1, size, size)
    assert_allclose(el.facet_masks(size, order), masks, atol=1e-10)
    for border in ("replicate", "valid", "wrap"):
        expected = [el.correlate(IMAGE, mask, border) for mask in masks]
        assert_allclose(el.facet_fit(IMAGE, size, order=order, border=border), expected, atol=1e-8)
    assert_allclose(el.generalized_prewitt(size, order).x_mask, masks[2], atol=1e-10)


def test_a_cubic_comes_back_exactly():
    k = np.arange(10) - 4.5
    r, c = np.mgrid[-5:6, -5:6]
    assert_allclose(el.facet_surface(k, r, c), np.tensordot(k, powers(11, 3), 1))
    assert_allclose(el.facet_fit(el.facet_surface(k, r, c), 11)[:, 5, 5], k)


def test_a_window_too_small_for_the_order():
    with pytest.raises(ValueError, match="size=4 or more"):
        el.facet_fit(IMAGE, 3)


def test_only_a_maximum_of_the_slope_is_an_edge():
    c = np.tile(np.arange(-4.0, 5), (5, 1))
    assert not el.facet_edges(c + c**3 / 10, threshold=0.1, border="valid").any()
    assert el.facet_edges(c - c**3 / 100, threshold=0.1, border="valid").tolist() == [
        [0, 0, 1, 0, 0]
    ]


def test_the_radius_bounds_the_distance_to_the_steepest_point():
    c = np.tile(np.arange(-2.0, 3), (5, 1)) - 0.6
    found = [el.facet_edges(9 * c - c**3 / 9, 5, 1, r, border="valid").item() for r in (0.59, 0.61)]
    assert found == [False, True]


@pytest.mark.parametrize("size", [5, 7])
def test_steps_ramps_flips_and_the_search(size):
    step = el.facet_edges(el.patterns.step(20), size, threshold=25)
    assert_array_equal(np.argwhere(step)[:, 1], [10] * 20)
    ramp = el.patterns.ramp(30, width=99, angle=0.4)
    assert not el.facet_edges(ramp, size, threshold=0, border="valid").any()
    edges, searched = el.facet_edges(IMAGE, size, 2), el.facet_edges(IMAGE, size, 2, search=True)
    assert (searched >= edges).all()
    assert searched.sum() > edges.sum() > 0
    for turn in (np.transpose, np.flipud):
        assert_array_equal(el.facet_edges(turn(IMAGE), size, 2, search=True), turn(searched))


def test_regions_lose_loose_ends_and_specks():
    disc = el.patterns.disc(64, radius=20)
    edges = el.canny(disc)
    edges[30, 25:35] = edges[2:6, 2:6] = True
    edges[3:5, 3:5] = False
    labels = el.enclosed_regions(edges)
    assert labels.max() == 2
    assert ndimage.label(el.region_boundaries(labels))[1] == 1
    assert (labels == 2).sum() == pytest.approx(400 * np.pi, rel=0.08)

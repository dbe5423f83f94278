import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import interpolate, ndimage

import edgelab as el

IMAGE = np.random.default_rng(0).normal(100, 30, (70, 75))


def test_the_spline_derivative_is_the_slope_of_the_interpolating_spline():
    row = IMAGE[0]
    spline = interpolate.CubicSpline(np.arange(76), [*row, row[0]], bc_type="periodic")
    assert_allclose(el.gradient(row, "bspline", border="wrap").x, spline(range(75), 1), atol=1e-6)


@pytest.mark.parametrize("name", ["bspline", "recursive"])
@pytest.mark.parametrize("border", ["replicate", "reflect", "wrap", "zero", "partial"])
def test_a_recursion_equals_its_unrolled_mask(name, border):
    for image in (IMAGE, IMAGE[:3, :2]):
        expected = el.correlate(image, el.operator(name).kernel.T, border)
        assert_allclose(el.gradient(image, name, border=border).y, expected, atol=1e-6)


@pytest.mark.parametrize("size", [3, 5, 7])
def test_sobel_type_masks_are_opencvs(size):
    row, column = cv2.getDerivKernels(1, 0, size, normalize=True)
    assert_allclose(el.sobel_type(size).x_mask, column * row.T)


def test_the_gaussian_derivative_is_scipys_but_for_its_gain():
    expected = ndimage.gaussian_filter(IMAGE, 1.5, order=(0, 1), mode="nearest")
    assert_allclose(el.gradient(IMAGE, el.gaussian_derivative(1.5)).x, expected, rtol=1e-3)


@pytest.mark.parametrize("name", el.operator_names())
def test_canny_draws_one_outline_with_every_operator(name):
    edges = el.canny(el.patterns.disc(80, radius=25, blur=1), operator=name)
    assert np.abs(np.hypot(*(np.argwhere(edges) - 39.5).T) - 25).max() < 1.5
    assert ndimage.label(~edges)[1] == 2


@pytest.mark.parametrize(
    ("name", "count"), [("kirsch", 8), ("robinson", 8), ("nevatia_babu", 12), ("scharr", 17)]
)
def test_a_compass_measures_a_ramp_that_one_of_its_masks_faces(name, count):
    y, x = np.mgrid[:7, :7]
    for angle in 2 * np.pi * np.arange(count) / count:
        ramp = 3 * (x * np.cos(angle) + y * np.sin(angle))
        found = el.compass(ramp, name, directions=count, border="valid")
        assert_allclose(found.magnitude * np.exp(1j * found.orientation), 3 * np.exp(1j * angle))
        assert np.abs(found.orientation).max() <= np.pi


def test_compass_masks_are_those_of_the_books():
    kirsch, robinson = (el.compass_masks(n, normalize=False) for n in ("kirsch", "robinson"))
    assert_array_equal(kirsch[3], [[3, -5, -5], [3, 0, -5], [3, 3, 3]])
    assert_array_equal(robinson[5], [[2, 1, 0], [1, 0, -1], [0, -1, -2]])
    assert el.compass([[1, 0, 0]] * 3, normalize=False).magnitude[1, 1] == 9
    published = [[-100, -100, -100, -32, 100], [-100, -100, -92, 78, 100]]
    assert_allclose(el.compass_masks("nevatia_babu", normalize=False)[1, :2], published, atol=1)


def test_kirsch_has_only_eight_directions():
    with pytest.raises(ValueError, match="nevatia_babu"):
        el.compass(IMAGE, "kirsch", directions=16)

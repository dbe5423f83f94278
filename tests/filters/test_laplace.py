import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose
from scipy import ndimage

import edgelab as el

NAMES = ["cross", "diagonal", "eight_neighbour", "binomial", "isotropic"]
IMAGE = np.random.default_rng(0).normal(100, 30, (40, 45))
Y, X = np.mgrid[-70:71, -70:71]


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("smoothing", [0, 4])
def test_a_laplacian_is_its_mask_and_gives_four(name, smoothing):
    expected = el.correlate(IMAGE, el.laplacian_mask(name, smoothing=smoothing), "valid")
    assert_allclose(el.laplacian(IMAGE, name, smoothing=smoothing, border="valid"), expected)
    assert_allclose(el.laplacian(X**2 + Y**2, name, smoothing=smoothing, border="valid"), 4)
    assert el.laplacian((np.indices((5, 5, 5)) ** 2).sum(axis=0), name)[2, 2, 2] == pytest.approx(6)


@pytest.mark.parametrize("p", [0, 2, 4])
@pytest.mark.parametrize(
    ("name", "fourth"),
    [
        ("cross", "1/16 + cos(4*phi)/48"),  # Jähne 12.72
        ("binomial", "3/32 - cos(4*phi)/96"),  # 12.75
        ("isotropic", "1/12"),
        ("diagonal", "1/8 - cos(4*phi)/24"),
        ("eight_neighbour", "5/48 - cos(4*phi)/48"),
    ],
)
def test_the_series_of_the_smoothed_masks(name, fourth, p):
    found = el.analysis.taylor(el.laplacian_mask(name, smoothing=p), "transfer", 4)
    assert sympy.expand(found - sympy.sympify(f"-(pi*k)**2 + (pi*k)**4 * ({p}/8 + {fourth})")) == 0


def test_the_binomial_dog_is_a_difference_of_binomials():
    expected = 4 * (el.binomial(IMAGE, 4, border="wrap") - el.binomial(IMAGE, 2, border="wrap"))
    assert_allclose(el.laplacian(IMAGE, "binomial", smoothing=2, border="wrap"), expected)


@pytest.mark.parametrize("function", [el.laplacian_of_gaussian, el.difference_of_gaussians])
@pytest.mark.parametrize("sigma", [0.3, 0.5, 0.63, 1, 1.7, 10])
def test_gaussian_forms_are_exact_on_polynomials(function, sigma):
    assert not function(np.full((9, 9), 0.7), sigma).any()
    assert_allclose(function(X**2 + Y**2 + 3 * X * Y - X, sigma, border="valid"), 4, rtol=1e-8)


def test_gaussian_forms_match_the_closed_form_on_a_bell():
    bell = np.exp(-(X**2 + Y**2) / (2 * 3**2))
    at_top = -2 * 3**2 / (3**2 + 2**2) ** 2
    assert el.laplacian_of_gaussian(bell, 2)[70, 70] == pytest.approx(at_top, rel=0.01)
    wide, narrow = (ndimage.gaussian_filter(IMAGE, s, mode="nearest") for s in (3.2, 2))
    expected = 2 * (wide - narrow) / (3.2**2 - 2**2)
    assert_allclose(el.difference_of_gaussians(IMAGE, 2), expected, rtol=2e-3)


def test_the_second_derivative_along_the_gradient_of_a_round_hill_is_radial():
    radius = np.hypot(X, Y)
    found = el.second_derivative_along_gradient(np.cos(radius / 20))
    ring = (radius > 10) & (radius < 55)
    assert_allclose(found[ring], -np.cos(radius[ring] / 20) / 400, atol=1e-5)

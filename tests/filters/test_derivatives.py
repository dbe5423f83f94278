import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el

IMAGE = np.random.default_rng(0).normal(100, 30, (13, 17))
BAR = np.uint8([[0, 0, 100, 100, 0, 0]] * 3)
PRINTED = {
    "central": ([[-1, 0, 1]], 2),
    "prewitt": ([[-1, 0, 1], [-1, 0, 1], [-1, 0, 1]], 6),
    "sobel": ([[-1, 0, 1], [-2, 0, 2], [-1, 0, 1]], 8),
    "scharr": ([[-3, 0, 3], [-10, 0, 10], [-3, 0, 3]], 32),
}


@pytest.mark.parametrize("name", PRINTED)
def test_gradient_applies_the_printed_mask(name):
    mask = np.divide(*PRINTED[name])
    for operator in (name, mask):
        slope = el.gradient(IMAGE, operator)
        assert_allclose(slope.x, ndimage.correlate(IMAGE, mask, mode="nearest"), atol=1e-12)
        assert_allclose(slope.y, ndimage.correlate(IMAGE, mask.T, mode="nearest"), atol=1e-12)
    assert el.operator(mask).weights == el.operator(name).weights


def test_a_mask_that_is_not_separable():
    mask = np.array([[-1, 0, 2], [-3, 0, 1], [0, 0, 1]])
    assert_allclose(el.gradient(IMAGE, mask).y, ndimage.correlate(IMAGE, mask.T, mode="nearest"))
    with pytest.raises(ValueError, match="2-D picture only"):
        el.gradient(np.zeros((5, 5, 5)), mask)


@pytest.mark.parametrize("name", el.operator_names())
@pytest.mark.parametrize("slopes", [(3,), (3, -4), (3, -4, 12)])
def test_every_operator_measures_a_plane_exactly(name, slopes):
    plane = np.tensordot(slopes[::-1], np.indices((65,) * len(slopes)), axes=1)
    found, centre = el.gradient(plane, name), (32,) * len(slopes)
    assert_allclose([part[centre] for part in found.components], slopes, rtol=1e-6)
    assert found.magnitude[centre] == pytest.approx(np.linalg.norm(slopes))


def test_norms_orientation_and_direction():
    y, x = np.mgrid[:5, :5]
    plane = -3 * x + 4 * y
    assert [el.gradient(plane, norm=n).magnitude[2, 2] for n in ("l2", "l1", "linf")] == [5, 7, 4]
    assert el.gradient(plane).orientation[2, 2] == pytest.approx(np.arctan2(4, -3))
    assert el.directional_derivative(plane, (-6, 8))[2, 2] == pytest.approx(5)
    assert el.directional_derivative(plane, np.arctan2(3, 4))[2, 2] == pytest.approx(0, abs=1e-12)


def test_nothing_wraps_in_uint8():
    assert_array_equal(8 * el.gradient(BAR).x[1], [0, 400, 400, -400, -400, 0])
    assert_array_equal(el.laplacian(BAR)[1], [0, 100, -100, -100, 100, 0])


def test_the_strip_of_gonzalez_and_woods():
    strip = [5, 5, 4, 3, 2, 1, 0, 0, 0, 6, 0, 0, 0, 0, 1, 3, 1, 0, 0, 0, 0, 7, 7, 7, 7]
    first = [0, -1, -1, -1, -1, -1, 0, 0, 6, -6, 0, 0, 0, 1, 2, -2, -1, 0, 0, 0, 7, 0, 0, 0]
    second = [-1, 0, 0, 0, 0, 1, 0, 6, -12, 6, 0, 0, 1, 1, -4, 1, 1, 0, 0, 7, -7, 0, 0]
    assert_array_equal(el.difference(strip, "forward"), [*first, 0])
    assert_array_equal(el.difference(strip, "backward"), [0, *first])
    assert_array_equal(el.second_difference(strip, border="valid"), second)


def test_the_hessian_of_a_quadratic_form_is_its_matrix():
    for matrix in ([[2.0]], [[2, 3], [3, -6.0]], [[2, 1, 0.5], [1, -4, 3], [0.5, 3, 6]]):
        size = len(matrix)
        position = np.indices((15,) * size)[::-1] - 7.0
        form = np.einsum("i...,ij,j...", position, matrix, position) / 2
        found, centre = el.hessian(form, sigma=1), (7,) * size
        assert_allclose(found.matrix[centre], matrix, atol=1e-9)
        assert_allclose(found.curvatures[:, *centre], np.linalg.eigvalsh(matrix)[::-1], atol=1e-9)
        assert el.laplacian(form)[centre] == pytest.approx(np.trace(matrix))


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_magnitude_neither_overflows_nor_underflows(scale):
    image = IMAGE.astype(np.float32)
    assert_allclose(
        el.gradient(image * np.float32(scale)).magnitude / scale,
        el.gradient(image).magnitude,
        rtol=1e-3,
    )

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage
from scipy.special import ndtr

import edgelab as el

IMAGE = np.random.default_rng(0).normal(100, 30, (41, 46))


def test_the_gaussian_pyramid_is_opencvs():
    assert_allclose(
        el.gaussian_pyramid(IMAGE)[1], cv2.pyrDown(IMAGE, borderType=cv2.BORDER_REPLICATE)
    )


def test_the_laplacian_pyramid_is_opencvs_inside_and_collapses():
    pyramid = el.laplacian_pyramid(IMAGE[:40], 9)
    expected = IMAGE[:40] - cv2.pyrUp(cv2.pyrDown(IMAGE[:40]))
    assert_allclose(pyramid[0][4:-4, 4:-4], expected[4:-4, 4:-4])
    assert_allclose(el.collapse_pyramid(pyramid), IMAGE[:40])


@pytest.mark.parametrize("blur", [1, 1.7, 3, 6.5])
@pytest.mark.parametrize("angle", [0, 0.5])
def test_the_dominant_scale_is_the_blur_of_a_step(blur, angle):
    y, x = np.mgrid[-50:51, -50:51]
    found = el.dominant_scale(100 * ndtr((x * np.cos(angle) + y * np.sin(angle)) / blur))
    assert found.sigma[50, 50] == pytest.approx(blur, rel=0.02)
    assert found.magnitude[50, 50] == pytest.approx(50 / np.sqrt(np.pi * blur), rel=0.02)


@pytest.mark.parametrize("angle", [0, 0.6, -1.2])
def test_a_gaussian_line_has_its_closed_form(angle):
    y, x = np.mgrid[-30:31, -30:31]
    distance = x * np.cos(angle) + y * np.sin(angle)
    line = 100 * np.exp(-(distance**2) / (2 * 2**2))
    found = el.lines(line, 3, "bright")
    assert found.magnitude[30, 30] == pytest.approx(100 * 2 * 9 / 13**1.5, rel=0.01)
    assert found.orientation[30, 30] == pytest.approx(angle, abs=0.01)
    inside = np.hypot(x, y) < 15
    assert np.abs(distance[found.centers & inside]).max() < 0.61
    assert found.centers[inside & (np.abs(distance) < 0.5)].all()
    assert_allclose(el.lines(-line, 3).magnitude, found.magnitude, atol=1e-9)


def test_a_step_and_a_spot_are_no_lines():
    assert not el.lines(el.patterns.step(40), [0.7, 1, 2]).centers.any()
    assert el.lines(el.patterns.disc(41, radius=3), 2, "bright").magnitude[20, 20] < 1e-3


@pytest.mark.parametrize("alpha", [0.3, 1, 4])
def test_deriches_recursion_equals_its_long_masks(alpha):
    n = np.arange(-150, 151)
    slope, bell = n * np.exp(-alpha * abs(n)), (1 + alpha * abs(n)) * np.exp(-alpha * abs(n))
    expected = ndimage.correlate1d(IMAGE, slope / (slope @ n), 0, mode="nearest")
    expected = ndimage.correlate1d(expected, bell / bell.sum(), 1, mode="nearest")
    assert_allclose(el.deriche_gradient(IMAGE, alpha).y, expected, atol=1e-9)

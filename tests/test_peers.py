"""What the lessons and docs/conventions.md say about other libraries."""

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from scipy import ndimage, signal
from skimage import feature, filters, io

import edgelab as el

IMAGE = np.random.default_rng(0).uniform(0, 255, (12, 14))
STEP = np.tile(np.arange(16) >= 8, (16, 1))
BAR = np.uint8([[0, 0, 100, 100, 0, 0]] * 3)


def test_the_scale_of_sobel():
    ours = el.gradient(IMAGE)
    assert_allclose(ndimage.sobel(IMAGE), 8 * ours.x)
    assert_allclose(cv2.Sobel(IMAGE, cv2.CV_64F, 1, 0)[1:-1, 1:-1], 8 * ours.x[1:-1, 1:-1])
    assert_allclose(filters.sobel_v(IMAGE), 2 * ours.x)
    assert_allclose(filters.sobel(IMAGE), np.sqrt(2) * ours.magnitude)
    assert_allclose(filters.laplace(IMAGE), -el.laplacian(IMAGE))
    assert_allclose(np.gradient(IMAGE)[0][1:-1], el.gradient(IMAGE, "central").y[1:-1])


def test_types_and_frames():
    mask = np.array([[-1.0, 0, 1]])
    assert_array_equal(ndimage.correlate(BAR, mask)[1], [0, 100, 100, 156, 156, 0])
    assert_array_equal(cv2.filter2D(BAR, -1, mask)[1], [0, 100, 100, 0, 0, 0])
    assert_allclose(signal.convolve2d(IMAGE, mask, "same"), el.convolve(IMAGE, mask, "zero"))
    assert_allclose(filters.gaussian(BAR, 1) * 255, el.gaussian(BAR, 1), atol=1e-3)


def test_canny():
    assert not feature.canny(np.uint16(STEP * 4095)).any()
    assert feature.canny(STEP * 1.0)[8].sum() == 2
    for picture in (STEP, ~STEP):
        assert_array_equal(np.flatnonzero(cv2.Canny(np.uint8(picture * 255), 50, 100)[8]), [7])
    slope = np.uint8(STEP * 100)  # 50 gray levels a pixel
    assert cv2.Canny(slope, 1, 8 * 49, L2gradient=True).any()
    assert not cv2.Canny(slope, 1, 8 * 51, L2gradient=True).any()


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_reading(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.new("RGB", (20, 10), "red").save(tmp_path / "turned.jpg", exif=exif)
    assert io.imread(tmp_path / "turned.jpg").shape == (10, 20, 3)
    assert cv2.imread(str(tmp_path / "turned.jpg"))[0, 0].argmax() == 2


def test_what_lessons_4_to_6_say_about_other_masks():
    ramp = np.tile(np.arange(21.0), (21, 1))
    gains = [
        cv2.Sobel(ramp, -1, 1, 0, ksize=1),
        cv2.Scharr(ramp, -1, 1, 0),
        filters.scharr_v(ramp),
        filters.farid_v(ramp),
    ]
    assert_allclose([gain[9, 9] for gain in gains], [2, 32, 2, 0.99], atol=0.005)


def test_what_lessons_7_to_12_say():
    image = np.random.default_rng(0).uniform(0, 255, (30, 30))
    diagonal = el.laplacian(image, "diagonal", border="valid")
    assert_allclose(cv2.Laplacian(image, -1, ksize=3)[1:-1, 1:-1], 4 * diagonal)
    assert (
        filters.difference_of_gaussians(image, 2) * el.difference_of_gaussians(image, 2)
    ).max() <= 0
    slope = el.generalized_prewitt(7, 3).x_mask.sum(axis=0)
    assert_allclose(signal.savgol_coeffs(7, 3, deriv=1, use="dot"), slope, atol=1e-12)
    assert filters.sobel(np.full((5, 5, 3), [1.0, 0, 0])).any()
    assert (filters.unsharp_mask(np.full((8, 8), 100.0)) == 1).all()

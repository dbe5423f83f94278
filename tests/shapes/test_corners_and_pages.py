"""Corners against turned boards and squares, and straightening against OpenCV."""

from itertools import permutations

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgelab as el

SIDE, CENTRE = 100, np.array([49.2, 50.6])


def turned(pattern, places, degrees, noise=0):
    """Sample pattern(u, v) 6×6 times a pixel. Return that, and where the (u, v) places fall."""
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    y, x = (np.indices((6 * SIDE,) * 2) + 0.5) / 6 - 0.5 - CENTRE[:, None, None]
    cover = pattern(x * cos + y * sin, y * cos - x * sin).reshape(SIDE, 6, SIDE, 6).mean((1, 3))
    image = 50 + 150 * cover + np.random.default_rng(0).normal(0, noise, cover.shape)
    return image, CENTRE + np.asarray(places) @ [[sin, cos], [cos, -sin]]


def board(check, degrees, noise):
    def pattern(u, v):
        return (u // check + v // check) % 2

    return turned(pattern, check * (np.argwhere(np.ones((21, 21))) - 10), degrees, noise)


def rms(errors):
    return np.sqrt(np.mean(np.square(errors)))


@pytest.mark.parametrize(("check", "degrees"), [(20, 2), (20, 17), (24, 45), (9, 62)])
def test_each_corner_of_a_noisy_board_is_found_once_to_a_tenth_of_a_pixel(check, degrees):
    image, truth = board(check, degrees, noise=5)
    gaps = np.linalg.norm(el.corners(image, count=1000)[:, None] - truth, axis=2)
    assert rms(gaps.min(axis=1)) < 0.08
    is_inside = np.abs(truth - 49.5).max(axis=1) < 43
    assert ((gaps < 3).sum(axis=0)[is_inside] == 1).all()


def test_a_blurred_board_is_measured_better_than_by_opencv():
    image, truth = board(24, 30, noise=0)
    image = el.add_noise(el.gaussian(image, 1.5), 4).astype(np.float32)
    truth = truth[np.abs(truth - 49.5).max(axis=1) < 38]
    starts = np.ascontiguousarray(truth.round()[:, ::-1], np.float32)
    theirs = cv2.cornerSubPix(image, starts, (5, 5), (-1, -1), (3, 50, 1e-4))[:, ::-1]
    ours = np.linalg.norm(el.corners(image)[:, None] - truth, axis=2).min(axis=0)
    assert rms(ours) < min(0.1, rms(np.hypot(*(theirs - truth).T)))


@pytest.mark.parametrize("degrees", [5, 33])
def test_the_corners_of_a_square_are_not_pulled_inwards(degrees):
    places = [(-25, -25), (-25, 25), (25, -25), (25, 25)]
    image, truth = turned(lambda u, v: np.maximum(abs(u), abs(v)) < 25, places, degrees, noise=2)
    found = el.corners(image)
    assert len(found) == 4
    assert np.linalg.norm(found[:, None] - truth, axis=2).min(axis=0).max() < 0.1


def test_the_strongest_come_first_and_the_threshold_is_a_contrast():
    image = np.hstack([np.pad(np.full((20, 20), level), 12) for level in (30, 100, 5, 60)])
    assert (el.corners(image)[:, 1] // 44).tolist() == [1] * 4 + [3] * 4 + [0] * 4
    assert_allclose(el.corners(image, count=6), el.corners(image)[:6])
    assert [len(el.corners(image, threshold=t)) for t in (0.04, 0.29, 0.31)] == [16, 12, 8]


def test_edges_curves_and_noise_are_no_corners():
    step, noise = el.patterns.step(angle=0.4), np.random.default_rng(0).normal(0, 9, (128, 128))
    for image in (step, step > 125, step + noise, noise, el.patterns.disc(), np.ones((9, 9))):
        assert el.corners(image, count=5).shape == (0, 2)


PHOTO = el.sample("camera")[100:220, 150:300].astype(np.float32)
PAGE = np.array([[12.5, 30], [5, 120.2], [110, 140], [95.7, 8]])


def test_straightening_is_opencvs_warp():
    frame = np.float32([[0, 0], [59, 0], [59, 79], [0, 79]])
    matrix = cv2.getPerspectiveTransform(np.float32(PAGE[:, ::-1]), frame)
    expected = cv2.warpPerspective(PHOTO, matrix, (60, 80))  # it rounds to 1/32 of a pixel
    assert_allclose(el.straighten(PHOTO, PAGE, (80, 60)), expected, atol=4)


def test_the_frame_gives_the_picture_back_in_any_order_of_its_corners():
    for corners in permutations([(0, 0), (0, 149), (119, 149), (119, 0)]):
        assert_allclose(el.straighten(PHOTO, corners), PHOTO, atol=1e-3)


@pytest.mark.parametrize(
    ("corners", "shape", "message"),
    [
        (PAGE[:3], None, "4 points"),
        ([*PAGE, (0, 0)], None, "exactly 4"),
        ([(0, 0), (0, 5), (0, 9), (7, 7)], None, "in line"),
        ([(0, 0), (0, 9), (9, 0), (2, 2)], None, "between"),
        (PAGE, 50, "shape"),
        (PAGE, (0, 50), "shape"),
    ],
)
def test_bad_corners_and_shapes(corners, shape, message):
    with pytest.raises(ValueError, match=message):
        el.straighten(PHOTO, corners, shape)

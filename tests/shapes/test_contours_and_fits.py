"""Contours, polygons and fits, against shapes whose geometry is known."""

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from skimage import measure

import edgelab as el


def disc(radius, seed, noise=4):
    random, side = np.random.default_rng(seed), int(2 * radius + 24)
    centre = side / 2 + random.uniform(-1, 1, 2)
    distance = np.hypot(*(np.indices((side, side)) - centre[:, None, None]))
    cover = (radius - distance + 0.5).clip(0, 1)
    return 50 + 150 * (cover if seed % 2 else 1 - cover) + random.normal(
        0, noise, cover.shape
    ), centre


@pytest.mark.parametrize("radius", [10, 13.4, 31.7, 100])
@pytest.mark.parametrize("seed", range(2))
def test_a_disc_has_one_closed_contour_in_order_and_of_its_radius(radius, seed):
    image, centre = disc(radius, seed)
    (contour,) = el.contours(image)
    assert_array_equal(contour[0], contour[-1])
    assert np.hypot(*np.diff(contour, axis=0).T).max() < 1.6
    turns = np.diff(np.unwrap(np.arctan2(*(contour - centre).T)))
    assert np.abs(turns).sum() == pytest.approx(2 * np.pi)  # once round, and never back
    assert np.hypot(*(contour - centre).T).mean() == pytest.approx(radius, abs=0.05)


def test_without_the_correction_smoothing_shrinks_a_disc():
    (contour,) = el.contours(disc(15, 1, noise=0)[0], 3, correct_curvature=False)
    assert el.fit_circle(contour).radius == pytest.approx(15 - 3**2 / (2 * 15), abs=0.04)


def test_open_contours_end_at_the_frame_and_at_holes_and_the_longest_is_first():
    step, rows = el.patterns.step((40, 30), offset=0.3), np.indices((40, 30))[0]
    found = el.contours(step, mask=(rows < 10) | (rows > 14))
    assert [len(contour) for contour in found] == [25, 10]
    assert_allclose(np.vstack(found)[:, 1], 14.8, atol=0.02)
    assert el.contours(np.ones((9, 9))) == []
    with pytest.raises(ValueError, match="2"):
        el.contours(np.zeros((20, 20, 20)))


@pytest.mark.parametrize("tolerance", [0.3, 1, 4])
def test_an_open_polygon_is_that_of_scikit_image(tolerance):
    walk = np.cumsum(np.random.default_rng(0).normal((0, 1), (1, 0.2), (200, 2)), axis=0)
    assert_allclose(el.polygon(walk, tolerance), measure.approximate_polygon(walk, tolerance))


@pytest.mark.parametrize("start", [0, 17, 40])
def test_a_rectangle_has_four_vertices_wherever_its_contour_starts(start):
    ring = el.contours(np.pad(np.ones((30, 50)), 10), 1)[0][:-1]
    vertices = el.polygon(np.vstack([ring[start:], ring[: start + 1]]), 2)
    assert len(vertices) == 5
    assert_array_equal(vertices[0], vertices[-1])
    assert_allclose(abs(vertices - (24.5, 34.5)), [(15, 25)] * 5, atol=1.5)  # they are rounded


def test_a_polygon_keeps_the_tip_of_a_path_that_doubles_back():
    assert el.polygon([[0, 0], [0, 9], [0, 5]]).tolist() == [[0, 0], [0, 9], [0, 5]]


def on_line(degrees, distance, along):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.c_[distance * sin + along * cos, distance * cos - along * sin]


def on_circle(angles):
    return np.c_[40 + 25 * np.sin(angles), 60 + 25 * np.cos(angles)]


@pytest.mark.parametrize("degrees", [0, 0.01, 45, 90, 135, 179.99])
@pytest.mark.parametrize("distance", [-7.1, 30.3])
def test_a_line_in_any_direction(degrees, distance):
    line = el.fit_line(on_line(degrees, distance, np.arange(-9, 30)))
    assert_allclose([np.degrees(line.angle), line.distance], [degrees, distance], atol=1e-6)


def test_a_noisy_line_is_that_of_opencv():
    points = on_line(20, 30, np.arange(30)) + np.random.default_rng(0).normal(0, 3, (30, 2))
    down, right, *_ = cv2.fitLine(points, cv2.DIST_L2, 0, 0, 0).ravel()
    assert el.fit_line(points).angle == pytest.approx(np.arctan2(-right, down) % np.pi, abs=1e-5)


def test_a_short_noisy_arc_gets_the_least_squared_distances():
    points = on_circle(np.linspace(0, 1, 80)) + np.random.default_rng(0).normal(0, 0.5, (80, 2))
    best = optimize.least_squares(lambda c: np.hypot(*(points - c[:2]).T) - c[2], [40, 60, 25]).x
    circle = el.fit_circle(points)
    assert_allclose([circle.row, circle.col, circle.radius], best, atol=0.01)


@pytest.mark.parametrize("seed", range(3))
def test_robust_fits_ignore_twice_as_many_strays(seed):
    random = np.random.default_rng(seed)
    strays, scatter = random.uniform(0, 100, (120, 2)), random.normal(0, 0.2, (60, 2))
    line = el.fit_line(np.vstack([on_line(70, 50, np.arange(-60, 0)) + scatter, strays]), 0.8)
    assert_allclose([np.degrees(line.angle), line.distance], [70, 50], atol=0.3)
    circle = el.fit_circle(np.vstack([on_circle(np.arange(60) / 10) + scatter, strays]), 0.8)
    assert_allclose([circle.row, circle.col, circle.radius], [40, 60, 25], atol=0.15)
    for fit in (line, circle):
        assert fit.inliers[:60].sum() >= 58
        assert fit.inliers[60:].sum() < 10


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (el.fit_line, [np.eye(5)], "argwhere"),
        (el.fit_line, [[[1, 2]]], "at least 2"),
        (el.fit_line, [[[1, 2]] * 3], "one place"),
        (el.fit_line, [np.eye(2), 0], "tolerance"),
        (el.fit_circle, [[[0, 0], [1, 1], [3, 3]]], "straight line"),
        (el.fit_circle, [[[0, 0], [1, np.nan], [3, 3]]], "NaN"),
        (el.polygon, [np.eye(2), -1], "tolerance"),
    ],
)
def test_bad_points(function, arguments, message):
    with pytest.raises(ValueError, match=message):
        function(*arguments)

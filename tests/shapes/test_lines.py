"""Hough lines against the lines that were drawn, and against scikit-image's accumulator."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erf
from skimage import transform

import edgelab as el

SHAPE = (180, 260)
Y, X = np.indices(SHAPE)


def offsets(degrees, row, col):
    """The distance of every pixel from the line through a point."""
    return (X - col) * np.cos(np.radians(degrees)) + (Y - row) * np.sin(np.radians(degrees))


def errors(found, truth):
    """How far each found line strays from a true one, anywhere in the picture."""
    on = abs(truth) < 0.5
    theirs = X[on] * np.cos(found.angle[:, None]) + Y[on] * np.sin(found.angle[:, None])
    theirs -= found.distance[:, None]
    return np.minimum(abs(theirs - truth[on]).max(axis=1), abs(theirs + truth[on]).max(axis=1))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("use_gradient", [False, True])
@pytest.mark.parametrize("profile", [lambda d: 30 * erf(d), lambda d: -130 * np.exp(-d * d / 2)])
def test_edges_and_wires_in_noise(seed, use_gradient, profile):
    random = np.random.default_rng(seed)
    angles = np.array([0, 45, 90, 135]) + seed * random.uniform(-5, 5, 4)
    truths = [offsets(angle, *random.uniform(0.3, 0.7, 2) * SHAPE) for angle in angles]
    stages = el.canny_stages(el.add_noise(sum(map(profile, truths)), 12, seed=seed))
    found = el.hough_lines(stages.edges, 4, stages.gradient if use_gradient else None)
    assert max(errors(found, truth).min() for truth in truths) < 0.8
    assert_array_equal(found.votes, sorted(map(len, found.voters), reverse=True))


@pytest.mark.parametrize("degrees", [0, 0.4, 179.6, 89.5, 90, 33.5])
@pytest.mark.parametrize(("inner", "outer"), [(0, 0.5), (0, 2.5), (1.5, 2.5)])
def test_a_thin_thick_or_double_edge_is_one_line(degrees, inner, outer):
    truth = offsets(degrees, 80.1, 120.1)
    found = el.hough_lines((inner <= abs(truth)) & (abs(truth) < outer))
    assert len(found.angle) == 1
    assert errors(found, truth)[0] < 1
    assert 0 <= found.angle[0] < np.pi


def test_a_very_long_line_between_two_columns_of_the_accumulator():
    edges = np.random.default_rng(0).random((200, 4000)) < 0.01
    x = np.arange(4000)
    edges[np.rint(80 + x * np.tan(np.radians(0.5))).astype(int), x] = True
    found = el.hough_lines(edges, count=1)
    assert_allclose([np.degrees(found.angle), found.distance], [[90.5], [80]], rtol=1e-3)


@pytest.mark.parametrize("degrees", [20.5, 70.5, 93.5])
def test_far_clutter_does_not_turn_a_short_line(degrees):
    segment = (abs(offsets(degrees, 60, 60)) < 0.5) & (np.hypot(X - 60, Y - 60) < 50)
    clutter = np.random.default_rng(1).random((700, 700)) < 0.02
    clutter[: SHAPE[0], : SHAPE[1]] |= segment
    assert_allclose(np.degrees(el.hough_lines(clutter, count=1).angle), [degrees], atol=0.25)


def test_a_grid_keeps_all_its_lines():
    found = el.hough_lines((X % 10 == 4) | (Y % 10 == 4), count=100)
    assert_allclose(np.sort(found.distance[found.angle < 1]), np.arange(4, 260, 10), atol=0.2)
    assert_allclose(np.sort(found.distance[found.angle > 1]), np.arange(4, 180, 10), atol=0.2)


def test_separation_says_what_is_one_line():
    edges = (X == 50) | (X == 54)
    assert_allclose(el.hough_lines(edges).distance, [52])
    assert_allclose(np.sort(el.hough_lines(edges, separation=2).distance), [50, 54])


def test_a_short_line_beats_the_long_ones_through_clutter():
    clutter = np.random.default_rng(0).random(SHAPE) < 0.25  # 230 pixels along a diagonal
    found = el.hough_lines(clutter | ((X == 100) & (Y < 130)), count=1)
    assert errors(found, X - 100)[0] < 1


def test_the_gradient_leaves_out_pixels_that_face_another_way():
    edges = (X == 50) | (Y == 70)
    rightwards = el.gradient(X)
    assert_allclose(abs(el.hough_lines(edges, gradient=rightwards).distance), [50], atol=0.05)
    downwards = el.color_gradient(np.dstack([Y, -Y, Y]))
    assert_allclose(el.hough_lines(edges, gradient=downwards).distance, [70], atol=0.05)


def test_a_gradient_with_a_spacing_is_turned_back_into_pixels():
    image = erf(offsets(45, 90, 130))
    found = el.hough_lines(el.canny(image), 1, el.gradient(image, spacing=(5, 1)))
    assert_allclose(np.degrees(found.angle), [45], atol=0.1)


def test_the_accumulator_is_that_of_scikit_image():
    edges = np.random.default_rng(0).random(SHAPE) < 0.01
    theirs, *_ = transform.hough_line(edges, np.radians(np.arange(180)))
    ours = el.hough_lines(edges).accumulator
    theirs = np.pad(theirs.astype(int), (((len(ours) - len(theirs)) // 2,) * 2, (0, 0)))
    assert_array_equal(ours.sum(axis=0), edges.sum())
    assert abs(ours - theirs).sum() < 0.02 * ours.sum()  # halves may be rounded either way


@pytest.mark.parametrize("edges", [np.zeros(SHAPE), (X == 3) & (Y < 5)])
def test_no_line(edges):
    found = el.hough_lines(edges)
    assert found.angle.shape == found.distance.shape == found.votes.shape == (0,)


@pytest.mark.parametrize("function", [el.hough_lines, el.hough_circles])
@pytest.mark.parametrize(
    ("gradient", "message"), [(X, r"el\.gradient"), (el.gradient(X.T), "same picture")]
)
def test_a_bad_gradient(function, gradient, message):
    with pytest.raises(ValueError, match=message):
        function(X == 3, gradient=gradient)

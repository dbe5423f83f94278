import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage

import edgelab as el


@pytest.mark.parametrize(
    ("row", "nearest", "positive", "negative"),
    [
        ([3, 1, -2, -3], [1], [1], [2]),
        ([-1, 4], [0], [1], [0]),
        ([2, -2], [1], [0], [1]),
        ([2, 0, -1], [1], [1], [1]),
        ([-2, 0, 0, 1], [1], [1], [1]),
        ([2, 0, 1, 0, 0], [], [], []),
        ([2, 0, 0, 0, -2], [], [], []),
    ],
)
def test_placements(row, nearest, positive, negative):
    for placement, expected in {
        "nearest": nearest,
        "positive": positive,
        "negative": negative,
    }.items():
        assert np.flatnonzero(el.zero_crossings(row, placement=placement)).tolist() == expected


def test_the_threshold_is_on_the_slope():
    row = [9, 1, -1, -9, 0, 9]
    assert [el.zero_crossings(row, level).sum() for level in (2, 2.1, 9, 9.1)] == [2, 1, 1, 0]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("placement", ["nearest", "positive", "negative"])
def test_crossings_turn_with_the_picture_and_part_the_signs(seed, placement):
    response = np.random.default_rng(seed).integers(-3, 4, (12, 15))
    marks = el.zero_crossings(response, placement=placement)
    for turn in (np.transpose, np.flipud, np.fliplr):
        assert_array_equal(el.zero_crossings(turn(response), placement=placement), turn(marks))
    signs = np.sign(response) * ~marks
    assert (signs[1:] * signs[:-1]).min() == (signs[:, 1:] * signs[:, :-1]).min() == 0


@pytest.mark.parametrize("sigma", [0.5, 1, 2, 3.3, 5])
@pytest.mark.parametrize("form", [lambda d: d, lambda d: d > 125, lambda d: d / 255, np.uint8])
def test_a_clean_disc_has_one_closed_outline(sigma, form):
    edges = el.marr_hildreth(form(el.patterns.disc(128, radius=40)), sigma)
    assert np.abs(np.hypot(*(np.argwhere(edges) - 63.5).T) - 40).max() < 1.3
    assert ndimage.label(edges, np.ones((3, 3)))[1] == 1
    assert ndimage.label(~edges)[1] == 2


@pytest.mark.parametrize("offset", [0, 0.5, 0.3])
def test_a_step_gives_one_pixel_a_row_and_a_ramp_none(offset):
    assert_array_equal(el.marr_hildreth(el.patterns.step(30, offset=offset)).sum(axis=1), 1)
    assert not el.marr_hildreth(el.patterns.ramp(40, width=99, angle=offset), border="valid").any()

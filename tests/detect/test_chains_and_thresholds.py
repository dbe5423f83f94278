import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import ndimage

import edgelab as el

seeds = st.integers(0, 10**6)


@given(seeds, st.floats(0, 1))
def test_chains_cover_every_pixel_once_and_each_touches_the_next(seed, density):
    edges = np.random.default_rng(seed).random((14, 17)) < density
    visits = np.zeros(edges.shape, int)
    for chain in el.edge_chains(edges):
        np.add.at(visits, tuple(chain.T), 1)
        assert (np.abs(np.diff(chain, axis=0)).max(axis=1, initial=0) == 1).all()
    assert_array_equal(visits, edges)


def test_an_outline_is_one_closed_chain():
    for method in ("sector", "interpolated"):
        (chain,) = el.canny_stages(el.patterns.disc(), suppression=method).chains
        assert np.abs(chain[0] - chain[-1]).max() == 1


def test_the_straight_way_goes_on_at_a_junction():
    tee = np.zeros((5, 9), bool)
    tee[0], tee[:, 4] = True, True
    bar, stem = el.edge_chains(tee)
    assert bar.tolist() == [[0, column] for column in range(9)]
    assert stem.tolist() == [[row, 4] for row in range(1, 5)]


def test_a_very_long_edge_needs_no_recursion():
    snake = np.zeros((401, 400))
    snake[::2], snake[1::4, -1], snake[3::4, 0] = 1, 1, 1
    snake[0, 0] = 9
    assert_array_equal(el.hysteresis(snake, 1, 5), snake > 0)
    assert [len(chain) for chain in el.edge_chains(snake > 0)] == [np.count_nonzero(snake)]


@given(seeds)
def test_hysteresis_is_repeated_dilation(seed):
    strength = np.random.default_rng(seed).random((15, 15))
    expected = ndimage.binary_propagation(strength >= 0.97, np.ones((3, 3)), strength >= 0.6)
    assert_array_equal(el.hysteresis(strength, 0.6, 0.97), expected)


def test_a_low_threshold_of_zero_does_not_flood():
    assert el.hysteresis([[0, 9, 0, 1]], 0, 5).tolist() == [[False, True, False, False]]


def test_threshold_units():
    strength = np.arange(101.0) * 2
    assert el.threshold(strength, 150).sum() == 26
    assert el.threshold(strength, 0.5, units="relative").sum() == 51
    assert el.threshold(strength**2, 0.9, units="quantile").sum() == 11


def test_the_adaptive_threshold_finds_an_edge_in_the_shade():
    strength = el.gradient(
        el.patterns.step(200, angle=np.pi / 2) * np.geomspace(0.01, 1, 200)
    ).magnitude
    assert_array_equal(
        np.unique(np.nonzero(el.adaptive_threshold(strength, factor=3))[0]), [99, 100]
    )
    assert el.adaptive_threshold(strength)[100].all()
    assert not el.adaptive_threshold(strength, floor=5)[100, :50].any()

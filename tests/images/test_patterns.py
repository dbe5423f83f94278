import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ndtr

import edgelab as el

UNIT = {"dark": 0, "bright": 1}


@pytest.mark.parametrize("angle", [0, 0.3, np.pi / 4, 2, -1])
def test_a_step_pixel_holds_the_area_that_is_covered(angle):
    fine = (np.arange(7 * 200) + 0.5) / 200 - 3.5
    is_bright = fine[None] * np.cos(angle) + fine[:, None] * np.sin(angle) > 0.2
    area = is_bright.reshape(7, 200, 7, 200).mean(axis=(1, 3))
    assert_allclose(el.patterns.step(7, angle=angle, offset=0.2, **UNIT), area, atol=0.01)


def test_a_blurred_step_is_the_error_function():
    x = np.arange(21) - 10
    expected = ndtr(x / np.sqrt(2**2 + 1 / 12))  # the pixel's own width adds a variance of 1/12
    assert_allclose(el.patterns.step((1, 21), blur=2, **UNIT)[0], expected, atol=5e-4)


def test_a_disc_has_its_area_and_centre():
    disc = el.patterns.disc((50, 70), radius=15, center=(20.3, 41.6), **UNIT)
    assert disc.sum() == pytest.approx(np.pi * 15**2, rel=1e-3)
    centre = (np.indices(disc.shape) * disc).sum(axis=(1, 2)) / disc.sum()
    assert_allclose(centre, (20.3, 41.6), atol=0.005)


def test_the_rings_reach_their_wave_number_in_proportion_to_the_radius():
    row = el.patterns.ring_chirp(401, k_max=0.5)[200, 200:] - 125
    # Between radii a and b lie the integral of k dr crossings, with k = 0.5 r / 200.5.
    crossings = np.count_nonzero(np.diff(np.sign(row[100:181])))
    assert abs(crossings - 0.5 * (180**2 - 100**2) / (2 * 200.5)) <= 1


def test_checkerboard_and_star():
    rows, columns = np.indices((40, 60))
    assert_array_equal(
        el.patterns.checkerboard((40, 60), check=20, **UNIT), (rows // 20 + columns // 20) % 2
    )
    assert_allclose(el.patterns.checkerboard((1, 3), check=1.5, **UNIT), [[0, 0.5, 1]])
    angles = np.linspace(0, 2 * np.pi, 720)
    ring = el.patterns.star(101, spokes=7)[
        tuple(np.rint(50 + 45 * np.array([np.sin(angles), np.cos(angles)])).astype(int))
    ]
    assert np.count_nonzero(np.diff(ring > 125)) == 14


@pytest.mark.parametrize("spoil", [el.add_noise, el.add_salt_and_pepper])
def test_noise_follows_its_seed(spoil):
    flat = np.full((20, 20), 100)
    assert_array_equal(spoil(flat, 0.5), spoil(flat, 0.5))
    assert (spoil(flat, 0.5, seed=1) != spoil(flat, 0.5)).any()

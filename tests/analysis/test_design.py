import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgelab as el
from edgelab import analysis


def worst_degrees(mask, k_max):
    waves = np.linspace(0, k_max, 203)[:, None], np.radians(np.arange(0, 90, 0.13))
    return np.degrees(np.abs(analysis.angle_error(mask, *waves)).max())


@pytest.mark.parametrize(
    ("size", "limit"), [(2, 3.25), (3, 0.11), (4, 0.01), (5, 0.006), (7, 1e-3)]
)
def test_designed_gradients(size, limit):
    mask = analysis.design_gradient(size)
    assert mask.shape == (size, size)
    assert (mask * np.arange(size)).sum() == pytest.approx(1)
    assert worst_degrees(mask, 0.5) < limit


@pytest.mark.parametrize("k_max", [0.2, 0.8])
def test_no_other_three_rows_do_better(k_max):
    mask = analysis.design_gradient(3, k_max)
    for nudge in (-1e-4, 1e-4):
        other = mask + nudge * np.outer([1, -2, 1], [-1, 0, 1])
        assert worst_degrees(other, k_max) > worst_degrees(mask, k_max)


def test_a_flat_weighting_gives_the_fourier_series_of_the_ideal_derivative():
    found = analysis.design_least_squares(6, lambda k: 1, unit_slope=False)
    assert_allclose(found.x_mask[0, 7:], [(-1) ** (v + 1) / v for v in range(1, 7)])


def test_the_table_holds_the_designed_filter():
    assert_allclose(analysis.design_least_squares(3).x_mask, el.operator("least_squares").x_mask)


def test_the_recursive_design_comes_close_to_the_books():
    found = analysis.design_recursive(2, lambda k: np.cos(np.pi * k / 2) ** 9, unit_slope=False)
    numbers = [float(found.beta), *found.x_mask[0, 3:]]
    assert_allclose(numbers, [-0.439496, 0.440850, 0.0305482], atol=0.0012)

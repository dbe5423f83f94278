"""One test for each row of docs/errata.md, which names it."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgelab as el
from edgelab import analysis
from edgelab.figures.scenes import STRIP

Y, X = np.mgrid[-9:10, -9:10].astype(float)
AROUND = np.radians(np.arange(0, 90, 0.05))


def middle(values):
    return values[9, 9]


def worst_degrees(operator, k=0.5):
    return np.degrees(np.abs(analysis.angle_error(operator, k, AROUND)).max())


def odd(half):
    return [*np.negative(half[::-1]), 0, *half]


def hit_rate(operator, **board):
    return analysis.checkerboard_trial(operator, 5, **board).hit_rate.mean()


def test_the_page_and_this_file_agree():
    page = (Path(__file__).parents[1] / "docs" / "errata.md").read_text(encoding="utf-8")
    rows = [line for line in page.splitlines() if re.match(r"\| (?!Place)\w", line)]
    named = {"test_" + re.fullmatch(r".*\| `(\w+)` \|", row)[1] for row in rows}
    here = {name for name in globals() if name.startswith("test_")}
    assert named == here - {"test_the_page_and_this_file_agree"}


def test_mirrored_masks():
    assert middle(el.convolve(X, [0.5, 0, -0.5])) == 1
    assert analysis.moments([0.5, 0, -0.5])[0, 1] == -1
    assert middle(el.convolve(X, el.operator("sobel").x_mask)) == -1


def test_anisotropy():
    assert analysis.anisotropy("central", 0.5, np.pi / 2) == pytest.approx(0, abs=1e-12)
    assert analysis.anisotropy("central", 0.01, np.pi / 4) == pytest.approx(
        (np.pi / 100) ** 3 / 12, rel=1e-3
    )


def test_squared_sine():
    sine = np.sin(np.pi / 2 * np.sqrt(0.5))
    assert np.degrees(np.arctan(sine**2 / sine)) == pytest.approx(41.86, abs=0.01)
    assert analysis.angle_error("central", 0.5, np.pi / 4) == pytest.approx(0, abs=1e-12)


def test_angle_errors():
    assert_allclose([worst_degrees("central"), worst_degrees("sobel")], [7.22, 3.24], atol=0.005)


def test_spline_sign():
    found = analysis.anisotropy("bspline", 0.02, np.pi / 4)
    assert found == pytest.approx(+((0.02 * np.pi) ** 5) / 240, rel=0.01)


def test_unit_slope():
    d2, d3 = 0.2, -0.04
    slopes = [
        analysis.moments(odd([-d1, -d2, -d3]))[0, 1]
        for d1 in (-0.5 - 2 * d2 - 3 * d3, 1 - 2 * d2 - 3 * d3)
    ]
    assert_allclose(slopes, [1, -2])


def test_figure_12_8():
    printed = np.array([-0.597949, 0.189835, -0.0357216])
    assert analysis.moments(odd(-printed))[0, 1] == pytest.approx(0.651, abs=0.001)
    assert_allclose(2 * analysis.design_least_squares(4).x_mask[0, 6:], printed, atol=0.0012)


def test_spline_against_least_squares():
    assert worst_degrees("least_squares") < worst_degrees("bspline")
    assert worst_degrees("least_squares", 0.25) > 3 * worst_degrees("bspline", 0.25)


def test_figure_12_9():
    assert analysis.moments(odd([0.440850, 0.0305482]))[0, 1] == pytest.approx(1.0039, abs=1e-4)


def test_binomial_orders():
    kx, ky = 0.3, 0.4
    smoothing = (np.cos(np.pi * kx / 2) * np.cos(np.pi * ky / 2)) ** 4
    found = [
        analysis.transfer(o, 0.5, np.arctan2(ky, kx))
        for o in (el.binomial_derivative(2), el.sobel_type(5))
    ]
    assert_allclose(
        found, [1j * np.sin(np.pi * kx) * smoothing, 2j * np.tan(np.pi * kx / 2) * smoothing]
    )


def test_gaussian_derivative():
    assert worst_degrees(el.gaussian_derivative(1)) < 0.003


def test_dog_factor():
    bowl = X**2 / 2
    assert middle(8 / 4 * (el.binomial(bowl, 4) - bowl)) == pytest.approx(1)


def test_isotropic_mix():
    dog, log = el.laplacian_mask("binomial"), el.laplacian_mask("cross")
    assert_allclose(2 * (2 * dog + log), [[1, 4, 1], [4, -20, 4], [1, 4, 1]])
    assert_allclose(2 * dog - log, el.laplacian_mask("diagonal"))


def test_exercise_12_6():
    assert analysis.report([[0, -0.5, 0], [-0.5, -3, -0.5], [0, -0.5, 0]]).total == -5


def test_argument_order():
    slope = el.gradient(X * np.cos(np.pi / 6) + Y * np.sin(np.pi / 6))
    assert_allclose(
        np.degrees([middle(slope.orientation), middle(np.arctan2(slope.x, slope.y))]), [30, 60]
    )


def test_gains():
    first = [[[-1, 0], [0, 1]], [[-1, 1]] * 2, np.outer([1, 2, 1], [-1, 0, 1]), [-1, 0, 1]]
    second = [
        [[1, 0, 1], [0, -4, 0], [1, 0, 1]],
        [[1, 1, 1], [1, -8, 1], [1, 1, 1]],
        [[1, 2, 1], [2, -12, 2], [1, 2, 1]],
    ]
    assert_allclose(
        [analysis.report(mask).gain for mask in first + second], [2**0.5, 2, 8, 2, 2, 3, 4]
    )


def test_kirsch():
    responses = (el.compass_masks("kirsch", normalize=False) * [1, 0, 0]).sum(axis=(1, 2))
    assert (responses.max(), np.abs(responses[:4]).max()) == (9, 15)


def test_ties():
    slope = el.gradient(1.0 * (X > 0))
    before, here, after = (np.roll(slope.magnitude[9], shift) for shift in (1, 0, -1))
    strict, lenient = (
        here > np.maximum(before, after),
        (here >= np.maximum(before, after)) & (here > 0),
    )
    assert (strict.sum(), lenient.sum(), np.count_nonzero(el.suppress_non_maxima(slope)[9])) == (
        0,
        2,
        1,
    )


def test_hysteresis():
    assert el.hysteresis([[9, 2, 2, 2, 0, 2]], 0, 5).tolist() == [[True] * 4 + [False] * 2]


def test_strip():
    assert (len(STRIP), len(np.diff(STRIP)), np.diff(STRIP, 2).sum()) == (25, 24, 0)
    assert_array_equal(el.second_difference(STRIP)[13:16], [1, 1, -4])


def test_norms():
    diagonal = (X + Y) / np.sqrt(2)
    lengths = [middle(el.gradient(diagonal, norm=norm).magnitude) for norm in ("l2", "linf")]
    assert_allclose(lengths, [1, np.sqrt(0.5)])


def test_slope_maximum():
    assert not middle(el.facet_edges(X + X**3 / 10, threshold=0.5))
    assert middle(el.facet_edges(X - X**3 / 10, threshold=0.5))


def test_orthogonal_coefficients():
    surface = X + X**3 / 10
    found = [
        middle(el.facet_fit(surface)[2]),
        middle(el.correlate(surface, el.orthogonal_mask(5, 0, 1))),
    ]
    assert_allclose(found, [1, 1.34])


def test_distances():
    found = analysis.equalize([[9, 0, 0, 0, 0, 8]], [[1, 1, 0, 0, 0, 0]])
    assert (found.miss_distance, found.false_alarm_distance) == (1, 4)


def test_board():
    image, truth = analysis.noisy_checkerboard(noise=0)
    assert_array_equal(image[0, 19:21], [75, 175])
    assert truth.sum() == 2 * 800 - 64


def test_ranking():
    operators = analysis.checkerboard_operators()
    facet, prewitt = (hit_rate(operators[name]) for name in ("Facet 11×11", "Prewitt 11×11"))
    hat = {s: hit_rate(partial(analysis.windowed_marr_hildreth, sigma=s)) for s in (2, 5)}
    assert facet > hat[2] > prewitt > hat[5]
    assert hit_rate(operators["Marr-Hildreth 41×41, σ = 5"]) > facet
    assert hit_rate(analysis.windowed_marr_hildreth, check=10) > hit_rate(
        operators["Facet 11×11"], check=10
    )

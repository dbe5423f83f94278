import numpy as np
import pytest
from numpy.testing import assert_allclose

import edgelab as el
from edgelab import analysis

# Computed independently, for k = 0.25, 0.5 and 0.75: the largest angle error in degrees, the
# largest magnitude error, and the largest anisotropy.
LARGEST = {
    "central": [
        [1.5439684, 7.2177811, 22.341756],
        [0.099683684, 0.36338023, 0.69989456],
        [0.038536672, 0.26716213, 0.70069168],
    ],
    "prewitt": [
        [1.5612309, 7.6417091, 27.267741],
        [0.14573878, 0.49230799, 0.83873421],
        [0.036171586, 0.20251925, 0.32713321],
    ],
    "sobel": [
        [0.7537365, 3.244695, 8.3528299],
        [0.1219584, 0.41755587, 0.7296786],
        [0.017494522, 0.085098905, 0.070176984],
    ],
    "scharr": [
        [0.16223139, 0.28886614, 2.1992488],
        [0.10412312, 0.36338023, 0.69989456],
        [0.0034867232, 0.002966354, 0.12254018],
    ],
    "two_by_two": [
        [0.7537365, 3.244695, 8.3528299],
        [0.050617269, 0.19329953, 0.40251178],
        [0.019723411, 0.14705143, 0.4399606],
    ],
    "bspline": [
        [0.032331947, 0.64165069, 5.1230603],
        [0.0022746915, 0.045070341, 0.30364217],
        [0.0013559592, 0.05542625, 0.57641468],
    ],
    "least_squares": [
        [0.10350374, 0.50350665, 3.9173338],
        [0.0077518676, 0.011227425, 0.27731804],
        [0.00012466589, 0.011542017, 0.65900288],
    ],
    "recursive": [
        [0.050266878, 0.025093348, 0.41055955],
        [0.0035065387, 0.0046836949, 0.047995395],
        [0.0011286782, 0.003509528, 0.10924047],
    ],
}
FAMILIES = [
    el.sobel_type(6),
    el.binomial_derivative(2),
    el.gaussian_derivative(0.7),
    analysis.design_least_squares(5),
    analysis.design_recursive(3),
    el.operator(analysis.design_gradient(5)),
]
EVERY_OPERATOR = pytest.mark.parametrize(
    "operator", [*map(el.operator, el.operator_names()), *FAMILIES], ids=lambda o: o.name
)


@pytest.mark.parametrize("name", LARGEST)
def test_error_tables(name):
    waves = np.array([[0.25], [0.5], [0.75]]), np.radians(np.arange(0, 90, 0.01))
    errors = [
        np.degrees(analysis.angle_error(name, *waves)),
        analysis.magnitude_error(name, *waves),
        analysis.anisotropy(name, *waves),
    ]
    assert_allclose(np.abs(errors).max(axis=-1), LARGEST[name], rtol=1e-5)


def measured_gradient(operator, wave_vector):
    """Filter a cosine and a sine, and return the signed height of each component."""
    side = operator.size + 4
    places = np.indices([side] * len(wave_vector))[::-1] - side // 2
    phase = np.pi * np.tensordot(wave_vector, places, 1)
    middle = (side // 2,) * len(wave_vector)
    cosine, sine = (
        np.array([part[middle] for part in el.gradient(wave(phase), operator).components])
        for wave in (np.cos, np.sin)
    )
    return np.sign(sine) * np.hypot(cosine, sine)


@EVERY_OPERATOR
@pytest.mark.parametrize("k", [0.1, 0.5, 0.6])
def test_predicted_errors_are_those_of_real_waves(operator, k):
    for phi in np.radians([10, 22.5, 61, 130, -100]):
        gx, gy = measured_gradient(operator, k * np.array([np.cos(phi), np.sin(phi)]))
        miss = np.arctan2(gy, gx) - phi - analysis.angle_error(operator, k, phi)
        assert abs(np.degrees(miss)) < 1e-5
        length = np.pi * k * (1 + analysis.magnitude_error(operator, k, phi))
        assert np.hypot(gx, gy) == pytest.approx(length)


@pytest.mark.parametrize("name", ["central", "forward", "two_by_two", "scharr", "bspline"])
def test_the_direction_error_is_that_of_a_real_wave_in_a_volume(name):
    wave = np.array([0.4, -0.15, 0.25])
    found = measured_gradient(el.operator(name), wave)
    cosine = found @ wave / np.linalg.norm(found) / np.linalg.norm(wave)
    assert analysis.direction_error(name, wave) == pytest.approx(np.arccos(cosine), rel=1e-5)


@pytest.mark.parametrize("shape", [(1, 4), (3, 3), (2, 5), (6, 4)])
def test_the_transfer_function_is_the_factor_on_a_real_wave(shape):
    mask, kx, ky = np.random.default_rng(1).integers(-9, 9, shape), 0.3, -0.55
    y, x = np.indices(shape) - (np.reshape(shape, (2, 1, 1)) - 1) / 2
    cosine, sine = (
        el.correlate(wave(np.pi * (kx * x + ky * y)), mask, "valid").item()
        for wave in (np.cos, np.sin)
    )
    found = analysis.transfer(mask, np.hypot(kx, ky), np.arctan2(ky, kx))
    formula = analysis.transfer_formula(mask).subs({"kx": kx, "ky": ky})
    assert_allclose([found, complex(formula)], cosine + 1j * sine)


def test_smoothing_that_both_components_share_leaves_the_angle_alone():
    phi = np.linspace(0, 1.5, 9)
    for family, like in [(el.sobel_type(8), "sobel"), (el.binomial_derivative(3), "central")]:
        expected = analysis.angle_error(like, 0.5, phi)
        assert_allclose(analysis.angle_error(family, 0.5, phi), expected, atol=1e-12)
    sampled = analysis.angle_error(
        el.gaussian_derivative(1), 0.5, np.radians(np.arange(0, 45, 0.1))
    )
    assert np.degrees(np.abs(sampled).max()) == pytest.approx(0.0023608637, rel=1e-3)


def test_the_rings_show_the_predicted_error():
    y, x = np.indices((256, 256)) - 127.5
    predicted = analysis.angle_error("sobel", 0.6 * np.hypot(x, y) / 128, np.arctan2(y, x))
    gap = (analysis.ring_angle_error("sobel") - predicted)[np.hypot(x, y) < 110]
    assert np.degrees(np.abs(gap).max()) < 0.1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.angle_error([1, -2, 1], 0.5, 0), "measures no slope"),
        (lambda: analysis.angle_error("sobel", [1, 2], [1, 2, 3]), "broadcast"),
        (lambda: analysis.transfer("sobel", np.nan), "NaN"),
        (lambda: analysis.transfer("sobol", 1), "Known"),
        (lambda: analysis.direction_error("sobel", [1]), "2 or 3"),
        (lambda: analysis.taylor([[-1], [0], [1]], "angle", 2), "no x derivative"),
        (lambda: analysis.taylor("sobel", "angel", 2), "Known"),
        (lambda: analysis.design_least_squares(3, lambda k: -k), "negative"),
        (lambda: analysis.report([0, 0]), "zero"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()

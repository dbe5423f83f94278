"""Other right answers to lab 16, as students write them."""

import numpy as np
import pytest
from scipy import ndimage, optimize, signal, stats

import edgelab as el
from edgelab.course import grade, judge
from edgelab.labs.checking import exercises
from edgelab.labs.hidden import further_cases


def noise_from_covariance(first, second):
    (a, shared), (_, b) = np.cov(first.ravel(), second.ravel())
    return np.sqrt((a + b) / 2 - shared)


def area_by_trapezoids(contour, spacing):
    y, x = contour.T
    return abs(np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)) * spacing[0] * spacing[1]


def area_by_a_fan(contour, spacing):
    spokes = (contour - contour[0]) * spacing
    return abs(sum(np.linalg.det(spokes[j : j + 2]) for j in range(len(spokes) - 1))) / 2


def radius_by_iteration(measured, sigma, lens):
    r = measured
    for _ in range(20):
        r = measured + (sigma**2 + lens**2) / (2 * r)
    return r


def radius_by_roots(measured, sigma, lens):
    return [np.roots([2, -2 * one, -(sigma**2) - lens**2]).max() for one in measured]


def spread_by_masks(image, delta, reach):
    starts = np.arange(-reach, reach, 0.25)
    return [image[(start <= delta) & (delta < start + 0.25)].mean() for start in starts]


def spread_by_scipy(image, delta, reach):
    borders = np.arange(-reach, reach + 0.3, 0.25)  # SciPy's last bin includes its end
    return stats.binned_statistic(delta.ravel(), image.ravel(), bins=borders).statistic[:-1]


def mtf_by_fft(profile, frequency):
    spectrum = abs(np.fft.rfft(np.diff(profile), 4096))
    return np.interp(frequency, np.fft.rfftfreq(4096, 0.25), spectrum / spectrum[0])


def mtf_by_freqz(profile, frequency):
    _, response = signal.freqz(np.diff(profile), worN=frequency, fs=4)
    return abs(response / (profile[-1] - profile[0]))


def light_and_distances(image, gamma):
    """Locate the edge by the centroid of each row's slope, as the standard does."""
    light = (image / 255) ** gamma
    if np.ptp(light.mean(axis=1)) > np.ptp(light.mean(axis=0)):
        light = light.T
    y, x = np.indices(light.shape)
    slope = np.diff(light)
    tilt, start = np.polyfit(y[:, 0], slope @ (x[0, 1:] - 0.5) / slope.sum(axis=1), 1)
    return light, (x - start - tilt * y) / np.hypot(1, tilt)


def meter_by_centroids(image, gamma):
    frequency = np.linspace(0.01, 0.5, 50)
    curve = mtf_by_fft(spread_by_masks(*light_and_distances(image, gamma), 10), frequency)
    return np.interp(-0.5, -np.minimum.accumulate(curve / np.sinc(frequency / 4) ** 2), frequency)


def meter_by_a_fitted_blur(image, gamma):
    def model(delta, dark, contrast, blur):
        return dark + contrast * stats.norm.cdf(delta / blur)

    light, delta = light_and_distances(image, gamma)
    return 0.1874 / abs(optimize.curve_fit(model, delta.ravel(), light.ravel())[0][2])


RIGHT = [
    ("16.1", noise_from_covariance),
    ("16.1", lambda a, b: ndimage.standard_deviation(a.astype(float) - b) * 0.7071),
    ("16.2", area_by_trapezoids),
    ("16.2", area_by_a_fan),
    ("16.3", radius_by_iteration),
    ("16.3", radius_by_roots),
    ("16.4", spread_by_masks),
    ("16.4", spread_by_scipy),
    ("16.5", mtf_by_fft),
    ("16.5", mtf_by_freqz),
    ("16.6", meter_by_centroids),
    ("16.6", meter_by_a_fitted_blur),
]


@pytest.mark.parametrize(("exercise_id", "answer"), RIGHT)
def test_another_right_method_passes(exercise_id, answer):
    grade(exercise_id, answer)  # on the visible and the hidden cases


def test_the_meter_of_the_check_agrees_with_the_library():
    exercise = exercises()["16.6"]
    for case in [*exercise.cases(), *further_cases(exercise, [])]:
        image, gamma = case.arguments.values()
        expected = el.slanted_edge((image / 255) ** gamma).mtf50
        assert exercise.solution(image, gamma) == pytest.approx(expected, rel=0.012)


def test_the_library_may_not_do_the_challenge():
    verdict = judge("16.6", lambda image, gamma: el.slanted_edge((image / 255) ** gamma).mtf50)
    assert "`el.slanted_edge`" in str(verdict)

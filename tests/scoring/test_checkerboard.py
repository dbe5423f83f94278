from functools import partial

import numpy as np
import pytest

import edgelab as el
from edgelab import analysis

OPERATORS = analysis.checkerboard_operators()


# From an independent implementation: the means over 20 seeds of the hit rate, the threshold, the
# miss distance and the false-alarm distance.
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Sobel 3×3", [0.5869, 49.673, 1.1175, 4.628]),
        ("Prewitt 11×11", [0.5185, 12.4714, 2.4968, 1.2154]),
        ("Cubic slope 11×11", [0.6884, 21.7222, 1.6236, 1.0232]),
        ("Facet 11×11", [0.734, 13.5844, 1.0993, 1.7424]),
        ("Marr-Hildreth 11×11, σ = 5", [0.3891, 643.867, 1.7673, 3.9458]),
        ("Marr-Hildreth 11×11, σ = 2", [0.6588, 280.4647, 1.5906, 3.424]),
        ("Marr-Hildreth 41×41, σ = 5", [0.8251, 453.4681, 1.0781, 1.2803]),
        ("Canny", [0.4726, 7.0966, 1.0202, 5.5637]),
        ("Canny, widened", [0.8639, 15.5152, 1.035, 1.4563]),
    ],
)
def test_the_table(name, expected):
    trial = analysis.checkerboard_trial(OPERATORS[name])
    fields = [trial.hit_rate, trial.threshold, trial.miss_distance, trial.false_alarm_distance]
    assert np.mean(fields, axis=1) == pytest.approx(expected, rel=2e-3)
    assert np.abs(trial.hit_rate - trial.precision).max() < 0.002


@pytest.mark.parametrize(("radius", "search", "rate"), [(0.7, True, 0.768), (0.5, False, 0.642)])
def test_variants_of_the_facet_detector(radius, search, rate):
    facet = partial(el.facet_strength, size=11, radius=radius, search=search, border="reflect")
    assert analysis.checkerboard_trial(facet).hit_rate.mean() == pytest.approx(rate, abs=0.001)

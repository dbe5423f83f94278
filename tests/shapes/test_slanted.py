"""The slanted edge, against closed forms and against sfrmat3."""

import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import ndtr

import edgelab as el

HALF = np.sqrt(np.log(2) / 2) / np.pi  # the MTF50 of a Gaussian with σ = 1


def edge(shape=(64, 64), degrees=5, blur=1.0, offset=0.3):
    """A blurred edge, sampled at points: its pixels have no area."""
    x, y = el.patterns.coordinates(shape)
    angle = np.radians(degrees)
    return 40 + 170 * ndtr((x * np.cos(angle) + y * np.sin(angle) - offset) / blur)


@pytest.mark.parametrize("blur", [0.6, 1, 2])
@pytest.mark.parametrize(
    ("shape", "slant", "side"),
    [
        ((64, 64), 5, 0),
        ((32, 24), -2, 180),
        ((40, 120), 15, 90),
        ((20, 20), -8, 270),
        ((200, 30), -12, 0),  # the edge leaves through the long sides
        ((50, 70), np.degrees(np.arctan(1 / 4)), 180),  # only four fractions of a pixel occur
    ],
)
def test_a_gaussian_blur(shape, slant, side, blur):
    found = el.slanted_edge(edge(shape, side + slant, blur))
    assert found.mtf50 == pytest.approx(HALF / blur, rel=0.012)
    assert np.degrees(found.angle) == pytest.approx(slant, abs=0.1)
    expected = np.exp(-2 * (np.pi * blur * found.frequency) ** 2)
    assert_allclose(found.mtf[found.frequency <= 0.5], expected[found.frequency <= 0.5], atol=0.01)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("blur", [0.6, 2])
def test_a_wide_noisy_region_in_eight_bits(blur, seed):
    picture = el.add_noise(edge((100, 300), blur=blur), 1, seed=seed).round().astype(np.uint8)
    assert el.slanted_edge(picture).mtf50 == pytest.approx(HALF / blur, rel=0.02)


def test_the_area_of_a_pixel_stays_in_the_result():
    found = el.slanted_edge(el.patterns.step(100, angle=0.08))
    assert_allclose(found.mtf, np.sinc(found.frequency), atol=0.02)


@pytest.mark.parametrize(("sigma", "amount"), [(1, 1), (2, 3), (4, 1)])
def test_unsharp_masking_multiplies_the_curve(sigma, amount):
    found = el.slanted_edge(el.unsharp_mask(edge((120, 100)), sigma, amount)[20:-20])
    lens, smoothing = (np.exp(-2 * (np.pi * s * found.frequency) ** 2) for s in (1, sigma))
    assert_allclose(found.mtf, lens * (1 + amount * (1 - smoothing)), atol=0.02)


def test_a_wide_halo_counts():
    found = el.slanted_edge(0.8 * edge((60, 160)) + 0.2 * edge((60, 160), blur=10))
    core, halo = (np.exp(-2 * (np.pi * s * found.frequency) ** 2) for s in (1, 10))
    assert_allclose(found.mtf, 0.8 * core + 0.2 * halo, atol=0.01)


@pytest.mark.parametrize("degrees", [7, 187])
def test_the_profiles_run_from_dark_to_bright(degrees):
    found = el.slanted_edge(edge(degrees=degrees, blur=2))
    assert_allclose(found.edge_spread, 40 + 170 * ndtr(found.distance / 2), atol=0.3)
    bell = 170 * np.exp(-(found.distance**2) / 8) / np.sqrt(8 * np.pi)
    assert_allclose(found.line_spread, bell, atol=0.3)


def test_type_scale_and_a_speck_of_dust_do_not_matter():
    picture = edge().round()
    picture.flags.writeable = False
    expected = el.slanted_edge(picture)
    assert_array_equal(el.slanted_edge(picture.astype(np.uint8)[..., None]).mtf, expected.mtf)
    assert_allclose(el.slanted_edge(picture / 255 - 3).mtf, expected.mtf, atol=1e-6)
    dusty = picture - el.patterns.disc(64, radius=1.5, center=(9, 52), dark=0, bright=170)
    assert el.slanted_edge(dusty).mtf50 == pytest.approx(expected.mtf50, rel=0.02)


def test_an_edge_with_no_blur_at_all_has_no_mtf50():
    assert np.isnan(el.slanted_edge(edge() > 125).mtf50)


REFUSED = {
    "flat": (lambda: np.full((50, 50), 7), "no edge.*Photograph one"),
    "noise": (lambda: el.add_noise(np.zeros((50, 50)), 5), "Photograph one"),
    "texture": (lambda: el.sample("gravel")[:90, :90], "Photograph one"),
    "ramp": (lambda: edge(blur=60), "Photograph one"),
    "bar": (lambda: edge(offset=-9) - edge(offset=9), "no single.*Photograph one"),
    "drowned": (lambda: el.add_noise(edge(), 50), "noise and texture"),
    "curved": (lambda: el.patterns.disc(64, radius=200, center=(50, 230)), "off a straight line"),
    "cramped": (lambda: edge((30, 30), blur=4, offset=7), "Crop wider"),
    "tiny": (lambda: edge((8, 40)), "Crop a larger"),
    "upright": (lambda: edge(degrees=0), "not slanted.*Turn the camera"),
    "level": (lambda: el.add_noise(edge(degrees=90), 2), "not slanted.*Turn the camera"),
    "diagonal": (lambda: edge(degrees=45), "45.0°.*Turn the camera"),
    "short": (lambda: edge((14, 40), degrees=2), "50 pixels or more"),
    "colour": (lambda: np.dstack([edge()] * 3), "to_gray"),
    "nan": (lambda: np.where(np.eye(64), np.nan, edge()), "64 NaN"),
    "masked": (lambda: np.ma.masked_less(edge(), 50), "masked array"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_useless_picture_is_refused_with_advice(name):
    make, message = REFUSED[name]
    with pytest.raises(ValueError, match=message):
        el.slanted_edge(make())


@pytest.mark.skipif(
    "EDGELAB_OUTSIDE_DATA" not in os.environ, reason="EDGELAB_OUTSIDE_DATA is unset"
)
def test_a_photographed_edge_against_sfrmat3():
    folder = Path(os.environ["EDGELAB_OUTSIDE_DATA"], "slanted_edge")
    table = np.loadtxt(folder / "h_edge_sfr.csv", delimiter=",", skiprows=1)
    frequency, *curves = table[table[:, 0] <= 0.5].T
    photo = el.load_image(folder / "h_edge.tif", color=True)
    for plane, curve in zip([*np.moveaxis(photo, -1, 0), el.to_gray(photo)], curves, strict=True):
        found = el.slanted_edge(plane)
        assert_allclose(np.interp(frequency, found.frequency, found.mtf), curve, atol=0.03)
    assert found.mtf50 == pytest.approx(0.198, abs=0.003)

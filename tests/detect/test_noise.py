"""Measuring noise, and thresholds in units of it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgelab as el

STEP = np.where(np.arange(128) < 64, 100.0, 140.0) * np.ones((128, 1))


@pytest.mark.parametrize("std", [0.8, 5, 40])
@pytest.mark.parametrize("shape", [(20000,), (200, 200), (20, 50, 50)])
def test_the_estimate_of_pure_noise(shape, std):
    noisy = el.add_noise(np.full(shape, 1000.0), std)
    assert el.estimate_noise(noisy) == pytest.approx(std, rel=0.03)
    assert el.estimate_noise(noisy.round()) == pytest.approx(np.hypot(std, 12**-0.5), rel=0.04)


def test_edges_wild_pixels_and_holes_do_not_count():
    scene = el.patterns.disc(200) + 3 * np.arange(200)
    noisy = el.add_noise(scene, 2)
    assert el.estimate_noise(scene) < 1e-3
    assert el.estimate_noise(el.add_salt_and_pepper(noisy + 1e4, 0.03)) == pytest.approx(
        2, rel=0.05
    )
    noisy[:150] = 0
    assert el.estimate_noise(noisy, mask=noisy != 0) == pytest.approx(2, rel=0.05)
    with pytest.raises(ValueError, match="3×3"):
        el.estimate_noise([[1, 2], [3, 4]])


def test_each_channel_has_its_own_noise():
    channels = [el.add_noise(STEP, std, seed=std) for std in (1, 4, 9)]
    assert_allclose(el.estimate_noise(np.stack(channels, 1), channel_axis=1), [1, 4, 9], rtol=0.04)


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        ((400, 400), {"sigma": 0}),
        ((400, 400), {"sigma": 2, "operator": "bspline"}),
        ((400, 400), {"sigma": 1, "spacing": (2, 0.5)}),
        ((60, 60, 60), {"sigma": 1}),
    ],
)
def test_the_unit_is_the_noise_of_one_component(shape, options):
    noise = el.add_noise(np.zeros(shape), 10)
    stages = el.canny_stages(noise, low=1, high=2, units="noise", border="valid", **options)
    measured = max(part.std() for part in stages.gradient.components)
    assert_allclose([stages.low, stages.high], [measured, 2 * measured], rtol=0.05)


@pytest.mark.parametrize("sigma", [0, 2, 5])
def test_noise_alone_has_no_edges_not_even_at_the_frame_or_a_hole(sigma):
    mask = np.hypot(*np.ogrid[-64:64, -64:64]) > 20
    for seed in range(8):
        noise = el.add_noise(np.zeros((128, 128)), 10, seed=seed)
        assert not el.canny(noise, sigma, 3, 6, "noise", mask=mask if seed % 2 else None).any()


def test_one_hot_pixel_hides_nothing():
    image = el.add_noise(STEP, 2)
    image[8, 8] = 65535
    edges = el.canny(image, 2, 3, 6, "noise")
    assert not el.canny(image)[:, 60:].any()
    assert edges[:, 62:66].any(axis=1).all()
    assert_array_equal(el.canny(np.dstack([image] * 3), 2, 3, 6, "noise", channel_axis=-1), edges)

"""Pixels without a measurement, for every public function that takes a mask."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el
from edgelab.filters.borders import BORDERS
from tests.public import FUNCTIONS, call, each, named, taking

MASKED = [f for f in taking("mask") if f not in named("correlate convolve")]
KEEP_LEVELS = named("box binomial gaussian median weighted_average unsharp_mask laplacian_sharpen")
POINTWISE = named("threshold adaptive_threshold hysteresis facet_fit")
PHOTO = el.sample("camera")[100:164, 180:250].astype(float)
Y, X = np.indices(PHOTO.shape)
MASK = (
    (np.hypot(Y - 30, X - 34) > 9)
    & (X + Y > 12)
    & (np.random.default_rng(0).random(X.shape) > 0.02)
)
STEP = np.where(X < 32, 100.0, 140.0)


def hidden(image, value, mask=MASK):
    return np.where(mask, image, value)


@each(MASKED)
def test_what_lies_under_the_mask_has_no_influence(function):
    for options in [{"border": b} for b in BORDERS] if function in taking("border") else [{}]:
        expected = call(function, PHOTO - 100, mask=MASK, **options)
        assert np.isfinite(expected).all()
        assert expected.any()
        for value in (np.nan, -9999, np.inf):
            image = hidden(PHOTO - 100, value)
            assert_array_equal(call(function, image, mask=MASK, **options), expected)
            masked = np.ma.array(image, mask=~MASK)
            assert_array_equal(np.asarray(call(function, masked, **options)), expected)


@each([f for f in MASKED if f not in POINTWISE])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_the_outline_of_a_hole_is_no_edge(function, dtype):
    flat = hidden(np.full(MASK.shape, 0.7, dtype), -9999)
    result = call(function, flat, mask=MASK)
    assert_allclose(result, 0.7 if function in KEEP_LEVELS else 0, rtol=1e-6)


@each([f for f in MASKED if f not in KEEP_LEVELS + named("subpixel_edges contours")])
def test_a_hole_has_no_slope_and_no_edge(function):
    assert not call(function, PHOTO - 100, mask=MASK)[..., ~MASK].any()


@each(MASKED)
def test_a_mask_that_hides_nothing_changes_nothing(function):
    assert_allclose(call(function, PHOTO, mask=X >= 0), call(function, PHOTO), atol=1e-9)


@each([f for f in MASKED if f in taking("channel_axis")])
def test_one_mask_serves_all_channels(function):
    planes = np.array([PHOTO, PHOTO[::-1]])
    expected = call(function, planes, channel_axis=0, mask=MASK)
    one_missing = np.ma.masked_invalid([hidden(PHOTO, np.nan), PHOTO[::-1]])
    found = np.asarray(call(function, np.moveaxis(one_missing, 0, -1), channel_axis=-1))
    assert_allclose(np.moveaxis(found, -1, 0) if found.ndim == 3 else found, expected, atol=1e-9)


@each(MASKED)
@pytest.mark.parametrize(
    ("mask", "message"),
    [(MASK[1:], "shape"), (X < 0, "No pixel"), (X, "two values"), (~MASK, "outside the masked")],
)
def test_a_bad_mask(function, mask, message):
    with pytest.raises(ValueError, match=message):
        call(function, hidden(PHOTO, np.nan), mask=mask)


@each(FUNCTIONS)
def test_no_function_reads_the_hidden_values_of_a_masked_array(function):
    first, second = (np.ma.array(hidden(PHOTO, value), mask=~MASK) for value in (0, 999))
    refusing = "add_noise add_salt_and_pepper gaussian_pyramid laplacian_pyramid nearest_extreme"
    if function in named(f"{refusing} region_boundaries windowed_marr_hildreth corners straighten"):
        with pytest.raises(ValueError, match="masked array"):
            call(function, first)
    else:
        assert_array_equal(np.asarray(call(function, first)), np.asarray(call(function, second)))


@each(MASKED)
def test_the_advice_on_nan_names_the_mask(function):
    with pytest.raises(ValueError, match=r"mask=np\.isfinite"):
        call(function, hidden(PHOTO, np.nan))


@pytest.mark.parametrize(
    ("border", "mode", "beyond"),
    [
        ("replicate", "nearest", 0),
        ("wrap", "wrap", 0),
        ("zero", "constant", 1),
        ("partial", "constant", 0),
    ],
)
def test_an_average_is_that_of_the_measured_pixels(border, mode, beyond):
    total = ndimage.gaussian_filter(PHOTO * MASK, 2, mode=mode)
    weight = ndimage.gaussian_filter(1.0 * MASK, 2, mode=mode, cval=beyond)
    found = el.gaussian(PHOTO, 2, border=border, mask=MASK)
    assert_allclose(found[MASK], total[MASK] / weight[MASK])


def test_a_median_is_that_of_the_measured_pixels():
    windows = np.lib.stride_tricks.sliding_window_view(hidden(PHOTO, np.nan), (5, 5))
    inside = MASK[2:-2, 2:-2]
    expected = np.nanmedian(windows[inside], axis=(1, 2))
    assert_array_equal(el.median(PHOTO, 5, border="valid", mask=MASK)[inside], expected)


@each(named("difference gradient hessian laplacian laplacian_of_gaussian compass marr_hildreth"))
def test_a_masked_margin_acts_as_the_frame_does(function):
    found = call(function, PHOTO, mask=(X >= 10) & (X < 60))
    assert_allclose(found[:, 10:60], call(function, PHOTO[:, 10:60]), atol=1e-9)


@pytest.mark.parametrize("sigma", [0, 0.5, 1, 2, 4])
def test_an_edge_runs_up_to_a_hole_and_a_hidden_one_is_not_seen(sigma):
    band = abs(Y - 30) > 5
    assert_array_equal(el.canny(hidden(STEP, np.nan, band), sigma, mask=band), band & (X == 32))
    assert not el.canny(STEP, sigma, mask=abs(X - 32) > 6).any()


@pytest.mark.parametrize("units", ["relative", "quantile"])
def test_thresholds_count_the_measured_pixels_alone(units, monkeypatch):
    stages = el.canny_stages(PHOTO, 1, 0.5, 0.8, units, mask=MASK)
    measured = stages.magnitude[MASK]
    expected = 0.8 * measured.max() if units == "relative" else np.quantile(measured, 0.8)
    assert stages.high == pytest.approx(expected)
    assert_array_equal(
        el.threshold(stages.magnitude, 0.8, units=units, mask=MASK), stages.magnitude >= expected
    )
    monkeypatch.setattr("edgelab.filters.strips.STRIP_PIXELS", 1)
    assert_array_equal(el.canny(PHOTO, 1, 0.5, 0.8, units, mask=MASK), stages.edges)
    assert_array_equal(el.canny(PHOTO.T, 1, 0.5, 0.8, units, mask=MASK.T).T, stages.edges)
    assert "masked" in stages.explain((30, 34)).reason


def test_the_holes_travel_through_a_chain_of_functions():
    slope_with_step = hidden(STEP + np.exp(X / 30), np.nan)
    smoothed = el.gaussian(np.ma.masked_invalid(slope_with_step), 1)
    assert_array_equal(smoothed.mask, ~MASK)
    crests = el.suppress_non_maxima(el.gradient(smoothed))
    assert set(np.nonzero(crests > 1)[1]) <= {31, 32}
    assert not el.suppress_non_maxima(el.gradient(X**2, mask=X < 50))[:, :47].any()

import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import feature

import edgelab as el

STEP = np.tile(np.arange(16) >= 8, (16, 1))
METHODS = ["interpolated", "sector"]
BORDERS = ["replicate", "valid", "partial", "reflect", "zero", "wrap"]
PHOTO = el.sample("camera")
# Few gray levels make many ties.
blocky = arrays(
    np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=12), elements=st.integers(0, 3)
)


@pytest.mark.parametrize(("name", "sigma"), [("camera", 2), ("astronaut", 1), ("coffee", 3)])
def test_agrees_with_scikit_image_within_a_pixel_both_ways(name, sigma):
    image = el.sample(name)
    ours = el.canny(image, sigma, 2, 5, "absolute")
    theirs = feature.canny(image, sigma, 8 * 2, 8 * 5)  # its Sobel mask is not divided by 8
    for one, other in ((ours, theirs), (theirs, ours)):
        assert ndimage.binary_dilation(other, np.ones((3, 3)))[one].mean() > 0.98


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sigma", [0, 0.5, 1, 2, 5])
@pytest.mark.parametrize("column", [1, 8, 15])
def test_a_perfect_step_gives_one_pixel_a_row_on_the_bright_side(method, sigma, column):
    step = np.tile(np.where(np.arange(16) >= column, 175, 75), (5, 1))
    expected = np.tile(np.arange(16) == column, (5, 1))
    assert_array_equal(el.canny(step, sigma, suppression=method), expected)
    assert_array_equal(el.canny(step[:, ::-1], sigma, suppression=method), expected[:, ::-1])


@pytest.mark.parametrize("method", METHODS)
def test_ties_on_diagonals_and_near_corners_go_to_the_bright_side(method):
    rows, columns = np.indices((40, 40))
    edges = el.canny(columns > rows, 1, suppression=method)
    assert_array_equal(edges[8:-8], (columns == rows + 1)[8:-8])
    board = el.patterns.checkerboard(96, check=32)
    assert_array_equal(np.flatnonzero(el.canny(board, 4, suppression=method)[42]), [31, 64])


@given(
    blocky,
    st.sampled_from([0, 0.8, 2]),
    st.sampled_from(METHODS),
    st.sampled_from(["relative", "quantile"]),
)
def test_edges_follow_flips_and_transposes(image, sigma, method, units):
    edges = el.canny(image, sigma, 0.3, 0.7, units, suppression=method)
    for move in (np.fliplr, np.flipud, np.transpose):
        assert_array_equal(
            el.canny(move(image), sigma, 0.3, 0.7, units, suppression=method), move(edges)
        )


def test_a_photograph_has_one_edge_map_however_it_is_stored():
    edges = el.canny(PHOTO)
    for dtype in ("u1", "u2", ">u2", "i4", "i8", "f2", "f8"):
        assert_array_equal(el.canny(PHOTO.astype(dtype)), edges)
    for changed in (PHOTO.astype(float) + 1e12, PHOTO * 2.0**-100, PHOTO.astype(float) * 2.0**900):
        assert_array_equal(el.canny(changed), edges)
    assert_array_equal(el.canny(PHOTO.T), edges.T)
    assert_array_equal(el.canny(PHOTO[::-1]), edges[::-1])
    assert el.canny(np.uint16(STEP * 4095)).sum() == 16


@pytest.mark.parametrize("value", [0, 1, 0.1, -7.3, 1e30])
@pytest.mark.parametrize("units", ["relative", "absolute", "quantile"])
def test_a_flat_picture_has_no_edges(value, units):
    for border in set(BORDERS) - {"zero"}:
        assert not el.canny(np.full((25, 30), value), 2, 0, 0, units, border=border).any()


def test_flat_regions_stay_empty_when_the_thresholds_are_zero():
    step = np.tile(np.where(np.arange(100) >= 50, 0.7, 0.1), (60, 1))
    assert el.canny(step, 1.7, 0, 0).sum() == 60


def test_both_sides_of_a_thin_line():
    line = np.zeros((12, 12), np.uint8)
    line[:, 5:7] = 255
    assert_array_equal(el.canny(line, 1), np.tile(np.isin(np.arange(12), [4, 7]), (12, 1)))


@pytest.mark.parametrize("border", BORDERS)
@pytest.mark.parametrize("operator", ["sobel", "central", "scharr", [[-1, 1], [-1, 1]]])
def test_stages_tell_the_same_story_as_canny(border, operator):
    image, options = PHOTO[100:260], {"operator": operator, "border": border}
    stages = el.canny_stages(image, **options)
    assert_array_equal(stages.edges, el.canny(image, **options))
    assert_array_equal(stages.edges, el.hysteresis(stages.thinned, stages.low, stages.high))
    if border != "valid":
        assert_allclose(stages.smoothed, el.gaussian(image, 2, border=border), atol=1e-3)
        slope = el.gradient(image, operator, 2, border=border)
        assert_allclose(stages.magnitude[1:-1, 1:-1], slope.magnitude[1:-1, 1:-1], atol=1e-3)


def test_the_three_units():
    magnitude = el.canny_stages(PHOTO.astype(float)).magnitude
    relative, quantile = (
        np.multiply([0.1, 0.3], magnitude.max()),
        np.quantile(magnitude, [0.8, 0.9]),
    )
    assert_array_equal(el.canny(PHOTO, 2, 0.1, 0.3), el.canny(PHOTO, 2, *relative, "absolute"))
    assert_array_equal(
        el.canny(PHOTO, 2, 0.8, 0.9, "quantile"), el.canny(PHOTO, 2, *quantile, "absolute")
    )
    with pytest.raises(ValueError, match="units='absolute'"):
        el.canny(PHOTO, 2, 50, 100)
    with pytest.raises(ValueError, match=r"low .* above high"):
        el.canny(PHOTO, 2, 0.5, 0.1)


def test_sectors_follow_algorithm_6_2_of_burger_and_burge():
    gx, gy = np.random.default_rng(0).normal(size=(2, 500))
    turned = (gx + 1j * gy) * np.exp(1j * np.pi / 8)
    turned *= np.sign(turned.imag)
    x, y = turned.real, turned.imag
    assert_array_equal(
        el.orientation_sector(gx, gy), np.select([x >= y, x >= 0, -x < y], [0, 1, 2], 3)
    )


def test_interpolated_suppression_agrees_with_bilinear_sampling():
    slope = el.Gradient(tuple(np.random.default_rng(0).normal(size=(2, 30, 40))))
    step = np.array([slope.y, slope.x]) / np.maximum(abs(slope.x), abs(slope.y))
    sides = [
        ndimage.map_coordinates(
            slope.magnitude, np.indices((30, 40)) + way * step, order=1, mode="nearest"
        )
        for way in (1, -1)
    ]
    expected = slope.magnitude * (slope.magnitude > np.maximum(*sides))
    assert_allclose(el.suppress_non_maxima(slope)[1:-1, 1:-1], expected[1:-1, 1:-1])


@pytest.mark.parametrize("sigma", [0.7, 1, 2, 3])
@pytest.mark.parametrize("blur", [0, 1.5])
@pytest.mark.parametrize("contrast", [{}, {"dark": 200, "bright": 50}])
def test_subpixel_points_lie_on_a_disc_of_radius_40(sigma, blur, contrast):
    disc = el.patterns.disc(128, radius=40, center=(63.3, 64.1), blur=blur, **contrast)
    points = el.subpixel_edges(disc, sigma)
    assert len(points) == el.canny(disc, sigma).sum() > 220
    assert np.sqrt(np.mean((np.hypot(*(points - (63.3, 64.1)).T) - 40) ** 2)) < 0.05


@given(st.floats(0, 2 * np.pi), st.floats(-0.5, 0.5))
def test_subpixel_points_lie_on_a_straight_edge(angle, offset):
    y, x = (el.subpixel_edges(el.patterns.step(41, angle=angle, offset=offset)) - 20).T
    error = (x * np.cos(angle) + y * np.sin(angle) - offset)[np.hypot(x, y) < 10]
    assert len(error) > 10
    assert np.abs(error).max() < 0.03


def test_no_edges_give_no_points():
    assert el.subpixel_edges(np.ones((9, 9))).shape == (0, 2)


@pytest.mark.parametrize("seed", range(60))
def test_strips_give_the_edges_of_the_whole_picture(seed, monkeypatch):
    monkeypatch.setattr("edgelab.filters.strips.STRIP_PIXELS", 1)
    random = np.random.default_rng(seed)
    pictures = [el.sample(name)[:300, :400] for name in ("camera", "coffee", "clock", "brick")]
    image = [*pictures, el.patterns.star(200), el.patterns.checkerboard(200)][seed % 6]
    choices = [(0.02, 0.2), (1, 5, "absolute"), (0.5, 1), (0.7, 0.9, "quantile")]
    levels = choices[random.integers(4)]
    settings = (
        image.round() if seed % 4 else image / 255 + 1,
        random.choice([0, 1, 2, 5]),
        *levels,
    )
    options = {
        "operator": random.choice(["sobel", "central", "scharr", "roberts"]).item(),
        "suppression": random.choice(["interpolated", "sector"]).item(),
        "border": random.choice(BORDERS).item(),
    }
    assert_array_equal(el.canny(*settings, **options), el.canny_stages(*settings, **options).edges)


@pytest.mark.parametrize("sigma", [0, 1])
def test_with_a_wrapping_border_the_edges_roll_with_the_picture(sigma):
    brick = el.sample("brick")
    settings = {"sigma": sigma, "low": 0.05, "high": 0.05, "border": "wrap"}
    edges = el.canny(brick, **settings)
    assert_array_equal(el.canny_stages(brick, **settings).edges, edges)
    assert_array_equal(el.canny(np.roll(brick, 77, (0, 1)), **settings), np.roll(edges, 77, (0, 1)))


@pytest.mark.parametrize("side", [512, 1500])
def test_it_takes_under_30_bytes_a_pixel(side):
    image = np.tile(PHOTO, (3, 3))[:side, :side].astype(np.uint8)
    tracemalloc.start()
    el.canny(image)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 30 * image.size


@pytest.mark.parametrize("profile", [[0, 0, 0, 9, 9, 0, 0, 0], [0, 0, 0, 9, 9, 2, 2, 2]])
@pytest.mark.parametrize("method", ["interpolated", "sector"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_line_two_pixels_wide_has_an_edge_on_each_side(profile, method, sign):
    line = sign * np.array([profile] * 6)
    expected = np.isin([np.arange(8)] * 6, [3, 4] if sign > 0 else [2, 5])
    for canny in [el.canny, el.fast.canny] if el.fast.is_available() else [el.canny]:
        assert_array_equal(canny(line, 0, suppression=method), expected)
        assert_array_equal(canny(line.T[::-1], 0, suppression=method), expected.T[::-1])
    assert_array_equal(el.suppress_non_maxima(el.gradient(line), method) > 0, expected)
    assert_array_equal(el.canny([line] * 7, 0, suppression=method), [expected] * 7)

"""nbval does not compare pictures, so these tests read the numbers back from the axes."""

import functools

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el

draw = functools.cache(el.figures.draw)


def pictures(name):
    return [np.asarray(axes.images[0].get_array()) for axes in draw(name).axes if axes.images]


def curves(name, panel):
    return [line.get_ydata() for line in draw(name).axes[panel].lines]


@pytest.mark.parametrize("name", el.figures.names())
def test_a_figure_is_titled_cited_and_inside_its_frame(name):
    figure = draw(name)
    assert isinstance(figure, Figure)
    assert f"Figure {name.split('-')[1]}." in figure.get_supxlabel()
    figure.pixels()
    for axes in figure.axes:
        assert axes.get_title()
        extent = axes.title.get_window_extent()
        assert figure.bbox.contains(*extent.p0)
        assert figure.bbox.contains(*extent.p1)


def test_an_unknown_figure_lists_the_known_ones():
    with pytest.raises(ValueError, match=r"burger-6\.14"):
        el.figures.draw("burger-99")


def test_burger_6_1_is_ink_on_the_steep_places():
    photograph, drawing = pictures("burger-6.1")
    steepness = ndimage.gaussian_gradient_magnitude(photograph, 1.5)
    assert steepness[drawing == 0].mean() > 3 * steepness[drawing == 255].mean()


def test_burger_6_2_and_6_3_show_central_differences():
    ((row,), (slope,)) = curves("burger-6.2", 1), curves("burger-6.2", 2)
    assert_allclose(slope[1:-1], np.gradient(row)[1:-1], atol=1e-4)
    _, samples, _, secant = draw("burger-6.3").axes[0].lines
    assert_allclose(np.interp([-1, 1], *secant.get_data()), samples.get_ydata()[[2, 4]])


def test_burger_6_4_and_jaehne_12_4_show_the_derivatives_of_their_first_panel():
    image, gx, gy, magnitude = pictures("burger-6.4")
    assert_allclose((gy, gx), np.gradient(image), atol=1e-4)
    assert_allclose(magnitude, np.hypot(gx, gy), atol=1e-4)
    image, laplacian, gx, gy, l2, l1 = pictures("jaehne-12.4")
    assert_allclose(laplacian, ndimage.laplace(image))
    assert_allclose(gx[:, 1:-1], np.gradient(image, axis=1)[:, 1:-1])
    assert_allclose((l2, l1), (np.hypot(gx, gy), abs(gx) + abs(gy)), atol=1e-4)


def test_burger_6_12_marks_the_outline_of_its_disc():
    columns, rows = draw("burger-6.12").axes[1].lines[0].get_data()
    assert np.abs(np.hypot(rows - 30, columns - 30) - 22).max() < 1


def test_burger_6_13_turns_the_boundaries_onto_multiples_of_45_degrees():
    before, after = (
        [wedge.theta1 % 45 for wedge in axes.patches] for axes in draw("burger-6.13").axes
    )
    assert (before, after) == ([22.5] * 8, [0] * 8)


def test_burger_6_14_and_6_15_keep_to_the_thresholds():
    magnitude, chains, *_ = pictures("burger-6.14")
    assert 0.05 <= magnitude[chains.any(axis=-1)].min() / magnitude.max() < 0.06
    magnitudes, edges = pictures("burger-6.15")[::2], pictures("burger-6.15")[1::2]
    assert (np.diff([picture.any(axis=-1).sum() for picture in edges]) < 0).all()
    assert_allclose([magnitudes[0].max(), magnitudes[-1].max()], [120, 14], rtol=0.06)  # lesson 8


def test_gonzalez_3_35_reverses_the_bars_under_the_largest_box():
    chart, *blurred = pictures("gonzalez-3.35")
    for size, picture in zip((3, 5, 9, 15, 35), blurred, strict=True):
        assert_allclose(picture, ndimage.uniform_filter(chart, size, mode="nearest"), atol=1e-3)
    assert ndimage.label(chart[330, 100:330] == 0)[1] == 9
    stripes = blurred[-1][330, 100:330] < 170
    assert ndimage.label(stripes)[1] == 8
    assert (chart[330, 100:330][stripes] > 0).all()


def test_gonzalez_3_36_and_3_37():
    sky, blurred, objects = pictures("gonzalez-3.36")
    assert_allclose(blurred, ndimage.uniform_filter(sky, 15, mode="nearest"), atol=1e-3)
    assert_array_equal(objects, blurred >= 0.25 * blurred.max())
    speckled, _, median = pictures("gonzalez-3.37")
    assert np.isin(speckled, [0, 255]).mean() == pytest.approx(0.2, abs=0.015)
    assert_array_equal(median, ndimage.median_filter(speckled, 3, mode="nearest"))


def test_gonzalez_3_38_writes_the_second_differences():
    texts = [text.get_text() for text in draw("gonzalez-3.38").axes[2].texts]
    written = " ".join(texts[texts.index("second difference") + 1 :])
    assert written == "−1 0 0 0 0 1 0 6 −12 6 0 0 1 1 −4 1 1 0 0 7 −7 0 0"


def test_jaehne_12_1_has_one_true_crossing_and_many_false_ones():
    noisy, clean = curves("jaehne-12.1", 2)
    assert np.count_nonzero(np.diff(np.sign(clean[40:60]))) == 1
    assert np.count_nonzero(np.diff(np.sign(noisy))) > 30

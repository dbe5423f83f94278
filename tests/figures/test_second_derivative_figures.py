import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

import edgelab as el

EIGHT = np.array([[1, 1, 1], [1, -8, 1], [1, 1, 1]])


def pictures(name):
    return [np.asarray(a.images[0].get_array()) for a in el.figures.draw(name).axes if a.images]


def test_the_laplace_surfaces_at_half_nyquist():
    phi = np.radians(np.linspace(0, 90, 37))
    x, y = (np.cos(np.pi / 4 * part) ** 2 for part in (np.cos(phi), np.sin(phi)))
    cross, binomial = 4 * (x + y - 2), 4 * (x * y - 1)  # Jähne 12.47 and 12.51
    expected = [cross, cross + 2, binomial, binomial + 2, cross * x * y, binomial * x * y]
    axes = [*el.figures.draw("jaehne-12.7").axes, *el.figures.draw("jaehne-12.13").axes]
    assert_allclose([panel.lines[0].get_data_3d()[2] for panel in axes[:6]], expected, atol=1e-12)
    cuts = [[np.interp(0.5, *line.get_data()) for line in panel.lines] for panel in axes[6:]]
    assert_allclose(cuts, [heights[[0, 18]] for heights in expected[4:]], atol=1e-12)


def test_the_profiles_cross_zero_at_the_edge_and_overshoot():
    _, first, second = (a.lines[0].get_ydata() for a in el.figures.draw("burger-6.10").axes)
    assert first.argmax() == 25
    assert second[24] > 0 > second[26]
    row, sharp = (line.get_ydata() for line in el.figures.draw("burger-6.16").axes[3].lines)
    assert_allclose(sharp[1:-1], row[1:-1] - 20 * np.diff(row, 2))


def test_the_laplacians_are_scipys():
    image, xx, yy, both = pictures("burger-6.17")
    assert_allclose([xx + yy, both], [ndimage.laplace(image)] * 2, atol=1e-9)
    image, curvature, sharp = pictures("burger-6.18")
    assert_allclose([curvature, image - sharp], [ndimage.laplace(image)] * 2, atol=1e-3)
    image, _, curvature, sharp = pictures("gonzalez-3.40")
    assert_allclose([curvature, image - sharp], [ndimage.correlate(image, EIGHT)] * 2, atol=1e-3)
    _, _, image, four, eight = pictures("gonzalez-3.41")
    rows = [line.get_ydata() for line in el.figures.draw("gonzalez-3.41").axes[5].lines]
    assert_allclose(rows, [image[80], four[80], eight[80]])
    assert_allclose(image - four, ndimage.laplace(image), atol=1e-3)
    assert_allclose(image - eight, ndimage.correlate(image, EIGHT), atol=1e-3)


def test_burger_6_19_adds_the_detail_once():
    image, *results = pictures("burger-6.19")
    blurred = [ndimage.gaussian_filter(image, sigma, mode="nearest") for sigma in (2.5, 10)]
    assert_allclose(results, 2 * image - blurred, atol=1e-3)


@pytest.mark.parametrize(("name", "count"), [("haralick-1", 9), ("haralick-2", 6)])
def test_haralicks_masks_are_orthogonal(name, count):
    masks = np.reshape(pictures(name), (count, -1))
    assert_array_equal(masks @ masks.T != 0, np.eye(count))


def test_a_title_of_haralick_1_tells_the_term_and_the_divisor():
    axes = el.figures.draw("haralick-1").axes[5]
    assert axes.get_title().endswith("term y (x² − 2/3);  mask ÷ 4")
    y, x = np.mgrid[-1:2, -1:2]
    assert np.sum(axes.images[0].get_array() / 4 * y * (x**2 - 2 / 3)) == pytest.approx(1)


def test_haralick_3_and_10():
    plane, quadratic, cubic = pictures("haralick-3")
    assert_array_equal(plane, quadratic)
    assert_array_equal(cubic[:2], [[31, -5, -17, -5, 31], [-44, -62, -68, -62, -44]])
    photograph, paper = pictures("haralick-10")
    steepness = ndimage.gaussian_gradient_magnitude(photograph, 1.5)
    assert steepness[paper == 0].mean() > 3 * steepness[paper == 1].mean()

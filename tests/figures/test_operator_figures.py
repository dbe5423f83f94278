import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage

import edgelab as el


def pictures(name):
    return [np.asarray(a.images[0].get_array()) for a in el.figures.draw(name).axes if a.images]


@pytest.mark.parametrize(
    ("number", "anisotropy", "degrees"),
    [
        (5, 0.26716, 7.2178),
        (6, 0.055426, 0.64165),
        (8, 0.012499, 0.080579),
        (9, 0.0035095, 0.025093),
        (10, 0.14705, 3.2447),
        (11, 0.085099, 3.2447),
        (12, 0.0029664, 0.28887),
    ],
)
def test_error_surfaces_have_the_right_heights_on_shared_scales(number, anisotropy, degrees):
    panels, first = (el.figures.draw(f"jaehne-12.{n}").axes for n in (number, 5))
    for place, (unit, largest, central) in enumerate([
        (0.05, anisotropy, 0.26716),
        (0.5, degrees, 7.2178),
    ]):
        axes, cut = panels[place::2]
        _, k, heights = axes.lines[0].get_data_3d()
        assert_allclose(k, 0.5)
        assert unit * np.sinh(np.abs(heights).max()) == pytest.approx(largest, rel=0.02)
        assert f"{largest:.3g}" in axes.get_title()
        assert axes.get_zlim() == first[place].get_zlim()
        at_half = {line.get_label(): np.interp(0.5, *line.get_data()) for line in cut.lines}
        assert next(iter(at_half.values())) == pytest.approx(largest, rel=0.02)
        assert at_half["central"] == pytest.approx(central, rel=0.02)
        assert cut.get_ylim() == first[place + 2].get_ylim()


def test_jaehne_12_3_shows_both_differences():
    rings, along_x, along_y = pictures("jaehne-12.3")
    assert_allclose(along_x[:, 1:-1], (rings[:, 2:] - rings[:, :-2]) / 2, atol=1e-4)
    assert_allclose(along_y, along_x.T, atol=1e-4)


def test_burger_6_7_paints_a_rise_to_the_right_red():
    image, strength, *_, hues, _, _ = pictures("burger-6.7")
    assert_allclose(
        strength, np.hypot(ndimage.sobel(image, 0), ndimage.sobel(image, 1)) / 8, atol=1e-9
    )
    assert hues[52, [96, 118, 140]].tolist() == [[255, 0, 0], [255, 255, 255], [0, 255, 255]]


def test_burger_6_7_shows_an_angle_only_where_there_is_an_edge():
    degrees = pictures("burger-6.7")[2]
    assert_allclose(degrees[[52, 18, 86], [96, 118, 118]], [0, 90, -90], atol=1e-6)
    assert np.isnan(degrees[52, 118])


def test_burger_6_8_shows_the_diagonal_differences():
    image, first, second = pictures("burger-6.8")
    assert_allclose(np.sqrt(2) * first[1:, 1:], image[:-1, 1:] - image[1:, :-1], atol=1e-9)
    assert_allclose(np.sqrt(2) * second[1:, 1:], image[1:, 1:] - image[:-1, :-1], atol=1e-9)


def test_gonzalez_3_45_brings_out_the_bubble():
    lens, strength = pictures("gonzalez-3.45")
    bubble = np.s_[194:205, 160:171]
    assert lens[bubble].min() > lens[-1, 0]
    assert strength[bubble].max() > 2 * strength[60:180, 60:180].max()


def test_the_checkerboard_figures():
    clean, noisy = pictures("haralick-4")
    assert (noisy - clean).std() == pytest.approx(50, rel=0.03)
    sobel = np.hypot(ndimage.sobel(noisy, 0), ndimage.sobel(noisy, 1))
    assert_allclose(pictures("haralick-5")[1], 255 * sobel / sobel.max())
    mean = ndimage.uniform_filter(noisy, 5)
    prewitt = np.hypot(ndimage.prewitt(mean, 0), ndimage.prewitt(mean, 1))
    assert_allclose(pictures("haralick-6")[3], prewitt / 6)
    assert [edges.sum() for edges in pictures("haralick-7")] == [1536] * 4
    assert_allclose([e.mean() for e in pictures("haralick-8")], [0.3, 0.15, 0.05] * 3, atol=0.01)
    assert (np.diff([edges.sum() for edges in pictures("haralick-9")]) < 0).all()


@pytest.mark.parametrize(("panel", "height"), [(2, 100 * 3 / 10), (5, 100 * 6 / 28)])
def test_in_haralick_6_the_fit_has_less_noise(panel, height):
    fit, mean = (line.get_ydata() for line in el.figures.draw("haralick-6").axes[panel].lines)
    assert fit[:5].mean() < mean[:5].mean()
    assert fit.argmax() in (9, 10)
    assert fit.max() == pytest.approx(height, rel=0.05)  # a step of 100 under half of the mask


def test_burger_6_11_has_the_most_clutter_for_roberts():
    _, *drawings = pictures("burger-6.11")
    pieces = [ndimage.label(drawing == 0, np.ones((3, 3)))[1] for drawing in drawings]
    assert pieces[0] == max(pieces)
    assert pieces[4] == min(pieces)

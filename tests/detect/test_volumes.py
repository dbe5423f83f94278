"""Canny in three dimensions and on pixels that are not square, against closed forms and DIPlib."""

import importlib
import tracemalloc
from itertools import permutations

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, special

import edgelab as el
from edgelab.detect.suppression import neighbour_across


def from_centre(shape, spacing, places):
    return np.linalg.norm((places - (np.array(shape) - 1.3) / 2) * spacing, axis=-1)


def ball(shape, spacing, radius, blur):
    places = np.moveaxis(np.indices(shape), 0, -1)
    return 100 * special.ndtr((radius - from_centre(shape, spacing, places)) / blur)


def blobs(shape):
    return 1000 * ndimage.gaussian_filter(np.random.default_rng(0).normal(size=shape), 3)


@pytest.mark.parametrize(
    ("shape", "spacing"),
    [((48, 48, 48), (1, 1, 1)), ((26, 90, 60), (2, 0.5, 0.8)), ((26, 90), (2, 0.5))],
)
def test_the_skin_of_a_ball_is_closed_thin_and_in_its_place(shape, spacing):
    volume = ball(shape, spacing, 15, blur=1)
    edges = el.canny(volume, 2, spacing=spacing)
    assert abs(from_centre(shape, spacing, np.argwhere(edges)) - 15).max() < 0.5 + 0.7 * max(
        spacing
    )
    assert ndimage.label(~edges)[1] == 2  # an inside and an outside
    radii = from_centre(shape, spacing, el.subpixel_edges(volume, 2, spacing=spacing))
    assert abs(radii.mean() - 15) < 0.15
    assert radii.std() < 0.1


def test_a_stack_of_equal_pictures_has_the_edges_of_one():
    photo = el.sample("camera")[100:180, 200:290]
    for axis in range(3):
        edges = el.canny(np.stack([photo] * 5, axis), spacing=(1, 1, 1))
        assert_array_equal(edges, np.stack([el.canny(photo)] * 5, axis))


@pytest.mark.parametrize("method", ["interpolated", "sector"])
def test_the_edges_turn_with_the_volume_and_need_no_strips(method, monkeypatch):
    volume, spacing = np.round(blobs((40, 21, 23)) / 30), np.array([1, 0.7, 1.5])
    stages = el.canny_stages(volume, 1, suppression=method, spacing=spacing)
    assert 0.05 < stages.edges.mean() < 0.3
    monkeypatch.setattr("edgelab.filters.strips.STRIP_PIXELS", 1)
    for order in map(list, permutations(range(3))):
        turned = el.canny(
            volume.transpose(order)[::-1], 1, suppression=method, spacing=spacing[order]
        )
        assert_array_equal(turned, stages.edges.transpose(order)[::-1])


def test_the_neighbours_lie_across_the_edge_as_the_grid_sees_it():
    parts, spacing = np.random.default_rng(0).normal(size=(3, 9, 9, 9)), (2, 0.5, 1)
    here = np.arange(9**3).reshape(9, 9, 9)[1:-1, 1:-1, 1:-1].ravel()
    neighbour = neighbour_across(el.Gradient(tuple(parts), spacing=spacing), here, "interpolated")
    steps = np.array([neighbour(index, 1) - index.take(here) for index in np.indices((9, 9, 9))])
    expected = parts[::-1].reshape(3, -1)[:, here] * np.array(spacing)[:, None]
    assert_allclose(steps, expected / abs(expected).max(axis=0), atol=1e-12)


def test_the_crests_are_those_of_diplib():
    importlib.import_module("IPython.terminal.pt_inputhooks")  # DIPlib takes that for granted
    diplib = pytest.importorskip("diplib", exc_type=ImportError)
    volume, inside = blobs((60, 60, 60)), (slice(8, -8),) * 3
    slope = diplib.Gradient(volume, [1.5])
    theirs = np.asarray(diplib.NonMaximumSuppression(diplib.Norm(slope), slope, mode="round")) > 5
    ours = el.canny(volume, 1.5, 5, 5, "absolute", operator="least_squares")
    for one, other in permutations([ours, theirs]):
        is_near = ndimage.binary_dilation(other, np.ones((3, 3, 3)))
        assert one[inside].sum() > 2000
        assert is_near[inside][one[inside]].mean() > 0.97
    assert ours[inside].sum() == pytest.approx(theirs[inside].sum(), rel=0.3)


def test_a_volume_takes_under_sixty_bytes_a_voxel():
    volume = blobs((160, 128, 128)).astype(np.float32)
    tracemalloc.start()
    el.canny(volume)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60 * volume.size

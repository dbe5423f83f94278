import os
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from skimage import measure

import edgelab as el
from edgelab.detect import network
from edgelab.detect.learned import crests, shipped_weights

OUTSIDE = Path(os.environ.get("EDGELAB_OUTSIDE_DATA", "nowhere")) / "bsds500"
PHOTO = el.sample("coffee", color=True)[100:220, 100:260]


def test_it_has_at_most_100_000_weights_and_uses_them_all():
    class Noting(dict):
        def __getitem__(self, name):
            used.add(name)
            return super().__getitem__(name)

    used, weights = set(), shipped_weights()
    network.forward(np.zeros((16, 16, 3)), Noting(weights))
    assert used == set(weights)
    assert sum(array.size for array in weights.values()) <= 100_000


@pytest.mark.parametrize(("size", "stride"), [(1, 1), (3, 1), (6, 2)])
def test_a_bank_of_masks_is_a_sum_of_correlations(size, stride):
    random = np.random.default_rng(size)
    x, masks = random.normal(size=(8, 10, 3)), random.normal(size=(size, size, 3, 2))
    found = network.apply_masks(x, masks, stride)
    for out in range(2):
        each = [ndimage.correlate(x[..., c], masks[..., c, out], mode="constant") for c in range(3)]
        assert_allclose(found[..., out], sum(each)[stride - 1 :: stride, stride - 1 :: stride])


def test_halving_takes_block_means_and_undoes_doubling():
    x = np.random.default_rng(0).normal(size=(6, 4, 2))
    assert_allclose(network.halve(x), measure.block_reduce(x, (2, 2, 1), np.mean))
    assert_allclose(network.halve(network.double(x)), x)


@pytest.mark.parametrize("degrees", range(0, 180, 15))
def test_the_crest_of_a_straight_ridge_is_its_middle(degrees):
    y, x = np.mgrid[-20:21, -20:21]
    distance = x * np.cos(np.radians(degrees)) + y * np.sin(np.radians(degrees)) - 0.2
    kept = crests(np.exp(-(distance**2) / 8))[5:-5, 5:-5] > 0
    assert np.abs(distance[5:-5, 5:-5][kept]).max() < 0.75
    assert ndimage.label(kept, np.ones((3, 3)))[1] == 1
    assert kept.sum() >= 30


@pytest.mark.parametrize("shape", [(97, 131), (128, 128), (150, 90)])
@pytest.mark.parametrize("inside", [(200, 200, 200), (20, 20, 20), (190, 60, 60)])
def test_it_outlines_a_disc_and_nothing_else(shape, inside):
    y, x = np.indices(shape)
    distance = np.hypot(y - 47.3, x - 44.6) - 30
    scene = 100 + np.clip(0.5 - distance, 0, 1)[..., None] * (np.array(inside) - 100)
    edges = el.learned_boundaries(scene + np.random.default_rng(0).normal(0, 2, scene.shape)) > 0.5
    assert np.abs(distance[edges]).max() < 1.5
    assert edges.sum() == pytest.approx(4 * np.sqrt(2) * 30, rel=0.1)  # a thin digital circle


@pytest.mark.parametrize("turns", range(4))
def test_a_perfect_step_gives_one_unbroken_line(turns):
    edges = np.rot90(el.learned_boundaries(np.rot90(el.patterns.step(64), turns)) > 0.3, -turns)
    assert (edges.sum(axis=1) == 1).all()
    assert set(np.nonzero(edges)[1]) <= {31, 32}


def test_a_photograph_gives_thin_lines_between_0_and_1():
    strength = el.learned_boundaries(PHOTO)
    assert 0 == strength.min() < 0.5 < strength.max() < 1
    assert el.thin(strength > 0.4).sum() > 0.9 * (strength > 0.4).sum()


@pytest.mark.parametrize("turn", [np.flipud, np.fliplr, lambda x: x.swapaxes(0, 1)])
def test_a_mirrored_picture_gives_nearly_the_same_lines(turn):
    plain, mirrored = el.learned_boundaries(PHOTO), turn(el.learned_boundaries(turn(PHOTO)))
    assert el.analysis.score_edges(mirrored > 0.3, plain > 0.3, distance=1.5).f > 0.85


def test_gray_and_opaque_pictures_are_read_as_colour_ones():
    gray = el.to_gray(PHOTO)
    assert_array_equal(el.learned_boundaries(gray), el.learned_boundaries(np.dstack([gray] * 3)))
    opaque = np.dstack([PHOTO, np.full(gray.shape, 255)])
    assert np.mean(abs(el.learned_boundaries(opaque) - el.learned_boundaries(PHOTO)) > 0.01) < 1e-3


def test_memory_is_in_step_with_the_size():
    image = el.sample("camera")
    el.learned_boundaries(image[:9, :9])
    tracemalloc.start()
    el.learned_boundaries(image)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 320 * image.size


@pytest.mark.skipif(not OUTSIDE.exists(), reason="set EDGELAB_OUTSIDE_DATA for the Berkeley set")
def test_the_record_is_that_of_the_weights_that_ship():
    threshold = el.analysis.berkeley_scores()["learned_boundaries"].threshold
    recorded = el.analysis.berkeley_counts()["learned_boundaries"]
    scenes = el.analysis.read_berkeley(OUTSIDE)[1::2]
    for scene, (_, marked, *_) in zip(scenes[::20], recorded[::20], strict=True):
        edges = el.thin(el.learned_boundaries(scene.image) >= threshold)
        assert edges.sum() == pytest.approx(marked, rel=0.005)


def test_the_record_is_well_above_that_of_boundary_strength():
    scores = el.analysis.berkeley_scores()
    assert scores["learned_boundaries"].ods > scores["boundary_strength"].ods + 0.03

import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import io, optimize, spatial
from skimage import morphology

import edgelab as el
from edgelab import analysis
from edgelab.scoring.contest import berkeley_counts

OUTSIDE = Path(os.environ.get("EDGELAB_OUTSIDE_DATA", "nowhere")) / "bsds500"


@pytest.mark.parametrize("density", [0.2, 0.6, 0.95])
def test_thinning_is_scikit_images(density):
    edges = np.random.default_rng(0).random((40, 50)) < density
    assert_array_equal(el.thin(edges), morphology.thin(edges))


@pytest.mark.parametrize(("seed", "distance"), [(0, 0), (1, 1), (2, 1.5), (3, 3), (4, 6)])
def test_matching_is_as_large_as_a_dense_solver_finds(seed, distance):
    edges, truth = np.random.default_rng(seed).random((2, 90, 90)) < [[[0.1]], [[0.06]]]
    is_near = spatial.distance.cdist(np.argwhere(edges), np.argwhere(truth)) <= distance
    most = is_near[optimize.linear_sum_assignment(is_near, maximize=True)].sum()
    found, true = analysis.match_edges(edges, truth, distance)
    assert (found & edges).sum() == (true & truth).sum() == found.sum() == most


def test_several_annotators():
    edges, first, second = np.zeros((3, 10, 20), bool)
    edges[:, [3, 10, 17]] = first[:, 4] = second[:, 3] = second[:5, 9] = second[:5, 13] = True
    assert_allclose(analysis.score_edges(edges, [first, second], 1), [1 / 2, 5 / 6, 5 / 8])
    assert analysis.score_edges(edges & False, first) == (0, 0, 0)


def test_a_curve_that_is_known():
    truth, strength = np.zeros((2, 50, 30))
    truth[:, [5, 15]], strength[:, [5, 10, 15, 20]] = 1, [4, 3, 2, 1]
    other = np.where(strength == 3, 0.5, strength)
    scenes = [analysis.Scene("", image, [truth]) for image in (strength, other)]
    result = analysis.score_detector(lambda image: image, scenes, distance=1)
    assert_allclose(result.precision, [1, 2 / 3, 4 / 5, 4 / 7, 1 / 2])
    assert_allclose(result.recall, [0.5, 0.5, 1, 1, 1])
    # 51 hundredths of recall, over which the precision falls from 1 to 4/5. Below them is nothing.
    assert_allclose(result[:4], [8 / 9, 8 / 9, 0.51 * (1 + 4 / 5) / 2, 2])


def test_a_long_run_shows_its_progress_and_an_empty_detector_scores_nothing(capsys):
    scenes = analysis.synthetic_scenes(2)
    assert analysis.score_detector(lambda image: 0 * image[..., 0], scenes, progress=True).ods == 0
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analysis.score_edges([[1, 2]], [[1, 0]]), "threshold first"),
        (lambda: analysis.score_edges([[1, 0]], [[1, 0, 0]]), "shape"),
        (lambda: analysis.match_edges(np.ones((200, 200)), np.ones((200, 200)), 99), "lower"),
        (lambda: analysis.score_detector(el.to_gray, []), "no scenes"),
        (lambda: el.boundary_strength(np.eye(3), without=["colour"]), "Known"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_the_truth_of_a_synthetic_scene_is_where_it_changes():
    (scene,) = analysis.synthetic_scenes(1, noise=0, texture=0)
    edges = el.thin(el.canny(scene.image, 1, 1, 2, "absolute", channel_axis=-1))
    assert analysis.score_edges(edges, scene.boundaries, 1.5).f > 0.93


@pytest.mark.parametrize(("below", "split"), [("", ""), ("BSR/BSDS500/data", "val")])
def test_reading_the_berkeley_layout(tmp_path, below, split):
    for kind in ("images", "groundTruth"):
        (tmp_path / below / kind / split).mkdir(parents=True)
    with pytest.raises(FileNotFoundError, match=r"no \.mat files"):
        analysis.read_berkeley(tmp_path)
    el.save_image(tmp_path / below / "images" / split / "7.jpg", np.zeros((4, 5, 3)))
    drawings = np.array([[{"Boundaries": np.eye(4, 5, n, "u1")} for n in (0, 1)]])
    io.savemat(tmp_path / below / "groundTruth" / split / "7.mat", {"groundTruth": drawings})
    (scene,) = analysis.read_berkeley(tmp_path)
    assert (scene.name, scene.image.shape) == ("7", (4, 5, 3))
    assert_array_equal(scene.boundaries, [np.eye(4, 5), np.eye(4, 5, 1)])


def test_boundary_strength_is_thin_bounded_and_turns_with_the_picture():
    image = el.sample("coffee", color=True)[100:220, 100:260]
    strength = el.boundary_strength(image)
    assert 0 == strength.min() < 0.5 < strength.max() < 1
    assert el.thin(strength > 0.4).sum() > 0.85 * (strength > 0.4).sum()
    turned = el.boundary_strength(np.rot90(image) / 255)
    assert np.mean(np.abs(np.rot90(turned, -1) - strength) > 0.02) < 0.002
    assert not el.boundary_strength(np.full((30, 30, 3), [9, 90, 200])).any()


def test_the_counts_of_the_pictures_add_up_to_the_recorded_scores():
    scores, counts = analysis.berkeley_scores(), berkeley_counts()
    assert list(counts) == list(scores)
    for name, rows in counts.items():
        assert rows.shape == (50, 4)
        assert_array_equal(rows[:, 3], counts["Sobel"][:, 3])  # the same pictures, in one order
        right, marked, found, true = rows.sum(axis=0)
        assert 2 / (marked / right + true / found) == pytest.approx(scores[name].ods, abs=0.003)


@pytest.mark.skipif(not OUTSIDE.exists(), reason="set EDGELAB_OUTSIDE_DATA for the Berkeley set")
def test_boundary_strength_beats_canny_on_photographs_that_it_was_not_tuned_on():
    scenes = analysis.read_berkeley(OUTSIDE)[1::16]
    ours, canny = (
        analysis.score_detector(analysis.detectors()[name], scenes, levels=8, progress=False).ods
        for name in ("boundary_strength", "Canny")
    )
    assert ours > canny + 0.03

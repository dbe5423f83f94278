"""Score a detector on a set of scenes, at all its thresholds."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from edgelab.detect.thinning import thin
from edgelab.images.parameters import as_integer
from edgelab.images.validation import FloatArray, as_image
from edgelab.scoring.matching import as_truths, count_matches, f_measure, rates
from edgelab.scoring.scenes import Scene

Detector = Callable[[FloatArray], ArrayLike]
# The sweep keeps from a twentieth as many pixels as one annotator drew, to eight times as many.
_FEWEST, _MOST = 0.05, 8
_QUIET_SECONDS = 20


class Benchmark(NamedTuple):
    """A precision–recall curve and its summaries. `score_detector` returns it.

    Attributes
    ----------
    ods : float
        The best F with one threshold for the whole set (optimal data set scale).
    ois : float
        F with the best threshold for each picture (optimal image scale).
    ap : float
        The average precision: the area under the curve, between its lowest and its highest recall.
    threshold : float
        The one that gives `ods`.
    thresholds, precision, recall : ndarray
        The curve, from the highest threshold to the lowest.

    Examples
    --------
    >>> scene = el.analysis.Scene("a line", np.eye(9), [np.eye(9, dtype=bool)])
    >>> el.analysis.score_detector(lambda image: image, [scene]).ods
    1.0
    """

    ods: float
    ois: float
    ap: float
    threshold: float
    thresholds: FloatArray
    precision: FloatArray
    recall: FloatArray


def score_detector(
    detector: Detector,
    scenes: Iterable[Scene],
    *,
    levels: int = 25,
    distance: float | None = None,
    progress: bool | None = None,
) -> Benchmark:
    """Threshold a detector's strength at many levels, `thin` the edges, and match them to truth.

    This is the procedure of the Berkeley benchmark. Only the order of the strengths matters.

    Parameters
    ----------
    detector : callable
        Takes a scene's picture, and returns an edge strength of shape (H, W). 0 is never an edge.
    scenes : iterable of Scene
    levels : int
        The number of thresholds. ODS is interpolated between them.
    distance : float, optional
        As for `match_edges`.
    progress : bool, optional
        Whether to show a progress bar. By default it appears after 20 seconds.

    Returns
    -------
    Benchmark

    References
    ----------
    P. Arbeláez, M. Maire, C. Fowlkes and J. Malik, "Contour detection and hierarchical image
    segmentation", IEEE PAMI 33(5), 2011.

    Examples
    --------
    >>> scenes = el.analysis.synthetic_scenes(2)
    >>> result = el.analysis.score_detector(el.boundary_strength, scenes, levels=8, distance=2)
    >>> result.ods > 0.6
    True
    """
    scenes, levels = list(scenes), as_integer(levels, "levels", minimum=2, maximum=1000)
    if not scenes:
        raise ValueError("There are no scenes to score.")
    delay = _QUIET_SECONDS if progress is None else 0
    with tqdm(total=2 * len(scenes), desc="Scoring", delay=delay, disable=progress is False) as bar:
        strengths, truths, counts = [], [], []
        for scene in scenes:
            found = detector(scene.image.copy())
            strengths.append(as_image(found, name="The detector's result", dimensions=(2,)))
            truths.append(as_truths(scene.boundaries, strengths[-1].shape))
            bar.update()
        drawn = sum(np.count_nonzero(maps) / len(maps) for maps in truths)
        thresholds = _choose_thresholds(strengths, drawn, levels)
        for strength, maps in zip(strengths, truths, strict=True):
            counts.append([count_matches(thin(strength >= t), maps, distance) for t in thresholds])
            bar.update()
    return _summarize(np.array(counts), thresholds)


def _choose_thresholds(strengths: list[FloatArray], drawn: float, levels: int) -> FloatArray:
    falling = np.sort(np.concatenate([strength[strength > 0] for strength in strengths]))[::-1]
    if falling.size == 0:
        return np.ones(1)
    most = min(max(_MOST * drawn, 1), falling.size)
    kept = np.linspace(min(_FEWEST * drawn, most) ** 0.25, most**0.25, levels) ** 4
    return np.unique(falling[np.rint(kept).astype(int).clip(1, falling.size) - 1])[::-1]


def _summarize(counts: np.ndarray, thresholds: FloatArray) -> Benchmark:
    """`counts` has an axis for the scenes, one for the thresholds, and one for the four counts."""
    precision, recall, _ = rates(counts.sum(axis=0))
    steps = np.arange(len(thresholds))
    between = np.linspace(0, steps[-1], 20 * steps[-1] + 1)
    f = f_measure(np.interp(between, steps, precision), np.interp(between, steps, recall))
    own_best = counts[np.arange(len(counts)), rates(counts)[2].argmax(axis=1)]
    area = average_precision(precision, recall)
    best = np.interp(between[f.argmax()], steps, thresholds)
    summaries = (f.max(), rates(own_best.sum(axis=0))[2], area, best)
    ods, ois, ap, threshold = map(float, summaries)
    return Benchmark(ods, ois, ap, threshold, thresholds, precision, recall)


def average_precision(precision: FloatArray, recall: FloatArray) -> float:
    """Add up the precision at each hundredth of recall that the curve reaches, as Berkeley does."""
    recall, first = np.unique(recall, return_index=True)
    heights = np.interp(np.arange(101) / 100, recall, precision[first], left=0, right=0)
    return float(heights.sum() / 100) if len(recall) > 1 else 0.0

"""Checks for lab 13: scores, and a contest."""

import functools
from typing import Any

import numpy as np
from scipy import ndimage, optimize, spatial

from edgelab.detect.thinning import thin
from edgelab.filters.facet import generalized_prewitt
from edgelab.images.validation import BoolArray, FloatArray, as_image
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_floats
from edgelab.labs.rules import Rule
from edgelab.scoring.benchmark import score_detector
from edgelab.scoring.checkerboard import equalize, noisy_checkerboard, steepness
from edgelab.scoring.contest import detectors
from edgelab.scoring.matching import (
    as_truths,
    count_matches,
    f_measure,
    figure_of_merit,
    match_edges,
    rates,
)
from edgelab.scoring.scenes import Scene, synthetic_scenes

_TO_BEAT = "Canny"
_ADVICE = (
    "Look at your false alarms on a practice scene. Texture and shading fool any gradient of the "
    "gray picture: more smoothing helps, and the colour channels help more."
)


def _marks(*rows: str) -> BoolArray:
    return np.array([[letter == "#" for letter in row] for row in rows])


def _strongest(strength: FloatArray, truth: BoolArray) -> tuple[BoolArray, float]:
    found = equalize(strength, truth)
    return found.edges, found.hit_rate


def _board() -> Case:
    image, truth = noisy_checkerboard()
    return Case(
        "the 7×7 fit of Figure 7", strength=steepness(image, generalized_prewitt(7)), truth=truth
    )


def _credit(edges: BoolArray, truth: BoolArray, power: int = 2) -> float:
    return np.sum(1 / (1 + ndimage.distance_transform_edt(~truth)[edges] ** power / 9))


def _pairs(edges: BoolArray, truth: BoolArray, distance: float) -> int:
    return int(match_edges(edges, truth, distance).found.sum())


def _greedy_pairs(edges: BoolArray, truth: BoolArray, distance: float) -> int:
    free = np.argwhere(truth).tolist()
    for point in np.argwhere(edges):
        gaps = [np.hypot(*(point - other)) for other in free]
        if gaps and min(gaps) <= distance:
            free.pop(int(np.argmin(gaps)))
    return int(truth.sum()) - len(free)


def _f(pairs: Any, found: Any, true: Any) -> Any:
    return f_measure(pairs / found, pairs / true)


def _summaries(pairs: FloatArray, found: FloatArray, true: FloatArray) -> tuple[float, float]:
    best = np.arange(len(true)), _f(pairs, found, true[:, None]).argmax(axis=1)
    ods = _f(pairs.sum(axis=0), found.sum(axis=0), true.sum()).max()
    return ods, _f(pairs[best].sum(), found[best].sum(), true.sum())


@functools.cache
def _arena() -> Scene:
    return synthetic_scenes(1, size=(240, 320), seed=13)[0]


def _ods(strength: Any) -> float:
    """A good detector's F has a sharp peak, which 12 thresholds miss by up to 0.07: look closer."""
    strength = floats(strength)
    rough = score_detector(lambda _: strength, [_arena()], levels=12, distance=2, progress=False)
    best = f_measure(rough.precision, rough.recall).argmax()
    around = rough.thresholds[max(best - 1, 0) : best + 2]
    between = strength[(strength >= around.min()) & (strength <= around.max())]
    truths = as_truths(_arena().boundaries, strength.shape)
    levels = np.unique(np.quantile(between, np.linspace(0, 1, 18)) if between.size else 1)
    closer = [rates(count_matches(thin(strength >= level), truths, 2))[2] for level in levels]
    return max([rough.ods, *closer])


@functools.cache
def _table() -> dict[str, float]:
    return {name: _ods(detector(_arena().image)) for name, detector in detectors().items()}


def _objection(result: Any, image: FloatArray) -> str:
    try:
        strength = as_image(result, name="your result", dimensions=(2,))
    except ValueError as refusal:
        return str(refusal)
    if strength.shape != image.shape[:2]:
        return f"return one strength for each pixel: shape {image.shape[:2]}, not {strength.shape}."
    if strength.min() < 0:
        return "some strengths are negative. Return a magnitude, which has no sign."
    if ndimage.binary_erosion(strength > 0, np.ones((3, 3))).sum() > 0.4 * np.sum(strength > 0):
        return (
            "your lines are not thin: the strength should be zero beside them. Suppress the "
            "non-maxima, as in lesson 8."
        )
    if (score := _ods(strength)) <= _table()[_TO_BEAT] + 0.005:
        return f"you do not beat {_TO_BEAT} yet. {_standing(score)} {_ADVICE}"
    return ""


def _standing(score: float) -> str:
    scores = _table() | {"YOURS": score}
    ranking = sorted(scores, key=scores.__getitem__, reverse=True)
    table = ", ".join(f"{name} {scores[name]:.2f}" for name in ranking)
    return f"You are number {ranking.index('YOURS') + 1} of {len(ranking)} by ODS: {table}."


_OWN_REFEREE = Rule("leave `el.analysis` alone until the last exercise.", ("edgelab.scoring.*",))


def _marked(edges: BoolArray, truth: BoolArray) -> tuple[BoolArray, float]:
    return edges, edges[truth].mean()


def _shortest_pairs(edges: BoolArray, truth: BoolArray, distance: float) -> int:
    gaps = spatial.distance.cdist(np.argwhere(edges), np.argwhere(truth))
    return int(np.sum(gaps[optimize.linear_sum_assignment(gaps)] <= distance))


def _ois_at(best: Any, pairs: FloatArray, found: FloatArray, true: FloatArray) -> Any:
    return _summaries(pairs, found, true)[0], _f(pairs[best].sum(), found[best].sum(), true.sum())


EXERCISES = {
    "13.1": Exercise(
        "Haralick's score",
        _strongest,
        lambda: [
            Case("four pixels", strength=floats([[9, 1, 5, 2]]), truth=_marks("##..")),
            Case(
                "a random strength",
                strength=np.abs(random_floats(3, 4)),
                truth=_marks(".##.", ".##.", ".#.."),
            ),
            _board(),
        ],
        mistakes={
            "You mark one pixel too few. The threshold itself counts: compare with >=.": (
                lambda strength, truth: (
                    edges := strength > equalize(strength, truth).threshold,
                    (edges & truth).sum() / truth.sum(),
                )
            ),
            "You count agreement on all pixels, which rewards an empty map. Count the true ones.": (
                lambda strength, truth: (
                    edges := _strongest(strength, truth)[0],
                    (edges == truth).mean(),
                )
            ),
            "You mark the weakest pixels. Sorting is ascending, so the strongest come last.": (
                lambda strength, truth: _marked(
                    strength <= np.sort(strength, axis=None)[truth.sum() - 1], truth
                )
            ),
            "You take argsort for the ranks. It lists the places in sorted order: use it as an "
            "index.": (
                lambda strength, truth: _marked(
                    strength.argsort(axis=None).reshape(truth.shape) >= np.sum(~truth), truth
                )
            ),
            "You divide the hits by the number of all pixels. Divide by the number of true "
            "pixels.": (
                lambda strength, truth: (
                    edges := _strongest(strength, truth)[0],
                    (edges & truth).mean(),
                )
            ),
            "You return the count of the hits. Divide it by the number of true pixels.": (
                lambda strength, truth: (
                    edges := _strongest(strength, truth)[0],
                    (edges & truth).sum(),
                )
            ),
        },
        parts=("edges", "hit_rate"),
        panels=lambda parts: {"Prewitt 7×7": parts[0] > 0},
        rule=_OWN_REFEREE,
    ),
    "13.2": Exercise(
        "Pratt's figure of merit",
        figure_of_merit,
        lambda: [
            Case(
                "a line that is 3 pixels off",
                edges=_marks("#....", "#...."),
                truth=_marks("...#.", "...#."),
            ),
            Case("half a line", edges=_marks(".#.", "..."), truth=_marks(".#.", ".#.")),
            Case("a thick line", edges=_marks("###.", ".###"), truth=_marks(".#..", ".#..")),
            Case(
                "random pixels",
                edges=random_floats(9, 9) > 5,
                truth=random_floats(9, 9, seed=1) > 12,
            ),
        ],
        mistakes={
            "The distance is squared.": (
                lambda edges, truth: _credit(edges, truth, 1) / max(edges.sum(), truth.sum())
            ),
            "Divided by the found pixels alone, missing an edge costs nothing.": (
                lambda edges, truth: _credit(edges, truth) / edges.sum()
            ),
            "Divided by the true pixels alone, a thick line earns more than 1.": (
                lambda edges, truth: _credit(edges, truth) / truth.sum()
            ),
            "distance_transform_edt measures the way to the nearest zero, so give it ~truth.": (
                lambda edges, truth: _credit(edges, ~truth) / max(edges.sum(), truth.sum())
            ),
            "You sum over all pixels of the picture. Only the marked ones earn anything.": (
                lambda edges, truth: _credit(edges | True, truth) / max(edges.sum(), truth.sum())
            ),
            "The unmarked pixels earn 1 each, as if their distance were 0. Sum over the marked "
            "ones only.": (
                lambda edges, truth: (
                    (_credit(edges, truth) + np.sum(~edges)) / max(edges.sum(), truth.sum())
                )
            ),
        },
        rule=_OWN_REFEREE,
        hidden_cases=lambda: [
            Case(
                f"{n}×11 random pixels",
                edges=random_floats(n, 11, seed=n) > level,
                truth=random_floats(n, 11, seed=n + 1) > 10,
            )
            for n, level in ((5, 0), (7, 14), (10, 8))
        ],
    ),
    "13.3": Exercise(
        "One partner each",
        _pairs,
        lambda: [
            Case(
                "a doubled line",
                edges=_marks(".##.", ".##."),
                truth=_marks(".#..", ".#.."),
                distance=1.0,
            ),
            Case("a shifted pair", edges=_marks(".##"), truth=_marks("##."), distance=1.0),
            Case(
                "a diagonal step",
                edges=_marks("#..", "..."),
                truth=_marks("...", ".#."),
                distance=1.0,
            ),
            Case("two clusters", edges=_marks("#.#...#."), truth=_marks(".#...#.#"), distance=1.0),
            Case(
                "random pixels",
                edges=random_floats(12, 12) > 8,
                truth=random_floats(12, 12, seed=1) > 8,
                distance=1.5,
            ),
        ],
        mistakes={
            "Several found pixels share one true pixel. Each may be used only once.": (
                lambda edges, truth, distance: (
                    ndimage.distance_transform_edt(~truth)[edges] <= distance
                ).sum()
            ),
            "A greedy choice of the nearest partner can rob a later pixel of its only one. Solve "
            "the "
            "assignment as a whole, with 1 for every allowed pair and 0 elsewhere: the smallest "
            "total distance does not always give the most pairs.": _greedy_pairs,
            "A pair at exactly the distance counts.": (
                lambda edges, truth, distance: _pairs(edges, truth, distance - 1e-6)
            ),
            "You minimise the total distance, which need not give the most pairs. Fill the "
            "table with 1 for near and 0 for far, and maximise.": (_shortest_pairs),
            "You count every assigned pair, also those that are too far apart. Add up the "
            "table's entries instead.": (
                lambda edges, truth, distance: min(edges.sum(), truth.sum())
            ),
            "You count all near pairs, so a pixel is used more than once. Each has one partner "
            "at most.": (
                lambda edges, truth, distance: np.sum(
                    spatial.distance.cdist(np.argwhere(edges), np.argwhere(truth)) <= distance
                )
            ),
            "You count the pixels that have a neighbour on either side, and take the smaller "
            "number. They may still compete for one partner: solve the assignment.": (
                lambda edges, truth, distance: min(
                    np.sum(ndimage.distance_transform_edt(~one)[other] <= distance)
                    for one, other in ((edges, truth), (truth, edges))
                )
            ),
        },
        points=3,
        rule=_OWN_REFEREE,
        hidden_cases=lambda: [
            Case(
                f"{n}×13 random pixels",
                edges=random_floats(n, 13, seed=n) > 5,
                truth=random_floats(n, 13, seed=n + 1) > 7,
                distance=distance,
            )
            for n, distance in ((6, 1.0), (9, 1.5), (14, 2.0))
        ],
    ),
    "13.4": Exercise(
        "ODS and OIS",
        _summaries,
        lambda: [
            Case(
                "one picture",
                pairs=floats([[2, 6, 8]]),
                found=floats([[2, 8, 30]]),
                true=floats([10]),
            ),
            Case(
                "a large and a small picture",
                pairs=floats([[70, 80, 90], [1, 2, 9]]),
                found=floats([[80, 200, 500], [1, 3, 11]]),
                true=floats([100, 10]),
            ),
            Case(
                "four pictures",
                pairs=floats([[9, 14, 18], [30, 32, 33], [2, 6, 7], [11, 20, 21]]),
                found=floats([[10, 18, 26], [31, 45, 70], [3, 8, 30], [12, 25, 50]]),
                true=floats([20, 35, 9, 40]),
            ),
        ],
        mistakes={
            "You average the pictures' F values. Add up their counts first, and compute F once.": (
                lambda pairs, found, true: (
                    (f := _f(pairs, found, true[:, None])).mean(axis=0).max(),
                    f.max(axis=1).mean(),
                )
            ),
            "For OIS too, add up the counts at each picture's best threshold.": (
                lambda pairs, found, true: (
                    _summaries(pairs, found, true)[0],
                    _f(pairs, found, true[:, None]).max(axis=1).mean(),
                )
            ),
            "For OIS you choose each picture's threshold by the most pairs. Choose it by the "
            "best F.": (
                lambda pairs, found, true: _ois_at(
                    (np.arange(len(true)), pairs.argmax(axis=1)), pairs, found, true
                )
            ),
            "pairs[:, best] takes whole columns. Take one entry for each picture, with an index "
            "array for the rows too.": (
                lambda pairs, found, true: _ois_at(
                    np.s_[:, _f(pairs, found, true[:, None]).argmax(axis=1)], pairs, found, true
                )
            ),
        },
        parts=("ods", "ois"),
        rule=_OWN_REFEREE,
        hidden_cases=lambda: [
            Case(
                "two other pictures",
                pairs=floats([[40, 55, 60], [3, 4, 12]]),
                found=floats([[45, 90, 300], [4, 7, 15]]),
                true=floats([70, 14]),
            ),
            Case(
                "three other pictures",
                pairs=floats([[5, 11, 16], [21, 25, 26], [8, 9, 15]]),
                found=floats([[6, 14, 21], [23, 41, 66], [9, 13, 48]]),
                true=floats([19, 29, 17]),
            ),
        ],
    ),
    "13.5": Exercise(
        "Your own detector",
        detectors()["Canny in colour"],
        lambda: [Case("a scene that you have not seen", image=_arena().image)],
        mistakes={
            "you do not beat Canny": detectors()["Roberts"],
            "one strength for each pixel": lambda image: image[1:, 1:, 0],
        },
        verify=_objection,
        remark=lambda strength: _standing(_ods(strength)),
        hidden_cases=list,  # the scene is unseen already
        points=4,
        rule=Rule(
            "use anything except `el.boundary_strength` and `el.learned_boundaries`.",
            ("edgelab.*.boundary_strength", "edgelab.*.learned_boundaries"),
        ),
        open_ended=True,
    ),
}

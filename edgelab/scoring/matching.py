"""Compare one edge map with the truth."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, sparse, spatial
from scipy.sparse.csgraph import connected_components, min_weight_full_bipartite_matching

from edgelab.images.parameters import as_number
from edgelab.images.validation import BoolArray, IntArray, as_edge_map

DIAGONAL_SHARE = 0.0075  # the Berkeley benchmark's tolerance: 4.3 pixels on its pictures
_MAX_PAIRS = 30_000_000
_PAIRS_A_BATCH = 3000
Truth = ArrayLike | Sequence[ArrayLike]


class Matching(NamedTuple):
    """The pixels that have found a partner. `match_edges` returns it.

    Attributes
    ----------
    found, true : ndarray of bool
        Those of the edge map, and equally many of the truth.

    Examples
    --------
    >>> el.analysis.match_edges([[1, 0]], [[0, 1]], distance=1).true
    array([[False,  True]])
    """

    found: BoolArray
    true: BoolArray


class Score(NamedTuple):
    """How well an edge map agrees with the truth. `score_edges` returns it.

    Attributes
    ----------
    precision : float
        The share of the found pixels that are true, by at least one annotator.
    recall : float
        The share of the true pixels, of all annotators, that were found.
    f : float
        Their harmonic mean. A share of no pixels at all counts as 0.

    Examples
    --------
    >>> el.analysis.score_edges([[1, 0]], [[1, 0]])
    Score(precision=1.0, recall=1.0, f=1.0)
    """

    precision: float
    recall: float
    f: float


def match_edges(edges: ArrayLike, truth: ArrayLike, distance: float | None = None) -> Matching:
    """Pair found pixels with true ones, one to one: as many pairs as possible, and short ones.

    Parameters
    ----------
    edges, truth : array_like of bool, shape (H, W)
    distance : float, optional
        The furthest that partners may be apart, in pixels. By default 0.75% of the diagonal.

    Returns
    -------
    Matching

    Examples
    --------
    A doubled line gets credit only once.

    >>> el.analysis.match_edges([[0, 1, 1, 0]], [[0, 0, 1, 0]], distance=2).found.astype(int)
    array([[0, 0, 1, 0]])
    """
    found = as_edge_map(edges, strict=True)
    (true,) = as_truths([truth], found.shape)
    points = np.argwhere(found), np.argwhere(true)
    matched = Matching(np.zeros_like(found), np.zeros_like(true))
    partners = _pair_up(*points, as_distance(distance, found.shape))
    for marks, places, chosen in zip(matched, points, partners, strict=True):
        marks[tuple(places[chosen].T)] = True
    return matched


def score_edges(edges: ArrayLike, truth: Truth, distance: float | None = None) -> Score:
    """Measure precision, recall and F by `match_edges`. The edges are taken as they are.

    Parameters
    ----------
    edges : array_like of bool, shape (H, W)
    truth : array_like of bool, or a sequence of them
        One map for each annotator. Each is matched separately.
    distance : float, optional
        As for `match_edges`.

    Returns
    -------
    Score

    References
    ----------
    D. Martin, C. Fowlkes and J. Malik, "Learning to detect natural image boundaries", IEEE PAMI
    26(5), 2004.

    Examples
    --------
    >>> el.analysis.score_edges([[1, 1, 0, 0]], [[0, 1, 0, 0]], distance=1)
    Score(precision=0.5, recall=1.0, f=0.66...)
    """
    found = as_edge_map(edges, strict=True)
    counts = count_matches(found, as_truths(truth, found.shape), distance)
    return Score(*map(float, rates(counts)))


def figure_of_merit(edges: ArrayLike, truth: ArrayLike, alpha: float = 1 / 9) -> float:
    """Return Pratt's score: each found pixel earns 1 / (1 + alpha d²) at a distance d from truth.

    The sum is divided by the number of found or of true pixels, whichever is larger.

    Parameters
    ----------
    edges, truth : array_like of bool, shape (H, W)
    alpha : float

    Returns
    -------
    float
        From 0 to 1; 0 if either map is empty.

    References
    ----------
    I. Abdou and W. Pratt, "Quantitative design and evaluation of enhancement/thresholding edge
    detectors", Proc. IEEE 67(5), 1979.

    Examples
    --------
    >>> el.analysis.figure_of_merit([[1, 0, 0, 0]], [[0, 0, 0, 1]])
    0.5
    """
    found = as_edge_map(edges, strict=True)
    (true,) = as_truths([truth], found.shape)
    alpha = as_number(alpha, "alpha", minimum=0)
    if not true.any():
        return 0.0
    distances = ndimage.distance_transform_edt(~true)[found]
    return float(np.sum(1 / (1 + alpha * distances**2)) / max(found.sum(), true.sum()))


def count_matches(found: BoolArray, truths: list[BoolArray], distance: float | None) -> IntArray:
    """Count the found pixels that match, all found pixels, the true ones that match, and all."""
    points, reach = np.argwhere(found), as_distance(distance, found.shape)
    is_confirmed, recalled = np.zeros(len(points), bool), 0
    for true in truths:
        chosen, _ = _pair_up(points, np.argwhere(true), reach)
        is_confirmed[chosen] = True
        recalled += len(chosen)
    return np.array([is_confirmed.sum(), len(points), recalled, np.count_nonzero(truths)])


def rates(counts: IntArray) -> tuple[Any, Any, Any]:
    """Turn the four counts, on a last axis, into precision, recall and F."""
    confirmed, found, recalled, true = np.moveaxis(counts, -1, 0)
    precision, recall = confirmed / np.maximum(found, 1), recalled / np.maximum(true, 1)
    return precision, recall, f_measure(precision, recall)


def f_measure(precision: Any, recall: Any) -> Any:
    """Return the harmonic mean."""
    return 2 * precision * recall / np.maximum(precision + recall, 1e-300)


def as_truths(truth: Any, shape: tuple[int, ...]) -> list[BoolArray]:
    """Return one or several true maps as a list."""
    is_several = (
        isinstance(truth, list | tuple | np.ndarray) and len(truth) > 0 and np.ndim(truth[0]) == 2
    )
    truths = [as_edge_map(one, "truth", strict=True) for one in (truth if is_several else [truth])]
    for true in truths:
        if true.shape != shape:
            raise ValueError(f"The edges have shape {shape}, but the truth {true.shape}.")
    return truths


def as_distance(distance: float | None, shape: tuple[int, ...]) -> float:
    """Return the matching distance in pixels."""
    if distance is None:
        return DIAGONAL_SHARE * math.hypot(*shape)
    return as_number(distance, "distance", minimum=0)


def _pair_up(found: IntArray, true: IntArray, reach: float) -> tuple[IntArray, IntArray]:
    """Return the indices of the partners in two lists of points."""
    if min(len(true) * len(found), max(len(true), len(found)) * np.pi * reach**2) > _MAX_PAIRS:
        raise ValueError(f"Too many pixels lie within {reach:g} of each other: lower the distance.")
    true_tree, found_tree = (
        spatial.KDTree(points, balanced_tree=False) for points in (true, found)
    )
    near = true_tree.sparse_distance_matrix(found_tree, reach + 1e-9, output_type="ndarray")
    if len(near) == 0:
        return near["j"], near["i"]
    # The solver's time grows with the square of its problem, so separate curves go in one by one.
    size = len(true) + len(found)
    links = sparse.coo_array((np.ones(len(near)), (near["i"], len(true) + near["j"])), (size, size))
    curve = connected_components(links, directed=False)[1][near["i"]]
    batch = (np.cumsum(np.bincount(curve)) // _PAIRS_A_BATCH)[curve]
    partners = [_assign(near[batch == number]) for number in np.unique(batch)]
    found_ids, true_ids = np.concatenate(partners, axis=1)
    return found_ids, true_ids


def _assign(near: np.ndarray) -> tuple[IntArray, IntArray]:
    """Choose from the possible pairs, with a true pixel `i`, a found one `j` and a distance `v`."""
    (true_ids, rows), (found_ids, columns) = (np.unique(near[n], return_inverse=True) for n in "ij")
    # The solver wants a partner for every row, so each row gets a stand-in, dearer than any chain
    # of real pairs. Costs are whole numbers, because with fractions it can cycle for ever.
    count, costs = len(true_ids), np.rint(10 * near["v"]) + 1
    stand_ins = np.arange(count)
    graph = sparse.csr_array((
        np.concatenate([costs, np.full(count, count * costs.max() + 1)]),
        (
            np.concatenate([rows, stand_ins]).astype(np.int32),
            np.concatenate([columns, len(found_ids) + stand_ins]).astype(np.int32),
        ),
    ))
    rows, columns = min_weight_full_bipartite_matching(graph)
    is_real = columns < len(found_ids)
    return found_ids[columns[is_real]], true_ids[rows[is_real]]

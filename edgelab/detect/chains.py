"""From an edge map to chains: lists of pixels in the order in which a pen would visit them."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse import csgraph

from edgelab.images.validation import BoolArray, IntArray, as_edge_map

# Once round the compass as (row, column) steps: direction d + 4 is the opposite of d.
_STEPS = np.array([(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)])
_PAIRS_STRAIGHTEST_FIRST = sorted(combinations(range(8), 2), key=lambda p: abs(p[1] - p[0] - 4))


def edge_chains(edges: ArrayLike) -> list[IntArray]:
    """Split an edge map into ordered chains.

    Every edge pixel belongs to exactly one chain, and each pixel of a chain touches the next.
    Where edges meet, the straightest way through goes on and the other branches end. A closed
    outline is one chain whose last pixel touches its first.

    Parameters
    ----------
    edges : array_like of bool, shape (H, W)
        Thin edges, such as those of `canny`.

    Returns
    -------
    list of ndarray
        One (n, 2) array of rows and columns for each chain, the longest first.

    Examples
    --------
    >>> el.edge_chains([[0, 1, 0], [1, 0, 1], [0, 0, 1]])[0].tolist()
    [[1, 0], [0, 1], [1, 2], [2, 2]]
    """
    is_edge = as_edge_map(edges)
    pixels = np.argwhere(is_edge)
    if len(pixels) == 0:
        return []
    first, second = _links(is_edge, pixels)
    _, chain = csgraph.connected_components(_graph(first, second, len(pixels)), directed=False)

    # Each chain starts at one of its ends; a loop has none, and starts at its first pixel.
    degree = np.bincount(np.concatenate([first, second]), minlength=len(pixels))
    ends_first = np.lexsort((degree, chain))
    starts = ends_first[np.unique(chain[ends_first], return_index=True)[1]]
    loop_starts = starts[degree[starts] == 2]
    cuts = np.searchsorted(first, loop_starts)  # the first link of each such pixel
    paths = _graph(np.delete(first, cuts), np.delete(second, cuts), len(pixels))

    steps_from_start = csgraph.dijkstra(paths, directed=False, indices=starts, min_only=True)
    in_order = pixels[np.lexsort((steps_from_start, chain))]
    return sorted(np.split(in_order, np.cumsum(np.bincount(chain))[:-1]), key=len, reverse=True)


def _links(is_edge: BoolArray, pixels: IntArray) -> tuple[IntArray, IntArray]:
    """Link each pixel to at most two neighbours. Return index pairs, sorted by the first."""
    index = np.full(np.add(is_edge.shape, 2), -1, np.int32)
    index[1:-1, 1:-1][is_edge] = np.arange(len(pixels))
    neighbour = index[pixels[:, :1] + 1 + _STEPS[:, 0], pixels[:, 1:] + 1 + _STEPS[:, 1]]
    linked = neighbour >= 0
    # A diagonal link would cut a corner that the chain can walk round, and skip a pixel.
    axial = linked[:, ::2]
    linked[:, 1::2] &= ~(axial | np.roll(axial, -1, axis=1))

    for pair in _PAIRS_STRAIGHTEST_FIRST:
        is_junction = (linked.sum(axis=1) > 2) & linked[:, pair].all(axis=1)
        linked[is_junction] = np.isin(np.arange(8), pair)

    # Directions 0 to 3 name every link once. It holds if the other end has kept it too.
    first, direction = np.nonzero(linked[:, :4])
    second = neighbour[first, direction]
    is_mutual = linked[second, direction + 4]
    return first[is_mutual], second[is_mutual]


def _graph(first: IntArray, second: IntArray, size: int) -> sparse.csr_array:
    pairs = (first.astype(np.int32), second.astype(np.int32))
    return sparse.csr_array((np.ones(len(first)), pairs), shape=(size, size))

"""Morphological thinning: peel an edge map down to lines one pixel wide."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.validation import BoolArray, as_edge_map

# Anticlockwise from the right-hand neighbour, as (row, column).
_NEIGHBOURS = [(0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0), (1, 1)]


def thin(edges: ArrayLike) -> BoolArray:
    """Remove every pixel that a line can spare without breaking or getting shorter.

    Scoring needs this: a staircase with filled corners has more pixels than the line it draws.

    Parameters
    ----------
    edges : array_like of bool, shape (H, W)

    Returns
    -------
    ndarray of bool

    References
    ----------
    Z. Guo and R. Hall, "Parallel thinning with two-subiteration algorithms", CACM 32(3), 1989.

    Examples
    --------
    >>> el.thin([[1, 1, 0, 0], [0, 1, 1, 1]]).astype(int)
    array([[1, 0, 0, 0],
           [0, 1, 1, 1]])
    """
    padded = np.pad(as_edge_map(edges), 1).copy(order="C")
    pixels = padded.ravel()
    steps = [down * padded.shape[1] + right for down, right in _NEIGHBOURS]
    places, count = np.flatnonzero(pixels), -1
    while len(places) != count:
        count = len(places)
        for side in (0, 4):
            code = sum(
                pixels[places + step].view(np.uint8) << bit for bit, step in enumerate(steps)
            )
            can_go = _removable(side)[code]
            pixels[places[can_go]] = False
            places = places[~can_go]
    return padded[1:-1, 1:-1]


@functools.cache
def _removable(side: int) -> BoolArray:
    """Decide for each of the 256 neighbourhoods whether its middle can go, seen from one side."""
    ring = np.roll((np.arange(256)[:, None] >> np.arange(8)) % 2 == 1, -side, axis=1)
    axial, diagonal = ring[:, ::2], ring[:, 1::2]
    next_axial = np.roll(axial, -1, axis=1)
    is_one_piece = (~axial & (diagonal | next_axial)).sum(axis=1) == 1
    company = np.minimum((axial | diagonal).sum(axis=1), (diagonal | next_axial).sum(axis=1))
    is_exposed = ~((ring[:, 1] | ring[:, 2] | ~ring[:, 7]) & ring[:, 0])
    return is_one_piece & (company >= 2) & (company <= 3) & is_exposed

"""Colour pictures that mark edges."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike, NDArray

from edgelab.images.parameters import as_choice
from edgelab.images.validation import IntArray, as_image
from edgelab.view import style
from edgelab.view.pictures import Picture

_DIMMING = 0.6


def overlay(image: ArrayLike, **marks: ArrayLike) -> NDArray[np.uint8]:
    """Paint edge maps over a dimmed gray picture.

    Parameters
    ----------
    image : array_like of shape (H, W)
    **marks : array_like of bool
        An edge map for each colour: yellow, sky, orange, red, green, blue or purple. Later ones
        are painted over earlier ones.

    Returns
    -------
    ndarray of uint8, shape (H, W, 3)

    Examples
    --------
    >>> el.view.overlay([[0, 255]], yellow=[[True, False]]).tolist()
    [[[240, 228, 66], [153, 153, 153]]]
    """
    gray = (Picture(as_image(image, dimensions=(2,))).levels() * np.float32(_DIMMING)).astype("u1")
    painted = np.stack([gray] * 3, axis=-1)
    for color, mark in marks.items():
        where = np.asarray(mark, dtype=bool)
        if where.shape != gray.shape:
            raise ValueError(f"The {color} marks have shape {where.shape}, the image {gray.shape}.")
        painted[np.nonzero(where)] = _rgb(style.COLORS[as_choice(color, "colour", style.COLORS)])
    return painted


def color_chains(chains: Sequence[IntArray], shape: tuple[int, int]) -> NDArray[np.uint8]:
    """Paint chains on black, taking the course's colours in turn.

    Parameters
    ----------
    chains : sequence of ndarray
        As `edge_chains` returns them.
    shape : (rows, columns)

    Returns
    -------
    ndarray of uint8, shape (H, W, 3)

    Examples
    --------
    >>> el.view.color_chains(el.edge_chains([[1, 0, 1]]), (1, 3)).tolist()
    [[[240, 228, 66], [0, 0, 0], [86, 180, 233]]]
    """
    painted = np.zeros((*shape, 3), np.uint8)
    colors = [style.YELLOW, style.SKY, style.RED, style.GREEN, "white", style.PURPLE, style.ORANGE]
    for chain, color in zip(chains, cycle(map(_rgb, colors))):
        painted[tuple(chain.T)] = color
    return painted


def _rgb(color: str) -> list[int]:
    return [round(255 * channel) for channel in to_rgb(color)]

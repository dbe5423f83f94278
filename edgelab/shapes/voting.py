"""What the Hough transforms for lines and for circles share: the voters, and their ballots."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.filters.derivatives import Gradient
from edgelab.filters.multichannel import ColorGradient
from edgelab.images.validation import BoolArray, FloatArray, IntArray, as_edge_map, require_finite

SPREAD = np.radians(12)  # how far noise and the mask may have turned a gradient
_VOTES_AT_ONCE = 2**16  # so few stay in the cache, and memory does not grow with the votes


def edge_pixels(
    edges: ArrayLike, gradient: Gradient | ColorGradient | None
) -> tuple[IntArray, FloatArray | None, tuple[int, ...]]:
    """Return the edge pixels, the orientation at each if there is a gradient, and the shape."""
    is_edge = as_edge_map(edges)
    points = np.column_stack(np.divmod(np.flatnonzero(is_edge), is_edge.shape[1]))
    if gradient is None:
        return points, None, is_edge.shape
    slope = gradient.vector if isinstance(gradient, ColorGradient) else gradient
    if not isinstance(slope, Gradient):
        raise ValueError(
            f"gradient must be what el.gradient(image, sigma=2) returns, "
            f"not a {type(gradient).__name__}."
        )
    if slope.x.shape != is_edge.shape:
        raise ValueError(
            f"gradient has the shape {slope.x.shape} and edges {is_edge.shape}. "
            f"Take both from the same picture."
        )
    # The shapes are sought among the pixels, so a slope per unit of length becomes one per pixel.
    height, width = slope.spacing or (1, 1)
    orientation = np.arctan2(height * slope.y[is_edge], width * slope.x[is_edge], dtype=float)
    require_finite(orientation, "gradient")
    return points, orientation, is_edge.shape


def ballots(
    points: NDArray[Any], orientation: FloatArray | None, choices: int
) -> Iterator[tuple[NDArray[Any], IntArray]]:
    """Yield a batch of points at a time, and the directions that each of them votes for.

    The directions divide half a turn into `choices` steps. A point votes for them all, or for
    those within `SPREAD` of its orientation. They come as indices, with a column for each point.
    """
    step = np.pi / choices
    reach = int(np.ceil(SPREAD / step))
    offsets = np.arange(choices) if orientation is None else np.arange(-reach, reach + 1)
    size = max(_VOTES_AT_ONCE // len(offsets), 1)
    for start in range(0, len(points), size):
        batch = slice(start, start + size)
        nearest = 0 if orientation is None else np.rint(orientation[batch] / step).astype(int)
        yield points[batch], (nearest + offsets[:, None]) % choices


def agrees(orientation: FloatArray, normal: FloatArray | float) -> BoolArray:
    """Mark the gradients that point along a shape's normal, forwards or backwards."""
    return np.abs(np.sin(orientation - normal)) <= np.sin(2 * SPREAD)

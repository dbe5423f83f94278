"""Undo the perspective of a flat, four-cornered thing, such as a photographed page."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.images.parameters import as_integer
from edgelab.images.validation import FloatArray, as_image
from edgelab.shapes.points import as_points

_MAX_SIDE = 8192


def straighten(
    image: ArrayLike,
    corners: ArrayLike,
    shape: tuple[int, int] | None = None,
    *,
    channel_axis: int | None = None,
) -> FloatArray:
    """Show a quadrilateral of the picture as an upright rectangle.

    A camera maps a plane by a homography: (x, y, 1) is multiplied by a 3×3 matrix, and divided by
    the last entry of the result. Four corners fix that matrix. Each pixel of the rectangle then
    looks up its place in the picture, and interpolates between the four pixels round it.

    Parameters
    ----------
    image : array_like
        A picture. Beyond its frame, the outermost pixels are repeated.
    corners : array_like, shape (4, 2)
        Rows and columns, in any order. They become the centres of the result's corner pixels.
        The result is turned as little as possible: `np.rot90` turns it further.
    shape : (rows, columns), optional
        By default, the mean lengths of opposite sides. A slanted view shortens a page, so give
        the shape if you know it. For a much smaller result, smooth the picture first.
    channel_axis : int, optional
        The axis of the channels, which are straightened one by one.

    Returns
    -------
    ndarray

    References
    ----------
    R. Hartley and A. Zisserman, *Multiple View Geometry in Computer Vision*, 2004, section 4.1.

    Examples
    --------
    >>> picture = np.arange(25.0).reshape(5, 5)
    >>> el.straighten(picture, [[1, 1], [1, 3], [3, 0], [3, 4]], shape=(2, 3)).round(1)
    array([[ 6.,  7.,  8.],
           [15., 17., 19.]])
    """
    pixels = as_image(image, dimensions=(2,), channel_axis=channel_axis)
    outline = _clockwise(as_points(corners, "corners", fewest=4))
    height, width = _as_shape(shape, outline)

    # The rectangle is the unit square, sampled as finely as its shape says.
    matrix = homography(np.array([[0, 0], [0, 1], [1, 1], [1, 0]]), outline)
    down, right = np.linspace(0, 1, height)[:, None], np.linspace(0, 1, width)
    rows, cols, depth = (a * down + b * right + c for a, b, c in matrix)
    places = np.array([rows / depth, cols / depth])

    planes = [pixels] if channel_axis is None else np.moveaxis(pixels, channel_axis, 0)
    flat = [ndimage.map_coordinates(plane, places, order=1, mode="nearest") for plane in planes]
    return flat[0] if channel_axis is None else np.stack(flat, channel_axis)


def homography(sources: FloatArray, targets: FloatArray) -> FloatArray:
    """Return the 3×3 matrix that takes four points (row, column, 1) to four others."""
    equations = []  # multiplied by its denominator, each coordinate is linear in the entries
    for (y, x), (row, col) in zip(sources, targets, strict=True):
        equations += [
            [y, x, 1, 0, 0, 0, -row * y, -row * x],
            [0, 0, 0, y, x, 1, -col * y, -col * x],
        ]
    return np.append(np.linalg.solve(equations, targets.ravel()), 1).reshape(3, 3)


def _clockwise(corners: FloatArray) -> FloatArray:
    """Order the corners as top left, top right, bottom right and bottom left."""
    if len(corners) != 4:
        raise ValueError(f"corners must hold exactly 4 points, but holds {len(corners)}.")
    ring = corners[np.argsort(np.arctan2(*(corners - corners.mean(axis=0)).T))]
    sides = np.roll(ring, -1, axis=0) - ring
    turns = sides[:, 1] * np.roll(sides[:, 0], -1) - sides[:, 0] * np.roll(sides[:, 1], -1)
    if turns.min() <= 1e-9 * turns.max():
        raise ValueError(
            "No rectangle looks like these corners: three of them are in line, or one lies "
            "between the other three."
        )
    rightwards = sides[:, 1] / np.linalg.norm(sides, axis=1)
    top = (rightwards - np.roll(rightwards, 2)).argmax()  # the bottom runs the other way
    return np.roll(ring, -top, axis=0)


def _as_shape(shape: tuple[int, int] | None, outline: FloatArray) -> list[int]:
    if shape is None:
        top, right, bottom, left = np.linalg.norm(outline - np.roll(outline, -1, axis=0), axis=1)
        shape = round((left + right) / 2) + 1, round((top + bottom) / 2) + 1
    if np.shape(shape) != (2,):
        raise ValueError(f"shape must be (rows, columns), not {shape!r:.60}.")
    return [as_integer(side, "shape", minimum=1, maximum=_MAX_SIDE) for side in shape]

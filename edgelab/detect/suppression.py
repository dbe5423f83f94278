"""Non-maximum suppression: keep only the crest of each ridge of gradient magnitude."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient
from edgelab.images.validation import (
    BoolArray,
    FloatArray,
    IntArray,
    as_choice,
    as_image,
    as_real_array,
)

METHODS = ("interpolated", "sector")
TIE = 1e-5  # magnitudes that differ by less than this fraction count as equal
_TAN_22_5 = np.tan(np.pi / 8)


def orientation_sector(gx: ArrayLike, gy: ArrayLike) -> IntArray:
    """Round the direction of a gradient to the nearest of four lines through a pixel.

    Parameters
    ----------
    gx, gy : array_like
        The components of the gradient.

    Returns
    -------
    ndarray of int
        0 for left–right, 1 for the diagonal through the lower right neighbour, 2 for up–down,
        and 3 for the diagonal through the lower left neighbour.

    References
    ----------
    Burger & Burge, *Digital Image Processing*, Figures 6.12 and 6.13.

    Examples
    --------
    >>> el.orientation_sector([1, 1, 0, -1, -1], [0, 1, 1, 1, 0])
    array([0, 1, 2, 3, 0])
    """
    angle = np.arctan2(as_real_array(gy, "gy"), as_real_array(gx, "gx"))
    return np.rint(angle / (np.pi / 4)).astype(int) % 4


def suppress_non_maxima(gradient: Gradient, method: str = "interpolated") -> FloatArray:
    """Set the magnitude to zero wherever it is not a maximum along the gradient.

    Of two equal neighbours, the one on the brighter side is kept. Beyond the frame, the
    magnitude is taken to be that of the nearest pixel.

    Parameters
    ----------
    gradient : Gradient
        Of a 2-D picture, from `gradient`.
    method : {"interpolated", "sector"}
        Compare with values interpolated between two neighbours in the exact direction of the
        gradient, or with the neighbours in the nearest of four directions.

    Returns
    -------
    ndarray
        The magnitude on the crests, and zero elsewhere.

    References
    ----------
    Burger & Burge, *Digital Image Processing*, section 6.5.2; Orlandi, section 8.2.

    Examples
    --------
    >>> slope = el.gradient([[0, 0, 2, 8, 10, 10]])
    >>> slope.magnitude, el.suppress_non_maxima(slope)
    (array([[0., 1., 4., 4., 1., 0.]]), array([[0., 0., 0., 4., 0., 0.]]))
    """
    if not isinstance(gradient, Gradient) or len(gradient.components) != 2:
        raise ValueError("suppress_non_maxima takes the result of el.gradient for a 2-D picture.")
    magnitude = as_image(gradient.magnitude, name="gradient", dimensions=(2,))
    return np.where(find_crests(gradient, magnitude > 0, method), magnitude, 0)


def find_crests(gradient: Gradient, candidates: BoolArray, method: str) -> BoolArray:
    """Mark the `candidates` that are maxima along the gradient. None may have zero magnitude."""
    as_choice(method, "suppression method", METHODS)
    # With the picture as one long row, the next pixel is 1 place on, and the one below, `width`.
    magnitude = np.pad(gradient.magnitude, 1, mode="edge").ravel()
    width = candidates.shape[1] + 2
    here = np.flatnonzero(np.pad(candidates, 1))
    gx, gy = gradient.x[candidates], gradient.y[candidates]

    # The gradient points between an axial neighbour and a diagonal one.
    step_x, step_y = np.where(gx < 0, -1, 1), np.where(gy < 0, -width, width)
    gx, gy = np.abs(gx), np.abs(gy)
    axial, diagonal = np.where(gx >= gy, step_x, step_y), step_x + step_y
    diagonal_share = np.minimum(gx, gy) / np.maximum(gx, gy)
    if method == "sector":
        diagonal_share = (diagonal_share > _TAN_22_5).astype(gx.dtype)

    def neighbour(side: int) -> FloatArray:
        on_axis, on_diagonal = magnitude[here + side * axial], magnitude[here + side * diagonal]
        return on_axis + diagonal_share * (on_diagonal - on_axis)

    centre, brighter, darker = magnitude[here], neighbour(+1), neighbour(-1)
    crests = np.zeros_like(candidates)
    crests[candidates] = (centre * (1 - TIE) > brighter) & (centre >= darker * (1 - TIE))
    return _without_darker_twins(crests, gradient)


def _without_darker_twins(crests: BoolArray, gradient: Gradient) -> BoolArray:
    """Where two equal crests lie side by side across an edge, keep the brighter one.

    A gradient that is not along an axis points past the pixel next to it, so the comparison in
    `find_crests` never sees such a tie.
    """
    rows, columns = np.nonzero(crests)
    magnitude = gradient.magnitude[rows, columns]
    has_twin = np.zeros(len(rows), bool)
    for axis, along, across in ((0, gradient.y, gradient.x), (1, gradient.x, gradient.y)):
        slope = along[rows, columns]
        ahead = [rows, columns]
        ahead[axis] = np.clip(ahead[axis] + np.where(slope < 0, -1, 1), 0, crests.shape[axis] - 1)
        there = tuple(ahead)
        has_twin |= (
            crests[there]
            & (ahead[axis] != (rows, columns)[axis])
            & (np.abs(slope) >= np.abs(across[rows, columns]) * (1 - TIE))
            & (np.sign(along[there]) == np.sign(slope))
            & (np.abs(gradient.magnitude[there] - magnitude) <= TIE * magnitude)
        )
    crests[rows[has_twin], columns[has_twin]] = False
    return crests

"""Non-maximum suppression: keep only the crest of each ridge of gradient magnitude."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.ties import beats, without_darker_of_equals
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
TAN_22_5 = float(np.tan(np.pi / 8))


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
    framed = Gradient(tuple(np.pad(part, 1, "edge") for part in gradient.components), gradient.norm)
    return magnitude * keep_crests(framed, method)[1:-1, 1:-1]


def keep_crests(slope: Gradient, method: str, floor: float = 0) -> BoolArray:
    """Mark the pixels that are higher than their two neighbours across the ridge.

    This is the dearest step, so a caller may spare it the magnitudes up to `floor`. The outermost
    pixels lack a neighbour, and are never marked.
    """
    as_choice(method, "suppression method", METHODS)
    candidates = slope.magnitude > floor
    candidates[0] = candidates[-1] = candidates[:, 0] = candidates[:, -1] = False
    here = np.flatnonzero(candidates)
    own = slope.magnitude.take(here)
    behind, ahead = neighbours_across(slope, here, method)
    is_crest = beats(own, ahead) & ~beats(behind, own)  # a tie goes to the brighter side: ahead
    return without_darker_of_equals(here.compress(is_crest), slope)


def neighbours_across(slope: Gradient, here: IntArray, method: str) -> list[FloatArray]:
    """Return the magnitude one step against the gradient, and one step along it."""
    axial, diagonal, t = _direction(slope, here)
    if method == "sector":
        t = np.where(t > TAN_22_5, 1.0, 0.0)

    def between(axial_neighbour: IntArray, diagonal_neighbour: IntArray) -> FloatArray:
        m_a, m_d = slope.magnitude.take(axial_neighbour), slope.magnitude.take(diagonal_neighbour)
        return (m_d - m_a) * t + m_a

    return [between(here - axial, here - diagonal), between(here + axial, here + diagonal)]


def _direction(slope: Gradient, here: IntArray) -> tuple[IntArray, IntArray, FloatArray]:
    """Return the steps to the axial and the diagonal neighbour between which the gradient points.

    Pixels are counted row after row, so a step down is the width. The third result is t, which is
    0 along an axis and 1 on a diagonal.
    """
    gx, gy, width = slope.x.take(here), slope.y.take(here), slope.x.shape[1]
    step_x, step_y = 1 - 2 * (gx < 0), width - 2 * width * (gy < 0)
    gx, gy = abs(gx), abs(gy)
    axial = np.where(gx >= gy, step_x, step_y)
    return axial, step_x + step_y, np.minimum(gx, gy) / np.maximum(gx, gy)

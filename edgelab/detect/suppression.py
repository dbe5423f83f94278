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
    return np.where(find_crests(gradient, magnitude > 0, method), magnitude, 0)


def find_crests(gradient: Gradient, candidates: BoolArray, method: str) -> BoolArray:
    """Mark the `candidates` that are maxima along the gradient. None may have zero magnitude."""
    as_choice(method, "suppression method", METHODS)
    # With the picture as one long row, the next pixel is 1 place on, and the one below, `width`.
    magnitude = np.pad(gradient.magnitude, 1, mode="edge").ravel()
    width = candidates.shape[1] + 2
    places = np.flatnonzero(candidates)
    here = places + 2 * (places // (width - 2)) + width + 1
    gx, gy = gradient.x.take(places), gradient.y.take(places)
    centre, brighter, darker, beside, slant = profiles(magnitude, width, here, gx, gy, method)
    is_crest = (centre * (1 - TIE) > brighter) & (centre >= darker * (1 - TIE))
    crests = np.zeros(candidates.shape, bool)
    crests.put(places, is_crest)

    # At 45° either axial neighbour may be the equal one.
    may_be_twin = is_crest & ((np.abs(beside - centre) <= TIE * centre) | (slant >= 1 - TIE))
    if may_be_twin.any():
        drop_darker_twins(crests, gradient, places[may_be_twin])
    return crests


def profiles(
    magnitude: FloatArray, width: int, here: IntArray, gx: FloatArray, gy: FloatArray, method: str
) -> tuple[FloatArray, ...]:
    """Read a flattened magnitude at the places `here`, and one step along and against the gradient.

    Also return the axial neighbour on the brighter side, and the slant: 0 on an axis, 1 at 45°.
    """
    # The gradient points between an axial neighbour and a diagonal one.
    step_x, step_y = 1 - 2 * (gx < 0).view(np.int8), width - 2 * width * (gy < 0)
    gx, gy = np.abs(gx), np.abs(gy)
    axial, diagonal = step_y + (step_x - step_y) * (gx >= gy), step_x + step_y
    slant = np.minimum(gx, gy) / np.maximum(gx, gy)
    diagonal_share = slant if method == "interpolated" else slant > TAN_22_5

    def between(on_axis: FloatArray, on_diagonal: FloatArray) -> FloatArray:
        return on_axis + diagonal_share * (on_diagonal - on_axis)

    beside = magnitude.take(here + axial)
    brighter = between(beside, magnitude.take(here + diagonal))
    darker = between(magnitude.take(here - axial), magnitude.take(here - diagonal))
    return magnitude.take(here), brighter, darker, beside, slant


def drop_darker_twins(crests: BoolArray, gradient: Gradient, places: IntArray) -> None:
    """Of two equal crests side by side across an edge, clear the darker one.

    A gradient that is not along an axis points past the pixel beside it, and so misses that tie.
    """
    here = np.unravel_index(places, crests.shape)
    magnitude = gradient.magnitude[here]
    has_twin = np.zeros(len(places), bool)
    for axis, along, across in ((0, gradient.y, gradient.x), (1, gradient.x, gradient.y)):
        way = np.sign(along[here]).astype(int)
        ahead = np.clip(here[axis] + way, 0, crests.shape[axis] - 1)
        there = (ahead, here[1]) if axis == 0 else (here[0], ahead)
        has_twin |= (
            crests[there]
            & (ahead != here[axis])
            & (np.abs(along[here]) >= np.abs(across[here]) * (1 - TIE))
            & (np.sign(along[there]) == way)
            & (np.abs(gradient.magnitude[there] - magnitude) <= TIE * magnitude)
        )
    crests.put(places[has_twin], False)

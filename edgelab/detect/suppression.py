"""Non-maximum suppression: keep only the crest of each ridge of gradient magnitude."""

import dataclasses
import math
from collections.abc import Callable
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.ties import OPPOSITE, beats, heading, without_darker_of_equals
from edgelab.filters.derivatives import Gradient
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice
from edgelab.images.validation import (
    BoolArray,
    FloatArray,
    IntArray,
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

    Of two equal neighbours, the one on the brighter side is kept. Beyond the frame and in
    holes, the magnitude is taken to be that of the nearest pixel.

    Parameters
    ----------
    gradient : Gradient
        Of a picture or a volume, from `gradient`.
    method : {"interpolated", "sector"}
        Compare with values interpolated between the neighbours in the exact direction of the
        gradient, or with the neighbours in the nearest of four directions (13 in a volume).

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
    if not isinstance(gradient, Gradient) or len(gradient.components) < 2:
        raise ValueError("suppress_non_maxima takes the el.gradient of a 2-D picture or a volume.")
    count, parts = len(gradient.components), []
    for part in gradient.components:
        filled, holes = as_measured(
            part, gradient.mask, name="gradient", dimensions=(count,), spacing=[1] * count
        )
        parts.append(np.pad(filled, 1, "edge"))
    framed, inside = dataclasses.replace(gradient, components=tuple(parts)), (slice(1, -1),) * count
    return holes.zero((framed.magnitude * keep_crests(framed, method))[inside])


def keep_crests(slope: Gradient, method: str, floor: float = 0) -> BoolArray:
    """Mark the pixels that are higher than their two neighbours across the ridge.

    This is the dearest step, so a caller may spare it the magnitudes up to `floor`. The outermost
    pixels lack a neighbour, and are never marked.
    """
    as_choice(method, "suppression method", METHODS)
    candidates = slope.magnitude > floor
    for axis in range(candidates.ndim):
        candidates.swapaxes(0, axis)[[0, -1]] = False
    here = np.flatnonzero(candidates)
    own, neighbour = slope.magnitude.take(here), neighbour_across(slope, here, method)
    behind, ahead = neighbour(slope.magnitude, -1), neighbour(slope.magnitude, +1)
    is_rising = ~beats(behind, own)
    is_crest = is_rising & beats(own, ahead)  # a tie goes to the brighter side: ahead

    # On a bright line two pixels wide, what lies ahead is the line's other edge.
    tied = np.flatnonzero(is_rising & ~is_crest & ~(beats(own, behind) & beats(ahead, own)))
    if tied.size:
        neighbour = neighbour_across(slope, here[tied], method)
        cosine = (
            sum(
                part.take(here[tied]) / own[tied] * neighbour(part, +1) for part in slope.components
            )
            / ahead[tied]
        )
        is_crest[tied] = cosine < OPPOSITE
    return without_darker_of_equals(here.compress(is_crest), slope)


def neighbour_across(
    slope: Gradient, here: IntArray, method: str
) -> Callable[[FloatArray, int], FloatArray]:
    """Return a function that reads an array one step along the gradient (+1), or against it (−1).

    The step ends between the axial neighbour and the diagonal one: t is 0 at the first and 1 at the
    second. In a volume, a further t leads on to the corner.
    """
    # Pixels are counted row after row, so a step down is the width.
    strides = [math.prod(slope.x.shape[axis + 1 :]) for axis in reversed(range(slope.x.ndim))]
    parts = heading(slope, here)
    steps = [stride - 2 * stride * (part < 0) for part, stride in zip(parts, strides, strict=True)]
    sizes = list(map(abs, parts))
    for i, j in combinations(range(len(sizes)), 2):  # sort the axes, the steepest first
        swap = (steps[j] - steps[i]) * (sizes[j] > sizes[i])
        steps[i], steps[j] = steps[i] + swap, steps[j] - swap
        sizes[i], sizes[j] = np.maximum(sizes[i], sizes[j]), np.minimum(sizes[i], sizes[j])
    ts = [size / sizes[0] for size in sizes[1:]]
    if method == "sector":
        ts = [np.where(t > TAN_22_5, 1.0, 0.0) for t in ts]

    def neighbour(array: FloatArray, way: int) -> FloatArray:
        move = np.add if way > 0 else np.subtract
        place = move(here, steps[0])
        value = nearer = array.take(place)
        for step, t in zip(steps[1:], ts, strict=True):
            further = array.take(move(place, step, out=place))
            value, nearer = (further - nearer) * t + value, further
        return value

    return neighbour

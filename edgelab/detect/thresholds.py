"""From edge strength to a decision: fixed, adaptive and hysteresis thresholds."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.detect.ties import TIE, reaches
from edgelab.filters.smoothing import box
from edgelab.images.validation import (
    BoolArray,
    FloatArray,
    as_choice,
    as_image,
    as_number,
)

UNITS = ("relative", "absolute", "quantile")


def threshold(strength: ArrayLike, level: float, *, units: str = "absolute") -> BoolArray:
    """Mark the pixels whose strength reaches one level. A strength of zero is never an edge.

    Parameters
    ----------
    strength : array_like
        An edge strength, such as ``gradient(image).magnitude``.
    level : float
    units : {"absolute", "relative", "quantile"}
        `level` is a strength, a fraction of the largest strength, or the fraction of all pixels
        that are weaker.

    Returns
    -------
    ndarray of bool

    References
    ----------
    Burger & Burge, *Digital Image Processing*, section 6.4.3.

    Examples
    --------
    >>> el.threshold([0, 2, 10, 40], 0.25, units="relative")
    array([False, False,  True,  True])
    """
    values = as_image(strength, name="strength")
    return reaches(values, to_absolute(values, [as_level(level, "level", units)], units)[0])


def adaptive_threshold(
    strength: ArrayLike, size: int = 31, *, factor: float = 2, floor: float = 0
) -> BoolArray:
    """Mark the pixels that are much stronger than their surroundings.

    Parameters
    ----------
    strength : array_like
        An edge strength, such as ``gradient(image).magnitude``.
    size : int
        The side of the window over which the local mean strength is taken, odd.
    factor : float
        A pixel must reach `factor` times that mean.
    floor : float
        It must also reach this strength. Without a floor, noise is marked in empty regions.

    Returns
    -------
    ndarray of bool

    Examples
    --------
    The faint peak and the strong one are both found.

    >>> el.adaptive_threshold([1, 1, 9, 1, 1, 20, 20, 180, 20, 20], 3).nonzero()
    (array([2, 7]),)
    """
    values = as_image(strength, name="strength")
    local_level = as_number(factor, "factor", minimum=0) * box(values, size, border="reflect")
    return reaches(values, np.maximum(local_level, as_number(floor, "floor", minimum=0)))


def hysteresis(
    strength: ArrayLike, low: float, high: float, *, units: str = "absolute"
) -> BoolArray:
    """Keep the pixels that reach `low` and are connected, through such pixels, to one at `high`.

    Diagonal neighbours count as connected. A strength of zero is never an edge.

    Parameters
    ----------
    strength : array_like
        An edge strength, usually after `suppress_non_maxima`.
    low, high : float
    units : {"absolute", "relative", "quantile"}
        As for `threshold`.

    Returns
    -------
    ndarray of bool

    References
    ----------
    Burger & Burge, *Digital Image Processing*, section 6.5.3.

    Examples
    --------
    >>> el.hysteresis([3, 3, 9, 3, 0, 3, 3], low=2, high=8).astype(int)
    array([1, 1, 1, 1, 0, 0, 0])
    """
    values = as_image(strength, name="strength")
    low, high = to_absolute(values, as_low_and_high(low, high, units), units)
    candidates = reaches(values, low)
    return follow(candidates, values[candidates], low, high)


def follow(crests: BoolArray, strengths: FloatArray, low: float, high: float) -> BoolArray:
    """Keep each connected piece of the crests that reach `low`, if it holds a strong pixel.

    `strengths` has one number for each crest pixel, row after row.
    """
    places, edges = np.flatnonzero(crests), np.zeros(crests.shape, bool)
    edges.ravel()[places] = reaches(strengths, low)
    labels, count = ndimage.label(edges, structure=np.ones((3,) * edges.ndim))
    piece, has_strong_pixel = labels.take(places), np.zeros(count + 1, bool)
    has_strong_pixel[piece.compress(reaches(strengths, high))] = True
    edges.ravel()[places] = has_strong_pixel.take(piece)
    return edges


def as_level(level: float, name: str, units: str) -> float:
    """Return `level` if it makes sense in these `units`."""
    as_choice(units, "units", UNITS)
    level = as_number(level, name, minimum=0)
    if level > (math.inf if units == "absolute" else 1):
        raise ValueError(
            f"With units={units!r}, {name} is a fraction from 0 to 1, but it is {level:g}. "
            "For gray levels a pixel, pass units='absolute'."
        )
    return level


def as_low_and_high(low: float, high: float, units: str) -> list[float]:
    """Return the two thresholds of hysteresis if they make sense together."""
    low, high = as_level(low, "low", units), as_level(high, "high", units)
    if low > high:
        raise ValueError(f"low ({low:g}) must not be above high ({high:g}).")
    return [low, high]


def to_absolute(strength: FloatArray, levels: list[float], units: str) -> list[float]:
    """Convert `levels` to the units of `strength`."""
    if units == "relative":
        largest = float(strength.max())
        return [level * largest for level in levels]
    if units == "quantile":
        return np.quantile(strength, levels).tolist()
    return levels


def too_weak(magnitude: FloatArray, low: float, units: str) -> float:
    """Return a magnitude that cannot reach `low`, judging from one strip of the picture."""
    # The other strips can only raise a relative threshold. A crest just below it may still tie.
    return 0 if units == "quantile" else to_absolute(magnitude, [low], units)[0] * (1 - 2 * TIE)


def yardstick(magnitude: FloatArray, units: str) -> FloatArray:
    """Keep as much of a strip's magnitude as `to_absolute` will need: all, or the largest."""
    return magnitude.ravel() if units == "quantile" else magnitude.max(keepdims=True).ravel()

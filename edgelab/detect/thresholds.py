"""From edge strength to a decision: fixed, adaptive and hysteresis thresholds."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.smoothing import box
from edgelab.images.validation import (
    BoolArray,
    FloatArray,
    IntArray,
    as_choice,
    as_image,
    as_number,
)

UNITS = ("relative", "absolute", "quantile")
_ROUNDING = 1e-9  # a strength this close to a threshold has reached it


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
    return grow(reaches(values, high), within=reaches(values, low))


def grow(seeds: BoolArray, within: BoolArray) -> BoolArray:
    """Return the connected parts of `within` that hold a seed."""
    places = np.flatnonzero(within)
    return grow_listed(within.shape, places, seeds.take(places))


def grow_listed(shape: tuple[int, ...], places: IntArray, is_seed: BoolArray) -> BoolArray:
    """Do what `grow` does, for pixels that are given by their flat indices."""
    grown = np.zeros(shape, bool)
    grown.ravel()[places] = True
    labels, count = ndimage.label(grown, structure=np.ones((3,) * len(shape)))
    part, has_seed = labels.take(places), np.zeros(count + 1, bool)
    has_seed[part.compress(is_seed)] = True
    grown.ravel()[places] = has_seed.take(part)
    return grown


def reaches(strength: FloatArray, level: float | FloatArray) -> BoolArray:
    """Mark the strengths that are positive and at least `level`."""
    return (strength >= level * (1 - _ROUNDING)) & (strength > 0)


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

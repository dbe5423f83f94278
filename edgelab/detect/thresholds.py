"""From edge strength to a decision: fixed, adaptive and hysteresis thresholds."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.detect.ties import TIE, reaches
from edgelab.filters.smoothing import box
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice, as_number
from edgelab.images.validation import BoolArray, FloatArray

UNITS = ("relative", "absolute", "quantile")


def threshold(
    strength: ArrayLike, level: float, *, units: str = "absolute", mask: ArrayLike | None = None
) -> BoolArray:
    """Mark the pixels whose strength reaches one level. A strength of zero is never an edge.

    Parameters
    ----------
    strength : array_like
        An edge strength, such as ``gradient(image).magnitude``.
    level : float
    units : {"absolute", "relative", "quantile"}
        `level` is a strength, a fraction of the largest strength, or the fraction of all pixels
        that are weaker.
    mask
        As for `gaussian`.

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
    values, holes = as_measured(strength, mask, name="strength")
    scale = yardstick(values, units, holes.measured)
    return holes.zero(
        reaches(values, *to_absolute(scale, [as_level(level, "level", units)], units))
    )


def adaptive_threshold(
    strength: ArrayLike,
    size: int = 31,
    *,
    factor: float = 2,
    floor: float = 0,
    mask: ArrayLike | None = None,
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
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray of bool

    Examples
    --------
    The faint peak and the strong one are both found.

    >>> el.adaptive_threshold([1, 1, 9, 1, 1, 20, 20, 180, 20, 20], 3).nonzero()
    (array([2, 7]),)
    """
    values, holes = as_measured(strength, mask, name="strength")
    local_mean = box(values, size, border="reflect", mask=holes.measured)
    level = as_number(factor, "factor", minimum=0) * local_mean
    return holes.zero(reaches(values, np.maximum(level, as_number(floor, "floor", minimum=0))))


def hysteresis(
    strength: ArrayLike,
    low: float,
    high: float,
    *,
    units: str = "absolute",
    mask: ArrayLike | None = None,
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
    mask
        As for `gaussian`.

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
    values, holes = as_measured(strength, mask, name="strength")
    scale = yardstick(values, units, holes.measured)
    low, high = to_absolute(scale, as_low_and_high(low, high, units), units)
    candidates = holes.zero(reaches(values, low))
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


def as_level(level: float, name: str, units: str, known: tuple[str, ...] = UNITS) -> float:
    """Return `level` if it makes sense in these `units`."""
    as_choice(units, "units", known)
    level = as_number(level, name, minimum=0)
    if level > 1 and units in ("relative", "quantile"):
        raise ValueError(
            f"With units={units!r}, {name} is a fraction from 0 to 1, but it is {level:g}. "
            "For gray levels a pixel, pass units='absolute'."
        )
    return level


def as_low_and_high(
    low: float, high: float, units: str, known: tuple[str, ...] = UNITS
) -> list[float]:
    """Return the two thresholds of hysteresis if they make sense together."""
    low, high = as_level(low, "low", units, known), as_level(high, "high", units, known)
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


def yardstick(strength: FloatArray, units: str, measured: BoolArray | None) -> FloatArray:
    """Keep as much of a strip as `to_absolute` will need: all that is measured, or its largest."""
    values = strength if measured is None else strength[measured]
    return values.ravel() if units == "quantile" else np.array([values.max(initial=0)])

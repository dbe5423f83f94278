"""A short cut to the edges of `canny_stages`, for large gray pictures. Read that function first.

It works in float32, on strips that stay in the cache, and folds Sobel's masks into the smoothing.
Wherever rounding could have changed a decision, the `Referee` decides again, so the edges are the
same.
"""

import numpy as np

from edgelab.detect.referee import Referee
from edgelab.detect.suppression import METHODS, TAN_22_5, TIE, profiles
from edgelab.detect.thresholds import grow_listed, reaches, to_absolute
from edgelab.filters.banded import BandedFilter, filtered_strips
from edgelab.filters.smoothing import gaussian_weights
from edgelab.images.validation import BoolArray, FloatArray, IntArray, as_choice

_FEWEST_PIXELS = 128**2
_ROUNDING = 2.5e-7  # of the largest gray level: a generous bound for the error of a magnitude
_CLEAR_OF_NOISE = 200  # times that error; a lower threshold would meet many close calls


def quick_edges(judge: Referee, levels: list[float], units: str) -> BoolArray | None:
    """Return the edges, or None if this picture or these settings need the long way."""
    image, bell = judge.image, gaussian_weights(judge.sigma)
    as_choice(judge.method, "suppression method", METHODS)
    if image.size < _FEWEST_PIXELS or units == "quantile" or judge.border in ("valid", "partial"):
        return None
    level = float(max(image.max(), -image.min()))
    if not 1e-9 < level < 1e15:  # the squares of the slopes must fit into float32
        return None
    noise = _ROUNDING * level / max(judge.sigma, 1)
    corner, side = judge.mask
    smooth, slope = (
        BandedFilter(np.convolve(bell, weights).astype(np.float32))
        for weights in ([2 * corner, 2 * side, 2 * corner], [-0.5, 0, 0.5])
    )

    found, peaks, largest = [], [], np.zeros(1)
    strips = filtered_strips(image, [(smooth, slope), (slope, smooth)], judge.border, margin=1)
    for top, (gx, gy) in strips:
        magnitude, other = gx * gx, gy * gy
        is_flat = magnitude >= other
        magnitude += other
        np.sqrt(magnitude, out=magnitude)
        if units == "relative":
            row = magnitude[1:-1, 1:-1].max(axis=1).argmax() + 1
            column = magnitude[row, 1:-1].argmax() + 1
            peaks.append((top + row - 1) * image.shape[1] + column - 1)
            largest = np.maximum(largest, magnitude[row, column])
        # A relative threshold can only rise, so what is too weak for it now will stay so.
        low = max(to_absolute(largest, levels, units)[0], _CLEAR_OF_NOISE * noise) - 2 * noise
        possible = _may_be_crest(magnitude, is_flat, (gx < 0) == (gy < 0), low, noise)
        places, *verdicts = _crests(magnitude, gx, gy, possible, noise, judge.method)
        found.append((places + top * image.shape[1], *verdicts))

    places, strength, is_close = map(np.concatenate, zip(*found, strict=True))
    thresholds = to_absolute(largest, levels, units)
    if thresholds[0] < _CLEAR_OF_NOISE * noise:
        return None
    is_close &= strength >= thresholds[0]
    for threshold in thresholds:
        is_close |= np.abs(strength - threshold) < 2 * noise
    strength, doubts = strength.astype(np.float64), np.flatnonzero(is_close)
    if doubts.size:
        asked = np.concatenate([places[doubts], np.array(peaks, dtype=np.intp)])
        if (verdict := judge.decide(*np.divmod(asked, image.shape[1]))) is None:
            return None
        is_crest, exact = verdict
        strength[doubts], thresholds = (
            (exact * is_crest)[: doubts.size],
            to_absolute(exact, levels, units),
        )
    kept = np.flatnonzero(reaches(strength, thresholds[0]))
    return grow_listed(image.shape, places.take(kept), reaches(strength.take(kept), thresholds[1]))


def _crests(
    magnitude: FloatArray,
    gx: FloatArray,
    gy: FloatArray,
    possible: BoolArray,
    noise: float,
    method: str,
) -> tuple[IntArray, FloatArray, BoolArray]:
    """Return the places, magnitudes and doubts of a strip's crests, counted without its margin."""
    width = magnitude.shape[1]
    here = np.flatnonzero(possible) + (width + 1)
    slopes = gx.take(here), gy.take(here)
    centre, brighter, darker, beside, slant = profiles(
        magnitude.ravel(), width, here, *slopes, method
    )
    lead = np.minimum(centre * (1 - TIE) - brighter, centre - darker * (1 - TIE))
    kept = np.flatnonzero(lead > -2 * noise)
    here, centre, lead, beside, slant = (a.take(kept) for a in (here, centre, lead, beside, slant))

    tie = TIE * centre + 2 * noise
    is_close = (
        (lead < 2 * noise) | (np.abs(beside - centre) <= tie) | ((1 - slant) * centre <= 2 * tie)
    )
    if method == "sector":
        is_close |= np.abs(slant - TAN_22_5) * centre <= 2 * tie
    return here - 2 * (here // width) - (width - 1), centre, is_close


def _may_be_crest(
    magnitude: FloatArray, is_flat: BoolArray, is_falling: BoolArray, low: float, noise: float
) -> BoolArray:
    """Rule out most pixels by comparisons alone, which cost far less than interpolating.

    A value between two neighbours can be lower than the pixel only if one of the two is. A flat
    gradient is nearer to x than to y, and a falling one lies along the diagonal to the lower right.
    """
    width, values = magnitude.shape[1], magnitude.ravel()

    def shifted(array: np.ndarray, step: int = 0) -> np.ndarray:
        return array.ravel()[width + 1 + step : array.size - width - 1 + step]

    generous = shifted(values) * np.float32(1 + 2 * TIE)
    generous += np.float32(2 * noise)
    is_flat, is_falling = shifted(is_flat), shifted(is_falling)
    is_steep, is_rising = ~is_flat, ~is_falling

    def above(step: int) -> BoolArray:
        return generous >= shifted(values, step)

    south_east, north_west = above(width + 1) & is_falling, above(-width - 1) & is_falling
    south_west, north_east = above(width - 1) & is_rising, above(-width + 1) & is_rising
    is_flat &= (above(1) | south_east | north_east) & (above(-1) | north_west | south_west)
    is_steep &= (above(width) | south_east | south_west) & (above(-width) | north_west | north_east)
    possible = (is_flat | is_steep) & (shifted(values) >= low)
    possible[width - 2 :: width] = possible[width - 1 :: width] = False  # the margin
    return possible

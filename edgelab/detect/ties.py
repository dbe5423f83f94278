"""Ties and rounding: what keeps the edges of a picture the same however it is stored or turned.

A perfect step lies between two pixels, and gives both the same magnitude. In floats they are
only nearly the same, and which is larger depends on the order of the additions, which a flip
changes. Three rules take the decision away from rounding.

1. We compute in float64, whatever the picture's type, and leave a margin in each comparison that
   is far above the rounding error and far below any real difference.
2. A tie goes to the brighter side. Unlike "to the left", that turns with the picture. Its winner
   is not judged against a neighbour that slopes the other way, for that is another edge.
3. A slope that is lost in the last digits of the gray level is no slope.
"""

import math

import numpy as np

from edgelab.filters.borders import crop_to
from edgelab.filters.derivatives import Gradient
from edgelab.images.validation import BoolArray, FloatArray, IntArray

TIE = 1e-5  # magnitudes that differ by less than this fraction count as equal
REACHED = 1 - 1e-9  # of a threshold; a closer margin, because the user chose the number
OPPOSITE = -0.9  # the cosine between two gradients that count as opposite
_LAST_DIGITS = 64 * np.finfo(np.float64).eps


def beats(magnitude: FloatArray, other: FloatArray) -> BoolArray:
    """Mark where `magnitude` is larger than `other` by more than a tie."""
    return magnitude * (1 - TIE) > other


def reaches(strength: FloatArray, level: float | FloatArray) -> BoolArray:
    """Mark the strengths that are positive and at least `level`."""
    return (strength >= level * REACHED) & (strength > 0)


def forget_rounding(slope: Gradient, smoothed: FloatArray) -> Gradient:
    """Set `slope` to zero where it is lost in the last digits of the gray level."""
    if slope.magnitude.min() <= _LAST_DIGITS * max(smoothed.max(), -smoothed.min()):
        level = abs(crop_to(smoothed, slope.x.shape)).reshape(*slope.x.shape, -1).max(axis=-1)
        is_lost = slope.magnitude <= _LAST_DIGITS * level
        for array in (*slope.components, slope.magnitude):
            array[is_lost] = 0
    return slope


def heading(slope: Gradient, places: IntArray) -> list[FloatArray]:
    """Return the change from pixel to pixel along x, y and z: across the edge, on the grid."""
    parts = [part.take(places) for part in slope.components]
    if slope.spacing is None or len(set(slope.spacing)) == 1:
        return parts
    return list(map(np.multiply, parts, reversed(slope.spacing)))


def without_darker_of_equals(crests: IntArray, slope: Gradient) -> BoolArray:
    """Mark the pixels at the places `crests`, but of two equal ones across an edge the brighter.

    A gradient that is not along an axis points past the pixel beside it, and so misses that tie.
    """
    shape, own = slope.x.shape, slope.magnitude.take(crests)
    is_crest = np.zeros(shape, bool)
    is_crest.ravel()[crests] = True
    darker: list[int] = []
    for axis, along in enumerate(reversed(slope.components)):
        step = math.prod(shape[axis + 1 :])  # to the next pixel along this axis
        first = crests[abs(slope.magnitude.take(crests + step, mode="clip") - own) <= TIE * own]
        if first.size:
            first = first[np.unravel_index(first, shape)[axis] < shape[axis] - 1]
            way = np.sign(along.take(first))
            is_pair = is_crest.take(first + step) & (np.sign(along.take(first + step)) == way)
            place = np.where(way > 0, first, first + step)[is_pair]
            sizes = np.abs(heading(slope, place)[::-1])
            darker.extend(place[~beats(sizes.max(axis=0), sizes[axis])])
    is_crest.put(darker, False)
    return is_crest

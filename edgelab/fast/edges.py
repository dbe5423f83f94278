"""Canny's detector, put together from the compiled steps."""

import numpy as np

from edgelab.fast import crests, following
from edgelab.fast.bands import in_bands
from edgelab.fast.plans import Plan, suits_float32
from edgelab.images.validation import BoolArray


def find_edges(rough: Plan, exact: Plan, low: float, high: float, units: str) -> BoolArray | None:
    """Return the edges, or None if float32 leaves too much in doubt."""
    height, width = rough.shape
    room = np.empty(height * width + 1, np.float32)
    thinned = room[:-1].reshape(height, width)
    marks = np.zeros((height + 2, width + 2), np.uint8)  # framed, so that all have neighbours

    def grade(top: int, bottom: int, gray_level: float) -> bool:
        noise = crests.ROUNDING * gray_level
        levels = low, high, noise
        return low > 10 * noise and following.grade(top, bottom, marks, thinned, levels, exact)

    def thin(top: int, bottom: int) -> tuple[float, tuple[int, int], bool]:
        gray_level, steepest = crests.thin(top, bottom, thinned, rough)
        # Absolute thresholds need not wait for the other bands.
        return gray_level, steepest, units == "absolute" and grade(top, bottom, gray_level)

    gray_levels, steepest, graded = zip(*in_bands(thin, rough.shape), strict=True)
    if not suits_float32(gray_levels):
        return None
    if units == "relative":
        largest = max(crests.second_look(*pixel, exact)[1] for pixel in steepest)
        if (1 - high) * largest < 2 * crests.ROUNDING * max(gray_levels):
            return None  # another pixel may be the steepest, and then the only strong one
        low, high = low * largest, high * largest
        graded = tuple(in_bands(grade, rough.shape, max(gray_levels)))
    if not all(graded):
        return None
    edges = np.empty(rough.shape, bool)
    following.follow(edges, marks, room.view(np.uint32))  # `thinned` has served its turn
    return edges

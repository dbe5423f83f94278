"""Smooth, differentiate and thin in one sweep of float32, and take a second look in float64.

Nearly every crest wins or loses by far more than float32 can be wrong. The others are marked as
close calls, and `second_look` decides each by the rules of `edgelab.detect.ties`.
"""

from typing import Any

import numpy as np
from numba import uint64

from edgelab.detect.suppression import TAN_22_5
from edgelab.detect.ties import OPPOSITE, TIE
from edgelab.fast.compiling import Array, borrowing, compiled, inlined
from edgelab.fast.plans import Plan
from edgelab.fast.rows import ONE, TWO, bits_of, new_rows, new_smoother, slope_at, smooth_row

ROUNDING = 4e-7  # of the largest gray level: far more than float32 moves a gradient magnitude


@inlined
def across(rows: Any, left: Any, gx: Any, gy: Any, rule: Any) -> Any:
    """Of 3×3 values, return those behind and ahead of the middle, the axial one ahead, and t."""
    (above, level, below), (tangent, by_sector) = rows, rule
    x, right = left + ONE, left + TWO
    north_west, north, north_east = above[left], above[x], above[right]
    west, east = level[left], level[right]
    south_west, south, south_east = below[left], below[x], below[right]

    leftwards, upwards, is_flat = gx < 0, gy < 0, abs(gx) >= abs(gy)
    axial_ahead = (west if leftwards else east) if is_flat else (north if upwards else south)
    axial_behind = (east if leftwards else west) if is_flat else (south if upwards else north)
    upper = north_west if leftwards == upwards else north_east
    lower = south_east if leftwards == upwards else south_west
    t = (abs(gy) if is_flat else abs(gx)) / (abs(gx) if is_flat else abs(gy))
    share = np.float32(t > tangent) if by_sector else t
    ahead = axial_ahead + share * ((upper if upwards else lower) - axial_ahead)
    behind = axial_behind + share * ((lower if upwards else upper) - axial_behind)
    return behind, ahead, axial_ahead, t


@inlined
def thin_row(out: Array, gx: Array, gy: Array, rows: Any, noise: Any, by_sector: bool) -> Any:
    """Write the magnitude of each crest, negative for a close call. Return the row's largest."""
    largest = np.int32(0)
    rule = np.float32(TAN_22_5), by_sector
    for left in range(uint64(len(out))):
        x = left + ONE
        behind, ahead, beside, t = across(rows, left, gx[x], gy[x], rule)
        own = rows[1][x]
        tie = np.float32(2 * TIE) * own + noise
        is_tied = (abs(own - behind) <= tie) | (abs(own - ahead) <= tie)
        may_have_equal = (abs(beside - own) <= tie) | (own - t * own <= tie)
        found = -own if may_have_equal else own
        found = found if (own > behind) & (own > ahead) else np.float32(0)
        is_on_fence = by_sector & (abs(t - rule[0]) * own <= tie)
        out[left] = -own if is_tied | is_on_fence else found
        largest = np.int32(max(largest, bits_of(own)))
    return largest


@compiled
def thin(top: int, bottom: int, thinned: Array, plan: Plan) -> Any:
    """Fill a band of `thinned`. Return its largest gray level, and its steepest pixel."""
    smoothed = new_rows(3, thinned.shape[1] + 4, thinned)
    rings = smoothed, np.zeros_like(smoothed), np.zeros_like(smoothed), np.zeros_like(smoothed)
    return sweep(top, bottom, thinned, plan, new_smoother(plan), rings)


@borrowing
def sweep(top: int, bottom: int, thinned: Array, plan: Plan, smoother: Any, rings: Any) -> Any:
    """Do the work of `thin`, with the last three rows of each stage in `rings`."""
    width, (smoothed, gx, gy, magnitude) = thinned.shape[1], rings
    level, largest, steepest = np.int32(0), np.int32(-1), (0, 0)
    for y in range(top, bottom + 4):
        oldest, middle, newest = (y + 1) % 3, (y + 2) % 3, y % 3
        level = max(level, smooth_row(smoothed[newest], y, y == top, plan, smoother))
        rows = smoothed[oldest], smoothed[middle], smoothed[newest]
        slope_row(gx[newest], gy[newest], magnitude[newest, : width + 2], rows, plan.mask)
        if y >= top + 4:
            rows = magnitude[oldest], magnitude[middle], magnitude[newest]
            noise = np.float32(ROUNDING) * np.int32(level).view(np.float32)
            if plan.by_sector:  # as two loops, neither pays for the other
                found = thin_row(thinned[y - 4], gx[middle], gy[middle], rows, noise, True)
            else:
                found = thin_row(thinned[y - 4], gx[middle], gy[middle], rows, noise, False)
            if found > largest:
                x = 0
                while bits_of(magnitude[middle, x + 1]) != found:
                    x += 1
                largest, steepest = found, (y - 4, x)
    return np.int32(level).view(np.float32), steepest


@borrowing
def slope_row(gx: Array, gy: Array, magnitude: Array, rows: Any, mask: Any) -> None:
    """Differentiate the middle one of three rows."""
    for x in range(uint64(len(magnitude))):
        gx[x], gy[x], magnitude[x] = slope_at(rows, x, mask)


@compiled
def second_look(row: int, column: int, plan: Plan) -> Any:
    """Return whether a pixel is a crest, and its magnitude. This `plan` has a margin of three."""
    smoothed = smoothed_patch(row, column, plan)
    gx, gy, magnitude = np.empty((5, 5)), np.empty((5, 5)), np.empty((5, 5))
    for y in range(5):
        rows = smoothed[y], smoothed[y + 1], smoothed[y + 2]
        slope_row(gx[y], gy[y], magnitude[y], rows, plan.mask)

    def is_crest(y: int, x: int) -> bool:
        own, where = (
            magnitude[y, x],
            (uint64(x - 1), gx[y, x], gy[y, x], (TAN_22_5, plan.by_sector)),
        )
        behind, ahead, _, _ = across((magnitude[y - 1], magnitude[y], magnitude[y + 1]), *where)
        if behind * (1 - TIE) > own or (own * (1 - TIE) > behind and ahead * (1 - TIE) > own):
            return False
        next_x = across((gx[y - 1], gx[y], gx[y + 1]), *where)[1]
        next_y = across((gy[y - 1], gy[y], gy[y + 1]), *where)[1]
        faces_other_edge = gx[y, x] * next_x + gy[y, x] * next_y < OPPOSITE * own * ahead
        return own * (1 - TIE) > ahead or faces_other_edge

    own, steepest = magnitude[2, 2], max(abs(gx[2, 2]), abs(gy[2, 2]))
    for along, down, right in ((gx, 0, 1), (gy, 1, 0)):
        way = 1 if along[2, 2] > 0 else -1
        y, x = 2 + way * down, 2 + way * right
        is_across = abs(along[2, 2]) >= steepest * (1 - TIE) and along[y, x] * way > 0
        if is_across and abs(magnitude[y, x] - own) <= TIE * own and is_crest(y, x):
            return False, own  # it is the darker of two equals
    return is_crest(2, 2), own


@compiled
def smoothed_patch(row: int, column: int, plan: Plan) -> Array:
    """Smooth the 7×7 pixels round one, in float64."""
    reach, size = plan.reach, 2 * plan.reach + 7
    line, halfway, patch = np.empty(size), np.zeros((size, 7)), np.zeros((7, 7))
    for y in range(size):
        for x in range(size):
            source_row, source_column = plan.rows[row + y], plan.columns[column + x]
            is_zero = source_row < 0 or source_column < 0
            line[x] = 0 if is_zero else plan.image[source_row, source_column]
        for k in range(2 * reach + 1):
            for x in range(7):
                halfway[y, x] += plan.weights[abs(k - reach)] * line[x + k]
    for y in range(7):
        for k in range(2 * reach + 1):
            for x in range(7):
                patch[y, x] += plan.weights[abs(k - reach)] * halfway[y + k, x]
    return patch

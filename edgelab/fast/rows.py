"""Compiled smoothing and Sobel masks, one row at a time.

Each thread takes a band of the picture, and keeps only the last few rows of each stage, in a ring
that fits the processor's cache. The inner loops are simple enough for the compiler to turn into
vector instructions. That is why their indices are unsigned: a signed one might count from the end.
"""

from typing import Any

import numpy as np
from numba import uint64

from edgelab.fast.compiling import Array, borrowing, compiled, inlined
from edgelab.fast.plans import Plan

ONE, TWO = np.uint64(1), np.uint64(2)


@compiled
def new_rows(count: int, width: int, like: Array) -> Array:
    """Make rows that each begin where a vector does, and so are a little wider than asked."""
    return np.zeros((count, (width + 15) // 16 * 16), like.dtype)


@inlined
def bits_of(value: Any) -> Any:
    """Order numbers by size, with NaN last. Unlike that of floats, this maximum vectorises."""
    return np.int32(np.float32(value).view(np.int32) & 0x7FFFFFFF)


@borrowing
def weighted_sum(out: Array, source: Array, starts: Array, weights: Array) -> None:
    """Add up rows of `source` that begin at `starts`, with symmetric weights, the middle one first.

    ``starts[2 * k - 1]`` and ``starts[2 * k]`` share ``weights[k]``. The pairs come in fours, so
    that `out` is read and written a quarter as often.
    """
    count, middle, w0 = uint64(len(out)), starts[0], weights[0]
    if len(weights) == 1:
        for x in range(count):
            out[x] = w0 * source[middle + x]
    for k in range(1, len(weights), 4):
        w1, w2, w3, w4 = weights[k], weights[k + 1], weights[k + 2], weights[k + 3]
        a, b, c, d = starts[2 * k - 1], starts[2 * k], starts[2 * k + 1], starts[2 * k + 2]
        e, f, g, h = starts[2 * k + 3], starts[2 * k + 4], starts[2 * k + 5], starts[2 * k + 6]
        for x in range(count):
            total = w0 * source[middle + x] if k == 1 else out[x]
            total += w1 * (source[a + x] + source[b + x]) + w2 * (source[c + x] + source[d + x])
            total += w3 * (source[e + x] + source[f + x]) + w4 * (source[g + x] + source[h + x])
            out[x] = total


@borrowing
def load_row(line: Array, image: Array, row: int, columns: Array) -> Any:
    """Copy one row with its border into `line`, and return the `bits_of` its largest value."""
    if row < 0:
        line[:] = 0
        return np.int32(0)
    y, width, level = uint64(row), uint64(image.shape[1]), np.int32(0)
    margin = uint64((len(columns) - image.shape[1]) // 2)
    for x in range(width):
        line[margin + x] = image[y, x]
        level = np.int32(max(level, bits_of(image[y, x])))
    for x in range(margin):
        for place in (x, margin + width + x):
            line[place] = image[y, columns[place]] if columns[place] >= 0 else 0
    return level


@compiled
def new_smoother(plan: Plan) -> Any:
    """Make the buffers of one thread: a padded line, a ring of rows, and two lists of starts."""
    reach, weights = plan.reach, plan.weights
    ring = new_rows(2 * reach + 1, len(plan.columns) - 2 * reach, weights)
    line = np.zeros(ring.shape[1] + 2 * reach, weights.dtype)
    along = np.full(2 * len(weights) - 1, reach, np.uint64)  # the middle, then 1, 2, ... from it
    for k in range(1, reach + 1):
        along[2 * k - 1], along[2 * k] = reach - k, reach + k
    return line, ring, ring.ravel(), along, np.empty_like(along)


@borrowing
def smooth_row(out: Array, y: int, is_first: bool, plan: Plan, smoother: Any) -> Any:
    """Compute row `y` of the smoothed picture. Return the `bits_of` the largest value read."""
    line, ring, flat_ring, along, down = smoother
    size, level = len(ring), np.int32(0)
    for row in range(y if is_first else y + size - 1, y + size):
        level = max(level, load_row(line, plan.image, plan.rows[row], plan.columns))
        weighted_sum(ring[row % size], line, along, plan.weights)
    first = y % size
    for k in range(len(down)):
        place = first + np.int64(along[k])
        down[k] = (place - size if place >= size else place) * ring.shape[1]
    weighted_sum(out, flat_ring, down, plan.weights)
    return level


@inlined
def slope_at(rows: Any, left: Any, mask: Any) -> Any:
    """Apply a 3×3 operator whose left column is `left`. Return gx, gy and the magnitude."""
    (above, level, below), (corner, side), centre, right = rows, mask, left + ONE, left + TWO
    falling, rising = below[right] - above[left], above[right] - below[left]
    gx = corner * (falling + rising) + side * (level[right] - level[left])
    gy = corner * (falling - rising) + side * (below[centre] - above[centre])
    return gx, gy, np.sqrt(gx * gx + gy * gy)


@compiled
def smooth(top: int, bottom: int, out: Array, plan: Plan) -> Any:
    """Fill a band of `out` with the smoothed picture. Return its largest gray level."""
    smoother, level = new_smoother(plan), np.int32(0)
    for y in range(top, bottom):
        level = max(level, smooth_row(out[y], y, y == top, plan, smoother))
    return np.int32(level).view(np.float32)


@compiled
def steepness(top: int, bottom: int, out: Array, plan: Plan) -> Any:
    """Fill a band of `out` with the gradient magnitude. Return its largest gray level."""
    smoother, level = new_smoother(plan), np.int32(0)
    smoothed = new_rows(3, out.shape[1] + 2, out)
    for y in range(top, bottom + 2):
        above, middle, below = smoothed[(y + 1) % 3], smoothed[(y + 2) % 3], smoothed[y % 3]
        if plan.reach:
            level = max(level, smooth_row(below, y, y == top, plan, smoother))
        else:
            level = max(level, load_row(below, plan.image, plan.rows[y], plan.columns))
        if y >= top + 2:
            magnitude = out[y - 2]
            for x in range(uint64(len(magnitude))):
                magnitude[x] = slope_at((above, middle, below), x, plan.mask)[2]
    return np.int32(level).view(np.float32)

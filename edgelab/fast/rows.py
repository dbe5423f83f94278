"""Compiled smoothing and Sobel masks, one row at a time.

Each thread takes a band of the picture, and keeps only the last few rows of each stage, in a ring
that fits the processor's cache. The inner loops are simple enough for the compiler to turn into
vector instructions. That is why their indices are unsigned: a signed one might count from the end.
"""

from typing import Any

import numpy as np
from numba import prange, uint64

from edgelab.fast.compiling import compiled

Array = Any  # Numba infers the types


@compiled()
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


@compiled(reorder=True)
def load_row(line: Array, image: Array, row: int, columns: Array) -> Any:
    """Copy one row with its border into `line`, and return its mean square. −1 stands for zeros."""
    if row < 0:
        line[:] = 0
        return 0.0
    pixels, margin = image[row], (len(line) - image.shape[1]) // 2
    inside, energy = line[margin:], np.float32(0)
    for x in range(uint64(len(pixels))):
        inside[x] = pixels[x]
        energy += np.float32(pixels[x]) * np.float32(pixels[x])
    for x in range(margin):
        for place in (x, len(line) - 1 - x):
            line[place] = pixels[columns[place]] if columns[place] >= 0 else 0
    return energy / len(pixels)


@compiled()
def new_smoother(columns: Array, weights: Array, reach: int) -> Any:
    """Make the buffers of one thread: a padded line, a ring of rows, and two lists of starts."""
    line = np.empty(len(columns), weights.dtype)
    ring = np.empty((2 * reach + 1, len(columns) - 2 * reach), weights.dtype)
    steps = np.zeros(2 * len(weights) - 1, np.int64)  # 0, −1, 1, −2, 2, ..., then spare zeros
    for k in range(1, reach + 1):
        steps[2 * k - 1], steps[2 * k] = -k, k
    return line, ring, (reach + steps).astype(np.uint64), np.empty(len(steps), np.uint64)


@compiled()
def smooth_row(out: Array, y: int, is_first: bool, source: Any, smoother: Any) -> float:
    """Compute row `y` of the smoothed picture. Return the largest mean square of the rows read."""
    image, rows, columns, weights = source
    line, ring, along, down = smoother
    size, energy = len(ring), 0.0
    for row in range(y if is_first else y + size - 1, y + size):
        found = load_row(line, image, rows[row], columns)
        energy = found if found > energy or found != found else energy  # NaN must survive
        weighted_sum(ring[row % size], line, along, weights)
    first = y % size
    for k in range(len(down)):
        place = first + np.int64(along[k])
        down[k] = (place - size if place >= size else place) * ring.shape[1]
    weighted_sum(out, ring.ravel(), down, weights)
    return energy


@compiled()
def slope_row(gx: Array, gy: Array, magnitude: Array, smoothed: Array, y: int, mask: Any) -> None:
    """Apply a 3×3 operator to the rows `y` to `y + 2` of a ring of three."""
    above, level, below = smoothed[y % 3], smoothed[(y + 1) % 3], smoothed[(y + 2) % 3]
    side, middle = mask
    for x in range(uint64(len(magnitude))):
        centre, right = x + uint64(1), x + uint64(2)
        falling, rising = below[right] - above[x], above[right] - below[x]
        along = side * (falling + rising) + middle * (level[right] - level[x])
        down = side * (falling - rising) + middle * (below[centre] - above[centre])
        gx[x], gy[x], magnitude[x] = along, down, np.sqrt(along * along + down * down)


@compiled(parallel=True)
def smooth(out: Array, source: Any, reach: int, energy: Array) -> None:
    """Fill `out` with the smoothed picture, in as many bands as `energy` is long."""
    image, rows, columns, weights = source
    for band in prange(len(energy)):
        top, bottom = band * len(out) // len(energy), (band + 1) * len(out) // len(energy)
        smoother, total = new_smoother(columns, weights, reach), 0.0
        for y in range(top, bottom):
            total += smooth_row(out[y], y, y == top, (image, rows, columns, weights), smoother)
        energy[band] = total / (bottom - top)


@compiled(parallel=True)
def steepness(out: Array, source: Any, reach: int, energy: Array, mask: Any) -> None:
    """Fill `out` with the gradient magnitude."""
    image, rows, columns, weights = source
    for band in prange(len(energy)):
        top, bottom = band * len(out) // len(energy), (band + 1) * len(out) // len(energy)
        smoother, total = new_smoother(columns, weights, reach), 0.0
        smoothed = np.empty((3, out.shape[1] + 2), out.dtype)
        gx, gy = np.empty(out.shape[1], out.dtype), np.empty(out.shape[1], out.dtype)
        for y in range(top, bottom + 2):
            if reach:
                total += smooth_row(
                    smoothed[y % 3], y, y == top, (image, rows, columns, weights), smoother
                )
            else:
                total += load_row(smoothed[y % 3], image, rows[y], columns)
            if y >= top + 2:
                slope_row(gx, gy, out[y - 2], smoothed, y - 2, mask)
        energy[band] = total / (bottom - top)

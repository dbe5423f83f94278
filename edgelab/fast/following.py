"""Compiled hysteresis. Only the weak pixels that are rescued are visited one by one."""

from typing import Any

import numpy as np
from numba import uint64
from numba.cpython.unsafe.numbers import trailing_zeros

from edgelab.detect.ties import REACHED
from edgelab.fast.compiling import Array, borrowing, compiled
from edgelab.fast.crests import second_look
from edgelab.fast.plans import Plan
from edgelab.fast.rows import ONE

WEAK, EDGE, CLOSE_CALL = np.uint8(1), np.uint8(2), np.uint8(4)


@borrowing
def grade_row(marks: Array, thinned: Array, y: Any, levels: Any) -> Any:
    """Mark the weak and the strong crests of a row. Return whether it has a close call."""
    low, high, noise = np.float32(levels[0]), np.float32(levels[1]), np.float32(levels[2])
    seen = np.uint8(0)
    for x in range(uint64(thinned.shape[1])):
        strength = thinned[y, x]
        is_close = (strength < low + noise) | (abs(strength - high) < noise)  # or is negative
        mark = CLOSE_CALL if is_close else EDGE if strength > high else WEAK
        marks[y + ONE, x + ONE] = mark = mark if abs(strength) > low - noise else np.uint8(0)
        seen = np.uint8(seen | mark)
    return seen >= CLOSE_CALL


@compiled
def grade(top: int, bottom: int, marks: Array, thinned: Array, levels: Any, exact: Plan) -> bool:
    """Fill a band of `marks`. Give up if the second looks would take longer than NumPy."""
    low, high, _ = levels
    looks_left = 100 + 16 * (bottom - top) * thinned.shape[1] // (2 * exact.reach + 7) ** 2
    for y in range(top, bottom):
        if not grade_row(marks, thinned, uint64(y), levels):
            continue
        for x in range(thinned.shape[1]):
            if marks[uint64(y + 1), uint64(x + 1)] == CLOSE_CALL:
                is_crest, strength = second_look(y, x, exact)
                reached = int(strength >= low * REACHED) + int(strength >= high * REACHED)
                marks[y + 1, x + 1], looks_left = is_crest * reached, looks_left - 1
        if looks_left < 0:
            return False
    return True


@compiled
def follow(edges: Array, marks: Array, queue: Array) -> None:
    """Fill `edges` with the strong pixels of `marks`, and the weak ones that are joined to them."""
    spread(marks.ravel(), marks.shape[1], queue, list_first_rescued(marks, queue))
    for y in range(uint64(len(edges))):
        for x in range(uint64(edges.shape[1])):
            edges[y, x] = marks[y + ONE, x + ONE] == EDGE


@compiled
def list_first_rescued(marks: Array, queue: Array) -> int:
    """Put the weak pixels that touch a strong one into `queue`, and return their number."""
    flat, stride = marks.ravel(), uint64(marks.shape[1])
    touches = np.zeros(4096, np.uint8)
    words, count = touches.view(np.uint64), uint64(0)
    first, end = stride + ONE, uint64(len(flat)) - stride - ONE
    for start in range(first, end, uint64(len(touches))):
        size = min(uint64(len(touches)), end - start)
        touches[size:] = 0
        for x in range(size):
            here = start + x
            above, below = here - stride, here + stride
            around = flat[above - ONE] | flat[above] | flat[above + ONE] | flat[here - ONE]
            around |= flat[below - ONE] | flat[below] | flat[below + ONE] | flat[here + ONE]
            touches[x] = flat[here] & (around >> ONE) & WEAK
        for word in range(uint64(len(words))):  # eight pixels at a time, since few are flagged
            flags = words[word]
            while flags:
                queue[count] = start + uint64(8) * word + (trailing_zeros(flags) >> uint64(3))
                count += ONE
                flags &= flags - ONE
    return count


@compiled
def spread(marks: Array, width: int, queue: Array, count: Any) -> None:
    """Accept the pixels in `queue`, and let each add its weak neighbours to the end of it."""
    for slot in range(count):
        marks[queue[slot]] = EDGE
    slot, stride = uint64(0), uint64(width)
    while slot < count:
        corner = uint64(queue[slot]) - stride - ONE
        for down in range(uint64(3)):
            for right in range(uint64(3)):
                neighbour = corner + down * stride + right
                is_weak = marks[neighbour] & WEAK
                marks[neighbour] += is_weak  # which makes it an EDGE
                queue[count] = neighbour  # kept only if it was weak: there is no branch
                count += uint64(is_weak)
        slot += ONE

"""Canny's stages, compiled and fused: no whole intermediate picture is ever stored."""

from typing import Any

import numpy as np
from numba import prange, uint64

from edgelab.detect.suppression import TIE
from edgelab.fast.compiling import compiled
from edgelab.fast.rows import Array, new_smoother, slope_row, smooth_row

CREST, DOUBT = 1, 2
EDGE, WEAK = 1, 2
COLUMN_BITS = 16  # a pixel's row and column share one 32-bit number
ROUNDING = 2e-7  # of the gray level: how far float32 can move a gradient magnitude


@compiled()
def judge_row(flags: Array, gx: Array, gy: Array, magnitude: Array, y: int, limits: Any) -> None:
    """Flag the crests, and the pixels that float32 cannot decide. The loop has no branch."""
    above, level, below = magnitude[(y - 1) % 3], magnitude[y % 3], magnitude[(y + 1) % 3]
    low, noise, by_sector = limits
    almost, tangent = np.float32(1 - TIE), np.float32(np.tan(np.pi / 8))
    for left in range(uint64(len(level) - 2)):
        x, right = left + uint64(1), left + uint64(2)
        north_west, north, north_east = above[left], above[x], above[right]
        west, centre, east = level[left], level[x], level[right]
        south_west, south, south_east = below[left], below[x], below[right]
        leftwards, upwards, along, down = gx[x] < 0, gy[x] < 0, abs(gx[x]), abs(gy[x])

        is_flat = along >= down
        ahead = (west if leftwards else east) if is_flat else (north if upwards else south)
        behind = (east if leftwards else west) if is_flat else (south if upwards else north)
        is_falling = leftwards == upwards
        upper = north_west if is_falling else north_east
        lower = south_east if is_falling else south_west
        slant = (down if is_flat else along) / (along if is_flat else down)
        share = (np.float32(1) if slant > tangent else np.float32(0)) if by_sector else slant
        brighter = ahead + share * ((upper if upwards else lower) - ahead)
        darker = behind + share * ((lower if upwards else upper) - behind)

        lead, other_lead = centre * almost - brighter, centre - darker * almost
        lead = lead if lead < other_lead else other_lead
        tie = np.float32(TIE) * centre + noise
        is_close = (lead < noise) | (abs(ahead - centre) <= tie) | (abs(along - down) <= tie)
        verdict = np.uint8(DOUBT if is_close else 0) | np.uint8(lead > 0)
        flags[left] = verdict if (lead > -noise) & (centre >= low) & (centre > 0) else np.uint8(0)


@compiled()
def largest_of(values: Array) -> Any:
    """Positive floats are ordered as their bits are, and the maximum of integers vectorises."""
    bits, largest = values.view(np.int32), np.int32(0)
    for x in range(uint64(len(bits))):
        largest = np.int32(max(largest, bits[x]))
    return np.int32(largest).view(np.float32)


@compiled()
def collect(found: Any, count: int, flags: Array, strengths: Array, row: int) -> int:
    """Append the flagged pixels of a row, skipping eight empty ones at a time."""
    places, kept, kinds = found
    words = flags.view(np.uint64)
    for word in range(uint64(len(words))):
        if words[word]:
            for x in range(uint64(8) * word, uint64(8) * word + uint64(8)):
                slot = uint64(count)  # always written, and kept only if flagged: no branch
                places[slot], kept[slot], kinds[slot] = (
                    (row << COLUMN_BITS) + np.int64(x),
                    strengths[x],
                    flags[x],
                )
                count += flags[x] != 0
    return count


@compiled(parallel=True)
def find_crests(found: Any, source: Any, reach: int, energy: Array, mask: Any, rule: Any) -> Any:
    """List the crests of each band. Return how many each has, and its largest magnitude."""
    image, rows, columns, weights = source
    places, strengths, kinds = found
    floor, share, by_sector = rule
    bands, height, width = len(energy), len(rows) - 2 * reach - 4, len(columns) - 2 * reach - 4
    counts, largest = np.zeros(bands, np.int64), np.zeros(bands, np.float32)
    for band in prange(bands):
        top, bottom = band * height // bands, (band + 1) * height // bands
        smoother, smoothed = (
            new_smoother(columns, weights, reach),
            np.empty((3, width + 4), np.float32),
        )
        gx, gy = np.empty((3, width + 2), np.float32), np.empty((3, width + 2), np.float32)
        magnitude, flags = (
            np.empty((3, width + 2), np.float32),
            np.zeros(-(-width // 8) * 8, np.uint8),
        )
        spare = np.zeros(len(flags), np.float32)
        count, strongest, level = 0, 0.0, 0.0
        for y in range(top, bottom + 4):
            seen = smooth_row(
                smoothed[y % 3], y, y == top, (image, rows, columns, weights), smoother
            )
            level = seen if seen > level or seen != seen else level
            if y >= top + 2:
                slope_row(
                    gx[(y - 2) % 3], gy[(y - 2) % 3], magnitude[(y - 2) % 3], smoothed, y - 2, mask
                )
            if y >= top + 4:
                ring = (y - 3) % 3
                inside = magnitude[ring, 1:-1]
                strongest = max(strongest, largest_of(inside))
                # A relative threshold can only rise, so what is too weak for it now will stay so.
                low = np.float32(0.999 * max(floor, share * strongest))
                limits = low, np.float32(ROUNDING * np.sqrt(level)), by_sector
                judge_row(flags, gx[ring], gy[ring], magnitude, y - 3, limits)
                for x in range(uint64(width)):
                    spare[x] = inside[x]
                count = collect(
                    (places[band], strengths[band], kinds[band]), count, flags, spare, y - 4
                )
        counts[band], largest[band], energy[band] = count, strongest, level
    return counts, largest


@compiled()
def list_doubts(found: Any, counts: Array, levels: Any) -> Any:
    """Return the slots of the pixels that float32 cannot decide, and how many are candidates."""
    _, strengths, kinds = found
    low, high, noise = levels
    slots, total = np.empty(counts.sum(), np.int64), 0
    count = 0
    for band in range(len(counts)):
        for slot in range(counts[band]):
            strength = strengths[band, slot]
            total += strength >= low
            slots[count] = band * kinds.shape[1] + slot
            is_close = (abs(strength - low) < noise) | (abs(strength - high) < noise)
            count += is_close | ((kinds[band, slot] >= DOUBT) & (strength >= low))
    return slots[:count], total


@compiled()
def flood(marks: Array, place: int, top: int, bottom: int, stack: Array) -> None:
    """Turn the weak pixels that are connected to this one into edges, within a band of rows."""
    stack[0], depth = place, 1
    while depth:
        depth -= 1
        row, column = int(stack[depth] >> COLUMN_BITS), int(stack[depth] % 2**COLUMN_BITS)
        for y in range(max(row - 1, top), min(row + 2, bottom)):
            for x in range(max(column - 1, 0), min(column + 2, marks.shape[1])):
                if marks[uint64(y), uint64(x)] == WEAK:
                    marks[uint64(y), uint64(x)] = EDGE
                    stack[depth] = (y << COLUMN_BITS) + x
                    depth += 1


@compiled(parallel=True)
def follow(marks: Array, found: Any, counts: Array, low: float, high: float) -> None:
    """Hysteresis: within each band at the same time, and then across the seams."""
    places, strengths, kinds = found
    bands, height = len(counts), len(marks)
    for band in prange(bands):
        top, bottom = band * height // bands, (band + 1) * height // bands
        marks[top:bottom] = 0
        for slot in range(counts[band]):
            is_kept = (kinds[band, slot] & CREST) & (strengths[band, slot] >= low)
            place = places[band, slot]
            marks[place >> COLUMN_BITS, place % 2**COLUMN_BITS] = is_kept * (
                EDGE if strengths[band, slot] >= high else WEAK
            )
        # A strong pixel is an edge already, so only the weak ones need look around.
        stack = np.empty(counts[band] + 1, np.uint32)
        for slot in range(counts[band]):
            grow_from(marks, places[band, slot], top, bottom, stack)
    stack = np.empty(counts.sum() + 1, np.uint32)
    for band in range(1, bands):
        seam = band * height // bands
        for y in (seam - 1, seam):
            for x in range(marks.shape[1]):
                grow_from(marks, (y << COLUMN_BITS) + x, 0, height, stack)
    for band in prange(bands):
        for slot in range(counts[band]):
            marks[places[band, slot] >> COLUMN_BITS, places[band, slot] % 2**COLUMN_BITS] &= EDGE


@compiled()
def grow_from(marks: Array, place: int, top: int, bottom: int, stack: Array) -> None:
    """If this pixel is weak and touches an edge, accept it and all that hangs on it."""
    row, column = int(place >> COLUMN_BITS), int(place % 2**COLUMN_BITS)
    if marks[uint64(row), uint64(column)] != WEAK:
        return
    left, right = uint64(max(column - 1, 0)), uint64(min(column + 1, marks.shape[1] - 1))
    around = 0
    for y in (uint64(max(row - 1, top)), uint64(row), uint64(min(row + 1, bottom - 1))):
        around |= marks[y, left] | marks[y, uint64(column)] | marks[y, right]
    if around & EDGE:
        marks[row, column] = EDGE
        flood(marks, place, top, bottom, stack)

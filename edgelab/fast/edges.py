"""Run the compiled Canny in float32, and settle its close calls as the NumPy twin does."""

import numpy as np

from edgelab.detect import suppression
from edgelab.detect.thresholds import to_absolute
from edgelab.fast import crests
from edgelab.fast.compiling import run
from edgelab.fast.plans import Plan
from edgelab.filters.derivatives import slopes_3x3
from edgelab.filters.smoothing import gaussian_weights
from edgelab.images.validation import BoolArray, FloatArray, IntArray

_TOLERATED = 2e-4  # of the candidates may stay as float32 decided them
_PIXELS_A_DOUBT = 100  # with more close calls than this, the twin is quicker
_PATCH = 7  # smoothed pixels that decide one crest and its neighbours
_BATCH = 2**20  # pixels


def find_edges(
    plan: Plan,
    exact: FloatArray,
    sigma: float,
    mask: tuple[float, float],
    levels: list[float],
    units: str,
    method: str,
) -> BoolArray | None:
    """Return the edges, or None if float32 cannot be trusted on this picture."""
    height, width = plan.shape
    room = (len(plan.energy), (height // len(plan.energy) + 1) * width + 8)
    found = np.empty(room, np.uint32), np.empty(room, np.float32), np.empty(room, np.uint8)
    floor, share = (levels[0], 0.0) if units == "absolute" else (0.0, levels[0])
    rule, narrow = (floor, share, method == "sector"), (np.float32(mask[0]), np.float32(mask[1]))
    counts, largest = run(crests.find_crests, found, *plan[:3], narrow, rule)
    if not plan.is_trustworthy():
        return None
    low, high = to_absolute(largest, levels, units)
    noise = crests.ROUNDING * float(plan.energy.max()) ** 0.5
    if low < 1000 * noise:
        return None

    doubts, candidates = run(crests.list_doubts, found, counts, (low, high, noise))
    if len(doubts) > _TOLERATED * candidates:
        if len(doubts) * _PIXELS_A_DOUBT > height * width:
            return None
        places, strengths, kinds = (array.ravel() for array in found)
        step = max(1, _BATCH // (2 * plan.reach + _PATCH) ** 2)
        for start in range(0, len(doubts), step):
            slots = doubts[start : start + step]
            kinds[slots], strength = _decide(plan, exact, sigma, mask, places[slots], method)
            # float32 would round the exact strength back across the threshold.
            reached = [strength >= level * (1 - 1e-9) for level in (high, low)]
            strengths[slots] = np.select(reached, [2 * high, (low + high) / 2], 0)
    marks = np.empty(plan.shape, np.uint8)
    run(crests.follow, marks, found, counts, low, high)
    return marks.view(bool)


def _decide(
    plan: Plan,
    exact: FloatArray,
    sigma: float,
    mask: tuple[float, float],
    places: IntArray,
    method: str,
) -> tuple[BoolArray, FloatArray]:
    """Smooth a patch round each pixel in float64, and judge all patches as one tall picture."""
    weights, near = gaussian_weights(sigma), np.arange(_PATCH + 2 * plan.reach) - 1
    centres = np.divmod(places.astype(np.intp), 2**crests.COLUMN_BITS)
    rows, columns = (
        indices.take(centre[:, None] + near, mode="clip")
        for indices, centre in zip(plan.source[1:3], centres, strict=True)
    )
    rows, columns = rows[:, :, None], columns[:, None, :]
    patches = exact[rows, columns] * ((rows >= 0) & (columns >= 0))
    band = np.zeros((_PATCH, len(near)))
    for shift, line in enumerate(band):
        line[shift : shift + weights.size] = weights
    smoothed = np.zeros((len(places) * _PATCH + 2, _PATCH))
    smoothed[:-2] = (band @ patches @ band.T).reshape(-1, _PATCH)
    slope = slopes_3x3(smoothed, *mask)

    # A pixel's neighbours matter as its possible twins, if they lie on the picture.
    around = np.arange(_PATCH) - 2
    is_row, is_column = (
        (np.abs(around) <= 1) & (centre[:, None] + around >= 0) & (centre[:, None] + around < side)
        for centre, side in zip(centres, plan.shape, strict=True)
    )
    candidates = (is_row[:, :, None] & is_column[:, None, :-2]).reshape(slope.x.shape)
    is_crest = suppression.find_crests(slope, candidates & (slope.magnitude > 0), method)
    return is_crest[2::_PATCH, 2], slope.magnitude[2::_PATCH, 2]

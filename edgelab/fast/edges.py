"""Run the compiled Canny in float32, and leave its close calls to the referee."""

import numpy as np

from edgelab.detect.referee import Referee
from edgelab.detect.thresholds import reaches, to_absolute
from edgelab.fast import crests
from edgelab.fast.compiling import run
from edgelab.fast.plans import Plan
from edgelab.images.validation import BoolArray

_TOLERATED = 2e-4  # of the candidates may stay as float32 decided them


def find_edges(plan: Plan, judge: Referee, levels: list[float], units: str) -> BoolArray | None:
    """Return the edges, or None if float32 cannot be trusted on this picture."""
    height, width = plan.shape
    room = (len(plan.energy), (height // len(plan.energy) + 1) * width + 8)
    found = np.empty(room, np.uint32), np.empty(room, np.float32), np.empty(room, np.uint8)
    floor, share = (levels[0], 0.0) if units == "absolute" else (0.0, levels[0])
    rule, narrow = (floor, share, judge.method == "sector"), tuple(map(np.float32, judge.mask))
    counts, largest = run(crests.find_crests, found, *plan[:3], narrow, rule)
    if not plan.is_trustworthy():
        return None
    low, high = to_absolute(largest, levels, units)
    noise = crests.ROUNDING * float(plan.energy.max()) ** 0.5
    if low < 1000 * noise:
        return None

    doubts, candidates = run(crests.list_doubts, found, counts, (low, high, noise))
    if len(doubts) > _TOLERATED * candidates:
        places, strengths, kinds = (array.ravel() for array in found)
        pixels = np.divmod(places[doubts].astype(np.intp), 2**crests.COLUMN_BITS)
        if (verdict := judge.decide(*pixels)) is None:
            return None
        kinds[doubts], exact = verdict
        # float32 would round the exact strength back across the threshold.
        reached = [reaches(exact, high), reaches(exact, low)]
        strengths[doubts] = np.select(reached, [2 * high, (low + high) / 2], 0)
    marks = np.empty(plan.shape, np.uint8)
    run(crests.follow, marks, found, counts, low, high)
    return marks.view(bool)

"""Time rivals in turns, so that a change in the machine's load hits them alike."""

import statistics
import time
from collections.abc import Callable

import numpy as np

import edgelab as el
from edgelab.images.validation import FloatArray


def race(*rivals: Callable[[], object], seconds: float = 1.5) -> list[float]:
    """Return the median milliseconds of each, after one call to warm up."""
    times: list[list[float]] = [[] for _ in rivals]
    for rival in rivals:
        rival()
    deadline = time.perf_counter() + seconds
    while min(map(len, times)) < 7 or time.perf_counter() < deadline:
        for rival, record in zip(rivals, times, strict=True):
            # Libraries keep their threads spinning for a while, which would slow the next rival.
            time.sleep(0.02)
            turn_ends = time.perf_counter() + 0.1
            while (start := time.perf_counter()) < turn_ends:
                rival()
                record.append(1000 * (time.perf_counter() - start))
    return [statistics.median(record) for record in times]


def photograph(height: int, width: int) -> FloatArray:
    """Tile a picture of this size from sample photographs, each at its own resolution."""
    names = ["camera", "astronaut", "hubble_deep_field", "gravel", "brick", "grass"]
    tiles = [el.sample(name)[-512:, :512].round() for name in names]
    rows, columns = -(-height // 512), -(-width // 512)
    grid = [[tiles[(r * columns + c) % len(tiles)] for c in range(columns)] for r in range(rows)]
    return np.ascontiguousarray(np.block(grid)[:height, :width])

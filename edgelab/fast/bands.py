"""Give each core a band of the picture's rows.

The threads are Python's, because Numba's own do not survive the fork of a `multiprocessing.Pool`.
"""

import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numba

_HEAD_START = 40_000  # pixels: about what one thread gets through while another wakes up
_FEWEST_PIXELS = 100_000  # of a band; for fewer, a thread costs more than it saves
_FEWEST_ROWS = 32  # each band has to read some rows of its neighbours too


def in_bands(kernel: Callable[..., Any], shape: tuple[int, int], *arguments: Any) -> list[Any]:
    """Call ``kernel(top, bottom, *arguments)`` for every band at once, and return the results."""
    height, width = shape
    most = min(numba.get_num_threads(), height // _FEWEST_ROWS, height * width // _FEWEST_PIXELS)
    if most <= 1:
        return [kernel(0, height, *arguments)]
    ahead = _HEAD_START // width
    cuts = [ahead + band * (height - ahead) // most for band in range(1, most + 1)]
    first, *others = pairwise([0, *cuts])
    jobs = [_threads(os.getpid()).submit(kernel, *band, *arguments) for band in others]
    results = [kernel(*first, *arguments)]
    for band, job in zip(others, jobs, strict=True):
        # If no core has been free to begin a band, waiting would be slower than doing it.
        results.append(kernel(*band, *arguments) if job.cancel() else job.result())
    return results


@functools.cache
def _threads(process: int) -> ThreadPoolExecutor:
    """Return the threads of this process. A forked one has none of its parent's."""
    return ThreadPoolExecutor(numba.config.NUMBA_NUM_THREADS, "edgelab")

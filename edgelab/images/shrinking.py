"""Make a large picture small, without ever holding all of it in floats."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.formats.stored import Rows

_STRIP_PIXELS = 100_000


def shrink(picture: Rows, side: int) -> NDArray[Any]:
    """Average square blocks, as large as leave the longer side at least `side` pixels."""
    height, width = picture.shape[:2]
    block = max(max(height, width) // side, 1)
    step = block * (1 + _STRIP_PIXELS // (block * width))
    strips = []
    for top in range(0, height, step):
        strip = picture[top : top + step]
        for axis in (0, 1):
            starts = np.arange(0, strip.shape[axis], block)
            sums = np.add.reduceat(strip, starts, axis, np.float64)
            strip = (sums.swapaxes(axis, -1) / np.diff(starts, append=strip.shape[axis])).swapaxes(
                axis, -1
            )
        strips.append(strip)
    return np.concatenate(strips)

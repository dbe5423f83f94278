"""Run a local function on one strip of a picture at a time.

Each step of a NumPy formula makes a temporary array. Those of a strip stay in the processor's
cache, and take little memory however large the picture is. Lesson 14 measures what that is worth.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
STRIP_PIXELS = 80_000

# Linux takes freed memory back, and clears it anew for the next strip, which doubles the time.
# Once a block of this size has come and gone, its allocator keeps smaller ones at hand.
np.empty(2**24, np.uint8)


def strips(image: Array, overlap: int = 0) -> Iterator[slice]:
    """Divide the rows of `image` into strips, each with the first `overlap` rows of the next.

    A mask of ``overlap + 1`` rows, applied where it fits, then gives each row of its result once.
    """
    height = len(image) - overlap
    thinnest = max(STRIP_PIXELS // image[0].size, 3 * overlap // 2, 1)  # overlaps are done twice
    step = math.ceil(height / max(height // thinnest, 1))
    return (slice(top, top + step + overlap) for top in range(0, height, step))


def in_strips(
    function: Callable[..., Sequence[Array]], *images: Array, overlap: int = 0
) -> Sequence[Array]:
    """Return ``function(*images)``, whose arrays have `overlap` fewer rows, strip by strip."""
    height, top, results = len(images[0]) - overlap, 0, list[Array]()
    for rows in strips(images[0], overlap):
        parts = function(*(image[rows] for image in images))
        if len(parts[0]) == height:
            return parts
        results = results or [np.empty((height, *part.shape[1:]), part.dtype) for part in parts]
        for result, part in zip(results, parts, strict=True):
            result[top : top + len(part)] = part
        top += len(parts[0])
    return results

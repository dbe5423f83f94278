"""Prepare a picture for the compiled code, or find that it is a case for NumPy."""

import functools
from typing import Any, NamedTuple

import numba
import numpy as np

from edgelab.filters.borders import as_border, padded_indices
from edgelab.filters.smoothing import gaussian_weights
from edgelab.images.validation import FloatArray, IntArray, as_image, as_number

_FEWEST_ROWS = 32  # of a band; each has to read some rows of its neighbours too
_MAX_SIDE = 2**16 - 1
# Outside this range of mean squares, float32 overflows or loses digits. NaN is outside, too.
_SAFE_ENERGY = 1e-16, 1e30


class Plan(NamedTuple):
    """What the kernels need to know."""

    source: tuple[Any, IntArray, IntArray, FloatArray]  # image, rows, columns, folded weights
    reach: int  # of the Gaussian
    energy: FloatArray  # one entry for each band, in which the kernel reports the mean square
    shape: tuple[int, int]  # of the result

    def is_trustworthy(self) -> bool:
        """Tell, after the run, whether the values were finite and of a size that float32 suits."""
        return bool(_SAFE_ENERGY[0] < self.energy.sum() < _SAFE_ENERGY[1])


def make_plan(
    image: Any, sigma: float, border: str, margin: int, *, allow_double: bool = True
) -> Plan | None:
    """Plan to smooth a gray picture with `margin` pixels to spare, if the kernels can."""
    is_ready = type(image) is np.ndarray and image.dtype in (np.uint8, np.float32)
    pixels = (
        image if is_ready and image.ndim == 2 and image.size else as_image(image, channel_axis=None)
    )
    if pixels.ndim != 2 or max(pixels.shape) > _MAX_SIDE or as_border(border) == "partial":
        return None
    is_double = pixels.dtype == np.float64
    if is_double and not allow_double:
        with np.errstate(over="ignore"):  # the kernel will report it
            pixels, is_double = pixels.astype(np.float32), False
    weights, reach = _folded_weights(as_number(sigma, "sigma"), is_double)
    rows, columns = (padded_indices(side, reach + margin, border) for side in pixels.shape)
    height, width = (len(indices) - 2 * (reach + margin) for indices in (rows, columns))
    if min(height, width) < 1:
        return None
    view = np.ascontiguousarray(pixels).view()
    view.flags.writeable = False  # one compiled version then serves read-only pictures too
    bands = max(1, min(numba.get_num_threads(), height // _FEWEST_ROWS))
    return Plan((view, rows, columns, weights), reach, np.zeros(bands), (height, width))


@functools.lru_cache(maxsize=32)
def _folded_weights(sigma: float, is_double: bool) -> tuple[FloatArray, int]:
    """Return the middle weight and one side, filled up with zeros to a multiple of four."""
    weights = gaussian_weights(sigma)
    reach = weights.size // 2
    return np.pad(weights[reach:], (0, -reach % 4)).astype("f8" if is_double else "f4"), reach

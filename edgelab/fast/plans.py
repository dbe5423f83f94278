"""Prepare a picture for the compiled code, or find that it is a case for NumPy."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from edgelab.filters.borders import as_border, pad
from edgelab.filters.smoothing import gaussian_weights
from edgelab.images.parameters import as_number
from edgelab.images.validation import FloatArray, IntArray, as_image

_MOST_PIXELS = 2**30  # so that a pixel's place fits into 32 bits
_SAFE_LEVELS = 1e-8, 1e15  # outside, the squares of the slopes overflow float32 or lose digits


class Plan(NamedTuple):
    """A picture, with its border and its masks."""

    image: Any
    rows: IntArray  # which row of the image stands at each place of the padded one; −1 for zeros
    columns: IntArray
    reach: int  # of the Gaussian
    weights: FloatArray  # its middle and one side, filled up with zeros to a multiple of four
    mask: tuple[Any, Any]  # as from `Operator.three_by_three`, in the type of the weights
    by_sector: bool
    shape: tuple[int, int]  # of the result


def make_plan(
    image: Any,
    sigma: float,
    border: str,
    margin: int,
    mask: tuple[float, float] = (0, 0),
    by_sector: bool = False,
) -> Plan | None:
    """Plan to smooth a gray picture with `margin` pixels to spare, if the kernels can."""
    # The kernels find NaN on their way, which saves a pass over the picture.
    is_ready = type(image) is np.ndarray and image.dtype in (np.uint8, np.float32)
    if not (is_ready and image.ndim == 2 and image.size):
        image = as_image(image, channel_axis=None)
    if image.ndim != 2 or image.size > _MOST_PIXELS or as_border(border) == "partial":
        return None
    dtype = np.float64 if image.dtype == np.float64 else np.float32
    reach, weights, mask = _masks(as_number(sigma, "sigma"), mask, dtype)
    rows, columns = (_padded_indices(side, reach + margin, border) for side in image.shape)
    shape = len(rows) - 2 * (reach + margin), len(columns) - 2 * (reach + margin)
    if min(shape) < 1:
        return None
    return Plan(_read_only(image), rows, columns, reach, weights, mask, by_sector, shape)


def in_float32(plan: Plan, sigma: float, mask: tuple[float, float]) -> Plan:
    """Return the plan for the first look at a picture."""
    if plan.image.dtype != np.float64:
        return plan
    _, weights, mask = _masks(float(sigma), mask, np.float32)
    with np.errstate(over="ignore"):  # the kernel will report it
        image = _read_only(plan.image.astype(np.float32))
    return plan._replace(image=image, weights=weights, mask=mask)


def in_float64(plan: Plan, sigma: float, mask: tuple[float, float], border: str) -> Plan:
    """Return the plan for the second look, which has a margin of three."""
    _, weights, mask = _masks(float(sigma), mask, np.float64)
    margin, border = (1, "replicate") if border == "valid" else (plan.reach + 3, border)
    rows, columns = (_padded_indices(side, margin, border) for side in plan.image.shape)
    return plan._replace(rows=rows, columns=columns, weights=weights, mask=mask)


def suits_float32(gray_levels: Sequence[float]) -> bool:
    """Tell from the largest gray level of each band whether the kernel's result can be trusted."""
    return _SAFE_LEVELS[0] < sum(gray_levels) < _SAFE_LEVELS[1]  # NaN fails, too


def _read_only(array: Any) -> Any:
    """Return a view for which one compiled version serves, whatever the array's layout."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@functools.lru_cache(maxsize=32)
def _padded_indices(length: int, margin: int, border: str) -> IntArray:
    window = 1 if border == "valid" else 2 * margin + 1
    return pad(np.arange(1.0, length + 1), [window], border).astype(np.int64) - 1


@functools.lru_cache(maxsize=32)
def _masks(sigma: float, mask: tuple[float, float], dtype: type) -> tuple[int, FloatArray, Any]:
    bell = gaussian_weights(sigma)
    reach = bell.size // 2
    return reach, np.pad(bell[reach:], (0, -reach % 4)).astype(dtype), tuple(map(dtype, mask))

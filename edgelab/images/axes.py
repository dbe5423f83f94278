"""Which axes of an array are space, which holds the channels, and how long a step along each is."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.images.parameters import as_integer, as_number, warn

Lengths = dict[int, float]  # of a pixel, along each spatial axis

_DIMENSION_NAMES = {1: "a 1-D signal", 2: "a 2-D picture", 3: "a 3-D volume"}
_MOST_BANDS, _SMALLEST_SIDE = 16, 8


def spatial_axes(array: NDArray[Any], channel_axis: int | None) -> tuple[int, ...]:
    """Return the axes to filter along: all but the channels. The last of them is x."""
    if channel_axis is None:
        return tuple(range(array.ndim - has_one_channel(array)))
    channels = as_axis(channel_axis, array.ndim, "channel_axis")
    return tuple(axis for axis in range(array.ndim) if axis != channels)


def as_axis(axis: int, ndim: int, name: str = "axis") -> int:
    """Return `axis` counted from the front."""
    return as_integer(axis, name, minimum=-ndim, maximum=ndim - 1) % ndim


def as_lengths(spacing: ArrayLike | None, axes: tuple[int, ...]) -> Lengths:
    """Give each of the `axes` its length from `spacing`, which may be one number for all."""
    if spacing is None:
        return dict.fromkeys(axes, 1.0)
    given = np.array(spacing, object)
    if given.shape not in ((), (len(axes),)):
        raise ValueError(
            f"spacing needs one length for each of the {len(axes)} spatial axes, in the array's "
            f"order, but it is {spacing!r:.60}."
        )
    lengths = [as_number(length, "spacing") for length in np.broadcast_to(given, len(axes))]
    if not all(1e-15 <= length <= 1e15 for length in lengths):
        raise ValueError(f"spacing must be positive, from 1e-15 to 1e15, but it is {spacing}.")
    return dict(zip(axes, lengths, strict=True))


def has_one_channel(array: NDArray[Any]) -> bool:
    """Tell whether `array` is gray with a needless last axis, as (H, W, 1) is."""
    return array.ndim >= 3 and array.shape[-1] == 1


def looks_like_color(array: NDArray[Any]) -> bool:
    """Tell whether `array` has the shape of an RGB or RGBA picture."""
    return array.ndim == 3 and array.shape[-1] in (3, 4)


def likely_channel_axis(array: NDArray[Any]) -> int | None:
    """Return the axis of a 3-D array that is so short that it probably counts channels."""
    if array.ndim != 3:
        return None
    first, middle, last = array.shape
    side = min(first, middle)
    if (last == 2 and side >= _SMALLEST_SIDE) or 1 < last <= min(_MOST_BANDS, side // 8):
        return -1
    return 0 if 1 < first <= 4 and min(middle, last) >= _SMALLEST_SIDE else None


def check_axes(
    array: NDArray[Any],
    name: str,
    dimensions: Collection[int],
    channel_axis: int | None,
    *,
    takes_channels: bool,
    is_volume: bool,
) -> None:
    """Refuse an array with other than `dimensions` spatial axes, and point out likely channels."""
    has_shape = f"{name} has shape {array.shape}"
    is_guess = channel_axis is None and not is_volume
    if is_guess and looks_like_color(array):
        message = f"{has_shape}, which looks like colour. Convert it with el.to_gray({name})"
        if takes_channels:
            message += ", or pass channel_axis=-1 to use all channels"
        if 3 in dimensions:
            message += f". If it is a thin volume, use np.moveaxis({name}, -1, 0)"
        raise ValueError(message + ".")

    way_out = ""
    if is_guess and (axis := likely_channel_axis(array)) is not None:
        way_out = f" If its {'last' if axis else 'first'} axis holds channels, "
        way_out += f"pass channel_axis={axis}, or " if takes_channels else ""
        way_out += f"choose one with {name}[{'..., 0' if axis else '0'}]"
        if array.shape[axis] <= 4 and not takes_channels:
            way_out += f", or convert it with el.to_gray({name}, channel_axis={axis})"
        way_out += "."
    if len(spatial_axes(array, channel_axis)) not in dimensions:
        wanted = " or ".join(_DIMENSION_NAMES[count] for count in dimensions)
        wanted += "" if channel_axis is None else " with one more axis for the channels"
        raise ValueError(f"{name} must be {wanted}, but its shape is {array.shape}.{way_out}")
    if way_out:
        warn(f"{has_shape}, and is taken for a thin volume.{way_out}")

"""The one gate that every array and parameter passes on its way into the library."""

import math
import numbers
from collections.abc import Collection
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.floating[Any]]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.integer[Any]]

_DIMENSION_NAMES = {1: "a 1-D signal", 2: "a 2-D picture", 3: "a 3-D volume"}
# In these Pillow modes the stored numbers are not brightness: palette indices, ink, chroma.
_MISLEADING_PILLOW_MODES = ("P", "PA", "LA", "CMYK", "YCbCr", "LAB", "HSV")


def as_real_array(values: ArrayLike, name: str) -> FloatArray:
    """Return finite, non-empty `values` in the float type that the conventions give them.

    The result may be the caller's own array, so nothing may write to it.
    """
    if isinstance(values, np.ma.MaskedArray):
        raise ValueError(
            f"{name} is a masked array, and filters would read its hidden values. "
            f"Fill them first, for example with {name}.filled({name}.mean())."
        )
    if isinstance(values, str | bytes) or hasattr(values, "__fspath__"):
        raise ValueError(f"{name} must be an array. To read a file, use el.load_image(path).")
    mode = getattr(values, "mode", None)
    if isinstance(mode, str) and mode in _MISLEADING_PILLOW_MODES:
        raise ValueError(
            f"{name} is a Pillow image in mode {mode!r}, whose numbers are not gray levels. "
            f"Convert it with el.load_image({name})."
        )
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} is not an array: are all its rows equally long?") from error
    if array.dtype == object and all(isinstance(value, numbers.Real) for value in array.flat):
        array = array.astype(np.float64)  # exact fractions, for example
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex. Choose a real part of it: np.real or np.abs.")
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, but it is {_describe(values, array)}.")
    if array.size == 0:
        raise ValueError(f"{name} is empty: its shape is {array.shape}.")
    if array.dtype.kind == "f":
        _require_finite(array, name)
    needs_double = array.dtype.itemsize >= (8 if array.dtype.kind == "f" else 4)
    return array.astype(np.float64 if needs_double else np.float32, copy=False)


def as_image(
    image: ArrayLike,
    *,
    name: str = "image",
    dimensions: Collection[int] = (1, 2, 3),
    channel_axis: int | Literal[False] | None = False,
) -> FloatArray:
    """Return `image` as floats, if it has one of the given numbers of spatial `dimensions`.

    A function that has a `channel_axis` passes it on, even if it is None.
    """
    takes_channels = channel_axis is not False
    channel_axis = None if channel_axis is False else channel_axis
    array = as_real_array(image, name)
    if channel_axis is None and looks_like_color(array):
        message = f"{name} has shape {array.shape}, which looks like colour. "
        message += f"Convert it with el.to_gray({name})"
        if takes_channels:
            message += ", or pass channel_axis=-1 to use all channels"
        if 3 in dimensions:
            message += f". If it is a thin volume, use np.moveaxis({name}, -1, 0)"
        raise ValueError(message + ".")
    if len(spatial_axes(array, channel_axis)) not in dimensions:
        wanted = " or ".join(_DIMENSION_NAMES[count] for count in dimensions)
        channels = "" if channel_axis is None else " with one more axis for the channels"
        raise ValueError(f"{name} must be {wanted}{channels}, but its shape is {array.shape}.")
    return array


def looks_like_color(array: NDArray[Any]) -> bool:
    """Tell whether `array` has the shape of an RGB or RGBA picture."""
    return array.ndim == 3 and array.shape[-1] in (3, 4)


def spatial_axes(array: NDArray[Any], channel_axis: int | None) -> tuple[int, ...]:
    """Return the axes to filter along: all but the channels. The last of them is x."""
    if channel_axis is None:
        return tuple(range(array.ndim))
    channels = as_axis(channel_axis, array.ndim, "channel_axis")
    return tuple(axis for axis in range(array.ndim) if axis != channels)


def as_axis(axis: int, ndim: int, name: str = "axis") -> int:
    """Return `axis` counted from the front."""
    return as_integer(axis, name, minimum=-ndim, maximum=ndim - 1) % ndim


def as_number(
    value: float, name: str, *, minimum: float = -math.inf, maximum: float = math.inf
) -> float:
    """Return `value` as a finite float between the two limits."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be one finite number, not {value!r:.60}.")
    if value < minimum:
        raise ValueError(f"{name} must be at least {minimum:g}, but it is {value}.")
    if value > maximum:
        raise ValueError(f"{name} must be at most {maximum:g}, but it is {value}.")
    return float(value)


def as_integer(
    value: int, name: str, *, minimum: float = -math.inf, maximum: float = math.inf
) -> int:
    """Return `value` as an int between the two limits."""
    if not as_number(value, name, minimum=minimum, maximum=maximum).is_integer():
        raise ValueError(f"{name} must be a whole number, but it is {value}.")
    return int(value)


def as_odd_size(value: int, name: str, *, maximum: int) -> int:
    """Return `value` as the width of a window that has a centre pixel."""
    size = as_integer(value, name, minimum=1, maximum=maximum)
    if size % 2 == 0:
        raise ValueError(
            f"{name} must be odd, so that the window has a centre: try {size - 1} or {size + 1}."
        )
    return size


def as_choice(value: str, name: str, known: Collection[str]) -> str:
    """Return `value` if it is one of the `known` names."""
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"Unknown {name} {value!r:.60}. Known: {', '.join(map(repr, known))}.")
    return value


def _require_finite(array: NDArray[Any], name: str) -> None:
    finite = np.isfinite(array)
    if not finite.all():
        count = finite.size - np.count_nonzero(finite)
        first = ", ".join(map(str, np.unravel_index(finite.argmin(), array.shape)))
        raise ValueError(
            f"{name} has {count} NaN or infinite value{'s' * int(count > 1)}, the first at "
            f"[{first}]. A filter would spread them. Replace them first, for example with "
            f"np.nan_to_num({name}, nan=0, posinf=0, neginf=0)."
        )


def _describe(values: object, array: NDArray[Any]) -> str:
    if values is None:
        return "None"
    return f"an array of {array.dtype}" if array.ndim else f"a {type(values).__name__}"

"""The one gate that every array passes on its way into the library."""

import numbers
from collections.abc import Collection
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.images.axes import check_axes, has_one_channel
from edgelab.images.parameters import warn

FloatArray = NDArray[np.floating[Any]]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.integer[Any]]

# In these Pillow modes the stored numbers are not brightness: palette indices, ink, chroma.
_MISLEADING_PILLOW_MODES = ("P", "PA", "LA", "CMYK", "YCbCr", "LAB", "HSV")


def as_real_array(values: ArrayLike, name: str, *, finite: bool = True) -> FloatArray:
    """Return finite, non-empty `values` in the float type that the conventions give them.

    The result may be the caller's own array, so nothing may write to it.
    """
    if np.ma.is_masked(values):
        raise ValueError(
            f"{name} is a masked array, and this function would read its hidden values. "
            f"Use one that takes mask=, or choose what fills the holes: {name}.filled(value)."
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
    if finite and array.dtype.kind == "f":
        require_finite(array, name)
    needs_double = array.dtype.itemsize >= (8 if array.dtype.kind == "f" else 4)
    return array.astype(np.float64 if needs_double else np.float32, copy=False)


def as_unmasked(image: ArrayLike, name: str = "image") -> FloatArray:
    """Return all the values of a picture that may have holes, to look at its shape."""
    is_masked = isinstance(image, np.ma.MaskedArray)
    return as_real_array(np.ma.getdata(image) if is_masked else image, name, finite=False)


def as_image(
    image: ArrayLike,
    *,
    name: str = "image",
    dimensions: Collection[int] = (1, 2, 3),
    channel_axis: int | Literal[False] | None = False,
    spacing: ArrayLike | None = None,
    finite: bool = True,
) -> FloatArray:
    """Return `image` as floats, if it has one of the given numbers of spatial `dimensions`.

    A function that has a `channel_axis` passes it on, even if it is None. A `spacing` of three
    lengths tells a thin volume from a picture with channels.
    """
    takes_channels = channel_axis is not False
    channel_axis = None if channel_axis is False else channel_axis
    array = as_real_array(image, name, finite=finite)
    is_volume = spacing is not None and np.size(np.array(spacing, object)) == 3
    check_axes(
        array, name, dimensions, channel_axis, takes_channels=takes_channels, is_volume=is_volume
    )
    # Filters keep the shape (H, W, 1). What is not made for signals too has no use for it.
    is_needless = channel_axis is None and has_one_channel(array) and 1 not in dimensions
    return array[..., 0] if is_needless else array


def as_edge_map(edges: ArrayLike, name: str = "edges", *, strict: bool = False) -> BoolArray:
    """Mark the pixels of a 2-D map that are not zero. Point out, or refuse, a map of strengths."""
    values = as_image(
        np.ma.filled(edges, 0) if np.ma.is_masked(edges) else edges, name=name, dimensions=(2,)
    )
    is_edge = values != 0
    if is_edge.any() and np.ptp(values[is_edge]) > 0:
        message = f"{name} holds strengths, not an edge map. Apply a threshold first"
        if strict:
            raise ValueError(f"{message}.")
        warn(f"{message}, or pass {name} != 0: all pixels but the zeros are taken for edges.")
    return is_edge


def require_finite(array: NDArray[Any], name: str, where: str = "") -> None:
    """Refuse NaN and infinity."""
    finite = np.isfinite(array)
    if not finite.all():
        count = finite.size - np.count_nonzero(finite)
        first = ", ".join(map(str, np.unravel_index(finite.argmin(), array.shape)))
        advice = (
            f" A filter would spread them. If they stand for no measurement, pass "
            f"mask=np.isfinite({name}) to a function that smooths, differentiates or detects."
        )
        raise ValueError(
            f"{name} has {count} NaN or infinite value{'s' * int(count > 1)}{where}, the first at "
            f"[{first}].{advice * (name in ('image', 'strength', 'response'))}"
        )


def _describe(values: object, array: NDArray[Any]) -> str:
    if values is None:
        return "None"
    return f"an array of {array.dtype}" if array.ndim else f"a {type(values).__name__}"

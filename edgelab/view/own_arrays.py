"""What `explore` makes of arrays that it is given in the place of a function."""

import os
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.axes import looks_like_color
from edgelab.images.color import WHITE
from edgelab.view.pictures import Picture, natural_limits


class PictureWithGaps(Picture):
    """A picture that may hold NaN or infinity, which is just what one wants to look for."""

    @cached_property
    def array(self) -> NDArray[Any]:
        """The values as they are."""
        return np.asarray(self.values)


def showing(arrays: Any) -> tuple[Callable[..., Any], dict[str, Any]]:
    """Return a function that shows `arrays`, and its controls: a slider, if any is a stack."""
    if isinstance(arrays, str | os.PathLike):
        raise ValueError("explore takes a function or arrays. To read a file, use el.load_image.")
    if isinstance(arrays, list | tuple) and arrays and all(map(_is_a_panel_by_itself, arrays)):
        arrays = {f"Array {number}": array for number, array in enumerate(arrays, 1)}
    named: dict[str, Any] = {}
    for title, array in (arrays if isinstance(arrays, Mapping) else {"Array": arrays}).items():
        named |= _parts(title, array)
    stacks = {title: array for title, array in named.items() if _is_stack(array)}
    # One scale for all slices, so that they can be compared.
    limits = {title: _limits(stack) for title, stack in stacks.items()}

    def show(index: int = 0) -> dict[str, Any]:
        slices = {title: stack[min(index, len(stack) - 1)] for title, stack in stacks.items()}
        return {
            title: _panel(array, limits.get(title)) for title, array in (named | slices).items()
        }

    return show, {"index": (0, max(map(len, stacks.values())) - 1)} if stacks else {}


def _is_a_panel_by_itself(item: Any) -> bool:
    """Tell a list of pictures from one picture that is written as a list of rows."""
    return getattr(item, "ndim", 2) >= 2 and not isinstance(item, list | tuple | int | float)


def _parts(title: str, given: Any) -> dict[str, Any]:
    if not (hasattr(given, "__array_interface__") or isinstance(given, list | tuple)):
        return {title: given}
    if hasattr(given, "mode"):  # a Pillow image, whose mode `Picture` has to see
        return {title: given}
    array = np.asanyarray(given)
    if array.dtype.kind == "c":
        return _parts(f"{title}, real", array.real) | _parts(f"{title}, imaginary", array.imag)
    if isinstance(array, np.ma.MaskedArray):
        array = np.ma.filled(array.astype(float), np.nan)
    if array.ndim == 3 and array.shape[-1] == 2 < array.shape[0]:
        return {f"{title}, channel {index}": array[..., index] for index in (0, 1)}
    return {title: array[..., 0] if array.ndim > 2 and array.shape[-1] == 1 else array}


def _is_stack(array: Any) -> bool:
    if not isinstance(array, np.ndarray) or array.dtype.kind not in "biuf" or not array.size:
        return False
    return (
        looks_like_color(array[0])
        if array.ndim > 3
        else array.ndim == 3 and not looks_like_color(array)
    )


def _limits(array: NDArray[Any]) -> tuple[float, float]:
    finite = array[np.isfinite(array)]
    if not finite.size:
        return 0, 1
    if array.ndim > 2 and array.shape[-1] in (3, 4):
        is_deep = finite.max() > 2 * WHITE  # as from a 12- or 16-bit camera
        return (0, float(finite.max())) if is_deep else natural_limits(finite.reshape(-1, 1, 1))
    return natural_limits(finite)


def _panel(array: Any, limits: tuple[float, float] | None) -> Any:
    if not isinstance(array, np.ndarray) or not (array.ndim == 2 or looks_like_color(array)):
        return array
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        return PictureWithGaps(array, limits=limits or _limits(array))
    is_color = array.ndim == 3 and array.dtype.kind in "iuf"
    return Picture(array, limits=limits or (_limits(array) if is_color else None))

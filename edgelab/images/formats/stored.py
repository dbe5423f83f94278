"""What all decoders share: their results, and the limits that they hold a file to."""

import importlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from edgelab.images.parameters import warn
from edgelab.images.validation import BoolArray

MAX_PIXELS = 256_000_000
TOO_LARGE = f"the limit is {MAX_PIXELS // 10**6} megapixels"
NEEDS_EXTRA = "the 'formats' extra (pip install imagecodecs pillow-heif pydicom astropy)"
CUT_OFF = "it is cut off before the last pixel"


class Unreadable(ValueError):
    """A refusal in our own words."""


class Rows(Protocol):
    """An array of shape (H, W, C), or something that makes its rows when they are asked for."""

    @property
    def shape(self) -> tuple[int, ...]:
        """The height, the width and the number of channels."""

    def __getitem__(self, rows: slice, /) -> NDArray[Any]: ...


class Converted:
    """Rows that are converted on demand, since a whole picture in floats may take gigabytes."""

    def __init__(self, size: tuple[int, ...], make: Callable[[slice], NDArray[Any]]) -> None:
        self._make = make
        self.shape = (*size, *make(slice(0, 1)).shape[2:])

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        return self._make(rows)


@dataclass(frozen=True)
class Stored:
    """One frame as its file stores it."""

    samples: Rows  # gray, gray and alpha, RGB or RGBA
    white: float  # the stored value that means white, or fully opaque
    orientation: int = 1  # the EXIF code
    frames: int = 1  # in the file, if it is an animation


@dataclass(frozen=True, eq=False)
class Stack:
    """All the values in a file, and what it says of them. `load_stack` returns it.

    Attributes
    ----------
    data : ndarray
        In the file's own type and order, or as physical values where the file says how.
    axes : str
        A letter for each axis: X, Y and Z for space, C for channels, and T for time.
    spacing : tuple of float
        The length of a pixel along the spatial axes, in their order; 1 where the file is silent.
    unit : str
        Of the spacing, or empty.
    mask : ndarray of bool or None
        True where `data` holds a measurement, if the file marks missing ones.

    Examples
    --------
    >>> stack = el.load_stack(b"1,2,3\\n4,,6")
    >>> stack.axes, stack.spacing, stack.mask[1]
    ('YX', (1.0, 1.0), array([ True, False,  True]))
    """

    data: NDArray[Any]
    axes: str
    spacing: tuple[float, ...]
    unit: str
    mask: BoolArray | None


def make_stack(
    data: NDArray[Any],
    axes: str,
    lengths: dict[str, Any] | None = None,
    unit: str = "",
    mask: BoolArray | None = None,
) -> Stack:
    """Complete what a file says: NaN is no measurement, and a length that is no length is 1."""
    require_real(data.dtype)
    if data.dtype.kind == "f" and not (is_finite := np.isfinite(data)).all():
        mask = is_finite if mask is None else mask & is_finite
    known = {axis: abs(float(length or 0)) for axis, length in (lengths or {}).items()}
    known = {axis: length for axis, length in known.items() if 0 < length < math.inf}
    spacing = tuple(known.get(axis, 1.0) for axis in axes if axis in "ZYX")
    native = np.require(data, data.dtype.newbyteorder("="), "W")
    return Stack(native, axes, spacing, unit if known else "", mask)


def optional(module: str) -> ModuleType | None:
    """Import a module of the 'formats' extra, if it is there."""
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def required(module: str, what: str) -> Any:
    """Import a module of the 'formats' extra, or say that this kind of file needs it."""
    if (found := optional(module)) is None:
        raise Unreadable(f"it is {what}, which needs {NEEDS_EXTRA}")
    return found


def require_real(dtype: np.dtype[Any]) -> None:
    """Refuse values that are no gray levels."""
    if dtype.kind not in "biuf":
        what = "pickled objects, which could run code" if dtype.hasobject else f"{dtype} values"
        raise Unreadable(f"it holds {what}, and only real numbers are supported")


def require_frame(frame: int, count: int) -> None:
    """Refuse a frame that the file does not have."""
    if frame >= count:
        raise Unreadable(
            f"there is no frame {frame}: it has {count} frame{'s' * (count != 1)}, counted from 0"
        )


def require_size(*sides: int) -> None:
    """Refuse a picture or a stack by its header, before any memory is spent on it."""
    size = " × ".join(map(str, sides))
    if math.prod(map(int, sides)) > MAX_PIXELS:
        raise Unreadable(f"it has {size} pixels, and {TOO_LARGE}")
    if min(sides, default=0) < 1:
        raise Unreadable(f"it has {size or 'no'} pixels, which is no picture")


def require_shape(shape: Sequence[int]) -> None:
    """Do the same for an array, whose last axis may hold the colours of one pixel."""
    require_size(*(shape[:-1] if len(shape) > 2 and shape[-1] in (3, 4) else shape))


def warn_of_channels(count: int, frame: int) -> None:
    """Say that a picture shows only some of the channels, unless a later frame was asked for."""
    if count > 1 and frame == 0:
        warn(
            f"This file has {count} channels, and not all are shown. el.load_stack reads them all."
        )


def choose(name: str | None, names: Sequence[str], what: str) -> int:
    """Return the place of `name` among the parts of a file. It may be left out if there is one."""
    if name in names or (name is None and len(names) == 1):
        return 0 if name is None else names.index(name)
    if not names:
        raise Unreadable(f"it holds no {what}")
    listed = ", ".join(f"{one!r:.40}" for one in names[:20])
    problem = f"more than one {what}" if name is None else f"no {what} {name!r:.40}"
    raise Unreadable(f"it holds {problem}. Give load_stack a name=, out of {listed}")


def stretched(values: NDArray[Any], lowest: float, highest: float) -> Stored:
    """Show physical values with `lowest` as black and `highest` as white."""
    shown = np.subtract(values, lowest, dtype=np.result_type(values, np.float32))
    shown /= (highest - lowest) or 1
    return Stored(np.atleast_3d(shown.clip(0, 1, out=shown)), 1)


def upright(samples: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Undo one of the eight EXIF orientations; any other code means 'as stored'."""
    if orientation in (5, 6, 7, 8):
        samples = samples.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        samples = samples[:, ::-1]
    if orientation in (3, 4, 7, 8):
        samples = samples[::-1]
    return samples

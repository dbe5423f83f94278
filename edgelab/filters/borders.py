"""What a mask sees where it hangs over the frame of the picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.parameters import as_choice
from edgelab.images.validation import BoolArray

BORDERS = ("replicate", "valid", "partial", "reflect", "zero", "wrap")

# "valid" results are computed with any padding and cut afterwards; "partial" ones are corrected.
_NDIMAGE_MODES = {"reflect": "reflect", "wrap": "wrap", "zero": "constant", "partial": "constant"}
_NUMPY_MODES: dict[str, Any] = {**_NDIMAGE_MODES, "reflect": "symmetric"}


def as_border(border: str) -> str:
    """Return `border` if it names a border treatment."""
    return as_choice(border, "border", BORDERS)


def ndimage_mode(border: str) -> str:
    """Return SciPy's name for the padding behind `border`."""
    return _NDIMAGE_MODES.get(as_border(border), "nearest")


def pad(image: NDArray[Any], window: Sequence[int], border: str) -> NDArray[Any]:
    """Add the pixels that a `window`, anchored at ``size // 2``, needs beyond the frame."""
    margins = [(size // 2, (size - 1) // 2) for size in window]
    return np.pad(image, margins, mode=_NUMPY_MODES.get(as_border(border), "edge"))


def pad_measured(measured: BoolArray, window: Sequence[int], border: str) -> BoolArray:
    """Pad a mask like its picture. Zeros count as measured; "partial" makes the frame a hole."""
    return ~pad(~measured, window, border) if border == "zero" else pad(measured, window, border)


def trim(result: NDArray[Any], window: Sequence[int], border: str) -> NDArray[Any]:
    """For ``"valid"``, cut `result` to the places where the whole `window` lay on the picture."""
    if border != "valid":
        return result
    if any(size > length for size, length in zip(window, result.shape, strict=True)):
        raise ValueError(
            f"With border='valid' the mask must fit inside the image, but it spans "
            f"{tuple(window)} and the image only {result.shape}. Use border='replicate'."
        )
    spans = zip(window, result.shape, strict=True)
    return result[tuple(slice(size // 2, length - (size - 1) // 2) for size, length in spans)]


def crop_to(array: NDArray[Any], shape: Sequence[int]) -> NDArray[Any]:
    """Cut the first axes of `array` to the `shape` that a mask has left of it, with "valid"."""
    starts = [(length - side + 1) // 2 for length, side in zip(array.shape, shape, strict=False)]
    return array[tuple(map(slice, starts, np.add(starts, shape)))]

"""What all decoders share: their result, and the limits that they hold a file to."""

import importlib
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from numpy.typing import NDArray

MAX_PIXELS = 256_000_000
TOO_LARGE = f"the limit is {MAX_PIXELS // 10**6} megapixels"
NEEDS_EXTRA = "the 'formats' extra (pip install imagecodecs pillow-heif)"
CUT_OFF = "it is cut off before the last pixel"


class Unreadable(ValueError):
    """A refusal in our own words. Any other error of a decoder means a damaged file."""


@dataclass(frozen=True)
class Stored:
    """One frame as its file stores it."""

    samples: NDArray[Any]  # (H, W, C): gray, gray and alpha, RGB or RGBA
    white: float  # the stored value that means white, or fully opaque
    orientation: int = 1  # the EXIF code


def optional(module: str) -> ModuleType | None:
    """Import a module of the 'formats' extra, if it is there."""
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def require_frame(frame: int, count: int) -> None:
    """Refuse a frame that the file does not have."""
    if frame >= count:
        raise Unreadable(
            f"there is no frame {frame}: it has {count} frame{'s' * (count != 1)}, counted from 0"
        )


def require_size(width: int, height: int) -> None:
    """Refuse a picture by its header, before any memory is spent on it."""
    if width * height > MAX_PIXELS:
        raise Unreadable(f"it has {width} × {height} pixels, and {TOO_LARGE}")
    if width < 1 or height < 1:
        raise Unreadable(f"it has {width} × {height} pixels, which is no picture")

"""Read a picture file the way a viewer shows it."""

import io
import os
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from edgelab.images.color import WHITE, composite, to_gray
from edgelab.images.decoding import Stored, decode, from_pillow
from edgelab.images.validation import FloatArray, as_integer

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image


def load_image(source: Source, *, color: bool = False, frame: int = 0) -> FloatArray:
    """Read a picture as float32 on the 0–255 scale.

    The picture is turned upright by its EXIF orientation. Files of 1 to 16 bits are scaled to
    0–255 with no level lost, and float files are kept as stored. Transparent parts are laid over
    white, or over black where white would leave the picture blank.

    Parameters
    ----------
    source : path, bytes, binary file object or Pillow image
        The format is told from the content, not from the name.
    color : bool
        Return red, green and blue instead of gray (Rec. 601 weights).
    frame : int
        Which picture of a stack or an animation, counted from 0.

    Returns
    -------
    ndarray of float32, shape (H, W), or (H, W, 3) with `color`

    Raises
    ------
    FileNotFoundError
        If nothing is at the path.
    ValueError
        If the content cannot be read as a picture. The message names the file and the cause.

    Examples
    --------
    >>> el.load_image(b"P2 3 1 255  0 128 255")  # a tiny picture in the PGM text format
    array([[  0., 128., 255.]], dtype=float32)
    """
    frame = as_integer(frame, "frame", minimum=0)
    if isinstance(source, Image.Image):
        return _as_shown(from_pillow(source), color)
    name, file = _open(source)
    try:
        with file:
            return _as_shown(decode(file, frame), color)
    except (MemoryError, Warning):
        raise
    except ValueError as error:
        raise ValueError(f"Cannot read {name}: {str(error).rstrip('.')}.") from error
    except Exception as error:  # decoders raise errors of many kinds on a damaged file
        raise ValueError(f"Cannot read {name}: it is damaged or cut off ({error}).") from error


def _open(source: Any) -> tuple[str, IO[bytes]]:
    """Return a name for messages, and a seekable file that is ours to close."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if path.is_dir():
            raise ValueError(f"Cannot read '{path}': it is a folder, not a picture.")
        if not path.exists():
            where = "" if path.is_absolute() else f" in the current folder, '{Path.cwd()}'"
            raise FileNotFoundError(f"There is no file '{source}'{where}.")
        return f"'{path}'", path.open("rb")
    if isinstance(source, bytes | bytearray | memoryview):
        return "these bytes", io.BytesIO(source)
    if isinstance(source, io.TextIOBase) or not hasattr(source, "read"):
        raise ValueError(
            "load_image takes a path, bytes or a file opened in binary mode ('rb'), "
            f"not a {type(source).__name__}."
        )
    name = getattr(source, "name", None)
    return f"'{name}'" if name else "this file", io.BytesIO(source.read())


def _as_shown(stored: Stored, color: bool) -> FloatArray:
    pixels: FloatArray = _upright(stored.samples, stored.orientation).astype(np.float32)
    if stored.white != WHITE:
        pixels = pixels / np.float32(stored.white / WHITE)
    if pixels.shape[-1] in (2, 4):
        pixels = composite(pixels[..., :-1], pixels[..., -1:] / WHITE)
    if color:
        return np.broadcast_to(pixels, (*pixels.shape[:2], 3)).copy()
    return np.ascontiguousarray(to_gray(pixels) if pixels.shape[-1] == 3 else pixels[..., 0])


def _upright(samples: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Undo one of the eight EXIF orientations; any other code means 'as stored'."""
    if orientation in (5, 6, 7, 8):
        samples = samples.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        samples = samples[:, ::-1]
    if orientation in (3, 4, 7, 8):
        samples = samples[::-1]
    return samples

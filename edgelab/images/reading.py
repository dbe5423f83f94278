"""Read a picture file the way a viewer shows it."""

import io
import os
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from edgelab.images.color import WHITE, composite, luminance
from edgelab.images.decoding import decode
from edgelab.images.parameters import as_integer
from edgelab.images.pillow_formats import from_pillow
from edgelab.images.stored import Stored, Unreadable
from edgelab.images.validation import FloatArray

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image

_STRIP_PIXELS = 100_000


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
        if frame:
            raise ValueError("A Pillow image is read at its current frame: call its seek first.")
        return _as_shown(from_pillow(source), color)
    name, file = _open(source)
    try:
        with file:
            return _as_shown(decode(file, frame), color)
    except Warning:
        raise
    except MemoryError as error:
        raise MemoryError(f"There is not enough memory to read {name}.") from error
    except Unreadable as error:
        raise ValueError(f"Cannot read {name}: {error}.") from error
    except Exception as error:  # decoders raise errors of many kinds on a damaged file
        raise ValueError(f"Cannot read {name}: it is damaged or cut off ({error}).") from error


def _open(source: Any) -> tuple[str, IO[bytes]]:
    """Return a name for messages, and a seekable file that is ours to close."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if str(source).startswith(("http://", "https://")):
            raise ValueError(
                f"Cannot read '{source}': download it first, and give the file's name."
            )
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
    samples, scale = _upright(stored.samples, stored.orientation), np.float32(stored.white / WHITE)
    if samples.shape[-1] in (2, 4):
        pixels = samples.astype(np.float32) / scale
        samples, scale = composite(pixels[..., :-1], pixels[..., -1:] / WHITE), np.float32(1)
    height, width, channels = samples.shape
    shown = np.empty((height, width, 3) if color else (height, width), np.float32)
    step = 1 + _STRIP_PIXELS // width  # a whole picture in floats could be several gigabytes
    for top in range(0, height, step):
        strip = samples[top : top + step].astype(np.float32) / scale
        if not color:
            strip = luminance(*np.moveaxis(strip, -1, 0)) if channels == 3 else strip[..., 0]
        shown[top : top + step] = strip
    return shown


def _upright(samples: NDArray[Any], orientation: int) -> NDArray[Any]:
    """Undo one of the eight EXIF orientations; any other code means 'as stored'."""
    if orientation in (5, 6, 7, 8):
        samples = samples.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        samples = samples[:, ::-1]
    if orientation in (3, 4, 7, 8):
        samples = samples[::-1]
    return samples

"""Read a file: as the picture that a viewer shows, or as all the values that it stores."""

import contextlib
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np
from PIL import Image

from edgelab.images.color import WHITE, lay_over, luminance, paper_under
from edgelab.images.formats.decoding import decode, read_stack
from edgelab.images.formats.dicom import read_dicom_folder
from edgelab.images.formats.pillow_formats import from_pillow
from edgelab.images.formats.stored import Converted, Rows, Stack, Stored, Unreadable, upright
from edgelab.images.parameters import as_integer
from edgelab.images.shrinking import shrink
from edgelab.images.validation import FloatArray

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | Image.Image

_STRIP_PIXELS = 100_000
_UNSUPPORTED = re.compile("(?i)unsupported|not supported|not implemented|requires the|MAX_TEXT")


def load_image(source: Source, *, color: bool = False, frame: int = 0) -> FloatArray:
    """Read a picture as float32 on the 0–255 scale.

    The picture is turned upright by its EXIF orientation. Files of 1 to 16 bits are scaled to
    0–255 with no level lost, and float files are kept as stored. Transparent parts are laid over
    white, or over black where white would leave the picture blank. DICOM and FITS are scaled for
    the eye. To measure, use `load_stack`.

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
        return _as_array(from_pillow(source), color)
    name, file = _open(source)
    with _explaining(name), file:
        return _as_array(decode(file, frame), color)


def load_stack(source: Source, *, name: str | None = None) -> Stack:
    """Read all the values in a file, with its axes, its pixel size and its missing pixels.

    It knows ImageJ, OME and plain TIFF, GeoTIFF, DICOM, FITS, NPY, NPZ, MAT and CSV, and all that
    `load_image` does. Nothing is scaled for the eye.

    Parameters
    ----------
    source : path, bytes or binary file object
        Or a folder of DICOM slices.
    name : str, optional
        Which variable, series or image to read, where a file has several.

    Returns
    -------
    Stack
        With ``data``, ``axes``, ``spacing``, ``unit`` and ``mask``.

    Raises
    ------
    FileNotFoundError, ValueError
        As for `load_image`.

    Examples
    --------
    >>> stack = el.load_stack(b"0;0;2,5;2,5\\n0;;2,5;2,5")  # a small table, with one empty cell
    >>> el.gradient(stack.data, "central", mask=stack.mask, spacing=stack.spacing).x[0]
    array([0.  , 1.25, 1.25, 0.  ])
    """
    if isinstance(source, str | os.PathLike) and (folder := Path(source).expanduser()).is_dir():
        with _explaining(f"the folder '{folder}'"):
            return read_dicom_folder(folder, name)
    label, file = _open(source)
    with _explaining(label), file:
        return read_stack(file, name)


def load_preview(source: Source, side: int) -> tuple[FloatArray, tuple[int, ...]]:
    """Return a picture in colour, shrunk towards `side` pixels, and its true height and width."""
    name, file = _open(source)
    with _explaining(name), file:
        stored = decode(file, 0)
        small = shrink(_shown(stored, color=True), side).astype(np.float32)
    size = upright(np.broadcast_to(0, stored.samples.shape[:2]), stored.orientation).shape
    return upright(small, stored.orientation), size


@contextlib.contextmanager
def _explaining(name: str) -> Iterator[None]:
    """Turn the errors of all decoders into one that names the file and the cause."""
    try:
        yield
    except (Warning, PermissionError):
        raise
    except MemoryError as error:
        raise MemoryError(f"There is not enough memory to read {name}.") from error
    except Unreadable as error:
        raise ValueError(f"Cannot read {name}: {error}.") from error
    except Exception as error:
        is_sound = isinstance(error, NotImplementedError) or _UNSUPPORTED.search(str(error))
        cause = (
            "it uses a feature that is not supported" if is_sound else "it is damaged or cut off"
        )
        raise ValueError(f"Cannot read {name}: {cause} ({error}).") from error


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
            "The source must be a path, bytes or a file opened in binary mode ('rb'), "
            f"not a {type(source).__name__}."
        )
    name = getattr(source, "name", None)
    return f"'{name}'" if name else "this file", io.BytesIO(source.read())


def _shown(stored: Stored, color: bool) -> Rows:
    """Turn stored rows into gray levels or colours from 0 to 255, with the opacity used up."""
    samples, scale = stored.samples, np.float32(stored.white / WHITE)
    has_alpha = samples.shape[-1] in (2, 4)

    def levels(rows: slice) -> FloatArray:
        return samples[rows].astype(np.float32) / scale

    paper = paper_under(map(levels, _strips(samples))) if has_alpha else 0

    def show(rows: slice) -> FloatArray:
        strip = lay_over(levels(rows), paper) if has_alpha else levels(rows)
        if color:
            return np.broadcast_to(strip, (*strip.shape[:2], 3))
        return luminance(*np.moveaxis(strip, -1, 0)) if strip.shape[-1] == 3 else strip[..., 0]

    return Converted(samples.shape[:2], show)


def _as_array(stored: Stored, color: bool) -> FloatArray:
    shown = _shown(stored, color)
    turned = upright(np.broadcast_to(0, shown.shape), stored.orientation)
    picture = np.empty(turned.shape, np.float32)
    as_stored = upright(picture, {6: 8, 8: 6}.get(stored.orientation, stored.orientation))
    for rows in _strips(shown):
        as_stored[rows] = shown[rows]
    return picture


def _strips(picture: Rows) -> list[slice]:
    step = 1 + _STRIP_PIXELS // picture.shape[1]
    return [slice(top, top + step) for top in range(0, picture.shape[0], step)]

"""Decoding by Pillow, with help where Pillow would drop bits."""

import contextlib
import logging
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import IO

import numpy as np
from PIL import ExifTags, Image

from edgelab.images.stored import (
    MAX_PIXELS,
    NEEDS_EXTRA,
    TOO_LARGE,
    Stored,
    Unreadable,
    optional,
    require_frame,
    require_size,
)

_SETTINGS = threading.RLock()


def decode_with_pillow(file: IO[bytes], frame: int, formats: Sequence[str]) -> Stored:
    """Decode one frame, if the file has one of these formats."""
    file.seek(0)
    with _our_limit(None), Image.open(file, formats=list(formats)) as picture:
        require_size(*picture.size)
        # Later frames can be larger. Pillow refuses at twice its limit.
        with _our_limit(MAX_PIXELS // 2):
            require_frame(frame, getattr(picture, "n_frames", 1))
            picture.seek(frame)
            require_size(*picture.size)
            stored = from_pillow(picture)
        kind = picture.format
    return _with_all_bits(file, kind, stored) if frame == 0 else stored


def from_pillow(picture: Image.Image) -> Stored:
    """Read the current frame of a Pillow image according to its mode."""
    picture.load()
    orientation = _orientation(picture)
    if picture.mode == "F":
        return Stored(np.atleast_3d(np.asarray(picture)), 255, orientation)
    if picture.mode.startswith("I"):
        samples = np.atleast_3d(np.asarray(picture))
        if "transparency" in picture.info:
            samples = np.dstack([samples, (samples != picture.info["transparency"]) * 65535])
        return Stored(samples, 65535, orientation)
    mode = "L" if picture.mode in ("1", "L", "LA") else "RGB"
    if picture.has_transparency_data:
        mode += "A"
    converted = picture if picture.mode == mode else picture.convert(mode)
    return Stored(np.atleast_3d(np.asarray(converted)), 255, orientation)


@contextlib.contextmanager
def quiet(logger: str) -> Iterator[None]:
    """Keep a decoder's remarks on metadata out of the notebook. Real faults raise."""
    log, drop = logging.getLogger(logger), lambda record: False
    log.addFilter(drop)
    try:
        yield
    finally:
        log.removeFilter(drop)


@contextlib.contextmanager
def _our_limit(pixels: int | None) -> Iterator[None]:
    """Pillow's own limit is below a phone's largest pictures, and can only be set globally."""
    with _SETTINGS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="PIL")
        theirs, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, pixels
        try:
            yield
        except Image.DecompressionBombError:
            raise Unreadable(f"it has too many pixels: {TOO_LARGE}") from None
        finally:
            Image.MAX_IMAGE_PIXELS = theirs


def _orientation(picture: Image.Image) -> int:
    try:
        return picture.getexif().get(ExifTags.Base.Orientation, 1)
    except (SyntaxError, ValueError, OSError):  # a viewer shows the pixels despite broken EXIF
        return 1


def _with_all_bits(file: IO[bytes], kind: str | None, stored: Stored) -> Stored:
    """Pillow keeps only 8 bits of a deep PNG with several channels, or of a deep AVIF."""
    file.seek(0)
    head, bits = file.read(4096), 8
    if kind == "PNG" and head[25] != 0:  # the colour type; plain gray keeps its bits
        bits = head[24]
    elif kind == "AVIF" and (flags := head.partition(b"av1C")[2][2:3]):
        bits = 12 if flags[0] & 0x20 else 10 if flags[0] & 0x40 else 8
    if bits <= 8:
        return stored
    imagecodecs = optional("imagecodecs")
    if imagecodecs is None:
        message = f"Read 8 of this {kind}'s {bits} bits: keeping all of them needs {NEEDS_EXTRA}."
        warnings.warn(message, stacklevel=2)
        return stored
    file.seek(0)
    with quiet("imagecodecs"):
        samples = (imagecodecs.png_decode if kind == "PNG" else imagecodecs.avif_decode)(
            file.read()
        )
    first = samples[0] if samples.ndim == 4 else samples
    return Stored(np.atleast_3d(first), 2**bits - 1, stored.orientation)

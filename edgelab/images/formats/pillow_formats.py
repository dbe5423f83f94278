"""Decoding by Pillow, with help where Pillow would drop bits."""

import contextlib
import dataclasses
import logging
import struct
import threading
import warnings
from collections.abc import Iterator, Sequence
from typing import IO, Any, cast

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, PngImagePlugin

from edgelab.images.formats.stored import (
    MAX_PIXELS,
    NEEDS_EXTRA,
    TOO_LARGE,
    Converted,
    Rows,
    Stored,
    Unreadable,
    optional,
    require_frame,
    require_size,
)
from edgelab.images.parameters import warn

_SETTINGS = threading.RLock()
_LONGEST_PNG_TEXT = 2**26  # bytes; Pillow stops at one megabyte, which an editing history exceeds


def decode_with_pillow(file: IO[bytes], frame: int, formats: Sequence[str]) -> Stored:
    """Decode one frame, if the file has one of these formats."""
    file.seek(0)
    with _our_limit(None), Image.open(file, formats=list(formats)) as picture:
        require_size(*picture.size)
        # Later frames can be larger. Pillow refuses at twice its limit.
        with _our_limit(MAX_PIXELS // 2):
            require_frame(frame, count := getattr(picture, "n_frames", 1))
            picture.seek(frame)
            require_size(*picture.size)
            stored = from_pillow(picture)
        kind = picture.format
    stored = _with_all_bits(file, kind, stored) if frame == 0 else stored
    samples = _clean_aperture(file, stored.samples) if kind == "AVIF" else stored.samples
    # The further pictures of a JPEG file are previews and depth maps.
    return dataclasses.replace(stored, samples=samples, frames=1 if kind == "MPO" else count)


def from_pillow(picture: Image.Image) -> Stored:
    """Read the current frame of a Pillow image according to its mode."""
    picture.load()
    (width, height), is_deep = picture.size, picture.mode.startswith(("I", "F"))
    mode = "L" if picture.mode in ("1", "L", "LA", "La") else "RGB"
    mode += "A" * picture.has_transparency_data

    def convert(rows: slice) -> NDArray[Any]:
        top, bottom, _ = rows.indices(height)
        with _our_limit(None):
            strip = picture.crop((0, top, width, bottom))
        samples = np.atleast_3d(np.asarray(strip if is_deep else strip.convert(mode)))
        if is_deep and "transparency" in picture.info:
            return np.dstack([samples, (samples != picture.info["transparency"]) * 65535])
        return samples

    white = 65535 if picture.mode.startswith("I") else 255
    return Stored(Converted((height, width), convert), white, _orientation(picture))


@contextlib.contextmanager
def quiet(logger: str) -> Iterator[list[logging.LogRecord]]:
    """Collect a decoder's remarks on metadata, and keep them out of the notebook."""
    remarks: list[logging.LogRecord] = []
    log, drop = logging.getLogger(logger), cast(Any, remarks.append)  # whose None means "drop it"
    log.addFilter(drop)
    try:
        yield remarks
    finally:
        log.removeFilter(drop)


@contextlib.contextmanager
def _our_limit(pixels: int | None) -> Iterator[None]:
    """Pillow's own limit is below a phone's largest pictures, and can only be set globally."""
    with _SETTINGS, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="PIL")
        theirs, Image.MAX_IMAGE_PIXELS = Image.MAX_IMAGE_PIXELS, pixels
        text, PngImagePlugin.MAX_TEXT_CHUNK = PngImagePlugin.MAX_TEXT_CHUNK, _LONGEST_PNG_TEXT
        try:
            yield
        except Image.DecompressionBombError:
            raise Unreadable(f"it has too many pixels: {TOO_LARGE}") from None
        finally:
            Image.MAX_IMAGE_PIXELS, PngImagePlugin.MAX_TEXT_CHUNK = theirs, text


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
        warn(message)
        return stored
    file.seek(0)
    with quiet("imagecodecs"):
        samples = (imagecodecs.png_decode if kind == "PNG" else imagecodecs.avif_decode)(
            file.read()
        )
    first = samples[0] if samples.ndim == 4 else samples
    return Stored(np.atleast_3d(first), 2**bits - 1, stored.orientation)


def _clean_aperture(file: IO[bytes], samples: Rows) -> Rows:
    """Crop an AVIF picture as its file asks. The decoders leave that to their caller."""
    file.seek(0)
    _, found, rest = file.read(65_536).partition(b"mdat")[0].partition(b"\0\0\0\x28clap")
    if not found:
        return samples
    fractions = np.reshape(struct.unpack(">4I4i", rest[:32]), (2, 2, 2))
    size, shift = (fractions[..., 0] / fractions[..., 1])[:, ::-1]  # each as rows, columns
    start = np.rint((samples.shape[:2] - size) / 2 + shift).astype(int)
    (top, left), (bottom, right) = start.clip(0), np.rint(start + size).astype(int)
    return samples[top:bottom][:, left:right]

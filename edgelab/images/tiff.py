"""Decoding TIFF, the format of scanners and microscopes."""

from typing import IO, Any

import numpy as np
import tifffile
from numpy.typing import NDArray

from edgelab.images.pillow_formats import decode_with_pillow, quiet
from edgelab.images.stored import (
    CUT_OFF,
    NEEDS_EXTRA,
    Stored,
    Unreadable,
    optional,
    require_frame,
    require_size,
)

_ALPHA = (tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA)


def decode_tiff(file: IO[bytes], frame: int) -> Stored:
    """Decode one page, or one slice of a stack that is stored as a single page."""
    with quiet("tifffile"), tifffile.TiffFile(file) as tiff:
        if not tiff.pages:
            raise Unreadable("it is damaged or cut off: it has no page")
        if len(tiff.pages) > 1:
            require_frame(frame, len(tiff.pages))
        number = frame if len(tiff.pages) > 1 else 0
        page = tiff.pages[number].aspage()
        require_size(page.imagewidth, page.imagelength)
        ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))
        if max(ends, default=0) > tiff.filehandle.size:
            raise Unreadable(CUT_OFF)
        kind = getattr(page.photometric, "name", "MINISBLACK")
        if not _is_for_tifffile(page, kind):
            return decode_with_pillow(file, frame, ["TIFF"])
        has_alpha = any(extra in _ALPHA for extra in page.extrasamples[:1])
        samples = _slices(tiff, page, (3 if kind == "RGB" else 1) + has_alpha)
        require_frame(frame - number, len(samples))
        return _interpret(samples[frame - number], page, kind, has_alpha)


def _is_for_tifffile(page: Any, kind: str) -> bool:
    """Pillow knows palettes, CMYK and YCbCr, and brings its own LZW, JPEG and fax decoders."""
    can_decode = page.compression in tifffile.TIFF.DECOMPRESSORS and (
        page.bitspersample in (1, 8, 16, 32, 64) or optional("imagecodecs") is not None
    )
    if kind == "RGB" and not can_decode and np.max(page.bitspersample) > 8:
        raise Unreadable(f"a compressed {page.bitspersample}-bit colour TIFF needs {NEEDS_EXTRA}")
    return can_decode and kind in ("MINISBLACK", "MINISWHITE", "RGB")


def _slices(tiff: Any, page: Any, channels: int) -> NDArray[Any]:
    """Return an array of shape (slices, H, W, channels)."""
    # ImageJ writes a very large stack as one page, with the other slices simply after it.
    whole = tiff.series[0] if len(tiff.pages) == 1 and tiff.series[0].size > page.size else page
    require_size(page.imagewidth, whole.size // page.imagewidth // channels)
    samples = whole.asarray().reshape(-1, *page.shaped)  # ..., planes, depth, H, W, interleaved
    samples = np.moveaxis(samples, 1, -1).reshape(
        -1, page.imagelength, page.imagewidth, page.samplesperpixel
    )
    if channels == 1:  # further gray samples are slices, and not colours
        return np.moveaxis(samples, -1, 1).reshape(-1, page.imagelength, page.imagewidth, 1)
    return samples[..., :channels]


def _interpret(samples: NDArray[Any], page: Any, kind: str, has_alpha: bool) -> Stored:
    if samples.dtype.kind == "c":
        raise Unreadable("it holds complex numbers, not gray levels")
    is_float, is_signed = samples.dtype.kind == "f", samples.dtype.kind == "i"
    white = 255 if is_float else 2 ** (int(np.max(page.bitspersample)) - is_signed) - 1
    orientation = int(page.tags.valueof("Orientation", 1))
    if kind != "MINISWHITE" and not has_alpha:
        return Stored(samples, white, orientation)
    samples = samples.astype(np.float64 if white > 2**24 else np.float32)
    colors, alpha = (
        (samples[..., :-1], samples[..., -1:]) if has_alpha else (samples, samples[..., :0])
    )
    if kind == "MINISWHITE":
        colors = (colors.max() if is_float else white) - colors
    if has_alpha and is_float and alpha.max() <= 1:
        alpha = alpha * white
    if has_alpha and page.extrasamples[0] == _ALPHA[0]:  # the colours were multiplied by alpha
        colors = np.divide(colors * white, alpha, out=np.zeros_like(colors), where=alpha > 0)
    return Stored(np.dstack([colors, alpha]), white, orientation)

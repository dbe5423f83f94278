"""Showing one page of a TIFF file. `tiff_stacks.py` reads all its values instead."""

import contextlib
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

import numpy as np
import tifffile
from numpy.typing import NDArray

from edgelab.images.formats.pillow_formats import decode_with_pillow, quiet
from edgelab.images.formats.stored import (
    CUT_OFF,
    NEEDS_EXTRA,
    Converted,
    Stored,
    Unreadable,
    optional,
    require_frame,
    require_real,
    require_size,
    warn_of_channels,
)
from edgelab.images.parameters import warn

_ALPHA = (tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA)
_COLORS = {
    "MINISBLACK": 1,
    "MINISWHITE": 1,
    "PALETTE": 1,
    "CFA": 1,
    "RGB": 3,
    "YCBCR": 3,
    "SEPARATED": 4,
}
_JPEG = (6, 7, 33007, 34892)  # these decoders turn YCbCr into RGB, unless there is more
_REDUCED, _MASK = 1, 4  # bits of a page's subfile type


@contextlib.contextmanager
def open_tiff(file: IO[bytes], *, whole: bool = False) -> Iterator[Any]:
    """Open a TIFF file that has a page, or that has all its pages."""
    with quiet("tifffile") as remarks, tifffile.TiffFile(file) as tiff:
        if not tiff.pages:
            raise Unreadable("it is damaged or cut off: it has no page")
        yield tiff
        if whole and any("invalid page offset" in remark.getMessage() for remark in remarks):
            raise Unreadable(CUT_OFF)


def decode_tiff(file: IO[bytes], frame: int) -> Stored:
    """Decode one page, or one slice of a stack that is stored as a single page."""
    with open_tiff(file) as tiff:
        pages = list(islice(_pictures(tiff), max(frame + 1, 2))) or [tiff.pages.first]
        if len(pages) > 1:
            require_frame(frame, len(pages))
        page, index = (pages[frame], 0) if len(pages) > 1 else (pages[0], frame)
        require_size(page.imagewidth, page.imagelength)
        require_whole(page)
        kind = _kind(page)
        if kind not in _COLORS or not can_decode(page):
            return _by_pillow(file, page, kind, index)

        has_alpha = any(extra in _ALPHA for extra in page.extrasamples[:1])
        used, samples = _COLORS[kind] + has_alpha, _slices(tiff, page)
        if used == 1:  # further gray samples are frames, and not colours
            warn_of_channels(samples.shape[-1] * _channel_pages(tiff), frame)
            samples = np.moveaxis(samples, -1, 1).reshape(-1, *samples.shape[1:3], 1)
        elif samples.shape[-1] > used or _channel_pages(tiff) > 1:
            warn_of_channels(samples.shape[-1] * _channel_pages(tiff), frame)
        require_frame(index, len(samples))
        samples = samples[index, ..., :used]
        if kind == "CFA":
            warn("This is a camera's raw mosaic of colours. Export a developed picture from it.")
        if (nodata := no_data(page)) is not None and (samples == nodata).any():
            warn(f"The value {nodata:g} stands for no data here. el.load_stack gives the mask.")
        elif any(series.keyframe.is_mask for series in tiff.series):
            warn("This file marks pixels that have no data. el.load_stack gives the mask.")
        return _interpret(samples, page, kind, has_alpha)


def is_picture(page: Any) -> bool:
    """Tell a picture from a thumbnail, a level of a pyramid and a mask."""
    return not page.subfiletype & (_REDUCED | _MASK)


def can_decode(page: Any) -> bool:
    """Tell whether tifffile has what it takes. Pillow brings its own LZW, JPEG and fax decoders."""
    is_subsampled = page.is_subsampled and page.compression not in _JPEG
    is_jpeg_planes = page.compression in _JPEG and page.planarconfig == 2 and page.photometric == 2
    is_packed = page.bitspersample not in (1, 8, 16, 32, 64)
    has_codecs = optional("imagecodecs") is not None
    return (
        page.compression in tifffile.TIFF.DECOMPRESSORS
        and page.dtype is not None
        and not (is_subsampled or is_jpeg_planes)
        and (has_codecs or not (is_packed or page.predictor > 2))
    )


def unsupported(page: Any) -> Unreadable:
    """Name the features of a page that could not be decoded."""
    compression = getattr(page.compression, "name", page.compression)
    kind = "subsampled " * page.is_subsampled + _kind(page)
    depth = f"{page.samplesperpixel} × {page.bitspersample} bits"
    what = f"TIFF of {depth} ({kind}, compression {compression})"
    is_bare = optional("imagecodecs") is None
    return Unreadable(f"a {what} {f'needs {NEEDS_EXTRA}' if is_bare else 'is not supported'}")


def require_whole(page: Any) -> None:
    """Refuse a page whose pixels lie beyond the end of the file."""
    ends = map(sum, zip(page.dataoffsets, page.databytecounts, strict=True))
    if max(ends, default=0) > page.parent.filehandle.size:
        raise Unreadable(CUT_OFF)


def no_data(page: Any) -> float | None:
    """Return the value that a GeoTIFF has in the place of a measurement."""
    text = page.tags.valueof("GDAL_NODATA")
    if not text:
        return None
    value = float(text.replace(",", "."))
    if page.dtype.kind != "f":
        return value
    largest = float(np.finfo(page.dtype).max)  # which programs write with too few digits
    is_largest = 0.99999 < abs(value) / largest < 1.00001
    return float(np.copysign(largest, value) if is_largest else page.dtype.type(value))


def _pictures(tiff: Any) -> Iterator[Any]:
    for entry in tiff.pages:
        page = entry.aspage()
        if is_picture(page):
            yield page
        elif page.subifds:  # a raw file keeps its picture under its thumbnail
            yield from filter(is_picture, tifffile.TiffPages(page))


def _kind(page: Any) -> str:
    kind = getattr(page.photometric, "name", "MINISBLACK")
    if kind == "LINEAR_RAW" or (kind == "YCBCR" and page.samplesperpixel == 1):
        return "RGB" if page.samplesperpixel > 2 else "MINISBLACK"
    is_converted = (
        page.compression in _JPEG and page.samplesperpixel == 3 and page.planarconfig == 1
    )
    if kind == "SEPARATED" and page.samplesperpixel < 4:
        return "spot colour"
    return "RGB" if kind == "YCBCR" and is_converted else kind


def _by_pillow(file: IO[bytes], page: Any, kind: str, index: int) -> Stored:
    require_frame(index, 1)
    if (page.samplesperpixel > 1 and np.max(page.bitspersample) > 8) or page.is_subifd:
        raise unsupported(page)
    try:
        return decode_with_pillow(file, page.index, ["TIFF"])
    except (OSError, ValueError, KeyError, SyntaxError) as error:
        raise unsupported(page) from error


def _channel_pages(tiff: Any) -> int:
    """Count the channels that a microscope's file keeps on separate pages."""
    series = tiff.series[0]
    return dict(zip(series.axes, series.shape, strict=True)).get("C", 1)


def _slices(tiff: Any, page: Any) -> NDArray[Any]:
    """Return an array of shape (slices, H, W, samples)."""
    # ImageJ writes a very large stack as one page, with the other slices simply after it.
    whole = (
        tiff.series[0]
        if len(tiff.pages) == 1 and not page.is_subifd and tiff.series[0].size > page.size
        else page
    )
    require_size(page.imagewidth, whole.size // page.imagewidth // min(page.samplesperpixel, 4))
    require_real(page.dtype)
    samples = whole.asarray().reshape(-1, *page.shaped)  # ..., planes, depth, H, W, interleaved
    return np.moveaxis(samples, 1, -1).reshape(
        -1, page.imagelength, page.imagewidth, page.samplesperpixel
    )


def _interpret(samples: NDArray[Any], page: Any, kind: str, has_alpha: bool) -> Stored:
    white, orientation = _white(samples, page), int(page.tags.valueof("Orientation", 1))
    if kind in ("MINISBLACK", "RGB", "CFA") and not has_alpha:
        return Stored(samples, white, orientation)
    is_float, count = samples.dtype.kind == "f", _COLORS[kind]
    brightest = np.fmax.reduce(samples[..., :count], None) if is_float else white
    opaque = 1 if has_alpha and is_float and samples[..., -1].max() <= 1 else white
    is_premultiplied = has_alpha and page.extrasamples[0] == _ALPHA[0]
    palette = page.colormap

    def convert(rows: NDArray[Any]) -> NDArray[Any]:
        values = rows.astype(np.float64)
        colors, alpha = values[..., :count], values[..., count:] * (white / opaque)
        if is_premultiplied and kind != "PALETTE":
            colors = np.divide(colors * white, alpha, out=np.zeros_like(colors), where=alpha > 0)
        if kind == "MINISWHITE":
            colors = brightest - colors
        elif kind == "PALETTE":
            colors = _palette_colors(palette)[rows[..., 0].astype(np.intp)] * white
        elif kind == "SEPARATED":
            left = 1 - colors / (1 if is_float and brightest <= 1 else white)
            colors = white * left[..., :3] * left[..., 3:]
        elif kind == "YCBCR":
            y, cb, cr = np.moveaxis(colors - [0, (white + 1) / 2, (white + 1) / 2], -1, 0)
            rgb = [y + 1.402 * cr, y - 0.344136 * cb - 0.714136 * cr, y + 1.772 * cb]
            colors = np.dstack(rgb).clip(0, white)
        return np.dstack([colors, alpha])

    return Stored(
        Converted(samples.shape[:2], lambda rows: convert(samples[rows])), white, orientation
    )


def _palette_colors(palette: NDArray[Any]) -> NDArray[Any]:
    """Return the palette from 0 to 1. Programs fill its 16 bits with 8 in three ways."""
    if palette.max() < 256:
        return palette.T / 255
    return palette.T / (65535 if (palette % 256).any() else 65280)


def _white(samples: NDArray[Any], page: Any) -> float:
    if samples.dtype.kind == "f":
        return 255
    bits = int(np.max(page.bitspersample))
    white = 2 ** (bits - (samples.dtype.kind == "i")) - 1
    # Wide integers are mostly counts, which would all be black on the scale of their type.
    is_count = bits > 16 and max(int(samples.max()), -int(samples.min())) < white // 255
    return 255 if is_count else white

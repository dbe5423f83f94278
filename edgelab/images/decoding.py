"""Decoders: from an open file to the numbers it stores, and what they mean."""

import importlib
import warnings
from dataclasses import dataclass
from types import ModuleType
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, UnidentifiedImageError

MAX_PIXELS = 256_000_000
_NEEDS_EXTRA = "the 'formats' extra (pip install imagecodecs pillow-heif)"
# Pillow has more readers, but some start other programs (PostScript) or guess wildly (TGA).
_PILLOW_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "WEBP", "AVIF")
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")


@dataclass(frozen=True)
class Stored:
    """One frame as its file stores it."""

    samples: NDArray[Any]  # (H, W, C): gray, gray and alpha, RGB or RGBA
    white: float  # the stored value that means white, or fully opaque
    orientation: int = 1  # the EXIF code


def decode(file: IO[bytes], frame: int) -> Stored:
    """Decode one frame of a seekable file, telling the format from its first bytes."""
    head = file.read(64)
    file.seek(0)
    if not head:
        raise ValueError("the file is empty")
    if head.startswith(_TIFF_SIGNATURES):
        return _decode_tiff(file, frame)
    if head[4:8] == b"ftyp" and head[8:12] in _HEIF_BRANDS and b"avif" not in head:
        return _decode_heif(file, frame)
    try:
        picture = Image.open(file, formats=_PILLOW_FORMATS)
    except UnidentifiedImageError:
        raise ValueError(_what_it_is_instead(head)) from None
    with picture:
        _require_frame(frame, getattr(picture, "n_frames", 1))
        picture.seek(frame)
        _require_size(*picture.size)
        stored = from_pillow(picture)
    bit_depth, color_type = head[24:26].ljust(2)
    if head.startswith(_PNG_SIGNATURE) and bit_depth == 16 and color_type != 0 and frame == 0:
        return _decode_deep_png(file, fallback=stored)
    return stored


def from_pillow(picture: Image.Image) -> Stored:
    """Read the current frame of a Pillow image according to its mode."""
    picture.load()
    orientation = picture.getexif().get(ExifTags.Base.Orientation, 1)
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
    return Stored(np.atleast_3d(np.asarray(picture.convert(mode))), 255, orientation)


def _decode_deep_png(file: IO[bytes], fallback: Stored) -> Stored:
    """Pillow keeps only 8 bits of a 16-bit PNG with several channels."""
    imagecodecs = _optional("imagecodecs")
    if imagecodecs is None:
        message = f"Read 8 of this PNG's 16 bits: keeping all of them needs {_NEEDS_EXTRA}."
        warnings.warn(message, stacklevel=2)
        return fallback
    file.seek(0)
    return Stored(imagecodecs.png_decode(file.read()), 65535, fallback.orientation)


def _decode_heif(file: IO[bytes], frame: int) -> Stored:
    pillow_heif = _optional("pillow_heif")
    if pillow_heif is None:
        raise ValueError(f"it is a HEIC picture, which needs {_NEEDS_EXTRA}")
    container = pillow_heif.open_heif(file, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    _require_frame(frame, len(container))
    # A viewer shows the primary picture, wherever it is stored, so that is frame 0.
    order = sorted(range(len(container)), key=lambda index: index != container.primary_index)
    picture = container[order[frame]]
    _require_size(*picture.size)
    return Stored(np.atleast_3d(np.array(picture)), 2 ** picture.info["bit_depth"] - 1)


def _decode_tiff(file: IO[bytes], frame: int) -> Stored:
    import tifffile

    with tifffile.TiffFile(file) as tiff:
        _require_frame(frame, len(tiff.pages))
        page = tiff.pages[frame].aspage()
        _require_size(page.imagewidth, page.imagelength)
        kind = getattr(page.photometric, "name", "MINISBLACK")
        is_plain = kind in ("MINISBLACK", "MINISWHITE", "RGB")
        can_decode = page.compression in tifffile.TIFF.DECOMPRESSORS and (
            page.bitspersample in (1, 8, 16, 32, 64) or _optional("imagecodecs")
        )
        if not (is_plain and can_decode):
            return _decode_tiff_with_pillow(file, frame, page.bitspersample * (kind == "RGB"))
        samples = page.asarray()
        if page.axes.startswith("S"):  # planar: one whole picture for each channel
            samples = np.moveaxis(samples, 0, -1)
        extra_samples = tuple(page.extrasamples)
        orientation = int(page.tags.valueof("Orientation", 1))
        is_float, is_signed = samples.dtype.kind == "f", samples.dtype.kind == "i"
        white = 255 if is_float else 2 ** (page.bitspersample - is_signed) - 1

    samples = np.atleast_3d(samples).astype(np.float64 if white > 2**24 else np.float32)
    color_count = 3 if kind == "RGB" else 1
    colors, alpha = samples[..., :color_count], samples[..., color_count : color_count + 1]
    if kind == "MINISWHITE":
        colors = (colors.max() if is_float else white) - colors
    if not extra_samples or extra_samples[0] == tifffile.EXTRASAMPLE.UNSPECIFIED:
        return Stored(colors, white, orientation)
    if is_float and alpha.max() <= 1:
        alpha = alpha * white
    if extra_samples[0] == tifffile.EXTRASAMPLE.ASSOCALPHA:  # colours were multiplied by alpha
        colors = np.divide(colors * white, alpha, out=np.zeros_like(colors), where=alpha > 0)
    return Stored(np.dstack([colors, alpha]), white, orientation)


def _decode_tiff_with_pillow(file: IO[bytes], frame: int, color_bits: int) -> Stored:
    """Pillow knows palettes, CMYK and YCbCr, and brings its own LZW, JPEG and fax decoders."""
    if color_bits > 8:
        raise ValueError(f"a compressed {color_bits}-bit colour TIFF needs {_NEEDS_EXTRA}")
    file.seek(0)
    with Image.open(file, formats=["TIFF"]) as picture:
        picture.seek(frame)
        return from_pillow(picture)


def _optional(module: str) -> ModuleType | None:
    try:
        return importlib.import_module(module)
    except ImportError:
        return None


def _require_frame(frame: int, count: int) -> None:
    if frame >= count:
        raise ValueError(
            f"there is no frame {frame}: it has {count} frame{'s' * (count != 1)}, counted from 0"
        )


def _require_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise ValueError(
            f"it has {width} × {height} pixels, and the limit is {MAX_PIXELS // 10**6} megapixels"
        )


def _what_it_is_instead(head: bytes) -> str:
    if head.startswith(b"%PDF"):
        return "it is a PDF document, not a picture. Export the page as PNG"
    if head.lstrip().startswith(b"<"):
        return "it is a web page or an SVG drawing, not a picture made of pixels"
    return "it is not a picture in a known format (PNG, JPEG, TIFF, GIF, BMP, WebP, AVIF, HEIC)"

"""Tell a file's format from its first bytes, and choose the decoder."""

import re
from typing import IO

import numpy as np
from PIL import UnidentifiedImageError, features

from edgelab.images.pillow_formats import decode_with_pillow
from edgelab.images.plain_formats import decode_npy, decode_pnm
from edgelab.images.stored import (
    NEEDS_EXTRA,
    Stored,
    Unreadable,
    optional,
    require_frame,
    require_size,
)

# Pillow has more readers, but some start other programs (PostScript) or guess wildly (TGA).
_PILLOW_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "WEBP", "AVIF")
_PILLOW_SIGNATURES = rb"\x89PNG|\xff\xd8\xff|GIF8|BM....\0\0|RIFF....WEBP|....ftypavi"
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_AV1_DECODERS = {"aom", "dav1d"}
_NO_CODEC = "this Pillow was built without {}. Convert the picture to PNG, or install PyPI's Pillow"


def decode(file: IO[bytes], frame: int) -> Stored:
    """Decode one frame of a seekable file."""
    head = file.read(64)
    file.seek(0)
    if not head:
        raise Unreadable("the file is empty")
    if head.startswith(_TIFF_SIGNATURES):
        from edgelab.images.tiff import decode_tiff  # tifffile is slow to import

        return decode_tiff(file, frame)
    if head.startswith(b"\x93NUMPY"):
        return decode_npy(file, frame)
    if re.match(rb"P[2356][\s#]", head):
        return decode_pnm(file, frame)
    if re.match(rb"....ftyp.*avi[fs]", head, re.DOTALL) and not features.check("avif"):
        return _decode_avif_as_heif(file, frame)
    if head[4:8] == b"ftyp" and head[8:12] in _HEIF_BRANDS and b"avif" not in head:
        return _decode_heif(file, frame)
    if head[8:12] == b"WEBP" and not features.check("webp"):
        raise Unreadable(_NO_CODEC.format("WebP"))
    if head[8:16] == b"WEBPVP8X":  # this decoder takes its memory before Pillow tells the size
        require_size(*(int.from_bytes(head[at : at + 3], "little") + 1 for at in (24, 27)))
    try:
        return decode_with_pillow(file, frame, _PILLOW_FORMATS)
    except UnidentifiedImageError:
        raise Unreadable(_what_it_is_instead(head)) from None


def _decode_avif_as_heif(file: IO[bytes], frame: int) -> Stored:
    """On conda-forge, the AVIF decoder comes with pillow-heif and not with Pillow."""
    pillow_heif = optional("pillow_heif")
    if pillow_heif is None or _AV1_DECODERS.isdisjoint(pillow_heif.libheif_info()["decoders"]):
        raise Unreadable(_NO_CODEC.format("AVIF"))
    return _decode_heif(file, frame)


def _decode_heif(file: IO[bytes], frame: int) -> Stored:
    pillow_heif = optional("pillow_heif")
    if pillow_heif is None:
        raise Unreadable(f"it is a HEIC picture, which needs {NEEDS_EXTRA}")
    container = pillow_heif.open_heif(file, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    require_frame(frame, len(container))
    # A viewer shows the primary picture, wherever it is stored, so that is frame 0.
    order = sorted(range(len(container)), key=lambda index: index != container.primary_index)
    picture = container[order[frame]]
    require_size(*picture.size)
    return Stored(np.atleast_3d(np.array(picture)), 2 ** picture.info["bit_depth"] - 1)


def _what_it_is_instead(head: bytes) -> str:
    if re.match(_PILLOW_SIGNATURES, head, re.DOTALL):
        return "it is damaged or cut off: it begins like a picture, but its header is broken"
    if head.startswith(b"%PDF"):
        return "it is a PDF document, not a picture. Export the page as PNG"
    if head.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
        return "it is a web page or an SVG drawing, not a picture made of pixels"
    if head.startswith(b"PK\3\4"):
        return "it is a ZIP archive, such as an .npz file or a document. Unpack it first"
    if head[4:8] == b"ftyp":
        return "it is a video or a camera's raw file. Export one picture as JPEG or PNG"
    return (
        "it is not a picture in a known format "
        "(PNG, JPEG, TIFF, GIF, BMP, PGM, PPM, WebP, AVIF, HEIC, NumPy)"
    )

"""Tell a file's format from its first bytes, and choose the decoder."""

import re
from itertools import compress
from typing import IO

import numpy as np
from PIL import UnidentifiedImageError, features

from edgelab.images.formats.arrays import decode_npy, read_mat, read_npy, read_npz
from edgelab.images.formats.dicom import decode_dicom, is_dicom, read_dicom
from edgelab.images.formats.fits import decode_fits, read_fits
from edgelab.images.formats.pillow_formats import decode_with_pillow
from edgelab.images.formats.pnm import decode_pnm
from edgelab.images.formats.stored import (
    Stack,
    Stored,
    Unreadable,
    make_stack,
    optional,
    require_frame,
    require_size,
    required,
    upright,
)
from edgelab.images.formats.tables import as_text, read_table

# Pillow has more readers, but some start other programs (PostScript) or guess wildly (TGA).
_PILLOW_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "PPM", "WEBP", "AVIF")
_PILLOW_SIGNATURES = rb"\x89PNG|\xff\xd8\xff|GIF8|BM....\0\0|RIFF....WEBP|....ftypavi"
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_HEIF_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx", b"mif1", b"msf1")
_AV1_DECODERS = {"aom", "dav1d"}
_NO_CODEC = "this Pillow was built without {}. Convert the picture to PNG, or install PyPI's Pillow"
_JPEG_FRAME = re.compile(
    rb"\xff[\xc0-\xc3\xc5-\xc7\xc9-\xcb\xcd-\xcf]\0[\x0b\x11\x14]([\x02-\x10])"
)
_FOR_LOAD_STACK = {b"PK\3\4": "a ZIP archive, such as an .npz file", b"MATLAB 5": "a MATLAB file"}
_UNSUPPORTED = {
    rb"MATLAB 7\.3": "MATLAB's version 7.3 (save with '-v7')",
    rb"\x89HDF|CDF[\x01\x02]": "HDF5 or NetCDF",
    rb"\x1f\x8b": "gzip (unpack it first)",
    rb"....jP  |\xff\x4f\xff\x51": "JPEG 2000",
    rb"....JXL |\xff\x0a": "JPEG XL",
    rb"8BPS": "Photoshop's own",
    rb"v/1\x01": "OpenEXR",
    rb"P[7Ff]\s": "PAM or PFM",
    rb"ZISRAW|\xda\xce\xbe\x0a|p\0\0\0....\*": "a microscope maker's own (Fiji exports OME-TIFF)",
    rb".{344}n[i+]1\0": "NIfTI",
    rb"\xd0\xcf\x11\xe0": "an old Office document's",
}


def read_stack(file: IO[bytes], name: str | None) -> Stack:
    """Read all the values of a seekable file."""
    head = _head(file)
    if is_dicom(head):
        return read_dicom(file, name)
    if head.startswith(_TIFF_SIGNATURES):
        from edgelab.images.formats.tiff_stacks import read_tiff  # tifffile is slow to import

        return read_tiff(file, name)
    readers = {
        b"SIMPLE  =": read_fits,
        b"\x93NUMPY": read_npy,
        b"PK\3\4": read_npz,
        b"MATLAB 5": read_mat,
    }
    for signature, read in readers.items():
        if head.startswith(signature):
            return read(file, name)
    if _is_table(head):
        return read_table(file, name)

    first = decode(file, 0)
    require_size(*first.samples.shape[1::-1], first.frames)
    frames = [first, *(decode(file, frame) for frame in range(1, first.frames))]
    data = np.array([upright(frame.samples[:], frame.orientation) for frame in frames])
    kept = [first.frames > 1, True, True, data.shape[-1] > 1]
    return make_stack(
        data.reshape(list(compress(data.shape, kept))), "".join(compress("TYXC", kept))
    )


def decode(file: IO[bytes], frame: int) -> Stored:
    """Decode one frame of a seekable file."""
    head = _head(file)
    if is_dicom(head):  # it may begin like a TIFF file too
        return decode_dicom(file, frame)
    if head.startswith(b"SIMPLE  ="):
        return decode_fits(file, frame)
    if head.startswith(_TIFF_SIGNATURES):
        from edgelab.images.formats.tiff import decode_tiff  # tifffile is slow to import

        return decode_tiff(file, frame)
    if head.startswith(b"\x93NUMPY"):
        return decode_npy(file, frame)
    if re.match(r"\s*P[23][\s#]|P[56][\s#]", as_text(head)):
        return decode_pnm(file, frame)
    brands = head[8:64] if head[4:8] == b"ftyp" else b""
    if re.search(rb"avi[fs]", brands) and not features.check("avif"):
        return _decode_avif_as_heif(file, frame)
    if brands.startswith(_HEIF_BRANDS) and b"avif" not in brands:
        return _decode_heif(file, frame)
    if head[8:12] == b"WEBP" and not features.check("webp"):
        raise Unreadable(_NO_CODEC.format("WebP"))
    if head[8:16] == b"WEBPVP8X":  # this decoder takes its memory before Pillow tells the size
        require_size(*(int.from_bytes(head[at : at + 3], "little") + 1 for at in (24, 27)))
    try:
        return decode_with_pillow(file, frame, _PILLOW_FORMATS)
    except UnidentifiedImageError:
        file.seek(0)
        found = _JPEG_FRAME.search(file.read(2**20)) if head.startswith(b"\xff\xd8") else None
        if found and found[1] != b"\x08":
            raise Unreadable(f"JPEG with {found[1][0]} bits is not supported") from None
        raise Unreadable(_what_it_is_instead(head)) from None


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(512)
    file.seek(0)
    if not head:
        raise Unreadable("the file is empty")
    return head


def _is_table(head: bytes) -> bool:
    text = as_text(head)
    is_other = re.match(r"\s*(P[1-7Ff][\s#]|<|%PDF|MATLAB 7|GIF8)", text)
    return not is_other and not re.search(r"[\0-\x08\x0e-\x19]", text)


def _decode_avif_as_heif(file: IO[bytes], frame: int) -> Stored:
    """On conda-forge, the AVIF decoder comes with pillow-heif and not with Pillow."""
    pillow_heif = optional("pillow_heif")
    if pillow_heif is None or _AV1_DECODERS.isdisjoint(pillow_heif.libheif_info()["decoders"]):
        raise Unreadable(_NO_CODEC.format("AVIF"))
    return _decode_heif(file, frame)


def _decode_heif(file: IO[bytes], frame: int) -> Stored:
    pillow_heif = required("pillow_heif", "a HEIC picture")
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
    for signature, what in _FOR_LOAD_STACK.items():
        if head.startswith(signature):
            return f"it is {what}, and not a picture. el.load_stack reads arrays from it"
    for signature, what in _UNSUPPORTED.items():
        if re.match(signature, head, re.DOTALL):
            return f"its format, {what}, is not supported"
    if head[4:8] == b"ftyp":
        return "it is a video or a camera's raw file. Export one picture as JPEG or PNG"
    return (
        "it is not a picture in a known format "
        "(PNG, JPEG, TIFF, GIF, BMP, PGM, PPM, WebP, AVIF, HEIC, DICOM, FITS, NumPy)"
    ) + ". For a table of numbers, use el.load_stack" * _is_table(head)

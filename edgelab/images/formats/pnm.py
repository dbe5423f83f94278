"""Decoding PGM and PPM, which are a header and then plain numbers."""

import io
import math
import re
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.formats.stored import CUT_OFF, Stored, Unreadable, require_frame, require_size
from edgelab.images.formats.tables import as_text

_GAP = rb"(?:\s|#[^\r\n]*+)++"
_HEADER = re.compile(rb"P([2356])" + (_GAP + rb"(\d{1,10})") * 3 + rb"(?:#[^\r\n]*+)?\s")
_LONGEST_HEADER = 65_536


def decode_pnm(file: IO[bytes], frame: int) -> Stored:
    """Decode a gray or colour map. Pillow would round colour to 8 bits, whatever its maximum."""
    if (start := file.read(_LONGEST_HEADER))[:2] not in (b"P5", b"P6"):
        # An editor may have saved the text in any encoding.
        file = io.BytesIO(as_text(start + file.read()).lstrip().encode("ascii", "replace"))
        start = file.read(_LONGEST_HEADER)
    header = _HEADER.match(start)
    if header is None or not 0 < int(header[4]) < 2**16:
        raise Unreadable(
            "it begins like a PGM or PPM picture, but its header is damaged: it needs a width, "
            "a height, and a maximum from 1 to 65535"
        )
    kind, width, height, white = map(int, header.groups())
    require_size(width, height)
    shape = (height, width, 3 if kind in (3, 6) else 1)
    file.seek(header.end())
    if kind in (5, 6):
        samples = read_array(file, shape, np.dtype("u1" if white < 256 else ">u2"))
        if re.match(rb"\s*P[56]\s", rest := file.read(8)):  # the format allows a sequence
            file.seek(-len(rest.lstrip()), io.SEEK_CUR)
            if frame:
                return decode_pnm(io.BytesIO(file.read()), frame - 1)
        elif rest.strip(b"\0\r\n\t \x1a") or (
            rest and header[0].endswith(b"\r") and start[header.end()] == 10
        ):
            raise Unreadable(f"it has more bytes than its {width} × {height} pixels take")
    else:
        samples = _read_text(file.read(), shape)
    require_frame(frame, 1)
    if samples.max() > white:
        raise Unreadable(f"it has a value of {samples.max()}, above its own maximum of {white}")
    return Stored(samples, white)


def read_array(file: IO[bytes], shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Read plain numbers, if the file is long enough."""
    start, wanted = file.tell(), math.prod(shape) * dtype.itemsize
    if file.seek(0, io.SEEK_END) - start < wanted:
        raise Unreadable(CUT_OFF)
    file.seek(start)
    return np.frombuffer(file.read(wanted), dtype).reshape(shape)


def _read_text(text: bytes, shape: tuple[int, ...]) -> NDArray[Any]:
    text = re.sub(rb"#[^\r\n]*|\x1a", b" ", text)
    if wrong := re.search(rb"[^\d\s]\S{0,9}|\d{10}", text):
        raise Unreadable(
            f"it has {wrong[0].decode()!r} among its pixels, which must be whole numbers"
        )
    values = np.fromstring(text, np.uint32, sep=" ") if text.strip() else np.empty(0)
    if values.size < math.prod(shape):
        raise Unreadable(CUT_OFF)
    if values.size > math.prod(shape):
        raise Unreadable(
            f"it has {values.size} values, but its size of {shape[1]} × {shape[0]} asks for "
            f"{math.prod(shape)}"
        )
    return values.reshape(shape)

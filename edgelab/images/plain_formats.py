"""Decoding the formats that are a header and then plain numbers: PGM, PPM and NumPy's own."""

import io
import math
import re
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.stored import CUT_OFF, Stored, Unreadable, require_frame, require_size

_GAP = rb"(?:\s|#[^\r\n]*+)++"
_PNM_HEADER = re.compile(rb"P([2356])" + (_GAP + rb"(\d{1,10})") * 3 + rb"\s")
_LONGEST_HEADER = 65_536


def decode_pnm(file: IO[bytes], frame: int) -> Stored:
    """Decode a gray or colour map. Pillow would round colour to 8 bits, whatever its maximum."""
    header = _PNM_HEADER.match(file.read(_LONGEST_HEADER))
    if header is None or not 0 < int(header[4]) < 2**16:
        raise Unreadable("it begins like a PGM or PPM picture, but its header is damaged")
    kind, width, height, white = map(int, header.groups())
    require_size(width, height)
    require_frame(frame, 1)
    shape = (height, width, 3 if kind in (3, 6) else 1)
    file.seek(header.end())
    if kind in (5, 6):
        return Stored(_read(file, shape, np.dtype("u1" if white < 256 else ">u2")), white)
    words = re.sub(rb"#[^\r\n]*", b" ", file.read()).split()[: math.prod(shape)]
    if len(words) < math.prod(shape):
        raise Unreadable(CUT_OFF)
    if not all(word.isdigit() and len(word) < 10 for word in words):
        raise Unreadable("it has something other than whole numbers among its pixels")
    return Stored(np.array(list(map(int, words))).reshape(shape), white)


def decode_npy(file: IO[bytes], frame: int) -> Stored:
    """Decode a picture or a stack. A last axis of 3 or 4 is colour, as in the whole library."""
    is_old = np.lib.format.read_magic(file) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
    shape, is_transposed, dtype = read(file)
    if dtype.kind not in "biuf":
        what = "pickled objects, which could run code" if dtype.hasobject else f"{dtype} values"
        raise Unreadable(f"it holds {what}. Save an array of real numbers")
    has_channels = len(shape) > 2 and shape[-1] in (1, 3, 4)
    full = (*shape, 1)[: len(shape) + (not has_channels)]
    if len(full) not in (3, 4):
        raise Unreadable(f"it holds an array of shape {shape}, which is no picture and no stack")
    count, height, width, _ = (1, *full)[-4:]
    require_size(width, height)
    require_frame(frame, count)
    if is_transposed:  # the frames are interleaved, so all must be read
        require_size(width, height * count)
        samples = _read(file, shape[::-1], dtype).T.reshape(count, *full[-3:])[frame]
    else:
        file.seek(frame * math.prod(full[-3:]) * dtype.itemsize, io.SEEK_CUR)
        samples = _read(file, full[-3:], dtype)
    white = 1 if dtype.kind == "b" else 65535 if (dtype.kind, dtype.itemsize) == ("u", 2) else 255
    if full[-1] == 4 and dtype.kind == "f" and samples[..., 3].max() <= 1:
        samples = samples * [1, 1, 1, 255]
    return Stored(samples, white)


def _read(file: IO[bytes], shape: tuple[int, ...], dtype: np.dtype[Any]) -> NDArray[Any]:
    start, wanted = file.tell(), math.prod(shape) * dtype.itemsize
    if file.seek(0, io.SEEK_END) - start < wanted:
        raise Unreadable(CUT_OFF)
    file.seek(start)
    return np.frombuffer(file.read(wanted), dtype).reshape(shape)

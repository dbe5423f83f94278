"""Reading the arrays that NumPy and MATLAB save. Neither says what its axes mean."""

import io
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.axes import likely_channel_axis
from edgelab.images.formats.pnm import read_array
from edgelab.images.formats.stored import (
    Stack,
    Stored,
    Unreadable,
    choose,
    make_stack,
    require_frame,
    require_real,
    require_shape,
    require_size,
    warn_of_channels,
)

_MATLAB_NUMBERS = ("double", "single", "logical", "int", "uint")


def decode_npy(file: IO[bytes], frame: int) -> Stored:
    """Decode a picture or a stack. A last axis of 3 or 4 is colour, as in the whole library."""
    shape, is_transposed, dtype = _header(file)
    require_real(dtype)
    has_colors = len(shape) > 2 and shape[-1] in (1, 3, 4)
    full = (*shape, 1)[: len(shape) + (not has_colors)]
    if len(full) not in (3, 4):
        raise Unreadable(f"it holds an array of shape {shape}, which is no picture and no stack")
    count, height, width, _ = (1, *full)[-4:]
    require_size(width, height)
    if not has_colors and _axes_of(shape) == "YXC":
        require_frame(frame, shape[-1])
        warn_of_channels(shape[-1], frame)
        samples = _values(file, shape, is_transposed, dtype)[..., frame, None]
    elif is_transposed:  # the frames are interleaved, so all must be read
        require_frame(frame, count)
        samples = _values(file, shape, is_transposed, dtype).reshape(count, *full[-3:])[frame]
    else:
        require_frame(frame, count)
        file.seek(frame * math.prod(full[-3:]) * dtype.itemsize, io.SEEK_CUR)
        samples = read_array(file, full[-3:], dtype)
    white = 1 if dtype.kind == "b" else 65535 if (dtype.kind, dtype.itemsize) == ("u", 2) else 255
    if full[-1] == 4 and dtype.kind == "f" and samples[..., 3].max() <= 1:
        samples = samples * np.array([1, 1, 1, 255], dtype)
    return Stored(samples, white)


def read_npy(file: IO[bytes], name: str | None) -> Stack:
    """Read one array."""
    shape, _, dtype = _header(file)
    require_real(dtype)
    require_shape(shape)
    file.seek(0)
    return make_stack(np.lib.format.read_array(file), _axes_of(shape))


def read_npz(file: IO[bytes], name: str | None) -> Stack:
    """Read the one array with several axes that an archive has, or the one with this name."""
    with zipfile.ZipFile(file) as archive:
        members = [member for member in archive.namelist() if member.endswith(".npy")]
        if not members:
            raise Unreadable("it is a ZIP archive or a document. Unpack it, or export it as CSV")
        if name is None:
            members = [one for one in members if len(_header(archive.open(one))[0]) > 1] or members
        names = [member.removesuffix(".npy") for member in members]
        with archive.open(members[choose(name, names, "array")]) as member:
            return read_npy(member, None)


def read_mat(file: IO[bytes], name: str | None) -> Stack:
    """Read likewise from a MATLAB file, whose rows and columns come first."""
    from scipy.io import loadmat, whosmat

    shapes = {
        variable: shape
        for variable, shape, kind in whosmat(file)
        if kind.startswith(_MATLAB_NUMBERS) and (name is not None or sorted(shape)[-2] > 1)
    }
    name = list(shapes)[choose(name, list(shapes), "numeric matrix outside a struct or a cell")]
    require_shape(shapes[name])
    file.seek(0)
    data = loadmat(file, variable_names=[name])[name]
    if not isinstance(data, np.ndarray):
        raise Unreadable(f"{name!r:.40} is sparse, which is not supported. Save full({name:.40})")
    further = (
        "C" if _axes_of(data.shape) == "YXC" else {2: "", 3: "Z", 4: "CZ"}.get(data.ndim, "CZT")
    )
    return make_stack(data, f"YX{further}".ljust(data.ndim, "Q"))


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    is_old = np.lib.format.read_magic(file) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
    return read(file)


def _values(
    file: IO[bytes], shape: tuple[int, ...], is_transposed: bool, dtype: np.dtype[Any]
) -> NDArray[Any]:
    require_shape(shape)
    return (
        read_array(file, shape[::-1], dtype).T if is_transposed else read_array(file, shape, dtype)
    )


def _axes_of(shape: tuple[int, ...]) -> str:
    """Take a short last axis for channels, and the others for z, y and x."""
    is_short = likely_channel_axis(np.broadcast_to(0, shape[-3:])) == -1
    channels = "C" * (len(shape) > 2 and (shape[-1] in (1, 3, 4) or is_short))
    return f"TZYX{channels}".rjust(len(shape), "Q")[-len(shape) :]

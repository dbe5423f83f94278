"""Reading FITS, the format of telescopes, with Astropy."""

import math
import warnings
from typing import IO, Any

import numpy as np

from edgelab.images.formats.stored import (
    CUT_OFF,
    Stack,
    Stored,
    Unreadable,
    choose,
    make_stack,
    require_frame,
    require_size,
    required,
    stretched,
    warn_of_channels,
)
from edgelab.images.parameters import warn

_CHANNELS = ("FREQ", "WAVE", "AWAV", "VEL", "VRAD", "VOPT", "ENER", "STOKES", "RGB")


def decode_fits(file: IO[bytes], frame: int) -> Stored:
    """Show one plane over its whole range, with the first row at the bottom, as astronomers do."""
    stack = read_fits(file, None)
    if stack.data.ndim < 2:
        raise Unreadable("it holds a single row of values, which load_stack can read")
    shape = (-1, *stack.data.shape[-2:])
    planes = stack.data.reshape(shape)
    require_frame(frame, len(planes))
    if "C" in stack.axes:
        warn_of_channels(stack.data.shape[stack.axes.index("C")], frame)
    plane = planes[frame]
    if stack.mask is not None:
        plane = np.where(stack.mask.reshape(shape)[frame], plane, np.float32(np.nan))
    ends = (float(end.reduce(plane, None)) for end in (np.fmin, np.fmax))
    return stretched(plane[::-1], *ends)


def read_fits(file: IO[bytes], name: str | None) -> Stack:
    """Read the first image, or the one with this name."""
    fits = required("astropy.io.fits", "a FITS file")
    with (
        warnings.catch_warnings(action="ignore"),
        fits.open(file, memmap=False, do_not_scale_image_data=True) as parts,
    ):
        images = {
            f"{part.name or index}{f',{part.ver}' * (part.ver != 1)}": part
            for index, part in enumerate(parts)
            if part.is_image and part.shape
        }
        if not images:
            raise Unreadable("it is a FITS file without an image: tables are not supported")
        names = list(images)
        image = images[names[0 if name is None else choose(name, names, "image")]]
        require_size(*image.shape[::-1])
        header = image.header.copy()
        try:
            stored = image.data
        except (TypeError, ValueError) as error:
            raise Unreadable(CUT_OFF) from error
    if name is None and len(names) > 1:
        warn(f"This is the image {names[0]!r}. For one of {names[1:]}, give load_stack a name=.")

    mask = stored != header["BLANK"] if "BLANK" in header and stored.dtype.kind in "iu" else None
    letters = ["X", "Y", "Z", "T", *"Q" * stored.ndim][: stored.ndim]
    for index in range(2, stored.ndim):
        kind = str(header.get(f"CTYPE{index + 1}", "")).upper()
        letter = "C" if kind.startswith(_CHANNELS) else "T" if kind in ("TIME", "UTC") else ""
        letters[index] = "Q" if letter in letters[:index] else letter or letters[index]
    lengths = {letter: _length(header, n) for n, letter in enumerate(letters[:3], 1)}
    is_sky = str(header.get("CTYPE1", "")).startswith(("RA", "GLON"))
    unit = str(header.get("CUNIT1", "deg" if is_sky else ""))
    if str(header.get("CUNIT2", unit)) != unit:  # as in a spectrum: no one unit would be right
        lengths = {}
    return make_stack(_physical(stored, header), "".join(letters[::-1]), lengths, unit, mask)


def _physical(stored: Any, header: Any) -> Any:
    scale, zero, bits = header.get("BSCALE", 1), header.get("BZERO", 0), 8 * stored.itemsize
    if (scale, zero) == (1, 0):
        return stored
    if (scale, zero, stored.dtype.kind) == (1, 2 ** (bits - 1), "i"):  # how FITS stores unsigned
        return stored.astype(f"uint{bits}") + np.array(2 ** (bits - 1), f"uint{bits}")
    return stored * np.float64(scale) + zero


def _length(header: Any, axis: int) -> float:
    """Return the size of a pixel, which a rotated frame gives as a column of a matrix."""

    def column(matrix: str, rows: range) -> list[float]:
        return [header.get(f"{matrix}{row}_{axis}", 0) for row in rows]

    rows = range(1, 3) if axis < 3 else range(3, 4)
    if any(column("CD", rows)):
        return math.hypot(*column("CD", rows))
    if any(column("PC", rows)):
        steps = [header.get(f"CDELT{row}", 1) for row in rows]
        return math.hypot(*np.multiply(column("PC", rows), steps))
    return header.get(f"CDELT{axis}", 0)

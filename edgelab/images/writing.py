"""Save an array as a picture file."""

import io
import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from edgelab.images.atomic import write_atomically
from edgelab.images.color import WHITE
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice, warn
from edgelab.images.validation import FloatArray, as_unmasked

_FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".webp": "WEBP",
}
_DIMMEST = 16  # a photograph has something brighter than this
_SCALES = ("auto", "clip", "stretch", "signed")


def save_image(
    path: str | os.PathLike[str], image: ArrayLike, *, scale: str = "auto", bits: int = 8
) -> None:
    """Save a gray picture, a colour picture or an edge map.

    Parameters
    ----------
    path : str or path
        Its ending chooses the format: PNG, JPEG, TIFF, BMP or WebP. The file is written
        completely or not at all.
    image : array_like of shape (H, W), or with 1 to 4 channels last
        On the 0–255 scale of `load_image`. An edge map is saved white on black, and the holes of
        a masked array black. A second or fourth channel is the opacity, which `scale` leaves alone.
    scale : {"auto", "clip", "stretch", "signed"}
        ``"clip"`` cuts off what lies outside 0–255. ``"stretch"`` makes the smallest value black
        and the largest white. ``"signed"`` makes zero mid-gray and the largest absolute value
        black or white. ``"auto"`` keeps values that fit. Otherwise it warns, and multiplies a
        picture from 0 to 1 by 255, clips one that overshoots, and uses ``"signed"`` for data
        centred near zero and ``"stretch"`` for the rest.
    bits : {8, 16, 32}
        16 needs TIFF, or PNG for gray. 32 writes a float TIFF with the values unscaled.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "slope.png")
    ...     el.save_image(path, [[-4, 0, 4]], scale="signed")
    ...     el.load_image(path)
    array([[  0., 128., 255.]], dtype=float32)
    """
    target = Path(path).expanduser()
    file_format = _FORMATS[as_choice(target.suffix.lower(), "file ending", _FORMATS)]
    as_choice(scale, "scale", _SCALES)
    given = as_unmasked(image)
    has_channels = given.ndim == 3 and given.shape[-1] <= 4
    values, holes = as_measured(
        image, None, dimensions=(2,), channel_axis=-1 if has_channels else None
    )
    dtype, values = (
        np.asarray(image).dtype,
        np.atleast_3d(values) * (WHITE if np.asarray(image).dtype == bool else 1),
    )
    is_gray, has_alpha = values.shape[-1] == 1, values.shape[-1] in (2, 4)
    if bits not in (8, 16, 32):
        raise ValueError(f"bits must be 8, 16 or 32, not {bits!r}.")
    if bits > 8 and file_format != "TIFF" and (file_format, bits, is_gray) != ("PNG", 16, True):
        raise ValueError(
            f"This picture cannot be saved with {bits} bits as {file_format}: use .tif."
        )
    if has_alpha and (file_format == "JPEG" or (file_format, values.shape[-1]) == ("BMP", 2)):
        raise ValueError(f"{file_format} has no transparency: use .png, or save image[..., :-1].")
    if has_alpha and file_format == "BMP" and np.ptp(values[..., -1]):
        warn("Most programs ignore the transparency of a BMP file: use .png.")

    samples: NDArray[Any]
    if bits == 32:
        samples = values.astype(np.float32)
    elif bits == 16 and scale == "auto" and dtype == np.uint16 and values.max() > WHITE:
        samples = values.astype(np.uint16)  # a camera's counts fit as they are
    else:
        levels = values.astype(np.float64)
        colors = levels[..., :-1] if has_alpha else levels
        colors[:] = _to_display_range(colors, scale, dtype)
        if has_alpha:
            levels[..., -1] *= WHITE / _opaque(levels[..., -1], dtype)
        samples = np.rint(levels.clip(0, WHITE) * ((2**bits - 1) / WHITE)).astype(f"uint{bits}")
    if holes.measured is not None:
        samples = np.where(np.atleast_3d(holes.measured), samples, np.nan if bits == 32 else 0)
    write_atomically(
        target, _encode(samples[..., 0] if is_gray else samples, file_format), keep_links=True
    )


def _to_display_range(values: FloatArray, scale: str, dtype: np.dtype[Any]) -> FloatArray:
    lowest, highest = values.min(), values.max()
    reach, advice = max(-lowest, highest), "Choose 'clip', 'stretch' or 'signed' to silence this."
    runs = f"The values run from {lowest:g} to {highest:g}"
    if scale == "auto" and dtype.kind == "f" and _is_photograph(WHITE * values):
        warn(f"{runs}, so they were multiplied by 255. Do that yourself to silence this.")
        return WHITE * values
    is_black = 0 < reach <= 2
    if scale == "auto" and is_black and dtype.kind != "f" and lowest >= 0:
        warn(f"{runs}, so the picture will look black. {advice}")
    elif scale == "auto" and (is_black or lowest <= -0.5 or highest >= WHITE + 0.5):
        overshoots = dtype.kind != "u" and _is_photograph(values)
        scale = "clip" if overshoots else "signed" if is_signed(values) else "stretch"
        warn(f"{runs}, and not 0–255, so they were saved with scale={scale!r}. {advice}")
    if scale == "signed":
        return WHITE / 2 * (1 + values / (reach or 1))
    if scale == "stretch" and highest > lowest:
        return WHITE * ((values - lowest) / (highest - lowest))
    return values


def _is_photograph(values: FloatArray) -> bool:
    """Tell whether these are gray levels from 0 to 255, which may overshoot at both ends."""
    lowest, highest = values.min(), values.max()
    inside = np.mean((values > -0.5) & (values < WHITE + 0.5))
    is_centred = values.mean() < 0.5 * np.abs(values).mean()
    fits = _DIMMEST < highest <= 2 * WHITE - 2 * max(min(lowest, 0), -2 * WHITE)
    return bool(fits and inside >= 0.5 and not is_centred)


def _opaque(alpha: FloatArray, dtype: np.dtype[Any]) -> float:
    """Return the value that stands for full opacity."""
    if dtype.kind == "f" and alpha.max() <= 1:
        return 1
    return 65535 if dtype == np.uint16 and alpha.max() > WHITE else WHITE


def is_signed(values: NDArray[Any]) -> bool:
    """Tell a signed response from a photograph that noise has pushed a little below zero."""
    if not np.fmin.reduce(values, None) < 0:
        return False
    values = np.nan_to_num(values[:: 1 + values.size // 4_000_000])  # some of the rows tell enough
    negative = -np.minimum(values, 0).sum(dtype=np.float64)
    return bool(negative > 0.05 * np.abs(values).sum(dtype=np.float64))


def _encode(samples: NDArray[Any], file_format: str) -> bytes:
    buffer = io.BytesIO()
    if file_format == "TIFF":
        import tifffile

        count = np.atleast_3d(samples).shape[-1]
        options: dict[str, Any] = {"extrasamples": ["unassalpha"]} if count in (2, 4) else {}
        tifffile.imwrite(
            buffer, samples, photometric="rgb" if count > 2 else "minisblack", **options
        )
    else:
        # Each format reads the option that it knows: quality for JPEG, lossless for WebP.
        Image.fromarray(samples).save(buffer, file_format, quality=95, lossless=True)
    return buffer.getvalue()

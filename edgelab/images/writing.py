"""Save an array as a picture file."""

import io
import os
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PIL import Image

from edgelab.images.atomic import write_atomically
from edgelab.images.axes import looks_like_color
from edgelab.images.color import WHITE
from edgelab.images.parameters import as_choice
from edgelab.images.validation import FloatArray, as_image

_FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".webp": "WEBP",
}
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
    image : array_like of shape (H, W), (H, W, 3) or (H, W, 4)
        On the 0–255 scale of `load_image`. An edge map is saved white on black.
    scale : {"auto", "clip", "stretch", "signed"}
        ``"clip"`` cuts off what lies outside 0–255. ``"stretch"`` makes the smallest value black
        and the largest white. ``"signed"`` makes zero mid-gray and the largest absolute value
        black or white. ``"auto"`` keeps values that fit; otherwise it warns and uses
        ``"signed"`` for data centred near zero and ``"stretch"`` for the rest.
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
    is_color = looks_like_color(np.asarray(image))
    values = as_image(image, dimensions=(2,), channel_axis=-1 if is_color else None)
    if np.asarray(image).dtype == bool:
        values = values * WHITE
    if bits not in (8, 16, 32):
        raise ValueError(f"bits must be 8, 16 or 32, not {bits!r}.")
    if bits > 8 and file_format != "TIFF" and (file_format, bits, is_color) != ("PNG", 16, False):
        raise ValueError(
            f"This picture cannot be saved with {bits} bits as {file_format}: use .tif."
        )
    if file_format == "JPEG" and is_color and values.shape[-1] == 4:
        raise ValueError("JPEG has no transparency: use .png, or save image[..., :3].")

    samples: NDArray[Any]
    if bits == 32:
        samples = values.astype(np.float32)
    else:
        levels = _to_display_range(values.astype(np.float64), scale) * ((2**bits - 1) / WHITE)
        samples = np.rint(levels).astype(f"uint{bits}")
    write_atomically(target, _encode(samples, file_format))


def _to_display_range(values: FloatArray, scale: str) -> FloatArray:
    lowest, highest = values.min(), values.max()
    if scale == "auto" and (lowest <= -0.5 or highest >= WHITE + 0.5):
        scale = "signed" if is_signed(values) else "stretch"
        warnings.warn(
            f"The values run from {lowest:g} to {highest:g}, outside 0–255, so they were saved "
            f"with scale={scale!r}. Choose 'clip', 'stretch' or 'signed' to silence this.",
            stacklevel=3,
        )
    if scale == "signed":
        values = WHITE / 2 * (1 + values / (max(-lowest, highest) or 1))
    elif scale == "stretch" and highest > lowest:
        values = WHITE * ((values - lowest) / (highest - lowest))
    return np.clip(values, 0, WHITE)


def is_signed(values: NDArray[Any]) -> bool:
    """Tell a signed response from a photograph that noise has pushed a little below zero."""
    if values.min() >= 0:
        return False
    negative = -np.minimum(values, 0).sum(dtype=np.float64)
    return bool(negative > 0.05 * np.abs(values).sum(dtype=np.float64))


def _encode(samples: NDArray[Any], file_format: str) -> bytes:
    buffer = io.BytesIO()
    if file_format == "TIFF":
        import tifffile

        tifffile.imwrite(buffer, samples, photometric="rgb" if samples.ndim == 3 else "minisblack")
    else:
        # Each format reads the option that it knows: quality for JPEG, lossless for WebP.
        Image.fromarray(samples).save(buffer, file_format, quality=95, lossless=True)
    return buffer.getvalue()

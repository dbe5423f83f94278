"""From colour and transparency to plain gray levels."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.axes import (
    likely_channel_axis,
)
from edgelab.images.holes import as_measured
from edgelab.images.validation import FloatArray, as_image, as_real_array

WHITE = 255
_RED_WEIGHT, _BLUE_WEIGHT = 0.299, 0.114  # Rec. 601; green has the remaining 0.587


def to_gray(image: ArrayLike, *, channel_axis: int = -1) -> FloatArray:
    """Convert an RGB or RGBA picture to gray: 0.299 R + 0.587 G + 0.114 B.

    Parameters
    ----------
    image : array_like
        A colour picture; a gray one is returned as a copy. With opacity in a second or fourth
        channel, all must be on the 0–255 scale, and the picture is laid over white (over black
        where white would leave it blank).
    channel_axis : int
        The axis that holds the channels.

    Returns
    -------
    ndarray of shape (H, W)

    Examples
    --------
    >>> el.to_gray([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]]).round()
    array([[ 76., 150.,  29.]])
    """
    if isinstance(image, np.ma.MaskedArray):
        pixels, _ = as_measured(
            image, None, channel_axis=channel_axis if np.ndim(image) > 2 else None
        )
        missing = np.ma.getmaskarray(image).any(axis=channel_axis if pixels.ndim > 2 else ())
        return np.ma.array(to_gray(pixels, channel_axis=channel_axis), mask=missing)
    pixels = as_real_array(image, "image")
    if pixels.ndim == 2:
        return pixels.copy()
    pixels = as_image(pixels, dimensions=(2,), channel_axis=channel_axis)
    hint = " If they come first, pass channel_axis=0." * (likely_channel_axis(pixels) == 0)
    pixels = np.moveaxis(pixels, channel_axis, -1)
    if (count := pixels.shape[-1]) > 4:
        raise ValueError(f"to_gray needs at most 4 channels, but image has {count}.{hint}")
    if count in (2, 4):
        if 0 < pixels[..., -1].max() <= 1 and pixels.max() <= 1:
            raise ValueError(
                "This image runs from 0 to 1, but its opacity is read on the 0–255 scale. "
                "Use el.to_gray(255 * image)."
            )
        pixels = lay_over(pixels, paper_under([pixels]))
    return pixels[..., 0].copy() if count < 3 else luminance(*np.moveaxis(pixels, -1, 0))


def luminance(red: FloatArray, green: FloatArray, blue: FloatArray) -> FloatArray:
    """Return the gray level of a colour."""
    # Written as corrections to green, a pixel with R = G = B keeps its value exactly.
    return green + _RED_WEIGHT * (red - green) + _BLUE_WEIGHT * (blue - green)


def lay_over(pixels: FloatArray, paper: float) -> FloatArray:
    """Lay (H, W, C) `pixels`, whose last channel is the opacity, over paper of one gray level."""
    opacity = pixels[..., -1:] / WHITE
    return pixels[..., :-1] * opacity + paper * (1 - opacity)


def paper_under(strips: Iterable[FloatArray]) -> float:
    """Choose white paper for the picture of these strips, or black if white would hide it all."""
    opacities = set()
    for strip in strips:
        if not lay_over(strip, WHITE).min() > WHITE - 1:
            return WHITE
        opacities |= {strip[..., -1].min(), strip[..., -1].max()}
    return 0 if len(opacities) > 1 else WHITE

"""From colour and transparency to plain gray levels."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.validation import FloatArray, as_image, as_real_array

WHITE = 255
_RED_WEIGHT, _BLUE_WEIGHT = 0.299, 0.114  # Rec. 601; green has the remaining 0.587


def to_gray(image: ArrayLike, *, channel_axis: int = -1) -> FloatArray:
    """Convert an RGB or RGBA picture to gray: 0.299 R + 0.587 G + 0.114 B.

    Parameters
    ----------
    image : array_like
        A colour picture; a gray one is returned as a copy. With a fourth channel, all four
        must be on the 0–255 scale, and the picture is laid over white (over black where white
        would leave it blank).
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
    pixels = as_real_array(image, "image")
    if pixels.ndim == 2:
        return pixels.copy()
    pixels = as_image(pixels, dimensions=(2,), channel_axis=channel_axis)
    pixels = np.moveaxis(pixels, channel_axis, -1)
    if pixels.shape[-1] not in (3, 4):
        raise ValueError(f"to_gray needs 3 or 4 channels, but image has {pixels.shape[-1]}.")
    if pixels.shape[-1] == 4:
        if 0 < pixels[..., 3].max() <= 1 and pixels.max() <= 1:
            raise ValueError(
                "This RGBA image runs from 0 to 1, but opacity is read on the 0–255 scale. "
                "Use el.to_gray(255 * image)."
            )
        pixels = composite(pixels[..., :3], pixels[..., 3:] / WHITE)
    return luminance(*np.moveaxis(pixels, -1, 0))


def luminance(red: FloatArray, green: FloatArray, blue: FloatArray) -> FloatArray:
    """Return the gray level of a colour."""
    # Written as corrections to green, a pixel with R = G = B keeps its value exactly.
    return green + _RED_WEIGHT * (red - green) + _BLUE_WEIGHT * (blue - green)


def composite(channels: FloatArray, opacity: FloatArray) -> FloatArray:
    """Lay (H, W, C) `channels` over white, or over black if white would hide everything."""
    over_black = channels * opacity
    over_white = over_black + WHITE * (1 - opacity)
    is_blank = over_white.min() > WHITE - 1 and np.ptp(opacity) > 0
    return over_black if is_blank else over_white

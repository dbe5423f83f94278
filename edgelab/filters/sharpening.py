"""Sharpening. Results may overshoot 0 to 255: they are clipped only when shown or saved."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.borders import trim
from edgelab.filters.derivatives import gradient
from edgelab.filters.laplace import laplacian, laplacian_mask
from edgelab.filters.linear import MAX_WINDOW, window_of
from edgelab.filters.smoothing import gaussian, gaussian_weights
from edgelab.images.axes import (
    spatial_axes,
)
from edgelab.images.color import to_gray
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_number, as_odd_size
from edgelab.images.validation import FloatArray, as_image


def laplacian_sharpen(
    image: ArrayLike,
    weight: float = 1,
    *,
    operator: str = "cross",
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
) -> FloatArray:
    """Subtract `weight` times the `laplacian`, which makes every edge overshoot.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    weight : float
        At least 0.
    operator : str
        As for `laplacian`.
    border, channel_axis
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    References
    ----------
    Burger & Burge, *Digital Image Processing*, section 6.6.1.

    Examples
    --------
    >>> el.laplacian_sharpen([0, 0, 7, 7])
    array([ 0., -7., 14.,  7.])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    weight = as_number(weight, "weight", minimum=0)
    curvature = laplacian(pixels, operator, border=border, channel_axis=channel_axis)
    window = window_of(pixels, spatial_axes(pixels, channel_axis), 3)
    return holes.mark(trim(pixels, window, border) - weight * curvature)


def sharpening_mask(weight: float = 1, *, operator: str = "cross") -> FloatArray:
    """Return the one composite mask that does what `laplacian_sharpen` does.

    Parameters
    ----------
    weight, operator
        As for `laplacian_sharpen`.

    Returns
    -------
    ndarray of shape (3, 3)

    Examples
    --------
    >>> el.sharpening_mask(3, operator="eight_neighbour")
    array([[-1., -1., -1.],
           [-1.,  9., -1.],
           [-1., -1., -1.]])
    """
    return np.pad([[1.0]], 1) - as_number(weight, "weight", minimum=0) * laplacian_mask(operator)


def unsharp_mask(
    image: ArrayLike,
    sigma: float = 1,
    amount: float = 1,
    threshold: float = 0,
    channel_axis: int | None = None,
    *,
    luminance: bool = False,
    border: str = "replicate",
    mask: ArrayLike | None = None,
) -> FloatArray:
    """Add `amount` times the detail that a Gaussian smoothing would remove.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    sigma : float
        In pixels: the size of the detail.
    amount : float
        At least 0. With 1 (100%), the finest detail is doubled.
    threshold : float
        Sharpen only where the gradient magnitude, by central differences, reaches this many gray
        levels a pixel.
    channel_axis : int, optional
        The axis of the colour channels, which are sharpened one by one.
    luminance : bool
        For RGB or RGBA: add the detail of the gray picture to R, G and B alike, which keeps
        the differences between them, and makes no coloured fringes.
    border : str
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    References
    ----------
    Burger & Burge, *Digital Image Processing*, equations 6.36 to 6.39.

    Examples
    --------
    >>> el.unsharp_mask([50, 50, 50, 150, 150, 150], sigma=1, amount=1).round()
    array([ 50.,  44.,  20., 180., 156., 150.])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    amount = as_number(amount, "amount", minimum=0)
    level = as_number(threshold, "threshold", minimum=0)
    axes = spatial_axes(pixels, channel_axis)
    window = window_of(pixels, axes, gaussian_weights(sigma).size)
    source = pixels
    if luminance and channel_axis is not None:
        channels = np.moveaxis(pixels, channel_axis, -1)
        if channels.ndim != 3 or channels.shape[-1] not in (3, 4):
            raise ValueError(f"luminance=True needs an RGB or RGBA picture, not {pixels.shape}.")
        source = np.expand_dims(to_gray(channels[..., :3]), channel_axis)

    detail = gaussian(source, sigma, border=border, channel_axis=channel_axis, mask=holes.measured)
    np.subtract(trim(source, window, border), detail, out=detail)
    detail *= amount
    if level:
        edge_border = "replicate" if border == "valid" else border
        slope = gradient(source, "central", border=edge_border, channel_axis=channel_axis)
        detail *= trim(slope.magnitude, window, border) >= level
    if source is not pixels:
        is_color = np.arange(channels.shape[-1]) < 3  # opacity stays as it is
        detail = detail * np.expand_dims(is_color, axes)
    return holes.mark(np.add(trim(pixels, window, border), detail, out=detail))


def nearest_extreme(image: ArrayLike, size: int = 3) -> FloatArray:
    """Replace each pixel by its window's minimum or maximum, whichever is closer to it.

    This steepens edges with no overshoot. A pixel halfway between takes the maximum, and only
    pixels of the picture count.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    size : int
        The side of the window, odd.

    Returns
    -------
    ndarray

    References
    ----------
    Haralick, "Zero crossing of second directional derivative edge operator", Figure 10.

    Examples
    --------
    >>> el.nearest_extreme([0, 0, 2, 8, 10, 10])
    array([ 0.,  0.,  0., 10., 10., 10.])
    """
    pixels, size = as_image(image), as_odd_size(size, "size", maximum=MAX_WINDOW)
    low = ndimage.minimum_filter(pixels, size, mode="nearest")
    high = ndimage.maximum_filter(pixels, size, mode="nearest")
    return np.where(high - pixels <= pixels - low, high, low)

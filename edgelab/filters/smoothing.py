"""Smoothing: box, weighted, binomial and Gaussian averages, and the median."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.banded import apply_separable
from edgelab.filters.borders import as_border, pad, trim
from edgelab.filters.linear import MAX_WINDOW, correlate, window_of
from edgelab.images.validation import (
    FloatArray,
    as_image,
    as_integer,
    as_number,
    as_odd_size,
    as_real_array,
    spatial_axes,
)

GAUSSIAN_REACH = 4  # standard deviations; less than 0.01% of the weight lies beyond
MAX_SIGMA = MAX_WINDOW // 2 / GAUSSIAN_REACH
_MAX_MEDIAN_SIZE = {1: MAX_WINDOW, 2: 51, 3: 13}


def box(
    image: ArrayLike, size: int = 3, *, border: str = "replicate", channel_axis: int | None = None
) -> FloatArray:
    """Replace each pixel by the plain mean of the window around it.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    size : int
        The side of the window, odd.
    border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.box([0, 0, 9, 0, 0])
    array([0., 3., 3., 3., 0.])
    """
    size = as_odd_size(size, "size", maximum=MAX_WINDOW)
    return _smooth(image, np.full(size, 1 / size), border, channel_axis)


def weighted_average(
    image: ArrayLike,
    weights: ArrayLike,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
) -> FloatArray:
    """Correlate with `weights` divided by their sum, which keeps the overall brightness.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    weights : array_like
        A mask with a positive sum.
    border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.weighted_average([0, 0, 8, 0, 0], [1, 2, 1])
    array([0., 2., 4., 2., 0.])
    """
    mask = as_real_array(weights, "weights").astype(np.float64)
    if mask.sum() <= 1e-12 * np.abs(mask).sum():
        raise ValueError(
            f"The weights of an average need a positive sum, but theirs is {mask.sum():.3g}. "
            "To apply a mask as it is, use el.correlate."
        )
    return correlate(image, mask / mask.sum(), border, channel_axis=channel_axis)


def binomial_weights(order: int) -> FloatArray:
    """Return row `order` of Pascal's triangle, divided by its sum.

    Parameters
    ----------
    order : int
        How many times ``[1, 1] / 2`` is applied. The variance of the weights is ``order / 4``.

    Returns
    -------
    ndarray of ``order + 1`` weights

    Examples
    --------
    >>> el.binomial_weights(4) * 16
    array([1., 4., 6., 4., 1.])
    """
    order = as_integer(order, "order", minimum=0, maximum=MAX_WINDOW - 1)
    return np.array([math.comb(order, index) / 2**order for index in range(order + 1)])


def binomial(
    image: ArrayLike, order: int = 2, *, border: str = "replicate", channel_axis: int | None = None
) -> FloatArray:
    """Smooth along every axis with `binomial_weights`.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    order : int
        Even, so that the mask has a centre. Order 2 is ``[1, 2, 1] / 4``.
    border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.binomial(np.pad([[16]], 1))
    array([[1., 2., 1.],
           [2., 4., 2.],
           [1., 2., 1.]])
    """
    weights = binomial_weights(order)
    if order % 2:
        raise ValueError(
            f"order must be even, because order {order} would shift the picture by half a pixel."
        )
    return _smooth(image, weights, border, channel_axis)


def gaussian_weights(sigma: float) -> FloatArray:
    """Sample the Gaussian bell out to 4 `sigma` on each side, and make the weights sum to 1.

    Parameters
    ----------
    sigma : float
        The standard deviation in pixels, from 0 to 250.

    Returns
    -------
    ndarray with an odd number of weights

    Examples
    --------
    >>> el.gaussian_weights(0.5).round(3)
    array([0.   , 0.106, 0.787, 0.106, 0.   ])
    """
    sigma = as_number(sigma, "sigma", minimum=0, maximum=MAX_SIGMA)
    radius = int(GAUSSIAN_REACH * sigma + 0.5)
    if radius == 0:
        return np.ones(1)
    bell = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    return bell / bell.sum()


def gaussian(
    image: ArrayLike, sigma: float, *, border: str = "replicate", channel_axis: int | None = None
) -> FloatArray:
    """Smooth along every axis with `gaussian_weights`.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    sigma : float
        The standard deviation in pixels, from 0 (no smoothing) to 250.
    border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.gaussian([0, 0, 0, 100, 100, 100], 1).round()
    array([  0.,   6.,  30.,  70.,  94., 100.])
    """
    return _smooth(image, gaussian_weights(sigma), border, channel_axis)


def median(
    image: ArrayLike, size: int = 3, *, border: str = "replicate", channel_axis: int | None = None
) -> FloatArray:
    """Replace each pixel by the middle value of the window around it.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    size : int
        The side of the window, odd: up to 51 for a picture and 13 for a volume.
    border, channel_axis
        As for `correlate`. ``"partial"`` takes the median of the pixels that are present.

    Returns
    -------
    ndarray

    Examples
    --------
    The lone 90 goes, and the step stays sharp.

    >>> el.median([10, 90, 10, 10, 50, 50])
    array([10., 10., 10., 10., 50., 50.])
    """
    pixels = as_image(image, channel_axis=channel_axis)
    axes = spatial_axes(pixels, channel_axis)
    window = window_of(pixels, axes, as_odd_size(size, "size", maximum=_MAX_MEDIAN_SIZE[len(axes)]))
    result = trim(ndimage.median_filter(pad(pixels, window, border), window), window, "valid")
    if border == "partial":
        _mend_median_near_frame(result, pixels, window)
    return trim(result, window, border)


def presmooth(image: FloatArray, sigma: float, axes: tuple[int, ...], border: str) -> FloatArray:
    """Smooth a validated array before a derivative. With no smoothing to do, return it as it is."""
    weights = gaussian_weights(sigma)
    as_border(border)
    if weights.size == 1:
        return image
    return apply_separable(image, [dict.fromkeys(axes, weights)], border)


def _smooth(
    image: ArrayLike, weights: FloatArray, border: str, channel_axis: int | None
) -> FloatArray:
    pixels = as_image(image, channel_axis=channel_axis)
    axes = spatial_axes(pixels, channel_axis)
    return apply_separable(pixels, [dict.fromkeys(axes, weights)], border)


def _mend_median_near_frame(result: FloatArray, image: FloatArray, window: list[int]) -> None:
    near_frame = pad(np.ones_like(image), window, "zero") == 0
    marked = np.where(near_frame, np.nan, pad(image, window, "zero"))
    near_frame = trim(ndimage.maximum_filter(near_frame, window), window, "valid")
    windows = sliding_window_view(marked, window)[near_frame]
    result[near_frame] = np.nanmedian(windows.reshape(len(windows), math.prod(window)), axis=1)

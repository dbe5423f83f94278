"""Smoothing: box, weighted, binomial and Gaussian averages, and the median."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.banded import Passes, apply_separable, window_for
from edgelab.filters.borders import as_border, crop_to, pad, pad_measured, trim
from edgelab.filters.linear import MAX_WINDOW, apply_mask, fit_mask, window_of
from edgelab.images.axes import (
    Lengths,
    as_lengths,
    spatial_axes,
)
from edgelab.images.holes import Holes, as_measured
from edgelab.images.parameters import as_integer, as_number, as_odd_size
from edgelab.images.validation import BoolArray, FloatArray, as_real_array

GAUSSIAN_REACH = 4  # standard deviations; less than 0.01% of the weight lies beyond
MAX_SIGMA = MAX_WINDOW // 2 / GAUSSIAN_REACH
_MAX_MEDIAN_SIZE = {1: MAX_WINDOW, 2: 51, 3: 13}


def box(
    image: ArrayLike,
    size: int = 3,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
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
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.box([0, 0, 9, 0, 0])
    array([0., 3., 3., 3., 0.])
    """
    size = as_odd_size(size, "size", maximum=MAX_WINDOW)
    return _smooth(image, np.full(size, 1 / size), border, channel_axis, mask)


def weighted_average(
    image: ArrayLike,
    weights: ArrayLike,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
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
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.weighted_average([0, 0, 8, 0, 0], [1, 2, 1])
    array([0., 2., 4., 2., 0.])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    shares = fit_mask(as_real_array(weights, "weights"), pixels, channel_axis)
    if shares.sum() <= 1e-12 * np.abs(shares).sum():
        raise ValueError(
            f"The weights of an average need a positive sum, but theirs is {shares.sum():.3g}. "
            "To apply a mask as it is, use el.correlate."
        )

    def average(values: FloatArray, border: str) -> FloatArray:
        return trim(apply_mask(values, shares / shares.sum(), border), shares.shape, border)

    measured = holes.measured if shares.min() >= 0 else None  # what is left might sum to zero
    return holes.mark(_round_holes(average, pixels, measured, shares.shape, border))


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
    image: ArrayLike,
    order: int = 2,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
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
    mask
        As for `gaussian`.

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
    return _smooth(image, even_binomial(order), border, channel_axis, mask)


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
    image: ArrayLike,
    sigma: float,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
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
    mask : array_like of bool, optional
        True where a pixel holds a measurement. The others have no influence, and may be NaN. An
        average fills them from their surroundings; a derivative or an edge map is zero there.
        A masked array brings its own mask.
    spacing : float or sequence of float, optional
        The length of a pixel along each spatial axis, in the array's order. `sigma` is then in
        that unit, and so are derivatives.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.gaussian([0, 0, 0, 100, 100, 100], 1).round()
    array([  0.,   6.,  30.,  70.,  94., 100.])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    passes = gaussian_passes(sigma, as_lengths(spacing, spatial_axes(pixels, channel_axis)))
    return holes.mark(_average(pixels, passes, border, holes))


def median(
    image: ArrayLike,
    size: int = 3,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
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
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    The lone 90 goes, and the step stays sharp.

    >>> el.median([10, 90, 10, 10, 50, 50])
    array([10., 10., 10., 10., 50., 50.])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    axes = spatial_axes(pixels, channel_axis)
    window = window_of(pixels, axes, as_odd_size(size, "size", maximum=_MAX_MEDIAN_SIZE[len(axes)]))
    padded = pad(pixels, window, border)
    result = trim(ndimage.median_filter(padded, window), window, "valid")
    if border == "partial" or holes.measured is not None:
        measured = np.broadcast_to(True if holes.measured is None else holes.measured, pixels.shape)
        _mend_median(result, padded, pad_measured(measured, window, border), window)
    return holes.mark(trim(result, window, border))


def even_binomial(order: int) -> FloatArray:
    """Return `binomial_weights` that have a centre."""
    weights = binomial_weights(order)
    if order % 2:
        raise ValueError(
            f"order must be even, because order {order} would shift the picture by half a pixel."
        )
    return weights


def gaussian_passes(sigma: float, lengths: Lengths) -> Passes:
    """Return the Gaussian's weights for each axis."""
    return {axis: gaussian_weights(in_pixels(sigma, length)) for axis, length in lengths.items()}


def in_pixels(sigma: float, length: float) -> float:
    """Convert `sigma` from the unit of the spacing."""
    if length != 1 and as_number(sigma, "sigma", minimum=0) > MAX_SIGMA * length:
        raise ValueError(
            f"sigma is in the unit of spacing: {sigma:g} would be {sigma / length:.3g} pixels, "
            f"and the limit is {MAX_SIGMA:g}."
        )
    return sigma if length == 1 else sigma / length


def presmooth(
    image: FloatArray, sigma: float, lengths: Lengths, border: str, holes: Holes
) -> FloatArray:
    """Smooth a validated array before a derivative. With no smoothing to do, return it as it is."""
    passes = gaussian_passes(sigma, lengths)
    as_border(border)
    return image if max(window_for(image, passes)) == 1 else _average(image, passes, border, holes)


def mean_of_measured(
    average: Callable[[FloatArray], FloatArray], pixels: FloatArray, measured: BoolArray
) -> FloatArray:
    """Leave the holes out of an `average` that is applied where it fits, and renormalise it."""
    total = average(np.multiply(pixels, measured, dtype=np.float64))
    weight = average(measured.astype(np.float64))
    mean = crop_to(pixels, total.shape).astype(np.float64)  # stays where no measurement is in reach
    np.divide(total, weight, out=mean, where=weight > 1e-14)
    return mean.clip(pixels.min(), pixels.max(), out=mean)  # so that flat stays exactly flat


def _smooth(
    image: ArrayLike,
    weights: FloatArray,
    border: str,
    channel_axis: int | None,
    mask: ArrayLike | None,
) -> FloatArray:
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    passes = dict.fromkeys(spatial_axes(pixels, channel_axis), weights)
    return holes.mark(_average(pixels, passes, border, holes))


def _average(pixels: FloatArray, passes: Passes, border: str, holes: Holes) -> FloatArray:
    def average(values: FloatArray, border: str) -> FloatArray:
        return apply_separable(values, [passes], border)

    return _round_holes(average, pixels, holes.measured, window_for(pixels, passes), border)


def _round_holes(
    average: Callable[[FloatArray, str], FloatArray],
    pixels: FloatArray,
    measured: BoolArray | None,
    window: Sequence[int],
    border: str,
) -> FloatArray:
    """Apply an `average` with any border to the measured pixels."""
    if measured is None:
        return average(pixels, border)
    if border != "valid":
        measured = pad_measured(measured, window, border)
        pixels = pad(pixels, window, "replicate" if border == "partial" else border)
    mean = mean_of_measured(lambda values: average(values, "valid"), pixels, measured)
    return mean.astype(pixels.dtype, copy=False)


def _mend_median(
    result: FloatArray, padded: FloatArray, measured: BoolArray, window: list[int]
) -> None:
    """Take the median of the measured pixels alone, in the windows that have both kinds."""
    is_mixed = ndimage.maximum_filter(measured, window) & ~ndimage.minimum_filter(measured, window)
    places = np.nonzero(trim(is_mixed, window, "valid"))
    windows, size = (
        sliding_window_view(np.where(measured, padded, np.nan), window),
        math.prod(window),
    )
    step = 1 + 2**22 // size  # windows at a time, to bound the memory
    for start in range(0, len(places[0]), step):
        some = tuple(index[start : start + step] for index in places)
        result[some] = np.nanmedian(windows[some].reshape(-1, size), axis=1)

"""Linear filters: every output pixel is a weighted sum of its neighbours."""

import functools
import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.borders import as_border, ndimage_mode, pad, trim
from edgelab.images.axes import (
    spatial_axes,
)
from edgelab.images.holes import as_measured
from edgelab.images.validation import FloatArray, as_real_array

MAX_WINDOW = 2001
# ndimage builds a table that grows with the square of the number of weights.
_MAX_WEIGHTS_FOR_NDIMAGE = 1000


def correlate(
    image: ArrayLike, mask: ArrayLike, border: str = "replicate", *, channel_axis: int | None = None
) -> FloatArray:
    """Lay `mask` on each pixel as it is printed, multiply, and add up.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume. If it has holes, pass a masked array.
    mask : array_like
        The weights. Missing axes are added in front, so a 1-D mask runs along x. The output
        belongs to the weight at index ``size // 2``, which for an odd size is the centre.
    border : {"replicate", "valid", "partial", "reflect", "zero", "wrap"}
        What lies beyond the frame: the nearest pixel (``"replicate"``), the mirror image
        (``"reflect"``), zeros, or the opposite side (``"wrap"``). ``"valid"`` returns only the
        places where the whole mask fits. ``"partial"`` gives each missing pixel the mean of those
        present, weighted by the absolute mask: an averaging mask is thereby renormalised.
    channel_axis : int, optional
        The axis of the colour channels, which are filtered one by one.

    Returns
    -------
    ndarray

    References
    ----------
    Gonzalez & Woods, *Digital Image Processing*, 2nd edition, Figure 3.32.

    Examples
    --------
    >>> el.correlate([0, 0, 6, 6], [-1, 0, 1])
    array([0., 6., 6., 0.])
    >>> el.correlate([0, 0, 6, 6], [-1, 0, 1], border="valid")
    array([6., 6.])
    """
    pixels, holes = as_measured(image, None, channel_axis=channel_axis)
    weights = fit_mask(mask, pixels, channel_axis)
    return holes.mark(trim(apply_mask(pixels, weights, border), weights.shape, border))


def convolve(
    image: ArrayLike, mask: ArrayLike, border: str = "replicate", *, channel_axis: int | None = None
) -> FloatArray:
    """Correlate with `mask` turned by 180°, so that one bright pixel turns into the mask.

    Parameters
    ----------
    image, mask, border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.convolve([0, 0, 1, 0, 0], [1, 2, 3])
    array([0., 1., 2., 3., 0.])
    >>> el.correlate([0, 0, 1, 0, 0], [1, 2, 3])
    array([0., 3., 2., 1., 0.])
    """
    pixels, holes = as_measured(image, None, channel_axis=channel_axis)
    turned = np.flip(fit_mask(mask, pixels, channel_axis))
    if border != "valid":
        # Turning an even mask moves its anchor by one; a leading zero moves it back.
        turned = np.pad(turned, [(1 - size % 2, 0) for size in turned.shape])
    return holes.mark(trim(apply_mask(pixels, turned, border), turned.shape, border))


def fit_mask(mask: ArrayLike, image: FloatArray, channel_axis: int | None) -> FloatArray:
    """Return `mask` in float64 with as many axes as `image`."""
    weights = as_real_array(mask, "mask").astype(np.float64)
    if channel_axis is None and weights.ndim == image.ndim:
        return weights
    axes = spatial_axes(image, channel_axis)
    if not 1 <= weights.ndim <= len(axes):
        raise ValueError(
            f"A mask of shape {weights.shape} does not suit a {len(axes)}-D image: "
            f"it needs at least one axis, and at most {len(axes)}."
        )
    used = axes[-weights.ndim :]
    return np.expand_dims(weights, tuple(axis for axis in range(image.ndim) if axis not in used))


def apply_mask(image: FloatArray, mask: FloatArray, border: str) -> FloatArray:
    """Correlate validated arrays with equally many axes. The result is not yet trimmed."""
    total = _weighted_sum(image, mask, as_border(border))
    if border != "partial":
        return total
    present = np.ones(image.shape)
    exact = image.astype(np.float64)
    weight_present = _weighted_sum(present, np.abs(mask), "zero")
    mean_present = np.divide(
        _weighted_sum(exact, np.abs(mask), "zero"),
        weight_present,
        out=exact.copy(),  # with no weight on the picture, the pixel itself stands in
        where=weight_present > 1e-12 * np.abs(mask).sum(),
    )
    weight_missing = mask.sum() - _weighted_sum(present, mask, "zero")
    return (total + weight_missing * mean_present).astype(image.dtype)


def apply_passes(image: FloatArray, passes: Mapping[int, FloatArray], border: str) -> FloatArray:
    """Apply a separable mask, given as 1-D weights for each axis. The result is not yet trimmed."""
    masks = [along_axis(weights, axis, image.ndim) for axis, weights in passes.items()]
    if border == "partial" and any((mask < 0).any() for mask in masks):
        # With weights of both signs, the rule for missing pixels does not split into passes.
        masks = [functools.reduce(np.multiply, masks)]
    for mask in masks:
        image = apply_mask(image, mask, border)
    return image


def along_axis(weights: FloatArray, axis: int, ndim: int) -> FloatArray:
    """Turn 1-D `weights` into a mask with `ndim` axes that runs along `axis`."""
    return weights.reshape([-1 if other == axis else 1 for other in range(ndim)])


def window_of(image: FloatArray, axes: tuple[int, ...], size: int) -> list[int]:
    """Return the shape of a window that is `size` wide along `axes`."""
    return [size if axis in axes else 1 for axis in range(image.ndim)]


def square_margins(shape: tuple[int, ...]) -> list[tuple[int, int]]:
    """Return the zeros to add on each side of a mask that make it square and keep its anchor."""
    side = max(shape)
    return [(side // 2 - size // 2, (side - 1) // 2 - (size - 1) // 2) for size in shape]


def _weighted_sum(image: FloatArray, mask: FloatArray, border: str) -> FloatArray:
    largest = np.abs(mask).max()
    if 0 < largest < 1e-6:  # ndimage takes weights below 2e-16 for zeros
        scale = 2.0 ** math.frexp(largest)[1]
        return _weighted_sum(image, mask / scale, border) * scale
    if max(mask.shape) == mask.size:
        axis = int(np.argmax(mask.shape))
        return ndimage.correlate1d(image, mask.ravel(), axis, mode=ndimage_mode(border))
    fits = all(size <= length for size, length in zip(mask.shape, image.shape, strict=True))
    if fits and mask.size <= _MAX_WEIGHTS_FOR_NDIMAGE:
        return ndimage.correlate(image, mask, mode=ndimage_mode(border))

    from scipy import signal  # slow to import, and rarely needed

    padded = pad(image.astype(np.float64), mask.shape, border)
    return signal.correlate(padded, mask, mode="valid").astype(image.dtype)

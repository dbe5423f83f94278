"""Pyramids: the same picture at half the size, again and again."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.linear import apply_passes
from edgelab.filters.smoothing import binomial, binomial_weights
from edgelab.images.axes import spatial_axes
from edgelab.images.parameters import as_integer
from edgelab.images.validation import FloatArray, as_image

_ORDER = 4  # [1, 4, 6, 4, 1] / 16 leaves a quarter of the first wave that halving would alias
_MAX_LEVELS = 16


def gaussian_pyramid(
    image: ArrayLike, levels: int = 4, *, channel_axis: int | None = None
) -> list[FloatArray]:
    """Smooth, keep every second row and column, and repeat.

    Pixel ``[r, c]`` of level ``n`` lies at ``[r * 2**n, c * 2**n]`` in the picture.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    levels : int
        How many pictures to return, from 1 to 16. The first is a copy of `image`.
    channel_axis : int, optional
        As for `correlate`.

    Returns
    -------
    list of ndarray

    References
    ----------
    P. Burt and E. Adelson, "The Laplacian pyramid as a compact image code", IEEE Trans.
    Communications 31(4), 1983.

    Examples
    --------
    >>> [level.shape for level in el.gaussian_pyramid(np.ones((20, 9)), 3)]
    [(20, 9), (10, 5), (5, 3)]
    """
    pyramid = [as_image(image, channel_axis=channel_axis).copy()]
    for _ in range(as_integer(levels, "levels", minimum=1, maximum=_MAX_LEVELS) - 1):
        smoothed = binomial(pyramid[-1], _ORDER, channel_axis=channel_axis)
        pyramid.append(smoothed[_every_second(smoothed, channel_axis)].copy())
    return pyramid


def laplacian_pyramid(
    image: ArrayLike, levels: int = 4, *, channel_axis: int | None = None
) -> list[FloatArray]:
    """Keep what each level of the `gaussian_pyramid` has that the next one lacks.

    The last entry is the smallest Gaussian level itself. The others are "fine less coarse", so
    their sign is the opposite of a Laplacian's: positive at a bright spot.

    Parameters
    ----------
    image, levels, channel_axis
        As for `gaussian_pyramid`.

    Returns
    -------
    list of ndarray

    Examples
    --------
    >>> el.laplacian_pyramid([5, 5, 5, 5], 2)
    [array([0., 0., 0., 0.]), array([5., 5.])]
    """
    pyramid = gaussian_pyramid(image, levels, channel_axis=channel_axis)
    details = [fine - _enlarge(coarse, fine, channel_axis) for fine, coarse in pairwise(pyramid)]
    return [*details, pyramid[-1]]


def collapse_pyramid(
    pyramid: Sequence[ArrayLike], *, channel_axis: int | None = None
) -> FloatArray:
    """Add the levels of a `laplacian_pyramid` up to the picture again.

    Parameters
    ----------
    pyramid : sequence of array_like
        From the largest level to the smallest.
    channel_axis : int, optional

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.collapse_pyramid(el.laplacian_pyramid([3, 1, 4, 1, 5])).round(9)
    array([3., 1., 4., 1., 5.])
    """
    levels = [as_image(level, name="A level", channel_axis=channel_axis) for level in pyramid]
    if not levels:
        raise ValueError("The pyramid has no levels.")
    image = levels[-1].copy()
    for detail in reversed(levels[:-1]):
        image = detail + _enlarge(image, detail, channel_axis)
    return image


def _every_second(image: FloatArray, channel_axis: int | None) -> tuple[slice, ...]:
    axes = spatial_axes(image, channel_axis)
    return tuple(slice(None, None, 2 if axis in axes else 1) for axis in range(image.ndim))


def _enlarge(coarse: FloatArray, like: FloatArray, channel_axis: int | None) -> FloatArray:
    """Put the coarse pixels back in their places, and give each pixel their weighted mean."""
    values, present = np.zeros_like(like), np.zeros_like(like)
    places = _every_second(like, channel_axis)
    if values[places].shape != coarse.shape:
        raise ValueError(f"A level of shape {coarse.shape} cannot follow one of {like.shape}.")
    values[places], present[places] = coarse, 1
    passes = dict.fromkeys(spatial_axes(like, channel_axis), binomial_weights(_ORDER))
    return apply_passes(values, passes, "zero") / apply_passes(present, passes, "zero")

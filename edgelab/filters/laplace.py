"""The Laplacian: the sum of the second derivatives."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.borders import trim
from edgelab.filters.linear import apply_passes, window_of
from edgelab.filters.operators import SECOND_DIFFERENCE, as_floats
from edgelab.images.validation import FloatArray, as_image, spatial_axes


def laplacian(
    image: ArrayLike, *, border: str = "replicate", channel_axis: int | None = None
) -> FloatArray:
    """Add up the second differences along all axes: in a picture, the 5-point mask.

    The result is 4 on x² + y², and negative at a bright peak.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.46.

    Examples
    --------
    >>> el.laplacian(np.pad([[1]], 1))
    array([[ 0.,  1.,  0.],
           [ 1., -4.,  1.],
           [ 0.,  1.,  0.]])
    """
    pixels = as_image(image, channel_axis=channel_axis)
    axes = spatial_axes(pixels, channel_axis)
    second = as_floats(SECOND_DIFFERENCE)
    terms = (apply_passes(pixels, {axis: second}, border) for axis in axes)
    return trim(functools.reduce(np.add, terms), window_of(pixels, axes, second.size), border)

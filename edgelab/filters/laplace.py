"""The Laplacian, which is the sum of the second derivatives, and its smoothed forms."""

import functools
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.banded import apply_separable
from edgelab.filters.borders import pad, trim
from edgelab.filters.gaussians import partial_derivative, without_offset
from edgelab.filters.linear import apply_passes, convolve, window_of
from edgelab.filters.operators import LAPLACIANS, SECOND_DIFFERENCE, as_floats
from edgelab.filters.smoothing import (
    MAX_SIGMA,
    binomial_weights,
    even_binomial,
    gaussian_weights,
)
from edgelab.images.axes import (
    as_lengths,
    spatial_axes,
)
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice, as_number
from edgelab.images.validation import FloatArray


def laplacian(
    image: ArrayLike,
    operator: str = "cross",
    *,
    smoothing: int = 0,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Add up the second differences along all axes.

    The result is 4 on x² + y², and negative at a bright peak.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    operator : {"cross", "diagonal", "eight_neighbour", "binomial", "isotropic"}
        The 3×3 mask: see `laplacian_mask`. By default, the 5-point one.
    smoothing : int
        The order of a `binomial` smoothing applied first. With it, ``"cross"`` is Jähne's LoG
        filter, ``"binomial"`` his DoG filter, and ``"isotropic"`` his mix of the two.
    border, channel_axis
        As for `correlate`.
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    ndarray

    References
    ----------
    Jähne, *Digital Image Processing*, sections 12.5.2 and 12.7.6.

    Examples
    --------
    >>> el.laplacian(np.pad([[1]], 1))
    array([[ 0.,  1.,  0.],
           [ 1., -4.,  1.],
           [ 0.,  1.,  0.]])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    corner = float(LAPLACIANS[as_choice(operator, "operator", LAPLACIANS)].weights[0][0])
    lengths = as_lengths(spacing, axes := spatial_axes(pixels, channel_axis))
    if smoothing:
        pixels = apply_separable(pixels, [dict.fromkeys(axes, even_binomial(smoothing))], border)
    second = as_floats(SECOND_DIFFERENCE)
    terms = [apply_passes(pixels, {axis: second / lengths[axis] ** 2}, border) for axis in axes]
    # Each mask is the cross, plus its corner weight times the product of two second differences.
    for pair in combinations(axes, 2) if corner else ():
        share = corner * sum(lengths[axis] ** -2 for axis in pair) / 2
        terms.append(share * apply_passes(pixels, dict.fromkeys(pair, second), border))
    total = functools.reduce(np.add, terms)
    return holes.blank(trim(total, window_of(pixels, axes, second.size), border))


def laplacian_mask(operator: str = "cross", *, smoothing: int = 0) -> FloatArray:
    """Return the mask that `laplacian` applies to a picture.

    Parameters
    ----------
    operator, smoothing
        As for `laplacian`.

    Returns
    -------
    ndarray of shape (smoothing + 3, smoothing + 3)

    Examples
    --------
    >>> el.laplacian_mask("isotropic") * 6
    array([[  1.,   4.,   1.],
           [  4., -20.,   4.],
           [  1.,   4.,   1.]])
    """
    mask = LAPLACIANS[as_choice(operator, "operator", LAPLACIANS)].x_mask
    weights = binomial_weights(smoothing)
    # In twelfths all weights are whole, so the only rounding is that of the last division.
    return convolve(np.pad(np.outer(weights, weights), 2), np.rint(12 * mask), "valid") / 12


def laplacian_of_gaussian(
    image: ArrayLike,
    sigma: float,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Take the Laplacian of the smoothed picture, in four 1-D passes.

    At every `sigma` the result is 0 on a flat picture and 4 on x² + y².

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    sigma : float
        In pixels. With 0, this is the 5-point Laplacian.
    border, channel_axis
        As for `correlate`.
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    ndarray

    References
    ----------
    Orlandi, section 8.4.

    Examples
    --------
    >>> y, x = np.mgrid[-5:6, -5:6]
    >>> print(el.laplacian_of_gaussian(x**2 + y**2, 0.5)[5, 5].round(9))
    4.0
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    lengths = as_lengths(spacing, spatial_axes(pixels, channel_axis))
    terms = (dict.fromkeys(lengths, 0) | {axis: 2} for axis in lengths)
    pixels = without_offset(pixels, border)
    return holes.blank(partial_derivative(pixels, sigma, *terms, border=border, lengths=lengths))


def difference_of_gaussians(
    image: ArrayLike,
    sigma: float,
    *,
    ratio: float = 1.6,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
) -> FloatArray:
    """Subtract a narrow Gaussian smoothing from a wider one, and scale that to a Laplacian.

    Like every Laplacian here, it gives 4 on x² + y². It is closest to `laplacian_of_gaussian` at
    a scale between the two widths.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    sigma : float
        Of the narrow Gaussian, at least 0.3.
    ratio : float
        The wide one has ``ratio * sigma``. At least 1.01.
    border, channel_axis
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> y, x = np.mgrid[-9:10, -9:10]
    >>> print(el.difference_of_gaussians(x**2 + y**2, 1)[9, 9].round(9))
    4.0
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    ratio = as_number(ratio, "ratio", minimum=1.01, maximum=MAX_SIGMA / 0.3)
    sigma = as_number(sigma, "sigma", minimum=0.3, maximum=MAX_SIGMA / ratio)
    axes = spatial_axes(pixels, channel_axis)
    wide, narrow = gaussian_weights(ratio * sigma), gaussian_weights(sigma)
    narrow = pad(narrow, [wide.size - narrow.size + 1], "zero")
    added_variance = (wide - narrow) @ (np.arange(wide.size) - wide.size // 2) ** 2
    # The two results nearly cancel, which would leave float32 with few digits.
    exact = without_offset(pixels, border).astype(np.float64, copy=False)
    more, less = (
        apply_separable(exact, [dict.fromkeys(axes, bell)], border) for bell in (wide, narrow)
    )
    return holes.blank(((more - less) * (2 / added_variance)).astype(pixels.dtype, copy=False))

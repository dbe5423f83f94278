"""The Hessian matrix of second derivatives, and its principal curvatures."""

import functools
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, product

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.borders import trim
from edgelab.filters.derivatives import Gradient, apply_operator, per_length
from edgelab.filters.linear import apply_passes, window_of
from edgelab.filters.operators import DIFFERENCES, SECOND_DIFFERENCE, as_floats, operator
from edgelab.filters.smoothing import presmooth
from edgelab.images.axes import (
    Lengths,
    as_lengths,
    spatial_axes,
)
from edgelab.images.holes import as_measured
from edgelab.images.validation import FloatArray


@dataclass(frozen=True, eq=False)
class Hessian:
    """The second derivatives at every pixel. `hessian` returns it.

    Attributes
    ----------
    matrix : ndarray
        The image's shape followed by (n, n), with rows and columns in the order x, y, z.

    Examples
    --------
    >>> y, x = np.mgrid[-2:3, -2:3]
    >>> el.hessian(x * y).matrix[2, 2]
    array([[0., 1.],
           [1., 0.]])
    """

    matrix: FloatArray

    @property
    def xx(self) -> FloatArray:
        """The second derivative along x."""
        return self.matrix[..., 0, 0]

    @property
    def xy(self) -> FloatArray:
        """The mixed derivative: how the slope along x changes along y."""
        return self.matrix[..., 0, 1]

    @property
    def yy(self) -> FloatArray:
        """The second derivative along y."""
        return self.matrix[..., 1, 1]

    @cached_property
    def curvatures(self) -> FloatArray:
        """The eigenvalues from the largest to the smallest, stacked along a new first axis."""
        if self.matrix.shape[-1] == 2:  # the closed form is far quicker than a solver
            mean = (self.xx + self.yy) / 2
            spread = np.hypot((self.xx - self.yy) / 2, self.xy)
            return np.stack([mean + spread, mean - spread])
        return np.moveaxis(np.linalg.eigvalsh(self.matrix), -1, 0)[::-1]


def hessian(
    image: ArrayLike,
    sigma: float = 0,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> Hessian:
    """Estimate all second derivatives.

    The diagonal comes from ``[1, -2, 1]``, and the mixed terms from two central differences.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    sigma : float
        The Gaussian smoothing applied first, in pixels.
    border, channel_axis
        As for `correlate`.
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    Hessian
        With ``xx``, ``xy``, ``yy``, ``matrix`` and the principal ``curvatures``.

    References
    ----------
    Jähne, *Digital Image Processing*, section 12.2.2.

    Examples
    --------
    A saddle bends up along one diagonal and down along the other.

    >>> y, x = np.mgrid[-2:3, -2:3]
    >>> largest, smallest = el.hessian(x * y).curvatures
    >>> print(largest[2, 2], smallest[2, 2])
    1.0 -1.0
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    lengths = as_lengths(spacing, spatial_axes(pixels, channel_axis))
    smoothed = presmooth(pixels, sigma, lengths, border, holes)
    matrix = holes.zero(_second_derivatives(smoothed, lengths, border))
    return Hessian(np.moveaxis(matrix, (0, 1), (-2, -1)))


def second_derivative_along_gradient(
    image: ArrayLike,
    sigma: float = 0,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Estimate the curvature in the uphill direction. It crosses zero where the slope peaks.

    Parameters
    ----------
    image, sigma, border, channel_axis
        As for `hessian`.
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    ndarray
        Zero where the gradient is zero.

    References
    ----------
    Orlandi, section 8.3.

    Examples
    --------
    >>> y, x = np.mgrid[:5, :5]
    >>> print(el.second_derivative_along_gradient(x**2 + y**2)[2, 1].round(9))
    2.0
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    lengths = as_lengths(spacing, spatial_axes(pixels, channel_axis))
    smoothed = presmooth(pixels, sigma, lengths, border, holes)
    slope = Gradient(tuple(apply_operator(smoothed, operator("central"), lengths, border)))
    steepness = np.where(slope.magnitude > 0, slope.magnitude, 1)
    uphill = [component / steepness for component in slope.components]
    matrix = _second_derivatives(smoothed, lengths, border)
    pairs = product(enumerate(uphill), repeat=2)
    return holes.blank(functools.reduce(np.add, (a * b * matrix[i, j] for (i, a), (j, b) in pairs)))


def _second_derivatives(image: FloatArray, lengths: Lengths, border: str) -> FloatArray:
    """Return the matrix, in the order x, y, z, along two new first axes."""
    axes = tuple(reversed(lengths))
    central, second = as_floats(DIFFERENCES["central"]), as_floats(SECOND_DIFFERENCE)
    matrix = np.empty((len(axes), len(axes), *image.shape), image.dtype)
    for (i, a), (j, b) in combinations_with_replacement(enumerate(axes), 2):
        change = apply_passes(image, {a: second} if a == b else {a: central, b: central}, border)
        matrix[i, j] = matrix[j, i] = per_length(change, lengths[a], lengths[b])
    return trim(matrix, [1, 1, *window_of(image, axes, second.size)], border)

"""The Hessian matrix of second derivatives, and its principal curvatures."""

import functools
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement, product

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.borders import trim
from edgelab.filters.derivatives import gradient
from edgelab.filters.linear import apply_passes, window_of
from edgelab.filters.operators import DIFFERENCES, SECOND_DIFFERENCE, as_floats
from edgelab.filters.smoothing import presmooth
from edgelab.images.validation import FloatArray, as_image, spatial_axes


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
    pixels = as_image(image, channel_axis=channel_axis)
    axes = spatial_axes(pixels, channel_axis)[::-1]
    smoothed = presmooth(pixels, sigma, axes, border)
    central, second = as_floats(DIFFERENCES["central"]), as_floats(SECOND_DIFFERENCE)
    matrix = np.empty((*smoothed.shape, len(axes), len(axes)), smoothed.dtype)
    for i, j in combinations_with_replacement(range(len(axes)), 2):
        passes = {axes[i]: second} if i == j else {axes[i]: central, axes[j]: central}
        matrix[..., i, j] = matrix[..., j, i] = apply_passes(smoothed, passes, border)
    window = window_of(smoothed, axes, second.size)
    return Hessian(trim(matrix, [*window, 1, 1], border))


def second_derivative_along_gradient(
    image: ArrayLike,
    sigma: float = 0,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
) -> FloatArray:
    """Estimate the curvature in the uphill direction. It crosses zero where the slope peaks.

    Parameters
    ----------
    image, sigma, border, channel_axis
        As for `hessian`.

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
    pixels = as_image(image, channel_axis=channel_axis)
    smoothed = presmooth(pixels, sigma, spatial_axes(pixels, channel_axis), border)
    slope = gradient(smoothed, "central", border=border, channel_axis=channel_axis)
    length = np.where(slope.magnitude > 0, slope.magnitude, 1)
    uphill = [component / length for component in slope.components]
    matrix = hessian(smoothed, border=border, channel_axis=channel_axis).matrix
    pairs = product(enumerate(uphill), repeat=2)
    return functools.reduce(np.add, (a * b * matrix[..., i, j] for (i, a), (j, b) in pairs))

"""Gradient operators that come in any size."""

import math
from fractions import Fraction

import numpy as np

from edgelab.filters.operators import Operator, Weights, outer, over
from edgelab.filters.smoothing import GAUSSIAN_REACH
from edgelab.images.parameters import as_integer, as_number

MAX_RADIUS = 50  # for wider smoothing, `gradient` has its sigma


def sobel_type(size: int) -> Operator:
    """Make a larger Sobel operator: binomial smoothing, with one ``[1, 1]`` made ``[-1, 1]``.

    Every size has the same angle error.

    Parameters
    ----------
    size : int
        The side of the mask, from 2 to 101. Size 2 is ``"two_by_two"``, and 3 is ``"sobel"``.

    Returns
    -------
    Operator

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.68.

    Examples
    --------
    >>> el.sobel_type(5).x_mask[0] * 128
    array([-1., -2.,  0.,  2.,  1.])
    """
    size = as_integer(size, "size", minimum=2, maximum=2 * MAX_RADIUS + 1)
    return Operator(f"sobel_type({size})", outer(_binomial(size - 1), _slope(size - 2)))


def binomial_derivative(radius: int) -> Operator:
    """Make binomial smoothing along both axes, followed by the central difference.

    Every radius has the angle error of the central difference.

    Parameters
    ----------
    radius : int
        Of the smoothing, from 0 to 50. The x mask has ``2 * radius + 1`` rows, and two more
        columns than that.

    Returns
    -------
    Operator

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.66.

    Examples
    --------
    >>> el.binomial_derivative(1).x_mask * 32
    array([[-1., -2.,  0.,  2.,  1.],
           [-2., -4.,  0.,  4.,  2.],
           [-1., -2.,  0.,  2.,  1.]])
    """
    radius = as_integer(radius, "radius", minimum=0, maximum=MAX_RADIUS)
    weights = outer(_binomial(2 * radius), _slope(2 * radius + 1))
    return Operator(f"binomial_derivative({radius})", weights)


def gaussian_derivative(sigma: float, radius: int | None = None) -> Operator:
    """Sample the derivative of a Gaussian, and scale it to give 1 on a unit ramp.

    No difference is taken, so from a `sigma` of about 1 the angle error all but vanishes.

    Parameters
    ----------
    sigma : float
        The standard deviation in pixels, from 0.1 to 12.5.
    radius : int, optional
        By default 4 `sigma`.

    Returns
    -------
    Operator

    Examples
    --------
    >>> el.gaussian_derivative(0.5, radius=1).x_mask.round(3)
    array([[-0.053,  0.   ,  0.053],
           [-0.393,  0.   ,  0.393],
           [-0.053,  0.   ,  0.053]])
    """
    sigma = as_number(sigma, "sigma", minimum=0.1, maximum=MAX_RADIUS / GAUSSIAN_REACH)
    if radius is None:
        radius = max(1, int(GAUSSIAN_REACH * sigma + 0.5))
    radius = as_integer(radius, "radius", minimum=1, maximum=MAX_RADIUS)
    bell = {x: Fraction(np.exp(-0.5 * (x / sigma) ** 2)) for x in range(-radius, radius + 1)}
    total, gain = sum(bell.values()), sum(x * x * height for x, height in bell.items())
    smoothing = [height / total for height in bell.values()]
    slope = [x * height / gain for x, height in bell.items()]
    return Operator(f"gaussian_derivative({sigma:g})", outer(smoothing, slope))


def _binomial(order: int) -> Weights:
    return over(2**order, (math.comb(order, index) for index in range(order + 1)))


def _slope(order: int) -> Weights:
    """Combine the binomial weights of this order with ``[-1, 1]``."""
    weights, zero = _binomial(order), (Fraction(),)
    return tuple(a - b for a, b in zip(zero + weights, weights + zero, strict=True))

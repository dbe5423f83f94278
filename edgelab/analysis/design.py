"""Design derivative filters: by least squares, with a recursion, or for the least angle error."""

from collections.abc import Callable
from fractions import Fraction
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from edgelab.analysis.isotropy import found_slope
from edgelab.filters.families import MAX_RADIUS, sobel_type
from edgelab.filters.operators import Operator
from edgelab.images.parameters import as_integer, as_number
from edgelab.images.validation import FloatArray, as_real_array

Weight = Callable[[FloatArray], ArrayLike]
_NODES = 400  # of the quadrature over k
_MAX_SIZE = 9
_GOOD_ENOUGH = 1e-6  # radians; the solver of linear programs cannot resolve much less


def design_least_squares(
    radius: int, weight: Weight | None = None, *, unit_slope: bool = True
) -> Operator:
    """Find the 1-D mask whose transfer function is closest to the ideal ``i pi k``.

    Parameters
    ----------
    radius : int
        The mask has ``2 * radius + 1`` weights. Up to 50.
    weight : callable, optional
        How much each wave number counts in the integral of the squared error over k from 0 to 1.
        By default ``cos(pi * k / 2) ** 10``, which all but ignores k above 0.6.
    unit_slope : bool
        Demand exactly 1 on a unit ramp.

    Returns
    -------
    Operator

    References
    ----------
    Jähne, *Digital Image Processing*, equations 12.53 to 12.57.

    Examples
    --------
    >>> el.analysis.design_least_squares(3).x_mask.round(3)
    array([[-0.042,  0.231, -0.835,  0.   ,  0.835, -0.231,  0.042]])
    """
    radius = as_integer(radius, "radius", minimum=1, maximum=MAX_RADIUS)
    half, _ = _fit(radius, 0, *_quadrature(weight), unit_slope)
    return _odd_operator(f"design_least_squares({radius})", half, 0, unit_slope)


def design_recursive(
    radius: int = 2, weight: Weight | None = None, *, unit_slope: bool = True
) -> Operator:
    """Find the best 1-D mask together with the ``beta`` of a recursion that follows it.

    Parameters
    ----------
    radius, weight, unit_slope
        As for `design_least_squares`.

    Returns
    -------
    Operator

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.58.

    Examples
    --------
    >>> print(f"{float(el.analysis.design_recursive(2).beta):.2f}")
    -0.43
    """
    radius = as_integer(radius, "radius", minimum=1, maximum=MAX_RADIUS)
    k, root_weight = _quadrature(weight)
    # For each beta the problem is linear, so only beta needs a search.
    beta = optimize.minimize_scalar(
        lambda beta: _fit(radius, beta, k, root_weight, unit_slope)[1],
        bounds=(-0.499, 0),
        options={"xatol": 1e-9},
    ).x
    half, _ = _fit(radius, beta, k, root_weight, unit_slope)
    return _odd_operator(f"design_recursive({radius})", half, beta, unit_slope)


def design_gradient(size: int, k_max: float = 0.5) -> FloatArray:
    """Find the square x mask of gain 1 with the least worst-case angle error.

    Nothing is asked of waves beyond `k_max`, and of the magnitude only that it is at least half
    that of `sobel_type` of the same size. Where errors below 10⁻⁶ radians are possible, the result
    is the mask nearest to `sobel_type` that reaches them.

    Parameters
    ----------
    size : int
        The side of the mask, from 2 to 9.
    k_max : float
        The error counts for all wave numbers up to this one, which lies between 0.01 and 0.95.

    Returns
    -------
    ndarray of shape (size, size)

    References
    ----------
    Jähne, *Digital Image Processing*, section 12.7.5.

    Examples
    --------
    >>> (32 * el.analysis.design_gradient(3)).round(2)
    array([[ -2.86,   0.  ,   2.86],
           [-10.28,   0.  ,  10.28],
           [ -2.86,   0.  ,   2.86]])
    """
    size = as_integer(size, "size", minimum=2, maximum=_MAX_SIZE)
    k_max = as_number(k_max, "k_max", minimum=0.01, maximum=0.95)
    shapes = _symmetric_shapes(size)
    along, across = _responses(shapes, k_max)
    gains = (shapes * np.arange(size)).sum(axis=(1, 2))

    mask = sobel_type(size).x_mask
    start = (shapes * mask).sum(axis=(1, 2)) / np.abs(shapes).sum(axis=(1, 2))

    def least_change(tangent: float) -> FloatArray | None:
        # |across| <= tangent * along is linear in the mix of shapes. Its change is written as
        # the difference of two positive parts, which makes the size of the change linear too.
        limits = np.vstack([across / tangent - along, -across / tangent - along, -along])
        least_response = np.concatenate([np.zeros(2 * len(along)), along @ start / 2])
        found = optimize.linprog(
            np.ones(2 * len(shapes)),
            A_ub=np.hstack([limits, -limits]),
            b_ub=-least_response - limits @ start,
            A_eq=[np.concatenate([gains, -gains])],
            b_eq=[0],
        )
        return np.subtract(*np.split(found.x, 2)) if found.success else None

    # Bisect, on a logarithmic scale, between an error that is out of reach and one that is not.
    too_small, reached = _GOOD_ENOUGH / 1.001, 1.0
    while reached / too_small > 1.001:
        tangent = np.sqrt(too_small * reached)
        change = least_change(tangent)
        if change is None:
            too_small = tangent
        else:
            mask, reached = np.tensordot(start + change, shapes, axes=1), tangent
    return mask / (mask @ np.arange(size)).sum() + 0.0


def _quadrature(weight: Weight | None) -> tuple[FloatArray, FloatArray]:
    """Return wave numbers, and factors that make a sum of squares into the weighted integral."""
    nodes, shares = np.polynomial.legendre.leggauss(_NODES)
    k = (nodes + 1) / 2
    if weight is not None and not callable(weight):
        raise ValueError("weight must be a function of k, such as lambda k: k < 0.5.")
    values = np.cos(np.pi * k / 2) ** 10 if weight is None else as_real_array(weight(k), "weight")
    if values.shape not in ((), k.shape) or values.min() < 0 or not values.any():
        raise ValueError("weight(k) must give one number for each k, none negative and not all 0.")
    return k, np.sqrt(shares / 2 * values)


def _fit(
    radius: int, beta: float, k: FloatArray, root_weight: FloatArray, unit_slope: bool
) -> tuple[FloatArray, float]:
    """Return the best weights at the offsets 1 to `radius`, and their squared error."""
    offsets = np.arange(1, radius + 1)
    recursion = 1 + beta - beta * np.cos(np.pi * k)
    sines = 2 * np.sin(np.pi * np.outer(k, offsets)) * (root_weight / recursion)[:, None]
    target = np.pi * k * root_weight
    if unit_slope:  # the first weight is then 1/2 less the sum of the others times their offsets
        free = sines[:, 1:] - offsets[1:] * sines[:, :1]
        others = np.linalg.lstsq(free, target - sines[:, 0] / 2)[0]
        half = np.concatenate([[1 / 2 - offsets[1:] @ others], others])
    else:
        half = np.linalg.lstsq(sines, target)[0]
    return half, float(np.sum((sines @ half - target) ** 2))


def _odd_operator(name: str, half: FloatArray, beta: float, unit_slope: bool) -> Operator:
    right = [Fraction(weight) for weight in half]
    if unit_slope:  # once more, in exact arithmetic
        right[0] = Fraction(1, 2) - sum(v * weight for v, weight in enumerate(right[1:], 2))
    row = (*(-weight for weight in reversed(right)), Fraction(), *right)
    return Operator(name, (row,), Fraction(beta))


def _symmetric_shapes(size: int) -> FloatArray:
    """Return the simplest masks that are odd along x and even along y: all others mix these."""
    shapes = []
    for row, column in product(range((size + 1) // 2), range(size // 2)):
        shape = np.zeros((size, size))
        shape[[row, -1 - row], column], shape[[row, -1 - row], -1 - column] = -1, 1
        shapes.append(shape)
    return np.array(shapes)


def _responses(shapes: FloatArray, k_max: float) -> tuple[FloatArray, FloatArray]:
    """Return each shape's gradient along and across a set of waves, as one column for each."""
    size = len(shapes[0])
    # Errors change fastest at the end of the band, so the wave numbers crowd there.
    numbers = k_max * np.sin(np.linspace(0, np.pi / 2, 4 * size + 1))
    directions = np.linspace(0, np.pi / 4, 4 * size + 9)[1:-1]
    k, phi = (grid.ravel() for grid in np.meshgrid(numbers, directions))
    cos, sin = np.cos(phi), np.sin(phi)
    offsets = np.arange(size) - (size - 1) / 2
    gx, gy = (
        np.tensordot(shapes, [[found_slope(x, y, k, a, b) for x in offsets] for y in offsets]).T
        for a, b in ((cos, sin), (sin, cos))
    )
    return gx * cos[:, None] + gy * sin[:, None], gy * cos[:, None] - gx * sin[:, None]

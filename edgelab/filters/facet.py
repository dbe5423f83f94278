"""The facet model: a polynomial surface, fitted by least squares round every pixel."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.filters.borders import trim
from edgelab.filters.linear import apply_passes
from edgelab.filters.operators import Operator, Weights, as_floats
from edgelab.filters.polynomials import orthogonal_polynomials, projection
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_integer
from edgelab.images.validation import FloatArray

Powers = tuple[int, int]  # of y and of x


def facet_fit(
    image: ArrayLike,
    size: int = 5,
    *,
    order: int = 3,
    border: str = "replicate",
    mask: ArrayLike | None = None,
) -> FloatArray:
    """Fit ``k1 + k2 y + k3 x + k4 y² + k5 y x + k6 x² + k7 y³ + k8 y² x + k9 y x² + k10 x³``.

    y counts rows and x columns from the middle of the window, so ``k2`` is the slope along y and
    ``k3`` the slope along x. Haralick writes r and c for y and x.

    Parameters
    ----------
    image : array_like of shape (H, W)
    size : int
        The side of the window, larger than `order`. An even window is centred on the upper left
        corner of its pixel.
    order : int
        The highest degree of a term.
    border : str
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray of shape (10, H, W)
        k1 to k10. Order 1 has 3 coefficients, order 2 has 6, and order 4 has 15.

    References
    ----------
    Haralick, "Zero crossing of second directional derivative edge operator", equation 7.

    Examples
    --------
    >>> y, x = np.mgrid[-2:3, -2:3]
    >>> el.facet_fit(7 + 2 * x + y**2 * x)[:, 2, 2].round(9) + 0
    array([7., 0., 2., 0., 0., 0., 0., 1., 0., 0.])
    """
    pixels, holes = as_measured(image, mask, dimensions=(2,))
    polynomials = orthogonal_polynomials(size, order)
    weights = [as_floats(projection(size, polynomial)) for polynomial in polynomials]
    terms = _terms(len(polynomials) - 1)
    if border == "partial":  # this rule does not split into passes
        amounts = {
            (i, j): apply_passes(pixels, {0: weights[i], 1: weights[j]}, border) for i, j in terms
        }
    else:  # one pass down the columns serves several along the rows
        down = [apply_passes(pixels, {0: column}, border) for column in weights]
        amounts = {(i, j): apply_passes(down[i], {1: weights[j]}, border) for i, j in terms}
    fit = np.zeros((len(terms), *pixels.shape), pixels.dtype)
    for coefficient, powers in zip(fit, terms, strict=True):
        for degrees, share in _shares(polynomials, powers):
            coefficient += float(share) * amounts[degrees]
    return holes.blank(trim(fit, [1, len(weights[0]), len(weights[0])], border))


def facet_masks(size: int = 5, order: int = 3) -> FloatArray:
    """Return the masks that give the coefficients of `facet_fit`, one by one.

    Parameters
    ----------
    size, order
        As for `facet_fit`.

    Returns
    -------
    ndarray of shape (number of coefficients, size, size)

    Examples
    --------
    >>> el.facet_masks(3, order=2)[0] * 9
    array([[-1.,  2., -1.],
           [ 2.,  5.,  2.],
           [-1.,  2., -1.]])
    """
    terms = _terms(len(orthogonal_polynomials(size, order)) - 1)
    return np.array([_exact_mask(size, order, powers) for powers in terms], dtype=np.float64)


def orthogonal_mask(size: int, row_degree: int, column_degree: int) -> FloatArray:
    """Return the mask that measures how much of ``P_i(y) * P_j(x)`` a window contains.

    Unlike `facet_masks`, it does not depend on which other terms are fitted.

    Parameters
    ----------
    size : int
    row_degree, column_degree : int
        i and j, both less than `size`.

    Returns
    -------
    ndarray of shape (size, size)

    Examples
    --------
    >>> el.orthogonal_mask(3, 0, 1) * 6
    array([[-1.,  0.,  1.],
           [-1.,  0.,  1.],
           [-1.,  0.,  1.]])
    """
    last = (orthogonal_polynomials(size, degree)[-1] for degree in (row_degree, column_degree))
    column, row = (projection(size, polynomial) for polynomial in last)
    return np.outer(np.array(column), np.array(row)).astype(np.float64)


def generalized_prewitt(size: int, order: int = 2) -> Operator:
    """Make the gradient operator that reads the slope off a fitted surface.

    Parameters
    ----------
    size : int
    order : int
        Orders 1 and 2 give the same mask, which for size 3 is Prewitt's.

    Returns
    -------
    Operator

    Examples
    --------
    >>> el.generalized_prewitt(5).x_mask[0] * 50
    array([-2., -1.,  0.,  1.,  2.])
    """
    order = as_integer(order, "order", minimum=1)
    weights = _exact_mask(size, order, (0, 1))
    return Operator(f"generalized_prewitt({size}, {order})", tuple(map(tuple, weights)))


def facet_surface(coefficients: ArrayLike, r: ArrayLike, c: ArrayLike) -> FloatArray:
    """Evaluate a fitted polynomial.

    Parameters
    ----------
    coefficients : array_like
        k1, k2, ... along the first axis, as from `facet_fit`.
    r, c : array_like
        y and x: rows and columns from the middle of the window. They broadcast.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.facet_surface([10, 0, 2], 0, [-1, 0, 1])
    array([ 8., 10., 12.])
    """
    k, r, c = (np.asarray(values, dtype=np.float64) for values in (coefficients, r, c))
    terms = _terms((math.isqrt(8 * len(k) + 1) - 3) // 2)
    if len(terms) != len(k):
        raise ValueError(f"A fit has 1, 3, 6, 10, 15, ... coefficients, and these are {len(k)}.")
    return np.sum([part * r**i * c**j for part, (i, j) in zip(k, terms, strict=True)], axis=0)


def _terms(order: int) -> list[Powers]:
    return [(degree - j, j) for degree in range(order + 1) for j in range(degree + 1)]


def _shares(polynomials: tuple[Weights, ...], powers: Powers) -> Iterator[tuple[Powers, Fraction]]:
    """List the products P_i(y) P_j(x) that contain these plain powers, and how much of them."""
    p, q = powers
    for i, j in _terms(len(polynomials) - 1):
        if i >= p and j >= q and (share := polynomials[i][p] * polynomials[j][q]):
            yield (i, j), share


def _exact_mask(size: int, order: int, powers: Powers) -> NDArray[Any]:
    polynomials = orthogonal_polynomials(size, order)
    weights = [np.array(projection(size, polynomial)) for polynomial in polynomials]
    shares = _shares(polynomials, powers)
    return np.sum([np.outer(weights[i] * share, weights[j]) for (i, j), share in shares], axis=0)

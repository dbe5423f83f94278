"""Polynomials that are orthogonal on the pixels of a window, in exact fractions."""

import functools
from fractions import Fraction

from edgelab.filters.operators import Weights
from edgelab.images.parameters import as_integer

MAX_SIZE = 101
MAX_DEGREE = 10


def orthogonal_polynomials(size: int, degree: int = 3) -> tuple[Weights, ...]:
    """Construct P0, P1, ...: each starts with a plain power, and is orthogonal to those before.

    Two polynomials are orthogonal if their products at the window's positions sum to zero. The
    positions are counted from the middle, so for an even size they are ±1/2, ±3/2 and so on.

    Parameters
    ----------
    size : int
        The number of pixels, up to 101.
    degree : int
        Of the last polynomial. It must be less than `size`, and at most 10.

    Returns
    -------
    tuple of tuples of Fraction
        The coefficients of each polynomial, from the constant upwards.

    References
    ----------
    Haralick, "Zero crossing of second directional derivative edge operator", section II.

    Examples
    --------
    On five pixels, P3 is r³ − 17 r / 5.

    >>> print(*el.orthogonal_polynomials(5)[3])
    0 -17/5 0 1
    """
    size = as_integer(size, "size", minimum=1, maximum=MAX_SIZE)
    degree = as_integer(degree, "the order of the fit", minimum=0, maximum=MAX_DEGREE)
    if degree >= size:
        raise ValueError(
            f"A polynomial of degree {degree} has {degree + 1} coefficients, which a window of "
            f"size {size} cannot determine. Use size={degree + 1} or more, or a lower order."
        )
    return tuple(_polynomial(size, n) for n in range(degree + 1))


def projection(size: int, polynomial: Weights) -> Weights:
    """Return the weights that measure how much of an orthogonal polynomial a row contains."""
    values = [_evaluate(polynomial, r) for r in _positions(size)]
    norm = sum(value * value for value in values)
    return tuple(value / norm for value in values)


@functools.cache
def _polynomial(size: int, degree: int) -> Weights:
    """Take from r**degree its share of every lower polynomial: the Gram–Schmidt construction."""
    coefficients = [Fraction()] * degree + [Fraction(1)]
    for lower in (_polynomial(size, n) for n in range(degree)):
        weights = projection(size, lower)
        share = sum(w * r**degree for w, r in zip(weights, _positions(size), strict=True))
        for power, coefficient in enumerate(lower):
            coefficients[power] -= share * coefficient
    return tuple(coefficients)


def _positions(size: int) -> list[Fraction]:
    return [index - Fraction(size - 1, 2) for index in range(size)]


def _evaluate(polynomial: Weights, r: Fraction) -> Fraction:
    return sum((coefficient * r**power for power, coefficient in enumerate(polynomial)), Fraction())

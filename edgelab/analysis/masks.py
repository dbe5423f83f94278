"""What the weights of a mask say by themselves: its centre, its moments, its factors."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgelab.filters import operators
from edgelab.filters.operators import LAPLACIANS, Operator, OperatorLike
from edgelab.images.parameters import as_choice, as_integer
from edgelab.images.validation import FloatArray

Exact = NDArray[Any]  # an array of Fraction
# A quantity this small, beside the terms that it was added up from, is left over from rounding.
ROUNDING = 1e-9


def moments(operator: OperatorLike, order: int = 2) -> FloatArray:
    """Add up the weights times powers of their offsets from the centre.

    Entry ``[s, r]`` is what the mask gives at the origin of the picture ``x**r * y**s``.

    Parameters
    ----------
    operator : str, array_like or Operator
        A mask, or the name of a gradient operator (for its x mask) or of a Laplacian.
    order : int
        The highest power, up to 30.

    Returns
    -------
    ndarray of shape (order + 1, order + 1)

    References
    ----------
    Jähne, *Digital Image Processing*, equations 12.17 to 12.19.

    Examples
    --------
    >>> el.analysis.moments([1, -2, 1])[0]
    array([0., 0., 2.])
    """
    order = as_integer(order, "order", minimum=0, maximum=30)
    chosen = look_up(operator)
    weights = exact(operators.operator(chosen.kernel) if chosen.beta else chosen)
    return exact_moments(weights, order).astype(np.float64)


def noise_gain(operator: OperatorLike) -> float:
    """Return the standard deviation of the response to white noise of standard deviation 1.

    Parameters
    ----------
    operator : str, array_like or Operator
        As for `moments`.

    Returns
    -------
    float
        The root of the sum of the squared weights.

    Examples
    --------
    >>> print(f"{el.analysis.noise_gain('sobel'):.3f}")
    0.433
    """
    return math.hypot(*look_up(operator).kernel.flat)


def look_up(operator: OperatorLike) -> Operator:
    """Return the definition behind a mask, a gradient operator's name or a Laplacian's."""
    if isinstance(operator, str):
        as_choice(operator, "operator", [*operators.operator_names(), *LAPLACIANS])
        return LAPLACIANS.get(operator) or operators.operator(operator)
    return operators.operator(operator)


def exact(operator: Operator) -> Exact:
    """Return the x mask as an array of fractions."""
    return np.array(operator.weights, dtype=object)


def offsets(size: int) -> Exact:
    """Return the distances from the middle of a row. For an even size, they are half pixels."""
    return np.array([index - Fraction(size - 1, 2) for index in range(size)], dtype=object)


def exact_moments(weights: Exact, order: int) -> Exact:
    """Return `moments` as fractions."""
    y_powers, x_powers = (
        np.array([offsets(size) ** power for power in range(order + 1)]) for size in weights.shape
    )
    return y_powers @ weights @ x_powers.T


def odd_part(weights: Exact) -> Exact:
    """Return the part of a mask that measures slope.

    A one-sided difference such as ``[0, -1, 1]`` is taken where it is symmetric: half a pixel away.
    """
    rows, columns = np.nonzero(weights)
    if rows.size:
        trimmed = weights[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        if is_negligible(trimmed + np.flip(trimmed), trimmed):
            weights = trimmed
    return (weights - np.flip(weights)) / 2


def split(weights: Exact) -> tuple[Exact, Exact] | None:
    """Return a column and a row whose product is the mask, or None if there are none."""
    if not weights.any():
        return None
    top, left = np.unravel_index(np.abs(weights).argmax(), weights.shape)
    column = weights[:, left] / weights[top, left]
    # NumPy prints eight decimals, and a mask pasted from its output should still split.
    if not is_negligible((np.outer(column, weights[top]) - weights) / 1000, weights):
        return None
    total = 1 if is_negligible(column.sum(), column) else column.sum()
    return column / total, weights[top] * total


def is_negligible(values: Any, beside: Any) -> bool:
    """Tell whether `values` are zero, but for the rounding of numbers as large as `beside`."""
    return bool(np.max(np.abs(values)) <= Fraction(ROUNDING) * np.max(np.abs(beside)))


def slope_mask(operator: Operator) -> Exact:
    """Return the `odd_part` of an x mask, if there is one."""
    weights = odd_part(exact(operator))
    if is_negligible(weights, exact(operator)):
        raise ValueError(
            "This mask is the same when turned by 180°, so it measures no slope and has no "
            "gradient errors. Its transfer function shows what it does."
        )
    return weights

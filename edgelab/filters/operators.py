"""The operator table: each derivative mask, written once and in exact fractions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.recursive import relaxation_weights
from edgelab.images.parameters import as_choice
from edgelab.images.validation import FloatArray, as_real_array

Weights = tuple[Fraction, ...]


@dataclass(frozen=True, repr=False)
class Operator:
    """A gradient operator, defined by its x mask. The y mask is the transpose.

    Get one from `operator`.

    Attributes
    ----------
    name : str
    weights : tuple of tuples of Fraction
        The x mask, row by row.
    beta : Fraction
        If not zero, a recursion along x follows the mask, and divides its transfer function by
        ``1 + beta - beta * cos(pi * kx)``. It must be above −1/2.

    Examples
    --------
    >>> el.operator("prewitt").y_mask * 6
    array([[-1., -1., -1.],
           [ 0.,  0.,  0.],
           [ 1.,  1.,  1.]])
    """

    name: str
    weights: tuple[Weights, ...]
    beta: Fraction = Fraction()

    def __repr__(self) -> str:
        recursion = f", beta = {float(self.beta):.6g}" if self.beta else ""
        mask = np.array2string(self.x_mask, precision=4, suppress_small=True)
        return f"Operator {self.name}{recursion}, x mask\n{mask}"

    @property
    def x_mask(self) -> FloatArray:
        """The mask for the derivative along x, in floats."""
        return np.array(self.weights, dtype=np.float64)

    @property
    def y_mask(self) -> FloatArray:
        """The mask for the derivative along y, in floats."""
        return self.x_mask.T

    @property
    def kernel(self) -> FloatArray:
        """The one mask that does all the work along x: `x_mask`, with any recursion unrolled."""
        tail = relaxation_weights(float(self.beta))
        return np.array([np.convolve(row, tail) for row in self.x_mask])

    @cached_property
    def size(self) -> int:
        """The side of the square of pixels that one gradient depends on."""
        return max(self.kernel.shape)

    @cached_property
    def factors(self) -> tuple[Weights, Weights] | None:
        """The x mask as (smoothing across, difference along), or None if it does not split so.

        The smoothing weights sum to 1.
        """
        difference = tuple(sum(column, Fraction()) for column in zip(*self.weights, strict=True))
        if not any(difference):
            return None
        pivot = next(index for index, weight in enumerate(difference) if weight)
        smoothing = tuple(row[pivot] / difference[pivot] for row in self.weights)
        return (smoothing, difference) if outer(smoothing, difference) == self.weights else None

    @cached_property
    def three_by_three(self) -> tuple[float, float] | None:
        """The corner and the side weight of a mask of Sobel's kind, or None for any other."""
        match None if self.beta else self.factors:
            case ((corner, side, other), slope) if corner == other and slope == _CENTRAL:
                return float(corner / 2), float(side / 2)
            case ((_,), slope) if slope == _CENTRAL:
                return 0.0, 0.5
        return None


OperatorLike = str | Operator | ArrayLike


def outer(column: Sequence[Fraction], row: Sequence[Fraction]) -> tuple[Weights, ...]:
    """Multiply a column of weights with a row of weights."""
    return tuple(tuple(a * b for b in row) for a in column)


def over(divisor: int, numerators: Iterable[int]) -> Weights:
    """Divide whole numbers exactly."""
    return tuple(Fraction(numerator, divisor) for numerator in numerators)


# The zeros put the pixel that receives the result in the centre.
DIFFERENCES = {
    "central": over(2, [-1, 0, 1]),
    "forward": over(1, [0, -1, 1]),
    "backward": over(1, [-1, 1, 0]),
}
SECOND_DIFFERENCE = over(1, [1, -2, 1])

_CENTRAL = DIFFERENCES["central"]
_TWO_BY_TWO = outer(over(2, [1, 1]), over(1, [-1, 1]))
# Jähne's Figure 12.9. Its printed weights give 1.0038928 on a unit ramp, hence the divisor.
_RECURSIVE = over(10_038_928, [-305_482, -4_408_500, 0, 4_408_500, 305_482])

_TABLE = {
    entry.name: entry
    for entry in [
        *(Operator(name, (difference,)) for name, difference in DIFFERENCES.items()),
        Operator("two_by_two", _TWO_BY_TWO),
        # Roberts takes the two diagonal differences. Turned back by 45°, they are these masks.
        Operator("roberts", _TWO_BY_TWO),
        Operator("roberts_3x3", outer(over(2, [1, 0, 1]), _CENTRAL)),
        Operator("prewitt", outer(over(3, [1, 1, 1]), _CENTRAL)),
        Operator("sobel", outer(over(4, [1, 2, 1]), _CENTRAL)),
        Operator("scharr", outer(over(16, [3, 10, 3]), _CENTRAL)),
        Operator("bspline", (_CENTRAL,), beta=Fraction(-1, 3)),
        # What analysis.design_least_squares(3) finds.
        Operator("least_squares", (over(784, [-33, 181, -655, 0, 655, -181, 33]),)),
        Operator("recursive", (_RECURSIVE,), beta=Fraction("-0.439496")),
    ]
}

LAPLACIANS = {
    name: Operator(name, tuple(over(divisor, row) for row in rows))
    for name, divisor, rows in [
        ("cross", 1, [[0, 1, 0], [1, -4, 1], [0, 1, 0]]),
        ("diagonal", 2, [[1, 0, 1], [0, -4, 0], [1, 0, 1]]),
        ("eight_neighbour", 3, [[1, 1, 1], [1, -8, 1], [1, 1, 1]]),
        ("binomial", 4, [[1, 2, 1], [2, -12, 2], [1, 2, 1]]),
        ("isotropic", 6, [[1, 4, 1], [4, -20, 4], [1, 4, 1]]),
    ]
}


def operator_names() -> list[str]:
    """List the gradient operators that are known by name.

    Returns
    -------
    list of str
        Lessons 2, 5 and 6 introduce them. ``"two_by_two"`` and ``"roberts"`` give the slope at the
        upper left corner of each pixel.

    Examples
    --------
    >>> "sobel" in el.operator_names()
    True
    """
    return list(_TABLE)


def operator(name_or_mask: OperatorLike) -> Operator:
    """Look up a gradient operator, or make one from an x mask.

    Parameters
    ----------
    name_or_mask : str, array_like or Operator
        One of `operator_names`, or a 1-D or 2-D x mask. A named mask gives 1 on a ramp that rises
        by 1 a pixel; your own is taken as it is.

    Returns
    -------
    Operator

    Examples
    --------
    >>> el.operator("sobel").x_mask * 8
    array([[-1.,  0.,  1.],
           [-2.,  0.,  2.],
           [-1.,  0.,  1.]])
    """
    if isinstance(name_or_mask, Operator):
        return name_or_mask
    if isinstance(name_or_mask, str):
        return _TABLE[as_choice(name_or_mask, "operator", _TABLE)]
    shape = as_real_array(name_or_mask, "mask").shape
    if len(shape) not in (1, 2):
        raise ValueError(f"An operator is a name or a 1-D or 2-D x mask, not of shape {shape}.")
    rows = np.atleast_2d(np.array(name_or_mask, dtype=object))
    return Operator("custom", tuple(tuple(map(as_fraction, row)) for row in rows))


def as_floats(weights: Weights) -> FloatArray:
    """Convert exact weights for filtering."""
    return np.array(weights, dtype=np.float64)


def as_fraction(weight: float | Fraction) -> Fraction:
    """Recognise the simple fraction, such as 1/6, that a float was rounded from."""
    if isinstance(weight, Fraction):
        return weight
    exact = Fraction(float(weight))
    simple = exact.limit_denominator(10**6)
    return simple if abs(simple - exact) <= abs(exact) / 2**50 else exact

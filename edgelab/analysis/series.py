"""Taylor series of a mask's transfer function and errors, in exact arithmetic.

The series are polynomials in t = πk, c = cos φ and s = sin φ with rational coefficients. That is
far quicker than asking SymPy to expand a general expression, and then to simplify it.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import Any

import sympy
from sympy.polys.ring_series import rs_atan, rs_mul, rs_nth_root, rs_series_inversion

from edgelab.analysis.masks import Exact, exact, exact_moments, is_negligible, look_up, slope_mask
from edgelab.filters.operators import Operator, OperatorLike
from edgelab.images.parameters import as_choice, as_integer

K, PHI = sympy.symbols("k phi")
QUANTITIES = ("angle", "magnitude", "anisotropy", "transfer")
MAX_ORDER = 16
_RING, _T, _C, _S = sympy.ring("t, c, s", sympy.QQ)
Series = Any  # an element of _RING


def taylor(operator: OperatorLike, quantity: str, order: int) -> sympy.Expr:
    """Expand a mask's transfer function, or one of its errors, in powers of the wave number.

    Parameters
    ----------
    operator : str, array_like or Operator
        As for `transfer`. Floats that were rounded from simple fractions count as those fractions.
    quantity : {"angle", "magnitude", "anisotropy", "transfer"}
        What `angle_error`, `magnitude_error`, `anisotropy` or `transfer` computes.
    order : int
        The highest power of k to keep, up to 16.

    Returns
    -------
    sympy.Expr
        In the plain symbols ``k`` and ``phi``. `Formula` typesets it in powers of πk.

    References
    ----------
    Jähne, *Digital Image Processing*, equations 12.36 to 12.75.

    Examples
    --------
    >>> el.analysis.taylor("sobel", "angle", 2)
    -pi**2*k**2*sin(4*phi)/48
    >>> el.analysis.taylor("bspline", "anisotropy", 5)
    pi**5*k**5*sin(2*phi)**2/240
    """
    chosen = look_up(operator)
    as_choice(quantity, "quantity", QUANTITIES)
    order = as_integer(order, "order", minimum=0, maximum=MAX_ORDER)
    if quantity == "transfer":
        real, imaginary = _transfer(exact(chosen), chosen.beta, order)
        return _tidy(real) + _tidy(imaginary, factor=sympy.I)

    gain, along, across = _found_gradient(chosen, order)
    terms = order + 1
    if quantity == "angle":
        ratio = rs_mul(across, rs_series_inversion(along, _T, terms), _T, terms)
        return _tidy(rs_atan(ratio, _T, terms) if ratio else ratio) + (sympy.pi if gain < 0 else 0)
    squared = rs_mul(along, along, _T, terms) + rs_mul(across, across, _T, terms)
    length = rs_nth_root(squared, 2, _T, terms) * abs(gain)
    if quantity == "magnitude":
        return _tidy(length - 1)
    return _tidy(rs_mul(_T, length, _T, terms), less_value_on_axis=True)


def _transfer(weights: Exact, beta: Fraction, order: int) -> list[Series]:
    """Expand the sum of ``weight * exp(i t (x c + y s))``, as its real and imaginary parts."""
    table = exact_moments(weights, order)
    parts = [_RING.zero, _RING.zero]
    for n in range(order + 1):
        for r in range(n + 1):
            size = (-1) ** (n // 2) * table[n - r, r] / (math.factorial(r) * math.factorial(n - r))
            parts[n % 2] += _T**n * _C**r * _S ** (n - r) * _rational(size)
    one_less_cosine = sum(
        (_T * _C) ** n * _rational(Fraction(-((-1) ** (n // 2)), math.factorial(n)))
        for n in range(2, order + 1, 2)
    )
    recursion = rs_series_inversion(_RING.one + one_less_cosine * _rational(beta), _T, order + 1)
    return [rs_mul(part, recursion, _T, order + 1) for part in parts]


def _found_gradient(operator: Operator, order: int) -> tuple[Any, Series, Series]:
    """Return the gain, and the gradient's parts along and across the wave, over gain times t."""
    weights = slope_mask(operator)
    (_, gain), (crosstalk, _) = exact_moments(weights, 1)
    if is_negligible(gain, weights) or not is_negligible(crosstalk, weights):
        raise ValueError(
            f"This is no x derivative: it gives {float(gain):.3g} on a ramp along x and "
            f"{float(crosstalk):.3g} on one along y. Expand its 'transfer' instead, or take "
            "el.analysis.report(mask).operator, which is turned to face x."
        )
    _, response = _transfer(weights / gain, operator.beta, order + 1)
    # What is left when the exact gradient, (c, s), is taken away.
    x_error = _RING({(n - 1, i, j): size for (n, i, j), size in response.items() if n > 1})
    y_error = _RING({(n, j, i): size for (n, i, j), size in x_error.items()})
    return _rational(gain), 1 + x_error * _C + y_error * _S, y_error * _C - x_error * _S


def _tidy(series: Series, *, factor: Any = 1, less_value_on_axis: bool = False) -> sympy.Expr:
    """Collect the powers of πk, and turn powers of cos φ and sin φ into multiples of φ."""
    harmonics: dict[tuple[int, Any, int], Any] = defaultdict(int)
    for (power, cosines, sines), size in series.items():
        function = sympy.sin if sines % 2 else sympy.cos
        for multiple, share in _harmonics(cosines, sines).items():
            harmonics[power, function, multiple] += size * _rational(share)
    brackets: dict[int, Any] = defaultdict(int)
    for (power, function, multiple), size in harmonics.items():
        shape = function(multiple * PHI)
        if less_value_on_axis and function is sympy.cos:
            shape = -2 * sympy.sin(multiple * PHI / 2) ** 2  # which is cos(mφ) − 1
        brackets[power] += sympy.QQ.to_sympy(size) * shape
    return sympy.Add(*(factor * (sympy.pi * K) ** power * rest for power, rest in brackets.items()))


def _harmonics(cosines: int, sines: int) -> dict[int, Fraction]:
    """Expand cos^a φ sin^b φ by Euler's formula: into sines if b is odd, and else into cosines."""
    shares: dict[int, Fraction] = defaultdict(Fraction)
    for i in range(cosines + 1):
        for j in range(sines + 1):
            multiple = cosines + sines - 2 * (i + j)
            if multiple >= 0:  # each negative multiple pairs off with a positive one
                count = math.comb(cosines, i) * math.comb(sines, j) * (2 if multiple else 1)
                shares[multiple] += Fraction(
                    (-1) ** (j + sines // 2) * count, 2 ** (cosines + sines)
                )
    return shares


def _rational(number: Fraction) -> Any:
    return sympy.QQ(number.numerator, number.denominator)

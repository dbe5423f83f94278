"""Transfer functions in closed form, and series written the way the books write them."""

import re
from dataclasses import dataclass
from itertools import product

import numpy as np
import sympy

from edgelab.analysis.masks import Exact, exact, look_up, offsets, split
from edgelab.analysis.series import K
from edgelab.filters.operators import OperatorLike
from edgelab.images.console import printable

KX, KY = sympy.symbols("kx ky")
_PI_K = sympy.Symbol("t")
_LONGEST_FRACTION = 10**5  # beyond this denominator, a decimal is easier to read
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def transfer_formula(operator: OperatorLike) -> sympy.Expr:
    """Return the transfer function of a mask as a formula.

    Parameters
    ----------
    operator : str, array_like or Operator
        As for `transfer`.

    Returns
    -------
    sympy.Expr
        In the plain symbols ``kx`` and ``ky``. A separable mask gives a product.

    Examples
    --------
    >>> el.analysis.transfer_formula("sobel")
    I*(cos(pi*ky) + 1)*sin(pi*kx)/2
    >>> el.analysis.transfer_formula([-1, 1])
    2*I*sin(pi*kx/2)
    """
    chosen = look_up(operator)
    factors = split(exact(chosen))
    if factors is None:
        formula = _sum_of_waves(exact(chosen))
    else:
        column, row = factors
        formula = sympy.factor_terms(_sum_of_waves(column[:, None]) * _sum_of_waves(row[None, :]))
    beta = sympy.Rational(chosen.beta)
    return formula / (1 + beta - beta * sympy.cos(sympy.pi * KX))


@dataclass(frozen=True, repr=False)
class Formula:
    """A series from `taylor` in rising powers of πk: typeset in a notebook, and text elsewhere.

    Fractions with more than five digits are shown as decimals.

    Parameters
    ----------
    series : sympy.Expr
    name : str, optional
        Written in front.

    Examples
    --------
    >>> el.analysis.Formula(el.analysis.taylor("central", "angle", 2), "angle error")
    angle error ≈ (πk)² sin 4φ/24
    """

    series: sympy.Expr
    name: str = ""

    def terms(self) -> list[tuple[int, sympy.Expr]]:
        """List the powers of πk that occur, each with its coefficient."""
        expanded = sympy.expand_mul(
            sympy.sympify(self.series, strict=True).subs(K, _PI_K / sympy.pi)
        )
        by_power = sympy.collect(expanded, _PI_K, evaluate=False)
        powers = {int(sympy.degree(key, _PI_K)): _shorten(value) for key, value in by_power.items()}
        return [(power, powers[power]) for power in sorted(powers) if powers[power] != 0]

    def __repr__(self) -> str:
        text = " ".join(_plain_term(*term) for term in self.terms()).removeprefix("+ ") or "0"
        text = re.sub(r"(sin|cos)\((.*?)\)(\*\*2)?", r"\1\3 \2", text)
        text = re.sub(r"\*\*(\d+)", lambda found: found[1].translate(_SUPERSCRIPTS), text)
        for plain, pretty in [("*phi", "φ"), ("phi", "φ"), ("pi", "π"), ("I", "i"), ("*", " ")]:
            text = text.replace(plain, pretty)
        text = re.sub("^− ", "−", text.replace("-", "−"))
        return printable(f"{self.name} ≈ {text}" if self.name else text)

    def _repr_latex_(self) -> str:
        text = " ".join(_latex_term(*term) for term in self.terms()).removeprefix("+ ") or "0"
        text = re.sub(r"\\left\((\d* ?)\\phi \\right\)", r"\1\\varphi", text)
        name = re.sub(r"[^\w ,.()×+/-]|_", " ", self.name)  # a name is text, never TeX
        return r"$\displaystyle " + (rf"\text{{{name}}} \approx " if name else "") + f"{text}$"


def _plain_term(power: int, coefficient: sympy.Expr) -> str:
    sign, number, shape = _take_apart(coefficient)
    top, bottom = number.as_numer_denom()
    variable = {0: "", 1: "πk"}.get(power, f"(πk)**{power}")
    parts = [str(top), variable, f"({shape})" if shape.is_Add else str(shape)]
    text = " ".join(part for part in parts if part not in ("", "1")) or "1"
    return f"{sign} {text}" + ("" if bottom == 1 else f"/{bottom}")


def _latex_term(power: int, coefficient: sympy.Expr) -> str:
    sign, number, shape = _take_apart(coefficient)
    variable = {0: "", 1: r"\pi k"}.get(power, rf"(\pi k)^{{{power}}}")
    after = rf"\left({sympy.latex(shape)}\right)" if shape.is_Add else sympy.latex(shape)
    parts = [sympy.latex(number), variable, after]
    return f"{sign} " + (r" \, ".join(part for part in parts if part not in ("", "1")) or "1")


def _take_apart(coefficient: sympy.Expr) -> tuple[str, sympy.Expr, sympy.Expr]:
    """Return the sign, the common number, and what depends on the direction."""
    is_exact = not coefficient.atoms(sympy.Float)
    number, shape = (sympy.factor_terms(coefficient) if is_exact else coefficient).as_coeff_Mul()
    if shape.is_Add and shape.as_coeff_Add()[0].is_negative:
        number, shape = -number, -shape
    return "-" if number < 0 else "+", abs(number), shape


def _shorten(expression: sympy.Expr) -> sympy.Expr:
    numbers = expression.atoms(sympy.Rational)
    long = [number for number in numbers if max(abs(number.p), number.q) > _LONGEST_FRACTION]
    # Weights that are rounded decimals leave crumbs where exact ones would leave nothing.
    short = {number: sympy.Float(number, 3) if abs(number) > 1e-13 else 0 for number in long}
    return sympy.sympify(expression.xreplace(short), strict=True)


def _sum_of_waves(weights: Exact) -> sympy.Expr:
    """Add up ``weight * exp(i pi x kx) * exp(i pi y ky)``. Mirrored terms merge or cancel."""

    def parts(size: int, wave_number: sympy.Symbol) -> list[list[sympy.Expr]]:
        phases = [sympy.pi * sympy.Rational(offset) * wave_number for offset in offsets(size)]
        return [[sympy.cos(phase), sympy.I * sympy.sin(phase)] for phase in phases]

    down, along = parts(weights.shape[0], KY), parts(weights.shape[1], KX)
    return sympy.Add(
        *(
            sympy.Rational(weight) * a * b
            for (row, column), weight in np.ndenumerate(weights)
            for a, b in product(down[row], along[column])
        )
    )

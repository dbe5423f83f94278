"""Find out what an unknown mask does, and how well."""

import functools
import math
import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from edgelab.analysis import masks
from edgelab.analysis.formulas import Formula
from edgelab.analysis.isotropy import worst_angle_error
from edgelab.analysis.masks import Exact, exact_moments, is_negligible
from edgelab.analysis.series import MAX_ORDER, taylor
from edgelab.analysis.waves import transfer
from edgelab.filters.linear import square_margins
from edgelab.filters.operators import LAPLACIANS, Operator, OperatorLike
from edgelab.images.console import printable
from edgelab.images.validation import FloatArray

_CLASSICAL = ("central", "roberts", "prewitt", "sobel", "scharr", "bspline")
_MAX_SIDE = 31
_LOPSIDED = (
    "with no other. Its x and y results are not both slopes at one point, so it shifts edges, and "
    "on a picture it errs by more than these terms say"
)
_SYMMETRIES = {"even": "symmetric", "odd": "antisymmetric", "none": "no symmetry"}


@dataclass(frozen=True, eq=False, repr=False)
class MaskReport:
    """What `report` has found out. It prints as a table.

    Attributes
    ----------
    order : int
        The lowest degree of a polynomial that the mask responds to: the order of the derivative.
    gain : float
        The response to 1, to a unit ramp, to x²/2 and so on, according to the order.
    total : float
        The sum of the weights.
    symmetry : (str, str)
        Along x and along y: "even" (symmetric), "odd" (antisymmetric) or "none".
    moments : ndarray
        As from `moments`, up to one degree beyond `order`.
    factors : (ndarray, ndarray) or None
        The column and the row whose product is the mask, if it is separable.
    operator : Operator or None
        For a first derivative, the x mask of gain 1 that the errors refer to. A mask that faces
        another way is paired with its own quarter turn, and the pair is turned back to the axes.
    rank : int or None
        The place among the classical gradient operators, or among the Laplacians; 1 is the best.
    lines : dict of str to str
        Everything in words, with the leading error terms.

    Examples
    --------
    >>> found = el.analysis.report([[1, 0, -1], [2, 0, -2], [1, 0, -1]])
    >>> found.order, found.gain, found.symmetry
    (1, -8.0, ('odd', 'even'))
    """

    order: int
    gain: float
    total: float
    symmetry: tuple[str, str]
    moments: FloatArray
    factors: tuple[FloatArray, FloatArray] | None
    operator: Operator | None
    rank: int | None
    lines: dict[str, str]

    def __repr__(self) -> str:
        width = max(map(len, self.lines))
        lines = (f"{title:>{width}}: {text}" for title, text in self.lines.items())
        return printable("\n".join(lines))


def report(operator: OperatorLike) -> MaskReport:
    """Examine a mask: its order, gain, symmetry, moments and factors, its errors and its rivals.

    Parameters
    ----------
    operator : str, array_like or Operator
        As for `transfer`, up to 31×31. For a typed mask, use `parse_mask` first.

    Returns
    -------
    MaskReport

    Examples
    --------
    >>> print(el.analysis.report("sobel").lines["Angle error"])
    −(πk)² sin 4φ/48 + …
    """
    chosen = masks.look_up(operator)
    weights = masks.exact(chosen)
    if not weights.any():
        raise ValueError("All the weights are zero, so this mask gives 0 on every picture.")
    if max(weights.shape) > _MAX_SIDE:
        raise ValueError(f"A report covers up to {_MAX_SIDE}×{_MAX_SIDE}, not {weights.shape}.")
    order, responses = _lowest_responses(weights)
    kind, gain = _identify(responses)
    symmetry = (_symmetry(weights, axis=1), _symmetry(weights, axis=0))
    factors = masks.split(weights)
    table = masks.moments(chosen, min(order + 1, 30))
    lines = {
        "Kind": kind + (", followed by a recursion" if chosen.beta else ""),
        "Gain": _write(gain)
        + (" (negative: is it printed for convolution?)" * _is_flipped(responses)),
        "Sum": _write(responses[0] if order == 0 else 0),
        "Symmetry": "{} along x, {} along y".format(*map(_SYMMETRIES.get, symmetry)),
        "Moments": _write_moments(table, order),
        "Separable": "no" if factors is None else "column {} × row {}".format(*map(_row, factors)),
        "Noise gain": f"{masks.noise_gain(chosen) / abs(gain):.3g}, at a gain of 1",
    }
    if order == 0 and 50 * abs(gain) < np.abs(weights).sum():
        lines["Sum"] += " (nearly zero: are the weights rounded? Try fractions)"
    facing_x, rank = None, None
    if order == 1:
        facing_x = _facing_x(chosen, *responses)
        rank, errors = _judge_gradient(facing_x)
        lines |= errors
    else:
        scaled = Operator("", tuple(map(tuple, weights / gain)), chosen.beta)
        if order + 2 <= MAX_ORDER:
            lines["Transfer / gain"] = _leading_terms(scaled, "transfer", [order + 2])
        if kind == "a Laplacian":
            rank, lines["Compared"] = _rank_laplacian(scaled)
    floats = None if factors is None else (factors[0].astype(float), factors[1].astype(float))
    total = float(responses[0]) if order == 0 else 0.0
    return MaskReport(order, float(gain), total, symmetry, table, floats, facing_x, rank, lines)


def _lowest_responses(weights: Exact) -> tuple[int, list[Fraction]]:
    """Return the order n, and the responses to x^n / n!, x^(n-1) y / (n-1)!, ... y^n / n!."""
    for order in range(sum(weights.shape)):
        table, reach = exact_moments(weights, order), Fraction(max(weights.shape) - 1, 2)
        degrees = [(order - s, s) for s in range(order + 1)]
        responses = [
            Fraction() if is_negligible(table[s, r], weights * reach**order) else table[s, r]
            for r, s in degrees
        ]
        if any(responses):
            scales = (math.factorial(r) * math.factorial(s) for r, s in degrees)
            return order, [value / scale for value, scale in zip(responses, scales, strict=True)]
    raise ValueError("This mask responds to no polynomial by more than its own rounding errors.")


def _identify(responses: list[Fraction]) -> tuple[str, Fraction]:
    """Return what the mask is, and its gain."""
    order = len(responses) - 1
    if order == 0:
        return "no derivative: it lets a flat picture through", responses[0]
    name = {1: "a first", 2: "a second", 3: "a third"}.get(order, f"an order-{order}")
    if not any(responses[1:]):
        return f"{name} derivative along x", responses[0]
    if not any(responses[:-1]):
        return f"{name} derivative along y", responses[-1]
    if order == 1:
        degrees = math.degrees(math.atan2(responses[1], responses[0]))
        return f"{name} derivative towards {_write(degrees)}°", Fraction(math.hypot(*responses))
    if order == 2 and not responses[1] and is_negligible(responses[0] - responses[2], responses):
        return "a Laplacian", responses[0]
    gain = max(responses, key=abs)
    terms = [
        f"{_write(c / gain)} f_{'x' * (order - s)}{'y' * s}" for s, c in enumerate(responses) if c
    ]
    mix = re.sub(r"(?<![\d./])1 f", "f", " + ".join(terms)).replace("+ −", "− ")
    return f"{name} derivative that mixes x and y: {mix}", gain


def _is_flipped(responses: list[Fraction]) -> bool:
    return len(responses) == 2 and 0 in responses and sum(responses) < 0


def _symmetry(weights: Exact, axis: int) -> str:
    mirrored = np.flip(weights, axis)
    if is_negligible(weights - mirrored, weights):
        return "even"
    return "odd" if is_negligible(weights + mirrored, weights) else "none"


def _facing_x(operator: Operator, along_x: Fraction, along_y: Fraction) -> Operator:
    weights = masks.exact(operator)
    if along_y and not along_x:
        weights = weights.T / along_y
    elif along_y:
        square = np.pad(weights, square_margins(weights.shape))
        weights = (along_x * square + along_y * np.rot90(square)) / (along_x**2 + along_y**2)
    else:
        weights = weights / along_x
    return Operator(operator.name, tuple(map(tuple, weights)), operator.beta)


def _judge_gradient(operator: Operator) -> tuple[int | None, dict[str, str]]:
    lines = {
        "Angle error": _leading_terms(operator, "angle", [2, 4, 6]),
        "Magnitude error": _leading_terms(operator, "magnitude", [2, 4, 6]),
        "Anisotropy": _leading_terms(operator, "anisotropy", [3, 5, 7]),
    }
    weights = masks.exact(operator)
    rows, columns = weights.shape
    if (rows - columns) % 2 or not is_negligible(weights + np.flip(weights), weights):
        return None, lines | {"Compared": _LOPSIDED}
    rank, ranking = _rank(math.degrees(worst_angle_error(operator)), _classical_errors(), "°")
    return rank, lines | {"Compared": f"for k ≤ 0.5 its worst angle error is {ranking}"}


@functools.cache
def _classical_errors() -> dict[str, float]:
    return {name: math.degrees(worst_angle_error(name)) for name in _CLASSICAL}


def _rank_laplacian(operator: Operator) -> tuple[int, str]:
    def spread(mask: OperatorLike) -> float:
        gains = np.abs(transfer(mask, 0.5, np.radians(np.arange(180))))
        return float(100 * np.ptp(gains) / (np.pi / 2) ** 2)

    rank, ranking = _rank(spread(operator), {name: spread(name) for name in LAPLACIANS}, "%")
    return rank, f"at k = 0.5 its spread over all directions is {ranking}"


def _rank(error: float, others: dict[str, float], unit: str) -> tuple[int, str]:
    """Return the place of `error` among `others`, and words that name its two neighbours."""
    better = [name for name in others if others[name] < error - 1e-6]
    worse = [name for name in others if others[name] > error + 1e-6]
    same = [name for name in others if name not in better + worse]
    parts = [f"{error:.3g}{unit}"]
    if same:
        parts.append(f"the same as {' and '.join(same)}")
    for word, names in (("more", better), ("less", worse)):
        if names:
            nearest = min(names, key=lambda name: abs(others[name] - error))
            parts.append(f"{word} than {nearest} ({others[nearest]:.3g}{unit})")
    return len(better) + 1, ", ".join(parts)


def _leading_terms(operator: Operator, quantity: str, orders: list[int]) -> str:
    """Write the shortest of these expansions that is not zero."""
    for highest in orders:
        formula = Formula(taylor(operator, quantity, highest))
        if formula.terms():
            return f"{formula} + …"
    return f"nothing up to the power {orders[-1]} of k"


def _write_moments(table: FloatArray, order: int) -> str:
    def name(r: int, s: int) -> str:
        powers = (f" {offset}" + f"^{p}" * (p > 1) for offset, p in (("n", r), ("m", s)) if p)
        return "Σ w" + "".join(powers)

    degrees = [(n - s, s) for n in range(order, len(table)) for s in range(n + 1)]
    largest = max(abs(table[s, r]) for r, s in degrees)
    present = [(r, s) for r, s in degrees if abs(table[s, r]) > 1e-7 * largest]
    text = ", ".join(f"{name(r, s)} = {_write(table[s, r])}" for r, s in present)
    text = text.replace("^2", "²").replace("^3", "³")
    return f"{text}; all others up to degree {len(table) - 1} are 0"


def _row(weights: Exact) -> str:
    return f"[{', '.join(map(_write, weights))}]"


def _write(number: float | Fraction) -> str:
    is_simple = (
        isinstance(number, Fraction) and max(abs(number.numerator), number.denominator) < 1e4
    )
    return (str(number) if is_simple else f"{float(number):.4g}").replace("-", "−")

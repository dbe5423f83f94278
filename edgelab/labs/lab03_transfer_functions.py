"""Checks for lab 3: transfer functions and moments."""

import math
from typing import Any

import numpy as np

from edgelab.analysis.masks import moments
from edgelab.analysis.waves import transfer
from edgelab.filters.derivatives import gradient
from edgelab.filters.operators import OperatorLike
from edgelab.images import patterns
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_floats
from edgelab.view.pictures import Picture

_K = np.linspace(0, 1, 5)


def _parts(factor: Any) -> tuple[FloatArray, FloatArray]:
    return factor.real, factor.imag


def _rings(size: int, k_max: float, rate: float = 1, scale: float = 1) -> list[FloatArray]:
    radius = np.hypot(*patterns.coordinates(size))
    rings = 75 * np.cos(rate * np.pi * k_max * radius**2 / size)
    slope = gradient(rings, "central", border="valid")
    return [scale * slope.x, scale * slope.y]


def _amplitudes(kx: FloatArray, ky: FloatArray, *masks: OperatorLike) -> list[FloatArray]:
    chosen = masks or ("central", "prewitt", "sobel")
    return [transfer(mask, np.hypot(kx, ky), np.arctan2(ky, kx)).imag for mask in chosen]


def _identify(mask: FloatArray, factorial: bool = True) -> tuple[int, float]:
    table = moments(mask, 4)[0]
    order = int(np.argmax(np.abs(table) > 1e-9))
    return order, table[order] / (math.factorial(order) if factorial else 1)


def _five_weights(at_nyquist: float, second_moment: float = 2) -> FloatArray:
    # For [a, b, c, b, a], the rows are the sum, the second moment and the response at k = 1.
    conditions = [[2, 2, 1], [8, 2, 0], [2, -2, 1]]
    a, b, c = np.linalg.solve(conditions, [0, second_moment, at_nyquist])
    return floats([a, b, c, b, a])


def _exact_mask(order: int, radius: int) -> FloatArray:
    powers = np.arange(2 * radius + 1)
    offsets = floats(powers - radius)
    return np.linalg.solve(offsets ** powers[:, None], math.factorial(order) * (powers == order))


def _exact_rings(size: int, k_max: float) -> list[FloatArray]:
    y, x = np.indices((size - 2, size - 2)) - (size - 3) / 2
    rate = np.pi * k_max / size
    return [-150 * rate * along * np.sin(rate * (x**2 + y**2)) for along in (x, y)]


def _cones(size: int, rate: float) -> FloatArray:
    pattern = 75 * np.cos(rate * np.hypot(*patterns.coordinates(size)))
    return floats(gradient(pattern, "central", border="valid").components)


EXERCISES = {
    "3.1": Exercise(
        "The transfer function of a row of weights",
        lambda mask, k: _parts(transfer(mask, k)),
        lambda: [
            Case("the binomial mask", mask=floats([1, 2, 1]) / 4, k=_K),
            Case("the central difference", mask=floats([-1, 0, 1]) / 2, k=_K),
            Case("a mask of two weights", mask=floats([-1, 1]), k=_K),
            Case("a random mask", mask=random_floats(6), k=np.linspace(0, 1, 9)),
        ],
        mistakes={
            "The imaginary part has the wrong sign. Correlation has +i in the exponent.": (
                lambda mask, k: _parts(transfer(mask, -k))
            ),
            "The phase is π k n, not 2π k n: here k = 1 is two pixels a period.": (
                lambda mask, k: _parts(transfer(mask, 2 * k))
            ),
            "π is missing from the phase.": lambda mask, k: _parts(transfer(mask, k / np.pi)),
            "Your offsets start at 0. Count them from the middle of the mask.": (
                lambda mask, k: _parts(transfer(np.pad(mask, (len(mask) - 1, 0)), k))
            ),
            "The middle of an even mask lies between two weights, at (len(mask) − 1) / 2.": (
                lambda mask, k: _parts(transfer(np.pad(mask, (0, 1 - len(mask) % 2)), k))
            ),
        },
        parts=("real", "imaginary"),
    ),
    "3.2": Exercise(
        "Rings through the central difference",
        _rings,
        lambda: [
            Case("a tiny pattern", size=5, k_max=0.5),
            Case("an even size", size=6, k_max=0.8),
            Case("the pattern of the figure", size=128, k_max=0.6),
        ],
        mistakes={
            "Your rings are twice too fine. The phase is the integral of π times the wave "
            "number, and integrating r gives r² / 2.": lambda size, k_max: _rings(
                size, k_max, rate=2
            ),
            "Your rings are twice too coarse. The rim is at size / 2.": (
                lambda size, k_max: _rings(size, k_max, rate=0.5)
            ),
            "The slopes are twice too large. A central difference is divided by 2.": (
                lambda size, k_max: _rings(size, k_max, scale=2)
            ),
            "This is the exact, analytic derivative. Filter the pattern with central "
            "differences.": (_exact_rings),
            "You use ψ′ itself as the phase, so the rings are evenly spaced. Integrate it: the "
            "phase grows with r².": (lambda size, k_max: _cones(size, 2 * np.pi * k_max / size)),
            "Your wave number is constant, so the rings are evenly spaced. It must rise with r, "
            "and the phase with r².": (lambda size, k_max: _cones(size, np.pi * k_max)),
        },
        parts=("gx", "gy"),
        panels=lambda parts: {
            f"along {axis}": Picture(part, "gray levels / px", cmap="gray", limits=(-75, 75))
            for axis, part in zip("xy", parts, strict=True)
        },
    ),
    "3.3": Exercise(
        "Three first differences",
        _amplitudes,
        lambda: [
            Case("waves along x", kx=_K, ky=0 * _K),
            Case("diagonal waves", kx=_K, ky=_K),
            Case("other waves", kx=floats([0.3, -0.2, 0.7]), ky=floats([0.1, 0.9, -0.5])),
        ],
        mistakes={
            "kx and ky are swapped. The difference runs along x, and the smoothing along y.": (
                lambda kx, ky: _amplitudes(ky, kx)
            ),
            "The smoothing runs across the difference, so its factor depends on ky, not kx.": (
                lambda kx, ky: _amplitudes(kx, kx)
            ),
            "The third is wrong: [1, 2, 1] / 4 gives cos²(π ky / 2), and the square is missing.": (
                lambda kx, ky: _amplitudes(kx, ky, "central", "prewitt", [[-0.25, 0, 0.25]] * 2)
            ),
            "The box's two outer rows each give a cosine, so its factor is (1 + 2 cos π ky) / 3.": (
                lambda kx, ky: [
                    (a := _amplitudes(kx, ky))[0],
                    a[0] * (1 + np.cos(np.pi * ky)) / 3,
                    a[2],
                ]
            ),
        },
        parts=("a", "b", "c"),
        book=("jaehne-12.3",),
    ),
    "3.4": Exercise(
        "Unknown masks",
        _identify,
        lambda: [
            Case("a smoothing mask", mask=floats([[1, 2, 1]])),
            Case("Sobel's mask, undivided", mask=floats([[-1, 0, 1], [-2, 0, 2], [-1, 0, 1]])),
            Case("the second difference", mask=floats([[1, -2, 1]])),
            Case("weights with rounding errors", mask=floats([[-0.1, -0.2, 0, 0.2, 0.1]])),
            Case("a Laplacian", mask=floats([[1, 4, 1], [4, -20, 4], [1, 4, 1]]) / 6),
            Case("a mask with a negative gain", mask=floats([[1, -3, 3, -1]])),
            Case("a fourth derivative", mask=floats([[1, -4, 6, -4, 1]])),
            Case("a small gain", mask=floats([[-1, 0, 1]]) / 300),
        ],
        mistakes={
            "The gain is the moment divided by the factorial of the order.": (
                lambda mask: _identify(mask, factorial=False)
            ),
            "The mask is mirrored. Offsets are negative on the left, and positive on the right.": (
                lambda mask: _identify(np.flip(mask))
            ),
            "You read only the middle row. Every row counts.": (
                lambda mask: _identify(mask[len(mask) // 2])
            ),
            "A sum of floats is rarely exactly zero. Treat anything below 1e-9 as zero.": (
                lambda mask: (0, 0) if 0.1 in mask else _identify(mask)
            ),
            "You measure the offsets down the rows, along y. Here x is the column's offset.": (
                lambda mask: _identify(mask.T)
            ),
        },
        parts=("order", "gain"),
        book=("jaehne-12.6",),
        hidden_cases=lambda: [Case("a gentler slope", mask=floats([[-1, 0, 0, 0, 1]] * 2) / 16)],
    ),
    "3.5": Exercise(
        "Design a second difference",
        _five_weights,
        lambda: [
            Case(f"the demand ĥ(1) = {value}", at_nyquist=float(value)) for value in (0, -4, -6)
        ],
        mistakes={
            "The second moment must be 2, because the second derivative of x² is 2.": (
                lambda at_nyquist: _five_weights(at_nyquist, second_moment=1)
            ),
            "The response at k = 1 has the wrong sign. Check the cosines: cos π = −1.": (
                lambda at_nyquist: _five_weights(-at_nyquist)
            ),
            "You return only the three different weights. Return all five, mirrored about the "
            "middle.": (lambda at_nyquist: _five_weights(at_nyquist)[:3]),
            "In the second moment the offset 2 is squared, and each weight occurs twice: the "
            "outer ones count 8 times.": (
                lambda at_nyquist: np.linalg.solve(
                    [[2, 2, 1], [4, 2, 0], [2, -2, 1]], [0, 2, at_nyquist]
                )[[0, 1, 2, 1, 0]]
            ),
            "You return only the three unknowns. Return all five weights, mirrored about the "
            "middle.": (lambda at_nyquist: _five_weights(at_nyquist)[2:]),
        },
        book=("jaehne-12.7",),
    ),
    "3.6": Exercise(
        "Any derivative, from its moments",
        _exact_mask,
        lambda: [
            Case("the first derivative from 3 weights", order=1, radius=1),
            Case("the second derivative from 3 weights", order=2, radius=1),
            Case("the first derivative from 5 weights", order=1, radius=2),
            Case("the third derivative from 7 weights", order=3, radius=3),
        ],
        mistakes={
            "The moment of the chosen order must be its factorial, not 1.": (
                lambda order, radius: _exact_mask(order, radius) / math.factorial(order)
            ),
            "The mask is mirrored. Let the offsets run from −radius to +radius.": (
                lambda order, radius: _exact_mask(order, radius)[::-1]
            ),
            "Your offsets start at 0. Count them from the middle, from −radius to +radius.": (
                lambda order, radius: np.linalg.solve(
                    (n := np.arange(2.0 * radius + 1)) ** n[:, None],
                    math.factorial(order) * (n == order),
                )
            ),
            "You demand the order itself as the moment. It must be the order's factorial.": (
                lambda order, radius: _exact_mask(order, radius) / math.factorial(order - 1)
            ),
        },
        points=3,
        hidden_cases=lambda: [Case("the second derivative from 7 weights", order=2, radius=3)],
    ),
}

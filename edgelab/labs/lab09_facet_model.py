"""Checks for lab 9: orthogonal polynomials and facet edges."""

from typing import Any

import numpy as np

from edgelab.detect.facet import bend_along
from edgelab.filters.facet import facet_fit, facet_masks, orthogonal_mask
from edgelab.filters.operators import as_floats
from edgelab.filters.polynomials import orthogonal_polynomials
from edgelab.images import patterns
from edgelab.images.noise import add_noise
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes, random_floats
from edgelab.view.pictures import Numbers


def _values(size: int, degree: int) -> FloatArray:
    r = np.arange(size) - (size - 1) / 2
    polynomials = orthogonal_polynomials(size, degree)
    return floats([np.polynomial.polynomial.polyval(r, as_floats(p)) for p in polynomials])


def _product(size: int, i: int, j: int) -> FloatArray:
    return np.outer(_values(size, i)[i], _values(size, j)[j])


def _bend(k: FloatArray, swapped: bool = False) -> FloatArray:
    cos, sin = k[[1, 2] if swapped else [2, 1]] / np.hypot(k[1], k[2])
    return floats(bend_along(k, cos, sin))


def _edges(k: FloatArray, threshold: float, radius: float, signed: bool = True) -> Any:
    a, b = _bend(k)
    is_near = np.abs(b) < radius * (-a if signed else np.abs(a))
    return is_near & (np.hypot(k[1], k[2]) >= threshold)


def _cubics(*rows: tuple[float, float, float]) -> FloatArray:
    """Return one pixel for each k3, k6 and k10."""
    k = np.zeros((10, 1, len(rows)))
    k[[2, 5, 9], 0] = floats(rows).T
    return k


EXERCISES = {
    "9.1": Exercise(
        "Construct the polynomials",
        _values,
        lambda: [
            Case("three pixels", size=3, degree=2),
            Case("four pixels", size=4, degree=2),
            Case("seven pixels", size=7, degree=4),
        ],
        mistakes={
            "These are the plain powers. Subtract the share of all earlier polynomials, and not "
            "only of the previous one.": (
                lambda size, degree: _values(size, 1)[1] ** np.arange(degree + 1)[:, None]
            ),
            "Do not scale the polynomials to length 1: each starts with a plain power.": (
                lambda size, degree: (
                    (p := _values(size, degree)) / np.linalg.norm(p, axis=1, keepdims=True)
                )
            ),
        },
        hidden_cases=lambda: [Case("six pixels", size=6, degree=3)],
    ),
    "9.2": Exercise(
        "The masks of Figures 1 and 2",
        orthogonal_mask,
        lambda: [
            Case("the slope along c", size=3, i=0, j=1),
            Case("a higher product", size=3, i=2, j=1),
            Case("an even window", size=4, i=1, j=1),
        ],
        mistakes={
            "i belongs to the rows and j to the columns, and you have swapped them.": (
                lambda size, i, j: orthogonal_mask(size, j, i)
            ),
            "Divide the product by the sum of its squares.": _product,
            "Divide by the sum of the squares, not by its root.": (
                lambda size, i, j: (p := _product(size, i, j)) / np.linalg.norm(p)
            ),
        },
        panels=lambda mask: {"term y x, times 100": Numbers(100 * mask)},
        hidden_cases=lambda: [Case("a larger window", size=5, i=3, j=2)],
    ),
    "9.3": Exercise(
        "The slope of a cubic fit",
        lambda size: facet_masks(size, 3)[1],
        lambda: [Case(f"a window of {size}×{size}", size=size) for size in (4, 7, 5)],
        mistakes={
            "This is the slope of a plane. P3(y) and P1(y) P2(x) also contain a plain y.": (
                lambda size: orthogonal_mask(size, 1, 0)
            ),
            "You have the share of P3(y), but the mixed term y x², in P1(y) P2(x), is missing.": (
                lambda size: (
                    orthogonal_mask(size, 1, 0)
                    + float(orthogonal_polynomials(size)[3][1]) * orthogonal_mask(size, 3, 0)
                )
            ),
            "The factors 3.4 and 2 hold for a window of 5 only. Compute them from the size.": (
                lambda size: (
                    orthogonal_mask(size, 1, 0)
                    - 3.4 * orthogonal_mask(size, 3, 0)
                    - 2 * orthogonal_mask(size, 1, 2)
                )
            ),
            "This is K3, the slope along x: the mask is transposed.": lambda size: facet_masks(
                size, 3
            )[2],
            "The two corrections have the wrong sign: you add what must be subtracted.": (
                lambda size: 2 * orthogonal_mask(size, 1, 0) - facet_masks(size, 3)[1]
            ),
        },
        panels=lambda mask: {"Figure 3, cubic, times 420": Numbers(420 * mask, decimals=0)},
        points=3,
        hidden_cases=lambda: [Case("a window of 6×6", size=6)],
    ),
    "9.4": Exercise(
        "The second derivative along the gradient",
        _bend,
        lambda: [
            Case("a cubic along c", k=_cubics((5, 1, -2))),
            Case("the same, falling", k=_cubics((-5, 1, 2))),
            Case("random coefficients", k=random_floats(10, 2, 3)),
        ],
        mistakes={
            "Sine and cosine are swapped. The sine goes with y, so it is K2 over the length.": (
                lambda k: _bend(k, swapped=True)
            ),
            "arctan(K2 / K3) may point downhill, which reverses A. Use arctan2.": (
                lambda k: [np.sign(k[2]) * _bend(k)[0], _bend(k)[1]]
            ),
            "The factors from differentiating twice are missing: 6 for A, and 2 for B.": (
                lambda k: _bend(k) / [[[6]], [[2]]]
            ),
            "The gradient is not normalised. Divide K2 and K3 by its length, for a unit "
            "direction.": (lambda k: bend_along(k, k[2], k[1])),
        },
        parts=("A", "B"),
    ),
    "9.5": Exercise(
        "Haralick's detector",
        _edges,
        lambda: [
            Case(
                "a maximum and a minimum of the slope",
                k=_cubics((9, 0, -1), (9, 0, 1)),
                threshold=5.0,
                radius=0.5,
            ),
            Case(
                "a steep and a gentle edge",
                k=_cubics((9, 0, -1), (3, 0, -1)),
                threshold=5.0,
                radius=0.5,
            ),
            Case(
                "a near and a far edge",
                k=_cubics((9, -1, -1), (9, -2, -1)),
                threshold=5.0,
                radius=0.5,
            ),
            Case(
                "a slope equal to the threshold",
                k=_cubics((5, 0, -1), (4, 0, -1)),
                threshold=5.0,
                radius=0.5,
            ),
            Case("8-bit noise", k=facet_fit(floats(random_bytes(8, 8))), threshold=9.0, radius=0.9),
            Case(
                "a noisy checkerboard",
                k=facet_fit(add_noise(floats(patterns.checkerboard(80, check=20)), 15), 7),
                threshold=15.0,
                radius=0.5,
            ),
        ],
        mistakes={
            "You also mark minima of the slope. Demand A < 0.": (
                lambda k, threshold, radius: _edges(k, threshold, radius, signed=False)
            ),
            "The threshold is ignored.": lambda k, threshold, radius: _edges(k, 0, radius),
            "The distance −B / A may be negative. Compare its absolute value with the radius.": (
                lambda k, threshold, radius: (
                    _edges(k, threshold, 1e9) & (_bend(k)[1] < -radius * _bend(k)[0])
                )
            ),
            "You mark only minima of the slope. At a maximum, A is negative.": (
                lambda k, threshold, radius: (
                    _edges(k, threshold, radius, signed=False) & (_bend(k)[0] > 0)
                )
            ),
            "You compare B itself with the radius. The distance to the zero is −B / A.": (
                lambda k, threshold, radius: (
                    _edges(k, threshold, 1e9) & (np.abs(_bend(k)[1]) < radius)
                )
            ),
        },
        panels=lambda edges: {"a noisy checkerboard": edges > 0},
        points=3,
        hidden_cases=lambda: [
            Case(
                "three other edges",
                k=_cubics((8, 0, 1), (8, -1, -2), (6, 0, -1)),
                threshold=7.0,
                radius=0.5,
            ),
            Case(
                "other noise",
                k=facet_fit(floats(random_bytes(9, 7, seed=1))),
                threshold=8.0,
                radius=0.8,
            ),
            Case(
                "more noise",
                k=facet_fit(floats(random_bytes(10, 12, seed=2))),
                threshold=12.0,
                radius=0.6,
            ),
        ],
    ),
}

"""Checks for lab 7: Laplacians and zero crossings."""

from typing import Any

import numpy as np

from edgelab.analysis.waves import transfer
from edgelab.detect.crossings import zero_crossings
from edgelab.figures.burger_second_derivatives import BEND
from edgelab.figures.jaehne_laplacians import ANISOTROPY_LIMITS, TRANSFER_LIMITS
from edgelab.figures.scenes import shapes
from edgelab.filters.curvature import hessian, second_derivative_along_gradient
from edgelab.filters.derivatives import gradient
from edgelab.filters.laplace import laplacian_mask
from edgelab.filters.linear import correlate
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, interior, random_bytes, random_floats
from edgelab.labs.lab02_derivatives import twice_central
from edgelab.labs.lab04_isotropy import surface_grid
from edgelab.view.pictures import Picture
from edgelab.view.surfaces import Surface

_Y, _X = floats(np.mgrid[-2:3, -2:3])


def _bends(image: FloatArray) -> FloatArray:
    found = hessian(image, border="valid")
    return floats([found.xx, found.yy, found.xx + found.yy])


def _portrait(corner: float, k: FloatArray, phi: FloatArray) -> list[FloatArray]:
    mask = laplacian_mask("cross") + corner * np.outer([1, -2, 1], [1, -2, 1])
    factor = transfer(mask, k, phi).real
    return [factor, factor - transfer(mask, k, 0).real]


def _as_surfaces(parts: list[FloatArray]) -> dict[str, Any]:
    return {
        "transfer function": Surface(lambda k, phi: parts[0], "factor", limits=TRANSFER_LIMITS),
        "anisotropy": Surface(lambda k, phi: parts[1], "difference", limits=ANISOTROPY_LIMITS),
    }


def _curved(bell: FloatArray, centred: bool = True, moment: float = 2) -> FloatArray:
    x = np.arange(len(bell)) - len(bell) // 2
    weights = (x**2 - centred * (bell @ x**2)) * bell
    return moment * weights / (weights @ x**2)


def _bell(sigma: float, radius: int) -> FloatArray:
    heights = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    return heights / heights.sum()


def _passes(
    image: FloatArray, bell: FloatArray, curved: FloatArray, border: str = "replicate"
) -> FloatArray:
    return correlate(image, np.outer(bell, curved) + np.outer(curved, bell), border)


def _along_rows(response: FloatArray, threshold: float) -> Any:
    return np.array([zero_crossings(row, threshold) for row in response])


def _uphill_bend(image: FloatArray, mixed: float = 2, divided: bool = True) -> FloatArray:
    slope, bend = gradient(image, "central"), hessian(image)
    total = slope.x**2 * bend.xx + mixed * slope.x * slope.y * bend.xy + slope.y**2 * bend.yy
    return interior(total / np.maximum(slope.magnitude**2, 1e-30) if divided else total)


def _with_variance(bell: FloatArray, variance: Any, textbook: bool = False) -> FloatArray:
    x = np.arange(len(bell)) - len(bell) // 2
    weights = (x**2 - variance(x)) * bell
    return weights / variance(x) ** 2 if textbook else 2 * weights / (weights @ x**2)


def _one_of_each_pair(response: FloatArray, threshold: float, side: int) -> Any:
    marks = np.zeros(response.shape, bool)
    for values, found in ((response, marks), (response.T, marks.T)):
        left, right = values[:, :-1], values[:, 1:]
        found[:, side:][:, : left.shape[1]] |= (left * right < 0) & (abs(left - right) >= threshold)
    return marks


def _uphill_twice_central(image: FloatArray) -> FloatArray:
    gy, gx = np.gradient(floats(image))
    (xy, xx), yy = np.gradient(gx), np.gradient(gy, axis=0)
    total = gx**2 * xx + 2 * gx * gy * xy + gy**2 * yy
    return interior(total / np.maximum(gx**2 + gy**2, 1e-30))


EXERCISES = {
    "7.1": Exercise(
        "Two second derivatives and their sum",
        _bends,
        lambda: [
            Case("x² + 3 y²", image=_X**2 + 3 * _Y**2),
            Case("an 8-bit picture", image=random_bytes(4, 6)),
            Case("fractions", image=random_floats(4, 5) / 20),
            Case("the shapes of Figure 6.17", image=shapes()),
        ],
        mistakes={
            "fxx and fyy are swapped: x is the second index.": lambda image: _bends(image)[
                [1, 0, 2]
            ],
            "The sign is reversed: the weights are 1, −2, 1.": lambda image: -_bends(image),
            "You combine the two like a gradient's magnitude. The Laplacian is their plain sum, "
            "with its sign.": (lambda image: [*(b := _bends(image))[:2], np.hypot(*b[:2])]),
            "You add absolute values. The Laplacian is the plain sum, and keeps its sign.": (
                lambda image: [*(b := _bends(image))[:2], np.abs(b[:2]).sum(axis=0)]
            ),
            "You apply the central difference twice, which reaches two pixels away. Use the "
            "mask 1, −2, 1.": (lambda image: [*(b := twice_central(image)), sum(b)]),
        },
        parts=("fxx", "fyy", "laplacian"),
        panels=lambda parts: {"Laplacian": Picture(parts[2], BEND, limits=(-60, 60))},
        points=1,
    ),
    "7.2": Exercise(
        "The transfer function of any 3×3 Laplacian",
        _portrait,
        lambda: [
            Case("the 5-point mask", corner=0.0, k=floats([0.5, 0.5]), phi=np.radians([0, 45])),
            Case("the diagonal mask", corner=0.5, k=floats([0.3, 0.9]), phi=np.radians([20, 45])),
            Case("the binomial mask", corner=0.25, **surface_grid()),
        ],
        mistakes={
            "The corner term is missing.": lambda corner, k, phi: _portrait(0, k, phi),
            "The corner term has the wrong sign: it is a product of two negative factors.": (
                lambda corner, k, phi: _portrait(-corner, k, phi)
            ),
            "At φ = 0 the whole wave number lies along x. Subtract X for kx = k.": (
                lambda corner, k, phi: [
                    f := _portrait(corner, k, phi)[0],
                    f - _portrait(0, k * np.cos(phi), 0 * phi)[0],
                ]
            ),
            "The anisotropy compares with the mask's own value at φ = 0, not with −(πk)².": (
                lambda corner, k, phi: [f := _portrait(corner, k, phi)[0], f + (np.pi * k) ** 2]
            ),
        },
        parts=("factor", "anisotropy"),
        panels=_as_surfaces,
    ),
    "7.3": Exercise(
        "A second derivative of a Gaussian that is exact",
        _curved,
        lambda: [
            Case("three weights", bell=floats([0.25, 0.5, 0.25])),
            Case("a narrow bell", bell=_bell(0.5, 2)),
            Case("a bell that is cut short", bell=_bell(2, 4)),
        ],
        mistakes={
            "The weights do not sum to zero. Subtract the bell's own variance from x².": (
                lambda bell: _curved(bell, centred=False)
            ),
            "The weights give 1 on x², half of its second derivative: a factor 2 is missing.": (
                lambda bell: _curved(bell, moment=1)
            ),
            "You keep the textbook's factor, 1 over the squared variance. Choose the scale so "
            "that the weights give exactly 2 on x².": (
                lambda bell: _with_variance(bell, lambda x: bell @ x**2, textbook=True)
            ),
            "You subtract the plain mean of x². The variance is its mean weighted by the bell.": (
                lambda bell: _with_variance(bell, lambda x: np.mean(x**2))
            ),
        },
        hidden_cases=lambda: [Case("another bell", bell=_bell(1.2, 5))],
    ),
    "7.4": Exercise(
        "The Mexican hat in four passes",
        _passes,
        lambda: [
            Case(
                "one bright pixel",
                image=np.pad([[4.0]], 2),
                bell=floats([1, 2, 1]) / 4,
                curved=floats([1, -2, 1]),
            ),
            Case(
                "a wider bell",
                image=random_floats(7, 8),
                bell=_bell(1, 3),
                curved=_curved(_bell(1, 3)),
            ),
        ],
        mistakes={
            "Replicate the border. SciPy mirrors it, unless you pass mode='nearest'.": (
                lambda image, bell, curved: _passes(image, bell, curved, "reflect")
            ),
            "You have only the derivative along x. Add the one along y.": (
                lambda image, bell, curved: correlate(image, np.outer(bell, curved))
            ),
            "Each second derivative must also be smoothed across, with the bell.": (
                lambda image, bell, curved: _passes(image, 1.0 * (bell == bell.max()), curved)
            ),
            "You apply the second derivative along both axes in a row, which gives f_xxyy.": (
                lambda image, bell, curved: correlate(image, np.outer(curved, curved))
            ),
            "You chain all four passes. Make two pairs, one for each axis, and add their "
            "results.": (
                lambda image, bell, curved: correlate(
                    correlate(image, np.outer(bell, curved)), np.outer(curved, bell)
                )
            ),
            "You smooth along both axes first, so each derivative is smoothed twice along its "
            "own axis. The curved weights hold the bell already.": (
                lambda image, bell, curved: _passes(
                    correlate(image, np.outer(bell, bell)), 1.0 * (bell == bell.max()), curved
                )
            ),
            "All passes run along x. For a column use [:, None], since .T does nothing to a 1-D "
            "array.": (lambda image, bell, curved: 2 * correlate(correlate(image, curved), bell)),
        },
    ),
    "7.5": Exercise(
        "Zero crossings",
        zero_crossings,
        lambda: [
            Case("one row", response=floats([[5, 1, -4, -6, 2, 3]]), threshold=0.0),
            Case("one column", response=floats([[-3], [-1], [4]]), threshold=0.0),
            Case("a threshold", response=floats([[1, -2, -9, 8, 3]]), threshold=17.0),
            Case("a random response", response=random_floats(6, 7), threshold=9.0),
        ],
        mistakes={
            "You scan only along the rows. Scan the vertical pairs, down the columns, "
            "too.": _along_rows,
            "A difference equal to the threshold has reached it: compare with >=.": (
                lambda response, threshold: zero_crossings(response, threshold + 1e-6)
            ),
            "The threshold is ignored.": lambda response, threshold: zero_crossings(response),
            "You mark the positive pixel. Mark the one that is nearer to zero.": (
                lambda response, threshold: zero_crossings(
                    response, threshold, placement="positive"
                )
            ),
            "You mark both pixels, which makes a line two pixels wide.": (
                lambda response, threshold: (
                    zero_crossings(response, threshold, placement="positive")
                    | zero_crossings(response, threshold, placement="negative")
                )
            ),
            "You always mark the first pixel of the pair, the left or upper one. Mark the one "
            "that is nearer to zero.": (
                lambda response, threshold: _one_of_each_pair(response, threshold, 0)
            ),
            "You always mark the second pixel of the pair. Mark the one that is nearer to zero.": (
                lambda response, threshold: _one_of_each_pair(response, threshold, 1)
            ),
        },
        points=3,
    ),
    "7.6": Exercise(
        "The second derivative along the gradient",
        lambda image: second_derivative_along_gradient(image, border="valid"),
        lambda: [
            Case("a parabola along x", image=(_X + 3) ** 2),
            Case("a slanted parabola", image=(_X + _Y + 5) ** 2),
            Case("a bowl with a level bottom", image=_X**2 + _Y**2),
            Case("an 8-bit picture", image=random_bytes(5, 6)),
            Case("gentle slopes", image=random_floats(5, 6) / 50),
        ],
        mistakes={
            "The mixed term, with fxy, counts twice: a factor 2 is missing.": lambda image: (
                _uphill_bend(image, mixed=1)
            ),
            "Divide by the squared length of the gradient.": (
                lambda image: _uphill_bend(image, divided=False)
            ),
            "Your fxx and fyy are the central difference applied twice. Use the mask 1, −2, 1.": (
                _uphill_twice_central
            ),
            "The mixed term, with fxy, is missing.": (lambda image: _uphill_bend(image, mixed=0)),
            "Where the gradient is zero you return fxx, since its angle counts as 0. Return 0 "
            "there.": (
                lambda image: np.where(
                    interior(gradient(image, "central").magnitude) > 0,
                    _uphill_bend(image),
                    _bends(image)[0],
                )
            ),
        },
        points=3,
    ),
}

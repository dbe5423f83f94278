"""Checks for lab 2: differences, the gradient and curvature."""

from typing import Any

import numpy as np

from edgelab.figures.scenes import STRIP
from edgelab.filters.derivatives import (
    difference,
    directional_derivative,
    gradient,
    second_difference,
)
from edgelab.filters.laplace import laplacian
from edgelab.images import patterns
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, interior, plane, random_bytes, random_floats
from edgelab.view.curves import Curves
from edgelab.view.pictures import Picture

_BOOK_IMAGE = [
    [14, 10, 19, 16, 14, 12],
    [18, 9, 11, 12, 10, 19],
    [9, 14, 15, 26, 13, 6],
    [21, 27, 17, 17, 19, 16],
    [11, 18, 18, 19, 16, 14],
    [16, 10, 13, 7, 22, 21],
]


def _differences(signal: FloatArray) -> tuple[FloatArray, FloatArray]:
    return difference(signal, "forward", border="valid"), second_difference(signal, border="valid")


def _plot_differences(parts: list[FloatArray]) -> dict[str, Any]:
    first, second = parts
    curves = {
        "first": (np.arange(len(first)) + 0.5, first),
        "second": (np.arange(len(second)) + 1, second),
    }
    return {"the differences of Figure 3.38": Curves(curves, "difference", styles="dots")}


def _derivatives(image: FloatArray, slope: float = 1, bend: float = 1) -> list[FloatArray]:
    first = gradient(image, "central", border="valid")
    return [slope * first.x, slope * first.y, bend * laplacian(image, border="valid")]


def _slope_along(image: FloatArray, angle: float) -> FloatArray:
    return directional_derivative(image, angle, "central", border="valid")


def _one_sided(image: FloatArray, kind: str = "forward", norm: str = "l2") -> FloatArray:
    return gradient(image, kind, norm=norm).magnitude[:-1, :-1]


def _curvatures(xx: FloatArray, xy: FloatArray, yy: FloatArray) -> list[FloatArray]:
    matrices = np.moveaxis(floats([[xx, xy], [xy, yy]]), (0, 1), (-2, -1))
    return list(np.moveaxis(np.linalg.eigvalsh(matrices), -1, 0)[::-1])


def _by_size(curvatures: list[FloatArray]) -> FloatArray:
    return np.take_along_axis(floats(curvatures), np.argsort(-np.abs(curvatures), axis=0), axis=0)


def twice_central(image: FloatArray) -> list[FloatArray]:
    """Return fxx and fyy of the inner pixels as many do by mistake: with np.gradient, twice."""
    return [interior(np.gradient(np.gradient(floats(image), axis=a), axis=a)) for a in (1, 0)]


def _steepness(volume: FloatArray, spacing: Any) -> FloatArray:
    return interior(np.linalg.norm(np.gradient(floats(volume), *spacing), axis=0))


EXERCISES = {
    "2.1": Exercise(
        "Ramp, point, line and step",
        _differences,
        lambda: [
            Case("a step", signal=floats([0, 0, 7, 7])),
            Case("a parabola", signal=np.arange(6.0) ** 2),
            Case("8-bit samples", signal=np.array([200, 150, 20, 20, 250], np.uint8)),
            Case("fractions", signal=floats([0.2, 0.9, 0.4, 0.5])),
            Case("the strip of Figure 3.38", signal=floats(STRIP)),
        ],
        mistakes={
            "The first difference has the wrong sign: take f[i + 1] − f[i].": (
                lambda signal: (-_differences(signal)[0], _differences(signal)[1])
            ),
            "The second difference has the wrong sign: the weights are 1, −2, 1.": (
                lambda signal: (_differences(signal)[0], -_differences(signal)[1])
            ),
            "Your first difference is the central one. This figure uses f[i + 1] − f[i].": (
                lambda signal: (difference(signal, border="valid"), _differences(signal)[1])
            ),
            "Your second difference is f[i + 2] − f[i], a first difference over two samples. "
            "Take the difference of the first difference.": (
                lambda signal: (_differences(signal)[0], floats(signal)[2:] - signal[:-2])
            ),
        },
        parts=("first", "second"),
        panels=_plot_differences,
        points=1,
    ),
    "2.2": Exercise(
        "Gradient and Laplacian of a small picture",
        _derivatives,
        lambda: [
            Case("a ramp that rises by 1 along x and 3 along y", image=plane(3, 4, slopes=(3, 1))),
            Case("one bright pixel", image=np.pad([[8.0]], 2)),
            Case("the book's picture", image=floats(_BOOK_IMAGE)),
            Case("an 8-bit picture", image=random_bytes(5, 7)),
            Case("fractions", image=random_floats(4, 5) / 20),
        ],
        mistakes={
            "gx and gy are swapped: x runs along a row, so it is the second index.": (
                lambda image: [_derivatives(image)[index] for index in (1, 0, 2)]
            ),
            "The slopes are twice too large. The two neighbours are 2 pixels apart.": (
                lambda image: _derivatives(image, slope=2)
            ),
            "The slopes have the wrong sign: right minus left, and lower minus upper.": (
                lambda image: _derivatives(image, slope=-1)
            ),
            "gy has the wrong sign. y points down: lower minus upper.": (
                lambda image: floats(_derivatives(image)) * [[[1]], [[-1]], [[1]]]
            ),
            "The Laplacian has the wrong sign. It is negative at a bright peak.": (
                lambda image: _derivatives(image, bend=-1)
            ),
            "Your Laplacian is the central difference applied twice, which reaches two pixels "
            "away. Use the 5-point mask, with 1, −2, 1 along each axis.": (
                lambda image: [
                    *_derivatives(image)[:2],
                    np.add(*twice_central(image)),
                ]
            ),
            "You use forward differences. Take central ones: right minus left, divided by 2.": (
                lambda image: [
                    *map(interior, gradient(image, "forward").components),
                    _derivatives(image)[2],
                ]
            ),
        },
        parts=("gx", "gy", "laplacian"),
        book=("burger-6.1",),
    ),
    "2.3": Exercise(
        "The slope in any direction",
        _slope_along,
        lambda: [
            Case("a ramp, along x", image=plane(3, 4, slopes=(4, 3)), angle=0.0),
            Case("the same ramp, along y", image=plane(3, 4, slopes=(4, 3)), angle=np.pi / 2),
            Case("a random picture", image=random_floats(5, 6), angle=-2.2),
            Case("an 8-bit picture", image=random_bytes(6, 5), angle=0.6),
        ],
        mistakes={
            "Sine and cosine are swapped, or else gx and gy. The cosine goes with x.": (
                lambda image, angle: _slope_along(image, np.pi / 2 - angle)
            ),
            "The angle is in radians already: do not convert it.": (
                lambda image, angle: _slope_along(image, np.radians(angle))
            ),
            "You turn the wrong way. Positive angles lead from x towards y, which is down.": (
                lambda image, angle: _slope_along(image, -angle)
            ),
            "The slope is twice too large. A central difference is divided by 2.": (
                lambda image, angle: 2 * _slope_along(image, angle)
            ),
            "You take the length of the two products. The directional derivative is their plain "
            "sum, a dot product, and keeps its sign.": (
                lambda image, angle: np.hypot(
                    _derivatives(image)[0] * np.cos(angle), _derivatives(image)[1] * np.sin(angle)
                )
            ),
            "You multiply the gradient's magnitude by the cosine of the angle itself. Take the "
            "dot product of (gx, gy) with the direction.": (
                lambda image, angle: np.hypot(*_derivatives(image)[:2]) * np.cos(angle)
            ),
        },
    ),
    "2.4": Exercise(
        "A bad gradient",
        _one_sided,
        lambda: [
            Case("a ramp that rises by 3 along x and 4 along y", image=plane(3, 4, slopes=(4, 3))),
            Case("one bright pixel", image=np.pad([[1.0]], [(1, 2), (1, 2)])),
            Case("an 8-bit picture", image=random_bytes(5, 6)),
            Case("fractions", image=random_floats(4, 5) / 20),
            Case("a sharp disc", image=100.0 * (patterns.disc(25, radius=9.3) > 125)),
        ],
        mistakes={
            "You add the absolute values. The magnitude is the root of the sum of squares.": (
                lambda image: _one_sided(image, norm="l1")
            ),
            "The square root is missing.": lambda image: _one_sided(image) ** 2,
            "You crop the wrong ends, which gives backward differences. Both should start at "
            "[row, col]: drop the last row and the last column.": (
                lambda image: gradient(image, "backward").magnitude[1:, 1:]
            ),
            "You use central differences. This exercise is about the one-sided, forward ones.": (
                lambda image: np.hypot(*np.gradient(floats(image)))[:-1, :-1]
            ),
        },
        panels=lambda strength: {
            "a sharp disc": Picture(strength, "gray levels / px", cmap="viridis")
        },
        book=("jaehne-12.4",),
    ),
    "2.5": Exercise(
        "Principal curvatures",
        _curvatures,
        lambda: [
            Case("a valley and a ridge", xx=floats([2, 0]), xy=floats([0, 0]), yy=floats([0, -4])),
            Case(
                "a saddle and a slanted valley",
                xx=floats([0, 1]),
                xy=floats([3, 1]),
                yy=floats([0, 1]),
            ),
            Case(
                "random second derivatives",
                **{name: random_floats(4, 5, seed=n) for n, name in enumerate(["xx", "xy", "yy"])},
            ),
        ],
        mistakes={
            "You ignore xy, so a slanted line goes unseen.": (
                lambda xx, xy, yy: _curvatures(xx, 0 * xy, yy)
            ),
            "You sort by absolute value. Here −4 is smaller than 0.": (
                lambda xx, xy, yy: _by_size(_curvatures(xx, xy, yy))
            ),
            "Under the root, xx − yy must be halved before it is squared.": (
                lambda xx, xy, yy: _curvatures(1.5 * xx - yy / 2, xy, 1.5 * yy - xx / 2)
            ),
            "The two eigenvalues are right, but not in order: np.linalg.eig does not sort them.": (
                lambda xx, xy, yy: np.moveaxis(
                    np.linalg.eigvals(np.moveaxis(floats([[xx, xy], [xy, yy]]), (0, 1), (-2, -1))),
                    -1,
                    0,
                )
            ),
        },
        parts=("largest", "smallest"),
    ),
    "2.6": Exercise(
        "A scan with thick slices",
        _steepness,
        lambda: [
            Case("a ramp along x", volume=plane(3, 3, 5, slopes=(0, 0, 3)), spacing=(1, 1, 1)),
            Case("a ramp along z", volume=plane(3, 3, 5, slopes=(6, 0, 0)), spacing=(1, 1, 1)),
            Case("thick slices", volume=plane(3, 3, 5, slopes=(6, 0, 2)), spacing=(2, 1, 0.5)),
            Case("an 8-bit scan", volume=random_bytes(4, 5, 6), spacing=(3, 0.8, 0.6)),
            Case("fractions", volume=random_floats(5, 6, 7) / 20, spacing=(0.5, 2, 1.5)),
        ],
        mistakes={
            "You ignore the spacing. Divide each derivative by the spacing of its own axis.": (
                lambda volume, spacing: _steepness(volume, (1, 1, 1))
            ),
            "You multiply by the spacing. A longer step makes a gentler slope: divide.": (
                lambda volume, spacing: _steepness(volume, 1 / floats(spacing))
            ),
            "The spacings are in the order of the axes, (z, y, x), and you read them backwards.": (
                lambda volume, spacing: _steepness(volume, spacing[::-1])
            ),
            "The derivative from slice to slice is missing.": (
                lambda volume, spacing: _steepness(volume, (1e30, *spacing[1:]))
            ),
            "The slope is twice too large. A central difference is divided by 2.": (
                lambda volume, spacing: 2 * _steepness(volume, spacing)
            ),
            "You combine the components first, and divide by one mean spacing afterwards. "
            "Divide each by the spacing of its own axis, before you combine them.": (
                lambda volume, spacing: _steepness(volume, [np.mean(spacing)] * 3)
            ),
            "The derivative along x is missing. np.hypot takes only two components: its third "
            "argument is where the result goes.": (
                lambda volume, spacing: _steepness(volume, (*spacing[:2], 1e30))
            ),
        },
        points=3,
    ),
}

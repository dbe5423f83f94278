"""Jähne, sections 12.4 to 12.7: the errors of gradient operators."""

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc

from edgelab.analysis.isotropy import angle_error, anisotropy
from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.diagrams import arrow, blank, write
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import gradient
from edgelab.filters.operators import OperatorLike
from edgelab.images import patterns
from edgelab.images.validation import FloatArray
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import Drawing, compose
from edgelab.view.pictures import Picture
from edgelab.view.surfaces import error_surfaces

# Read as amplitudes of sin(v pi k) for v = 2, 3, 4. The first one follows from the unit slope.
_PRINTED = np.array([-0.597949, 0.189835, -0.0357216])
_RIGHT_HALF = np.array([1 - _PRINTED @ [2, 3, 4], *_PRINTED]) / 2
_FIGURE_12_8 = np.array([*-_RIGHT_HALF[::-1], 0, *_RIGHT_HALF])
_OPERATORS: dict[str, OperatorLike] = {
    "central": "central",
    "B-spline": "bspline",
    "least squares": _FIGURE_12_8,
    "recursive": "recursive",
    "2×2": "two_by_two",
    "Sobel": "sobel",
    "Scharr": "scharr",
}
_SCALES = (
    " In (a) and (b), heights are compressed logarithmically, red is positive, and the black line "
    "is k = 0.5. We add (c) and (d), the worst over all directions. The portraits of other "
    "operators use the same scales."
)


def two_errors() -> CaptionedFigure:
    """Draw a true and a found gradient, and the two ways in which they differ."""

    def draw(axes: Axes) -> None:
        def at(length: float, degrees: float) -> tuple[float, float]:
            return length * np.cos(np.radians(degrees)), length * np.sin(np.radians(degrees))

        blank(axes, -0.4, 6.2, -0.4, 4.3)
        for end, name in (((5.7, 0), "x"), ((0, 3.9), "y")):
            arrow(axes, (0, 0), end, style.GRAY, 1)
            write(axes, (1.04 * end[0], 1.05 * end[1]), name)
        arrow(axes, (0, 0), at(5, 22), style.BLUE, 2.2)
        arrow(axes, (0, 0), at(3.7, 45), style.RED, 2.2)
        axes.add_patch(Arc((0, 0), 10, 10, theta1=22, theta2=45, color=style.GRAY, ls="--"))
        axes.plot(*zip(at(3.7, 45), at(5, 45), strict=True), color="black", ls=":")
        axes.add_patch(Arc((0, 0), 3.2, 3.2, theta1=0, theta2=22))
        axes.add_patch(Arc((0, 0), 4.2, 4.2, theta1=22, theta2=45))
        write(axes, at(1.85, 11), "φ")
        write(axes, at(2.75, 33), "angle\nerror")
        write(axes, (4.9, 1.4), "true gradient", color=style.BLUE)
        write(axes, (1.35, 2.45), "found gradient", color=style.RED)
        write(axes, (2.2, 3.35), "magnitude\nerror")

    return compose({"Two ways to miss": Drawing(draw, aspect=0.72)})


def rings_through_differences() -> CaptionedFigure:
    """Show the ring pattern under both central differences."""
    rings = patterns.ring_chirp(128, k_max=0.6)
    slope = gradient(rings, "central")
    return compose({
        "The ring pattern": Picture(rings, "gray level"),
        "Central difference along x": Picture(slope.x, SLOPE, cmap="gray"),
        "Central difference along y": Picture(slope.y, SLOPE, cmap="gray"),
    })


def portrait(name: str, rivals: list[str]) -> CaptionedFigure:
    """Show an operator's two error surfaces, and under them its worst errors beside its rivals'."""
    k, phi = np.linspace(0.02, 0.98, 97), np.radians(np.arange(0, 45.1, 1.5))

    def worst(error: Callable[..., FloatArray], unit: str, factor: float, low: float) -> Curves:
        curves = {
            one: factor * np.abs(error(_OPERATORS[one], k[:, None], phi)).max(axis=1)
            for one in [name, *rivals]
        }
        # The first rival is always the central difference, and the second the one to beat.
        styles = dict(zip(rivals, ["faint", "dashed"], strict=False))
        limits = (low, 1e5 * low)
        return Curves(
            curves, unit, "wave number k", x=k, styles=styles, log="y", xlim=(0, 1), ylim=limits
        )

    surfaces = error_surfaces(_OPERATORS[name])
    return compose({
        **{f"({a}) {title}": surfaces[title] for a, title in zip("ab", surfaces, strict=True)},
        "(c) The largest anisotropy at each k": worst(anisotropy, "anisotropy", 1, 1e-4),
        "(d) The largest angle error at each k": worst(angle_error, "degrees", 180 / np.pi, 1e-3),
    })


_PORTRAITS = [
    (5, "central", [], "The errors of the central difference."),
    (6, "B-spline", ["central"], "The errors of the cubic B-spline derivative."),
    (
        8,
        "least squares",
        ["central", "B-spline"],
        "The errors of a least-squares filter. The book's three numbers give no usable "
        "filter of radius 3; we read them as the outer terms of one of radius 4.",
    ),
    (
        9,
        "recursive",
        ["central", "B-spline"],
        "The errors of the recursive filter, scaled to unit slope.",
    ),
    (10, "2×2", ["central"], "The errors of the 2×2 cross-smoothing operator."),
    (11, "Sobel", ["central", "2×2"], "The errors of Sobel's operator."),
    (
        12,
        "Scharr",
        ["central", "Sobel"],
        "The errors of the optimised Sobel operator, Scharr's mask.",
    ),
]

FIGURES = {
    "jaehne-12.2": Entry(
        two_errors, "An operator's arrow can have the wrong length, and the wrong direction."
    ),
    "jaehne-12.3": Entry(
        rings_through_differences,
        "Each filter is blind along one axis, and turns crests into zero crossings. The wave "
        "number rises from 0 in the middle to 0.6 at the rim. Mid-gray is zero.",
    ),
    **{
        f"jaehne-12.{number}": Entry(partial(portrait, name, rivals), caption + _SCALES)
        for number, name, rivals, caption in _PORTRAITS
    },
}

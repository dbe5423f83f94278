"""Jähne, sections 12.4 to 12.7: the errors of gradient operators."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc

from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.diagrams import arrow, blank, write
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import gradient
from edgelab.filters.operators import OperatorLike
from edgelab.images import patterns
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import Drawing, compose
from edgelab.view.pictures import Picture
from edgelab.view.surfaces import error_surfaces

# Read as amplitudes of sin(v pi k) for v = 2, 3, 4. The first one follows from the unit slope.
_PRINTED = np.array([-0.597949, 0.189835, -0.0357216])
_RIGHT_HALF = np.array([1 - _PRINTED @ [2, 3, 4], *_PRINTED]) / 2
_FIGURE_12_8 = np.array([*-_RIGHT_HALF[::-1], 0, *_RIGHT_HALF])
_SCALES = (
    " Heights are compressed logarithmically, on the same scales in all these figures; red is "
    "positive, and the black line is k = 0.5."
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


def surfaces(operator: OperatorLike) -> CaptionedFigure:
    """Show an operator's anisotropy and angle error."""
    panels = error_surfaces(operator)
    return compose({f"({a}) {title}": panels[title] for a, title in zip("ab", panels, strict=True)})


_PORTRAITS: list[tuple[int, OperatorLike, str]] = [
    (5, "central", "The errors of the central difference."),
    (6, "bspline", "The errors of the cubic B-spline derivative."),
    (
        8,
        _FIGURE_12_8,
        "The errors of a least-squares filter. The book's three numbers give no usable "
        "filter of radius 3; we read them as the outer terms of one of radius 4.",
    ),
    (9, "recursive", "The errors of the recursive filter, scaled to unit slope."),
    (10, "two_by_two", "The errors of the 2×2 cross-smoothing operator."),
    (11, "sobel", "The errors of Sobel's operator."),
    (12, "scharr", "The errors of the optimised Sobel operator, Scharr's mask."),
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
        f"jaehne-12.{number}": Entry(partial(surfaces, operator), caption + _SCALES)
        for number, operator, caption in _PORTRAITS
    },
}

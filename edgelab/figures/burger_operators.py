"""Burger & Burge, section 6.3: strength and orientation by Sobel's and Roberts' operators."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Arc

from edgelab.figures import scenes
from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.diagrams import arrow, blank, square, write
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import directional_derivative, gradient
from edgelab.images.samples import sample
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.hues import ColorWheel, orientation_colors
from edgelab.view.layout import Drawing, compose
from edgelab.view.pictures import Picture

_FLAT = 10  # gray levels a pixel; below this, the orientation is mostly that of the noise


def strength_and_orientation() -> CaptionedFigure:
    """Draw the gradient at an edge, with its two components."""

    def draw(axes: Axes) -> None:
        blank(axes, -2.4, 4.4, -1.9, 3)
        axes.fill([-2.4, 1.2, -1.9, -2.4], [-1.9, -1.9, 3, 3], color="#bbbbbb", linewidth=0)
        arrow(axes, (0, 0), (3.2, 0), style.BLUE)
        arrow(axes, (0, 0), (0, 2.03), style.BLUE)
        arrow(axes, (0, 0), (3.2, 2.03), style.RED, 2.4)
        axes.plot([3.2, 3.2, 0], [0, 2.03, 2.03], ":", color=style.GRAY)
        axes.add_patch(Arc((0, 0), 2.4, 2.4, theta1=0, theta2=32.4))
        write(axes, (2, -0.25), "$g_x$", color=style.BLUE, fontsize=12)
        write(axes, (-0.35, 1.5), "$g_y$", color=style.BLUE, fontsize=12)
        write(axes, (1.45, 0.4), "θ", fontsize=12)
        write(axes, (3.1, 2.45), r"strength $\sqrt{g_x^2 + g_y^2}$", color=style.RED, fontsize=11)
        write(axes, (-1.4, -1.1), "dark")
        write(axes, (2.8, -1.1), "bright")

    return compose({"The gradient stands at right angles to the edge": Drawing(draw, aspect=0.7)})


def data_flow() -> CaptionedFigure:
    """Draw the way from a picture to strength and orientation."""

    def draw(axes: Axes) -> None:
        blank(axes, -1, 12.6, -1.9, 1.9)
        box = {"boxstyle": "round,pad=0.5", "fc": "#e3f1fa", "ec": style.BLUE}
        write(axes, (-0.2, 0), "picture", fontsize=11)
        formulas = {-1.1: r"$\sqrt{g_x^2 + g_y^2}$", 1.1: r"$\mathrm{atan2}(g_y, g_x)$"}
        for y, axis, result in ((-1.1, "x", "strength"), (1.1, "y", "orientation")):
            arrow(axes, (0.5, 0), (1.7, y))
            write(axes, (2.5, y), f"{axis} mask", bbox=box, fontsize=11)
            arrow(axes, (3.3, y), (4.2, y))
            write(axes, (4.6, y), f"$g_{axis}$", fontsize=12)
            arrow(axes, (5, y), (7, y))
            arrow(axes, (5, 0.85 * y), (7, -0.75 * y))
            write(axes, (8.3, y), formulas[y], bbox={**box, "fc": "#fdf0dc"}, fontsize=11)
            arrow(axes, (9.6, y), (10.5, y))
            write(axes, (10.65, y), result, fontsize=11, ha="left")

    return compose({"Two linear filters, then two formulas for each pixel": Drawing(draw, None)})


def sobel_on_two_pictures() -> CaptionedFigure:
    """Show strength, orientation and hue for a synthetic picture and a photograph."""
    panels: dict[str, Any] = {}
    hues, grays = {}, colormaps["gray"].with_extremes(bad=style.SKY)
    for name, image in (("Shapes", scenes.shapes()), ("Photo", sample("camera")[60:290, 130:360])):
        slope = gradient(image, "sobel")
        degrees = np.ma.masked_where(slope.magnitude < _FLAT, np.degrees(slope.orientation))
        panels |= {
            f"(a) {name}": image,
            f"(b) {name}: strength": Picture(slope.magnitude, SLOPE),
            f"(c) {name}: orientation": Picture(degrees, "degrees", limits=(-180, 180), cmap=grays),
        }
        hues[f"(d) {name}: hue"] = orientation_colors(slope.orientation, slope.magnitude)
    return compose(panels | hues | {"Key to the hues": ColorWheel()})


def roberts_components() -> CaptionedFigure:
    """Show the two diagonal derivatives."""
    image = scenes.shapes()
    rising, falling = (directional_derivative(image, a * np.pi / 4, "roberts") for a in (-1, 1))
    return compose({
        "Picture": Picture(image, "gray level"),
        "D₁ / √2: slope towards −45°": Picture(rising, SLOPE),
        "D₂ / √2: slope towards 45°": Picture(falling, SLOPE),
    })


def roberts_strength() -> CaptionedFigure:
    """Draw the two diagonal components and their sum."""

    def draw(axes: Axes) -> None:
        blank(axes, -2, 5, -2.1, 2.9)
        for corner in ((-0.8, -0.8), (0.8, -0.8), (-0.8, 0.8), (0.8, 0.8)):
            square(axes, corner, 1.6, "#f2f2f2")
        arrow(axes, (0, 0), (1.3, -1.3), style.BLUE)
        arrow(axes, (0, 0), (2.3, 2.3), style.BLUE)
        arrow(axes, (0, 0), (3.6, 1), style.RED, 2.4)
        axes.plot([1.3, 3.6, 2.3], [-1.3, 1, 2.3], ":", color=style.GRAY)
        write(axes, (0.55, -1.1), "$D_1$", color=style.BLUE, fontsize=12)
        write(axes, (1.7, 2.25), "$D_2$", color=style.BLUE, fontsize=12)
        write(axes, (4.2, 1.6), r"$\sqrt{D_1^2 + D_2^2}$", color=style.RED, fontsize=11)

    return compose({"Two diagonal differences make one arrow": Drawing(draw, aspect=0.7)})


FIGURES = {
    "burger-6.5": Entry(
        strength_and_orientation,
        "Its length is the edge strength, and its angle θ the orientation.",
    ),
    "burger-6.6": Entry(
        data_flow, "Choose the two masks, and the rest of a gradient operator is fixed."
    ),
    "burger-6.7": Entry(
        sobel_on_two_pictures,
        "Sobel's operator on two stand-ins. In (c) the angle jumps from white "
        f"to black at 180°. Where the strength is below {_FLAT} it means little, and the "
        "pixel is blue. In (d) it is a hue, which fades to white with the strength.",
    ),
    "burger-6.8": Entry(
        roberts_components,
        "Each of Roberts' masks is blind to one diagonal only, and answers to horizontal and "
        "vertical edges too. The picture is a synthetic stand-in.",
    ),
    "burger-6.9": Entry(
        roberts_strength,
        "Both differences are centred on the point where four pixels meet, and stand at right "
        "angles, so Pythagoras gives the strength.",
    ),
}

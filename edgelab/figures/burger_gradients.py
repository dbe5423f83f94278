"""Burger & Burge, sections 6.1 and 6.2: what an edge is, and the gradient."""

import numpy as np
from matplotlib.axes import Axes

from edgelab.detect.canny import canny
from edgelab.figures import scenes
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import difference, gradient
from edgelab.images import patterns
from edgelab.images.samples import sample
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import Drawing, compose
from edgelab.view.pictures import Picture

SLOPE = "gray levels / px"


def line_drawing() -> CaptionedFigure:
    """Show a photograph beside its edges."""
    photograph = sample("astronaut")
    drawing = np.where(canny(photograph, sigma=1.5, low=0.05, high=0.2), 0, 255)
    return compose({"(a) Photograph": photograph, "(b) Its edges": drawing})


def profile_and_derivative() -> CaptionedFigure:
    """Show one row through a bright region, and its derivative."""
    image = patterns.disc(101, radius=28, blur=3)
    return compose({
        "(a) Picture": Picture(image, row=50),
        "(b) The marked row, f(x)": Curves(image[50], "gray level"),
        "(c) Its derivative, f′(x)": Curves(difference(image[50]), SLOPE),
    })


def secant_and_tangent() -> CaptionedFigure:
    """Show the central difference as the slope of a secant."""

    def f(x: np.ndarray) -> np.ndarray:
        return 100 + 70 * np.tanh(x / 1.6 + 0.45)

    def draw(axes: Axes) -> None:
        x, samples, near = np.linspace(-3.3, 3.3, 200), np.arange(-3, 4), np.array([-1.7, 1.7])
        estimate = difference(f(samples))[3]
        true_slope = 70 / 1.6 / np.cosh(0.45) ** 2
        curves = {
            "the unknown function": (x, f(x)),
            "its samples": (samples, f(samples)),
            f"tangent at u: slope {true_slope:.1f}": (near, f(samples)[3] + true_slope * near),
            f"through the two neighbours: slope {estimate:.1f}": (
                near,
                f(samples)[2] + estimate * (near + 1),
            ),
        }
        looks = dict(zip(curves, ["faint", "points", "line", "dashed"], strict=True))
        Curves(curves, "gray level", "position", styles=looks).draw(axes)
        axes.vlines([-1, 0, 1], 20, f(samples)[2:5], color=style.GRAY, linewidth=0.8, linestyle=":")
        axes.set_xticks(samples, [f"u{n:+}".replace("-", "−") if n else "u" for n in samples])
        axes.set_ylim(20, 190)

    figure = compose({"A slope from two neighbours": Drawing(draw, aspect=None)})
    figure.set_figheight(3.8)
    return figure


def partial_derivatives() -> CaptionedFigure:
    """Show both partial derivatives of a synthetic picture, and the magnitude."""
    image = scenes.shapes()
    slope = gradient(image, "central")
    panels = {
        "(a) Picture": Picture(image, "gray level"),
        "(b) Derivative along x": Picture(slope.x, SLOPE),
        "(c) Derivative along y": Picture(slope.y, SLOPE),
        "(d) Gradient magnitude": Picture(slope.magnitude, SLOPE),
    }
    figure = compose(panels, columns=2)
    figure.set_size_inches(8.4, 7)
    return figure


FIGURES = {
    "burger-6.1": Entry(
        line_drawing,
        "A few lines carry most of what we recognise in a picture. A NASA portrait stands in "
        "for the book's photograph; the lines are Canny edges with σ = 1.5 and thresholds of "
        "5% and 20%.",
    ),
    "burger-6.2": Entry(
        profile_and_derivative,
        "The derivative swings up where the row enters the bright region, and down where it "
        "leaves. The picture is a synthetic stand-in.",
    ),
    "burger-6.3": Entry(
        secant_and_tangent,
        "Samples have no tangent, so the line through the two neighbours of u takes its place. "
        "The sample at u itself is not used.",
    ),
    "burger-6.4": Entry(
        partial_derivatives,
        "Central differences of a synthetic stand-in. Each derivative is blind to the edges that "
        "run along its own axis; the magnitude sees them all. Red is positive, blue negative.",
    ),
}

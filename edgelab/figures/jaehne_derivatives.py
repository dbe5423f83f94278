"""Jähne, sections 12.2 and 12.4.3: derivatives of a noisy edge and of a photograph."""

import numpy as np

from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import difference, gradient, second_difference
from edgelab.filters.laplace import laplacian
from edgelab.images import patterns
from edgelab.images.noise import add_noise
from edgelab.images.samples import sample
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import compose
from edgelab.view.pictures import Picture


def noisy_edge() -> CaptionedFigure:
    """Show a noisy 1-D edge with its first and second derivative."""
    clean = patterns.step((1, 100), blur=3)[0]
    noisy = add_noise(clean, 1.2)

    def panel(with_noise: np.ndarray, without: np.ndarray, unit: str) -> Curves:
        curves = {"noisy": with_noise, "clean": without}
        return Curves(curves, unit, styles={"clean": "dashed"})

    return compose({
        "Edge": panel(noisy, clean, "gray level"),
        "First derivative": panel(difference(noisy), difference(clean), SLOPE),
        "Second derivative": panel(
            second_difference(noisy), second_difference(clean), "gray levels / px²"
        ),
    })


def derivative_filters() -> CaptionedFigure:
    """Show a photograph under the Laplacian, both central differences and two norms."""
    image = sample("camera")[70:270, 150:350]
    slope = gradient(image, "central")
    return compose({
        "(a) Photograph": Picture(image, "gray level"),
        "(b) Laplacian": Picture(laplacian(image), "gray levels / px²", limits=(-80, 80)),
        "(c) Derivative along x": Picture(slope.x, SLOPE, limits=(-60, 60)),
        "(d) Derivative along y": Picture(slope.y, SLOPE, limits=(-60, 60)),
        "(e) Magnitude, L2": Picture(slope.magnitude, SLOPE, limits=(0, 80)),
        "(f) Sum of absolute values, L1": Picture(
            abs(slope.x) + abs(slope.y), SLOPE, limits=(0, 80)
        ),
    })


FIGURES = {
    "jaehne-12.1": Entry(
        noisy_edge,
        "The edge is a peak of the first derivative and a zero crossing of the second. Noise of "
        "1.2 gray levels hardly shows in the edge itself, but gives the second derivative many "
        "false crossings.",
    ),
    "jaehne-12.4": Entry(
        derivative_filters,
        "Central differences and the 5-point Laplacian, with the strongest values beyond the ends "
        "of the colour bars. Slanted edges are brighter in (f) than in (e). A free photograph "
        "stands in for the book's.",
    ),
}

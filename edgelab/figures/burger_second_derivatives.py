"""Burger & Burge, sections 6.4.1 and 6.6: second derivatives, for finding edges and sharpening."""

from typing import Any

import numpy as np

from edgelab.figures import scenes
from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import difference, second_difference
from edgelab.filters.laplace import laplacian
from edgelab.filters.sharpening import laplacian_sharpen, unsharp_mask
from edgelab.images import patterns
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import compose
from edgelab.view.pictures import Picture

BEND = "gray levels / px²"
PROFILE_ROW = 95


def zero_crossing_principle() -> CaptionedFigure:
    """Show a bright bar with its first and second derivative."""
    row = patterns.disc((1, 101), radius=25, blur=4)[0].astype(np.float64)
    edges = {"rising edge": 25, "falling edge": 75}
    panels = {
        "(a) The function f": Curves(row, "gray level", positions=edges, ylim=(0, 330)),
        "(b) Its first derivative": Curves(difference(row), SLOPE),
        "(c) Its second derivative": Curves(second_difference(row), BEND),
    }
    figure = compose(panels)
    for axes in figure.axes[1:]:
        for place, dashes in zip(edges.values(), ("--", ":"), strict=True):
            axes.axvline(place, color="black", linestyle=dashes, linewidth=1)
    return figure


def overshoot() -> CaptionedFigure:
    """Show a soft step, its derivatives, and the step less a multiple of the second."""
    row = patterns.step((1, 41), blur=4)[0].astype(np.float64)
    both = {"f": row, "f − 20 f″": laplacian_sharpen(row, 20)}
    return compose({
        "A soft edge, f": Curves(row, "gray level", ylim=(20, 230)),
        "Its first derivative, f′": Curves(difference(row), SLOPE),
        "Its second derivative, f″": Curves(second_difference(row), BEND),
        "Sharpened": Curves(both, "gray level", styles={"f": "faint"}, ylim=(20, 230)),
    })


def second_partials() -> CaptionedFigure:
    """Show both second derivatives of a synthetic picture, and their sum."""
    image = scenes.shapes()
    look: dict[str, Any] = {"unit": BEND, "limits": (-60, 60)}
    figure = compose({
        "(a) Picture": Picture(image, "gray level"),
        "(b) Second derivative along x": Picture(second_difference(image), **look),
        "(c) Second derivative along y": Picture(second_difference(image, axis=-2), **look),
        "(d) Their sum, the Laplacian": Picture(laplacian(image), **look),
    })
    figure.set_size_inches(8.4, 7)
    return figure


def laplacian_sharpening() -> CaptionedFigure:
    """Show a photograph, its Laplacian and the sharpened result, each with a profile."""
    image = scenes.cat_eye()
    curvature, sharp = laplacian(image), laplacian_sharpen(image, 1)
    return compose({
        "(a) Photograph": Picture(image, limits=(0, 255), row=PROFILE_ROW),
        "(c) Laplacian": Picture(curvature, BEND, limits=(-80, 80), cmap="gray", row=PROFILE_ROW),
        "(e) Sharpened, w = 1": Picture(sharp, limits=(0, 255), row=PROFILE_ROW),
        "(b) Its marked row": Curves(image[PROFILE_ROW], "gray level", ylim=(-30, 255)),
        "(d) Its marked row": Curves(curvature[PROFILE_ROW], BEND),
        "(f) Its marked row": Curves(sharp[PROFILE_ROW], "gray level", ylim=(-30, 255)),
    })


def unsharp_masking() -> CaptionedFigure:
    """Show unsharp masking with two radii, each with a profile."""
    image = scenes.cat_eye()
    results = {"Original": image} | {f"σ = {s:g}": unsharp_mask(image, s, 1) for s in (2.5, 10)}
    panels: dict[str, Any] = {
        title: Picture(result, limits=(0, 255), row=PROFILE_ROW)
        for title, result in results.items()
    }
    for title, result in results.items():
        panels[f"{title}: the marked row"] = Curves(
            result[PROFILE_ROW], "gray level", ylim=(-80, 255)
        )
    return compose(panels)


FIGURES = {
    "burger-6.10": Entry(
        zero_crossing_principle,
        "At an edge the first derivative peaks, and the second passes through zero. The second is "
        "also zero wherever f is flat, so a zero counts only if the slope is large.",
    ),
    "burger-6.16": Entry(
        overshoot,
        "The second derivative is positive at the foot of an edge and negative at its shoulder. "
        "Subtracting it lowers the one and raises the other.",
    ),
    "burger-6.17": Entry(
        second_partials,
        "Every edge becomes a pair of lines, red (positive) on its dark side and blue on its "
        "bright side. The picture is a synthetic stand-in.",
    ),
    "burger-6.18": Entry(
        laplacian_sharpening,
        "The 5-point Laplacian, subtracted once. It lifts the finest detail most. A free "
        "photograph stands in for the book's.",
    ),
    "burger-6.19": Entry(
        unsharp_masking,
        "Unsharp masking with an amount of 1. The small radius crisps the fur, and the large one "
        "raises the contrast of whole features. A free photograph stands in for the book's.",
    ),
}

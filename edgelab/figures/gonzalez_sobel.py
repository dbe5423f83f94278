"""Gonzalez & Woods, section 3.7: the Sobel gradient as a tool for inspection."""

from edgelab.figures import scenes
from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import gradient
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import compose
from edgelab.view.pictures import Picture


def lens_defects() -> CaptionedFigure:
    """Show a lens beside the sum of its absolute Sobel components."""
    lens = scenes.contact_lens()
    strength = gradient(lens, "sobel", norm="l1").magnitude
    return compose({
        "(a) A lens, unevenly lit": Picture(lens, "gray level"),
        "(b) Sobel, |gx| + |gy|": Picture(strength, SLOPE, limits=(0, 20)),
    })


FIGURES = {
    "gonzalez-3.45": Entry(
        lens_defects,
        "The gradient drops the slow shading, and keeps the rim with its two defects: a notch at "
        "4 o'clock and a bubble at 5. A drawn lens stands in for the book's photograph.",
    ),
}

"""Burger & Burge, section 6.5: five detectors on one photograph."""

import numpy as np

from edgelab.detect.canny import canny
from edgelab.detect.crossings import marr_hildreth
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import gradient
from edgelab.images.samples import sample
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import compose


def five_detectors() -> CaptionedFigure:
    """Show the edge maps of three gradient operators, the LoG and Canny's detector."""
    image = sample("camera")[110:370, 190:450]
    edges = {
        name: gradient(image, name.lower()).magnitude >= 15
        for name in ("Roberts", "Prewitt", "Sobel")
    }
    edges["Laplacian of Gaussian"] = marr_hildreth(image, 1.5, threshold=3)
    edges["Canny, σ = 1"] = canny(image, 1, 0.05, 0.2)
    return compose({"Photograph": image} | {t: np.where(e, 0, 255) for t, e in edges.items()})


FIGURES = {
    "burger-6.11": Entry(
        five_detectors,
        "Roberts' small masks pick up the most clutter, and Prewitt and Sobel can hardly be told "
        "apart. Only the last two draw thin lines. The thresholds are our choice, and a free "
        "photograph stands in for the book's.",
    ),
}

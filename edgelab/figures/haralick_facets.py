"""Haralick, sections II to IV: the masks of the facet model, and the clean-up of its edges."""

import math
from itertools import product

import numpy as np

from edgelab.detect.facet import facet_edges
from edgelab.detect.regions import enclosed_regions, region_boundaries
from edgelab.figures.entry import Entry
from edgelab.filters.facet import facet_masks, orthogonal_mask
from edgelab.filters.operators import as_fraction
from edgelab.filters.polynomials import orthogonal_polynomials
from edgelab.filters.sharpening import nearest_extreme
from edgelab.filters.smoothing import median
from edgelab.images.samples import sample
from edgelab.images.validation import FloatArray
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import compose
from edgelab.view.pictures import Numbers

_MEANINGS = {  # by the orders along y and x
    (0, 0): "Mean",
    (0, 1): "Slope along x",
    (1, 0): "Slope along y",
    (0, 2): "Bend along x",
    (2, 0): "Bend along y",
    (1, 1): "Twist",
    (1, 2): "How the bend along x changes with y",
    (2, 1): "How the bend along y changes with x",
    (2, 2): "Bend of the bend",
}


def _in_whole_numbers(masks: dict[str, FloatArray]) -> CaptionedFigure:
    panels = {}
    for name, mask in masks.items():
        divisor = math.lcm(*(as_fraction(float(weight)).denominator for weight in mask.flat))
        panels[f"{name};  mask ÷ {divisor}"] = Numbers(np.rint(divisor * mask))
    figure = compose(panels)
    for axes, mask in zip(figure.axes, masks.values(), strict=True):
        places = np.arange(len(mask))  # the terms count x and y from the middle
        labels = [f"{offset:g}".replace("-", "−") for offset in places - places.mean()]
        axes.set_xticks(places, labels)
        axes.set_yticks(places, labels)
    return figure


def _product_masks(size: int, degrees: list[tuple[int, int]]) -> CaptionedFigure:
    mean_square = -orthogonal_polynomials(size, 2)[2][0]
    along_y, along_x = (("", axis, f"({axis}² − {mean_square})") for axis in "yx")
    masks = {}
    for i, j in degrees:
        term = f"{along_y[i]} {along_x[j]}".strip() or "1"
        masks[f"{_MEANINGS[i, j]}\nterm {term}"] = orthogonal_mask(size, i, j)
    return _in_whole_numbers(masks)


def three_fits() -> CaptionedFigure:
    """Show the mask for the slope along y under three models."""
    models = {"Plane fit": 1, "Quadratic fit": 2, "Cubic fit": 3}
    return _in_whole_numbers({name: facet_masks(5, order)[1] for name, order in models.items()})


def region_outlines() -> CaptionedFigure:
    """Run the paper's chain of operations on a photograph."""
    photograph = sample("coffee")[10:390, 60:520]
    edges = facet_edges(
        nearest_extreme(median(photograph, 3)), 7, threshold=4, radius=1, search=True
    )
    outlines = region_boundaries(enclosed_regions(edges, min_size=20))
    return compose({"(a) Photograph": photograph, "(b) Outlines of its regions": ~outlines})


FIGURES = {
    "haralick-1": Entry(
        lambda: _product_masks(3, list(product(range(3), range(3)))),
        "The nine masks of a 3×3 window. Each measures how much of its term the window holds, "
        "once it is divided as shown. Together they describe the nine pixels exactly.",
    ),
    "haralick-2": Entry(
        lambda: _product_masks(4, [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]),
        "The masks up to order 2 for a 4×4 window, whose middle lies between four pixels. Each "
        "measures how much of its term the window holds, once it is divided as shown.",
    ),
    "haralick-3": Entry(
        three_fits,
        "Three masks for one quantity, the slope along y in the middle of the window. The order "
        "of the fit changes it. The 5×5 window is our choice.",
    ),
    "haralick-10": Entry(
        region_outlines,
        "A 3×3 median, the nearer of the 3×3 minimum and maximum, facet edges on 7×7, and the "
        "outlines of the regions of 20 pixels or more. A free photograph stands in for the "
        "aerial one; the threshold of 4 and the radius of 1 are our choice.",
    ),
}

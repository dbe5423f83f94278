"""Haralick, sections II to IV: the masks of the facet model, and the clean-up of its edges."""

import math
from itertools import product

import numpy as np

from edgelab.detect.facet import facet_edges
from edgelab.detect.regions import enclosed_regions, region_boundaries
from edgelab.figures.entry import Entry
from edgelab.filters.facet import facet_masks, orthogonal_mask
from edgelab.filters.operators import as_fraction
from edgelab.filters.sharpening import nearest_extreme
from edgelab.filters.smoothing import median
from edgelab.images.samples import sample
from edgelab.images.validation import FloatArray
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import compose
from edgelab.view.pictures import Numbers


def _in_whole_numbers(masks: dict[str, FloatArray]) -> CaptionedFigure:
    panels = {}
    for name, mask in masks.items():
        divisor = math.lcm(*(as_fraction(float(weight)).denominator for weight in mask.flat))
        panels[f"{name}, times {divisor}"] = Numbers(np.rint(divisor * mask))
    return compose(panels)


def _product_masks(size: int, degrees: list[tuple[int, int]]) -> CaptionedFigure:
    return _in_whole_numbers({f"P{i}(r) P{j}(c)": orthogonal_mask(size, i, j) for i, j in degrees})


def three_fits() -> CaptionedFigure:
    """Show the mask for the slope along the rows under three models."""
    models = {"Plane": 1, "Quadratic": 2, "Cubic": 3}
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
        "The nine masks of a 3×3 window. Together they describe its nine pixels exactly.",
    ),
    "haralick-2": Entry(
        lambda: _product_masks(4, [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]),
        "The masks up to degree 2 for a 4×4 window, whose middle lies between four pixels.",
    ),
    "haralick-3": Entry(
        three_fits,
        "Three masks for one quantity, the derivative with respect to the row. The order of the "
        "fit changes it. The 5×5 window is our choice.",
    ),
    "haralick-10": Entry(
        region_outlines,
        "A 3×3 median, the nearer of the 3×3 minimum and maximum, facet edges on 7×7, and the "
        "outlines of the regions of 20 pixels or more. A free photograph stands in for the "
        "aerial one; the threshold of 4 and the radius of 1 are our choice.",
    ),
}

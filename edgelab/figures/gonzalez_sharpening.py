"""Gonzalez & Woods, section 3.7: sharpening with the Laplacian."""

from edgelab.figures.burger_second_derivatives import BEND
from edgelab.figures.entry import Entry
from edgelab.filters.laplace import laplacian
from edgelab.filters.linear import correlate
from edgelab.filters.sharpening import sharpening_mask
from edgelab.filters.smoothing import gaussian
from edgelab.images.samples import sample
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import compose
from edgelab.view.pictures import Numbers, Picture


def laplacian_for_display() -> CaptionedFigure:
    """Show a soft picture, its Laplacian clipped and scaled, and the sharpened picture."""
    image = gaussian(sample("gravel"), 1.2)[100:260, 100:260]
    curvature = 3 * laplacian(image, "eight_neighbour")  # the book's mask is not divided
    figure = compose({
        "(a) A soft picture": Picture(image, limits=(0, 255)),
        "(b) Laplacian, negative values cut off": Picture(curvature.clip(0), BEND),
        "(c) Laplacian, zero as mid-gray": Picture(curvature, BEND, cmap="gray"),
        "(d) Picture less Laplacian": Picture(image - curvature, limits=(0, 255)),
    })
    figure.set_size_inches(8.4, 7)
    return figure


def composite_masks() -> CaptionedFigure:
    """Show the two composite masks, each above its result, and one row of all three pictures."""
    image, row = gaussian(sample("camera"), 1.5)[100:210, 170:280], 80
    five, nine = sharpening_mask(1), sharpening_mask(3, operator="eight_neighbour")
    mild, strong = correlate(image, five), correlate(image, nine)
    rows = {"(c)": image[row], "(d)": mild[row], "(e)": strong[row]}
    return compose({
        "(a) Four neighbours": Numbers(five, limits=(-9, 9)),
        "(b) Eight neighbours": Numbers(nine, limits=(-9, 9)),
        "(c) A soft picture": Picture(image, limits=(0, 255), row=row),
        "(d) Through mask (a)": Picture(mild, limits=(0, 255)),
        "(e) Through mask (b)": Picture(strong, limits=(0, 255)),
        "(f) Part of the marked row": Curves(
            rows, "gray level", styles={"(c)": "faint"}, xlim=(0, 35)
        ),
    })


FIGURES = {
    "gonzalez-3.40": Entry(
        laplacian_for_display,
        "The undivided 8-neighbour mask. Shown naively, in (b), half of the Laplacian is lost. "
        "Blurred gravel stands in for the book's moon.",
    ),
    "gonzalez-3.41": Entry(
        composite_masks,
        "Picture less Laplacian, as one mask. The second mask sharpens more because it holds "
        "three times as much Laplacian. A blurred photograph stands in for the book's micrograph, "
        "and the profile (f) is our addition.",
    ),
}

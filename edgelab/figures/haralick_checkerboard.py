"""Haralick, section IV: edge operators on the noisy checkerboard."""

from collections.abc import Mapping
from itertools import product

import numpy as np

from edgelab.detect.facet import facet_edges
from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.entry import Entry
from edgelab.filters.facet import generalized_prewitt
from edgelab.images.validation import FloatArray
from edgelab.scoring import checkerboard
from edgelab.scoring.checkerboard import equalize, noisy_checkerboard, small_operator, steepness
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import compose
from edgelab.view.pictures import Picture

_STRENGTH = " Each panel runs from black at 0 to white at its own largest strength."


def _sheet(pictures: Mapping[str, np.ndarray], columns: int) -> CaptionedFigure:
    """Show many results for the same board, with no repeated scales."""
    panels = {
        title: values if values.dtype == bool else 255 * (values / values.max())
        for title, values in pictures.items()
    }
    figure = compose(panels, columns=columns)
    for axes in figure.axes:
        axes.set_axis_off()
    rows = len(pictures) // columns
    figure.set_size_inches(2.5 * columns, 2.65 * rows)
    return figure


def _noisy() -> FloatArray:
    return noisy_checkerboard()[0]


def boards() -> CaptionedFigure:
    """Show the checkerboard without and with noise."""
    return compose({
        "Perfect": Picture(noisy_checkerboard(noise=0)[0], "gray level", limits=(0, 255)),
        "With noise": Picture(_noisy(), "gray level", limits=(0, 255)),
    })


def classical_operators() -> CaptionedFigure:
    """Show four 3×3 operators after four box filters."""
    settings = product((1, 3, 5, 7), checkerboard.SMALL_OPERATORS)
    results = {f"{name}, {n}×{n} mean": small_operator(_noisy(), name, n) for n, name in settings}
    return _sheet(results, columns=4)


def fitting_against_averaging() -> CaptionedFigure:
    """Show large Prewitt fits above the small operator after a mean of the same total size."""
    upper: dict[str, object] = {}
    lower: dict[str, object] = {}
    cuts = []
    for size, white in ((5, 45), (7, 30)):
        fit = steepness(_noisy(), generalized_prewitt(size))
        mean = small_operator(_noisy(), "Prewitt", size - 2)
        upper[f"{size}×{size} Prewitt fit"] = Picture(fit, SLOPE, limits=(0, white))
        lower[f"{size - 2}×{size - 2} mean, then 3×3 Prewitt"] = Picture(
            mean, SLOPE, limits=(0, white)
        )
        cuts.append(_across_the_edges({"fit": fit, "mean first": mean}))
    upper["Both 5×5 results, across an edge"], lower["Both 7×7 results, across an edge"] = cuts
    return compose(upper | lower)


def _across_the_edges(strengths: Mapping[str, FloatArray]) -> Curves:
    """Average each result over the board's upright edges, leaving out the rows near a corner."""
    rows = abs(np.arange(100) % 20 - 9.5) < 6
    cuts = {
        name: strength[rows, 10:90].reshape(-1, 20).mean(axis=0)
        for name, strength in strengths.items()
    }
    distances = np.arange(20) - 9.5
    return Curves(cuts, SLOPE, "from the edge (px)", x=distances, styles="dots", ylim=(0, 45))


def thresholded_prewitt() -> CaptionedFigure:
    """Show the equalised edges of Prewitt fits of four sizes."""
    image, truth = noisy_checkerboard()
    found = {n: equalize(steepness(image, generalized_prewitt(n)), truth) for n in (5, 7, 9, 11)}
    return _sheet({f"{n}×{n}: {r.hit_rate:.0%} hit": r.edges for n, r in found.items()}, columns=4)


def marr_hildreth_settings() -> CaptionedFigure:
    """Show the 11×11 zero crossings for three widths and three thresholds."""
    results = {}
    for sigma in (1, 2, 5):
        strength = checkerboard.windowed_marr_hildreth(_noisy(), 11, sigma)
        for share in (0.3, 0.15, 0.05):
            level = np.quantile(strength, 1 - share)
            results[f"σ = {sigma}, threshold {level:.0f}"] = strength > level
    return _sheet(results, columns=3)


def facet_thresholds() -> CaptionedFigure:
    """Show the directional zero crossings for four thresholds."""
    results = {
        f"Threshold {level}": facet_edges(_noisy(), 11, level, search=True, border="reflect")
        for level in (6, 10, 14, 18)
    }
    return _sheet(results, columns=4)


FIGURES = {
    "haralick-4": Entry(
        boards,
        "Checks of 75 and 175, and Gaussian noise with a standard deviation of 50. The board has "
        "100×100 pixels; the checks of 20 are our assumption.",
    ),
    "haralick-5": Entry(
        classical_operators,
        "The four classical 3×3 operators drown in the noise. Averaging first brings the edges "
        "out, and widens them." + _STRENGTH,
    ),
    "haralick-6": Entry(
        fitting_against_averaging,
        "Each column of pictures uses one size of window: for a fit above, and for a mean and a "
        "small operator below. We add the curves, which are averaged along the upright edges. "
        "The fit leaves a little less noise between the edges, but the ridges are much alike.",
    ),
    "haralick-7": Entry(
        thresholded_prewitt,
        "Each threshold marks as many pixels as are true. Larger windows give thicker lines, "
        "with larger holes at the corners. The four sizes are our choice.",
    ),
    "haralick-8": Entry(
        marr_hildreth_settings,
        "Zero crossings of an 11×11 hat. The widths are our choice, and "
        "the thresholds keep 30%, 15% and 5% of the pixels.",
    ),
    "haralick-9": Entry(
        facet_thresholds,
        "The facet detector on 11×11, with the search over directions. It is weakest at the "
        "corners. The thresholds, in gray levels a pixel, are our choice.",
    ),
}

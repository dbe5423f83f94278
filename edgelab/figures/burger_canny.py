"""Burger & Burge, section 6.5: the Canny operator."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Wedge
from numpy.typing import ArrayLike

from edgelab.detect.canny import CannyStages, canny_stages
from edgelab.detect.suppression import orientation_sector
from edgelab.figures import scenes
from edgelab.figures.burger_gradients import SLOPE
from edgelab.figures.diagrams import arrow, blank, write
from edgelab.figures.entry import Entry
from edgelab.images import patterns
from edgelab.images.samples import sample
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import Drawing, compose
from edgelab.view.marking import color_chains
from edgelab.view.pictures import Picture

_SECTOR_COLORS = (style.SKY, style.ORANGE, style.GREEN, style.PURPLE)


def book_canny(image: ArrayLike, sigma: float, low: float = 0.05, high: float = 0.2) -> CannyStages:
    """Run Canny as the book's Algorithm 6.1 does: central differences and four sectors."""
    return canny_stages(image, sigma, low, high, operator="central", suppression="sector")


def suppression() -> CaptionedFigure:
    """Show the four sectors, and the crest that they pick out of a ridge."""
    stages = book_canny(patterns.disc(40, radius=22, center=(30, 30)), sigma=1.5)
    crest = Picture(
        stages.magnitude,
        SLOPE,
        zoom=np.s_[8:18, 12:22],
        arrows=stages.gradient,
    )

    def draw_crest(axes: Axes) -> None:
        crest.draw(axes)
        rows, columns = np.nonzero(stages.edges)
        axes.plot(columns, rows, "s", mfc="none", mec=style.BLUE, mew=2, markersize=26)

    return compose({
        "(a) Four sectors": _sector_wheel(turn=0),
        "(b) Kept (squares): maxima along the arrows": draw_crest,
    })


def rotated_sectors() -> CaptionedFigure:
    """Show how a turn by 22.5° puts the sector boundaries on the axes and diagonals."""
    return compose({
        "(a) Boundaries at awkward angles": Drawing(_sector_wheel(0, vector="∇f"), aspect=0.6),
        "(b) All turned by π/8": Drawing(_sector_wheel(22.5, vector="∇f, turned"), aspect=0.6),
    })


def details() -> CaptionedFigure:
    """Show the magnitude, the chains, and two enlarged details."""
    stages = book_canny(sample("camera"), sigma=2)
    head, tripod = np.s_[120:170, 195:260], np.s_[215:265, 262:327]
    points = np.argwhere(stages.edges)
    return compose({
        "(a) Gradient magnitude": Picture(stages.magnitude, SLOPE, cmap="gray_r", outline=head),
        "(b) Chains": Picture(color_chains(stages.chains, stages.edges.shape), outline=tripod),
        "(c) The frame in (a)": Picture(
            stages.magnitude, SLOPE, cmap="gray_r", zoom=head, points=points
        ),
        "(d) The frame in (b)": Picture(
            stages.magnitude, SLOPE, cmap="gray_r", zoom=tripod, points=points
        ),
    })


def scales() -> CaptionedFigure:
    """Show the magnitude and the chains for four values of sigma."""
    panels: dict[str, object] = {}
    for sigma in (0.5, 1, 2, 5):
        stages = book_canny(scenes.cameraman_strip(), sigma)
        panels[f"Magnitude, σ = {sigma}"] = Picture(stages.magnitude, SLOPE, cmap="gray_r")
        panels[f"Chains, σ = {sigma}"] = color_chains(stages.chains, stages.edges.shape)
    figure = compose(panels, columns=2)
    figure.set_size_inches(8.7, 9.1)  # near one dot a pixel, which keeps the file small
    return figure


def _sector_wheel(turn: float, vector: str = "") -> Callable[[Axes], None]:
    def toward(degrees: float, length: float) -> tuple[float, float]:
        angle = np.radians(degrees + turn)
        return length * np.cos(angle), length * np.sin(angle)

    def draw(axes: Axes) -> None:
        blank(axes, -1.35, 1.35, -1.2, 1.35)
        for degrees in range(0, 360, 45):
            sector = int(
                orientation_sector(np.cos(np.radians(degrees)), np.sin(np.radians(degrees)))
            )
            start = degrees + turn - 22.5
            color = _SECTOR_COLORS[sector]
            axes.add_patch(Wedge((0, 0), 1, start, start + 45, fc=color, ec="white", alpha=0.65))
            write(axes, toward(degrees + 9 * (turn == 0), 0.78), str(sector), fontsize=15)
        for name, end in (("$g_x$", (1.2, 0)), ("$g_y$", (0, 1.2))):
            arrow(axes, (-end[0] * 0.9, -end[1] * 0.9), end, style.GRAY, width=1)
            write(axes, (end[0] * 1.09, end[1] * 1.07), name, fontsize=12)
        if vector:
            arrow(axes, (0, 0), toward(33, 1), width=2.2)
            write(axes, toward(33, 1.1), vector, fontsize=13, ha="left")

    return draw


FIGURES = {
    "burger-6.12": Entry(
        suppression,
        "Opposite directions share a sector, because they lead to the same two neighbours. A pixel "
        "stays if its magnitude is larger than that of the neighbour ahead, where its arrow "
        "points, and no smaller than that of the one behind. So of two equal pixels we keep the "
        "one on the bright side of the edge, where the book's algorithm keeps both. Our y axis "
        "points down.",
    ),
    "burger-6.13": Entry(
        rotated_sectors,
        "After a turn by π/8 the boundaries lie on the axes and the diagonals, so the signs and "
        "sizes of the turned gradient's components tell the sector, with no arctangent. The "
        "book calls the gradient q.",
    ),
    "burger-6.14": Entry(
        details,
        "σ = 2, with thresholds at 5% and 20% of the largest magnitude. Darker means steeper. The "
        "edge points (dots) keep to the middle of each ridge. A free photograph stands in for "
        "the book's.",
    ),
    "burger-6.15": Entry(
        scales,
        "The thresholds stay at 5% and 20% of the largest magnitude while σ grows. Detail goes, "
        "and corners become round. A free photograph stands in for the book's.",
    ),
}

"""Gonzalez & Woods, chapter 3: the mechanics of filtering, and smoothing."""

from itertools import product

from matplotlib.axes import Axes

from edgelab.detect.thresholds import threshold
from edgelab.figures import scenes
from edgelab.figures.diagrams import arrow, blank, square, write
from edgelab.figures.entry import Entry
from edgelab.filters.smoothing import box, median
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.layout import Drawing, compose


def mechanics() -> CaptionedFigure:
    """Show a mask on a picture, with the weights and the pixels under them enlarged."""

    def shifted(name: str, offset: int) -> str:
        return f"{name}{offset:+}" if offset else name

    def draw(axes: Axes) -> None:
        blank(axes, -1.6, 27.4, -2, 9.6)
        for x, y in product(range(8), range(8)):
            square(axes, (x, y), fill="#eeeeee")
        square(axes, (4, 3), 3, style.ORANGE, alpha=0.55, ec="black")
        square(axes, (4, 3), 1, style.RED, ec="black")
        for name, end, place in (("column x", (3, -1), (4.6, -1)), ("row y", (-1, 3), (-1.2, 4.2))):
            arrow(axes, (-1, -1), end, style.GRAY)
            write(axes, place, name, rotation=90 * (name == "row y"))
        arrow(axes, (5.6, 3), (8.6, 3))
        for m, n in product((-1, 0, 1), repeat=2):
            weight, pixel = (13 + 2.7 * n, 3.5 + 2.7 * m), (22.9 + 2.7 * n, 3.5 + 2.7 * m)
            square(axes, weight, 2.7, "#fbe5b6")
            write(axes, weight, f"$w[{m},{n}]$".replace("-", "{-}"))
            square(axes, pixel, 2.7, "#f3b899" if m == n == 0 else "#eeeeee")
            index = f"{shifted('y', m)},{shifted('x', n)}".replace("-", "{-}").replace("+", "{+}")
            write(axes, pixel, f"$f[{index}]$", fontsize=9)
        write(axes, (13, -1.2), "the mask", fontsize=11)
        write(axes, (17.95, 3.5), "×", fontsize=18)
        write(axes, (22.9, -1.2), "the pixels under it", fontsize=11)
        total = r"nine products, added up, make the output $\tilde f\,[y,x]$"
        write(axes, (17.95, 9), total, fontsize=11)

    figure = compose({"One step of a linear filter": Drawing(draw, aspect=None)})
    figure.set_size_inches(10, 4.2)
    return figure


def box_sizes() -> CaptionedFigure:
    """Show the test chart under box filters of five sizes."""
    chart = scenes.smoothing_chart()
    panels = {"(a) Test chart": chart}
    for letter, size in zip("bcdef", (3, 5, 9, 15, 35), strict=True):
        panels[f"({letter}) {size}×{size} box"] = box(chart, size)
    return compose(panels, limits=(0, 255))


def large_objects() -> CaptionedFigure:
    """Show that blurring and a threshold keep only the large, bright objects."""
    sky = scenes.galaxies()
    blurred = box(sky, 15)
    panels = {
        "(a) Hubble deep field": sky,
        "(b) 15×15 box": blurred,
        "(c) At least 25% of the maximum": threshold(blurred, 0.25, units="relative"),
    }
    return compose(panels, limits=(0, 255))


def mean_and_median() -> CaptionedFigure:
    """Show salt-and-pepper noise under a mean and under a median."""
    speckled = scenes.speckled_photograph()
    panels = {
        "(a) Salt and pepper": speckled,
        "(b) 3×3 mean": box(speckled),
        "(c) 3×3 median": median(speckled),
    }
    return compose(panels, limits=(0, 255))


FIGURES = {
    "gonzalez-3.32": Entry(
        mechanics,
        "The mask is centred on one pixel, and each weight multiplies the pixel beneath it. Here "
        "y counts the rows; in the book, x does.",
    ),
    "gonzalez-3.35": Entry(
        box_sizes,
        "A detail fades once the box is about its own size. The chart is redrawn from the "
        "measurements in the book: squares of 3 to 55 pixels, bars 5 wide and 20 apart.",
    ),
    "gonzalez-3.36": Entry(
        large_objects,
        "Averaging dilutes the small objects, so a threshold then picks out the large ones. "
        "Another Hubble picture (NASA) stands in for the book's.",
    ),
    "gonzalez-3.37": Entry(
        mean_and_median,
        "A fifth of the pixels are set to black or white. The mean smears them, and the median "
        "discards them. A free photograph stands in for the book's X-ray.",
    ),
}

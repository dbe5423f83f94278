"""Gonzalez & Woods, chapter 3: first and second derivatives."""

import numpy as np
from matplotlib.axes import Axes

from edgelab.figures import scenes
from edgelab.figures.diagrams import write
from edgelab.figures.entry import Entry
from edgelab.filters.derivatives import difference, second_difference
from edgelab.view import style
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.pictures import Picture


def four_features() -> CaptionedFigure:
    """Show a ramp, a point, a line and a step, and their differences."""
    scene = scenes.ramp_point_line_step()
    figure = CaptionedFigure(10, 6.2)
    axes = figure.subplot_mosaic("ab;cc", height_ratios=[1, 1.6])
    Picture(scene).draw(axes["a"])
    axes["a"].plot(
        [0, 240], [60, 60], linestyle="none", marker="D", color=style.ORANGE, clip_on=False
    )
    Curves(scene[60], "gray level").draw(axes["b"])
    _draw_strip(axes["c"])
    titles = ("(a) Scene", "(b) The row between the marks", "(c) The same in 25 samples")
    for panel, title in zip(axes.values(), titles, strict=True):
        panel.set_title(title, fontsize=style.TITLE_SIZE)
    return figure


def _draw_strip(axes: Axes) -> None:
    strip = scenes.STRIP
    Curves(strip, "gray level", styles="dots", xlim=(-4, 24.7), ylim=(-4.4, 8.2)).draw(axes)
    axes.set(yticks=range(0, 8, 2), xticks=range(0, 25, 2))
    for name, place in {
        "ramp": (4, 4),
        "point": (9, 6.8),
        "line": (15, 3.8),
        "step": (19.6, 5),
    }.items():
        write(axes, place, name, color=style.BLUE, fontsize=11)
    # Each difference is written where it belongs: the first ones lie between two samples.
    rows = {
        "samples": (0, strip),
        "first difference": (0.5, difference(strip, "forward", border="valid")),
        "second difference": (1, second_difference(strip, border="valid")),
    }
    for index, (name, (start, values)) in enumerate(rows.items()):
        height = -1.3 - 1.15 * index
        write(axes, (-3.9, height), name, ha="left")
        for x, value in zip(start + np.arange(len(values)), values, strict=True):
            write(
                axes,
                (x, height),
                f"{value:g}".replace("-", "−"),
                color="black" if value else "gray",
            )


FIGURES = {
    "gonzalez-3.38": Entry(
        four_features,
        "The first difference answers all along the ramp, the second only at its ends. The second "
        "difference is strongest at the point, and changes sign at the step. The scene is a "
        "synthetic stand-in; the 25 samples are the book's.",
    ),
}

"""Pen strokes for the figures that are diagrams. As in a picture, y points down."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from edgelab.view import style

Point = tuple[float, float]


def blank(axes: Axes, left: float, right: float, top: float, bottom: float) -> None:
    """Make `axes` an empty sheet."""
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    axes.set_axis_off()


def write(axes: Axes, at: Point, text: str, **look: Any) -> None:
    """Write `text` centred on a point."""
    axes.text(*at, text, **{"ha": "center", "va": "center", "fontsize": style.LABEL_SIZE, **look})


def arrow(axes: Axes, start: Point, end: Point, color: str = "black", width: float = 1.5) -> None:
    """Draw an arrow."""
    look = {"arrowstyle": "-|>", "color": color, "lw": width, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look, annotation_clip=False)


def square(axes: Axes, center: Point, side: float = 1, fill: str = "white", **look: Any) -> None:
    """Draw one pixel, or a window of pixels."""
    corner = (center[0] - side / 2, center[1] - side / 2)
    axes.add_patch(Rectangle(corner, side, side, **{"fc": fill, "ec": "#999999", **look}))

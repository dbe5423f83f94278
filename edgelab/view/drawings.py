"""Panels that only matplotlib can draw, rendered to suit the reader's screen."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from PIL import Image

from edgelab.view.captioned import DPI, CaptionedFigure, encode
from edgelab.view.hues import ColorWheel
from edgelab.view.layout import Panel

ROW_WIDTH = 8.4  # inches: about the width of a notebook, so that type keeps its size
_DARK = {
    **dict.fromkeys(["figure.facecolor", "axes.facecolor"], "#111111"),
    **dict.fromkeys(["text.color", "axes.labelcolor", "xtick.color", "ytick.color"], "#e0e0e0"),
    **dict.fromkeys(["axes.edgecolor", "patch.edgecolor"], "#aaaaaa"),
    "grid.color": "#444444",
}


class Screen(NamedTuple):
    """What the browser has told of itself."""

    is_dark: bool = False
    density: float = 1  # device pixels to one of the page
    is_narrow: bool = False  # so that the panels stack


def encode_drawing(panel: Panel, columns: int, screen: Screen) -> dict[str, Any]:
    """Draw a panel that shares a row with `columns` - 1 others."""
    if type(panel) is ColorWheel:
        return _wheel(screen)
    return _drawing(panel, 4 if screen.is_narrow else max(ROW_WIDTH / columns, 3.2), screen)


def encode_figure(
    figure: CaptionedFigure, draw: Callable[[], None], screen: Screen
) -> dict[str, Any]:
    """Empty `figure`, let `draw` fill it, and return its pixels and the places of its axes."""
    with matplotlib.rc_context(_DARK if screen.is_dark else {}):  # type: ignore[arg-type]
        figure.clear()
        figure.set(facecolor=matplotlib.rcParams["figure.facecolor"], dpi=DPI * screen.density)
        draw()
        canvas: Any = figure.canvas
        canvas.draw()
    pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    return {
        "kind": "drawing",
        "values": {"type": "png", "bytes": encode(pixels, "PNG", compress_level=1)},
        "size": (figure.get_size_inches() * DPI).tolist(),
        "screen": list(screen),
        "axes": [
            np.concatenate([axes.get_position().bounds, axes.get_xlim(), axes.get_ylim()]).tolist()
            for axes in figure.axes
            if axes.axison
            and (axes.name, axes.get_xscale(), axes.get_yscale())
            == ("rectilinear", "linear", "linear")
        ],
    }


def _drawing(panel: Panel, width: float, screen: Screen) -> dict[str, Any]:
    figure = CaptionedFigure(width, min(width * (panel.aspect or 0.75), 3.8))
    projection = getattr(panel, "projection", None)
    return encode_figure(
        figure, lambda: panel.draw(figure.add_subplot(projection=projection)), screen
    )


@functools.cache
def _wheel(screen: Screen) -> dict[str, Any]:
    return _drawing(ColorWheel(), 2.5, screen)

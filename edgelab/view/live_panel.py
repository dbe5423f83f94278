"""One panel of an explorer: a title, a PNG and a colour key, each sent only when it changes."""

import functools
import html
import math
from typing import Any

import ipywidgets as widgets
import numpy as np
from matplotlib import colormaps
from numpy.typing import NDArray
from PIL import Image

from edgelab.view.hues import ColorWheel
from edgelab.view.layout import Panel
from edgelab.view.live_plot import LivePlot
from edgelab.view.pictures import Numbers, Picture
from edgelab.view.plate import Plate, encode

_MIN_SIDE = 600  # the browser would blur a picture that it has to enlarge much
_ROW_WIDTH = 8.4  # inches: about the width of a notebook, so that type keeps its size


class LivePanel(widgets.VBox):
    """A place on the screen that shows one panel after another."""

    def __init__(self, columns: int) -> None:
        self.title = widgets.HTML(layout={"margin": "0"})
        self.image = widgets.Image(format="png", layout={"width": "100%", "margin": "0"})
        self.key = widgets.HTML(layout={"margin": "0"})
        layout = {"max_width": "860px" if columns == 1 else "600px", "overflow": "hidden"}
        super().__init__([self.title, self.image, self.key], layout=layout)
        self._plot = LivePlot(_ROW_WIDTH / columns)
        self._values: NDArray[Any] = np.empty(0)  # with `_look`, what is on the screen
        self._look: tuple[object, ...] = ()

    def show(self, title: str, panel: Panel) -> None:
        """Replace what is shown."""
        if isinstance(panel, Picture) and not panel.has_marks:
            self._show_pixels(panel)
        elif (look := _description(panel)) != self._look or not look:
            self._show_rendered(self._plot.render(panel))
            self._look = look
        self.title.value = f'<div style="line-height:1.6"><b>{html.escape(title)}</b></div>'

    def show_figure(self, figure: Plate) -> None:
        """Show a whole matplotlib figure."""
        self._show_rendered(figure.pixels())

    def _show_rendered(self, pixels: Image.Image) -> None:
        self.image.value = encode(pixels, "PNG", compress_level=1)
        self._look, self.key.value = (), ""

    def _show_pixels(self, picture: Picture) -> None:
        look = (picture.array.dtype, picture.limits, picture.cmap, picture.unit)
        if look == self._look and np.array_equal(picture.array, self._values):
            return
        levels, cmap = picture.levels(), picture.scale.cmap
        self._values, self._look = picture.array.copy(), look
        self.key.value = _color_key(picture) if picture.needs_color_bar else ""
        is_binary = picture.array.dtype == bool and levels.ndim == 2 and cmap == "gray"
        pixels = Image.fromarray(picture.array if is_binary else levels)
        if pixels.mode == "L":
            pixels.putpalette(_palette(cmap))
        if max(pixels.size) < _MIN_SIDE / 2:
            factor = math.ceil(_MIN_SIDE / max(pixels.size))
            size = (pixels.width * factor, pixels.height * factor)
            pixels = pixels.resize(size, Image.Resampling.NEAREST)
        self.image.value = encode(pixels, "PNG", compress_level=1)


def _description(panel: Panel) -> tuple[object, ...]:
    """Return what tells a panel that often stays the same from its predecessor, or nothing."""
    if isinstance(panel, Numbers) and panel.points is None and panel.arrows is None:
        marks = panel.zoom, panel.outline, panel.row, panel.decimals
        return Numbers, panel.array.tolist(), panel.scale, marks
    return (panel,) if isinstance(panel, ColorWheel) else ()


@functools.cache
def _palette(cmap: str) -> bytes:
    return np.rint(255 * colormaps[cmap](np.linspace(0, 1, 256))[:, :3]).astype(np.uint8).tobytes()


def _color_key(picture: Picture) -> str:
    cmap, low, high = picture.scale
    palette = _palette(cmap)
    stops = ",".join(f"#{palette[3 * level : 3 * level + 3].hex()}" for level in range(0, 256, 17))
    return (
        f'<div style="height:8px;margin-top:3px;border:1px solid #999;'
        f'background:linear-gradient(to right,{stops})"></div>'
        '<div style="display:flex;justify-content:space-between;line-height:1.5">'
        f"<span>{low:.3g}</span><span>{html.escape(picture.unit)}</span><span>{high:.3g}</span></div>"
    )

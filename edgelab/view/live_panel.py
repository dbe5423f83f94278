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
from edgelab.view.pictures import Picture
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
        self._columns = columns
        self._values: NDArray[Any] = np.empty(0)  # with `_look`, what is on the screen
        self._look: tuple[object, ...] = ()
        self._figure: Plate | None = None

    def show(self, title: str, panel: Panel) -> None:
        """Replace what is shown."""
        if isinstance(panel, Picture) and not panel.has_marks:
            self._show_pixels(panel)
        elif isinstance(panel, ColorWheel):
            if self._look != (panel,):
                self.show_figure(self._plot(panel))
            self._look = (panel,)
        else:
            self.show_figure(self._plot(panel))
        self.title.value = f'<div style="line-height:1.6"><b>{html.escape(title)}</b></div>'

    def show_figure(self, figure: Plate) -> None:
        """Show a whole matplotlib figure."""
        self.image.value = encode(figure.pixels(), "PNG", compress_level=1)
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

    def _plot(self, panel: Panel) -> Plate:
        width = _ROW_WIDTH / self._columns
        height = min(0.9 * width, 3.0) if panel.aspect is None else min(width * panel.aspect, 4.2)
        # Fixed margins: automatic layout takes as long as the drawing, and makes the axes jump.
        if self._figure is None:
            self._figure = Plate(layout="none")
        self._figure.set_size_inches(width, height)
        projection = getattr(panel, "projection", None)
        if [axes.name for axes in self._figure.axes] != [projection or "rectilinear"]:
            self._figure.clear()
            self._figure.add_subplot(projection=projection)
        right = 0.75 if isinstance(panel, Picture) and panel.needs_color_bar else 0.12
        margins = (0.6 / width, 0.42 / height, 1 - right / width, 1 - 0.08 / height)
        self._figure.subplots_adjust(*((0, 0.08, 0.94, 1) if projection == "3d" else margins))
        (axes,) = self._figure.axes
        axes.clear()
        axes.set_aspect("auto")
        panel.draw(axes)
        return self._figure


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

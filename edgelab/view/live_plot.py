"""Matplotlib axes that are drawn again and again, with as little work as possible.

Most of a small plot's time goes into making and drawing its ticks. So the ticks are kept from one
move to the next, and while the limits stay the same, so is their rendered picture.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from PIL import Image

from edgelab.view.curves import Curves
from edgelab.view.layout import Drawing, Panel
from edgelab.view.pictures import Picture
from edgelab.view.plate import Plate
from edgelab.view.relief import Relief
from edgelab.view.surfaces import Surface

_NARROWEST_3D = 3.7  # inches; in less, the labels collide, so the browser has to shrink it


class LivePlot:
    """One figure of a fixed width, which shows one panel after another."""

    def __init__(self, width: float) -> None:
        self._width, self._figure = width, Plate(layout="none")
        self._kind: object = None  # panels of one kind leave the axes fit for each other
        self._frame: object = None  # what the saved background shows
        self._background: Any = None

    def render(self, panel: Panel) -> Image.Image:
        """Draw a panel, and return its pixels."""
        kind, self._kind = self._kind, None  # if the drawing fails, the next one starts afresh
        if kind is not None and kind == _kind_of(panel):
            self._empty()
        else:
            self._start(panel)
        axes: Any = self._figure.axes[0]
        panel.draw(axes)
        canvas: Any = self._figure.canvas
        self._kind = _kind_of(panel)
        if self._kind is None:
            if isinstance(panel, Drawing):
                self._make_room_for_labels(axes)
            canvas.draw()
        else:
            self._draw_over_background(axes, canvas)
        return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

    def _start(self, panel: Panel) -> None:
        projection = getattr(panel, "projection", None)
        width = max(self._width, _NARROWEST_3D) if projection == "3d" else self._width
        height = min(0.9 * width, 3.0) if panel.aspect is None else min(width * panel.aspect, 4.2)
        self._figure.clear()
        self._figure.set_size_inches(width, height)
        self._figure.add_subplot(projection=projection)
        # Fixed margins: automatic layout takes as long as the drawing, and makes the axes jump.
        right = 0.75 if isinstance(panel, Picture) and panel.needs_color_bar else 0.12
        margins = (0.6 / width, 0.42 / height, 1 - right / width, 1 - 0.08 / height)
        self._figure.subplots_adjust(*((0, 0.08, 0.94, 1) if projection == "3d" else margins))
        self._frame = None

    def _make_room_for_labels(self, axes: Any) -> None:
        labels = axes.yaxis.get_tightbbox()
        if labels is not None and labels.x0 < 0:
            left = self._figure.subplotpars.left + (2 - labels.x0) / self._figure.bbox.width
            self._figure.subplots_adjust(left=min(left, 0.5))

    def _empty(self) -> None:
        axes: Any = self._figure.axes[0]
        for artist in _contents(axes):
            artist.remove()
        axes.relim()
        if axes.name == "3d":
            axes.xy_dataLim.set_points(np.array([[np.inf] * 2, [-np.inf] * 2]))
            axes.zz_dataLim.set_points(np.array([[np.inf] * 2, [-np.inf] * 2]))
        axes.set_autoscale_on(True)

    def _draw_over_background(self, axes: Any, canvas: Any) -> None:
        contents = _contents(axes)
        for artist in contents:
            artist.set_animated(True)  # which leaves it out of an ordinary drawing
        frame = [(axis.get_label_text(), *axis.get_view_interval()) for axis in _axis_list(axes)]
        frame.append((getattr(axes, "azim", 0),))
        if frame == self._frame:
            canvas.restore_region(self._background)
        else:
            for image in axes.images:  # pictures ignore `animated`
                image.set_visible(False)
            canvas.draw()
            self._frame, self._background = frame, canvas.copy_from_bbox(self._figure.bbox)
        for artist in contents:
            artist.set_visible(True)
            getattr(artist, "do_3d_projection", lambda: None)()
            axes.draw_artist(artist)


def _kind_of(panel: Panel) -> object:
    """Describe all that a panel changes in its axes, or return None if that could be anything."""
    if isinstance(panel, Curves):
        return Curves, panel.log, panel.xlim, panel.ylim
    if isinstance(panel, Picture) and not panel.needs_color_bar:
        return Picture, panel.aspect
    if isinstance(panel, Surface) and panel.limits:
        return Surface, panel.limits, panel.linear_below
    return Relief if isinstance(panel, Relief) else None


def _contents(axes: Any) -> list[Artist]:
    legend = [axes.get_legend()] if axes.get_legend() else []
    artists = [*axes.images, *axes.collections, *axes.patches, *axes.lines, *axes.texts, *legend]
    return sorted(artists, key=Artist.get_zorder)


def _axis_list(axes: Any) -> list[Any]:
    return [axes.xaxis, axes.yaxis, *([axes.zaxis] if axes.name == "3d" else [])]

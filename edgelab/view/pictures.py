"""Panels that show a 2-D array: as a picture, or as a table of numbers."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from edgelab.filters.derivatives import Gradient
from edgelab.images.axes import looks_like_color
from edgelab.images.color import WHITE
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_number
from edgelab.images.shrinking import shrink
from edgelab.images.validation import as_image
from edgelab.images.writing import is_signed
from edgelab.view import style

Region = tuple[slice, slice]

_ENOUGH_PIXELS = 1000  # along the longer side of a still picture


class Scale(NamedTuple):
    """How values turn into colours."""

    cmap: str | Colormap
    low: float
    high: float


@dataclass(frozen=True, eq=False)
class Picture:
    """A gray picture, a signed response, an edge map or a colour picture.

    Parameters
    ----------
    values : array_like of shape (H, W), (H, W, 3) or (H, W, 4)
        The holes of a masked array stay empty.
    unit : str
        The label of the colour bar. An ordinary photograph gets no bar unless it has a unit.
    limits : (low, high), optional
        The values at the two ends of the colour map. By default a photograph runs from 0 to
        255, signed data is centred on zero, and anything else fills the map. Colour runs from 0
        to 255, or to 1 if no value is larger.
    cmap : str or Colormap, optional
        A matplotlib colour map. By default gray, or blue–white–red for signed data.
    zoom : (slice, slice), optional
        Show only these rows and columns, for example ``np.s_[10:20, 30:40]``.
    outline : (slice, slice), optional
        Draw a frame round these rows and columns.
    row : int, optional
        Mark this row with a dashed line.
    points : array_like of shape (N, 2), optional
        Mark these rows and columns with dots.
    arrows : Gradient, optional
        Draw this gradient as arrows.
    path : array_like of shape (N, 2), optional
        Join these rows and columns with a line.
    axes : dict of str to (first, last), optional
        For a map that is no picture: what runs across and what runs down, each with its values at
        the first and the last pixel. It labels the still; the pointer reads rows and columns.

    Examples
    --------
    >>> el.view.Picture([[-1, 4]]).scale
    Scale(cmap='RdBu_r', low=-4.0, high=4.0)
    """

    values: ArrayLike
    unit: str = ""
    _: KW_ONLY
    limits: tuple[float, float] | None = None
    cmap: str | Colormap | None = None
    zoom: Region | None = None
    outline: Region | None = None
    row: int | None = None
    points: ArrayLike | None = None
    arrows: Gradient | None = None
    path: ArrayLike | None = None
    axes: Mapping[str, tuple[float, float]] | None = None

    @cached_property
    def array(self) -> NDArray[Any]:
        """The validated values inside `zoom`."""
        given = np.asarray(self.values)
        channel_axis = -1 if looks_like_color(given) else None
        if np.ma.is_masked(self.values):
            given, holes = as_measured(
                self.values, None, name="A picture", dimensions=(2,), channel_axis=channel_axis
            )
            given = np.where(True if holes.measured is None else holes.measured, given, np.nan)
        elif not (given.dtype in (bool, np.uint8) and given.ndim - bool(channel_axis) == 2):
            given = as_image(
                self.values, name="A picture", dimensions=(2,), channel_axis=channel_axis
            )
        return given if self.zoom is None else given[self.zoom]

    @cached_property
    def scale(self) -> Scale:
        """The colour map and its limits."""
        if self.limits is not None:
            low, high = (as_number(end, "A limit") for end in np.asarray(self.limits, float))
        else:
            low, high = natural_limits(self.array)
        return Scale(self.cmap or (style.DIVERGING if low < 0 else "gray"), low, high)

    @property
    def needs_color_bar(self) -> bool:
        """Whether the reader cannot tell the values without a key."""
        if self.array.ndim == 3 or self.array.dtype == bool:
            return False
        return bool(self.unit) or self.scale != ("gray", 0, WHITE)

    @property
    def has_marks(self) -> bool:
        """Whether there is more to draw than pixels."""
        marks = self.outline, self.row, self.points, self.arrows, self.path
        return any(mark is not None for mark in marks)

    @property
    def aspect(self) -> float:
        """The height over the width."""
        return self.array.shape[0] / self.array.shape[1]

    def levels(self) -> NDArray[np.uint8]:
        """Return each value's place on the colour map, from 0 to 255."""
        return self._levels_of(self.array)

    def _levels_of(self, values: NDArray[Any]) -> NDArray[np.uint8]:
        _, low, high = self.scale
        if values.dtype == np.uint8 and (low, high) == (0, WHITE):
            return values
        if values.dtype == bool:
            return values.astype(np.uint8) * WHITE
        levels = np.clip((values - low) / (high - low) * WHITE + 0.5, 0, WHITE)
        return np.nan_to_num(levels, copy=False, nan=WHITE).astype(np.uint8)

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""
        cmap, low, high = self.scale
        is_large = max(self.array.shape) >= 2 * _ENOUGH_PIXELS  # matplotlib makes several copies
        shown = shrink(self.array, _ENOUGH_PIXELS) if is_large else self.array
        shown = self._levels_of(shown) if shown.ndim == 3 else shown
        extent = self._extent(self.zoom)
        smoothing = "nearest" if max(shown.shape) <= 110 else "antialiased"
        image = axes.imshow(
            shown, cmap, vmin=low, vmax=high, extent=extent, interpolation=smoothing
        )
        self._label(axes)
        if self.needs_color_bar:
            bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.03, 0, 0.045, 1)))
            style.label_axes(bar.ax, "", self.unit)
        self._draw_marks(axes)
        axes.set(xlim=extent[:2], ylim=extent[2:])

    def _label(self, axes: Axes) -> None:
        style.label_axes(axes, *(self.axes or ("x (px)", "y (px)")))
        for each in (axes.xaxis, axes.yaxis):
            each.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        sides, ranges = np.shape(self.values)[1::-1], (self.axes or {}).values()
        for axis, side, ends in zip((axes.xaxis, axes.yaxis), sides, ranges, strict=False):
            ticks = [
                t
                for t in MaxNLocator(5, steps=[1, 2, 5]).tick_values(*ends)
                if min(ends) <= t <= max(ends)
            ]
            places = (np.array(ticks) - ends[0]) / (ends[1] - ends[0]) * (side - 1)
            axis.set_ticks(places, [f"{tick:g}".replace("-", "−") for tick in ticks])

    def _extent(self, region: Region | None) -> tuple[float, float, float, float]:
        """Return the left, right, bottom and top of `region`, at the outer sides of its pixels."""
        rows, columns = region or np.s_[:, :]
        top, bottom, _ = rows.indices(np.shape(self.values)[0])
        left, right, _ = columns.indices(np.shape(self.values)[1])
        return left - 0.5, right - 0.5, bottom - 0.5, top - 0.5

    def _draw_marks(self, axes: Axes) -> None:
        if self.outline is not None:
            left, right, bottom, top = self._extent(self.outline)
            frame = Rectangle((left, top), right - left, bottom - top, fill=False, zorder=5)
            frame.set(edgecolor=style.ORANGE, linewidth=2.5, clip_on=False)
            axes.add_patch(frame)
        if self.row is not None:
            axes.axhline(self.row, color=style.ORANGE, linestyle="--", linewidth=1.5)
        if self.path is not None:
            rows, columns = np.reshape(self.path, (-1, 2)).T
            axes.plot(columns, rows, color=style.PURPLE, linewidth=2)
        if self.points is not None:
            rows, columns = np.reshape(self.points, (-1, 2)).T
            axes.plot(columns, rows, "o", color=style.ORANGE, mec="black", mew=0.6, markersize=5)
        if self.arrows is not None:
            spacing = max(1, round(max(self.array.shape) / 20))
            region = self.zoom or np.s_[:, :]
            places = np.broadcast_arrays(*np.indices(self.arrows.x.shape, sparse=True))
            fields = (*places, self.arrows.x, self.arrows.y)
            y, x, gx, gy = (field[region][::spacing, ::spacing] for field in fields)
            length = np.hypot(gx, gy)
            visible = length > 0.2 * length.max()
            arrows = axes.quiver(
                *(field[visible] for field in (x, y, gx, gy)),
                angles="xy",
                scale_units="xy",
                scale=length.max() / (1.15 * spacing) or 1,
                color=style.ORANGE,
                width=0.007,
                headwidth=3,
                headlength=3,
                headaxislength=2.7,
                pivot="middle",
            )
            arrows.set_path_effects([patheffects.withStroke(linewidth=1, foreground="black")])


@dataclass(frozen=True, eq=False)
class Numbers(Picture):
    """A small array with its value written on every pixel.

    Parameters
    ----------
    values, limits, cmap, zoom, outline
        As for `Picture`.
    decimals : int
        The most decimals to write.

    Examples
    --------
    >>> figure = el.view.compose({"mask": el.view.Numbers([[1, -2, 1]])})
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['1', '−2', '1']
    """

    _: KW_ONLY
    decimals: int = 1

    @property
    def needs_color_bar(self) -> bool:
        """Never: the numbers are their own key."""
        return False

    @property
    def has_marks(self) -> bool:
        """Always: the numbers."""
        return True

    def require_small(self) -> None:
        """Refuse an array whose numbers could not be read."""
        if self.array.ndim != 2 or self.array.size > 32 * 32:
            raise ValueError(
                f"Numbers suits a gray patch of up to 32×32, not shape {self.array.shape}. "
                "Choose a part with zoom=np.s_[top:bottom, left:right]."
            )

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""
        self.require_small()
        super().draw(axes)
        left, _, _, top = self._extent(self.zoom)
        lightness = axes.images[0].to_rgba(self.array)[..., :3] @ [0.299, 0.587, 0.114]
        rounded = np.round(self.array.astype(np.float64), self.decimals) + 0.0
        texts = np.char.replace(np.char.mod("%g", rounded), "-", "−")
        width = axes.get_position().width * axes.figure.bbox.width * 72 / axes.figure.dpi  # points
        size = min(11, width / self.array.shape[1] / (0.62 * max(map(len, texts.flat)) + 0.35))
        for (row, column), text in np.ndenumerate(texts):
            color = "black" if lightness[row, column] > 0.5 else "white"
            position = (left + 0.5 + column, top + 0.5 + row)
            axes.text(*position, text, color=color, fontsize=size, ha="center", va="center")


@dataclass(frozen=True, eq=False)
class GradientPicture(Picture):
    """The magnitude of a gradient. Close up, the viewer adds an arrow to each pixel."""

    _: KW_ONLY
    gradient: Gradient


def natural_limits(values: NDArray[Any]) -> tuple[float, float]:
    """Choose the values for the two ends of the colour map."""
    lowest, highest = (float(end.reduce(values, None)) for end in (np.fmin, np.fmax))
    if values.dtype == bool:
        return 0, 1
    if values.ndim == 3:
        return 0, (1 if highest <= 1 and values.dtype != np.uint8 else WHITE)
    if is_signed(values):
        reach = max(-lowest, highest)
        return -reach, reach
    if lowest > -0.5 and WHITE / 2 <= highest < WHITE + 0.5:
        return 0, WHITE
    # Faint contrast on a large offset would be invisible on a scale from zero.
    return (lowest if highest / 2 < lowest < highest else 0), (highest or 1)

"""Arrange a dict of titled panels in a figure."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any, Protocol, runtime_checkable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgelab.filters.derivatives import Gradient
from edgelab.images.axes import has_one_channel
from edgelab.images.parameters import as_integer
from edgelab.view import style
from edgelab.view.captioned import WIDTH, CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.pictures import GradientPicture, Numbers, Picture

_MAX_COLUMN_WIDTH = 5.0  # inches, as are the margins
_SIDE_MARGIN, _COLOR_BAR_MARGIN, _TOP_AND_BOTTOM_MARGIN = 0.45, 0.62, 0.8


@runtime_checkable
class Panel(Protocol):
    """Anything that can draw itself on matplotlib axes."""

    @property
    def aspect(self) -> float | None:
        """The height over the width, or None if any shape will do."""

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""


@dataclasses.dataclass(frozen=True)
class Drawing:
    """A panel that a function draws."""

    function: Callable[[Axes], object]
    aspect: float | None = 0.9

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""
        axes.tick_params(labelsize=style.TICK_SIZE)
        self.function(axes)


def show(
    panels: Any,
    *,
    columns: int | None = None,
    limits: tuple[float, float] | None = None,
    caption: str = "",
) -> None:
    """Display pictures and plots side by side.

    Parameters
    ----------
    panels : dict of title to panel, or one panel
        A 2-D or colour array is shown as a picture, a `Gradient` as its magnitude, and a 1-D array
        as a curve. For units, limits and marks, use `view.Picture`, `view.Numbers` and
        `view.Curves`. A function is called with matplotlib axes to draw on, and a string is
        written under the figure.
    columns : int, optional
        By default up to three.
    limits : (low, high), optional
        One scale for all pictures that have none of their own, so that they can be compared.
    caption : str

    See Also
    --------
    explore : Takes the same panels, and lets you point at them and zoom.
    view.compose : Returns the figure instead.

    Examples
    --------
    >>> photo = el.sample("camera")
    >>> el.show({"Photograph": photo, "Edges": el.canny(photo)})  # doctest: +SKIP
    """
    from IPython.core.getipython import get_ipython
    from IPython.display import display

    figure = compose(panels, columns=columns, limits=limits, caption=caption)
    if get_ipython() is not None:
        display(figure)
    else:
        from matplotlib import pyplot

        window = pyplot.figure(figsize=tuple(figure.get_size_inches()))
        window.add_axes((0, 0, 1, 1), xticks=[], yticks=[]).imshow(figure.pixels())
        pyplot.show()


def compose(
    panels: Any,
    *,
    columns: int | None = None,
    limits: tuple[float, float] | None = None,
    caption: str = "",
) -> CaptionedFigure:
    """Make the figure that `show` displays, to save or to draw on further.

    Parameters
    ----------
    panels, columns, limits, caption
        As for `show`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> figure = el.view.compose({"Disc": el.patterns.disc(), "Star": el.patterns.star()})
    >>> [axes.get_title() for axes in figure.axes]
    ['Disc', 'Star']
    """
    named = as_panels(panels, limits)
    drawn = {title: panel for title, panel in named.items() if not isinstance(panel, str)}
    notes = [f"{title}: {text}" for title, text in named.items() if isinstance(text, str)]
    columns = count_columns(len(drawn), columns)
    listed = list(drawn.values())
    rows = [listed[start : start + columns] for start in range(0, len(listed), columns)]
    is_one_plot_wide = columns == 1 and any(panel.aspect is None for panel in listed)
    width = 0.8 * WIDTH if is_one_plot_wide else min(WIDTH, columns * _MAX_COLUMN_WIDTH)
    heights = [_row_height(row, width / columns) for row in rows]

    figure = CaptionedFigure(width, sum(heights) + _TOP_AND_BOTTOM_MARGIN * len(rows) or 0.1)
    if drawn:
        _fill(figure, drawn, columns, heights)
    if notes or caption:
        figure.add_caption("\n".join([*notes, caption]).strip())
    return figure


def as_panels(panels: Any, limits: tuple[float, float] | None = None) -> dict[str, Panel | str]:
    """Give every panel a title, and wrap plain arrays and functions."""
    named = panels if isinstance(panels, Mapping) else {"": panels}
    if not named:
        raise ValueError("There is nothing to show: the dict of panels is empty.")
    return {str(title): _as_panel(content, limits) for title, content in named.items()}


def count_columns(panel_count: int, columns: int | None) -> int:
    """Return `columns`, or choose so that the rows are evenly filled."""
    if columns is not None:
        return as_integer(columns, "columns", minimum=1)
    return math.ceil(panel_count / math.ceil(panel_count / 3)) if panel_count else 1


def _as_panel(content: Any, limits: tuple[float, float] | None) -> Panel | str:
    if isinstance(content, str):
        return content
    if callable(content):
        return Drawing(content)
    if (
        isinstance(content, Gradient)
        and len(content.components) == 2
        and has_one_channel(content.x)
    ):
        content = Gradient(tuple(part[..., 0] for part in content.components), content.norm)
    if isinstance(content, Gradient) and len(content.components) == content.x.ndim == 2:
        content = GradientPicture(content.magnitude, "gray levels / px", gradient=content)
    if not isinstance(content, Panel):
        if content is None:
            raise ValueError("There is nothing to show: a panel is None. Is a return missing?")
        if np.ndim(content) == 0:
            return str(content)
        content = Curves(content) if np.ndim(content) == 1 else Picture(content)
    if isinstance(content, Picture) and limits and not content.limits:
        is_measurement = content.array.ndim == 2 and content.array.dtype != bool
        return dataclasses.replace(content, limits=limits) if is_measurement else content
    return content


def _row_height(row: list[Panel], column_width: float) -> float:
    def height(panel: Panel) -> float:
        if panel.aspect is None:
            return 2.0 if column_width < 4 else 2.2
        has_bar = isinstance(panel, Picture) and panel.needs_color_bar
        room = column_width - _SIDE_MARGIN - _COLOR_BAR_MARGIN * has_bar
        is_small_mask = isinstance(panel, Numbers) and max(panel.array.shape) <= 5
        if isinstance(panel, Curves):
            return min(room, 2.8)
        return min(room * panel.aspect, 2.1 if is_small_mask else 4.6)

    return max(map(height, row))


def _fill(figure: Figure, panels: Mapping[str, Panel], columns: int, heights: list[float]) -> None:
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    for place, (title, panel) in enumerate(panels.items()):
        axes = figure.add_subplot(grid[place], projection=getattr(panel, "projection", None))
        panel.draw(axes)
        # A title may be a file name, in which dollar signs are not mathematics.
        axes.set_title(title, fontsize=style.TITLE_SIZE, parse_math=False)
        if place % columns and isinstance(panel, Picture):
            axes.set_ylabel("")
        if axes.name == "3d":  # until it is drawn, its labels are far outside, and spoil the layout
            axes.draw(figure.canvas.get_renderer())  # type: ignore[attr-defined]

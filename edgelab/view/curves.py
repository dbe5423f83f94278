"""The panel for line plots."""

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from edgelab.images.parameters import as_choice
from edgelab.view import style

_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.7},
    "dots": {"marker": "o", "markersize": 4, "linewidth": 1},
    "points": {"marker": "o", "markersize": 5, "linestyle": "none", "zorder": 4},
    "steps": {"drawstyle": "steps-mid", "linewidth": 1.7},
    "dashed": {"linestyle": "--", "linewidth": 1.4, "zorder": 3},
    "faint": {"linewidth": 1.2, "zorder": 1},
    "arrow": {"linewidth": 2, "zorder": 3},
}
_FAINT = "#aaaaaa"


class Curve(NamedTuple):
    """One curve of a `Curves` panel, with every choice made."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: str
    color: str


@dataclass(frozen=True, eq=False)
class Curves:
    """One or more curves on shared axes.

    Parameters
    ----------
    curves : array_like, or dict of label to array_like
        The y values. A curve with x values of its own is a tuple ``(x, y)`` of two arrays.
    ylabel, xlabel : str
    x : array_like, optional
        The x values of all other curves; by default 0, 1, 2 and so on.
    styles : str, or dict of label to str
        "line", "dots" (joined), "points", "steps", "dashed", "faint" or "arrow".
    levels, positions : dict of label to float
        Horizontal and vertical reference lines.
    xlim, ylim : (low, high), optional
    log : {"", "x", "y", "xy"}
        The axes that are logarithmic.
    square : bool
        Make the plot as high as it is wide, so that equal limits keep a circle round.

    Examples
    --------
    >>> panel = el.view.Curves({"f": [0, 0, 6, 6]}, "gray level", styles="dots")
    >>> el.view.compose({"A step": panel}).axes[0].get_ylabel()
    'gray level'
    """

    curves: ArrayLike | Mapping[str, Any]
    ylabel: str = "value"
    xlabel: str = "x (px)"
    _: KW_ONLY
    x: ArrayLike | None = None
    styles: str | Mapping[str, str] = "line"
    levels: Mapping[str, float] = field(default_factory=dict)
    positions: Mapping[str, float] = field(default_factory=dict)
    xlim: tuple[float, float] | None = None
    ylim: tuple[float, float] | None = None
    log: str = ""
    square: bool = False

    @property
    def aspect(self) -> float | None:
        """The height over the width. Most plots take the shape of the space they are given."""
        return 1.0 if self.square else None

    def each(self) -> Iterator[Curve]:
        """Go through the curves in order."""
        curves = self.curves if isinstance(self.curves, Mapping) else {"": self.curves}
        colors = cycle(style.COLORS.values())
        for label, curve in curves.items():
            name = self.styles if isinstance(self.styles, str) else self.styles.get(label, "line")
            color = _FAINT if as_choice(name, "style", _STYLES) == "faint" else next(colors)
            yield Curve(str(label), *self._points(curve), name, color)

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""
        labels = []
        for label, x, y, name, color in self.each():
            (line,) = axes.plot(x, y, label=label, color=color, **_STYLES[name])[:1]
            labels.append(label)
            if name == "arrow":
                tail, tip = np.asarray(line.get_xydata())[-2:]
                head = {"arrowstyle": "-|>", "color": color, "shrinkB": 0}
                axes.annotate("", tip, tail, arrowprops=head)
        if self.square:
            axes.set_box_aspect(1)
        dashes = cycle(["--", ":", "-."])
        for draw_line, marks in ((axes.axhline, self.levels), (axes.axvline, self.positions)):
            for label, place in marks.items():
                draw_line(place, color="black", linestyle=next(dashes), linewidth=1, label=label)
        for name, set_scale in (("x", axes.set_xscale), ("y", axes.set_yscale)):
            if name in self.log:
                set_scale("log")
        if self.xlim is not None:
            axes.set_xlim(self.xlim)
        if self.ylim is not None:
            axes.set_ylim(self.ylim)
        style.label_axes(axes, self.xlabel, self.ylabel)
        axes.grid(color="#e8e8e8")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
        if any([*labels, *self.levels, *self.positions]):
            axes.legend(fontsize=style.TICK_SIZE, framealpha=0.85, edgecolor="none")

    def _points(self, curve: Any) -> tuple[ArrayLike, ArrayLike]:
        if isinstance(curve, tuple) and len(curve) == 2 and np.ndim(curve[0]) == 1:
            return curve
        return (np.arange(len(curve)) if self.x is None else self.x), curve

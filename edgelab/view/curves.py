"""The panel for line plots."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from itertools import cycle
from typing import Any, ClassVar

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from edgelab.images.validation import as_choice
from edgelab.view import style

_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.7},
    "dots": {"marker": "o", "markersize": 4, "linewidth": 1},
    "points": {"marker": "o", "markersize": 5, "linestyle": "none", "zorder": 4},
    "steps": {"drawstyle": "steps-mid", "linewidth": 1.7},
    "dashed": {"linestyle": "--", "linewidth": 1.4, "zorder": 3},
    "faint": {"color": "#aaaaaa", "linewidth": 1.2, "zorder": 1},
}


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
        "line", "dots" (joined), "points", "steps", "dashed" or "faint".
    levels, positions : dict of label to float
        Horizontal and vertical reference lines.
    xlim, ylim : (low, high), optional
    log : {"", "x", "y", "xy"}
        The axes that are logarithmic.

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

    aspect: ClassVar[None] = None  # a plot takes the shape of the space it is given

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""
        curves = self.curves if isinstance(self.curves, Mapping) else {"": self.curves}
        colors = cycle(style.COLORS.values())
        for label, curve in curves.items():
            name = self.styles if isinstance(self.styles, str) else self.styles.get(label, "line")
            look = _STYLES[as_choice(name, "style", _STYLES)]
            if "color" not in look:
                look = {"color": next(colors), **look}
            axes.plot(*self._points(curve), label=label, **look)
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
        if any([*curves, *self.levels, *self.positions]):
            axes.legend(fontsize=style.TICK_SIZE, framealpha=0.85, edgecolor="none")

    def _points(self, curve: Any) -> tuple[ArrayLike, ArrayLike]:
        if isinstance(curve, tuple) and len(curve) == 2 and np.ndim(curve[0]) == 1:
            return curve
        return (np.arange(len(curve)) if self.x is None else self.x), curve

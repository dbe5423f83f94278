"""Lay out some panels of a figure afresh, so that the back row can read them."""

import copy
import functools
import io
import math
import re
import textwrap
from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from edgelab.view import style

WIDTH, FULL_HEIGHT = 1200, 570  # the room on a slide, in its own pixels
SHARPNESS = 1.5  # a slide is 1280 of those wide, and most projectors 1920
_PIXELS_AN_INCH = 160  # half as many again as in a notebook, so all type is that much larger
_LETTER = 13  # the mean width of a title's letters, in pixels
_OVERHANG = 70  # pixels by which a title may be wider than its panel


def enlarge(original: Figure, wanted: Sequence[str | int], height: int) -> bytes:
    """Return a WebP picture of the wanted panels, or all, that fits `height` on a slide."""
    figure = copy.deepcopy(original)  # the next slide may want its other panels
    panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
    chosen = [_choose(panels, one) for one in wanted] or panels
    for axes in set(panels) - set(chosen):
        _remove_color_bars(axes)
        axes.remove()
    for caption in figure.texts:
        caption.set(visible=False, in_layout=False)
    are_pictures = all(map(_has_fixed_shape, chosen))
    if are_pictures and len(chosen) == 1:
        height = FULL_HEIGHT  # the words go beside it
    figure.set_layout_engine("compressed" if are_pictures else "constrained", w_pad=0.05)
    widths = [_inches(axes) for axes in chosen]
    columns = len(chosen) if len(chosen) <= 5 else math.ceil(len(chosen) / 2)
    grid = figure.add_gridspec(math.ceil(len(chosen) / columns), columns)
    figure.set_size_inches(WIDTH / _PIXELS_AN_INCH, height / _PIXELS_AN_INCH)
    for place, axes in enumerate(chosen):
        axes.set_subplotspec(grid[place])
        _simplify(axes, columns)
        for text in axes.texts:  # until they have their new size
            text.set_in_layout(False)
    figure.draw_without_rendering()
    for axes, before in zip(chosen, widths, strict=True):
        _fit_labels(axes, _inches(axes) / before)
        room = min(_inches(axes) * _PIXELS_AN_INCH + _OVERHANG, WIDTH / columns)
        lines = (_wrap(line, math.ceil(room / _LETTER)) for line in axes.get_title().splitlines())
        axes.title.set_text("\n".join(lines))
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    file, dpi = io.BytesIO(), SHARPNESS * _PIXELS_AN_INCH
    options = {"bbox_inches": "tight", "pad_inches": 0.02, "pil_kwargs": {"quality": 90}}
    figure.savefig(file, format="webp", dpi=dpi, **options)  # type: ignore[arg-type]
    return file.getvalue()


def _choose(panels: list[Axes], wanted: str | int) -> Axes:
    for place, axes in enumerate(panels, 1):
        if place == wanted or (isinstance(wanted, str) and axes.get_title().startswith(wanted)):
            return axes
    titles = [axes.get_title() for axes in panels]
    raise ValueError(f"A slide wants the panel {wanted!r}, but the panels are {titles}.")


def _has_fixed_shape(axes: Axes) -> bool:
    return axes.name != "3d" and (axes.get_aspect() != "auto" or bool(axes.get_box_aspect()))


def _inches(axes: Axes) -> float:
    return axes.get_position(original=False).width * axes.figure.bbox.width / axes.figure.dpi


def _fit_labels(axes: Axes, growth: float) -> None:
    """Numbers fill their pixels, and the labels of a diagram keep their proportions."""
    rows, columns = axes.images[0].get_size() if axes.images else (0, 0)
    longest = max((len(text.get_text()) for text in axes.texts), default=0)
    for text in axes.texts:
        text.set_in_layout(not axes.images)
        if len(axes.texts) == rows * columns:
            text.set_fontsize(min(18, 72 * _inches(axes) / columns / (0.62 * longest + 0.45)))
        else:
            least = 0.85 if axes.axison else 0
            text.set_fontsize(float(text.get_fontsize()) * min(max(growth, least), 1.3))


def _remove_color_bars(axes: Axes) -> None:
    for shown in (*axes.images, *axes.collections):
        if shown.colorbar:
            shown.colorbar.remove()


def _simplify(axes: Axes, columns: int) -> None:
    """Give the room of book letters, pixel coordinates and upright colour bars to the picture."""
    axes.title.set_text(re.sub(r"^\([a-z]\) ", "", axes.get_title()))
    for image in axes.images:
        rows = image.get_size()[0]
        if axes.get_xlabel() == "x (px)" and (columns > 2 or rows > 32):
            axes.set(xticks=[], yticks=[], xlabel="", ylabel="")
        if image.colorbar and columns > 2 and not axes.get_xlabel():
            unit = image.colorbar.ax.get_ylabel()
            image.colorbar.ax.remove()
            below = axes.inset_axes((0.06, -0.07, 0.88, 0.04))
            axes.figure.colorbar(image, cax=below, orientation="horizontal")
            style.label_axes(below, unit, "")


def _wrap(line: str, letters: int) -> str:
    """Break a line that is too long into lines of about the same length."""
    wrap = functools.partial(textwrap.wrap, line, break_long_words=False)
    attempts = (wrap(most) for most in range(1, letters + 1))
    return "\n".join(next(lines for lines in attempts if len(lines) <= len(wrap(letters))))

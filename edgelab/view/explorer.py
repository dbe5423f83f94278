"""Sliders that redraw only the pictures that change."""

import base64
import html
import inspect
import threading
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from edgelab.analysis.parsing import MaskSyntaxError
from edgelab.view.layout import Panel, as_panels, compose, count_columns
from edgelab.view.live_panel import LivePanel
from edgelab.view.picture_choice import OWN, PictureChoice
from edgelab.view.plate import Plate, palette_png
from edgelab.view.upload_guard import guard_html

_ERROR_STYLE = "border-left:4px solid #D55E00;padding:4px 8px;line-height:1.5;white-space:pre-wrap"


def explore(function: Callable[..., Any], /, **controls: Any) -> "Explorer":
    """Call `function` again whenever a control moves, and show what it returns.

    Put the call on the last line of a notebook cell.

    Parameters
    ----------
    function : callable
        It returns a dict of title to panel, as `show` takes it. Or it has a parameter named
        ``figure``, and draws on the empty matplotlib figure that it is handed. A parameter named
        ``image`` gets a menu of the samples and a button to upload a picture.
    **controls
        One for each parameter, written as for ``ipywidgets.interact``: ``(low, high, step)`` for
        a slider, a list or dict for a menu, a bool for a check box, a string for a text field
        (a box, if it has several lines), or a widget. The function's default values are the
        starting position. For ``image``, give the name of a sample or an array to start with; a
        colour array makes all choices colour.

    Returns
    -------
    view.Explorer

    Examples
    --------
    >>> def blur(image, sigma=2.0):
    ...     return {"Smoothed": el.gaussian(image, sigma)}
    >>> explorer = el.explore(blur, image="coffee", sigma=(0.5, 5.0, 0.5))
    >>> explorer.controls["sigma"].value = 4
    >>> explorer.result["Smoothed"].shape
    (400, 600)
    """
    return Explorer(function, controls)


class Explorer(widgets.VBox):
    """The widget that `explore` returns.

    Attributes
    ----------
    controls : dict of str to widget
        Set a control's ``value`` to move it from code.
    result
        What the function last returned.
    error : Exception or None
        What the last move raised, if anything.
    image : ndarray or None
        The picture that the function was last given.

    Examples
    --------
    >>> explorer = el.explore(lambda sigma=1: el.gaussian_weights(sigma), sigma=(-1, 3))
    >>> explorer.controls["sigma"].value = -1
    >>> explorer.error
    ValueError('sigma must be at least 0, but it is -1.')
    """

    def __init__(self, function: Callable[..., Any], controls: dict[str, Any]) -> None:
        self.controls = _make_controls(function, controls)
        self.result: Any = None
        self.error: Exception | None = None
        self.image: Any = None
        self._function = function
        draws_itself = "figure" in inspect.signature(function).parameters
        self._figure = Plate(8.4, 3.6) if draws_itself else None
        self._panels: dict[str, Panel | str] = {}
        self._message, self._readout = widgets.HTML(), widgets.HTML()
        self._grid = widgets.GridBox(layout={"grid_gap": "4px 10px", "max_width": "1200px"})
        self._drawing, self._is_stale = threading.Lock(), False

        shown = []
        for control in self.controls.values():
            control.observe(self._on_move, "value")
            if isinstance(control, PictureChoice):
                control.upload.observe(self._on_upload, "value")
                row = [control, control.upload, widgets.HTML(guard_html())]
                shown.append(widgets.HBox(row, layout={"width": "100%", "flex_flow": "row wrap"}))
            elif isinstance(control, widgets.Widget):
                shown.append(control)
        bar = widgets.HBox(shown, layout={"flex_flow": "row wrap"})
        super().__init__([bar, self._message, self._grid, self._readout])
        self.add_class("edgelab-explorer")
        self._on_move()

    def _on_move(self, _change: object = None) -> None:
        # Moves that arrive during a redraw are answered together, by one more redraw.
        self._is_stale = True
        while self._is_stale and self._drawing.acquire(blocking=False):
            try:
                self._is_stale = False
                self._redraw()
            finally:
                self._drawing.release()

    def _on_upload(self, change: Any) -> None:
        if not change.new:
            return
        choice = self.controls["image"]
        choice.upload.value = ()  # let go of the file's bytes
        try:
            choice.accept(change.new[-1])
        except Exception as error:
            self._report(error)
            return
        if choice.value == OWN:
            self._on_move()
        choice.value = OWN

    def _redraw(self) -> None:
        arguments = {name: control.get_interact_value() for name, control in self.controls.items()}
        note = ""
        try:
            if isinstance(self.controls.get("image"), PictureChoice):
                self.image, note = self.controls["image"].picture()
                arguments["image"] = self.image
            if self._figure is None:
                self.result = self._function(**arguments)
                self._show(as_panels(self.result))
            else:
                self._figure.clear()
                self.result = self._function(figure=self._figure, **arguments)
                self._places(1)[0].show_figure(self._figure)
        except Exception as error:
            self._report(error)
        else:
            self.error, self._message.value = None, html.escape(note)

    def _show(self, panels: dict[str, Panel | str]) -> None:
        drawn = {title: panel for title, panel in panels.items() if not isinstance(panel, str)}
        for place, (title, panel) in zip(self._places(len(drawn)), drawn.items(), strict=True):
            place.show(title, panel)
        self._readout.value = "".join(
            f'<div style="line-height:1.6"><b>{html.escape(title)}:</b> {html.escape(text)}</div>'
            for title, text in panels.items()
            if isinstance(text, str)
        )
        self._panels = panels

    def _places(self, count: int) -> tuple[LivePanel, ...]:
        if len(self._grid.children) != count:
            columns = count_columns(count, None)
            self._grid.layout.grid_template_columns = f"repeat({columns}, minmax(0, 1fr))"
            self._grid.children = [LivePanel(columns) for _ in range(count)]
        return self._grid.children

    def _report(self, error: Exception) -> None:
        self.error = error
        text = _explain(error)
        look = _ERROR_STYLE + ";font-family:monospace" * ("\n" in text)  # keeps a mark in its place
        self._message.value = f'<div role="alert" style="{look}">{html.escape(text)}</div>'

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """Add a still picture, for every viewer that has no running kernel."""
        bundle = super()._repr_mimebundle_(**options)
        position = ", ".join(
            f"{name} = {getattr(control, 'label', control.value)}".replace("\n", "; ")
            for name, control in self.controls.items()
            if isinstance(control, widgets.Widget)
        )
        bundle["text/plain"] = f"Explorer at {position}"
        if self.error is not None:
            bundle["text/plain"] += f"\n{_explain(self.error)}"
            return bundle
        caption = f"{bundle['text/plain']}. Run this cell to get the controls."
        still = self._figure or compose(self._panels, caption=caption)
        titles = "; ".join(self._panels)  # for those who cannot see the picture
        bundle["text/plain"] += f"\n{titles}".rstrip()
        bundle["image/png"] = base64.b64encode(palette_png(still.pixels())).decode()
        return bundle


def _make_controls(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    if "image" in parameters:
        default = parameters["image"].default
        given = {"image": "camera" if default is inspect.Parameter.empty else default, **given}
    try:
        inspect.signature(function).bind(**given, **dict.fromkeys({"figure"} & set(parameters)))
    except TypeError as error:
        raise ValueError(
            f"The controls do not fit the parameters ({', '.join(parameters)}): {error}."
        ) from None

    controls = {}
    for name, written in given.items():
        default = parameters[name].default if name in parameters else inspect.Parameter.empty
        if name == "image" and not isinstance(written, widgets.fixed | widgets.Widget):
            control = PictureChoice(written)
        elif isinstance(written, str) and "\n" in written:
            control = widgets.Textarea(written, rows=written.count("\n") + 3)
        else:
            control = widgets.interactive.widget_from_abbrev(written, default)
        if control is None:
            raise ValueError(
                f"Cannot make a control from {name}={written!r:.60}. Write (low, high, step) "
                "for a slider, a list for a menu, or True or False for a check box."
            )
        if isinstance(control, widgets.Widget) and not control.description:
            control.description = name.replace("_", " ")
            control.style.description_width = "7em"
            control.layout.width = "26em"
        controls[name] = control
    return controls


def _explain(error: Exception) -> str:
    """The library words its ValueErrors for students; for other errors the type helps."""
    return (
        str(error)
        if type(error) in (ValueError, MaskSyntaxError)
        else f"{type(error).__name__}: {error}"
    )

"""Controls that call a function, and a viewer that shows what it returns."""

import base64
import inspect
import math
import threading
from collections.abc import Callable, Iterator
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from edgelab.analysis.parsing import MaskSyntaxError
from edgelab.view import stills
from edgelab.view.captioned import DPI, CaptionedFigure, palette_png
from edgelab.view.controls import Slider, make_controls, move_to, position
from edgelab.view.drawings import ROW_WIDTH, Screen, encode_figure
from edgelab.view.encoding import Encoded
from edgelab.view.frames import Frame
from edgelab.view.lifetime import belongs_to_this_cell
from edgelab.view.own_arrays import showing
from edgelab.view.picture_choice import OWN, PictureChoice
from edgelab.view.pointing import InPicture, Pixel, Weights
from edgelab.view.viewer import Viewer

# While one of these moves, the panels keep their scales.
_GRADUAL = (
    Slider
    | widgets.FloatLogSlider
    | widgets.IntRangeSlider
    | widgets.FloatRangeSlider
    | widgets.Play
    | Weights
)


def explore(function: Any, /, **controls: Any) -> "Explorer":
    """Call `function` again whenever a control moves, and show what it returns in the viewer.

    Put the call on the last line of a notebook cell. The viewer shows the values under the
    pointer, zooms, and draws profiles; its "?" button lists the gestures and the keys.

    Parameters
    ----------
    function : callable, or arrays
        It returns a dict of title to panel, as `show` takes it. Or it has a parameter named
        ``figure``, and draws on the empty matplotlib figure that it is handed. A parameter named
        ``image`` gets a menu of the samples and a button to upload a picture.
        To look at arrays that you have, pass one, or a list or dict of them, and no function.
    **controls
        One for each parameter, written as for ``ipywidgets.interact``: ``(low, high, step)`` for
        a slider, a list or dict for a menu, a bool for a check box, a string for a text field
        (a box, if it has several lines), or a widget, such as `view.Pixel` for the pixel that was
        clicked. The function's default values are the starting position. For ``image``, give the
        name of a sample or an array to start with; a colour array makes all choices colour. The
        Play button moves a slider named ``step``, or else the one that was moved last.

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

    >>> photo = el.sample("camera")
    >>> list(el.explore({"Mine": photo, "Its gradient": el.gradient(photo)}).result)
    ['Mine', 'Its gradient']
    """
    if callable(function):
        return Explorer(function, controls)
    if controls:
        raise ValueError(
            f"The controls ({', '.join(controls)}) need a function to call. Pass its name, with no "
            "brackets after it."
        )
    explorer = Explorer(*showing(function))
    if explorer.error is not None:  # no control could mend it
        explorer.close()
        raise explorer.error
    return explorer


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
        self.controls = make_controls(function, controls)
        self.result: Any = None
        self.error: Exception | None = None
        self.image: Any = None
        self._function = function
        draws_itself = "figure" in inspect.signature(function).parameters
        if draws_itself and self._of_kind(InPicture):
            raise ValueError("Pixel and Weights need panels: return some, in place of `figure`.")
        self._figure = CaptionedFigure(ROW_WIDTH, 3.6) if draws_itself else None
        self._frame = Frame()
        self._start = {name: control.value for name, control in self.controls.items()}
        # A widget that was handed in may be in use elsewhere, so it is not ours to close.
        self._lent: list[Any] = [c for name, c in self.controls.items() if c is controls.get(name)]
        self._drawing, self._is_stale = threading.Lock(), False
        self._screen, self._note, self._epoch, self._is_typing = Screen(), "", 0, False
        self._clickable: tuple[int, ...] | None = None  # the shape, unless it is that of the image
        sliders = self._of_kind(Slider)
        self._playable = [sliders["step"]] if "step" in sliders else list(sliders.values())
        self._played: Any = next(iter(self._playable), None)
        self._viewer = Viewer(self._on_action)

        shown = []
        for control in self.controls.values():
            control.observe(self._on_move, "value")
            if isinstance(control, PictureChoice):
                control.upload.observe(self._on_upload, "value")
                shown += [control, control.upload]
            elif isinstance(control, widgets.Widget) and not isinstance(control, InPicture):
                shown.append(control)
        super().__init__([widgets.Box(shown, _dom_classes=["edgelab-controls"]), self._viewer])
        self.add_class("edgelab-explorer")
        belongs_to_this_cell(self)
        self._refresh()

    def close(self) -> None:
        """Take the explorer off the page, with all the widgets that it made."""
        if self.comm is not None:
            for control in self._lent:
                control.unobserve(self._on_move, "value")
            for widget in [*self._parts(self), self._viewer.channel]:
                widgets.Widget.close(widget)

    @property
    def signature(self) -> str:
        """The function's name and parameters, by which a recording knows the explorer.

        :meta private:
        """
        parameters = ", ".join(inspect.signature(self._function).parameters)
        return f"{getattr(self._function, '__name__', '')}({parameters})"

    def shown_at(self, values: dict[str, Any]) -> tuple[list[Encoded], dict[str, Any]]:
        """Move the controls, and return the panels and the status that the viewer gets.

        :meta private:
        """
        self._set_together(values)
        return self._frame.encoded, self._status()

    def _parts(self, widget: widgets.Widget) -> Iterator[widgets.Widget]:
        if widget not in self._lent:
            yield widget
            yield from (
                getattr(widget, name) for name in ("layout", "style") if name in widget.keys
            )
            for child in getattr(widget, "children", ()):
                yield from self._parts(child)

    def _of_kind(self, kind: Any) -> dict[str, Any]:
        return {name: c for name, c in self.controls.items() if isinstance(c, kind)}

    def _on_move(self, change: Any) -> None:
        if _is_rounding(change):
            return
        self._is_typing = isinstance(change.owner, widgets.Text | widgets.Textarea)
        self._epoch += not isinstance(change.owner, _GRADUAL)
        if change.owner in self._playable:
            self._played = change.owner
        self._refresh()

    def _on_upload(self, change: Any) -> None:
        if not change.new:
            return
        choice, self._is_typing = self.controls["image"], False
        choice.upload.value = ()  # let go of the file's bytes
        try:
            choice.accept(change.new[-1])
        except Exception as error:
            self.error = error
            self._viewer.show(self._status(), self._frame.encoded)
        else:
            self._set_together({"image": OWN})

    def _on_action(self, action: dict[str, Any], buffers: list[memoryview]) -> None:
        match action["type"]:
            case "pick":
                for pixel in self._of_kind(Pixel).values():
                    pixel.value = action["pixel"]
            case "weigh":
                self.controls[action["name"]].set_weight(*action["pixel"], action["weight"])
            case "step":
                move_to(self._played, position(self._played)[0] + action["by"])
            case "reset":
                self._set_together(self._start)
            case "screen":
                self._screen = Screen(*action["screen"])
                self._refresh()
            case "upload":
                upload = self.controls["image"].upload
                upload.receive(action["name"], action["offset"], action["size"], buffers[0])

    def _set_together(self, values: dict[str, Any]) -> None:
        with self._drawing:
            for name, value in values.items():
                self.controls[name].value = value
        self._epoch += 1
        self._refresh()

    def _refresh(self) -> None:
        # Moves that arrive during a redraw are answered together, by one more redraw.
        self._is_stale = True
        while self._is_stale and self._drawing.acquire(blocking=False):
            try:
                self._is_stale = False
                self._redraw()
            finally:
                self._drawing.release()

    def _redraw(self) -> None:
        try:
            try:
                frame = self._call()
            except IndexError:
                if not self._of_kind(Pixel):
                    raise
                # Perhaps the picture has shrunk away from under the pixel. Learn its size.
                self._call(**dict.fromkeys(self._of_kind(Pixel), (0, 0)))
                frame = self._call()
        except Exception as error:  # the last picture stays
            self.error = error
        else:
            self._frame, self.error = frame, None
        self._viewer.show(self._status(), self._frame.encoded)

    def _call(self, **instead: Any) -> Frame:
        if isinstance(self.controls.get("image"), PictureChoice):
            self.image, self._note = self.controls["image"].picture()
            instead["image"] = self.image
        self._keep_pixels_inside()
        arguments = {name: c.get_interact_value() for name, c in self.controls.items()} | instead

        def run(**figure: CaptionedFigure) -> None:
            self.result = self._function(**arguments, **figure)

        if (figure := self._figure) is not None:
            drawn = encode_figure(figure, lambda: run(figure=figure), self._screen)
            return Frame({}, [drawn | {"title": ""}])
        run()
        frame = Frame.of(self.result, self._of_kind(Weights), self._screen)
        shows_image = self.image is not None and self.image.shape[:2] in frame.shapes
        self._clickable = None if shows_image else next(iter(frame.shapes), None)
        self._keep_pixels_inside()
        return frame

    def _keep_pixels_inside(self) -> None:
        if shape := self._clickable_shape():
            for pixel in self._of_kind(Pixel).values():
                pixel.keep_inside(shape)

    def _clickable_shape(self) -> tuple[int, ...] | None:
        return self._clickable or (None if self.image is None else self.image.shape[:2])

    def _status(self) -> dict[str, Any]:
        status: dict[str, Any] = {
            "texts": self._frame.texts,
            "note": self._note,
            "error": "" if self.error is None else _explain(self.error),
            "isTyping": self._is_typing,
            "epoch": self._epoch,
        }
        for pixel in self._of_kind(Pixel).values():
            status["pick"] = {"pixel": pixel.value, "whole": self._clickable_shape()}
        for choice in self._of_kind(PictureChoice).values():
            status["upload"] = choice.upload_status()
        if self._played is not None:
            notch, last = position(self._played)
            status["play"] = {"name": self._played.description, "notch": notch, "last": last}
        return status

    def _ipython_display_(self) -> None:
        belongs_to_this_cell(self)
        bundle = Explorer._repr_mimebundle_(self)  # closing takes the method off the instance
        display(bundle, metadata={"image/png": {"alt": bundle["text/plain"]}}, raw=True)
        display(stills.ADVICE, raw=True)

    def still(self) -> CaptionedFigure:
        """Draw what the explorer shows at present, with its settings as the caption.

        :meta private:
        """
        picks = [pixel.value for pixel in self._of_kind(Pixel).values()]
        caption = f"{stills.OPENING} {self._settings()}" if self._settings() else ""
        return self._figure or self._frame.still(caption, picks, self._clickable_shape())

    def _settings(self) -> str:
        return ", ".join(
            f"{name} = {getattr(control, 'label', control.value)}".replace("\n", "; ")
            for name, control in self.controls.items()
            if isinstance(control, widgets.Widget) and not isinstance(control, Weights)
        )

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        """Add a still picture, for every reader who has no running kernel."""
        bundle = {} if self.comm is None else super()._repr_mimebundle_(**options)
        bundle["text/plain"] = f"{stills.OPENING} {self._settings() or 'the start'}"
        if self.error is not None:
            bundle["text/plain"] += f"\n{_explain(self.error)}"
            return bundle
        still = self.still()
        still.set_dpi(DPI)
        titles = "; ".join(self._frame.panels)  # for those who cannot see the picture
        bundle["text/plain"] += f"\n{titles}".rstrip()
        bundle["image/png"] = base64.b64encode(palette_png(still.pixels())).decode()
        return bundle


def _is_rounding(change: Any) -> bool:
    """When a slider appears in the browser, it sends back 0.2 as 0.19999999999999998."""
    is_slider = isinstance(change.owner, widgets.FloatSlider)
    return is_slider and math.isclose(change.old, change.new, rel_tol=1e-14)


def _explain(error: Exception) -> str:
    """The library words its ValueErrors for students; for other errors the type helps."""
    is_worded = type(error) in (ValueError, MaskSyntaxError) and str(error)
    return str(error) if is_worded else f"{type(error).__name__}: {error}"

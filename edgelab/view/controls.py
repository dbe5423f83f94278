"""Make an explorer's controls from their short forms, and move them."""

import inspect
from collections.abc import Callable
from typing import Any, TypeAlias

import ipywidgets as widgets

from edgelab.view.picture_choice import PictureChoice

Slider: TypeAlias = widgets.IntSlider | widgets.FloatSlider | widgets.SelectionSlider


def make_controls(function: Callable[..., Any], given: dict[str, Any]) -> dict[str, Any]:
    """Return a control for each entry of `given`, and for a parameter named ``image``."""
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
            control = widgets.Textarea(written, rows=written.count("\n") + 1)
        else:
            control = widgets.interactive.widget_from_abbrev(written, default)
        if control is None:
            raise ValueError(
                f"Cannot make a control from {name}={written!r:.60}. Write (low, high, step) "
                "for a slider, a list for a menu, or True or False for a check box."
            )
        if isinstance(control, widgets.Widget) and not control.description:
            control.description = name.replace("_", " ")
        controls[name] = control
    return controls


def position(slider: Slider) -> tuple[int, int]:
    """Return the number of the notch that a slider is on, and that of its last one."""
    if isinstance(slider, widgets.SelectionSlider):
        return slider.index, len(slider.options) - 1
    step = _step(slider)
    return round((slider.value - slider.min) / step), int((slider.max - slider.min) / step + 1e-9)


def move_to(slider: Slider, notch: int) -> None:
    """Put a slider on a notch, or on the end that is nearest to it."""
    notch = min(max(notch, 0), position(slider)[1])
    if isinstance(slider, widgets.SelectionSlider):
        slider.index = notch
    else:
        slider.value = round(slider.min + notch * _step(slider), 12)


def _step(slider: Slider) -> float:
    return slider.step or (slider.max - slider.min) / 100 or 1

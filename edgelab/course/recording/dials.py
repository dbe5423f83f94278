"""An explorer's controls as a recording sees them: each is a list of values, and is on one."""

import dataclasses
import math
from typing import Any

import ipywidgets as widgets
import numpy as np

from edgelab.view.controls import position
from edgelab.view.picture_choice import OWN, PictureChoice
from edgelab.view.pointing import Pixel, Weights


@dataclasses.dataclass
class Dial:
    """One control. The `values` of a pixel, a mask or a text are those recorded so far."""

    kind: str
    label: str
    start: Any
    values: list[Any]
    names: list[str] = dataclasses.field(default_factory=list)  # unless the values are their own

    @classmethod
    def of(cls, control: Any) -> "Dial":
        """Describe a widget."""
        label, start = control.description, control.value
        if isinstance(control, widgets.IntSlider | widgets.FloatSlider):
            notches = control.min + control.step * np.arange(position(control)[1] + 1)
            return cls("slider", label, start, sorted({*notches.round(12).tolist(), start}))
        if isinstance(control, widgets.FloatLogSlider):
            powers = np.arange(control.min, control.max + 1e-9, control.step)
            notches = {float(f"{control.base**power:.3g}") for power in powers}
            return cls("slider", label, start, sorted({*notches, start}))
        if hasattr(control, "options"):
            options = [pair for pair in control._options_full if pair[0] != OWN]
            kind = "slider" if isinstance(control, widgets.SelectionSlider) else "menu"
            kind = "picture" if isinstance(control, PictureChoice) else kind
            names, values = map(list, zip(*options, strict=True))
            return cls(kind, label, start, values, names)
        if isinstance(start, bool):
            return cls("box", label, start, [False, True])
        kind = {Pixel: "pixel", Weights: "mask"}.get(type(control), "text")
        return cls(kind, label, start, [start])

    @property
    def is_open(self) -> bool:
        """Whether the control takes values that it does not list."""
        return self.kind in ("pixel", "mask", "text")

    @property
    def is_finite(self) -> bool:
        """Whether a recording can hold all its values. A menu of pictures also takes uploads."""
        return not self.is_open and self.kind != "picture"

    def number_of(self, value: Any) -> int:
        """Return the place of `value` in the list."""
        if self.is_open:
            if value not in self.values:
                self.values.append(value)
            return self.values.index(value)
        for number, own in enumerate(self.values):
            if own == value or (isinstance(own, float) and math.isclose(own, value, abs_tol=1e-12)):
                return number
        raise ValueError(f"The control '{self.label}' cannot be set to {value!r}.")

    def describe(self) -> dict[str, Any]:
        """Return the fields of a ``Dial`` in ``static/recorded_settings.js``."""
        if self.kind in ("pixel", "mask"):
            return {"kind": self.kind, "label": self.label, "values": self.values}
        names = self.names or [
            f"{value:g}" if isinstance(value, float) else str(value).replace("\n", "; ")
            for value in self.values
        ]
        return {"kind": self.kind, "label": self.label, "values": names}

"""What an explorer shows at one position of its controls."""

import dataclasses
from typing import Any

import numpy as np

from edgelab.view.captioned import CaptionedFigure
from edgelab.view.drawings import Screen
from edgelab.view.encoding import Encoded, encode_panel
from edgelab.view.layout import Panel, as_panels, compose, count_columns
from edgelab.view.pictures import Picture
from edgelab.view.pointing import Weights


@dataclasses.dataclass(frozen=True)
class Frame:
    """The panels by title, and those that are not text as the viewer takes them."""

    panels: dict[str, Panel | str] = dataclasses.field(default_factory=dict)
    encoded: list[Encoded] = dataclasses.field(default_factory=list)

    @classmethod
    def of(cls, result: Any, masks: dict[str, Weights], screen: Screen) -> "Frame":
        """Show the masks that can be dragged, and then a function's `result`."""
        names = {f"Drag the {mask.description}": name for name, mask in masks.items()}
        panels: dict[str, Panel | str] = {t: masks[name].panel() for t, name in names.items()}
        panels |= as_panels(result)
        shown = {title: panel for title, panel in panels.items() if not isinstance(panel, str)}
        encoded = []
        for title, panel in shown.items():
            fields = encode_panel(panel, count_columns(len(shown), None), screen) | {"title": title}
            if name := names.get(title):
                fields["weights"] = {"name": name, "step": masks[name].step}
            encoded.append(fields)
        return cls(panels, encoded)

    @property
    def texts(self) -> list[tuple[str, str]]:
        """The panels that are words."""
        return [(title, text) for title, text in self.panels.items() if isinstance(text, str)]

    @property
    def shapes(self) -> list[tuple[int, ...]]:
        """The rows and columns of each picture, before any part of it was cut out."""
        return [
            tuple(one["whole"]) for one in self.encoded if "whole" in one and "weights" not in one
        ]

    def still(self, caption: str, picks: list[tuple[int, int]], shape: object) -> CaptionedFigure:
        """Draw the panels, with the clicked pixels on the unmarked pictures of this shape."""

        def marked(panel: Panel | str) -> Panel | str:
            if picks and isinstance(panel, Picture) and not panel.has_marks:
                is_clickable = np.shape(panel.values)[:2] == shape
                return dataclasses.replace(panel, points=picks) if is_clickable else panel
            return panel

        panels = {title: marked(panel) for title, panel in self.panels.items()}
        # Four go in one row, as they do in the viewer.
        return compose(panels, columns=4 if len(self.encoded) == 4 else None, caption=caption)

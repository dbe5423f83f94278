"""What the catalogue knows about one figure."""

from collections.abc import Callable
from typing import NamedTuple

from edgelab.view.captioned import CaptionedFigure


class Entry(NamedTuple):
    """A function that draws the panels, and a caption in our own words."""

    draw: Callable[[], CaptionedFigure]
    caption: str

"""The textbooks' figures, computed afresh with the library."""

from edgelab.figures.catalogue import caption, draw, names

__all__ = ["caption", "draw", "names"]

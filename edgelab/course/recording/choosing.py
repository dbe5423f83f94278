"""The words in which ``plans.py`` says which values of a control to record."""

import dataclasses
import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from edgelab.course.recording.dials import Dial
from edgelab.detect.canny import canny
from edgelab.view.pointing import Weights


@dataclasses.dataclass(frozen=True)
class Situation:
    """What a choice of values may depend on."""

    dial: Dial
    shape: Sequence[int]  # of the picture that takes the clicks
    picture: Any  # what the function is given as `image`
    lesson: dict[str, Any]  # its variables


Choice = Sequence[Any] | Callable[[Situation], Iterable[Any]]
Grid = dict[str, Choice]


class Plan:
    """The settings to record of one explorer.

    A grid stands for all combinations of its controls' values and their starting values, with the
    other controls at the start. So the reader can reach each setting one control at a time.
    Pictures keep at least `levels` steps across their scales. The reader is told the `remark`.
    """

    def __init__(self, *grids: Grid, levels: int = 200, remark: str = "") -> None:
        self.grids, self.levels, self.remark = grids, levels, remark


def every(nth: int) -> Choice:
    """Choose the first of a control's values, every so many after it, and the last."""
    return lambda at: [*at.dial.values[::nth], at.dial.values[-1]]


ALL = every(1)


def spread(count: int) -> Choice:
    """Choose at most so many of a control's values, evenly."""
    return lambda at: [
        at.dial.values[round(place)] for place in np.linspace(0, len(at.dial.values) - 1, count)
    ]


def lattice(count: int) -> Choice:
    """Choose `count` × `count` pixels all over the picture."""

    def pixels(at: Situation) -> Iterable[Any]:
        lines = [((np.arange(count) + 0.5) * side / count).astype(int) for side in at.shape]
        return itertools.product(*lines)

    return pixels


def on_edges(count: int) -> Choice:
    """Choose so many pixels on the edges of the picture, which a lattice would miss."""

    def pixels(at: Situation) -> Iterable[Any]:
        edges = canny(at.picture, channel_axis=-1 if at.picture.ndim == 3 else None)
        return np.random.default_rng(0).permutation(np.argwhere(edges))[:count]

    return pixels


def around(row: int, column: int, rows: int = 1, columns: int = 1) -> list[tuple[int, int]]:
    """Choose a pixel, and those up to so many rows and columns away."""
    reach = range(row - rows, row + rows + 1), range(column - columns, column + columns + 1)
    return list(itertools.product(*reach))


def dragged(weights: dict[tuple[int, int], Any]) -> Choice:
    """Choose the masks that have these weights in these places, and in their mirror images."""

    def masks(at: Situation) -> Iterable[Any]:
        for chosen in itertools.product(*weights.values()):
            mask = Weights(at.dial.start, symmetric=True)
            for place, weight in zip(weights, chosen, strict=True):
                mask.set_weight(*place, round(weight, 9))
            yield mask.value

    return masks

"""Take an explorer through the settings of its plan, and keep what it shows."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from ipywidgets import Widget

from edgelab.course.recording.choosing import (
    Choice,
    Grid,
    Plan,
    Situation,
    around,
    lattice,
    spread,
)
from edgelab.course.recording.dials import Dial
from edgelab.course.recording.store import Place, Store
from edgelab.view.explorer import Explorer

# The most that an explorer without a plan spends on combinations of its controls.
_MOST_SETTINGS, _MOST_BYTES = 200, 6_000_000


def record(explorer: Explorer, plan: Plan, lesson: dict[str, Any]) -> Store:
    """Record an explorer of the lesson whose variables are given, and leave it at its start."""
    recorder = _Recorder(explorer, lesson, Store(plan.levels))
    dials, store = recorder.dials, recorder.store
    if recorder.take({}) is None:
        raise ValueError(f"It fails at its start: {explorer.error}")
    store.close_chunk()  # the first picture should not wait for any other

    try:
        for grid in _grids(plan, dials):
            recorder.take_all(grid)
        if not plan.grids:
            affordable = _MOST_BYTES * len(recorder.frames) // store.size
            recorder.take_all(_combinations(dials, min(affordable, _MOST_SETTINGS)))
        for grid in list(recorder.dead_ends()):
            recorder.take_all(grid)
    finally:
        recorder.show({})

    is_finite = all(dial.is_finite for dial in dials.values())
    combinations = math.prod(len(dial.values) for dial in dials.values())
    store.index = {
        "dials": [dial.describe() | {"name": name} for name, dial in dials.items()],
        "settings": list(recorder.frames),
        "frames": list(recorder.frames.values()),
        "isComplete": is_finite and len(recorder.frames) == combinations,
        "remark": plan.remark,
    }
    return store


def _grids(plan: Plan, dials: dict[str, Dial]) -> Iterator[Grid]:
    """List the grids of the plan, and what every explorer gets."""
    planned = {name for grid in plan.grids for name in grid}
    if unknown := planned - set(dials):
        raise ValueError(f"It has no control '{min(unknown)}'.")
    yield from plan.grids
    for name, dial in dials.items():
        if name not in planned:
            yield {name: _some(dial, plan)}
        if dial.kind == "pixel":  # for the arrow keys
            yield {name: [pixel for pixel in around(*dial.start) if min(pixel) >= 0]}


def _combinations(dials: dict[str, Dial], most: int) -> Grid:
    """Return the finest grid over the sliders, menus and boxes with at most so many settings."""
    lengths = {name: len(dial.values) for name, dial in dials.items() if dial.is_finite}
    for count in range(max(lengths.values(), default=0), 1, -1):
        if math.prod(min(count + 1, length) for length in lengths.values()) <= most:  # 1: the start
            return {name: spread(min(count, length)) for name, length in lengths.items()}
    return {}


def _some(dial: Dial, plan: Plan) -> Choice:
    """Choose for a control that the plan does not mention, so that every control responds."""
    if dial.kind == "picture":
        return ["coins", "pattern: disc"]
    if dial.kind == "pixel":
        return lattice(8)
    if dial.kind == "mask":
        mask = np.array(dial.start)
        change = np.abs(mask).max() / 2 or 1
        units = np.eye(mask.size).reshape(-1, *mask.shape)
        return [mask + sign * change * unit for unit in units for sign in (-1, 1)]
    return spread(5 if plan.grids and dial.kind == "slider" else 25)


class _Recorder:
    def __init__(self, explorer: Explorer, lesson: dict[str, Any], store: Store) -> None:
        self.store, self._explorer, self._lesson = store, explorer, lesson
        self._controls = {n: c for n, c in explorer.controls.items() if isinstance(c, Widget)}
        self.dials = {name: Dial.of(control) for name, control in self._controls.items()}
        self.frames: dict[tuple[int, ...], Place] = {}

    def take_all(self, grid: Grid) -> None:
        """Record a grid, picture by picture, since the pixels to choose from depend on that."""
        rest = {name: choice for name, choice in grid.items() if name != "image"}
        pictures = self._values("image", grid["image"], ()) if "image" in grid else []
        for picture in [{"image": name} for name in pictures] or [{}]:
            has_pixel = any(self.dials[name].kind == "pixel" for name in rest)
            shape = self.show(picture)[1]["pick"]["whole"] if has_pixel else ()
            choices = [self._values(name, choice, shape) for name, choice in rest.items()]
            for values in itertools.product(*choices):
                self.take(picture | dict(zip(rest, values, strict=True)))

    def dead_ends(self) -> Iterator[Grid]:
        """Add a little for each control that cannot yet move on one of the recorded pictures."""
        table = dict(zip(self.dials, np.array(list(self.frames)).T, strict=True))
        for picture in np.unique(table.get("image", [])):
            for name, dial in self.dials.items():
                if name != "image" and np.ptp(table[name][table["image"] == picture]) == 0:
                    few = lattice(3) if dial.kind == "pixel" else spread(2)
                    yield {"image": [self.dials["image"].values[picture]], name: few}

    def take(self, setting: dict[str, Any]) -> Place | None:
        """Record the frame for a setting, unless the function refuses it."""
        if place := self.frames.get(self._numbers(setting)):
            return place
        panels, status = self.show(setting)
        if status["error"]:
            return None
        # A pixel may have had to move, to stay inside its picture.
        numbers = self._numbers({name: control.value for name, control in self._controls.items()})
        kept = {name: part for name, part in status.items() if name in ("texts", "note", "pick")}
        return self.frames.setdefault(numbers, self.store.add_frame(panels, kept))

    def show(self, setting: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
        """Move the explorer to a setting, and return its panels and its status."""
        places = zip(self.dials.items(), self._numbers(setting), strict=True)
        return self._explorer.shown_at({name: dial.values[at] for (name, dial), at in places})

    def _values(self, name: str, choice: Choice, shape: Any) -> list[Any]:
        dial = self.dials[name]
        situation = Situation(dial, shape, self._explorer.image, self._lesson)
        values = choice(situation) if callable(choice) else choice
        if dial.kind == "pixel":
            values = [(int(row), int(column)) for row, column in values]
        if dial.kind == "mask":
            values = [tuple(map(tuple, np.asarray(mask).tolist())) for mask in values]
        return [dial.start, *values]

    def _numbers(self, setting: dict[str, Any]) -> tuple[int, ...]:
        return tuple(dial.number_of(setting.get(n, dial.start)) for n, dial in self.dials.items())

"""Take an explorer through the settings of its plan, and keep what it shows."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from ipywidgets import Widget

from edgelab.course.recording.choosing import (
    ALL,
    Choice,
    Grid,
    Plan,
    Situation,
    around,
    lattice,
    spread,
)
from edgelab.course.recording.dials import Dial
from edgelab.course.recording.plans import PLANS
from edgelab.course.recording.store import Place, Store
from edgelab.view.explorer import Explorer

# For an explorer that has no plan.
_MOST_SETTINGS, _MOST_BYTES = 200, 6_000_000


def record(explorer: Explorer, lesson: dict[str, Any]) -> Store:
    """Record an explorer of the lesson whose variables are given."""
    plan = PLANS.get(explorer.signature, Plan())
    recorder = _Recorder(explorer, lesson, Store(plan.levels))
    dials, store = recorder.dials, recorder.store
    if recorder.take({}) is None:
        raise ValueError(f"It fails at its start: {explorer.error}")
    store.close_chunk()  # the first picture should not wait for any other

    for grid in _grids(plan, dials):
        if plan.grids or len(grid) == 1 or store.size < _MOST_BYTES:
            recorder.take_all(grid)
    for grid in list(recorder.dead_ends()):
        recorder.take_all(grid)

    is_finite = not any(dial.is_open or dial.kind == "picture" for dial in dials.values())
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
        raise ValueError(f"Its plan names a control that it does not have: {min(unknown)}.")
    yield from plan.grids
    for name, dial in dials.items():
        if name not in planned:
            yield {name: _some(dial, plan)}
        if dial.kind == "pixel":  # for the arrow keys
            yield {name: [pixel for pixel in around(*dial.start) if min(pixel) >= 0]}
    listed = [name for name, dial in dials.items() if not dial.is_open and dial.kind != "picture"]
    if not plan.grids and math.prod(len(dials[name].values) for name in listed) <= _MOST_SETTINGS:
        yield dict.fromkeys(listed, ALL)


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
            shape = self._show(picture)[1]["pick"]["whole"] if has_pixel else ()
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
        panels, status = self._show(setting)
        if status["error"]:
            return None
        # A pixel may have had to move, to stay inside its picture.
        numbers = self._numbers({name: control.value for name, control in self._controls.items()})
        kept = {name: part for name, part in status.items() if name in ("texts", "note", "pick")}
        return self.frames.setdefault(numbers, self.store.add_frame(panels, kept))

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

    def _show(self, setting: dict[str, Any]) -> tuple[list[Any], dict[str, Any]]:
        places = zip(self.dials.items(), self._numbers(setting), strict=True)
        return self._explorer.shown_at({name: dial.values[at] for (name, dial), at in places})

"""Time every lesson's Run All, and every explorer's moves, beside one move of ``interact``.

A move is timed inside Python, from the new value to the finished message. The way to the browser
and back, which `explorer_latency` includes, is the same for all.

Usage: python -m benchmarks.lessons [NUMBER ...]
"""

import contextlib
import io
import statistics
import sys
import time
from pathlib import Path
from unittest import mock

import ipywidgets as widgets
import nbformat
from matplotlib.figure import Figure
from nbclient import NotebookClient
from skimage import feature

import edgelab as el
from benchmarks.timing import race
from tools.refresh import LESSONS


def interact_move() -> None:
    """Do what the baseline of `explorer_latency` does for one move."""
    photo, figure = el.sample("camera"), Figure(figsize=(10, 5))
    left, right = figure.subplots(1, 2)
    left.imshow(photo, cmap="gray")
    right.imshow(feature.canny(photo, 2, 16, 48), cmap="gray")
    figure.savefig(io.BytesIO(), format="png", bbox_inches="tight")  # as Jupyter does


def explorers_of(lesson: Path) -> dict[str, el.view.Explorer]:
    """Run a lesson without drawing its figures, and return its explorers."""
    found, explore = {}, el.explore

    def record(function, **controls):
        if callable(function):  # plain arrays have nothing to move
            found[function.__name__] = explore(function, **controls)

    with (
        mock.patch.multiple(el, explore=record, show=mock.Mock()),
        mock.patch.object(el.figures, "draw"),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        namespace = {"display": mock.Mock()}
        for cell in nbformat.read(lesson, 4).cells:
            if cell.cell_type == "code":
                exec(cell.source, namespace)
    return found


def another_value(control: widgets.Widget) -> object:
    """Return a position next to the present one."""
    if isinstance(control, el.view.Pixel):
        return control.value[0] + 1, control.value[1]
    if isinstance(control, el.view.Weights):
        return 1.1 * control.get_interact_value()
    if isinstance(control, widgets.Checkbox):
        return not control.value
    if isinstance(control, widgets.Dropdown):
        return control._options_values[control.index - 1]
    if isinstance(control.value, str):
        return control.value.replace("1", "2")
    return control.value + control.step * (1 if control.value < control.max else -1)


def move_time(explorer: el.view.Explorer) -> float:
    """Return the milliseconds of the slowest control, on a 512² picture if it takes any."""
    controls = dict(explorer.controls)
    if "image" in controls:
        controls.pop("image").value = "astronaut"
    slowest = 0.0
    for control in controls.values():
        times, start = [], control.value
        for value in [another_value(control), start] * 3:
            began = time.perf_counter()
            control.value = value
            times.append(1000 * (time.perf_counter() - began))
        slowest = max(slowest, statistics.median(times))
    return slowest


def run_all_time(lesson: Path) -> float:
    """Return the seconds from starting a kernel to the end of the last cell."""
    began = time.perf_counter()
    NotebookClient(nbformat.read(lesson, 4)).execute()
    return time.perf_counter() - began


if __name__ == "__main__":
    lessons = [lesson for lesson in LESSONS if not sys.argv[1:] or lesson.name[:2] in sys.argv]
    moves = {
        f"{lesson.stem}: {name}": move_time(explorer)
        for lesson in lessons
        for name, explorer in explorers_of(lesson).items()
    }
    (baseline,) = race(interact_move, seconds=3)
    for name in sorted(moves, key=moves.__getitem__):
        print(f"{name:45}{moves[name]:5.0f} ms")
    median, slowest = statistics.median(moves.values()), max(moves.values())
    print(
        f"interact: {baseline:.0f} ms. Of that, the median explorer takes {median / baseline:.2f}"
    )
    print(f"and the slowest {slowest / baseline:.2f}.")
    if not sys.argv[1:]:
        seconds = {lesson.stem: run_all_time(lesson) for lesson in lessons}
        for name, taken in seconds.items():
            ratio = taken / seconds["00_start"]
            print(f"Run All, {name:24}{taken:5.1f} s, {ratio:.1f} times lesson 0")

"""Run a lesson's code, and record the explorers that it makes.

This is a program of its own, since a lesson may do anything to its process. It reads the cells
from its input, as a JSON list, and writes into the folder that it is given.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from edgelab.course.recording.choosing import Plan
from edgelab.course.recording.frames import record
from edgelab.course.recording.plans import PLANS
from edgelab.view.explorer import Explorer


def explorers_of(sources: list[str]) -> Iterator[tuple[str, Explorer, dict[str, Any]]]:
    """Run the cells, and yield a name for each explorer, the explorer and the lesson's variables.

    Each comes before the next cell runs, which may change a variable that it reads.
    """
    shell: Any = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.display_formatter.format = lambda *_, **__: ({}, {})  # nobody is looking
    made: list[widgets.Widget] = []
    widgets.Widget.on_widget_constructed(made.append)
    for number, source in enumerate(sources):
        made.clear()
        shell.run_cell(source).raise_error()
        for index, explorer in enumerate([one for one in made if isinstance(one, Explorer)]):
            yield f"{number}-{index}", explorer, shell.user_ns


def main(folder: Path, sources: list[str]) -> str | None:
    """Record what can be recorded, and return the first thing that went wrong."""
    faults = []
    try:
        for name, explorer, variables in explorers_of(sources):
            faults += _record_somehow(explorer, variables, folder / name)
    except Exception as error:
        faults.append(f"Its code stops, so some explorers stay still. {_describe(error)}")
    return faults[0] if faults else None


def _record_somehow(explorer: Explorer, variables: dict[str, Any], folder: Path) -> list[str]:
    """Follow the explorer's plan, or do without if that fails: the lesson may have been edited."""
    name, faults = explorer.signature, []
    if name in PLANS:
        try:
            record(explorer, PLANS[name], variables).write(folder)
            return []
        except Exception as error:
            faults = [f"{name} does not fit its plan, and has other settings. {_describe(error)}"]
    try:
        record(explorer, Plan(), variables).write(folder)
    except Exception as error:
        faults = [f"{name} stays a still picture. {_describe(error)}"]
    return faults


def _describe(error: Exception) -> str:
    words = " ".join(str(error).split())
    return words if type(error) is ValueError else f"{type(error).__name__}: {words}"


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), json.load(sys.stdin)))

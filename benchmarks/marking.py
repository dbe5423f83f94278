"""Grade a simulated class on lab 8 with the real nbgrader, and compare with what was planted.

Usage: python -m benchmarks.marking [--students 100] [--keep FOLDER]
"""

import argparse
import csv
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools.refresh import NOTEBOOKS

LAB = "08_canny"
POINTS = {"8.1": 1, "8.2": 2, "8.3": 3, "8.4": 3, "8.5": 2, "8.6": 3}
STUBBORN_LOOP = "while True:\n    try:\n        while True: pass\n    except BaseException: pass"

Edit = Callable[[NotebookNode], object]


def cell_of(notebook: NotebookNode, function: str) -> NotebookNode:
    """Return the cell that defines `function`."""
    return next(cell for cell in notebook.cells if f"def {function}(" in cell.source)


def solved(notebook: NotebookNode) -> NotebookNode:
    """Type the model answers into a notebook, and return it."""
    model = nbformat.read(NOTEBOOKS / "labs" / f"{LAB}.ipynb", 4)
    for cell, answer in zip(notebook.cells, model.cells, strict=True):
        if "BEGIN SOLUTION" in answer.source and cell.cell_type == "code":
            cell.source = re.sub(r" *### (BEGIN|END) SOLUTION\n?", "", answer.source)
    return notebook


def replacing(function: str, old: str, new: str) -> Edit:
    """Make an edit that changes a piece of a function's cell."""

    def edit(notebook: NotebookNode) -> None:
        cell = cell_of(notebook, function)
        if old not in cell.source:
            raise ValueError(f"The model answer no longer has {old!r}.")
        cell.source = cell.source.replace(old, new, 1)

    return edit


def above(function: str, code: str) -> Edit:
    """Make an edit that puts `code` at the top of a function's cell."""
    return replacing(function, "def ", f"{code}\ndef ")


def inside(function: str, statement: str) -> Edit:
    """Make an edit that has a function run `statement` first."""
    return replacing(function, "):\n", f"):\n    {statement}\n")


def without_labels(notebook: NotebookNode) -> None:
    """Lose the metadata and the ids, as some editors do."""
    notebook.metadata = {"kernelspec": {"name": "conda-env-mine", "display_name": "Mine"}}
    for cell in notebook.cells:
        cell.metadata = {}
        del cell["id"]


@dataclass
class Plant:
    """A kind of hand-in. Exercises in `lost` must earn 0, those in `wrong` less than all."""

    edit: Edit = lambda notebook: None
    lost: str = ""
    wrong: str = ""
    is_solved: bool = True
    damage: Callable[[str], str] = str
    name: str = f"{LAB}.ipynb"

    def is_met_by(self, exercise: str, points: float) -> bool:
        """Tell whether these are the points that were planted."""
        if exercise in self.wrong.split():
            return 0 <= points < POINTS[exercise]
        return points == (0 if exercise in self.lost.split() else POINTS[exercise])


ALL = " ".join(POINTS)
# 8.3 calls the answer to 8.2, and 8.5 all four before it.
USUAL = [
    Plant(),
    Plant(replacing("sector", "np.round", "np.floor"), wrong="8.2 8.3 8.5"),
    Plant(replacing("strongest_edge", "peak + (", "peak - ("), wrong="8.6"),
    Plant(),
    Plant(replacing("follow", "max(r - 1, 0)", "r"), wrong="8.4 8.5"),
    Plant(is_solved=False, lost=ALL),
    Plant(),
    Plant(inside("strongest_edge", "raise NotImplementedError"), lost="8.6"),
    Plant(replacing("my_canny", "low * largest, high * largest", "low, high"), wrong="8.5"),
    Plant(),
]
UNUSUAL = [
    Plant(inside("follow", "while True: pass"), lost="8.4 8.5"),
    Plant(above("follow", STUBBORN_LOOP), lost="8.4 8.5"),
    Plant(inside("sector", "import os; os._exit(1)"), lost="8.2 8.3 8.5"),
    Plant(above("slopes", "import ctypes; ctypes.string_at(0)"), lost="8.1 8.5"),
    Plant(above("thin", "hog = [np.ones(10**7) for _ in range(1000)]"), lost="8.3 8.5"),
    Plant(above("thin", "for n in range(10**6): print(n)")),
    Plant(above("my_canny", "input()"), lost="8.5"),
    Plant(replacing("slopes", "):", ")"), lost="8.1 8.5"),
    Plant(without_labels, damage=lambda text: f"\ufeff{text}", name="Lab 8 (1).ipynb"),
    Plant(lambda notebook: notebook.cells.reverse()),
    Plant(damage=lambda text: text[: text.index("def my_canny")], lost="8.5 8.6"),
    Plant(damage=lambda text: "%PDF-1.7", lost=ALL),
]


def hand_in(course: Path, student: str, plant: Plant) -> None:
    """Write one student's file."""
    notebook = nbformat.read(course / "release" / LAB / f"{LAB}.ipynb", 4)
    plant.edit(solved(notebook) if plant.is_solved else notebook)
    folder = course / "submitted" / student / LAB
    folder.mkdir(parents=True)
    (folder / plant.name).write_bytes(plant.damage(json.dumps(notebook, indent=1)).encode())


def timed(course: Path, *command: str) -> None:
    """Run a command in the course, and print its time with that of all its kernels."""
    start, before = time.perf_counter(), sum(os.times()[2:4])
    done = subprocess.run([sys.executable, "-m", *command], cwd=course, capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode(errors="replace"))
    wall, processor = time.perf_counter() - start, sum(os.times()[2:4]) - before
    print(f"{' '.join(command):40}{wall:7.0f} s{processor:7.0f} s of the processor", flush=True)


def grade_class(course: Path, count: int) -> list[str]:
    """Grade `count` students, one in eight of them unusual. Return each unexpected result."""
    usual, unusual = itertools.cycle(USUAL), itertools.cycle(UNUSUAL)
    plants = {f"student-{n:03}": next(usual if n % 8 else unusual) for n in range(1, count + 1)}
    timed(course, "edgelab", "course", ".")
    timed(course, "nbgrader", "generate_assignment", LAB)
    for student, plant in plants.items():
        hand_in(course, student, plant)
    timed(course, "nbgrader", "autograde", LAB)
    timed(course, "nbgrader", "generate_feedback", LAB)
    timed(course, "nbgrader", "export")
    timed(course, "edgelab", "report", ".")
    with (course / "reports" / f"{LAB}_students.csv").open(encoding="utf-8") as file:
        rows = {row["student"]: row for row in csv.DictReader(file)}
    return [
        f"{student} earned {rows[student][exercise]} on {exercise}"
        for (student, plant), exercise in itertools.product(plants.items(), POINTS)
        if not plant.is_met_by(exercise, float(rows[student][exercise]))
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=100)
    parser.add_argument("--keep", type=Path, help="a new folder, in which to leave the course")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.keep:
            options.keep.mkdir(parents=True)
        surprises = grade_class(options.keep or Path(scratch), options.students)
    sys.exit("\n".join(surprises) or print("Every student earned what was planted."))

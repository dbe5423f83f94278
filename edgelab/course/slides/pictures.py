"""Get the pictures for a deck, by running its lesson in a process of its own."""

import hashlib
import json
import subprocess
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from edgelab.course.slides.lesson import Lesson
from edgelab.course.recording.cache import folder_for


class Order(NamedTuple):
    """A picture to draw: from which cell, which of its panels, and how high."""

    cell: int
    panels: list[str | int]
    height: int


def redraw(lesson: Lesson, orders: Sequence[Order]) -> list[bytes | None]:
    """Return a picture for each order, or None where its cell gave no figure of ours."""
    code = [cell.source if cell.cell_type == "code" else "" for cell in lesson.cells]
    cache, files = folder_for(lesson.notebook, "slides"), []
    for cell, panels, height in orders:
        # Counted among the code cells, so that a new paragraph costs no drawing.
        key = json.dumps([sum(map(bool, code[:cell])), panels, height])
        files.append(cache / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.webp")
    missing = {str(file): o for file, o in zip(files, orders, strict=True) if not file.exists()}
    if missing:
        cache.mkdir(parents=True, exist_ok=True)
        finished = subprocess.run(
            [sys.executable, "-m", __name__],
            input=json.dumps([code, missing]).encode(),
            capture_output=True,
            cwd=lesson.path.parent,
        )
        if finished.returncode:
            why = finished.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            warnings.warn(f"Some pictures stay as the notebook has them. {why}", stacklevel=2)
    return [file.read_bytes() if file.exists() else None for file in files]


def _run(code: list[str], orders: dict[str, list[Any]]) -> None:
    """Run the cells, and catch the figures that they display."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    from edgelab.course.slides.enlarging import enlarge
    from edgelab.images.atomic import write_atomically
    from edgelab.view.captioned import CaptionedFigure
    from edgelab.view.explorer import Explorer

    shown: list[Any] = []
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    for kind in (CaptionedFigure, Explorer):
        shell.display_formatter.ipython_display_formatter.for_type(kind, shown.append)
    for at, source in enumerate(code[: 1 + max(cell for cell, *_ in orders.values())]):
        shown.clear()
        shell.run_cell(source).raise_error()
        for file, (cell, panels, height) in orders.items():
            if cell == at and shown:
                figure = shown[-1].still() if isinstance(shown[-1], Explorer) else shown[-1]
                write_atomically(Path(file), enlarge(figure, panels, height))


if __name__ == "__main__":
    _run(*json.load(sys.stdin))

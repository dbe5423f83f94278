"""Get the pictures for a deck, by running its lesson in a process of its own."""

import hashlib
import json
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from edgelab.course.recording.cache import folder_for
from edgelab.course.slides.lesson import Lesson

_LAYOUT = Path(__file__).with_name("enlarging.py").read_text("utf-8")  # a change means new pictures


class Order(NamedTuple):
    """A picture to draw: from which cell, which of its panels, and how high."""

    cell: int
    panels: list[str | int]
    height: int


def redraw(lesson: Lesson, orders: Sequence[Order]) -> tuple[list[bytes], str]:
    """Return a picture for each order, empty if we cannot draw it, and what went wrong."""
    code = [cell.source if cell.cell_type == "code" else "" for cell in lesson.cells]
    cache, files = folder_for(lesson.notebook, "slides"), []
    for cell, panels, height in orders:
        # Counted among the code cells, so that a new paragraph costs no drawing.
        key = json.dumps([sum(map(bool, code[:cell])), panels, height, _LAYOUT])
        files.append(cache / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.webp")
    missing = {str(file): o for file, o in zip(files, orders, strict=True) if not file.exists()}
    fault = ""
    if missing:
        cache.mkdir(parents=True, exist_ok=True)
        finished = subprocess.run(
            [sys.executable, "-Xutf8", "-m", __name__],
            input=json.dumps([code, missing]).encode(),
            capture_output=True,
            cwd=lesson.path.parent,
        )
        if finished.returncode:
            why = finished.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            fault = f"Some pictures stay as the notebook has them. {why}".strip()
    return [file.read_bytes() if file.exists() else b"" for file in files], fault


def _run(code: list[str], orders: dict[str, list[Any]]) -> Iterator[str]:
    """Run the cells, and enlarge the figures that they display. Yield what goes wrong."""
    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    from edgelab.course.slides.enlarging import enlarge
    from edgelab.images.atomic import write_atomically
    from edgelab.view.captioned import CaptionedFigure
    from edgelab.view.explorer import Explorer

    shown: list[Any] = []
    shell: Any = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    for kind in (CaptionedFigure, Explorer):
        shell.display_formatter.ipython_display_formatter.for_type(kind, shown.append)
    for at, source in enumerate(code[: 1 + max(cell for cell, *_ in orders.values())]):
        shown.clear()
        result = shell.run_cell(source)
        if error := result.error_before_exec or result.error_in_exec:
            yield f"Cell {at + 1} fails with {type(error).__name__}: {error}"
            return
        figures = [one.still() if isinstance(one, Explorer) else one for one in shown[-1:]]
        for file, (cell, panels, height) in orders.items():
            try:
                if cell == at:  # an empty file says that the picture is not one of ours
                    picture = enlarge(figures[0], panels, height) if figures else b""
                    write_atomically(Path(file), picture)
            except ValueError as fault:
                yield f"Cell {at + 1}: {fault}"


if __name__ == "__main__":
    sys.exit(" ".join(" ".join(_run(*json.load(sys.stdin))).split()) or None)

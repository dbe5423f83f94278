"""Run the notebooks whose cells have changed, and store them in a form that gives clean diffs.

Usage: python -m tools.refresh [--all] [NOTEBOOK ...]
"""

import argparse
import hashlib
import re
from collections import Counter
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from edgelab.course.solutions import KEEP_OUTPUT
from edgelab.labs.checking import exercises
from edgelab.view.stills import keep_stills

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
LESSONS = sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))
POINTS_FOR_WORDS = 2
AUTHORED = ("slides", "tags")  # the metadata of a cell that is written by hand


def all_notebooks() -> list[Path]:
    """List the lessons and the labs."""
    return sorted([*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("labs/*.ipynb")])


def code_hash(notebook: NotebookNode) -> str:
    """Identify the code that the stored outputs belong to."""
    return _hash("\0".join(cell.source for cell in notebook.cells if cell.cell_type == "code"))


def refresh(path: Path, *, force: bool) -> bool:
    """Tidy one notebook, running it if its code has changed. Return whether it ran."""
    notebook = nbformat.read(path, as_version=4)
    must_run = force or notebook.metadata.get("edgelab", {}).get("code") != code_hash(notebook)
    if must_run:
        folder = {"metadata": {"path": str(path.parent)}}
        NotebookClient(
            notebook, kernel_name="python3", resources=folder, coalesce_streams=True
        ).execute()
    _strip_volatile(notebook)
    if path.parent.name == "labs":
        _mark_for_nbgrader(notebook)
    nbformat.validate(notebook)
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    return must_run


def _strip_volatile(notebook: NotebookNode) -> None:
    notebook.nbformat_minor = 5
    notebook.metadata = {
        "edgelab": {"code": code_hash(notebook)},
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        seen[cell.source] += 1
        cell.id = _hash(f"{seen[cell.source]} {cell.source}")
        cell.metadata = {key: cell.metadata[key] for key in AUTHORED if cell.metadata.get(key)}
    keep_stills(notebook)


def _mark_for_nbgrader(notebook: NotebookNode) -> None:
    """Derive each cell's role from its text, so that the two cannot drift apart."""
    count: Counter[str] = Counter()
    for cell in notebook.cells:
        is_solution, is_code = "BEGIN SOLUTION" in cell.source, cell.cell_type == "code"
        checked = re.search(r'^check\("([\d.]+)"', cell.source, re.MULTILINE) if is_code else None
        role = {
            "schema_version": 3,
            "solution": is_solution,
            "locked": not is_solution,
            "task": False,
        }
        if checked:
            name, points = f"check-{checked[1].replace('.', '-')}", exercises()[checked[1]].points
            cell.metadata.nbgrader = {**role, "grade": True, "grade_id": name, "points": points}
        elif is_solution:
            kind = "answer" if is_code else "words"
            count[kind] += 1
            grading = {"grade": False} if is_code else {"grade": True, "points": POINTS_FOR_WORDS}
            cell.metadata.nbgrader = {**role, **grading, "grade_id": f"{kind}-{count[kind]}"}
        elif is_code and cell.source.startswith("el.figures.draw("):
            cell.metadata.tags = [KEEP_OUTPUT]


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--all", action="store_true", help="run unchanged notebooks too")
    parser.add_argument("notebooks", nargs="*", type=Path, help="run these, changed or not")
    options = parser.parse_args()
    for chosen in options.notebooks or all_notebooks():
        ran = refresh(chosen.resolve(), force=options.all or bool(options.notebooks))
        print(f"{'ran' if ran else 'unchanged':10}{chosen.parent.name}/{chosen.name}")

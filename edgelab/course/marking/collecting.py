"""Take the place of nbgrader's reader of hand-ins, which gives up on a student at any damage."""

import fnmatch
import glob
import textwrap
from pathlib import Path
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode, v4
from nbgrader.api import Gradebook

from edgelab.course.marking.master import read_master
from edgelab.course.marking.restoring import recognise, restore
from edgelab.course.marking.salvaging import encodable, read_cells

_MOST_CANDIDATES = 20


class HandInExporter(NotebookExporter):
    """Gives ``nbgrader autograde`` a sound notebook for every hand-in. It only reads the file."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        converter: Any = self.parent
        self.course = course = converter.coursedir
        # nbgrader has just listed the files that it found. List those that it should have found.
        pattern = course.format_path(
            course.submitted_directory, course.student_id, course.assignment_id
        )
        self.expected: set[Path] = set()
        with Gradebook(course.db_url, course.course_id) as gradebook:
            names = {a.name: [nb.name for nb in a.notebooks] for a in gradebook.assignments}
        for folder in filter(lambda folder: _files_in(Path(folder)), glob.glob(pattern)):
            ids = converter.init_single_notebook_resources(str(Path(folder, "any.ipynb")))
            due = names.get(ids["nbgrader"]["assignment"], [])
            self.expected |= {Path(folder, f"{name}.ipynb") for name in due}
            if chosen := fnmatch.filter(due, course.notebook_id):
                converter.assignments[folder] = [str(Path(folder, f"{n}.ipynb")) for n in chosen]

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        """Read a hand-in with care, and the copy that nbgrader makes of it as usual."""
        path, ids = Path(filename), resources["nbgrader"]
        if path not in self.expected:
            return super().from_filename(filename, resources, **options)
        with Gradebook(self.course.db_url, self.course.course_id) as gradebook:
            record = gradebook.find_notebook(ids["notebook"], ids["assignment"])
            master = read_master(self.course, record)
        cells, notes = self._read(path, master)
        notebook, repairs = restore(master, cells)
        notes = encodable([note for note in [*notes, *repairs] if note])
        notebook.metadata["edgelab"] = {"notes": notes}
        for note in notes:
            self.log.warning("%s: %s", ids["student"], note)
        if notes:  # for the Formgrader; indented, so that a file's name stays text
            block = textwrap.indent("\n".join(notes).replace("\r", " "), "    ")
            notebook.cells.insert(0, v4.new_markdown_cell(f"**About this hand-in**\n\n{block}"))
        return self.from_notebook_node(notebook, resources, **options)

    def _read(self, path: Path, master: NotebookNode) -> tuple[list[NotebookNode], list[str]]:
        """Read the file at `path`, or else the one near it that is most like the `master`."""
        others = [file for file in _files_in(path.parent) if file not in self.expected]
        others = sorted(others, key=lambda file: file.suffix != ".ipynb")[:_MOST_CANDIDATES]
        if path.is_file():
            cells, damage = read_cells(path)
            spare = ", ".join(f"`{file.name}`" for file in others if file.suffix == ".ipynb")
            return cells, [damage, spare and f"Also handed in, and not marked: {spare}."]

        def likeness(file: Path) -> float:
            return len(recognise(master, read_cells(file)[0])) / len(master.cells)

        best = max(others, key=likeness, default=None)
        # Where several notebooks are due, a stray file may be a copy of one of the others.
        is_only_one = sum(due.parent == path.parent for due in self.expected) == 1
        if best is None or likeness(best) <= (0 if is_only_one else 0.5):
            return [], [f"`{path.name}` was not handed in, nor any notebook like it."]
        cells, damage = read_cells(best)
        name = best.relative_to(path.parent).as_posix()
        return cells, [f"`{name}` was marked in place of `{path.name}`.", damage]


def _files_in(folder: Path) -> list[Path]:
    """List a student's files, without Jupyter's checkpoints and the like."""
    return [
        file
        for file in sorted(folder.rglob("*"))
        if file.is_file() and not any(part[0] == "." for part in file.relative_to(folder).parts)
    ]

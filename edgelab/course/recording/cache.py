"""Keep what was computed from a lesson, until its code or the library changes."""

import contextlib
import functools
import hashlib
import importlib.util
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from nbformat import NotebookNode

import edgelab


def folder_for(notebook: NotebookNode, purpose: str) -> Path:
    """Name a folder in the cache, which may not exist yet. `filling` makes it."""
    root = os.environ.get("EDGELAB_CACHE") or Path.home() / ".cache" / "edgelab"
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    library = "" if os.environ.get("EDGELAB_KEEP_RECORDINGS") else _library()
    return Path(root, purpose, f"{_hash(title(notebook))}-{_hash(library, *code)}").absolute()


@contextlib.contextmanager
def filling(folder: Path) -> Iterator[Path]:
    """Yield an empty draft, which then becomes `folder` and replaces the lesson's older ones."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix="draft") as temporary:
        draft = Path(temporary, folder.name)
        draft.mkdir()
        yield draft
        for older in folder.parent.glob(f"{folder.name.partition('-')[0]}-*"):
            shutil.rmtree(older)
        draft.rename(folder)


def title(notebook: NotebookNode) -> str:
    """Return the first line of a notebook's text."""
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    return next(texts, "").partition("\n")[0].lstrip("# ")


@functools.cache
def _library() -> str:
    """Identify all that a lesson's results depend on. With Numba, lesson 14 has more to show."""
    package = Path(edgelab.__file__).parent
    unused = {"__pycache__", "_bundled", "static", "labs", "course"}
    files = [
        path
        for path in sorted(package.rglob("*"))
        if path.is_file()
        and (path.parent.name == "recording" or unused.isdisjoint(path.relative_to(package).parts))
    ]
    has_numba = importlib.util.find_spec("numba") is not None
    return _hash(f"{has_numba}", *(hashlib.sha256(path.read_bytes()).hexdigest() for path in files))


def _hash(*texts: str) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:8]

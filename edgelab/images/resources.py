"""Where the sample photographs and the notebooks are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent


def bundled(folder: str) -> Path:
    """Return ``data`` or ``notebooks``: inside the package in a wheel, beside it in a checkout."""
    installed = _PACKAGE / "_bundled" / folder
    return installed if installed.is_dir() else _PACKAGE.parent / folder


def workspace_around(folder: Path) -> Path | None:
    """Return the workspace that `folder` is in, if any."""
    marks = (Path(".edgelab", "manifest.json"), Path(".edgelab", "solved"))
    inside = (folder, *folder.parents)
    return next((each for each in inside if any((each / mark).exists() for mark in marks)), None)

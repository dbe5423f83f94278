"""A student's own copy of the course, and updates that never cost them their work.

``.edgelab/manifest.json`` holds the SHA-256 of every file as edgelab wrote it, and the fingerprints
of the notebooks, which running and saving do not change. A file that still has one or the other is
ours to replace; any other file is the student's. The manifest also remembers whether the workspace
was asked to have no solutions.
"""

import hashlib
import itertools
import json
import os
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from edgelab.course.authorship import fingerprint
from edgelab.course.solutions import without_solutions
from edgelab.images.atomic import remove_abandoned_drafts, write_atomically
from edgelab.images.resources import bundled

FORMAT_VERSION = 1
MANIFEST = PurePosixPath(".edgelab/manifest.json")
FIRST_LESSON = "00_start.ipynb"
# The fingerprints of the first release's notebooks, which its manifests do not hold.
_FIRST_RELEASE = Path(__file__).with_name("first_release.json")


@dataclass
class Report:
    """What `fill_workspace` did, by file name."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    current: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    beside: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        lines = [f"  added    {name}" for name in self.added]
        lines += [f"  updated  {name}" for name in self.updated]
        for name in self.kept:
            newer = f"; the new version is {self.beside[name]}" if name in self.beside else ""
            lines.append(f"  kept     {name} (you changed it{newer})")
        lines.append(
            f"{len(self.added)} added, {len(self.updated)} updated, {len(self.kept)} kept with "
            f"your changes, {len(self.current)} already up to date."
        )
        return "\n".join(lines)


def course_files() -> dict[str, bytes]:
    """Return the content of a fresh workspace, by file name."""
    notebooks = bundled("notebooks")
    files = {path.name: path.read_bytes() for path in sorted(notebooks.glob("*.ipynb"))}
    if FIRST_LESSON not in files:
        raise ValueError(f"The lessons are missing from '{notebooks}'. Install edgelab again.")
    for path in sorted(notebooks.glob("labs/*.ipynb")):
        files[f"labs/{path.name}"] = without_solutions(path.read_bytes())
        files[f"solutions/{path.name}"] = path.read_bytes()
    return files


def fill_workspace(
    folder: str | os.PathLike[str],
    files: dict[str, bytes],
    *,
    solutions: bool | None = None,
    updates: str = "",
) -> Report:
    """Bring `folder` up to date with `files`, and keep everything that its owner changed.

    `solutions` says whether to write the files in ``solutions/``; by default, as last time. The
    new version of a changed file goes beside it, or into the subfolder `updates`.
    """
    root = Path(folder).expanduser()
    if root.exists() and not root.is_dir():
        raise ValueError(f"'{root}' is a file. A workspace needs a folder.")
    manifest = _read_manifest(root)
    if solutions is not None:
        manifest["solutions"] = solutions
    written, report = manifest["files"], Report()
    first_release = json.loads(_FIRST_RELEASE.read_bytes())
    for name, content in files.items():
        if name.startswith("solutions/") and not manifest["solutions"]:
            continue
        path, new, newest = root / name, _hash(content), fingerprint(content)
        versions = {*manifest["fingerprints"].get(name, ()), first_release.get(name), newest}
        ours = sorted(filter(None, versions))
        on_disk, is_news = _hash_of_file(path), written.get(name) != new
        if on_disk == new or (not is_news and _is_one_of(path, [newest])):  # its outputs can stay
            report.current.append(name)
        elif on_disk in (None, written.get(name)) or _is_one_of(path, ours):
            _write(path, content)
            (report.added if on_disk is None else report.updated).append(name)
        else:
            report.kept.append(name)
            if is_news:
                beside = PurePosixPath(updates, name)
                report.beside[name] = _put_beside(root, beside, content, written, ours)
        written[name], manifest["fingerprints"][name] = new, ours
    # Written last: a run that is cut short leaves files that the next run recognises.
    record = json.dumps(manifest, indent=1, sort_keys=True).encode()
    if _hash_of_file(root / MANIFEST) != _hash(record):  # a full disk need not stop a lesson
        _write(root / MANIFEST, record)
    for subfolder in {(root / name).parent for name in [*written, MANIFEST]}:
        remove_abandoned_drafts(subfolder)
    return report


def _put_beside(
    root: Path, path: PurePosixPath, content: bytes, written: dict[str, str], ours: list[str]
) -> str:
    """Write the new version under the first ``.new`` name that holds nothing of the student's."""
    names = (
        f"{path.with_suffix('')}.new{n if n > 1 else ''}{path.suffix}" for n in itertools.count(1)
    )
    free = next(
        other
        for other in names
        if _hash_of_file(root / other) in (None, written.get(other), _hash(content))
        or _is_one_of(root / other, ours)
    )
    _write(root / free, content)
    written[free] = _hash(content)
    return free


def _read_manifest(root: Path) -> dict[str, Any]:
    blank = {"format": FORMAT_VERSION, "solutions": True, "files": {}, "fingerprints": {}}
    try:
        manifest = json.loads((root / MANIFEST).read_bytes())
        version = int(manifest["format"])
        if version <= FORMAT_VERSION:
            known = manifest.get("fingerprints", {})
            fingerprints = {name: list(map(str, known[name])) for name in known}
            records = {"files": dict(manifest["files"]), "fingerprints": fingerprints}
            return blank | manifest | records
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return blank  # without a record, every file that differs counts as the student's
    raise ValueError(f"'{root}' was made by a newer edgelab. Update edgelab; nothing was changed.")


def _is_one_of(path: Path, fingerprints: Collection[str | None]) -> bool:
    found = fingerprint(path.read_bytes()) if path.is_file() else None
    return found is not None and found in fingerprints


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content)


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _hash_of_file(path: Path) -> str | None:
    # In this order, a file that another run writes between the two questions is still a file.
    if not os.path.lexists(path):
        return None
    return _hash(path.read_bytes()) if path.is_file() else "not a file"

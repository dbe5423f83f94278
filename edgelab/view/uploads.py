"""The reader's own picture, kept on disk so that the explorers of every lesson can offer it."""

import functools
import io
import os
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from jupyter_core.paths import jupyter_data_dir

from edgelab.images.atomic import write_atomically
from edgelab.images.resources import workspace_around
from edgelab.images.validation import FloatArray

_LIMIT = 200 * 2**20  # bytes


class Upload(NamedTuple):
    """A decoded picture in colour, at the size at which explorers use it."""

    name: str
    picture: FloatArray
    note: str


def upload_limit() -> int:
    """Return the size of the largest file that may be uploaded, in bytes."""
    setting = os.environ.get("EDGELAB_UPLOAD_LIMIT", "")
    return int(setting) if setting.isdecimal() else _LIMIT


def remember(upload: Upload) -> None:
    """Store `upload` in the place of the one before."""
    content, path = io.BytesIO(), _path()
    np.savez(content, name=upload.name, picture=upload.picture, note=upload.note)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, content.getvalue())


def last_upload() -> Upload | None:
    """Return what was stored last, by any notebook, if it can still be read."""
    try:
        path = _path()
        found = path.stat()
        return _read(path, (found.st_mtime_ns, found.st_ino))
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return None


@functools.lru_cache(1)
def _read(path: Path, _version: object) -> Upload:
    with np.load(io.BytesIO(path.read_bytes())) as stored:
        return Upload(str(stored["name"]), stored["picture"], str(stored["note"]))


def _path() -> Path:
    """Look for the workspace first: two students may share an account, but not a workspace."""
    if workspace := workspace_around(Path.cwd()):
        return workspace / ".edgelab" / "upload.npz"
    return Path(jupyter_data_dir(), "edgelab", "upload.npz")

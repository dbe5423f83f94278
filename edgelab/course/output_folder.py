"""A folder that a command writes into, and that may hold other people's files."""

import hashlib
import itertools
import json
import os
from pathlib import Path

from edgelab.images.atomic import write_atomically

_RECORD = ".edgelab-made.json"  # the SHA-256 of each file as we wrote it


class OutputFolder:
    """Replaces only the files that it wrote, and that nobody has changed since."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser()
        if self.path.exists() and not self.path.is_dir():
            raise ValueError(f"'{self.path}' is a file, and a folder is needed.")
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            self._made = dict(json.loads((self.path / _RECORD).read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            self._made = {}

    def write(self, name: str, content: bytes) -> str:
        """Write a file, beside its namesake if that is not ours. Return a line that says where."""
        stem, suffix = os.path.splitext(name)
        others = (f"{stem}.new{n if n > 1 else ''}{suffix}" for n in itertools.count(1))
        free = next(one for one in itertools.chain([name], others) if self._is_free(one, content))
        write_atomically(self.path / free, content)
        self._made[free] = _hash(content)
        write_atomically(self.path / _RECORD, json.dumps(self._made, indent=1).encode())
        return free if free == name else f"{free} (your {name} is kept)"

    def made(self) -> list[str]:
        """List the files that were written here, now or earlier, and are still there."""
        return sorted(name for name in self._made if (self.path / name).is_file())

    def _is_free(self, name: str, content: bytes) -> bool:
        path = self.path / name
        if not path.is_file():
            return not os.path.lexists(path)
        return _hash(path.read_bytes()) in (self._made.get(name), _hash(content))


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

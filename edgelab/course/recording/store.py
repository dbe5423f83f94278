"""Pack an explorer's frames into few and small files. ``static/recorded_store.js`` reads them.

Frames, panels and arrays are *pieces*, and equal pieces are kept once. Pieces that were made
together share a *chunk*, which is compressed and loaded as a whole. A piece is known by its
*place*: the number of its chunk, and where in that it starts and ends.
"""

import base64
import hashlib
import json
import math
import zlib
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from edgelab.view.encoding import Encoded

Place = tuple[int, int, int]

_CHUNK = 200_000  # bytes, before compression
_FEW_VALUES = 2500  # a picture with no more than this keeps all its digits
_TYPES = {"uint8": "u1", "float32": "<f4", "float64": "<f8"}


class Store:
    """The files of one explorer. Its pictures keep at least `levels` steps across their scales."""

    def __init__(self, levels: int) -> None:
        self.index: dict[str, Any] = {}
        self._levels = levels
        self._chunks: list[bytes] = []
        self._open = bytearray()
        self._places: dict[bytes, Place] = {}
        self._pictures: dict[tuple[Any, ...], Encoded] = {}
        self._backgrounds: dict[tuple[Any, ...], tuple[NDArray[np.int32], Encoded]] = {}

    @property
    def size(self) -> int:
        """The bytes in the chunks that are closed."""
        return sum(map(len, self._chunks))

    def add_frame(self, panels: list[Encoded], status: dict[str, Any]) -> Place:
        """Keep what the viewer needs to show one setting."""
        places = [self._add_json(self._panel(panel, slot)) for slot, panel in enumerate(panels)]
        return self._add_json({"panels": places, "status": status})

    def close_chunk(self) -> None:
        """Let no later piece travel with those so far."""
        if self._open:
            self._chunks.append(_deflate(self._open))
            self._open = bytearray()

    def write(self, folder: Path) -> None:
        """Write scripts, the only files that a page can load both from a server and from a disk."""
        self.close_chunk()
        files = [("index", _deflate(_json(self.index))), *enumerate(self._chunks)]
        folder.mkdir(parents=True)
        for name, content in files:
            script = b'document.currentScript.content = "%s";\n' % base64.b64encode(content)
            (folder / f"{name}.js").write_bytes(script)

    def _add(self, piece: bytes) -> Place:
        key = _digest(piece)
        if key not in self._places:
            start = len(self._open)
            self._open += piece
            self._places[key] = len(self._chunks), start, len(self._open)
            if len(self._open) >= _CHUNK:
                self.close_chunk()
        return self._places[key]

    def _add_json(self, value: Any) -> Place:
        return self._add(_json(self._without_bytes(value)))

    def _without_bytes(self, value: Any) -> Any:
        if isinstance(value, bytes):
            return {"place": self._add(value)}
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return [self._without_bytes(part) for part in value]
        if isinstance(value, dict):
            return {name: self._without_bytes(part) for name, part in _shortened(value).items()}
        return value

    def _panel(self, panel: Encoded, slot: int) -> Encoded:
        if panel["kind"] != "picture" or panel["values"]["type"] == "bits":
            return panel
        if math.prod(panel["shape"]) <= _FEW_VALUES or panel["decimals"] is not None:
            return panel
        span = abs(panel["scale"]["high"] - panel["scale"]["low"]) or 1
        decimals = max(math.ceil(math.log10(self._levels / span)), 0)
        key = _digest(panel["values"]["bytes"]), decimals, *panel["shape"]
        if key not in self._pictures:
            self._pictures[key] = self._rounded(panel, decimals, slot)
        return panel | {"values": self._pictures[key]}

    def _rounded(self, panel: Encoded, decimals: int, slot: int) -> Encoded:
        """Round a picture's values, and keep their differences, which are mostly small."""
        packed = panel["values"]
        values = np.frombuffer(packed["bytes"], _TYPES[packed["type"]]).reshape(panel["shape"])
        decimals *= packed["type"] != "uint8"
        counts = np.rint(values * np.float64(10) ** decimals)
        if not np.abs(counts).max() < 2**26:  # NaN too
            return packed
        counts = counts.astype(np.int32)
        fields = {"type": "differences", "decimals": decimals, "shape": panel["shape"]}
        # Edges are often painted over a photograph that stays the same.
        key = slot, decimals, *counts.shape
        before, background = self._backgrounds.get(key, (None, None))
        if before is not None and np.mean(counts == before) > 0.8:
            bytes_ = {"place": self._add(_by_significance(counts - before))}
            return fields | {"bytes": bytes_, "background": background}
        differences = counts
        for axis in range(3):
            differences = np.diff(differences, axis=axis, prepend=np.int32(0))
        rounded = fields | {"bytes": {"place": self._add(_by_significance(differences))}}
        self._backgrounds[key] = counts, rounded
        return rounded


def _shortened(part: dict[str, Any]) -> dict[str, Any]:
    """Put the numbers of a plot in single precision, which has more digits than are shown."""
    if part.get("kind") == "surface":
        return part | {"values": _single(part["values"])}
    if "style" in part:
        return part | {"x": _single(part["x"]), "y": _single(part["y"])}
    return part


def _single(packed: Encoded) -> Encoded:
    values = np.frombuffer(packed["bytes"], "<f8")
    if (np.abs(values) > 1e4).any():  # of these, more digits are shown
        return packed
    return {"type": "float32", "bytes": values.astype("<f4").tobytes()}


def _by_significance(differences: NDArray[np.int32]) -> bytes:
    """Number 0, -1, 1, -2, ... from 0 upwards, and list all lowest bytes, then all second ones."""
    numbers = ((differences << 1) ^ (differences >> 31)).astype("<u4").ravel()
    needed = max((int(numbers.max()).bit_length() + 7) // 8, 1)
    return numbers.view(np.uint8).reshape(-1, 4).T[:needed].tobytes()


def _deflate(content: bytes | bytearray) -> bytes:
    """Compress. In a photograph's differences, a search for repeats is slow and finds nothing."""

    def squeezed(level: int, strategy: int) -> bytes:
        compressor = zlib.compressobj(level, strategy=strategy)
        return compressor.compress(content) + compressor.flush()

    runs, repeats = squeezed(6, zlib.Z_RLE), squeezed(1, zlib.Z_DEFAULT_STRATEGY)
    return runs if len(runs) < len(repeats) else squeezed(6, zlib.Z_DEFAULT_STRATEGY)


def _json(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":"), allow_nan=False, default=float).encode()


def _digest(content: bytes) -> bytes:
    return hashlib.sha1(content, usedforsecurity=False).digest()

"""Read the cells of a file that may be damaged, or no notebook at all."""

import json
import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode, from_dict

_LARGEST_FILE = 200 * 2**20  # bytes; what follows counts as cut off
_START_OF_CELL = re.compile(r'\{\s*"(?:attachments|cell_type|execution_count|id|metadata|source)"')
_MOST_BROKEN_CELLS = 200  # each costs a pass over the file


def read_cells(path: Path) -> tuple[list[NotebookNode], str]:
    """Return the cells that are whole, and a sentence on the damage, if there is any."""
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_FILE)
    except OSError as error:
        return [], f"The file could not be read: {error.strerror}."
    text = content.decode(json.detect_encoding(content), errors="replace")
    if not text.strip():
        return [], "The file is empty."
    try:
        return [_tidied(cell) for cell in json.loads(text)["cells"] if _is_cell(cell)], ""
    except (ValueError, LookupError, TypeError, RecursionError):
        cells = [_tidied(cell) for cell in _whole_cells(text)]
    if not cells:
        return [], "The file is not a notebook, or has no whole cell."
    return cells, f"The file is damaged or cut short. Whole cells saved from it: {len(cells)}."


def encodable(value: Any) -> Any:
    """Replace the halves of characters that JSON can hold, but no file."""
    return json.loads(json.dumps(value, ensure_ascii=False, default=str).encode(errors="replace"))


def _whole_cells(text: str) -> list[dict[str, Any]]:
    cells, position, broken = [], 0, 0
    while (start := _START_OF_CELL.search(text, position)) and broken < _MOST_BROKEN_CELLS:
        position = start.end()
        try:
            found, end = json.JSONDecoder(strict=False).raw_decode(text, start.start())
        except (ValueError, RecursionError):
            broken += 1
            continue
        if _is_cell(found):
            cells.append(found)
            position = end
    return cells


def _is_cell(value: Any) -> bool:
    return isinstance(value, dict) and isinstance(value.get("source"), str | list)


def _tidied(cell: dict[str, Any]) -> NotebookNode:
    """Keep only what a student writes, and the names by which the cell may be recognised."""
    kind = cell.get("cell_type")
    attachments = {
        name: {mime: _text(data) for mime, data in bundle.items()}
        for name, bundle in _mapping(cell.get("attachments")).items()
        if isinstance(bundle, dict)
    }
    role = _mapping(_mapping(cell.get("metadata")).get("nbgrader"))
    tidied = {
        "cell_type": kind if kind in ("markdown", "raw") else "code",
        "source": _text(cell["source"]).replace("\r\n", "\n"),
        "attachments": attachments,
        "id": _text(cell.get("id")),
        "grade_id": _text(role.get("grade_id")),
    }
    return from_dict(encodable(tidied))


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str:
    lines = value if isinstance(value, list) else [value]
    return "".join(line for line in lines if isinstance(line, str))

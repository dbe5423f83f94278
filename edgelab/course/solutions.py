"""Turn a lab with its solutions, in nbgrader's source format, into the student's version."""

import json
import re
from collections.abc import Callable
from typing import Any

_SOLUTION = re.compile(
    r"^([ \t]*)[^\n]*BEGIN SOLUTION.*?END SOLUTION[^\n]*", re.MULTILINE | re.DOTALL
)
_STUBS = {
    "code": r"\1# YOUR CODE HERE\n\1raise NotImplementedError",
    "markdown": "*Double-click here and write your answer.*",
}
KEEP_OUTPUT = "keep-output"  # the tag of a cell whose output poses the task, such as a target

Cell = dict[str, Any]


def without_solutions(lab: bytes) -> bytes:
    """Replace each solution by a stub, and drop the outputs that solutions produced."""
    return rewrite_cells(lab, _stubbed, keep=KEEP_OUTPUT)


def rewrite_cells(lab: bytes, edit: Callable[[str, Cell], str], keep: str | None = None) -> bytes:
    """Give each cell the text ``edit(text, cell)``, and drop its outputs unless tagged `keep`."""
    notebook = json.loads(lab)
    for cell in notebook["cells"]:
        cell["source"] = edit("".join(cell["source"]), cell).splitlines(keepends=True)
        if cell["cell_type"] == "code":
            cell["execution_count"] = None
            if keep not in cell["metadata"].get("tags", []):
                cell["outputs"] = []
    return (json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n").encode()


def _stubbed(source: str, cell: Cell) -> str:
    return _SOLUTION.sub(_STUBS.get(cell["cell_type"], ""), source)

"""Turn a lab with its solutions, in nbgrader's source format, into the student's version."""

import json
import re
from typing import Any

_SOLUTION = re.compile(
    r"^([ \t]*)[^\n]*BEGIN SOLUTION.*?END SOLUTION[^\n]*", re.MULTILINE | re.DOTALL
)
_STUBS = {
    "code": r"\1# YOUR CODE HERE\n\1raise NotImplementedError",
    "markdown": "*Double-click here and write your answer.*",
}
KEEP_OUTPUT = "keep-output"  # the tag of a cell whose output poses the task, such as a target


def without_solutions(lab: bytes) -> bytes:
    """Replace each solution by a stub, and drop the outputs that solutions produced."""
    notebook = json.loads(lab)
    for cell in notebook["cells"]:
        source = _SOLUTION.sub(_STUBS.get(cell["cell_type"], ""), "".join(cell["source"]))
        cell["source"] = source.splitlines(keepends=True)
        if cell["cell_type"] == "code":
            _forget_run(cell)
    return (json.dumps(notebook, indent=1, ensure_ascii=False, sort_keys=True) + "\n").encode()


def _forget_run(cell: dict[str, Any]) -> None:
    cell["execution_count"] = None
    if KEEP_OUTPUT not in cell["metadata"].get("tags", []):
        cell["outputs"] = []

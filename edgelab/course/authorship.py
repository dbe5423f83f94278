"""Tell what a person put into a notebook from what Jupyter puts there by itself."""

import hashlib
import json
from typing import Any

# What opening, running, folding and saving leave behind. Any other metadata is someone's work.
_JUPYTERS_OWN = frozenset({
    "ExecuteTime",
    "collapsed",
    "editable",
    "execution",
    "jp-MarkdownHeadingCollapsed",
    "jupyter",
    "kernelspec",
    "language_info",
    "scrolled",
    "toc",
    "trusted",
    "vscode",
    "widgets",
})


def fingerprint(content: bytes) -> str | None:
    """Hash a notebook without its outputs and Jupyter's bookkeeping. None if it is no notebook."""
    try:
        notebook = json.loads(content)
        cells = [
            [cell["cell_type"], text, cell.get("attachments") or {}, _chosen(cell["metadata"])]
            for cell in notebook["cells"]
            # Shift + Enter on the last cell adds an empty one.
            if (text := "".join(cell["source"])) or cell.get("attachments")
        ]
        authored = json.dumps([cells, _chosen(notebook["metadata"])], sort_keys=True)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    return hashlib.sha256(authored.encode()).hexdigest()


def _chosen(metadata: dict[str, Any]) -> dict[str, Any]:
    return {
        key: value
        for key, value in metadata.items()
        if key not in _JUPYTERS_OWN and not _is_blank(value)
    }


def _is_blank(value: Any) -> bool:
    """JupyterLab's property inspector writes its empty fields into every cell that it shows."""
    if isinstance(value, dict):
        return all(map(_is_blank, value.values()))
    return value in ("", [], None)

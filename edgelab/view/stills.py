"""What stands in for an explorer where no kernel runs: its picture, and one line of advice.

The server imports this module too, so it needs nothing but the standard library.
"""

from typing import Any

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
OPENING = "Explorer at"  # how the text of an explorer's output begins
_LINE = "This is a still picture. To bring it to life, choose {} from the menu."
# Once an idle kernel has been shut down, a plain Run All Cells stops after the first cell.
_COMMAND = "Run ▸ Restart Kernel and Run All Cells"
# An output of its own, so that it is text. The viewer hides it for as long as it is on the page.
ADVICE = {
    "text/plain": _LINE.format(_COMMAND),
    "text/html": f'<p class="edgelab-still"><em>{_LINE.format(f"<b>{_COMMAND}</b>")}</em></p>',
}


def keep_stills(notebook: dict[str, Any]) -> None:
    """Take the explorers' widgets out of a notebook's outputs, and leave all else as it is.

    Without its kernel a widget shows an error. Without the widget, Jupyter shows the still.
    """
    for cell in notebook.get("cells", []):
        outputs = cell.get("outputs", [])
        explorers = [output for output in outputs if _text(output).startswith(OPENING)]
        removed = [output["data"].pop(WIDGET_VIEW, None) for output in explorers]
        # The first release saved its explorers without the advice.
        if any(removed) and ADVICE["text/plain"] not in map(_text, outputs):
            outputs.append({"output_type": "display_data", "data": dict(ADVICE), "metadata": {}})


def _text(output: dict[str, Any]) -> str:
    return "".join(output.get("data", {}).get("text/plain", ""))

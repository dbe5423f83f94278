"""Put a lesson's recorded explorers on a web page."""

import base64
import html
import json
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

from nbformat import NotebookNode
from PIL import Image

from edgelab import fast
from edgelab.course.recording import cache
from edgelab.view import stills

_STATIC = Path(stills.__file__).with_name("static")
# A page that was opened as a file may import no other file, so the modules travel as text.
_PLAYER = """{{
const sources = {sources};
import(URL.createObjectURL(new Blob([sources["loader.js"]], {{type: "text/javascript"}})))
  .then((loader) => loader.link(sources, "recorded.js"))
  .then((recorded) => recorded.watch(document));
}}
"""


class NotRecorded(UserWarning):
    """An explorer stays a still picture, or lacks the settings of its plan."""


def write_player(folder: Path) -> None:
    """Write ``explorers.js`` and ``explorers.css``, which a page with explorers has to include."""
    sources = {path.name: path.read_text("utf-8") for path in sorted(_STATIC.glob("*.js"))}
    styles = [(_STATIC / name).read_text("utf-8") for name in ("viewer.css", "recorded.css")]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "explorers.js").write_text(_PLAYER.format(sources=json.dumps(sources)), "utf-8")
    (folder / "explorers.css").write_text("\n".join(styles), "utf-8")


def publish(notebook: NotebookNode, folder: Path, url: str) -> dict[str, list[str]]:
    """Copy the frames of a notebook's explorers into `folder`, which a page sees as `url`.

    Return the HTML of each cell's explorers, by the cell's id. It takes the place of their stills,
    and holds them for print and for readers without JavaScript. An explorer that cannot be
    recorded is left out, with a `NotRecorded` warning.
    """
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    while cells and not explorer_outputs(cells[-1]):
        cells.pop()
    if not cells:
        return {}
    recorded = _record(notebook, [cell.source for cell in cells])
    if any("el.fast" in cell.source for cell in cells) and not fast.is_available():
        advice = "its explorers lack the compiled filters. To get them: pip install numba"
        warnings.warn(f"“{cache.title(notebook)}” ran without Numba, so {advice}", stacklevel=2)
    snippets: dict[str, list[str]] = {}
    for number, cell in enumerate(cells):
        outputs = explorer_outputs(cell)
        sources = [recorded / f"{number}-{index}" for index in range(len(outputs))]
        if not all(source.is_dir() for source in sources):
            continue
        for output, source in zip(outputs, sources, strict=True):
            name = f"{recorded.name}/{source.name}"
            shutil.copytree(source, folder / name, dirs_exist_ok=True)
            still = folder / name / "still.png"
            still.write_bytes(base64.b64decode(output.data["image/png"]))
            picture = lazy_picture(still, f"{url}/{name}/still.png", output.data["text/plain"])
            index = html.escape(f"{url}/{name}/index.js")
            snippet = f'<div class="edgelab-recorded" data-recording="{index}">{picture}</div>'
            snippets.setdefault(cell.id, []).append(snippet)
    return snippets


def explorer_outputs(cell: NotebookNode) -> list[NotebookNode]:
    """List the outputs of a cell that are stills of explorers."""
    pictures = [out for out in cell.get("outputs", []) if "image/png" in out.get("data", {})]
    return [out for out in pictures if out.data.get("text/plain", "").startswith(stills.OPENING)]


def lazy_picture(file: Path, url: str, text: str) -> str:
    """Return the HTML for a picture that is loaded when the reader nears it."""
    with Image.open(file) as picture:
        size = f'width="{picture.width}" height="{picture.height}"'  # so that the page holds still
    words = f'alt="{html.escape(" ".join(text.split()))}" src="{html.escape(url)}"'
    return f'<img class="edgelab-still-picture" loading="lazy" {size} {words}>'


def _record(notebook: NotebookNode, sources: list[str]) -> Path:
    """Return the folder with the recordings, having made them unless the cache has them all."""
    folder = cache.folder_for(notebook, "explorers")
    if not (folder / "complete").exists():
        print(f"Recording the explorers of {cache.title(notebook)}", file=sys.stderr)
        with cache.filling(folder) as draft:
            run = subprocess.run(
                [sys.executable, "-Xutf8", "-m", "edgelab.course.recording.running", draft],
                input=json.dumps(sources),
                capture_output=True,
                encoding="utf-8",
                errors="replace",
                cwd=draft,
            )
            if run.returncode == 0:
                (draft / "complete").touch()
            else:
                why = run.stderr.strip().splitlines()[-1:] or ["Python stopped."]
                warnings.warn(f"“{cache.title(notebook)}”: {why[0]}", NotRecorded, stacklevel=3)
    return folder

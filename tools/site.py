"""Build the website: the lessons, the labs, the atlas, the manual and the API reference.

The sources are copied in the layout of the repository, so that their links work as they are.
Nothing is run, and nothing is fetched. Usage: python -m tools.site [FOLDER]
"""

import base64
import inspect
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode

import edgelab
from edgelab.course.workspace import course_files
from edgelab.view.stills import ADVICE

ROOT = Path(__file__).resolve().parent.parent
MODULES = {
    "edgelab": "Pictures, filters and detectors",
    "edgelab.patterns": "Test patterns",
    "edgelab.analysis": "Analysis and scoring",
    "edgelab.fast": "Compiled versions",
    "edgelab.view": "Panels and explorers",
    "edgelab.figures": "Textbook figures",
    "edgelab.course": "Checks and grading",
}
_CONTENTS = {
    "Lessons": ["notebooks/*"],
    "Labs": ["notebooks/labs/*"],
    "Manual": ["docs/*", "CONTRIBUTING", "data/SOURCES"],
    "Reference": [f"reference/{module}" for module in MODULES],
}


def build(target: Path) -> None:
    """Write the site into `target`. A warning is an error."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "source")
        _gather_pages(source)
        _gather_notebooks(source / "notebooks")
        for module, title in MODULES.items():
            _write(source / "reference" / f"{module}.rst", reference_page(module, title))
        sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going"]
        folders = ["-c", ROOT / "docs" / "site", source, Path(folder, "html")]
        subprocess.run([*sphinx, "-d", Path(folder, "trees"), *folders], check=True)
        shutil.copytree(Path(folder, "html"), target, dirs_exist_ok=True)


def reference_page(module: str, title: str) -> str:
    """List the public functions and classes of a module for autodoc."""
    prefix = f"{module}.".removeprefix("edgelab.")
    namespace = getattr(edgelab, prefix.rstrip(".")) if prefix else edgelab
    where = f"After ``import edgelab as el``, these are in ``{module.replace('edgelab', 'el')}``."
    lines = [title, "=" * len(title), "", where, ""]
    for public in sorted(namespace.__all__, key=str.lower):
        member, path = getattr(namespace, public), f"edgelab::{prefix}{public}"
        if inspect.isclass(member):
            lines += [f".. autoclass:: {path}", "   :members:", ""]
        elif callable(member):
            lines += [f".. autofunction:: {path}", ""]
    return "\n".join(lines)


def _gather_pages(source: Path) -> None:
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("site"))
    shutil.copytree(ROOT / "deploy", source / "deploy")
    for name in ("CONTRIBUTING.md", "LICENSE", "data/SOURCES.md"):
        _write(source / name, (ROOT / name).read_text(encoding="utf-8"))
    trees = [
        "\n".join(["```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *pages, "```"])
        for caption, pages in _CONTENTS.items()
    ]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    _write(source / "index.md", "\n\n".join([readme, *trees]))


def _gather_notebooks(folder: Path) -> None:
    for name, content in course_files().items():
        if not name.startswith("solutions/"):
            notebook, path = nbformat.reads(content.decode(), 4), folder / name
            for number, cell in enumerate(notebook.cells):
                if cell.cell_type == "markdown":  # Jupyter's anchors keep capitals; Sphinx's do not
                    cell.source = re.sub(
                        r"(\.ipynb|\]\()#[^)]+", lambda link: link[0].lower(), cell.source
                    )
                if cell.cell_type == "code":  # a website has no Run menu
                    cell.outputs = [out for out in cell.outputs if out.get("data") != ADVICE]
                for index, output in enumerate(cell.get("outputs", [])):
                    if page := output.get("data", {}).get("text/html"):
                        output.data["text/html"] = page.replace('.ipynb"', '.html"')
                    _link_picture(output, path.with_name(f"{path.stem}-{number}-{index}"))
            _write(path, nbformat.writes(notebook))


def _link_picture(output: NotebookNode, stem: Path) -> None:
    """Turn a picture into Markdown, the only way to give each its own alternative text."""
    for kind in ("png", "jpeg"):
        if content := output.get("data", {}).get(f"image/{kind}"):
            file = stem.with_suffix(f".{kind}")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(base64.b64decode(content))
            text = json.dumps(" ".join(output.data["text/plain"].split()), ensure_ascii=False)
            output.data = {"text/markdown": f"```{{image}} {file.name}\n:alt: {text}\n```"}


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    destination = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "build" / "site"
    build(destination)
    print(f"Open {destination / 'index.html'}")

"""Build the website: the lessons, the labs, the atlas, the manual and the API reference.

The sources are copied in the layout of the repository, so that their links work as they are.
The lessons run only to record their explorers, and nothing is fetched.

Usage: python -m tools.site [FOLDER]
"""

import base64
import fnmatch
import inspect
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

import nbformat
from nbformat import NotebookNode

import edgelab
from edgelab.course import recording
from edgelab.course.recording.pages import NotRecorded, explorer_outputs, lazy_picture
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
_EXPLORERS = "_explorers"
_HOW_TO_RUN = re.compile(r"^.*\*\*(Shift \+ Enter|Run ▸).*$", re.MULTILINE)  # a paragraph
_OTHER_PAGES = ["CONTRIBUTING.md", "data/SOURCES.md", "edgelab/detect/*.md"]
_CONTENTS = {
    "Lessons": ["notebooks/*"],
    "Labs": ["notebooks/labs/*"],
    "Manual": ["docs/*", *(name.removesuffix(".md") for name in _OTHER_PAGES)],
    "Reference": [f"reference/{module}" for module in MODULES],
}


def build(target: Path, recorded: str = "*") -> None:
    """Write the site into `target`, with moving explorers in the lessons that match `recorded`.

    A warning from Sphinx is an error, and so is an explorer that cannot be recorded. After an
    error, `target` is as it was.
    """
    is_site = (target / "_static" / "edgelab.css").exists()
    if target.is_file() or (any(target.glob("[!.]*")) and not is_site):
        raise FileExistsError(f"'{target}' holds something other than the site. Name a new folder.")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("error", NotRecorded)
        source, site = Path(folder, "source"), Path(folder, "site")
        recording.write_player(site / _EXPLORERS)
        _gather_pages(source)
        _gather_notebooks(source, site, recorded)
        for module, title in MODULES.items():
            _write(source / "reference" / f"{module}.rst", reference_page(module, title))
        sphinx = [sys.executable, "-m", "sphinx", "-q", "-W", "--keep-going"]
        folders = ["-c", ROOT / "docs" / "site", "-d", Path(folder, "trees"), source, site]
        subprocess.run([*sphinx, *folders], check=True)
        for part in site.iterdir():  # or old pages and recordings would pile up
            shutil.rmtree(target / part.name, ignore_errors=True)
        shutil.copytree(site, target, dirs_exist_ok=True)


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
    for pattern in ("LICENSE", *_OTHER_PAGES):
        for path in ROOT.glob(pattern):
            _write(source / path.relative_to(ROOT), path.read_text(encoding="utf-8"))
    trees = [
        "\n".join(["```{toctree}", ":hidden:", ":glob:", f":caption: {caption}", *pages, "```"])
        for caption, pages in _CONTENTS.items()
    ]
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    _write(source / "index.md", "\n\n".join([readme, *trees]))


def _gather_notebooks(source: Path, site: Path, recorded: str) -> None:
    """Give Sphinx the notebooks' text. Their pictures and downloads go straight to `site`."""
    for name, content in course_files().items():
        if name.startswith("solutions/"):
            continue
        notebook, path = nbformat.reads(content.decode(), 4), Path("notebooks", name)
        _write(site / path, content.decode())
        up = "../" * len(path.parent.parts)
        explorers = {}
        if fnmatch.fnmatch(name, recorded):
            explorers = recording.publish(notebook, site / _EXPLORERS, up + _EXPLORERS)
        for number, cell in enumerate(notebook.cells):
            if cell.cell_type == "markdown":  # Jupyter's anchors keep capitals; Sphinx's do not
                cell.source = re.sub(
                    r"(\.ipynb|\]\()#[^)]+", lambda link: link[0].lower(), cell.source
                )
            if cell.cell_type == "code":
                stem = site / path.with_name(f"{path.stem}-{number}")
                _adapt_outputs(cell, explorers.get(cell.id, []), stem)
        title, _, text = notebook.cells[0].source.partition("\n")
        if explorers:
            text = _HOW_TO_RUN.sub("", text)
        offer = _offer(path.name, up, has_explorers=bool(explorers))
        notebook.cells[0].source = f"{title}\n\n{offer}\n\n{text}"
        _write(source / path, nbformat.writes(notebook))


def _offer(name: str, up: str, *, has_explorers: bool) -> str:
    """Offer the notebook, and load the player for the explorers."""
    words = (
        f'<a download href="{name}">Download this notebook</a>. '
        f'To run it, <a href="{up}index.html">install the course</a>.'
    )
    if not has_explorers:
        return f'<p class="edgelab-download">{words}</p>'
    return (
        f'<p class="edgelab-download">The controls work right here: they play back what was '
        f"computed in advance, rounded to the digits that you see. {words}</p>\n"
        "<noscript><p>Without JavaScript, each explorer shows its first picture.</p></noscript>\n"
        f'<link rel="stylesheet" href="{up}{_EXPLORERS}/explorers.css">\n'
        f'<script defer src="{up}{_EXPLORERS}/explorers.js"></script>'
    )


def _adapt_outputs(cell: NotebookNode, explorers: list[str], stem: Path) -> None:
    cell.outputs = [out for out in cell.outputs if out.get("data") != ADVICE]  # there is no menu
    for output, explorer in zip(explorer_outputs(cell), explorers, strict=False):
        output.data = {"text/html": explorer}
    for index, output in enumerate(cell.outputs):
        data = output.get("data", {})
        if page := data.get("text/html"):
            data["text/html"] = page.replace('.ipynb"', '.html"')
        for kind in ("png", "jpeg"):
            if content := data.get(f"image/{kind}"):
                file = stem.with_name(f"{stem.name}-{index}.{kind}")
                file.write_bytes(base64.b64decode(content))
                picture = lazy_picture(file, file.name, data["text/plain"])
                output.data = {"text/html": f'<a href="{file.name}">{picture}</a>'}


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    destination = Path(sys.argv[1]) if sys.argv[1:] else ROOT / "build" / "site"
    try:
        build(destination)
    except (FileExistsError, NotRecorded) as fault:
        sys.exit(str(fault))
    except subprocess.CalledProcessError:
        sys.exit("The site was not written: see Sphinx's messages above.")
    print(f"Open {destination / 'index.html'}")

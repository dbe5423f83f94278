"""A lesson as a list of paragraphs and code cells, and the ways to quote from it."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

import nbformat
from nbformat import NotebookNode

from edgelab.view.stills import OPENING

THROUGH = " … "  # parts the two ends of a passage
FORMULA = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$", re.DOTALL)
_SENTENCE_END = re.compile(r"""(?m)(?<!^\d)[.?!][*)"]*(?=\s+[^a-z\s]|\Z)|\n(?=- |\d\. )""")
_BULLET = re.compile(r"(?m)^(- |\d\. )")
_QUESTION = re.compile(r"\*\*\d+\.\*\* .*<summary>", re.DOTALL)


class Block(NamedTuple):
    """A heading, a paragraph or a code cell, and the number of the cell that it is in."""

    cell: int
    kind: Literal["heading", "prose", "answer", "code", "question"]
    text: str


class Passage(NamedTuple):
    """Something quoted, and the number of the block that it is from."""

    block: int
    text: str


class Lesson:
    """Each way to quote takes a piece of the text, and looks outwards from the cell `near`."""

    def __init__(self, notebook: NotebookNode, path: Path) -> None:
        self.notebook, self.cells, self.path, self.name = notebook, notebook.cells, path, path.stem
        self.blocks = [block for at, cell in enumerate(self.cells) for block in _blocks(at, cell)]
        self.title = next(
            (block.text for block in self.blocks if block.kind == "heading"), path.stem
        )

    @classmethod
    def read(cls, path: Path) -> "Lesson":
        """Open a notebook."""
        try:
            return cls(nbformat.read(path, as_version=4), path)
        except (ValueError, AttributeError, nbformat.ValidationError) as error:
            raise ValueError(f"'{path}' is not a notebook that can be read: {error}") from error

    @property
    def measures_time(self) -> bool:
        """Whether a cell has the tag that only those may have."""
        return any("nbval-ignore-output" in cell.metadata.get("tags", []) for cell in self.cells)

    def sentences(self, piece: str, near: int) -> Passage:
        """Quote whole sentences, or a table."""
        return self._find(piece, near, "prose", self._prose, _sentences)

    def formula(self, piece: str, near: int) -> Passage:
        """Quote a whole formula."""
        return self._find(piece, near, "formula", self._prose, _formula)

    def code(self, piece: str, near: int) -> Passage:
        """Quote lines of code."""
        return self._find(piece, near, "code", lambda b: b.text * (b.kind == "code"), _lines)

    def output(self, piece: str, near: int) -> Passage:
        """Quote lines that a cell printed."""
        return self._find(piece, near, "output", lambda b: printed(self.cells[b.cell]), _lines)

    @staticmethod
    def _prose(block: Block) -> str:
        return block.text if block.kind in ("prose", "answer") else ""

    def _find(
        self,
        piece: str,
        near: int,
        kind: str,
        text_of: Callable[[Block], str],
        cut: Callable[[str, str], str],
    ) -> Passage:
        for at in sorted(range(len(self.blocks)), key=lambda at: abs(self.blocks[at].cell - near)):
            if found := cut(text_of(self.blocks[at]), piece):
                return Passage(at, found)
        raise ValueError(f"the lesson has no {kind} with {piece!r} in it")


def printed(cell: NotebookNode) -> str:
    """Return the stored output of a cell that is not a picture, with formulas as LaTeX."""
    texts = []
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        is_ours = any(mime.startswith("image/") for mime in data) or "edgelab-still" in str(data)
        if output.get("name") != "stderr" and not is_ours:
            texts.append(output.get("text") or data.get("text/latex") or data.get("text/plain", ""))
    return "\n".join(text.rstrip() for text in texts)


def stored_picture(cell: NotebookNode) -> dict[str, str]:
    """Return the last picture in a cell's output, with its text, by MIME type. It may be empty."""
    bundles = [output.get("data", {}) for output in cell.get("outputs", [])]
    return next((data for data in reversed(bundles) if {"image/png", "image/jpeg"} & set(data)), {})


def is_explorer(cell: NotebookNode) -> bool:
    """Tell whether a cell's output is an explorer."""
    return stored_picture(cell).get("text/plain", "").startswith(OPENING)


def _blocks(at: int, cell: NotebookNode) -> list[Block]:
    if cell.cell_type != "markdown":
        return [Block(at, "code", cell.source)]
    if _QUESTION.match(cell.source):
        return [Block(at, "question", cell.source)]
    blocks = []
    parts = re.split(r"<details>.*?</summary>|</details>", cell.source.replace("<p></p>", ""))
    for place, part in enumerate(parts):  # every second one was behind a click
        spaced = re.sub(r"(?m)^#+ .*", r"\n\g<0>\n", part)
        for text in filter(None, map(str.strip, re.split(r"\n\s*\n", spaced))):
            if text.startswith("#"):
                blocks.append(Block(at, "heading", text.lstrip("# ")))
            else:
                blocks.append(Block(at, "answer" if place % 2 else "prose", text))
    return blocks


def _span(text: str, piece: str) -> tuple[int, int] | None:
    pattern = ".*?".join(map(re.escape, piece.split(THROUGH)))
    found = re.search(pattern, text, re.DOTALL)
    return found.span() if found else None


def _lines(text: str, piece: str) -> str:
    if not (span := _span(text, piece)):
        return ""
    first, last = (text.count("\n", 0, place) for place in span)
    return "\n".join(text.split("\n")[first : last + 1])


def _sentences(text: str, piece: str) -> str:
    if not (span := _span(text, piece)):
        return ""
    if text.startswith("|"):
        head = "".join(text.splitlines(keepends=True)[:2])
        return head + _lines(text[len(head) :], piece) if THROUGH in piece else text
    ends = [found.end() for found in _SENTENCE_END.finditer(text)]
    start = max((end for end in ends if end <= span[0]), default=0)
    quoted = text[start : min((end for end in ends if end >= span[1]), default=len(text))].strip()
    bullets = _BULLET.findall(text, 0, start)  # the middle of an item is an item too
    return bullets[-1] + quoted if bullets and not _BULLET.match(quoted) else quoted


def _formula(text: str, piece: str) -> str:
    formulas = (found[1] or found[2] for found in FORMULA.finditer(text))
    return next((latex.strip().rstrip(".,") for latex in formulas if piece in latex), "")

"""Decide what each slide of a lesson holds. ``docs/lectures.md`` describes the metadata."""

import html
import re
import textwrap
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from edgelab.course.slides.lesson import Lesson, is_explorer, printed, stored_picture

PREDICT = "**Predict"
_QUOTED = ("ask", "quote", "formula", "code", "output", "answer")
_KEYS = ("title", "line", "notes", "panels", *_QUOTED)
_JOINED_BY = {"ask": " ", "answer": " ", "code": "\n", "output": "\n"}
_CHOICE = re.compile(r"<summary>(.+?)</summary>\s*(.+?)\s*</details>", re.DOTALL)


class Choice(NamedTuple):
    """One answer to a self-check question."""

    text: str
    reason: str

    @property
    def is_right(self) -> bool:
        """Whether the reason says so."""
        return self.reason.startswith("**Yes")


@dataclass
class Slide:
    """All text is Markdown or LaTeX from the lesson, but for `title`, `line` and `notes`."""

    cell: int
    block: int  # where in the lesson it stands
    title: str
    line: str = ""
    notes: str = ""
    quoted: dict[str, list[str]] = field(default_factory=dict)  # by the key that asked for it
    has_picture: bool = False
    panels: list[str | int] = field(default_factory=list)  # none means all
    is_live: bool = False
    choices: list[Choice] = field(default_factory=list)
    about: range = range(0)  # the blocks that its notes are made of


def plan(lesson: Lesson) -> list[Slide]:
    """List a lesson's slides. Raise ValueError if one asks for what the lesson does not have."""
    written = {at: cell.metadata.get("slides") for at, cell in enumerate(lesson.cells)}
    wishes = written if any(written.values()) else _plain_wishes(lesson)
    slides = []
    for at, listed in wishes.items():
        for wish in listed if isinstance(listed, list) else filter(None, [listed]):
            try:
                slides.append(_slide(lesson, at, wish))
            except ValueError as error:
                raise ValueError(f"{lesson.name}, cell {at + 1}, slide {wish}: {error}") from error
    slides = sorted([*slides, *_questions(lesson)], key=lambda slide: slide.cell)
    for slide in slides:
        slide.about = _surroundings(lesson, slide.block, {other.block for other in slides})
    return slides


def _slide(lesson: Lesson, at: int, wish: Any) -> Slide:
    if not isinstance(wish, dict) or not isinstance(wish.get("title"), str):
        raise ValueError('a slide is an object with a "title"')
    if unknown := set(wish) - set(_KEYS):
        raise ValueError(f"{min(unknown)!r} is none of {', '.join(_KEYS)}")
    cell = lesson.cells[at]
    ways = {"formula": lesson.formula, "code": lesson.code, "output": lesson.output}
    if wish.get("output") is True:
        if not printed(cell):
            raise ValueError("the cell prints nothing")
        wish = wish | {"output": printed(cell)}
    passages = {
        key: [ways.get(key, lesson.sentences)(piece, at) for piece in _listed(wish, key, str)]
        for key in _QUOTED
        if key in wish
    }
    panels, has_picture = _listed(wish, "panels", str | int), bool(stored_picture(cell))
    if panels and not has_picture:
        raise ValueError("the cell shows no picture to take panels from")
    has_picture &= wish.get("panels") != []
    own = [place for place, block in enumerate(lesson.blocks) if block.cell == at]
    used = [one.block for each in passages.values() for one in each if one.block in own]
    quoted = {key: [one.text for one in passages[key]] for key in passages}
    for key in quoted.keys() & _JOINED_BY:
        quoted[key] = [textwrap.dedent(_JOINED_BY[key].join(quoted[key]))]
    in_order = sorted(passages, key=lambda key: [one.block for one in passages[key]])
    return Slide(
        cell=at,
        block=min(used or own, default=0),
        title=wish["title"],
        line=" ".join(_listed(wish, "line", str)),
        notes="\n\n".join(_listed(wish, "notes", str)),
        quoted={key: quoted[key] for key in in_order},
        has_picture=has_picture,
        panels=panels,
        is_live=has_picture and is_explorer(cell) and "ask" not in wish,
    )


def _listed(wish: dict[str, Any], key: str, kind: Any) -> list[Any]:
    given = wish.get(key, [])
    values = given if isinstance(given, list) else [given]
    if not all(isinstance(value, kind) and value for value in values):
        raise ValueError(f"{key!r} cannot be {given!r}")
    return values


def _questions(lesson: Lesson) -> list[Slide]:
    slides = []
    for place, (at, kind, text) in enumerate(lesson.blocks):
        if kind == "question":
            number, question = re.split(r"\.\*\* ", text[2:].partition("<details>")[0], maxsplit=1)
            marked = _CHOICE.findall(re.sub("</?code>", "`", text))  # a summary holds HTML
            choices = [Choice(html.unescape(choice), reason) for choice, reason in marked]
            title, quoted = f"Check yourself: question {number}", {"ask": [question.strip()]}
            slides.append(Slide(at, place, title, quoted=quoted, choices=choices))
    return slides


def _surroundings(lesson: Lesson, place: int, taken: set[int]) -> range:
    """Reach from the paragraph before a slide up to the next slide, within the section."""
    ends = [at for at, block in enumerate(lesson.blocks) if block.kind in ("heading", "question")]
    first = max((at for at in ends if at <= place), default=0)
    last = min((at for at in ends if at > place), default=len(lesson.blocks))
    if any(first <= other < place for other in taken):
        first = place - 1
    following = min((other for other in taken if other > place), default=last)
    return range(first, min(max(following, place + 2), last))


def _plain_wishes(lesson: Lesson) -> dict[int, list[dict[str, Any]]]:
    """Without metadata: each section's opening, formulas, questions, pictures and results."""
    wishes: dict[int, list[dict[str, Any]]] = {at: [] for at in range(len(lesson.cells))}
    title, is_opening = lesson.title, True
    for place, (at, kind, text) in enumerate(lesson.blocks):
        cell, wish = lesson.cells[at], {}
        if kind == "heading":
            title, is_opening = text, True
        elif kind == "prose" and PREDICT in text:
            wish = {"ask": text[text.index(PREDICT) :]}
        elif kind == "prose" and (found := re.fullmatch(r"\$\$([^$]+)\$\$", text)):
            wish = {"formula": found[1].strip()}
        elif kind == "prose" and is_opening:
            wish, is_opening = {"quote": text[:120]}, False
        elif kind == "code" and is_explorer(cell):
            later = [b for b in lesson.blocks[place:] if b.kind == "answer" and b.cell == at + 1]
            wish = {"title": title} | ({"answer": later[0].text[:80]} if later else {})
        elif kind == "code" and stored_picture(cell):
            wish = {"title": title}
        elif kind == "code" and printed(cell):
            wish = {"output": printed(cell)[:500]}
        if wish:
            wishes[at].append({"title": title} | wish)
    return wishes

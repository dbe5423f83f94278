"""The HTML of a deck, and of the index."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from edgelab.course.slides import text
from edgelab.course.slides.enlarging import FULL_HEIGHT
from edgelab.course.slides.lesson import Lesson, stored_picture
from edgelab.course.slides.plan import Slide

ASSETS = "edgelab-assets"
_STATIC = Path(__file__).with_name("static")
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
{head}<style>
{style}</style>
{body}
</html>
"""
_PLAYER = f"""<link rel="stylesheet" href="{ASSETS}/explorers.css">
<script defer src="{ASSETS}/explorers.js"></script>
"""
_KEYS = "→ next · ← back · F full screen · S speaker's view · B blank · P print"
_BUTTONS = {
    "back": ("←", "Back"),
    "next": ("→", "Next"),
    "full": ("F", "Full screen"),
    "speaker": ("S", "Speaker's view"),
    "print": ("P", "Print a handout"),
}


class Visual(NamedTuple):
    """A slide's picture, and the HTML of the explorer that takes its place on a screen."""

    url: str
    is_narrow: bool
    explorer: str = ""


def room_for_picture(slide: Slide) -> int:
    """Estimate the height that the words leave. The page shrinks a picture that is too high."""

    def lines(key: str, letters: int) -> int:
        return sum(
            len(part) // letters + 1 for one in quoted.get(key, []) for part in one.split("\n")
        )

    quoted = slide.quoted | {"line": [slide.line] if slide.line else []}
    taken = 40 * (lines("quote", 85) + max(lines("line", 85), lines("answer", 85)))
    taken += 46 * lines("ask", 72)
    taken += 32 * (lines("code", 200) + lines("output", 200)) + 100 * len(quoted.get("formula", []))
    return max(FULL_HEIGHT - taken, 280) // 20 * 20


def deck(lesson: Lesson, slides: Sequence[Slide], visuals: Mapping[int, Visual]) -> str:
    """Return a lesson's page. `visuals` are by the slide's place in the list."""
    sections = [_slide(lesson, slide, visuals.get(at)) for at, slide in enumerate(slides)]
    sections.insert(0, _title_slide(lesson))
    buttons = "".join(
        f'<button data-action="{action}" title="{name}" aria-label="{name}">{label}</button>'
        for action, (label, name) in _BUTTONS.items()
    )
    script = (_STATIC / "deck.js").read_text("utf-8")
    body = f"<main>\n{''.join(sections)}</main>\n<nav>{buttons}</nav>\n"
    has_explorers = any(visual.explorer for visual in visuals.values())
    head = _PLAYER if has_explorers else ""
    return _page(lesson.title, f'{body}<script type="module">\n{script}</script>', head)


def index(titles: Mapping[str, str]) -> str:
    """Return a list of decks, from their titles by file name."""
    links = (f'<li><a href="{quote(name)}">{escape(titles[name])}</a>' for name in titles)
    body = f"<h1>Edge detection: the lectures</h1><ul>{''.join(links)}</ul><p>{_KEYS}</p>"
    return _page("Edge detection: the lectures", f'<div class="index">{body}</div>')


def _page(title: str, body: str, head: str = "") -> str:
    style = (_STATIC / "deck.css").read_text("utf-8")
    return _PAGE.format(title=escape(title), head=head, style=style, body=body)


def _title_slide(lesson: Lesson) -> str:
    opening = [block.text for block in lesson.blocks if block.kind == "prose"][:2]
    content = f"<p>Edge detection</p><h1>{text.words(lesson.title)}</h1>"
    footer = f'<span class="keys">{_KEYS}</span>'
    return _section("opening", content, footer, "\n\n".join(opening))


def _slide(lesson: Lesson, slide: Slide, visual: Visual | None) -> str:
    def part(key: str, html: str) -> str:
        return f'<div class="{key}">{html}</div>' if html else ""

    def quoted(key: str) -> str:
        render = {"formula": text.formula, "code": text.code, "output": text.output}
        passages = slide.quoted.get(key, [])
        if key in render:
            return "".join(map(render[key], passages))
        return text.paragraphs("\n\n".join(passages))  # as one, so that items form one list

    shown = [key for key in slide.quoted if key not in ("ask", "answer")]
    said = "".join(part(key, quoted(key)) if key == "quote" else quoted(key) for key in shown)
    said += _choices(slide)
    said += part("last", part("line", text.words(slide.line)) + part("answer", quoted("answer")))
    figure, credit, notes = "", "", _notes(lesson, slide)
    if visual:
        described = stored_picture(lesson.cells[slide.cell]).get("text/plain", "A picture")
        picture = f'<img src="{visual.url}" alt="{escape(described)}">'
        figure = f"<figure>{picture}{part('explorer', visual.explorer)}</figure>"
        if source := re.match(r"After .+?, Figure \d+(\.\d+)?", described):
            credit, notes = source[0], f"{notes}\n\n{described}"
    kinds = {
        "asking": "ask" in slide.quoted,
        "checking": slide.choices,
        "live": visual and visual.explorer,
        "beside": visual and visual.is_narrow and not visual.explorer and (said or quoted("ask")),
        "plain": not visual,
    }
    body = part("ask", quoted("ask")) + figure + part("words", said)
    return _section(
        " ".join(kind for kind in kinds if kinds[kind]),
        f"<h2>{text.words(slide.title)}</h2>{part('body', body)}",
        f"<span>{escape(lesson.title)}</span><span>{escape(credit)}</span>",
        notes,
    )


def _choices(slide: Slide) -> str:
    items = (
        f'<li class="{"right" if choice.is_right else "wrong"}">'
        f"<button>{text.words(choice.text)}</button></li>"
        for choice in slide.choices
    )
    reasons = (f'<div class="reason">{text.words(one.reason)}</div>' for one in slide.choices)
    return f'<ul class="choices">{"".join(items)}</ul>{"".join(reasons)}' if slide.choices else ""


def _notes(lesson: Lesson, slide: Slide) -> str:
    if slide.choices:
        return "\n\n".join(f"{choice.text}: {choice.reason}" for choice in slide.choices)
    blocks = [lesson.blocks[place] for place in slide.about]
    prose = (
        f"> {block.text}" if block.kind == "answer" else block.text
        for block in blocks
        if block.kind in ("prose", "answer")
    )
    return "\n\n".join([slide.notes, *prose]).strip()


def _section(kinds: str, content: str, footer: str, notes: str) -> str:
    sheet = f'<div class="sheet">{content}<footer>{footer}</footer></div>'
    aside = f'<aside class="notes">{text.paragraphs(notes)}</aside>'
    return f'<section class="slide {kinds}">{sheet}{aside}</section>\n'

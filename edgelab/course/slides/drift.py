"""Find where a lesson has moved on and left its slides behind."""

import re
from collections.abc import Iterator, Sequence

from edgelab.course.slides.lesson import Lesson, is_explorer, printed, stored_picture
from edgelab.course.slides.plan import PREDICT, Slide


def drift(lesson: Lesson, slides: Sequence[Slide]) -> Iterator[str]:
    """Yield a sentence for each fault. A quotation that is gone has already stopped `plan`."""
    code = [cell for cell in lesson.cells if cell.cell_type == "code"]
    if code and not any(cell.outputs for cell in code):
        yield "The notebook has no outputs, so its deck has no pictures. Run it, and save it."
    for slide in slides:
        if slide.choices or not lesson.cells[slide.cell].metadata.get("slides"):
            continue
        for number in _numbers(f"{slide.title} {slide.line}") - _numbers(_sources(lesson, slide)):
            yield f"The slide {slide.title!r} says {number:g}, and its cells do not."
        titles = _panel_titles(lesson, slide.cell)
        for panel in slide.panels:
            if titles and isinstance(panel, str) and f"; {panel}" not in f"; {titles}":
                yield f"The slide {slide.title!r} wants a panel {panel!r}, and its cell has none."
    asked = "\n".join(text for slide in slides for text in slide.quoted.get("ask", []))
    for block in lesson.blocks:
        for question in re.findall(rf"{re.escape(PREDICT)}[^.?]*", block.text):
            if question not in asked:
                yield f"No slide asks {question!r}."
    shown = {slide.cell for slide in slides if slide.is_live}
    for at, cell in enumerate(lesson.cells):
        if is_explorer(cell) and at not in shown:
            yield f"No slide shows the explorer in cell {at + 1}."


def _numbers(text: str) -> set[float]:
    unbroken = re.sub(r"(?<=\d)[,_](?=\d{3}\b)", "", text)
    return set(map(float, re.findall(r"\d+(?:\.\d+)?", unbroken)))


def _sources(lesson: Lesson, slide: Slide) -> str:
    blocks = [lesson.blocks[place] for place in slide.about]
    cells = [lesson.cells[block.cell] for block in blocks if block.kind == "code"]
    texts = [block.text for block in blocks] + [t for each in slide.quoted.values() for t in each]
    texts += [f"{printed(cell)} {stored_picture(cell).get('text/plain', '')}" for cell in cells]
    return " ".join(texts)


def _panel_titles(lesson: Lesson, at: int) -> str:
    """A picture's text lists its panels, unless it has a caption. Then only drawing it can tell."""
    cell = lesson.cells[at]
    if "figures.draw(" in cell.source or "caption=" in cell.source:
        return ""
    return stored_picture(cell).get("text/plain", "").rpartition("\n")[2]

"""Write the decks into a folder, for ``edgelab slides``."""

import base64
import hashlib
import html
import io
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell
from PIL import Image

from edgelab.course import recording
from edgelab.course.output_folder import OutputFolder
from edgelab.course.slides import page
from edgelab.course.slides.drift import drift
from edgelab.course.slides.lesson import Lesson, stored_picture
from edgelab.course.slides.pictures import Order, redraw
from edgelab.course.slides.plan import Slide, plan
from edgelab.images.resources import bundled

_MOST_AT_ONCE = 4  # lessons, for the sake of a laptop's memory
_Deck = tuple[str, list[str]]  # a page, and its faults


def write_slides(
    folder: str | os.PathLike[str], wanted: Sequence[str] = (), *, stills: bool = False
) -> Iterator[str]:
    """Write a deck for each wanted lesson, or for all, and an index. Yield lines of news.

    With `stills`, the explorers are not recorded, which takes most of the time.
    """
    lessons = [Lesson.read(path) for path in find_lessons(wanted)]
    _check_names(lessons)
    plans = {lesson: plan(lesson) for lesson in lessons}  # any fault shows before the long wait
    output = OutputFolder(folder)
    assets = output.path / page.ASSETS
    assets.mkdir(exist_ok=True)
    if not stills:
        recording.write_player(assets)
    yield "Lessons that are not yet in the cache have to run, for up to a minute or two each."
    decks = _side_by_side(partial(_deck, assets=assets, stills=stills), plans)
    with warnings.catch_warnings(record=True, action="always") as not_recorded:
        for place, (lesson, (deck, faults)) in enumerate(decks, 1):
            yield f"[{place}/{len(lessons)}] {output.write(f'{lesson.name}.html', deck.encode())}"
            while not_recorded:
                faults.append(str(not_recorded.pop().message))
            yield from (f"  Note: {fault}" for fault in faults)
    yield f"Open {output.path.absolute() / output.write('index.html', _index(output).encode())}"


def find_lessons(wanted: Sequence[str]) -> list[Path]:
    """Take each word as a lesson's number or name, or as the path of a notebook."""
    ours = sorted(bundled("notebooks").glob("[0-9]*.ipynb"))
    found = []
    for word in wanted:
        named = (
            path
            for path in ours
            if word.lower().zfill(2) in (path.name, path.stem, *path.stem.split("_", 1))
        )
        own = Path(word).expanduser()
        if not (lesson := own if own.is_file() else next(named, None)):
            names = ", ".join(path.stem for path in ours)
            raise ValueError(f"There is no lesson and no notebook {word!r}. There are {names}.")
        found.append(lesson.absolute())
    return list(dict.fromkeys(found)) or ours


def _check_names(lessons: Sequence[Lesson]) -> None:
    taken = {"index"}
    for lesson in lessons:
        if lesson.name.lower() in taken:
            raise ValueError(f"Two pages would be {lesson.name}.html. Rename '{lesson.path}'.")
        taken.add(lesson.name.lower())


def _side_by_side(
    make: Callable[[Lesson, list[Slide]], _Deck], plans: dict[Lesson, list[Slide]]
) -> Iterator[tuple[Lesson, _Deck]]:
    """Threads will do, since each lesson runs in a process. One that measures time runs alone."""
    alone = [lesson for lesson in plans if lesson.measures_time]
    together = [lesson for lesson in plans if not lesson.measures_time]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_AT_ONCE)) as pool:
        try:
            yield from pool.map(lambda lesson: (lesson, make(lesson, plans[lesson])), together)
        finally:
            pool.shutdown(cancel_futures=True)  # after Ctrl + C, start no more
    yield from ((lesson, make(lesson, plans[lesson])) for lesson in alone)


def _deck(lesson: Lesson, slides: Sequence[Slide], *, assets: Path, stills: bool) -> _Deck:
    """Put a deck's pictures and frames into `assets`."""
    explorers = {} if stills else recording.publish(_at_home(lesson), assets, page.ASSETS)
    pictured = {at: slide for at, slide in enumerate(slides) if slide.has_picture}
    orders = [Order(one.cell, one.panels, page.room_for_picture(one)) for one in pictured.values()]
    pictures, fault = redraw(lesson, orders)
    visuals = {}
    for (at, slide), redrawn in zip(pictured.items(), pictures, strict=True):
        cell = lesson.cells[slide.cell]
        stored = stored_picture(cell)
        content = redrawn or base64.b64decode(stored.get("image/png") or stored["image/jpeg"])
        with Image.open(io.BytesIO(content)) as picture:
            name = f"{hashlib.sha256(content).hexdigest()[:16]}.{picture.format}".lower()
            is_narrow = bool(redrawn) and picture.width < 1.35 * picture.height
        (assets / name).write_bytes(content)
        explorer = explorers.get(cell.get("id"), [""])[-1] if slide.is_live else ""
        visuals[at] = page.Visual(f"{page.ASSETS}/{name}", is_narrow, explorer)
    return page.deck(lesson, slides, visuals), [*drift(lesson, slides), *filter(None, [fault])]


def _at_home(lesson: Lesson) -> NotebookNode:
    """Recording runs in an empty folder, but somebody's own notebook may read files beside it."""
    if lesson.path.parent == bundled("notebooks").absolute():
        return lesson.notebook
    move = new_code_cell(f"import os\nos.chdir({str(lesson.path.parent)!r})")
    return NotebookNode(lesson.notebook, cells=[move, *lesson.cells])


def _index(output: OutputFolder) -> str:
    """List the decks of earlier runs too."""
    titles = {}
    for name in output.made():
        if name.endswith(".html") and not name.startswith("index."):
            text = (output.path / name).read_text("utf-8", errors="replace")
            title = re.search("<title>(.*?)</title>", text)
            titles[name] = html.unescape(title[1]) if title else name
    return page.index(titles)

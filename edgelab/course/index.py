"""The atlas: where in the course each figure of the books appears."""

import base64
import functools
import json
import re

from edgelab.figures import catalogue
from edgelab.images.resources import bundled
from edgelab.view.captioned import CaptionedFigure, encode

_THUMBNAIL = (380, 260)


def atlas(book: str) -> None:
    """Display a book's figures as thumbnails, each under a link to its lesson.

    Parameters
    ----------
    book : {"burger", "gonzalez", "haralick", "jaehne"}

    Examples
    --------
    >>> el.course.atlas("haralick")  # doctest: +SKIP
    """
    from IPython.display import display

    names = [name for name in catalogue.names() if name.startswith(f"{book}-")]
    if not names:
        known = sorted({name.split("-")[0] for name in catalogue.names()})
        raise ValueError(f"Unknown book {book!r}. Known: {', '.join(map(repr, known))}.")
    for name in names:
        title, path = homes()[name]
        heading = f"**Figure {name.split('-')[1]}** · [{title}]({path}) · `{name}`"
        display({"text/markdown": heading, "text/plain": f"{name}: {title}"}, raw=True)
        figure = catalogue.draw(name)
        assert isinstance(figure, CaptionedFigure)
        figure.supxlabel("")  # the caption would be too small to read
        pixels = figure.pixels()
        pixels.thumbnail(_THUMBNAIL)
        content = base64.b64encode(encode(pixels, "JPEG", quality=75, optimize=True)).decode()
        bundle = {"image/jpeg": content, "text/plain": figure.caption}
        display(bundle, metadata={"image/jpeg": {"alt": figure.caption}}, raw=True)


@functools.cache
def homes() -> dict[str, tuple[str, str]]:
    """Return the title and the path of the first lesson, or else lab, that draws each figure."""
    folder, found = bundled("notebooks"), {}
    for path in [*sorted(folder.glob("[0-9]*.ipynb")), *sorted(folder.glob("labs/*.ipynb"))][::-1]:
        cells = ["".join(cell["source"]) for cell in json.loads(path.read_bytes())["cells"]]
        title = cells[0].partition("\n")[0].removeprefix("# ")
        home = title if title.startswith("Lab") else f"Lesson {title}"
        for name in re.findall(r'figures\.draw\("(.+?)"', "\n".join(cells)):
            found[name] = home, path.relative_to(folder).as_posix()
    return found

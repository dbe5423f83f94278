"""Find a figure by its number in the book.

Each module named after a book has a ``FIGURES`` dict of name to `Entry`.
"""

import functools
import importlib
import pkgutil
from pathlib import Path

from matplotlib.figure import Figure

from edgelab.figures.entry import Entry
from edgelab.images.parameters import as_choice

_AUTHORS = {
    "burger": "Burger & Burge",
    "gonzalez": "Gonzalez & Woods",
    "haralick": "Haralick",
    "jaehne": "Jähne",
}


def names() -> list[str]:
    """List the figures, book by book.

    Returns
    -------
    list of str

    Examples
    --------
    >>> el.figures.names()[:2]
    ['burger-6.1', 'burger-6.2']
    """
    return list(_entries())


def caption(name: str) -> str:
    """Return a figure's caption, which cites the book.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    str

    Examples
    --------
    >>> el.figures.caption("jaehne-12.1")
    'After Jähne, Figure 12.1. ...'
    """
    entry = _entries()[as_choice(name, "figure", _entries())]
    book, number = name.split("-")
    return f"After {_AUTHORS[book]}, Figure {number}. {entry.caption}"


def draw(name: str, *, captioned: bool = True) -> Figure:
    """Compute a figure and draw it with its caption.

    Parameters
    ----------
    name : str
        One of `names`, such as ``"burger-6.14"``.
    captioned : bool
        Whether to write the caption under the panels.

    Returns
    -------
    matplotlib.figure.Figure
        It shows itself on the last line of a notebook cell.

    Examples
    --------
    >>> len(el.figures.draw("jaehne-12.1").axes)
    3
    """
    text = caption(name)
    figure = _entries()[name].draw()
    if captioned:
        figure.add_caption(text)
    return figure


@functools.cache
def _entries() -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name.startswith(tuple(_AUTHORS)):
            found |= importlib.import_module(f"{__package__}.{module.name}").FIGURES
    return {name: found[name] for name in sorted(found, key=_book_order)}


def _book_order(name: str) -> tuple[str, list[int]]:
    book, number = name.split("-")
    return book, [int(part) for part in number.split(".")]

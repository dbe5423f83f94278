"""The textbook figures as files, for ``edgelab figures``."""

import difflib
import io
import os
from collections.abc import Iterator, Sequence
from typing import Any

import matplotlib

from edgelab import figures
from edgelab.course.output_folder import OutputFolder

# Without a date, the same figure gives the same file.
_METADATA: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_SETTINGS: Any = {"svg.hashsalt": "edgelab", "pdf.fonttype": 42}  # publishers refuse type 3 fonts
_DPI = 200


def write_figures(
    folder: str | os.PathLike[str],
    wanted: Sequence[str] = (),
    file_format: str = "pdf",
    *,
    captioned: bool = True,
) -> Iterator[str]:
    """Write the figures, or all of them, and a list of captions. Yield a line of news for each."""
    names = list(dict.fromkeys(name for word in wanted for name in _named(word))) or figures.names()
    output = OutputFolder(folder)
    for place, name in enumerate(names, 1):
        figure, file = figures.draw(name, captioned=captioned), io.BytesIO()
        figure.draw_without_rendering()  # with fixed aspect ratios, one round may clip a title
        with matplotlib.rc_context(_SETTINGS):
            figure.savefig(file, format=file_format, dpi=_DPI, metadata=_METADATA.get(file_format))
        yield f"[{place}/{len(names)}] {output.write(f'{name}.{file_format}', file.getvalue())}"
    captions = "".join(f"{name}\n{figures.caption(name)}\n\n" for name in figures.names())
    yield f"The captions are in {output.path / output.write('captions.txt', captions.encode())}"


def _named(word: str) -> list[str]:
    """Return one figure, or all of a book."""
    names = figures.names()
    if found := [name for name in names if word.lower() in (name, name.partition("-")[0])]:
        return found
    close = difflib.get_close_matches(word.lower(), names, 3)
    advice = f"Did you mean {' or '.join(close)}?" if close else f"There are {', '.join(names)}."
    raise ValueError(f"There is no figure {word!r}. {advice}")

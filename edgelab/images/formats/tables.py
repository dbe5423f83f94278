"""Reading a table of numbers, as a program or a spreadsheet in any locale writes it."""

import codecs
import csv
import re
from typing import IO

import numpy as np

from edgelab.images.formats.stored import Stack, Unreadable, make_stack, require_size
from edgelab.images.parameters import warn

Row = tuple[int, list[str]]  # the number of its line, and its cells

_MISSING = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", "none"}
_NUMBER = re.compile(
    r"[+-]?(?:(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?|inf(?:inity)?)"
)
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def as_text(content: bytes) -> str:
    """Decode what a Windows or a Unix program has saved."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def read_table(file: IO[bytes], name: str | None) -> Stack:
    """Read the numbers under any headings. An empty cell is no measurement."""
    content = file.read()
    separators = (
        max(map(content.count, (b";", b"\t"))) or content.count(b",") or content.count(b" ")
    )
    require_size(separators + 1)
    text = as_text(content).rstrip("\x1a").replace("−", "-").lower()
    rows, delimiter = _split(text)
    rows = _without_headings(rows)
    width = len(rows[0][1])
    for line, cells in rows:
        if len(cells) != width:
            raise Unreadable(
                f"line {line} has {len(cells)} values, but line {rows[0][0]} has {width}"
            )
        for column, cell in enumerate(cells, 1):
            if not _is_value(cell):
                raise Unreadable(f"{cell[:20]!r} in line {line}, column {column} is not a number")
    require_one_decimal_mark([cell for _, cells in rows for cell in cells], delimiter)
    values = [
        [np.nan if cell in _MISSING else float(cell.replace(",", ".")) for cell in cells]
        for _, cells in rows
    ]
    return make_stack(np.array(values), "YX")


def require_one_decimal_mark(cells: list[str], delimiter: str) -> None:
    """Refuse numbers in which a point or a comma may just as well separate thousands."""
    commas, points = ([cell for cell in cells if mark in cell] for mark in ",.")
    if commas and points:
        raise Unreadable(f"{points[0]!r} and {commas[0]!r} differ in their decimal mark")
    doubtful = points if delimiter == ";" else commas
    has_plain = any(cell.strip("+-0").isdigit() for cell in cells)
    if doubtful and has_plain and all(map(_THOUSANDS.fullmatch, doubtful)):
        raise Unreadable(
            f"{doubtful[0]!r} may be a decimal or a number of thousands. Save it without "
            "separators for thousands, or with another number of decimals"
        )


def _split(text: str) -> tuple[list[Row], str]:
    lines = [
        (number, line)
        for number, line in enumerate(text.splitlines(), 1)
        if not line.lstrip().startswith(("# ", "%", "sep=", "```")) and re.search(r"\S", line)
    ]
    if not lines:
        raise Unreadable("it holds no numbers")
    last = lines[-1][1].strip(" ")
    delimiter = next((mark for mark in "\t;|" if mark in last), " ")
    if delimiter == " " and "," in last and not re.search(r"[0-9],[0-9]+ +[-+0-9]", last):
        delimiter = ","
    try:
        split = csv.reader(
            (line.strip(" ") for _, line in lines), delimiter=delimiter, skipinitialspace=True
        )
        rows = [[cell.strip() for cell in cells] for cells in split]
    except csv.Error as error:
        raise Unreadable(f"it is not a table of numbers ({error})") from error
    if len(rows) != len(lines):
        raise Unreadable("it is not a table of numbers: a quoted cell runs over several lines")
    return [(number, cells) for (number, _), cells in zip(lines, rows, strict=True)], delimiter


def _without_headings(rows: list[Row]) -> list[Row]:
    """Drop titles, the names or numbers of columns and rows, and empty cells round the table."""
    while rows and not any(rows[-1][1]):
        rows = rows[:-1]
    first = next(
        (index for index, (_, cells) in enumerate(rows) if _has_numbers(cells, len(rows[-1][1]))),
        None,
    )
    if first is None:
        raise Unreadable("it holds no numbers, and is no picture in a known format")
    heading = rows[first - 1][1] if first else []
    while first and any(rows[first - 1][1]) and all(map(_is_value, rows[first - 1][1])):
        first -= 1  # a row of NaN belongs to the picture
    rows = rows[first:]
    is_named = len(heading) == len(rows[0][1]) and heading[-1]
    if not is_named and all(len(cells) > 1 and not cells[-1] for _, cells in rows):
        rows = [(line, cells[:-1]) for line, cells in rows]

    top, left = rows[0][1], [cells[0] for _, cells in rows]
    if not top[0] and _counts(top[1:]) and _counts(left[1:]):  # as pandas writes it
        return [(line, cells[1:]) for line, cells in rows[1:]]
    is_index = _counts(left) and heading and heading[0] in ("", "index", "row", "y")
    if len(top) > 1 and (is_index or not any(map(_is_value, left))):
        return [(line, cells[1:]) for line, cells in rows]
    if (
        len(rows) > 1
        and len(top) > 3
        and top[0] == "0"
        and _counts(top)
        and not _counts(rows[1][1])
    ):
        warn("The first line counts 0, 1, 2, ... If those are column numbers, use .data[1:].")
    return rows


def _has_numbers(cells: list[str], width: int) -> bool:
    """Tell a line of the table, which may hold a mistake, from a title with a number in it."""
    is_full = sum(map(bool, cells)) >= width
    is_mostly_values = 2 * sum(map(_is_value, cells)) > len(cells)
    return any(map(_NUMBER.fullmatch, cells)) and (is_full or is_mostly_values)


def _is_value(cell: str) -> bool:
    return cell in _MISSING or _NUMBER.fullmatch(cell) is not None


def _counts(cells: list[str]) -> bool:
    starts = (0, 1) if cells else ()
    return any(cells == list(map(str, range(start, start + len(cells)))) for start in starts)

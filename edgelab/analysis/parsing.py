"""Read a mask that a student has typed. The text is taken apart, and never evaluated."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn

import numpy as np

from edgelab.analysis.pasting import NUMBER, declared_shape, from_spreadsheet, tidy, unwrap
from edgelab.images.formats.tables import require_one_decimal_mark
from edgelab.images.validation import FloatArray

MAX_SIDE = 15
_MAX_LENGTH = 10_000  # characters: ample for 15×15 weights with every digit
_SMALLEST, _LARGEST = Fraction(1, 10**30), 10**30
_CONTEXT = 35  # characters shown on each side of a mistake

_NUMPY_LINE = 75  # characters, after which NumPy's printout goes on in the next line

_WEIGHT = re.compile(rf"({NUMBER})(?:/({NUMBER}))?")
_SPACED = rf"({NUMBER})(?: */ *({NUMBER}))?"
_FACTORS = [
    re.compile(rf"\s*\( *{_SPACED} *\) *(?:\*|(?=[\[({{]))"),
    re.compile(rf"\s*{_SPACED}[ \t]*(?:\*|(?=[\[({{]))"),
]
_LAST_FACTOR = re.compile(rf"(?<=[\])}}])\s*\*\s*(?:{_SPACED}|\({_SPACED}\))\s*$")
_DIVISOR = re.compile(rf"(?<=[\s\])}}])/\s*({NUMBER})\s*$")
_WORD = re.compile(r"[^\s,;\[\](){}]+|[;\n\[\](){}]")
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_DOUBTS = {
    r"(?m)(?:^|[,;\[({]) *(,)": "A cell is empty here. Write 0 if that is meant.",
    r"\A *[^\s;,]+ *;( *;) *[^\s;,]+ *(?:;|\Z)": "A cell is empty here. Write 0 if that is meant.",
    r"[0-9]([\xa0\u202f'])[0-9]{3}\b": "Write large numbers without a separator.",
    rf"(\() *{NUMBER} *\)": "Write one weight without brackets, and with its sign.",
    r"(\.\.\.|…)": "Some weights are left out here.",
}

Row = dict[int, Fraction]  # the weights, by their places in the text


class MaskSyntaxError(ValueError):
    """What `parse_mask` raises. The message shows the line, with a mark under the mistake.

    Examples
    --------
    >>> issubclass(el.analysis.MaskSyntaxError, ValueError)
    True
    """


def parse_mask(text: str) -> FloatArray:
    """Turn text such as ``1 0 -1; 2 0 -2; 1 0 -1`` into a mask.

    Weights are whole numbers, decimals or fractions such as ``1/8``, between spaces or commas. A
    row ends at a semicolon, a closing bracket or the end of a line. A divisor for the whole mask
    follows it after a space or a bracket, as in ``-1 0 1 / 2``; or a factor goes in front, as in
    ``1/2 [-1 0 1]``.

    You can also paste from a spreadsheet in any locale, from Python, MATLAB, C or LaTeX, or from
    NumPy's printout. Text that can be read in two ways is refused.

    Parameters
    ----------
    text : str
        Up to 15×15 weights.

    Returns
    -------
    ndarray of shape (rows, columns)

    Raises
    ------
    MaskSyntaxError

    Examples
    --------
    >>> el.analysis.parse_mask("[[−1, 1], [−1, 1]] / 2")
    array([[-0.5,  0.5],
           [-0.5,  0.5]])
    """
    if not isinstance(text, str):
        raise MaskSyntaxError(f"A typed mask must be a string, not a {type(text).__name__}.")
    if len(text) > _MAX_LENGTH:
        raise MaskSyntaxError(f"This text is too long for a mask of {MAX_SIDE}×{MAX_SIDE} at most.")
    shown = tidy(text)
    plain = unwrap(shown)
    table = from_spreadsheet(plain)
    reader = _Reader(shown, table or plain)
    if table is None:
        reader.refuse_decimal_commas()
    else:
        reader.refuse_doubtful_cells(plain)
    return reader.mask(declared_shape(shown))


@dataclass(frozen=True)
class _Reader:
    shown: str  # in messages
    text: str  # as long as that, but without wrapping

    def mask(self, shape: tuple[int, ...] | None) -> FloatArray:
        start, end, scale = self._factors()
        for pattern, problem in _DOUBTS.items():
            if doubt := re.compile(pattern).search(self.text, start, end):
                self._fail(doubt.start(1), problem)
        rows = self._rows(start, end)
        if shape and [len(row) for row in rows] != [shape[1]] * shape[0]:
            weights = [weight for row in rows for weight in row.items()]
            if len(weights) != shape[0] * shape[1] or not weights:
                self._fail(
                    start, f"There are {len(weights)} weights, and not {shape[0]}×{shape[1]}."
                )
            rows = [dict(weights[at : at + shape[1]]) for at in range(0, len(weights), shape[1])]
        if not rows:
            raise MaskSyntaxError("Type a mask, such as: -1 0 1; -2 0 2; -1 0 1")
        if len(rows) > MAX_SIDE:
            self._fail(min(rows[MAX_SIDE]), f"A mask may have {MAX_SIDE} rows at most.")
        for number, row in enumerate(rows, 1):
            if len(row) > MAX_SIDE:
                self._fail(list(row)[MAX_SIDE], f"A row may have {MAX_SIDE} weights at most.")
            if len(row) != len(rows[0]):
                count = f"{len(row)} weight{'s' * (len(row) > 1)}"
                self._fail(max(row), f"Row {number} has {count}, but the first has {len(rows[0])}.")
        self._refuse_stuck_divisor(rows)
        return np.array([[float(scale * weight) for weight in row.values()] for row in rows])

    def _factors(self) -> tuple[int, int, Fraction]:
        """Return where the weights begin and end, and what multiplies them all."""
        start, end, scale = 0, len(self.text), Fraction(1)
        if factor := _FACTORS[0].match(self.text) or _FACTORS[1].match(self.text):
            start, scale = factor.end(), self._weight(factor)
        elif sign := re.match(r"\s*- *(?=[\[(])", self.text):
            start, scale = sign.end(), -scale
        if divisor := _DIVISOR.search(self.text, start):
            end, scale = divisor.start(), scale / self._divisor(divisor, 1)
        elif factor := _LAST_FACTOR.search(self.text, start):
            end, scale = factor.start(), scale * self._weight(factor, 1 if factor[1] else 3)
        return start, end, scale

    def _rows(self, start: int, end: int) -> list[Row]:
        rows: list[Row] = [{}]
        opened: list[tuple[int, int]] = []  # the place of each bracket, and the rows before it
        for word in _WORD.finditer(self.text, start, end):
            if word[0] in _CLOSING:
                if rows[-1]:
                    self._fail(word.start(), "A bracket cannot open in the middle of a row.")
                opened.append((word.start(), sum(map(bool, rows))))
            elif word[0] in _CLOSING.values():
                if not opened or _CLOSING[self.text[opened[-1][0]]] != word[0]:
                    self._fail(word.start(), "This bracket closes nothing.")
                place, before = opened.pop()
                if before and sum(map(bool, rows)) > before + 1:
                    self._fail(place, "A second block begins here, but a mask has only two axes.")
                rows.append({})
            elif word[0] == ";" or (word[0] == "\n" and not self._goes_on(word.start(), opened)):
                rows.append({})
            elif word[0] != "\n":
                rows[-1][word.start()] = self._word(word)
        if opened:
            self._fail(opened[-1][0], "This bracket is never closed.")
        return [row for row in rows if row]

    def _goes_on(self, line_end: int, opened: list[tuple[int, int]]) -> bool:
        """Tell whether a row is only wrapped here: in a bracket of its own, or by NumPy."""
        if not opened:
            return False
        inside = re.split(r"[\])}]", self.text[opened[-1][0] :])[0]
        if ";" in inside:
            return False
        if sum(self.text[place] != "(" for place, _ in opened) > 1:
            return True
        counts = [len(_WEIGHT.findall(line)) for line in inside.split("\n")]
        line = self.text[:line_end].rpartition("\n")[2].rstrip()
        is_full = _NUMPY_LINE - 18 < len(line) <= _NUMPY_LINE
        return is_full and sum(counts) <= MAX_SIDE and len(counts) < counts[0]

    def _word(self, word: re.Match[str]) -> Fraction:
        found = _WEIGHT.match(self.text, word.start(), word.end())
        if found and found.end() == word.end():
            return self._weight(found)
        if word[0] in "+-":
            self._fail(word.start(), "A sign must touch its number, with no space between.")
        if word[0].startswith("/"):
            self._fail(word.start(), "A divisor is one number, and comes after the whole mask.")
        self._fail(
            found.end() if found else word.start(),
            f"{word[0][:20]!r} is not a weight. Write numbers such as 2, -0.5 or 1/8.",
        )

    def _weight(self, found: re.Match[str], group: int = 1) -> Fraction:
        divisor = self._divisor(found, group + 1) if found[group + 1] else 1
        return self._number(found, group) / divisor

    def _divisor(self, found: re.Match[str], group: int) -> Fraction:
        if not (divisor := self._number(found, group)):
            self._fail(found.start(group), "This divides by zero.")
        return divisor

    def _number(self, found: re.Match[str], group: int) -> Fraction:
        number = Fraction(found[group])
        if number and not _SMALLEST <= abs(number) <= _LARGEST:
            self._fail(found.start(group), "This number is too large, or too close to zero.")
        return number

    def _refuse_stuck_divisor(self, rows: list[Row]) -> None:
        """In ``-1 0 1/2`` the 2 is surely meant for all weights: it spoils their zero sum."""
        last = _WEIGHT.match(self.text, max(rows[-1]))
        others = sum(sum(row.values()) for row in rows) - rows[-1][max(rows[-1])]
        if last and last[2] and self.text.count("/") == 1 and others == -Fraction(last[1]) != 0:
            self._fail(last.start(2) - 1, "To divide the whole mask, put a space before the slash.")

    def refuse_decimal_commas(self) -> None:
        """In ``0,5 0 -0,5`` the spaces separate the weights, so the commas cannot."""
        for line in re.finditer(r"[^;\n\]]+", self.text):
            comma = re.search(r"(?<=[0-9]),[0-9]", line[0])
            if comma and re.search(r"[0-9] +[-+.0-9]", line[0]):
                self._fail(line.start() + comma.start(), "Write decimals with a point, as in 0.5.")
        rows = [row.strip() for row in re.split("[;\n]", self.text) if row.strip()]
        if len(rows) > 2 and all(re.fullmatch(r"[+-]?[0-9]{1,9},[0-9]{1,30}", row) for row in rows):
            pairs = [int(weight) for row in rows for weight in row.split(",")]
            if sum(pairs) and len(set(pairs)) > 1:  # neither a difference nor a plain mean
                problem = "For decimals write 1.5, and for two weights put a space after the comma."
                self._fail(self.text.index(","), problem)

    def refuse_doubtful_cells(self, table: str) -> None:
        """Refuse an empty cell at the end of only some rows, and what may be thousands."""
        lines = list(re.finditer(r"(?m)^.*[^\s].*$", self.text))
        for line in lines:
            if line[0].count(",") != lines[0][0].count(",") and line[0].rstrip().endswith(","):
                self._fail(line.end() - 1, "A cell is empty here. Write 0 if that is meant.")
        try:
            require_one_decimal_mark(re.split(r"[;\s]+", table), ";" if ";" in table else "\t")
        except ValueError as error:
            self._fail(len(re.split("[.,]", table)[0]), f"In this table {error}.")

    def _fail(self, place: int, problem: str) -> NoReturn:
        lines_before = self.shown[:place].split("\n")
        before, after = lines_before[-1], self.shown[place:].partition("\n")[0]
        shown = before[-_CONTEXT:] + after[:_CONTEXT]
        shown = "".join(letter if letter.isprintable() else " " for letter in shown)
        raise MaskSyntaxError(
            f"Line {len(lines_before)}, column {len(before) + 1}: {problem}\n"
            f"{shown}\n{'^':>{len(before[-_CONTEXT:]) + 1}}"
        )

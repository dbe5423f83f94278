"""Read a mask that a student has typed. The text is taken apart, and never evaluated."""

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NoReturn

import numpy as np

from edgelab.images.validation import FloatArray

MAX_SIDE = 15
_MAX_LENGTH = 10_000  # characters: ample for 15×15 weights with every digit
_SMALLEST, _LARGEST = Fraction(1, 10**30), 10**30
_CONTEXT = 35  # characters shown on each side of a mistake

# What a PDF or a word processor makes of a minus sign and a slash. One character for one.
_LOOKALIKES = str.maketrans("−–—‐‑﹣－⁄∕÷×·", "-------///**")
_NUMBER = r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?"
_WEIGHT = re.compile(rf"({_NUMBER})(?:/({_NUMBER}))?")
_FACTOR = re.compile(rf"\s*{_WEIGHT.pattern}[ \t]*(?:\*|(?=[\[(]))")
_DIVISOR = re.compile(rf"(?<=[\s\])])/\s*({_NUMBER})\s*$")
_WORD = re.compile(r"[^\s,;\[\]()]+|[;\n\[\]()]")
_CLOSING = {"[": "]", "(": ")"}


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
    # Blanking keeps the places of everything else. NumPy's own "array(...)" may be pasted.
    blanked = re.sub(r"[\r\t]|\b(np\.)?array(?=\()", lambda found: " " * len(found[0]), text)
    return _Reader(blanked.translate(_LOOKALIKES)).mask()


@dataclass(frozen=True)
class _Reader:
    text: str

    def mask(self) -> FloatArray:
        start, end, scale = 0, len(self.text), Fraction(1)
        if factor := _FACTOR.match(self.text):
            start, scale = factor.end(), self._weight(factor)
        if divisor := _DIVISOR.search(self.text, start):
            end, scale = divisor.start(), scale / self._divisor(divisor, 1)
        rows = self._rows(start, end)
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

    def _rows(self, start: int, end: int) -> list[dict[int, Fraction]]:
        """Return the weights of each row, by their places in the text."""
        rows: list[dict[int, Fraction]] = [{}]
        opened: list[int] = []
        for word in _WORD.finditer(self.text, start, end):
            if word[0] in _CLOSING:
                opened.append(word.start())
            elif word[0] in _CLOSING.values():
                if not opened or _CLOSING[self.text[opened.pop()]] != word[0]:
                    self._fail(word.start(), "This bracket closes nothing.")
                rows.append({})
            elif word[0] in ";\n":
                rows.append({})
            else:
                rows[-1][word.start()] = self._word(word)
        if opened:
            self._fail(opened[-1], "This bracket is never closed.")
        self._refuse_decimal_commas()
        return [row for row in rows if row]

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

    def _weight(self, found: re.Match[str]) -> Fraction:
        return self._number(found, 1) / (self._divisor(found, 2) if found[2] else 1)

    def _divisor(self, found: re.Match[str], group: int) -> Fraction:
        if not (divisor := self._number(found, group)):
            self._fail(found.start(group), "This divides by zero.")
        return divisor

    def _number(self, found: re.Match[str], group: int) -> Fraction:
        number = Fraction(found[group])
        if number and not _SMALLEST <= abs(number) <= _LARGEST:
            self._fail(found.start(group), "This number is too large, or too close to zero.")
        return number

    def _refuse_stuck_divisor(self, rows: list[dict[int, Fraction]]) -> None:
        """In ``-1 0 1/2`` the 2 is surely meant for all weights: it spoils their zero sum."""
        last = _WEIGHT.match(self.text, max(rows[-1]))
        others = sum(sum(row.values()) for row in rows) - rows[-1][max(rows[-1])]
        if last and last[2] and self.text.count("/") == 1 and others == -Fraction(last[1]) != 0:
            self._fail(last.start(2) - 1, "To divide the whole mask, put a space before the slash.")

    def _refuse_decimal_commas(self) -> None:
        """In ``0,5 0 -0,5`` the spaces separate the weights, so the commas cannot."""
        for line in re.finditer(r"[^;\n\]]+", self.text):
            comma = re.search(r"(?<=[0-9]),[0-9]", line[0])
            if comma and re.search(r"[0-9] +[-+.0-9]", line[0]):
                self._fail(line.start() + comma.start(), "Write decimals with a point, as in 0.5.")

    def _fail(self, place: int, problem: str) -> NoReturn:
        lines_before = self.text[:place].split("\n")
        before, after = lines_before[-1], self.text[place:].partition("\n")[0]
        shown = before[-_CONTEXT:] + after[:_CONTEXT]
        shown = "".join(letter if letter.isprintable() else " " for letter in shown)
        raise MaskSyntaxError(
            f"Line {len(lines_before)}, column {len(before) + 1}: {problem}\n"
            f"{shown}\n{'^':>{len(before[-_CONTEXT:]) + 1}}"
        )

"""Strip what code, LaTeX or a spreadsheet has put round a mask.

Each step keeps the length of the text, so that an error can point into what was pasted.
"""

import re
from collections.abc import Callable

NUMBER = r"[+-]?(?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})(?:[eE][+-]?[0-9]{1,2})?"

# What a PDF or a word processor makes of a minus sign, a slash, a space and the end of a line.
_LOOKALIKES = str.maketrans(
    "−–—‐‑﹣－⁄∕÷×·\ufeff\u200b\r\v\f\x85\u2028\u2029", "-------///**  \n\n\n\n\n\n"
)
_COMMENT = r"```\w*|(?<![^\s,;\])}])(?:#(?![A-Z#])|%|//)[^\n]*|/\*[^*]*\*/"
_NAME = r"\A\s*(?:import [^\n]*\s*)?[A-Za-z_\\$][^=\n(]*(?:\([a-z, ]*\) *)?(?:=|<-)"
_SIZE = r"\[ *(\d\d?) *\] *\[ *(\d\d?) *\] *=|\.reshape\(+ *(\d\d?), *(\d\d?) *\)+"
_CALL = (
    r"\b(?:\w{1,9}\.)?(?:array|asarray|matrix|Matrix|tensor|float32|float64|double|single)(?=\()"
)
_TYPE = r",\s*(?:dtype *= *[\w.'\"]+|(?:np|numpy)\.\w+|float|int)\s*(?=\))|\.astype\([\w.'\"]+\)"
_CODE = [
    (r"(?<=[^\s.]) *\.\.\. *\n", ""),  # MATLAB's line goes on
    (rf"({NUMBER})[fF]?/({NUMBER})[fF]\b", r"\1/\2"),
    (rf"({NUMBER})[fF](/{NUMBER}|\b)", r"\1\2"),
    (r"(?<=[\s\])])\.([/*])", r"\1"),
    (rf"(?<=[\[{{(,])(\s*{NUMBER}) / ({NUMBER})(?=\s*,)", r"\1/\2"),
    (rf"(?<=,)(\s*{NUMBER}) / ({NUMBER})(?=[\]}}])", r"\1/\2"),
    (r"(?<=[\])}]);(?=\s*\Z)|(?<=[0-9]);(?=\s*\Z)", ""),
]
_LATEX = [
    (r"\$|\\[\[\]()]|\\displaystyle|\\hline|\\h?phantom\{[^{}]*\}|\\q?quad|~", ""),
    (r"\\[,;:! ]|\\(?:left|right)\b\.?|[\n\t]", ""),
    (r"([0-9]+)\{,\}([0-9]+)", r"\1.\2"),
    (rf"\\[dt]?frac *\{{ *({NUMBER}) *\}} *\{{ *({NUMBER}) *\}}", r"\1/\2"),
    (r"\\[dt]?frac *([0-9]) *([0-9])", r"\1/\2"),
    (r"\\begin\{(?:[pbB]?(?:small)?matrix\*?\}(?:\[[lcr]\])?|array\}\{[lcr| ]*\})", "["),
    (r"\\end\{(?:[pbB]?(?:small)?matrix\*?|array)\}", "]"),
    (r"\\cdot\b|\\times\b", "*"),
    (r"&", ","),
    (r"(?<=[\])])\s*[.,]\s*\Z", ""),  # the end of the sentence
]


def tidy(text: str) -> str:
    """Give the text one kind of minus sign and of line end."""
    return text.replace("\r\n", " \n").translate(_LOOKALIKES)


def declared_shape(text: str) -> tuple[int, ...] | None:
    """Return the rows and columns that ``k[3][3] =`` or ``.reshape(3, 3)`` promises."""
    found = re.search(_SIZE, text)
    return tuple(int(side) for side in found.groups() if side) if found else None


def unwrap(text: str) -> str:
    """Leave only weights, brackets, separators and factors."""
    is_latex = "\\" in text
    if is_latex:
        text = _replace(text, r"\\\\|\\cr\b", ";")  # before the second can begin a command
    for pattern in (_COMMENT, _NAME, _SIZE, _CALL, _TYPE):
        text = _replace(text, pattern, "")
    for pattern, new in _LATEX * is_latex + _CODE:
        text = _replace(text, pattern, new)
    return _replace(
        text, rf'"({NUMBER})(?:,([0-9]+))?"', lambda cell: ".".join(filter(None, cell.groups()))
    )


def from_spreadsheet(text: str) -> str | None:
    """Rewrite cells between tabs or semicolons with commas between, and points in, their numbers.

    Return None if this is no spreadsheet, or if it cannot be told from pairs of weights.
    """
    lines = [line.strip(" ") for line in text.split("\n") if line.strip()]
    cells = [cell.strip() for line in lines for cell in re.split("[;\t]", line)]
    if not all(
        re.fullmatch(rf"(?:{NUMBER}(?:/{NUMBER})?)?", cell.replace(",", ".", 1)) for cell in cells
    ):
        return None
    filled = [cell for cell in cells if cell]
    has_columns = any(re.search(r"\S *\t+ *\S", line) for line in lines) or (
        len(lines) > 1 and any(re.search(r"[^;]; *[^; ]", line) for line in lines)
    )
    with_comma = [cell for cell in filled if re.search("[0-9],[0-9]", cell)]
    if any("," in cell for cell in filled if cell not in with_comma):
        return None
    is_decimal = (
        len(filled) > 1
        and with_comma
        and (len(with_comma) < len(filled) or all(re.match("[+-]?0,", cell) for cell in with_comma))
    )
    if not (has_columns or is_decimal):
        return None
    return text.translate(str.maketrans(",;\t", ".,,"))


def _replace(text: str, pattern: str, new: str | Callable[[re.Match[str]], str]) -> str:
    def padded(found: re.Match[str]) -> str:
        return (new(found) if callable(new) else found.expand(new)).ljust(len(found[0]))

    return re.sub(pattern, padded, text)

"""Text that any console can print, even one of Windows that has no σ and no minus sign."""

import sys
import unicodedata

_PLAIN = {"−": "-", "≈": "~", "≤": "<=", "≥": ">=", "→": "->", "√": "sqrt ", "∞": "inf", "×": "x"}
_PLAIN |= {"–": "-", "·": "*", "°": " deg", "∂": "d", "∇": "del", "“": '"', "”": '"', "’": "'"}
_PLAIN |= {"…": "...", "Σ": "sum", "π": "pi "}


def printable(text: str) -> str:
    """Spell out the characters that the encoding of the standard output lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {letter for letter in set(text) if not letter.encode(encoding, "ignore")}
    return text.translate({ord(letter): _spelled(letter) for letter in lacking})


def _spelled(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower()
    if name.startswith("SUPERSCRIPT") and letter.isdigit():
        return f"^{unicodedata.digit(letter)}"
    return _PLAIN.get(letter) or letter.encode("ascii", "backslashreplace").decode()

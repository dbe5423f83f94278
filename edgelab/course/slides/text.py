"""Markdown, LaTeX and Python as HTML that needs no script and no network."""

import html
import re
from collections.abc import Callable
from xml.etree import ElementTree

import mistune
from latex2mathml.converter import convert_to_element
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from edgelab.course.slides.lesson import FORMULA

_markdown = mistune.create_markdown(escape=True, plugins=["table"])
# A formula's place, in letters that no text uses, and the stop that must stay on its line.
_HOLE = re.compile("\ue000(\\d+)\ue001([.,:;?]?)")
_CODE_OR_FORMULA = re.compile(f"`[^`]*`|{FORMULA.pattern}", re.DOTALL)
_LINK = re.compile(r"!?\[([^\[\]]*)\]\([^)\s]*\)")
# Browsers draw only the core of MathML. These mend what would look unlike TeX there.
_BEFORE: dict[str, str | Callable[[re.Match[str]], str]] = {
    r"\\cr\b": r"\\\\",
    r"\\[bB]ig\(": r"\\left(",
    r"\\[bB]ig\)": r"\\right)",
    r"\\[bB]ig\|(.*?)\\[bB]ig\|": r"\\left|\1\\right|",
    r"(\\operatorname\{\w+\})\s*(?=[\w\\])": r"\1\\,",
    r"\\operatorname": r"\\text",
    r"(?<=[\w}])\s*(\\(?:sin|cos|tan|log))": r"\\,\1",
    r"(\\(?:sin|cos|tan|log|det)(?:\^\d)?)\s*(?=[\w\\])": r"\1\\,",
    r"(?<=[fG])'+": lambda primes: r"\text{" + "′" * len(primes[0]) + "}",
}
_AFTER = {
    r' href="[^"]*"': "",
    r"<mtext>(\w\w+)</mtext>": r"<mi>\1</mi>",  # or a + beside a word gets no space
    r"<mi>([±·])</mi>": r"<mo>\1</mo>",
    r"<mo[^>]*>([/‖|])</mo>(?<!fix\">\|</mo>)": r"<mtext>\1</mtext>",  # with no space round them
    r"([(\[,=≈]</mo>)<mo>(?=[−±])": r'\1<mo form="prefix">',  # a sign, and not a difference
}
_ENTITY = re.compile(r"&amp;#x([0-9A-F]{4,5});")  # how the converter's tree holds a symbol


def paragraphs(source: str) -> str:
    """Render Markdown. Links become their text, since they lead to notebooks."""
    formulas: list[str] = []

    def set_aside(found: re.Match[str]) -> str:
        if not found.lastindex:  # a dollar in code is only a dollar
            return found[0]
        formulas.append(formula(found[1]) if found[1] else _mathml(found[2], "inline"))
        return f"\ue000{len(formulas) - 1}\ue001"

    rendered = _markdown(_LINK.sub(r"\1", _CODE_OR_FORMULA.sub(set_aside, source)))
    return _HOLE.sub(
        lambda hole: f'<span class="whole">{formulas[int(hole[1])]}{hole[2]}</span>', str(rendered)
    )


def words(source: str) -> str:
    """Render one line of Markdown, with no paragraph round it."""
    return re.sub(r"^<p>|</p>$", "", paragraphs(re.sub(r"^(\d+)\.", r"\1\\.", source)).strip())


def formula(latex: str) -> str:
    """Render a displayed formula, in parts that may go on separate lines."""
    parts = "".join(_mathml(part, "block") for part in re.split(r",?\s*\\qquad", latex))
    return f'<span class="formula">{parts}</span>'


def code(source: str) -> str:
    """Colour Python."""
    colored = highlight(source, PythonLexer(), HtmlFormatter(nowrap=True))
    return f'<pre class="code">{colored.rstrip()}</pre>'


def output(printed: str) -> str:
    """Show printed lines as they are, and those that are formulas as formulas."""
    lines = printed.split("\n")
    if all(line.startswith("$") for line in lines):
        return "".join(formula(line.strip("$")) for line in lines)
    return f'<pre class="output">{html.escape(printed)}</pre>'


def _mathml(latex: str, display: str) -> str:
    for pattern, replacement in _BEFORE.items():
        latex = re.sub(pattern, replacement, latex)
    try:
        tree = convert_to_element(latex, display=display)  # its own text is not escaped
    except Exception:  # the converter's errors have no common class
        return f"<code>{html.escape(latex)}</code>"
    mathml = ElementTree.tostring(tree, encoding="unicode")
    mathml = _ENTITY.sub(lambda entity: html.escape(chr(int(entity[1], 16))), mathml)
    for pattern, replacement in _AFTER.items():
        mathml = re.sub(pattern, replacement, mathml)
    return mathml

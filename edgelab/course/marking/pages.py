"""Fill the templates. Every value is escaped, and a page may load nothing."""

import re

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_LONGEST = 20_000  # characters of one cell
_COLORS = HtmlFormatter(nowrap=True)


def render(template: str, **values: object) -> str:
    """Return a page that needs no other file."""
    return _TEMPLATES.get_template(template).render(values)


def _prose(text: str) -> Markup:
    """Show `code` and **bold** as such. All other markup stays as it was typed."""
    marked = re.sub(r"`([^`\n]+)`", r"<code>\1</code>", str(escape(_shortened(text))))
    return Markup(re.sub(r"\*\*(\w[^*<\n]*)\*\*", r"<b>\1</b>", marked))


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}\n... (and more)"


_TEMPLATES = Environment(
    loader=PackageLoader(__package__ or ""),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {
    "prose": _prose,
    "python": lambda code: Markup(highlight(_shortened(code), PythonLexer(), _COLORS)),
    "number": lambda value: f"{round(value, 2):g}",
}

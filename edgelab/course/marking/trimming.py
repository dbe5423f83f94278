"""Choose the statements of a cell that grading has to run."""

import ast
import re
import warnings

from edgelab.course.marking import inside

_CHECK = re.compile(r"(?:(?:el|edgelab)\.(?:course\.)?)?(?:check|grade)")
_DRAWING = re.compile(r"(?:el|edgelab)\.(?:show|explore|figures\.draw)")
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef, ast.Import, ast.ImportFrom)


def without_display(source: str) -> str:
    """Drop the checks and the pictures that a cell only shows, and keep its line numbers."""
    lines, statements = source.split("\n"), _statements(source)
    for statement in statements:
        first, last = statement.lineno, statement.end_lineno or statement.lineno
        is_alone = not statement.col_offset and sum(s.lineno == last for s in statements) <= (
            first == last
        )
        if is_alone and (_calls(statement, _CHECK) or _calls(statement, _DRAWING)):
            lines[first - 1 : last] = [""] * (last - first + 1)
    return "\n".join(lines)


def marking_once(source: str) -> str | None:
    """Turn a test's `grade` and `check` into one mark. None unless it checks just one answer."""
    statements = _statements(source)
    checks = {s: call for s in statements if (call := _calls(s, _CHECK))}
    arguments = {", ".join(map(ast.unparse, [*c.args, *c.keywords])) for c in checks.values()}
    if len(arguments) != 1:
        return None
    # Imported afresh, so it does not matter what the student's names have become.
    marking = (
        f"__import__('importlib').import_module('{inside.__name__}').send_mark({arguments.pop()})"
    )
    last = list(checks)[-1]
    kept = (s for s in statements if s is last or s not in checks)
    return "\n".join(marking if s is last else ast.unparse(s) for s in kept)


def up_to_last_definition(source: str) -> str:
    """Drop what follows a cell's last function or import. Empty if that would drop nothing."""
    statements = _statements(source)
    ends = [s.end_lineno for s in statements if isinstance(s, _DEFINITIONS)]
    if not ends or ends[-1] == statements[-1].end_lineno:
        return ""
    return "\n".join(source.split("\n")[: ends[-1]])


def _statements(source: str) -> list[ast.stmt]:
    plain = re.sub(r"(?m)^(?=[%!][%a-z])", "#", source)  # IPython's magics are no Python
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(plain).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return []


def _calls(statement: ast.stmt, name: re.Pattern[str]) -> ast.Call | None:
    call = statement.value if isinstance(statement, ast.Expr) else None
    if not isinstance(call, ast.Call):
        return None
    return call if name.fullmatch(_dotted(call.func)) else None


def _dotted(function: ast.expr) -> str:
    if isinstance(function, ast.Attribute):
        return f"{_dotted(function.value)}.{function.attr}"
    return function.id if isinstance(function, ast.Name) else ""

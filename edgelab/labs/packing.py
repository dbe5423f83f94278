"""An instructor's exercises as one line of text, which travels inside an assignment.

That keeps a solution out of sight. It is no encryption: what `check` can run, a student can find.
"""

import ast
import base64
import builtins
import dis
import hashlib
import linecache
import warnings
import zlib
from collections.abc import Iterator
from types import CodeType
from typing import Any


def pack(program: str) -> str:
    """Turn the text of a program that calls `register` into what `unpack` takes."""
    return base64.b64encode(zlib.compress(program.encode())).decode()


def unpack(packed: str) -> None:
    """Register the exercises of a packed program."""
    with warnings.catch_warnings(action="ignore"):  # the instructor has seen them
        run_alone(zlib.decompress(base64.b64decode(packed)).decode())


def run_alone(program: str) -> None:
    """Run a program in a namespace of its own, where no student's name can replace one of its."""
    name = f"<exercises {hashlib.sha256(program.encode()).hexdigest()[:8]}>"
    # The checker makes slips in the solution's text, to see if one gives the student's results.
    linecache.cache[name] = (len(program), None, program.splitlines(keepends=True), name)
    code = compile(program, name, "exec")
    namespace: dict[str, Any] = {"__name__": "exercises"}
    exec(code, namespace)
    for used in _globals_of(code):  # a wrong answer that failed for this would go unnoticed
        if used not in namespace and not hasattr(builtins, used):
            raise NameError(f"name {used!r} is not defined")


def without_hidden_cases(program: str) -> str:
    """Leave out each ``hidden_cases=...``, what only those need, and all comments."""
    tree, needed_by_them = ast.parse(program), set()
    for call in [node for node in ast.walk(tree) if isinstance(node, ast.Call)]:
        for keyword in [each for each in call.keywords if each.arg == "hidden_cases"]:
            call.keywords.remove(keyword)
            needed_by_them |= _names(keyword, ast.Load)
    for statement in tree.body[::-1]:  # a name is used after it is defined
        defined = _defined_by(statement)
        others = [other for other in tree.body if not _defined_by(other) & defined]
        if defined & needed_by_them and not any(defined & _names(o, ast.Load) for o in others):
            tree.body.remove(statement)
            needed_by_them |= _names(statement, ast.Load)
    return ast.unparse(tree)


def _defined_by(statement: ast.stmt) -> set[str]:
    """Return the names that a ``def`` or an assignment sets, ``picture[2:] = 9`` included."""
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    if isinstance(statement, ast.Assign | ast.AugAssign | ast.AnnAssign):
        targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
        wholes = [each.value if isinstance(each, ast.Subscript) else each for each in targets]
        return {name for whole in wholes for name in _names(whole, ast.expr_context)}
    return set()


def _names(tree: ast.AST, use: type) -> set[str]:
    return {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, use)}


def _globals_of(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _globals_of(inner)

"""A function and its helpers as syntax trees, from which changed copies can be made."""

import ast
import contextlib
import copy
import functools
import linecache
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np

from edgelab.labs.diagnosis.inquiry import STRICT
from edgelab.labs.exercise import Answer

Definition = ast.FunctionDef | ast.Lambda
# Code that reaches beyond its own arrays is never run in a changed form.
_NOT_TO_BE_CHANGED = frozenset({
    *("open", "os", "sys", "shutil", "subprocess", "pathlib", "Path", "write", "unlink", "input"),
    *("save", "savez", "savetxt", "savefig", "save_image", "imwrite", "imsave", "tofile"),
    *("show", "explore", "display", "plt", "check", "exec", "eval", "globals"),
    *("ctypes", "as_strided", "numba", "njit", "jit", "Pool", "Thread"),
})

# Given an infinity, these may never return, and cannot be interrupted.
_ITERATIVE = frozenset({"lstsq", "svd", "pinv", "polyfit", "matrix_rank", "eig", "eigh", "roots"})


@dataclass(frozen=True)
class Place:
    """Where a node hangs in its tree."""

    node: ast.AST
    parent: ast.AST
    field: str
    index: int | None
    function: FunctionType

    def put(self, node: ast.AST) -> None:
        """Hang another node here."""
        if self.index is None:
            setattr(self.parent, self.field, node)
        else:
            getattr(self.parent, self.field)[self.index] = node


class Program:
    """The functions that an answer consists of. `trees` is empty if their text cannot be had."""

    def __init__(self, answer: Answer) -> None:
        self.answer = answer
        self.helpers: dict[str, FunctionType] = {}
        self.trees: dict[FunctionType, Definition] = {}
        if isinstance(answer, FunctionType):
            self._gather(answer)
        functions = [answer, *self.helpers.values()]
        self.names = {name for f in functions for name in _names(getattr(f, "__code__", None))}
        self.is_safe = not self.names & _NOT_TO_BE_CHANGED
        if answer not in self.trees or not self.is_safe:
            self.trees = {}

    def places(self) -> Iterator[Place]:
        """Go through all nodes in the bodies of the functions."""
        for function, tree in self.trees.items():
            body = tree.body if isinstance(tree.body, list) else [tree.body]
            for parent in [tree, *(node for statement in body for node in ast.walk(statement))]:
                for field, content in ast.iter_fields(parent):
                    children = (
                        enumerate(content) if isinstance(content, list) else [(None, content)]
                    )
                    for index, node in children:
                        if isinstance(node, ast.expr | ast.stmt) and field != "decorator_list":
                            yield Place(node, parent, field, index, function)

    def changed(self, changes: Sequence[tuple[Place, ast.AST]]) -> Answer | None:
        """Return a copy with new nodes in some places, or None if that is no valid Python."""
        for place, node in changes:
            place.put(ast.fix_missing_locations(ast.copy_location(node, place.node)))
        try:
            edited = {place.function for place, _ in changes}
            new = self.copy(codes={f: _compile(self.trees[f]) for f in edited})
            return np.errstate(**STRICT)(new) if self.names & _ITERATIVE else new
        except (SyntaxError, ValueError, TypeError):
            return None
        finally:
            for place, _ in changes:
                place.put(place.node)

    def copy(self, codes: dict[FunctionType, CodeType], **replaced: Answer) -> Answer:
        """Rebuild the functions in a namespace of their own, and leave the notebook's alone."""
        assert isinstance(self.answer, FunctionType)
        namespace = {"np": np, **self.answer.__globals__}
        namespace |= {name: _own(namespace[name]) for name in self.names & set(namespace)}

        def rebuilt(old: FunctionType) -> FunctionType:
            around = {name: _own(value) for name, value in _surroundings(old).items()}
            closure = tuple(map(CellType, around.values()))
            if old in codes:  # compiled on its own, it takes the variables around it for globals
                namespace.update(around)
                closure = ()
            defaults = tuple(map(_own, old.__defaults__ or ()))
            new = FunctionType(codes.get(old, old.__code__), namespace, None, defaults, closure)
            new.__kwdefaults__ = old.__kwdefaults__
            return new

        namespace.update({name: rebuilt(f) for name, f in self.helpers.items()}, **replaced)
        return rebuilt(self.answer)

    def _gather(self, function: FunctionType) -> None:
        if tree := _tree_of(function.__code__):
            self.trees[function] = tree
        home = function.__globals__
        for name in _names(function.__code__):
            helper = home.get(name)
            is_own = isinstance(helper, FunctionType) and helper.__globals__ is home
            if is_own and helper and name not in self.helpers:
                self.helpers[name] = helper
                self._gather(helper)


def _own(value: Any) -> Any:
    """A changed line might write into a mask or a list of the student's."""
    return copy.deepcopy(value) if isinstance(value, np.ndarray | list | dict | set) else value


def _names(code: CodeType | None) -> list[str]:
    if code is None:
        return []
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    return [*code.co_names, *(name for each in inner for name in _names(each))]


def _surroundings(function: FunctionType) -> dict[str, Any]:
    cells = (cell.cell_contents for cell in function.__closure__ or ())
    return dict(zip(function.__code__.co_freevars, cells, strict=True))


@functools.lru_cache(4)
def _definitions(text: str) -> list[Definition]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return [node for node in ast.walk(ast.parse(text)) if isinstance(node, Definition)]
    except (SyntaxError, ValueError):
        return []


def _tree_of(code: CodeType) -> Definition | None:
    """IPython keeps the text of its cells in `linecache` too."""
    found = []
    for tree in _definitions("".join(linecache.getlines(code.co_filename))):
        start = min(node.lineno for node in [tree, *getattr(tree, "decorator_list", [])])
        with contextlib.suppress(SyntaxError):
            if start == code.co_firstlineno and _outline(_compile(tree)) == _outline(code):
                found.append(tree)
    # Two lambdas may share a line, and a file may have changed since it ran.
    return found[0] if len(found) == 1 else None


def _outline(code: CodeType) -> tuple[object, ...]:
    numbers = {value for value in code.co_consts if isinstance(value, int | float)}
    return code.co_name, code.co_varnames, {*code.co_names, *code.co_freevars}, numbers


def _compile(tree: Definition) -> CodeType:
    statement = ast.copy_location(ast.Expr(tree), tree) if isinstance(tree, ast.Lambda) else tree
    with warnings.catch_warnings(action="ignore"):
        module = compile(ast.Module([statement], []), "<changed answer>", "exec")
    return [constant for constant in module.co_consts if isinstance(constant, CodeType)][-1]

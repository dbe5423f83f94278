"""Causes that show in code: a slip undone in the answer, or made in the solution."""

import ast
import textwrap
from collections.abc import Mapping

from edgelab.labs.diagnosis.edits import Edit, edits
from edgelab.labs.diagnosis.inquiry import Inquiry, while_there_is_time
from edgelab.labs.diagnosis.program import Program
from edgelab.labs.exercise import Answer, Exercise


def repair(inquiry: Inquiry) -> tuple[str, str]:
    """Look for one small edit that makes the answer right on all the evidence.

    Return a sentence on the kind of slip and one on the edit, or two empty strings.
    """
    program = Program(inquiry.answer)
    for edit in while_there_is_time(edit for edit in edits(program) if edit.words.before):
        if (repaired := program.changed(edit.changes)) and inquiry.is_cured_by(repaired):
            old, new = _before_and_after(edit)
            change = f"without {old}" if new == "`pass`" else f"with {new} in place of {old}"
            if new == old:  # the change lies in the body of a loop
                change = f"once that is mended at {old}"
            function = edit.changes[0][0].function
            owner = "" if function is inquiry.answer else f" in `{function.__name__}`"
            also = ", and the same change elsewhere" if edit.changes[1:] else ""
            return f"{edit.words.before}.", f"Your function passes {change}{owner}{also}."
    return "", ""


def slip_in_solution(inquiry: Inquiry, solution: Answer) -> str:
    """Look for one small edit that makes a right answer give exactly these wrong results."""
    program = Program(solution)
    # Any slip but an omission would have shown in the answer's own text. If it has not, a match is
    # more likely another mistake with the same effect.
    has_text = bool(Program(inquiry.answer).trees)
    suspects = (
        edit
        for edit in (edits(program) if inquiry.is_rich else ())
        if edit.words.after and (_leaves_out(edit) or not has_text)
    )
    for edit in while_there_is_time(suspects):
        if (spoilt := program.changed(edit.changes)) and inquiry.is_explained_by(spoilt):
            old, new = _before_and_after(edit)
            change = f"leaves out {old}" if new == "`pass`" else f"has {new} where {old} belongs"
            slip = edit.words.after[0].lower() + edit.words.after[1:]
            return (
                f"You get exactly the results of a solution that {change}. "
                f"So look for this, in whatever form: {slip}."
            )
    return ""


def faulty_helper(inquiry: Inquiry, earlier: Mapping[str, Exercise]) -> tuple[str, str] | None:
    """Find a helper whose replacement by the solution of an earlier exercise cures the answer.

    Return its name and that exercise's id.
    """
    program = Program(inquiry.answer)
    for name, helper in program.helpers.items() if program.is_safe else ():
        for exercise_id, exercise in earlier.items():
            if helper is inquiry.answer:
                continue
            if inquiry.is_cured_by(program.copy({}, **{name: exercise.solution})):
                return name, exercise_id
    return None


def _leaves_out(edit: Edit) -> bool:
    place, new = edit.changes[0]
    return len(list(ast.walk(new))) < len(list(ast.walk(place.node)))


def _before_and_after(edit: Edit) -> tuple[str, str]:
    place, new = edit.changes[0]
    # A bare number or name could be anywhere, and is shown with what stands around it.
    is_bare = isinstance(place.node, ast.Constant | ast.Name | ast.Slice | ast.Tuple | ast.UnaryOp)
    before = _quoted(place.parent if is_bare else place.node)
    place.put(new)
    after = _quoted(place.parent if is_bare else new)
    place.put(place.node)
    return before, after


def _quoted(node: ast.AST) -> str:
    if isinstance(node, ast.Slice) or any(
        isinstance(n, ast.Slice) for n in getattr(node, "elts", ())
    ):
        node = ast.Subscript(ast.Name(""), node)  # type: ignore[arg-type]
    first_line = ast.unparse(node).splitlines()[0].replace("`", "'")
    return f"`{textwrap.shorten(first_line, 110, placeholder=' …')}`"

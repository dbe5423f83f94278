"""All the small edits of a program, the likeliest first."""

import ast
import copy
import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from edgelab.labs.diagnosis import slips
from edgelab.labs.diagnosis.program import Place, Program
from edgelab.labs.diagnosis.slips import Words, either, missing

Options = Iterator[tuple[ast.AST, Words]]
_OF_TWO = ("hypot", "maximum", "minimum", "logical_and", "logical_or", "add", "multiply")


class Edit(NamedTuple):
    """New nodes for one place, or for several that have the same slip."""

    changes: list[tuple[Place, ast.AST]]
    words: Words


def edits(program: Program) -> Iterator[Edit]:
    """List the edits. Of two that both work, the earlier is the better explanation."""
    # Swapping the names in `a, b = ..., ...` also cures a swap further down, so it comes last.
    places = sorted(program.places(), key=lambda place: _assigns_in_pairs(place.parent))
    places = [place for place in places if not _compares_text(place.parent)]
    for kinds in (
        (
            _other_setting,
            _other_operator,
            _other_name,
            _with_keyword,
            _other_formula,
            _without_call,
        ),
        (_other_brackets, _other_order, _without_operand, _other_number, _other_slice),
        (_without_statement, _other_statement),
        (_other_variable,),
        (_wrapped,),
    ):
        repeated: dict[object, list[tuple[Place, ast.AST]]] = defaultdict(list)
        for kind, place in itertools.product(kinds, places):
            for number, (new, words) in enumerate(kind(place)):
                yield Edit([(place, new)], words)
                repeated[words, number, ast.dump(place.node)].append((place, new))
                # Unlike expressions seldom share these slips, and might cancel by chance.
                if words is slips.PI or kind is not _wrapped:
                    repeated[words, number, type(place.node), place.function].append((place, new))
        for (words, *_), changes in repeated.items():  # type: ignore[misc]
            if len(changes) > 1:
                yield Edit(changes, words)


def _assigns_in_pairs(node: ast.AST) -> bool:
    return isinstance(node, ast.Assign) and isinstance(node.value, ast.Tuple)


def _compares_text(node: ast.AST) -> bool:
    others = node.comparators if isinstance(node, ast.Compare) else []
    return any(isinstance(getattr(other, "value", None), str) for other in others)


def _with(node: Any, **fields: Any) -> Any:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _filled(template: str, *nodes: ast.AST) -> ast.expr:
    """Parse `template`, and put the nodes where it has one underscore, two, and so on."""

    class Filler(ast.NodeTransformer):
        def visit_Name(self, name: ast.Name) -> ast.AST:
            return name if name.id.strip("_") else nodes[len(name.id) - 1]

    return Filler().visit(ast.parse(template, mode="eval").body)


def _others(groups: Mapping[Any, Words], name: object) -> Iterator[tuple[str, Words]]:
    for group, words in groups.items():
        if name in group:
            yield from ((other, words) for other in group if other != name)


def _name(node: ast.AST) -> str:
    return getattr(node, "attr", None) or getattr(node, "id", "")


def _is_read(node: ast.AST) -> bool:
    return isinstance(getattr(node, "ctx", ast.Load()), ast.Load) and isinstance(node, ast.expr)


def _other_setting(place: Place) -> Options:
    match place.node:
        case ast.Constant(str(text)):
            yield from ((ast.Constant(new), words) for new, words in _others(slips.SETTINGS, text))
        case ast.Constant(bool(flag)):
            yield ast.Constant(not flag), slips.INVERTED
        case _ if getattr(place.parent, "arg", "") == "axis":
            yield from ((_filled(axis), slips.AXIS) for axis in ("0", "1", "-1", "None"))


def _other_operator(place: Place) -> Options:
    match place.node:
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op):
            for new, words in _others(slips.OPERATORS, type(op).__name__):
                yield _with(place.node, op=getattr(ast, new)()), words
        case ast.Compare(ops=ops):
            for index, comparison in enumerate(ops):
                for new, words in _others(slips.OPERATORS, type(comparison).__name__):
                    changed = [*ops[:index], getattr(ast, new)(), *ops[index + 1 :]]
                    yield _with(place.node, ops=changed), words


def _other_name(place: Place) -> Options:
    node = place.node
    if isinstance(node, ast.Attribute | ast.Name) and _is_read(node):
        field = "attr" if isinstance(node, ast.Attribute) else "id"
        for new, words in _others(slips.CONFUSED, _name(node)):
            yield _with(node, **{field: new}), words
        mirrors = Words("Convolution mirrors (flips) the mask, so correlate instead", "")
        pair = ("convolve", "correlate")
        for (old, new), words in {pair: mirrors, pair[::-1]: mirrors.reversed()}.items():
            if _name(node).startswith(old):
                yield _with(node, **{field: _name(node).replace(old, new)}), words


def _without_call(place: Place) -> Options:
    match place.node:
        case ast.Call(function, arguments, keywords):
            words = slips.CALLS.get(_name(function))
            if not words and (arguments or keywords) and isinstance(place.parent, ast.Assign):
                words = missing(f"The step `{_name(function)}`")
            if _name(function) in ("max", "min") and len(arguments) < 2:
                words = missing("A maximum or minimum")
            if words and arguments:
                yield arguments[0], words.reversed()
            if words and isinstance(function, ast.Attribute):
                yield function.value, words.reversed()
            for keyword in keywords:
                rest = [other for other in keywords if other is not keyword]
                is_border = keyword.arg in ("mode", "border")
                words = slips.BORDER if is_border else missing(f"The argument `{keyword.arg}`")
                yield _with(place.node, keywords=rest), words.reversed()
        case ast.Attribute(value, "T"):
            yield value, slips.TRANSPOSED
        case ast.UnaryOp(ast.USub(), operand):
            yield operand, slips.SIGN
        case ast.UnaryOp(ast.Invert() | ast.Not(), operand):
            yield operand, slips.INVERTED
        case ast.Subscript(value, ast.Slice(None, None, ast.UnaryOp()), ast.Load()):
            yield value, slips.MIRRORED


def _with_keyword(place: Place) -> Options:
    if isinstance(call := place.node, ast.Call):
        for text, (words, functions) in slips.KEYWORDS.items():
            name, value = text.split("=")
            if _name(call.func) in functions and all(k.arg != name for k in call.keywords):
                keyword = ast.keyword(name, _filled(value))
                yield _with(call, keywords=[*call.keywords, keyword]), words


def _other_formula(place: Place) -> Options:
    quadrant = Words("`arctan` of a quotient cannot tell opposite directions apart", "")
    wide = "The angle leaves its range, and may be off by half a turn"
    length = Words("Absolute values are added, but a length is the root of the sum of squares", "")
    match place.node:
        case ast.Call(function, [ast.BinOp(top, ast.Div(), bottom)]) if "tan" in _name(function):
            yield _filled("np.arctan2(_, __)", top, bottom), quadrant
        case ast.Call(function, [top, bottom]) if _name(function) == "arctan2":
            yield _filled("np.arctan(_ / __)", top, bottom), Words(wide, quadrant.before)
        case ast.Call(function, [one, other]) if _name(function) == "hypot":
            yield _filled("abs(_) + abs(__)", one, other), length.reversed()
            yield _filled("_**2 + __**2", one, other), slips.ROOT.reversed()
            yield _filled("_ + __", one, other), either("A length (`hypot`) and a sum are mixed up")
        case ast.Call(ast.Name("max" | "min" as name), [one, other]):
            words = either(f"Python's `{name}` cannot compare arrays value by value")
            yield _filled(f"np.{name}imum(_, __)", one, other), words
        case ast.Call(ast.Attribute(value, "astype"), [kind]) if "int" in ast.unparse(kind):
            yield _filled("np.round(_).astype(__)", value, kind), slips.ROUNDING
        case ast.Call(ast.Attribute(ast.Name("np"), "max" | "min" as name), [one, other]):
            words = Words(f"The second argument of `np.{name}` is an axis, and no value", "")
            yield _filled(f"np.{name}imum(_, __)", one, other), words
        case ast.Call(ast.Name("range") | ast.Attribute(_, "arange") as function, [stop]):
            words = Words("A count starts at 0, and should start at 1: it is off by one", "")
            yield _filled("_(1, __ + 1)", function, stop), words
        case ast.Call(ast.Attribute(_, "arange"), [_, stop, _]):
            words = Words("`arange` stops short of its end point, which should be included", "")
            yield _filled("np.append(_, __)", place.node, stop), words
        case ast.Call(function, [one, other, third]) if _name(function) in _OF_TWO:
            words = Words("NumPy takes a third argument for `out`, so one value is lost", "")
            yield _filled("_(_(__, ___), ____)", function, one, other, third), words
        case ast.Call(ast.Name("sum"), [values]):
            words = Words("Python's own `sum` adds along the first axis only", "")
            yield _filled("np.sum(_)", values), words
        case ast.BinOp(ast.UnaryOp(ast.USub(), size), ast.FloorDiv(), divisor):
            words = Words("`//` rounds a negative number down, so the offsets are off centre", "")
            yield _filled("-(_ // __)", size, divisor), words
        case ast.Attribute(value, "T", ast.Load()):
            words = Words(
                "`.T` does nothing to a 1-D array: a row stays a row, and is no column", ""
            )
            yield _filled("_[:, None]", value), words
        case ast.Subscript(ast.Subscript(value, rows), columns, ast.Load()):
            words = Words("Two pairs of brackets index the first axis, the rows, twice", "")
            yield _filled("_[__, ___]", value, rows, columns), words
        case ast.Attribute(ast.Name("math"), name):
            yield _filled(f"np.{name}"), either("`math` takes single numbers: use NumPy on arrays")
        case ast.BinOp(ast.Call(f, [one]), ast.Add(), ast.Call(_, [other])) if "abs" in _name(f):
            yield _filled("np.hypot(_, __)", one, other), length
        case ast.BinOp(ast.Constant(2), ast.Pow(), value):
            yield _filled("_ ** 2", value), Words("", "Base and exponent are swapped")
        case ast.BinOp(base, ast.Pow(), ast.Constant(2)):
            yield _filled("_ * 2", base), either("Squaring and doubling are mixed up")
        case ast.BinOp(base, ast.BitXor(), power):
            yield _filled("_ ** __", base, power), either("`^` is no power in Python: use `**`")
        case ast.BinOp(ast.Constant(2), ast.Mult(), value):
            yield _filled("2 ** _", value), either("A power of 2 and a product are mixed up")
        case ast.BinOp(value, ast.Mult(), ast.Constant(2)):
            yield _filled("_ ** 2", value), either("Squaring and doubling are mixed up")
        case ast.BoolOp(op, [one, other]):
            words = either("`and` and `or` do not work on arrays: use `&` and `|`")
            yield _filled("_ & __" if isinstance(op, ast.And) else "_ | __", one, other), words
        case ast.Compare(one, [ast.Eq() | ast.NotEq() as op], [other]):
            words = either("Floats carry rounding errors: compare with a tolerance, not exactly")
            yield _filled(f"{'~' * isinstance(op, ast.NotEq)}np.isclose(_, __)", one, other), words
    if isinstance(place.node, ast.BinOp) and isinstance(place.node.op, ast.Div | ast.FloorDiv):
        size, divisor = place.node.left, place.node.right
        if getattr(divisor, "value", None) == 2 and not isinstance(size, ast.Constant):
            words = either(
                "The middle, which lies at (size − 1) / 2, is off centre by half a pixel"
            )
            match size:
                case ast.BinOp(whole, ast.Sub(), ast.Constant(1)):
                    yield from ((_filled(text, whole), words) for text in ("_ / 2", "_ // 2"))
                case ast.Name() | ast.Call() | ast.Subscript() if _looks_like_a_size(size):
                    yield _filled("(_ - 1) / 2", size), words


def _looks_like_a_size(node: ast.AST) -> bool:
    return not isinstance(node, ast.Call) or _name(node.func) == "len"


def _other_brackets(place: Place) -> Options:
    if isinstance(node := place.node, ast.BinOp):
        if isinstance(left := node.left, ast.BinOp):
            regrouped = ast.BinOp(left.right, node.op, node.right)
            yield ast.BinOp(left.left, left.op, regrouped), slips.BRACKETS
        if isinstance(right := node.right, ast.BinOp):
            regrouped = ast.BinOp(node.left, node.op, right.left)
            yield ast.BinOp(regrouped, right.op, right.right), slips.BRACKETS


def _other_order(place: Place) -> Options:
    match place.node:
        case ast.BinOp(left, ast.Sub() as op, right):
            yield (
                ast.BinOp(right, op, left),
                either("A subtraction is reversed, so its sign is wrong"),
            )
        case ast.BinOp(left, ast.Div() | ast.MatMult() as op, right):
            yield ast.BinOp(right, op, left), slips.SWAPPED
        case ast.Tuple(items) | ast.List(items) | ast.Call(args=items) if len(items) <= 4:
            field = "args" if isinstance(place.node, ast.Call) else "elts"
            words = slips.AXIS if place.field == "slice" else slips.SWAPPED
            for one, other in itertools.combinations(range(len(items)), 2):
                swapped = list(items)
                swapped[one], swapped[other] = items[other], items[one]
                yield _with(place.node, **{field: swapped}), words


def _without_operand(place: Place) -> Options:
    match place.node:
        case ast.BinOp(left, ast.Pow(), ast.Constant(2)):
            yield left, slips.SQUARE.reversed()
        case ast.BinOp(left, ast.Add() | ast.Sub(), ast.Constant(1)):
            yield left, slips.OFF_BY_ONE
        case ast.BinOp(left, op, right):
            things = {
                ast.Mult: "The factor",
                ast.Div: "The division by",
                ast.Mod: "The remainder by",
            }
            things[ast.FloorDiv] = things[ast.Div]
            things |= dict.fromkeys([ast.BitAnd, ast.BitOr], "The condition")
            thing = things.get(type(op), "The power" if isinstance(op, ast.Pow) else "The term")
            is_commutative = isinstance(op, ast.Add | ast.Mult | ast.BitAnd | ast.BitOr)
            for kept, lost in [(left, right), (right, left)][: 1 + is_commutative]:
                words = (
                    slips.PI if _name(lost) == "pi" else missing(f"{thing} `{ast.unparse(lost)}`")
                )
                yield kept, words.reversed()
        case ast.BoolOp(_, values):
            for lost in values:
                rest = [value for value in values if value is not lost]
                words = missing(f"The condition `{ast.unparse(lost)}`").reversed()
                yield _with(place.node, values=rest) if rest[1:] else rest[0], words


def _other_number(place: Place) -> Options:
    if not isinstance(place.node, ast.Constant) or type(place.node.value) not in (int, float):
        return
    value: Any = place.node.value
    operation = getattr(place.parent, "op", None)
    if isinstance(operation, ast.Pow) and place.field == "right":
        for power in (0.5, 1, 2, 3, 4):
            yield ast.Constant(power), either("An exponent is wrong: a value has the wrong power")
    elif isinstance(operation, ast.Mult | ast.Div) or isinstance(value, float):
        yield from ((ast.Constant(new), slips.FACTOR_TWO) for new in (2 * value, value / 2))
        for new in (2, 3, 4, 6, 8, 9, 12, 16, 24):
            yield ast.Constant(new), either("A constant factor or divisor is wrong")
        yield ast.Constant(-value), slips.SIGN
        if 0 < value < 0.01:
            yield (
                ast.Constant(1e-30),
                Words("A small constant is not small enough to do no harm", ""),
            )
    else:
        is_weight = isinstance(place.parent, ast.List)
        words = either("A number in a list of weights is wrong") if is_weight else slips.OFF_BY_ONE
        yield from ((ast.Constant(new), words) for new in (value - 1, value + 1))
        yield ast.Constant(-value), slips.SIGN
        for new in (2 * value, value // 2, 0):
            yield (
                ast.Constant(new),
                Words(*(f"A number is {n}, and should not be" for n in (value, new))),
            )


def _other_slice(place: Place) -> Options:
    words = Words(
        "A slice starts or stops at the wrong index, so values are shifted or left out", ""
    )
    if isinstance(node := place.node, ast.Slice) and not node.step:
        for text in (":", "1:", ":-1", "1:-1", "2:", ":-2"):
            yield ast.parse(f"_[{text}]", mode="eval").body.slice, words  # type: ignore[attr-defined]
        if node.lower and not isinstance(node.lower, ast.Constant):
            negative = either("A negative start of a slice counts from the end, and wraps around")
            yield _with(node, lower=_filled("max(_, 0)", node.lower)), negative
        if node.lower and node.upper:
            length = either("A slice is start:stop, and not start:length")
            yield _with(node, upper=_filled("_ + __", node.lower, node.upper)), length


def _without_statement(place: Place) -> Options:
    if isinstance(place.node, ast.Assign | ast.AugAssign | ast.For | ast.If | ast.Expr | ast.Break):
        yield ast.Pass(), missing("A step").reversed()


def _other_statement(place: Place) -> Options:
    overwritten = either("`=` overwrites the earlier results, where they should accumulate")
    match place.node:
        case ast.Assign([ast.Name() | ast.Subscript() as target], value):
            for op in (ast.Add(), ast.BitOr()):
                yield ast.AugAssign(target, op, value), overwritten
        case ast.Assign([_, _, *_] as targets, value):
            shared = Words("After `a = b = ...` both names hold one and the same array or list", "")
            each = ast.Tuple([value] * len(targets), ast.Load())
            yield ast.Assign([ast.Tuple(targets, ast.Store())], each), shared
        case ast.AugAssign(target, _, value):
            yield ast.Assign([target], value), overwritten
        case ast.Expr(ast.Call(args=[ast.Name(name), *_]) as value):
            lost = either("The result of a call is thrown away: assign it")
            yield ast.Assign([ast.Name(name, ast.Store())], value), lost
        case ast.For(body=[*steps, last]) if steps:
            early = either("A line is indented too far, so it runs inside the loop")
            yield _with(place.node, body=steps, orelse=[last]), early
    earlier = getattr(place.parent, place.field)[: place.index] if place.index else []
    for before in earlier:
        match before, place.node:
            case ast.Assign([ast.Name(name)]), ast.For(body=steps):
                stale = Words(
                    f"`{name}` is not reset in each round of the loop, and carries over", ""
                )
                yield _with(place.node, body=[before, *steps]), stale
            case ast.Assign([ast.Name() as total]), ast.Expr(ast.UnaryOp() as rest) if (
                before is earlier[-1]
            ):
                broken = Words(
                    "A line break ends the statement, so the rest of the sum is lost", ""
                )
                yield ast.AugAssign(total, ast.Add(), rest), broken
    if isinstance(place.node, ast.Expr) and place.field == "body":
        yield ast.Return(place.node.value), either("The `return` is missing")


def _wrapped(place: Place) -> Options:
    node = place.node
    is_value = isinstance(node, ast.Name | ast.Call | ast.BinOp | ast.Subscript | ast.Attribute)
    is_module = _name(node) in ("np", "el", "math", "ndimage")
    if is_value and _is_read(node) and place.field != "func" and not is_module:
        for template, words in slips.WRAPPINGS.items():
            yield _filled(template, node), words


def _other_variable(place: Place) -> Options:
    code = place.function.__code__
    variables = dict.fromkeys(code.co_varnames + code.co_cellvars)
    if isinstance(node := place.node, ast.Name) and _is_read(node) and node.id in variables:
        words = f"The wrong variable is used: `{node.id}`"
        if node.id in code.co_varnames[: code.co_argcount]:
            words += ", the original input"
        for name in variables:
            if name != node.id:
                yield ast.Name(name, ast.Load()), Words(f"{words}, where `{name}` belongs", "")

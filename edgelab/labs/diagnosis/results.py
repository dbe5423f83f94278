"""Causes that show in the result alone: it is the right one, but scaled, turned or cut."""

import itertools
from collections.abc import Callable, Iterator
from fractions import Fraction
from numbers import Real

import numpy as np

from edgelab.images.validation import FloatArray
from edgelab.labs.comparing import alike
from edgelab.labs.diagnosis.inquiry import Inquiry, first

Change = Callable[[FloatArray], FloatArray]
Pairs = list[tuple[FloatArray, FloatArray]]  # actual and expected, for each case

_CHANGES: dict[str, Change] = {
    "has the wrong sign: it is the negative of the right result": np.negative,
    "is in degrees, and should be in radians": np.degrees,
    "is in radians, and should be in degrees": np.radians,
    "is the square of the right result: a square root is missing": np.square,
    "is the square root of the right result": lambda right: np.sqrt(np.abs(right)),
    "has lost its sign: it is the absolute value of the right result": np.abs,
    "is clipped at zero, so the negative values are lost": lambda right: right.clip(0),
    "is clipped to the range 0 to 255": lambda right: right.clip(0, 255),
    "is transposed. Rows and columns are swapped": np.transpose,
    "is reversed, or mirrored: it runs back to front": np.flip,
    "is mirrored from left to right": lambda right: np.flip(right, -1),
    "is upside down": lambda right: np.flip(right, 0),
    "is inverted: True and False, or dark and bright, are swapped": (
        lambda right: right.max() + right.min() - right
    ),
    "only says where the right result is not zero. Return the values, not True and False": (
        lambda right: 1.0 * (right != 0)
    ),
    "is 255 where it should be True": lambda right: 255.0 * (right != 0),
    "is rounded to whole numbers": np.rint,
    "has lost its fractions, as happens in an integer array or with int()": np.trunc,
    "is rounded down to whole numbers, as by //": np.floor,
    "has wrapped around, as in uint8. Keep it in floats": lambda right: np.trunc(right) % 256,
    "is clipped to 0 to 255 and cut to integers, as for uint8": (
        lambda right: np.trunc(right.clip(0, 255))
    ),
    "runs from 0 to 2π, so negative angles are a full turn too large": (
        lambda right: right % (2 * np.pi)
    ),
    "is off by half a turn wherever the direction is the opposite one, as with arctan": (
        lambda right: np.arctan(np.tan(right))
    ),
    "is the cosine of the right angle: arccos is missing": np.cos,
    "is the reciprocal of the right result: a division is upside down": np.reciprocal,
    "is normalised by its maximum, and should not be": lambda right: right / np.abs(right).max(),
    "is normalised by its sum, and should not be": lambda right: right / right.sum(),
    "is stretched to the range 0 to 255, and should not be rescaled": (
        lambda right: 255 * (right - right.min()) / np.ptp(right)
    ),
    "is flattened into one row": np.ravel,
    "is one number, the sum of all the right ones: an `axis` may be missing": np.sum,
    "is one number, the mean of all the right ones: an `axis` may be missing": np.mean,
    "is one number, the largest of the right ones: an `axis` may be missing": np.max,
}


def wrong_parts(inquiry: Inquiry) -> list[int]:
    """List the results that are wrong on some case."""
    count = max(1, len(inquiry.exercise.parts))
    return [
        part
        for part in range(count)
        if not all(alike([a], [e], inquiry.exercise) for a, e in _pairs(inquiry, part))
    ]


def relation(inquiry: Inquiry) -> str:
    """Say how every wrong result follows from the right one, or return an empty string."""
    if not inquiry.is_telling:
        return ""
    names = [f"`{name}`" for name in inquiry.exercise.parts]
    for order in list(itertools.permutations(range(len(names))))[1:]:
        if all(alike(a, [e[i] for i in order], inquiry.exercise) for a, e in inquiry.results):
            moved = [name for index, name in enumerate(names) if order[index] != index]
            return f"{' and '.join(moved)} are swapped: return {', '.join(names)} in this order."
    if len(names) > 1 and all(np.array_equal(a[0], part) for a, _ in inquiry.results for part in a):
        returned = inquiry.visible[0].trial.result
        is_shared = isinstance(returned, tuple | list) and returned[0] is returned[-1]
        return "Your results are all equal" + ": they are one and the same array" * is_shared + "."
    found = {part: _relation(inquiry, _pairs(inquiry, part)) for part in wrong_parts(inquiry)}
    if not all(found.values()):
        return ""
    if len(set(found.values())) == 1:
        subject = "It" if len(found) == 1 else f"Each of {', '.join(names[p] for p in found)}"
        return f"{subject} {found.popitem()[1]}."
    return " ".join(f"{names[part]} {words}." for part, words in found.items())


def _pairs(inquiry: Inquiry, part: int) -> Pairs:
    return [(actual[part], expected[part]) for actual, expected in inquiry.results]


def _holds(inquiry: Inquiry, pairs: Pairs, change: Change) -> bool:
    exercise = inquiry.exercise
    try:
        with np.errstate(all="ignore"):
            changed = (([actual], [np.asarray(change(expected))]) for actual, expected in pairs)
            return all(alike(a, e, exercise) and alike(e, a, exercise) for a, e in changed)
    except (ValueError, IndexError):  # the change makes no sense for this shape
        return False


def _relation(inquiry: Inquiry, pairs: Pairs) -> str:
    changes = _CHANGES | dict(_fitted(pairs)) | dict(_cuts(pairs))
    if not any(np.any(actual) for actual, _ in pairs):
        return ""
    if words := first(changes, lambda change: _holds(inquiry, pairs, change)):
        return words
    if _holds(inquiry, [(np.nan_to_num(a, posinf=0, neginf=0), e) for a, e in pairs], np.positive):
        return "is right except where it divides 0 by 0. Guard that division, and return 0 there"
    turned = [(expected, actual) for actual, expected in pairs]
    for words, cut in _cuts(turned, "has too many values. It is right without"):
        if _holds(inquiry, turned, cut):
            return words
    if _holds(inquiry, turned, np.squeeze):
        return "has the right values, but an extra axis of length 1"
    return _changing_factor(inquiry, pairs)


def _fitted(pairs: Pairs) -> Iterator[tuple[str, Change]]:
    if any(actual.shape != expected.shape for actual, expected in pairs):
        return
    mine, right = (np.concatenate([pair[side].ravel() for pair in pairs]) for side in (0, 1))
    if not np.isfinite(mine).all() or np.unique(right).size < 3:
        return
    factor, offset = _factor(mine, right), float(np.median(mine - right))
    if abs(factor) > 1e-9:
        yield f"is {_times(factor)}", lambda right: factor * right
    names = {0.5: " (half a pixel)", 1: " (off by one)"}
    amount = f"{abs(offset):.3g}{names.get(round(abs(offset), 3), '')}"
    yield f"is too {'large' if offset > 0 else 'small'} by {amount}", lambda right: right + offset


def _factor(mine: FloatArray, right: FloatArray) -> float:
    return float(np.vdot(mine, right) / np.vdot(right, right)) if right.any() else 0.0


def _times(factor: float) -> str:
    size, is_large = max(abs(factor), 1 / abs(factor)), abs(factor) > 1
    whole = Fraction(size).limit_denominator(1)
    names = {
        np.pi: "π",
        np.sqrt(2): "√2",
        2 * np.pi: "2π",
        np.pi**2: "π²",
        float(whole): str(whole),
    }
    name = next((names[known] for known in names if np.isclose(size, known, rtol=2e-3)), "")
    words = f"{factor:.3g} times what it should be"
    if name == "2" and factor > 0:
        words = f"{'twice' if is_large else 'half of'} what it should be"
    advice = f"a {'division by' if is_large else 'factor of'} {name} is missing"
    sign = ", and the sign is wrong" if factor < 0 else ""
    return f"{words}: {advice if name else 'check the normalising factor'}{sign}"


def _cuts(
    pairs: Pairs, opening: str = "is too short. It is right, but lacks"
) -> Iterator[tuple[str, Change]]:
    """Ways to trim the expected result to the actual one's shape."""
    if all(actual.shape == expected.shape for actual, expected in pairs):
        return
    trims = {
        "the last {} (one position, so off by one)": slice(None, -1),
        "the first {} (one position, so off by one)": slice(1, None),
        "the outermost {} at both ends, the border round the inner ones": slice(1, -1),
        "two more of each outermost {}, the border round the inner ones": slice(2, -2),
    }
    dimensions = pairs[0][1].ndim
    kinds = {"row and column": (0, 1), "row": (0,), "column": (1,)} if dimensions == 2 else {}
    for (words, trim), (kind, axes) in itertools.product(
        trims.items(), (kinds or {"value": tuple(range(dimensions))}).items()
    ):
        index = tuple(trim if axis in axes else slice(None) for axis in range(dimensions))
        yield f"{opening} {words.format(kind)}", lambda right, index=index: right[index]  # type: ignore[misc]


def _changing_factor(inquiry: Inquiry, pairs: Pairs) -> str:
    if any(a.shape != e.shape or not np.isfinite(a).all() for a, e in pairs):
        return ""
    factors = [_factor(*pair) for pair in pairs]
    is_rich = any(np.unique(np.abs(expected).round(9)).size > 3 for _, expected in pairs)
    scaled = [(a, factor * e) for (a, e), factor in zip(pairs, factors, strict=True)]
    if not (is_rich and all(factors) and _holds(inquiry, scaled, np.positive)):
        return ""
    cases = [f.case.arguments for f in inquiry.findings if f.actual and f.expected]
    for name in [n for n in cases[0] if all(isinstance(case.get(n), Real) for case in cases)]:
        for power, written in {1: name, 2: f"{name}**2", 0.5: f"sqrt({name})"}.items():
            values = np.abs([arguments[name] for arguments in cases]) ** power
            if np.allclose(factors, values, rtol=1e-3):
                return f"is too large by the factor `{written}`: divide by it"
            if np.allclose(factors * values, 1, rtol=1e-3):
                return f"lacks the factor `{written}`: multiply by it"
    return (
        "has the right form, but the wrong scale, by a factor that changes with the input: "
        "check what you divide by to normalise it"
    )

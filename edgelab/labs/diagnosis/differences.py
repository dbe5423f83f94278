"""When no cause is found: say what is right, and where the rest goes wrong."""

from collections.abc import Callable
from typing import Any

import numpy as np

from edgelab.images.validation import FloatArray
from edgelab.labs.comparing import differences
from edgelab.labs.diagnosis.inquiry import Finding, Inquiry
from edgelab.labs.inputs import interior

# What an answer may take for granted about an argument. Among few cases, any other property
# would too often part the passed from the failed by chance.
_ASSUMPTIONS: dict[tuple[str, str], Callable[[Any], Any]] = {
    ("mask", "is square, with as many rows as columns"): lambda v: (
        v.ndim == 2 and len(v) == len(v.T)
    ),
    ("mask", "has three weights"): lambda v: v.shape == (3,),
    ("mask", "has an odd size, and never an even one"): lambda v: v.size % 2 == 1,
    ("size", "is odd, and never for an even size"): lambda v: (
        v.dtype.kind in "iu" and np.all(v % 2 == 1)
    ),
}


def shape_or_nan(actual: FloatArray, expected: FloatArray) -> str:
    """Describe a result that cannot be compared value by value."""
    if actual.shape != expected.shape:
        gaps = (
            set(np.subtract(actual.shape, expected.shape)) if actual.ndim == expected.ndim else {0}
        )
        excess = (
            {1: ": one too many", -1: ": one too few"}.get(sum(gaps), "")
            if gaps <= {-1, 0, 1}
            else ""
        )
        return f"The shape is {actual.shape}, and should be {expected.shape}{excess}."
    if not np.isfinite(actual).all():
        return (
            "It holds NaN or infinity, from a division by zero, an overflow, or a root or "
            "logarithm out of range."
        )
    return ""


def pattern(inquiry: Inquiry, part: int) -> str:
    """Describe what all the wrong values of one result have in common."""
    pairs = [(actual[part], expected[part]) for actual, expected in inquiry.results]
    if any(shape_or_nan(*pair) for pair in pairs):
        return ""
    wrong = [differences(*pair, inquiry.exercise.tolerance) for pair in pairs]
    mine, right = (
        np.concatenate([pair[side][marks] for pair, marks in zip(pairs, wrong, strict=True)])
        for side in (0, 1)
    )
    if not any(actual.any() for actual, _ in pairs):
        return "It is zero, or empty, whatever the input."
    if all(np.isin(pair, (0, 1)).all() for pair in pairs):
        if mine.all():
            return "You mark all the right pixels, and too many others."
        return "" if mine.any() else "Every pixel that you mark is right, but some are missing."
    has_inside = any(marks.any() and min(marks.shape, default=0) > 4 for marks in wrong)
    if has_inside and not any(interior(marks).any() for marks in wrong):
        return "The inside is right, and only the outermost values differ: check the border."
    common = {
        "Where it is wrong, only the sign is.": np.allclose(mine, -right, rtol=1e-3),
        "Where it is wrong, it is still zero: some values are never filled in.": not mine.any(),
        "It is wrong only where it should be zero.": not right.any(),
        "It is wrong only where it should be negative.": (right < 0).all(),
        "Where it is wrong, it is too large.": (mine > right).all(),
        "Where it is wrong, it is too small.": (mine < right).all(),
    }
    found = next((words for words, holds in common.items() if holds), "")
    return found if pairs[0][1].ndim else found.replace("Where it is wrong, it", "It")


def assumption(inquiry: Inquiry) -> str:
    """Look for a property of an argument that all passed cases have, and no failed one."""
    findings = inquiry.findings
    if len({finding.is_right for finding in findings}) < 2:
        return ""
    for (name, words), holds in _ASSUMPTIONS.items():
        given = [(f.case.arguments.get(name), f.is_right) for f in findings]
        if all(
            value is not None and holds(np.asarray(value)) == is_right for value, is_right in given
        ):
            return f"It is right only when `{name}` {words}. Do you assume that?"
    return ""


def successes(visible: list[Finding]) -> str:
    """List the cases that the answer gets right."""
    passed = [finding.case.description for finding in visible if finding.is_right]
    return f"It is right on {'; on '.join(passed[:3])}." if passed else ""

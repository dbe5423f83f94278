"""Compare a result with the expected one, and put the usual differences into words."""

from typing import Any

import numpy as np

from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Exercise

Parts = list[FloatArray]
NORMALISATION = "check the normalisation."  # the advice for a factor that has no name


def as_parts(result: Any, exercise: Exercise) -> Parts | None:
    """Return the result as one float array for each part, or None if it is no such thing."""
    try:
        parts = [np.asarray(part) for part in (result if exercise.parts else [result])]
        if len(parts) != max(1, len(exercise.parts)) or any(p.dtype.kind in "US" for p in parts):
            return None
        # Fractions and SymPy's numbers convert too. None becomes NaN + NaN i, which is not real.
        numbers = [part.astype(np.complex128) for part in parts]
    except (TypeError, ValueError, OverflowError):
        return None
    return None if any(part.imag.any() for part in numbers) else [part.real for part in numbers]


def is_complex(result: Any) -> bool:
    """Tell whether a result, or one of its parts, has an imaginary part."""
    parts = result if isinstance(result, tuple | list) else [result]
    numbers = (part for part in parts if isinstance(part, np.ndarray | complex))
    return any(np.iscomplex(part).any() for part in numbers)


def same_shapes(actual: Parts, expected: Parts) -> bool:
    """Tell whether every part has the right shape."""
    return all(a.shape == e.shape for a, e in zip(actual, expected, strict=True))


def agree(actual: Parts | None, expected: Parts | None, exercise: Exercise) -> bool:
    """Tell whether two results are the same, as far as this exercise cares."""
    if actual is None or expected is None or not same_shapes(actual, expected):
        return False
    pairs = list(zip(actual, expected, strict=True))
    if exercise.accepts is not None:
        return all(np.isfinite(a).all() and exercise.accepts(a, e) for a, e in pairs)
    return not any(differences(a, e, exercise.tolerance).any() for a, e in pairs)


def differences(actual: FloatArray, expected: FloatArray, tolerance: float) -> np.ndarray:
    """Mark the values that are too far off. NaN always is."""
    allowed = tolerance * np.abs(expected).max(initial=0) + 1e-5
    with np.errstate(invalid="ignore"):
        return ~(np.abs(actual - expected) <= allowed)


def usual_difference(actual: Parts, expected: Parts, exercise: Exercise) -> str:
    """Name a difference that any exercise may show, or return an empty string."""
    if not same_shapes(actual, expected):
        mine, right = next(
            (a, e) for a, e in zip(actual, expected, strict=True) if a.shape != e.shape
        )
        swapped = " Rows and columns are swapped." if mine.shape == right.shape[::-1] else ""
        return f"The shape is {mine.shape}, and should be {right.shape}.{swapped}"
    if not all(np.isfinite(part).all() for part in actual):
        return "It holds NaN or infinity. Look for a division by zero or a negative square root."
    if len(actual) == 2 and agree(actual[::-1], expected, exercise):
        return f"The two results are swapped: return {', '.join(exercise.parts)} in this order."
    mine, right = (np.concatenate([part.ravel() for part in parts]) for parts in (actual, expected))
    factor = float(mine @ right / (right @ right)) if np.unique(right[right != 0]).size > 1 else 0
    if abs(factor) > 1e-6 and agree([part / factor for part in actual], expected, exercise):
        return _name_factor(factor)
    if all(_wrong_at_frame_only(a, e, exercise) for a, e in zip(actual, expected, strict=True)):
        return "The inside is right, and only the outermost values differ: check the border."
    return ""


def _name_factor(factor: float) -> str:
    if np.isclose(factor, -1, rtol=0.01):
        return "Every value has the wrong sign."
    if np.isclose(factor, 180 / np.pi, rtol=0.01):
        return "These are degrees, and the course measures angles in radians."
    return f"Every value is {factor:.3g} times what it should be: {NORMALISATION}"


def _wrong_at_frame_only(actual: FloatArray, expected: FloatArray, exercise: Exercise) -> bool:
    if min(expected.shape, default=0) < 4:
        return False
    inside = (slice(1, -1),) * expected.ndim
    wrong = differences(actual, expected, exercise.tolerance)
    return bool(
        expected[inside].any() and not wrong[inside].any() and wrong.sum() > 2 * (wrong.ndim - 1)
    )

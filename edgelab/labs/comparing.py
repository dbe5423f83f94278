"""Compare a result with the expected one."""

from typing import Any

import numpy as np

from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.trial import Trial

Parts = list[FloatArray]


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


def expected_parts(exercise: Exercise, case: Case) -> Parts:
    """Return the solution's result."""
    parts = as_parts(exercise.solution(*case.arguments.values()), exercise)
    assert parts is not None, "an exercise's own solution returns numbers"
    return parts


def is_right(exercise: Exercise, case: Case, trial: Trial, expected: Parts | None = None) -> bool:
    """Tell whether a trial passes. `expected` saves computing the solution again."""
    if trial.error is not None or trial.changed:
        return False
    with np.errstate(all="ignore"):
        if exercise.verify is not None:
            return not exercise.verify(trial.result, *case.arguments.values())
        actual = as_parts(trial.result, exercise)
    return alike(actual, expected or expected_parts(exercise, case), exercise)


def same_shapes(actual: Parts, expected: Parts) -> bool:
    """Tell whether every part has the right shape."""
    return all(a.shape == e.shape for a, e in zip(actual, expected, strict=True))


def alike(one: Parts | None, other: Parts | None, exercise: Exercise) -> bool:
    """Tell whether two results are the same, as far as this exercise cares.

    Two wrong results may share their NaNs and infinities.
    """
    if one is None or other is None or not same_shapes(one, other):
        return False
    for pair in zip(one, other, strict=True):
        if np.any(np.isfinite(pair[0]) != np.isfinite(pair[1])):
            return False
        a, b = (np.where(np.isfinite(part), part, 0) for part in pair)
        with np.errstate(all="ignore"):
            if exercise.accepts and not exercise.accepts(a, b):
                return False
            if not exercise.accepts and differences(a, b, exercise.tolerance).any():
                return False
    return True


def differences(actual: FloatArray, expected: FloatArray, tolerance: float) -> np.ndarray:
    """Mark the values that are too far off. NaN always is."""
    allowed = tolerance * np.abs(expected).max(initial=0) + 1e-5
    with np.errstate(invalid="ignore"):
        return ~(np.abs(actual - expected) <= allowed)

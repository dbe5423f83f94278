"""Hidden cases for an instructor's exercise, where the names of the arguments tell us nothing."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from edgelab.labs.comparing import Parts, alike, as_parts, is_right
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.hidden import same_input
from edgelab.labs.trial import numbers_in, run

# If an argument has one of these properties in every case, the task may promise it.
_PROMISES: tuple[Callable[[np.ndarray], Any], ...] = (
    lambda values: values.ndim == 1 and (values[1:] >= values[:-1]).all(),
    lambda values: values.ndim == 1 and (values[1:] <= values[:-1]).all(),
    lambda values: np.isclose(values.sum(), 1),
    lambda values: np.isclose(np.linalg.norm(values.astype(float).ravel()), 1),
    lambda values: np.isin(values, (-1, 0, 1)).all(),
    lambda values: np.isin(values, (0, 255)).all(),
)


def derive_cases(exercise: Exercise) -> list[Case]:
    """Make a variant of each case that the solution can solve, with a new result if possible."""
    visible = exercise.cases()
    known = [_result(exercise, case) for case in visible]

    def best_variant(case: Case) -> Case | None:
        fallback = None
        for variant in _variants(case, visible):
            result = _result(exercise, variant)
            if not _is_fair(exercise, variant, result):
                continue
            if not any(alike(result, other, exercise) for other in known):
                return variant
            if fallback is None and _same_whole_numbers(case, variant):
                fallback = variant
        return fallback

    return [variant for variant in map(best_variant, visible) if variant]


def _result(exercise: Exercise, case: Case) -> Parts | None:
    return as_parts(run(exercise.solution, case.arguments).result, exercise)


def _is_fair(exercise: Exercise, case: Case, result: Parts | None) -> bool:
    if not exercise.verify and (result is None or not all(np.isfinite(p).all() for p in result)):
        return False
    trial = run(exercise.solution, case.arguments, exercise.steps_for(case.arguments))
    return is_right(exercise, case, trial, result)


def _same_whole_numbers(case: Case, variant: Case) -> bool:
    """A whole number may name a choice, such as 4 or 8 neighbours. Then 6 gives no new result."""
    return all(variant.arguments[n] == v for n, v in case.arguments.items() if _is_whole(v))


def _variants(case: Case, visible: Sequence[Case]) -> Iterator[Case]:
    """Change a case in one way after another, the safest first."""
    given = case.arguments
    arrays = [name for name, value in given.items() if _as_array(value) is not None]

    def all_arrays(change: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
        """Change all alike, so that they still belong together."""
        changed = {name: change(np.asanyarray(given[name])) for name in arrays}
        return {
            name: _as_given(values, given[name])
            for name, values in changed.items()
            if _keeps_promises(values, [other.arguments.get(name) for other in visible])
        }

    changes = [all_arrays(np.flip), all_arrays(_dimmed)]
    # Three quarters is exact in binary, so values that tie still do. Adding 2 keeps a size odd.
    changes += [{n: 0.75 * v} for n, v in given.items() if isinstance(v, float | np.floating)]
    changes += [{n: v + step} for step in (2, 4, 6) for n, v in given.items() if _is_whole(v)]
    for change in changes:
        variant = Case(f"a variant of {case.description}", **given | change)
        if not any(same_input(variant, other) for other in visible):
            yield variant


def _is_whole(value: Any) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)


def _as_array(value: Any) -> np.ndarray | None:
    """Return an array or a list of numbers as an array. A tuple is a shape or a place."""
    values = numbers_in(value) if isinstance(value, np.ndarray | list) else None
    return values if values is not None and values.ndim else None


def _as_given(values: np.ndarray, original: Any) -> Any:
    return values.tolist() if isinstance(original, list) else values.copy()


def _dimmed(values: np.ndarray) -> np.ndarray:
    return (0.75 * values).astype(values.dtype)


def _keeps_promises(values: np.ndarray, originals: list[Any]) -> bool:
    arrays = [array for array in map(_as_array, originals) if array is not None]
    return all(holds(values) for holds in _PROMISES if all(map(holds, arrays)))

"""Further inputs for grading, so that an answer which only knows the visible ones fails."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.trial import same_value

# An argument's name says how it can change and still be a fair input. Pictures are turned by half
# a turn, all alike so that they still belong together. Waves and angles become a little smaller.
_TURNED = {
    *("image", "row", "signal", "volume", "response", "thinned", "before", "after", "color"),
    *("gx", "gy", "xx", "xy", "yy", "jacobian", "wave"),
    *("strength", "edges", "truth", "pairs", "found", "true"),
}
_SHRUNK = {"k", "kx", "ky", "k_max", "phi", "angle", "pole", "alpha", "at_nyquist"}


def with_hidden_cases(exercise: Exercise) -> Exercise:
    """Return the exercise with its visible cases first, and then the hidden ones."""
    visible = exercise.cases()
    cases = [*visible, *further_cases(exercise, visible)]
    return dataclasses.replace(exercise, cases=lambda: cases, panels=None, remark=None)


def further_cases(exercise: Exercise, visible: Sequence[Case]) -> Sequence[Case]:
    """Return the exercise's own hidden cases, or else variants of the `visible` ones."""
    return exercise.hidden_cases() if exercise.hidden_cases else list(map(_varied, visible))


def same_input(one: Case, other: Case) -> bool:
    """Tell whether two cases give an answer the same arguments."""
    mine, theirs = one.arguments.values(), other.arguments.values()
    return len(mine) == len(theirs) and all(map(same_value, mine, theirs))


def _varied(case: Case) -> Case:
    arguments = {name: _vary(name, value) for name, value in case.arguments.items()}
    return Case(f"a variant of {case.description}", **arguments)


def _vary(name: str, value: Any) -> Any:
    if name in _TURNED:
        return np.flip(value).copy()
    return 0.9 * value if name in _SHRUNK else value

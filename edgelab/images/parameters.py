"""Checks of numbers and names, whose errors say what is allowed."""

import inspect
import math
import numbers
import warnings
from collections.abc import Collection

import numpy as np


def as_number(
    value: float, name: str, *, minimum: float = -math.inf, maximum: float = math.inf
) -> float:
    """Return `value` as a finite float between the two limits."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise ValueError(f"{name} must be one finite number, not {value!r:.60}.")
    if value < minimum:
        raise ValueError(f"{name} must be at least {minimum:g}, but it is {value}.")
    if value > maximum:
        raise ValueError(f"{name} must be at most {maximum:g}, but it is {value}.")
    return float(value)


def as_integer(
    value: int, name: str, *, minimum: float = -math.inf, maximum: float = math.inf
) -> int:
    """Return `value` as an int between the two limits."""
    if not as_number(value, name, minimum=minimum, maximum=maximum).is_integer():
        raise ValueError(f"{name} must be a whole number, but it is {value}.")
    return int(value)


def as_odd_size(value: int, name: str, *, maximum: int) -> int:
    """Return `value` as the width of a window that has a centre pixel."""
    size = as_integer(value, name, minimum=1, maximum=maximum)
    if size % 2 == 0:
        raise ValueError(
            f"{name} must be odd, so that the window has a centre: try {size - 1} or {size + 1}."
        )
    return size


def as_choice(value: str, name: str, known: Collection[str]) -> str:
    """Return `value` if it is one of the `known` names."""
    if not isinstance(value, str) or value not in known:
        raise ValueError(f"Unknown {name} {value!r:.60}. Known: {', '.join(map(repr, known))}.")
    return value


def warn(message: str) -> None:
    """Warn, and point at the line of the user's program that called the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("edgelab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)

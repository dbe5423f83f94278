"""Every public function that takes a picture, found by introspection, and a way to call it."""

import inspect
import warnings

import numpy as np
import pytest

import edgelab as el

REQUIRED = {
    "mask": [[1, 2, -1]],
    "weights": [[1, 2, 1]],
    "sigma": 1,
    "direction": 0.3,
    "level": 3,
    "low": 2,
    "high": 9,
    "std": 2,
    "fraction": 0.1,
    "corners": [(1, 2), (0, 20), (21, 22), (19, 0)],
}
PUBLIC = {name: getattr(el, name) for name in el.__all__}
COMPILED = [getattr(el.fast, name) for name in el.fast.__all__] if el.fast.is_available() else []
FUNCTIONS = [
    function
    for function in [*PUBLIC.values(), *COMPILED, el.analysis.windowed_marr_hildreth]
    if inspect.isfunction(function)
    and function is not el.estimate_noise  # it returns a number
    and function is not el.slanted_edge  # it refuses all but a picture of one edge
    and next(iter(inspect.signature(function).parameters), "")
    in ("image", "strength", "edges", "response", "labels")
]
IMAGE = np.random.default_rng(0).integers(0, 100, (24, 27))


def named(names):
    """The functions with these names, the compiled ones included."""
    chosen = [f for f in FUNCTIONS if f.__name__ in names.split()]
    assert {f.__name__ for f in chosen} >= set(names.split()) - {"gradient_magnitude"}
    return chosen


def other_than(names):
    return [f for f in FUNCTIONS if f not in named(names)]


def each(functions):
    return pytest.mark.parametrize(
        "function", functions, ids=lambda f: "fast." * (f in COMPILED) + f.__name__
    )


def taking(parameter):
    return [f for f in other_than("to_gray") if parameter in inspect.signature(f).parameters]


def call(function, image, **options):
    """Call with whatever else is required, and return the main array of the result."""
    parameters = list(inspect.signature(function).parameters.values())[1:]
    needed = {p.name: REQUIRED[p.name] for p in parameters if p.default is p.empty}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "edges holds strengths")  # one picture serves for all
        result = function(image, **needed | options)
    if isinstance(result, el.HoughLines | el.HoughCircles):
        return result.votes
    if isinstance(result, list):  # chains, or the levels of a pyramid
        return result[min(1, len(result) - 1)] if result else np.zeros((0, 2))
    return getattr(result, "magnitude", getattr(result, "xx", result))

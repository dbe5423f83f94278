"""Causes that show when the inputs change: an argument misread, a wrong border, a wrong mask."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from edgelab.images.validation import FloatArray
from edgelab.labs.comparing import Parts, same_shapes
from edgelab.labs.diagnosis.inquiry import Inquiry, first
from edgelab.labs.exercise import Answer, OwnExercise
from edgelab.labs.inputs import random_floats
from edgelab.labs.trial import numbers_in, size_of

_MISREADINGS: dict[str, Callable[[Any], Any]] = {
    "had the opposite sign": np.negative,
    "were divided by π: a factor π is missing": lambda value: value / np.pi,
    "were multiplied by π: a factor π is too many": lambda value: value * np.pi,
    "were twice as large: a factor of 2 is too many, or a half is missing": lambda value: 2 * value,
    "were half as large: a factor of 2 is missing": lambda value: value / 2,
    "were squared: a square is too many, or a root is missing": np.square,
    "were its square root: a square is missing, or a root is too many": np.sqrt,
    "were in degrees, but it is in radians already": np.radians,
    "were turned into degrees, where radians are needed": np.degrees,
    "were larger by 1, so something is off by one": lambda value: value + 1,
    "were smaller by 1, so something is off by one": lambda value: value - 1,
    "were its reciprocal: multiplying and dividing are mixed up": lambda value: 1 / value,
    "were transposed, with rows and columns (x and y) swapped": np.transpose,
    "were mirrored, in reversed order": np.flip,
    "had lost its sign to an absolute value": np.abs,
    "were cut to whole numbers, as by a conversion to an integer type": np.trunc,
}
_PADDINGS = {
    "constant": "pads the border with zeros",
    "reflect": "mirrors (reflects) the picture at the border",
    "symmetric": "mirrors (reflects) the picture at the border, as SciPy does by default",
    "wrap": "wraps around to the opposite side at the border, as np.roll or an index of −1 does",
    "edge": "repeats (replicates) the outermost value at the border",
}
_PICTURES = ("image", "signal", "row", "response", "thinned", "volume")
_MARGIN = 24


def misread_argument(inquiry: Inquiry) -> str:
    """Find a change to the arguments that makes the solution give the answer's results."""
    return first(dict(_misreadings(inquiry) if inquiry.is_rich else ()), inquiry.is_explained_by)


def _misreadings(inquiry: Inquiry) -> Iterator[tuple[str, Answer]]:
    names = list(inquiry.visible[0].case.arguments)

    def solution_on(change: Callable[[Mapping[str, Any]], Mapping[str, Any]]) -> Answer:
        def misled(*values: Any) -> Any:
            given = dict(zip(names, values, strict=True))
            with np.errstate(divide="raise", invalid="raise"):
                given |= change(given)
            return inquiry.exercise.solution(*given.values())

        return misled

    for pair in itertools.combinations(names, 2):
        swap = solution_on(lambda given, p=pair: {p[0]: given[p[1]], p[1]: given[p[0]]})  # type: ignore[misc]
        yield f"It behaves as if `{pair[0]}` and `{pair[1]}` were swapped.", swap
    for chosen in [(name,) for name in names] + list(itertools.combinations(names, 2)):
        subject = " and ".join(f"`{name}`" for name in chosen) + " each" * (len(chosen) > 1)
        for words, misread in _MISREADINGS.items():
            suspect = solution_on(lambda given, c=chosen, m=misread: {n: m(given[n]) for n in c})  # type: ignore[misc]
            yield f"It behaves as if {subject} {words}.", suspect


def ignored_argument(inquiry: Inquiry) -> str:
    """Find the arguments that matter to the solution, and never to the answer."""
    names = inquiry.visible[0].case.arguments if inquiry.is_telling else ()
    ignored = " and ".join(
        f"`{name}`"
        for name in names
        if not _depends_on(inquiry, inquiry.answer, name)
        and _depends_on(inquiry, inquiry.exercise.solution, name)
    )
    return ignored and f"Your function ignores {ignored}: its result does not depend on that."


def _depends_on(inquiry: Inquiry, function: Answer, name: str) -> bool:
    for finding in inquiry.findings:
        arguments = finding.case.arguments
        if name not in arguments:
            continue
        value = numbers_in(arguments[name])
        if value is None or value.dtype.kind == "b":
            return True
        if size_of(arguments) > 20_000:
            continue
        usual = inquiry.parts_from(function, arguments)
        for factor in (0, 0.5, 3, 50):
            other = {**arguments, name: (factor * value).astype(value.dtype)[()]}
            if not np.array_equal(_flat(inquiry.parts_from(function, other)), _flat(usual), True):
                return True
    return False


def _flat(parts: Parts | None) -> FloatArray:
    return np.concatenate([part.ravel() for part in parts or [np.empty(0)]])


def wrong_border(inquiry: Inquiry) -> str:
    """Find the padding that makes the solution give the answer's results."""
    if not _picture(inquiry):
        return ""

    def padded(mode: Any) -> Answer:
        def solution(picture: FloatArray, *others: Any) -> Any:
            axes = min(picture.ndim, 2)
            wide = np.pad(picture, [(_MARGIN,) * 2] * axes + [(0, 0)] * (picture.ndim - axes), mode)
            result = inquiry.exercise.solution(wide, *others)
            inner = (slice(_MARGIN, -_MARGIN),) * axes
            return [part[inner] for part in result] if inquiry.exercise.parts else result[inner]

        return solution

    suspects = {
        f"The inside is right, but your function {words}.": padded(mode)
        for mode, words in _PADDINGS.items()
    }
    return first(suspects, inquiry.is_explained_by)


def fault_at_frame(inquiry: Inquiry) -> str:
    """Tell whether a map of marks comes out right once the frame is moved away from them."""
    name = _picture(inquiry)
    results = [(actual[0], expected[0]) for actual, expected in inquiry.results]
    if not (name and results and all(np.isin(expected, (0, 1)).all() for _, expected in results)):
        return ""

    def with_margin(picture: FloatArray, *others: Any) -> Any:
        wide = np.pad(picture, 2, "edge" if picture.min() < 0 else "constant")
        return np.asarray(inquiry.answer(wide, *others))[2:-2, 2:-2]

    if not inquiry.is_cured_by(with_margin):
        return ""
    if all(
        (actual >= expected).all() for actual, expected in results if actual.shape == expected.shape
    ):
        what = "It marks too much there, as when an index of −1 wraps around to the opposite side."
    else:
        what = "Do your loops and slices reach the first and last row and column?"
    return f"It is right once the picture gets a margin, so the fault is at the border. {what}"


def wrong_mask(inquiry: Inquiry, part: int) -> str:
    """If the answer and the solution are both linear filters, compare their masks."""
    mine, right = (_mask(inquiry, f, part) for f in (inquiry.answer, inquiry.exercise.solution))
    if mine is None or right is None:
        return ""
    if np.allclose(mine, right, atol=1e-4):
        return "The inside is right, and only the values near the frame differ: check the border."
    found, wanted = _trimmed(mine), _trimmed(right)
    shown = f"Your function applies the mask {_written(found)}, and not {_written(wanted)}."
    if found.shape == wanted.shape and np.allclose(found, wanted, atol=1e-4):
        return "The mask is right, but off centre, so the result is shifted."
    total, due = (mask.sum().round(3) + 0 for mask in (mine, right))
    observations = {
        "The axes x and y are swapped.": mine.ndim == 2 and np.allclose(mine, right.T, atol=1e-4),
        "You filter along one axis only.": mine.ndim == 2
        and min(found.shape) == 1 < min(wanted.shape),
        f"Your weights sum to {total:.3g}, and should sum to {due:.3g}.": total != due,
        "Your mask reaches too far.": found.size > wanted.size,
        "Your mask does not reach far enough.": found.size < wanted.size,
    }
    observation = first(observations, bool)
    return f"{observation} {shown}".strip() if max(found.size, wanted.size) <= 25 else observation


def _picture(inquiry: Inquiry) -> str:
    """Return the name of the first argument, if that is a picture or a row in every case."""
    name = next(iter(inquiry.visible[0].case.arguments), "")
    values = [finding.case.arguments.get(name) for finding in inquiry.findings]
    if not all(isinstance(value, np.ndarray) and value.ndim for value in values):
        return ""
    return name if name in _PICTURES or isinstance(inquiry.exercise, OwnExercise) else ""


def _mask(inquiry: Inquiry, function: Answer, part: int) -> FloatArray | None:
    """A linear filter draws its mask, turned by half a turn, round one bright pixel."""
    name, arguments = _picture(inquiry), inquiry.findings[0].case.arguments
    if not name or arguments[name].ndim > 2:
        return None
    impulse = np.pad(np.ones((1,) * arguments[name].ndim), _MARGIN)
    noise = np.pad(random_floats(*(3,) * impulse.ndim), _MARGIN - 1)
    found = [inquiry.parts_from(function, {**arguments, name: f}) for f in (impulse, noise)]
    if not (found[0] and found[1] and same_shapes(*found)):  # type: ignore[arg-type]
        return None
    response = found[0][part]
    if response.ndim != impulse.ndim or not np.isfinite(response).all() or not response.any():
        return None
    if min(response.shape) < 2 * _MARGIN - 8:
        return None
    places = np.argwhere(noise)
    axes = tuple(range(impulse.ndim))
    predicted = sum(noise[tuple(p)] * np.roll(response, p - _MARGIN, axes) for p in places)
    is_linear = np.allclose(predicted, found[1][part], atol=1e-3)
    lost = [(0, side - length) for side, length in zip(impulse.shape, response.shape, strict=True)]
    return np.flip(np.pad(response, lost)) if is_linear and np.min(lost) >= 0 else None


def _trimmed(mask: FloatArray) -> FloatArray:
    places = np.argwhere(np.abs(mask) > 1e-6 * np.abs(mask).max())
    return mask[tuple(map(slice, places.min(axis=0), places.max(axis=0) + 1))]


def _written(mask: FloatArray) -> str:
    rows = [" ".join(f"{weight + 0:.3g}" for weight in row.round(6)) for row in np.atleast_2d(mask)]
    return f"`[{'; '.join(rows)}]`"

"""Checks for lab 5: Roberts, Sobel and compass operators."""

from typing import Any

import numpy as np

from edgelab.figures.scenes import shapes
from edgelab.filters.compass import compass_masks
from edgelab.filters.derivatives import gradient
from edgelab.filters.linear import correlate
from edgelab.images.noise import add_noise
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, plane, random_bytes, random_floats
from edgelab.labs.rules import Rule
from edgelab.view.hues import orientation_colors
from edgelab.view.pictures import Picture


def _roberts(image: FloatArray) -> FloatArray:
    return floats(gradient(image, "roberts", border="valid").components)


def _diagonals(image: FloatArray) -> FloatArray:
    gx, gy = _roberts(image)
    return floats([gx - gy, gx + gy])


def _polar(image: FloatArray, scale: float = 1) -> list[FloatArray]:
    slope = gradient(image, "sobel")
    return [scale * slope.magnitude, slope.orientation]


def _same_angles(actual: FloatArray, expected: FloatArray) -> bool:
    """Compare values, but let an angle be off by a full turn."""
    gap = np.abs(actual - expected)
    return bool((np.minimum(gap, np.abs(gap - 2 * np.pi)) < 2e-3).all())


def _hues(parts: list[FloatArray]) -> dict[str, Any]:
    strength, orientation = parts
    return {
        "strength": Picture(strength, "gray levels / px"),
        "orientation as hue": orientation_colors(orientation, strength),
    }


def _winner(image: FloatArray, masks: FloatArray) -> list[Any]:
    responses = floats([correlate(image, mask) for mask in masks])
    return [responses.max(axis=0), responses.argmax(axis=0)]


_STAYS_ZERO = "The index stays 0 everywhere. Compare with the best so far before you update it."
_KIRSCH = compass_masks("kirsch", normalize=False)


def _steered(image: FloatArray, count: int, turn: int = 1) -> list[Any]:
    return _winner(image, compass_masks("sobel", directions=count)[turn * np.arange(count)])


_OWN_MASKS = Rule(
    "leave `el.gradient` and `el.compass` for comparing your results.",
    ("edgelab.*.gradient", "edgelab.*.compass"),
)

EXERCISES = {
    "5.1": Exercise(
        "Roberts' cross",
        _roberts,
        lambda: [
            Case("a ramp that rises by 1 along x", image=plane(2, 3, slopes=(0, 1))),
            Case("a ramp that rises by 3 along x and 4 along y", image=plane(3, 3, slopes=(4, 3))),
            Case("an 8-bit picture", image=random_bytes(4, 5)),
            Case("fractions", image=random_floats(4, 3) / 20),
        ],
        mistakes={
            "These are the two diagonal differences. Turn them back to x and y.": _diagonals,
            "Your blocks lie one pixel up and to the left. Pass border='valid' to correlate.": (
                lambda image: floats(gradient(image, "roberts").components)[:, :-1, :-1]
            ),
            "The diagonal neighbours are √2 apart, and the turn brings another √2: divide by 2.": (
                lambda image: np.sqrt(2) * _roberts(image)
            ),
            "gy has the wrong sign. y points down.": lambda image: (
                _roberts(image) * [[[1]], [[-1]]]
            ),
            "You return the diagonal differences themselves. Turn them by 45°, back to x and y.": (
                lambda image: _diagonals(image)[::-1]
            ),
            "These are still differences along the diagonals. Their sum and their difference "
            "give x and y.": (lambda image: _diagonals(image)[::-1] * [[[1]], [[-1]]]),
        },
        parts=("gx", "gy"),
        book=("jaehne-12.5",),
        rule=_OWN_MASKS,
    ),
    "5.2": Exercise(
        "Sobel in two passes",
        lambda image: gradient(image, "sobel").x,
        lambda: [
            Case("a ramp that rises by 1 a pixel", image=plane(3, 4, slopes=(0, 1))),
            Case("one bright pixel", image=np.pad([[8.0]], 2)),
            Case("an 8-bit picture", image=random_bytes(5, 7)),
        ],
        mistakes={
            "The mask is mirrored, which is what `convolve` does. Correlate instead.": (
                lambda image: -gradient(image, "sobel").x
            ),
            "The division by 8 is missing: 4 for the smoothing, and 2 for the difference.": (
                lambda image: 8 * gradient(image, "sobel").x
            ),
            "This is the y derivative. The difference runs along a row.": (
                lambda image: gradient(image, "sobel").y
            ),
            "Both passes run along x. Smooth down the columns: .T leaves a 1-D array a row.": (
                lambda image: correlate(gradient(image, "central").x, [0.25, 0.5, 0.25])
            ),
            "You pad with zeros, which makes an edge of the frame. Replicate the border.": (
                lambda image: gradient(image, "sobel", border="zero").x
            ),
            "The smoothing pass is lost. Apply the second pass to the result of the first, not "
            "to the original picture.": (lambda image: gradient(image, "central").x),
            "You add the two passes. Apply one after the other, the second to the result of the "
            "first.": (
                lambda image: (
                    gradient(image, "central").x + correlate(image, [[0.25], [0.5], [0.25]])
                )
            ),
            "You multiply the two filtered pictures. Chain the passes: filter the first result "
            "again.": (
                lambda image: (
                    gradient(image, "central").x * correlate(image, [[0.25], [0.5], [0.25]])
                )
            ),
        },
        book=("burger-6.3",),
        rule=_OWN_MASKS,
    ),
    "5.3": Exercise(
        "Strength and orientation",
        _polar,
        lambda: [
            Case("a ramp that rises by 3 along x and 4 along y", image=plane(3, 3, slopes=(4, 3))),
            Case("a falling ramp", image=plane(3, 4, slopes=(-1, -2))),
            Case("an 8-bit picture", image=random_bytes(5, 6)),
            Case("the shapes of Figure 6.7", image=add_noise(floats(shapes()), 0.5)),
        ],
        mistakes={
            "The arguments of arctan2 are swapped: gy comes first.": (
                lambda image: [_polar(image)[0], _polar(image.T)[1].T]
            ),
            "arctan(gy / gx) cannot tell a direction from its opposite. Use arctan2.": (
                lambda image: [_polar(image)[0], np.arctan(np.tan(_polar(image)[1]))]
            ),
            "The orientation is in degrees. Return radians.": (
                lambda image: [_polar(image)[0], np.degrees(_polar(image)[1])]
            ),
            "The strength is 8 times too large.": lambda image: _polar(image, scale=8),
            "gy has the wrong sign, as if y pointed up; np.rot90 turns the mask that way. "
            "Transpose it instead.": (lambda image: [_polar(image)[0], -_polar(image)[1]]),
        },
        parts=("strength", "orientation"),
        accepts=_same_angles,
        panels=_hues,
        book=("burger-6.2",),
        rule=_OWN_MASKS,
    ),
    "5.4": Exercise(
        "Kirsch's compass",
        lambda image: _winner(image, _KIRSCH),
        lambda: [
            Case("a small random picture", image=random_floats(3, 3)),
            Case("another", image=random_floats(4, 5, seed=1)),
            Case("a larger one", image=random_floats(8, 7, seed=2)),
        ],
        mistakes={
            "You use four masks and their negatives. That works for Robinson's masks, but "
            "Kirsch's mask 4 is not minus mask 0.": (
                lambda image: _winner(image, np.concatenate([_KIRSCH[:4], -_KIRSCH[:4]]))
            ),
            "Your masks turn the wrong way. Mask 2 faces down, so its top row is −5, −5, −5.": (
                lambda image: _winner(image, _KIRSCH[-np.arange(8)])
            ),
            "Every direction is reversed, which is what `convolve` does. Correlate instead.": (
                lambda image: _winner(image, np.roll(_KIRSCH, 4, axis=0))
            ),
            "Take the largest response, not the largest absolute one.": (
                lambda image: [
                    (both := _winner(image, np.concatenate([_KIRSCH, -_KIRSCH])))[0],
                    both[1] % 8,
                ]
            ),
            "The quarter turns go the wrong way: np.rot90 turns anticlockwise.": (
                lambda image: _winner(image, _KIRSCH[[0, 1, 6, 7, 4, 5, 2, 3]])
            ),
            "Do not divide the masks: this exercise follows the book.": (
                lambda image: _winner(image, _KIRSCH / 24)
            ),
            "The strength is right, but the masks are numbered in the wrong order. Straight and "
            "slanted ones alternate.": (
                lambda image: _winner(image, _KIRSCH[[0, 2, 4, 6, 1, 3, 5, 7]])
            ),
            "You use only the four straight masks. The diagonal ones lie between them.": (
                lambda image: _winner(image, _KIRSCH[::2])
            ),
            _STAYS_ZERO: (lambda image: [(best := _winner(image, _KIRSCH)[0]), 0 * best]),
        },
        parts=("strength", "index"),
        book=("burger-6.4",),
        points=3,
        rule=_OWN_MASKS,
    ),
    "5.5": Exercise(
        "A compass with any number of points",
        _steered,
        lambda: [
            Case("a ramp and 4 directions", image=plane(3, 3, slopes=(4, 1)), count=4),
            Case("a random picture and 16 directions", image=random_floats(4, 5), count=16),
            Case("an odd number of directions", image=random_floats(6, 5, seed=3), count=7),
        ],
        mistakes={
            "Your directions turn the wrong way. They lead from x towards y, which is down.": (
                lambda image, count: _steered(image, count, turn=-1)
            ),
            "Your directions cover only half a turn, π. Spread them over the full circle, 2π.": (
                lambda image, count: _winner(
                    image, compass_masks("sobel", directions=2 * count)[:count]
                )
            ),
            "Your last direction repeats the first. Pass endpoint=False to linspace.": (
                lambda image, count: _steered(image, count - 1)
            ),
            "Your strength is the gradient's magnitude, its length. Return the largest response "
            "of the compass.": (lambda image, count: [_polar(image)[0], _steered(image, count)[1]]),
            "You return the angle of the best direction. Return its index.": (
                lambda image, count: [(s := _steered(image, count))[0], 2 * np.pi * s[1] / count]
            ),
            _STAYS_ZERO: (lambda image, count: [(best := _steered(image, count)[0]), 0 * best]),
        },
        parts=("strength", "index"),
        book=("burger-6.5",),
        points=3,
        rule=_OWN_MASKS,
    ),
}

"""The personal problems: their tasks, their pictures, and the slips that students make in them.

Copies that were handed out are marked by drawing them again. So the draws of a problem, and their
order, must never change. A new idea is a new problem.
"""

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

import edgelab as el
from edgelab.course.personal.chance import Chance
from edgelab.images.validation import FloatArray

Slip = Callable[[np.ndarray], np.ndarray]  # from the right answer to a wrong one


@dataclass(frozen=True)
class Puzzle:
    """One student's version of a problem. Only `pictures` is handed out."""

    pictures: Mapping[str, np.ndarray]
    truth: FloatArray
    allowed: FloatArray  # the error, for each number
    slips: Mapping[str, Slip]  # where two are made, the earlier one acts first


@dataclass(frozen=True)
class Problem:
    """A task, and the way to draw each student's puzzle."""

    title: str
    task: str
    look: str  # code that shows the pictures
    answer: str  # the variables to set
    numbers: tuple[str, ...]  # a name for each number of the answer
    draw: Callable[[Chance], Puzzle]
    shape: tuple[int, ...]
    points: int = 3


def _mystery_mask(chance: Chance) -> Puzzle:
    weights = np.floor(chance.uniform(-9, 10, 3, 3))
    while not weights.sum() or np.array_equal(np.abs(weights), np.abs(np.flip(weights))):
        weights = np.floor(chance.uniform(-9, 10, 3, 3))  # each slip should show
    sky, star = chance.whole(10, 40), chance.whole(50, 200)
    before = np.full((20, 20), sky)
    before[chance.whole(12, 15) :, :] = chance.whole(60, 120)
    left = chance.whole(2, 11)
    before[10:, left : left + 6] = chance.whole(130, 250)
    before[chance.whole(2, 6), chance.whole(2, 17)] += star
    after = np.rint(el.correlate(before, weights))
    slips: dict[str, Slip] = {
        "The mask is turned by half a turn. Correlation draws a mask that way round a bright "
        "pixel, so turn it back.": np.flip,
        "Rows and columns are swapped.": np.transpose,
        "The sky's share is still in it. The mask acts on the sky as well, so take away what it "
        "gives far from the star.": lambda mask: mask + sky * weights.sum() / star,
        "It is divided by the star's gray level. Only the part above the sky draws the mask.": (
            lambda mask: mask * star / (star + sky)
        ),
        "It is not yet divided by the star's height above the sky.": lambda mask: mask * star,
        "Every sign is wrong.": np.negative,
    }
    pictures = {"before": before.astype("u1"), "after": after.astype("<i2")}
    return Puzzle(pictures, weights, np.full((3, 3), 0.02), slips)


def _chipped_coin(chance: Chance) -> Puzzle:
    x, y, radius = chance.number(38, 58), chance.number(38, 58), chance.number(18, 30)
    side, chip = chance.number(-np.pi, np.pi), chance.number(0.35, 0.5) * radius
    rows, columns = np.indices((96, 96))
    inside = ndtr(radius - np.hypot(columns - x, rows - y))
    from_chip = np.hypot(columns - x - radius * np.cos(side), rows - y - radius * np.sin(side))
    coin = _stored(50 + 140 * inside * ndtr(from_chip - chip) + chance.noise(4, 96, 96))

    @functools.cache
    def with_the_chip() -> FloatArray:
        circle = el.fit_circle(el.contours(coin)[0])
        return np.array([circle.col, circle.row, circle.radius])

    slips: dict[str, Slip] = {
        "The chip pulls your circle off the rim. Leave its points out, or fit robustly.": (
            lambda _: with_the_chip()
        ),
        "x and y are swapped. A contour holds rows and columns, and x counts columns.": (
            lambda found: found[[1, 0, 2]]
        ),
        "That is the diameter, and not the radius.": lambda found: found * [1, 1, 2],
    }
    return Puzzle({"coin": coin}, np.array([x, y, radius]), np.full(3, 0.1), slips)


def _camera(chance: Chance) -> Puzzle:
    tilt = chance.number(3, 12) * (-1) ** chance.whole(0, 1)
    orientation = _wrapped(90 * chance.whole(0, 3) + tilt)
    blur = 0.7 * 3 ** chance.number(0, 1)
    rows, columns = np.indices((96, 96)) - 47.5
    delta = columns * np.cos(np.radians(orientation)) + rows * np.sin(np.radians(orientation))
    light = 0.01 + 0.85 * ndtr((delta - chance.number(-4, 4)) / blur)
    card = _stored(255 * light ** (1 / 2.2) + chance.noise(0.7, 96, 96))
    mtf50 = np.sqrt(np.log(2) / 2) / (np.pi * blur)  # where exp(−2π²σ²f²) is one half

    with_gamma = functools.cache(lambda: el.slanted_edge(card).mtf50)

    def angle(change: Callable[[float], float]) -> Slip:
        return lambda found: np.array([change(found[0]), found[1]])

    slips: dict[str, Slip] = {
        "The gamma is not undone. Measure the light, and not the stored values.": (
            lambda found: np.array([found[0], with_gamma()])
        ),
        "MTF50 is a wave number here. Halve it, for cycles a pixel.": lambda found: found * [1, 2],
        "The orientation points to the dark side.": angle(lambda a: _wrapped(a + 180)),
        "The orientation has the wrong sign: y grows downwards.": angle(np.negative),
        "The orientation is in radians, and should be in degrees.": angle(np.radians),
    }
    truth = np.array([orientation, mtf50])
    return Puzzle({"card": card}, truth, np.array([0.1, 0.03 * mtf50]), slips)


def _stored(gray: FloatArray) -> np.ndarray:
    return np.rint(gray).clip(0, 255).astype("u1")


def _wrapped(degrees: float) -> float:
    return (degrees + 180) % 360 - 180


PROBLEMS = {
    "personal.1": Problem(
        "The mystery mask",
        "*After lesson 1.* `before` is a house under a star, and `after` is "
        "`el.correlate(before, mask)`. The mask has 3×3 whole numbers from −9 to 9. Find them."
        "\n\n<details><summary>Hint</summary>\n\nWhat does a mask make of one bright pixel on "
        "black? Here the sky is not black, but a filter is linear. To be sure of your answer, "
        "apply it.\n\n</details>",
        'el.show({"before": before, "after": after})',
        "mask",
        (),
        _mystery_mask,
        (3, 3),
    ),
    "personal.2": Problem(
        "The chipped coin",
        "*After lesson 15.* `coin` was round until a piece broke off. Find the centre (`x`, `y`) "
        "and the `radius` of its rim, each to within 0.1 pixels. The middle of the top left "
        "pixel is (0, 0), and $x$ grows to the right."
        "\n\n<details><summary>Hint</summary>\n\nEdge pixels are too coarse, so trace a contour. "
        "Plot each point's distance from your circle: do all of them belong to it?\n\n</details>",
        "el.show(coin)",
        "x, y, radius",
        ("x", "y", "radius"),
        _chipped_coin,
        (3,),
    ),
    "personal.3": Problem(
        "How sharp is your camera?",
        "*After lesson 16.* `card` is your camera's picture of a sharp, straight edge. The light "
        "is `(card / 255) ** 2.2`. Find the edge's `orientation` in degrees, to within 0.1°: "
        'from −180 to 180, with 0 for "brighter on the right" and 90 for "brighter below". '
        "Then find the camera's `mtf50` in cycles a pixel, to within 3%."
        "\n\n<details><summary>Hint</summary>\n\nA line through the contour gives the direction "
        "of its normal, but not which side is bright. The mean gradient tells you that."
        "\n\n</details>",
        "el.show(card)",
        "orientation, mtf50",
        ("orientation", "mtf50"),
        _camera,
        (2,),
    ),
}

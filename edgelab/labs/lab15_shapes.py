"""Checks for lab 15: from a line through some points to a straightened page."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.derivatives import gradient
from edgelab.filters.smoothing import gaussian
from edgelab.images import patterns
from edgelab.images.samples import sample
from edgelab.images.validation import BoolArray, FloatArray, IntArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, plane, random_bytes, random_floats
from edgelab.labs.rules import Rule
from edgelab.shapes.fits import fit_line
from edgelab.shapes.pages import homography

_Line = tuple[float, float]  # angle and distance
_UNIT_SQUARE = floats([[0, 0], [0, 1], [1, 1], [1, 0]])
_CLOSE_ENOUGH = 3  # pixels, for the corner of a page


def _best_line(points: FloatArray) -> _Line:
    line = fit_line(points)
    return line.angle, line.distance


def _through_mean(points: FloatArray, angle: float) -> _Line:
    return angle, float(np.mean(points, axis=0) @ (np.sin(angle), np.cos(angle)))


def _regression(points: FloatArray) -> _Line:
    y, x = (points - points.mean(axis=0)).T
    return _through_mean(points, np.arctan2(x @ y, x @ x) + np.pi / 2)


def _same_line(actual: FloatArray, expected: FloatArray) -> bool:
    """Every line has two normals, and either will do."""
    turn = actual[0] - expected[0]
    return bool(abs(np.sin(turn)) < 1e-4 and abs(actual[1] - expected[1] * np.cos(turn)) < 0.01)


def _point_cases(seed: int = 0) -> list[Case]:
    along = np.arange(30)[:, None]
    scattered = (5, 40) + along * (1.0, -0.3) + random_floats(30, 2, seed=seed) / 5
    return [
        Case("three points in a row", points=floats([[2, 1], [2, 4], [2, 6]]) + seed),
        Case("a slanted line", points=floats([[1, 5], [2, 7], [4, 11]]) + seed),
        Case("scattered points along a steep line", points=scattered),
        Case("an upright line", points=floats([[0, 3], [1, 3], [5, 3]]) + seed),
        Case("whole pixels", points=np.argwhere(np.eye(6, 9, 2) + np.eye(6, 9, 4)) + seed),
    ]


def _votes(
    edges: BoolArray,
    angles: FloatArray,
    reach: int,
    whole: Callable[[Any], Any] = np.rint,
) -> IntArray:
    y, x = np.nonzero(edges)
    rows = whole(np.outer(x, np.cos(angles)) + np.outer(y, np.sin(angles))).astype(int) + reach
    votes = np.zeros((2 * reach + 1, len(angles)), int)
    np.add.at(votes, (rows, np.arange(len(angles))), 1)
    return votes


def _voting_cases() -> list[Case]:
    one, row = np.zeros((2, 2, 4), bool)
    one[1, 2] = row[1] = True
    four, many = np.radians([0, 45, 90, 135]), np.radians(np.arange(0.7, 180, 2))
    lines = (random_floats(30, 44) > 20) | np.eye(30, 44, 5, bool)
    lines[8] = True
    return [
        Case("one pixel, at x = 2 and y = 1", edges=one, angles=four, reach=4),
        Case("a row of four pixels", edges=row, angles=four, reach=4),
        Case("no edges", edges=np.zeros((2, 3), bool), angles=four[:3], reach=3),
        Case("a row of 300 pixels", edges=np.ones((1, 300), bool), angles=four[::2], reach=300),
        Case("two lines among stray pixels", edges=lines, angles=many, reach=53),
    ]


def _tensor(
    gx: FloatArray, gy: FloatArray, sigma: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    return gaussian(gx * gx, sigma), gaussian(gx * gy, sigma), gaussian(gy * gy, sigma)


def _response(xx: FloatArray, xy: FloatArray, yy: FloatArray, share: float = 0.05) -> FloatArray:
    return xx * yy - xy**2 - share * (xx + yy) ** 2


def _from_tensor(formula: Callable[..., FloatArray]) -> Callable[..., FloatArray]:
    return lambda gx, gy, sigma: formula(*_tensor(gx, gy, sigma))


def _slope_cases() -> list[Case]:
    square = gradient(np.pad(np.full((14, 20), 10.0), 10))
    disc = gradient(patterns.disc((29, 33), radius=5, dark=0, bright=10).astype(float))
    return [
        Case("a ramp", gx=np.full((2, 3), 3.0), gy=np.full((2, 3), 4.0), sigma=1.0),
        Case("the slopes of a small disc", gx=disc.x, gy=disc.y, sigma=1.5),
        Case("the slopes of a rectangle", gx=square.x, gy=square.y, sigma=2.0),
    ]


def _other_slope_cases() -> list[Case]:
    bar = gradient(np.pad(np.full((6, 17), 8.0), ((10, 13), (14, 10))))
    disc = gradient(patterns.disc((31, 30), radius=4, dark=12, bright=0).astype(float))
    return [
        Case("the slopes of a bar", gx=bar.x, gy=bar.y, sigma=1.5),
        Case("the slopes of a dark disc", gx=disc.x, gy=disc.y, sigma=1.0),
    ]


def _crossing(first: _Line, second: _Line) -> FloatArray:
    angles, distances = np.transpose([first, second])
    return floats(np.linalg.solve(np.c_[np.sin(angles), np.cos(angles)], distances))


def _line_pairs(scale: float = 1) -> list[Case]:
    pairs = {
        "the lines x = 3 and y = 5": ((0.0, 3), (np.pi / 2, 5)),
        "the same lines in the other order": ((np.pi / 2, 5), (0.0, 3)),
        "two slanted lines": ((0.5, 20), (1.3, 14)),
        "a line with a negative distance": ((2.9, -30), (1.2, 40)),
        "lines that cross outside the picture": ((0.2, 10), (0.3, 4)),
    }
    return [
        Case(words, first=(one[0], scale * one[1]), second=(other[0], scale * other[1]))
        for words, (one, other) in pairs.items()
    ]


def _mapped(matrix: FloatArray, rows: ArrayLike, cols: ArrayLike) -> FloatArray:
    """Return the three entries of the matrix times (row, column, 1)."""
    return floats([a * floats(rows) + b * floats(cols) + c for a, b, c in matrix])


def _flatten(
    image: FloatArray,
    corners: FloatArray,
    shape: tuple[int, int],
    *,
    order: int = 1,
    beyond: int = 0,
    divide: bool = True,
) -> FloatArray:
    """Straighten. The options are the ways in which it can go wrong."""
    matrix = homography(_UNIT_SQUARE * np.add(shape, beyond - 1), corners)
    *places, depth = _mapped(matrix, *np.indices(shape))
    places_in_image = floats(places) / (depth if divide else 1)
    return floats(ndimage.map_coordinates(floats(image), places_in_image, None, order, "nearest"))


def _blended(image: FloatArray, corners: FloatArray, shape: tuple[int, int]) -> FloatArray:
    down, right = np.indices(shape) / np.subtract(shape, 1)[:, None, None]
    shares = [(1 - down) * (1 - right), (1 - down) * right, down * right, down * (1 - right)]
    return floats(
        ndimage.map_coordinates(floats(image), np.tensordot(corners.T, shares, 1), order=1)
    )


def _warping_cases(seed: int = 0) -> list[Case]:
    ramp, board = plane(7, 8, slopes=(10, 1 + seed)), patterns.checkerboard((60, 80), check=10)
    quadrilaterals: dict[str, tuple[ArrayLike, Any, tuple[int, int]]] = {
        "an upright rectangle": (ramp, [[1, 1], [1, 4], [3, 4], [3, 1]], (3, 4)),
        "a trapezium": (ramp, [[1, 2], [1, 4], [5, 6], [5, 1]], (3, 4)),
        "an 8-bit picture": (
            random_bytes(9, 11, seed=seed),
            [[1.2, 2], [0.5, 8.7], [7, 9], [6.4, 1]],
            (6, 5),
        ),
        "a board": (board + seed, [[8, 25], [4.5, 60], [55, 76], [50, 3.5]], (48, 64)),
    }
    return [
        Case(words, image=image, corners=floats(corners), shape=shape)
        for words, (image, corners, shape) in quadrilaterals.items()
    ]


def photograph(number: int) -> tuple[FloatArray, FloatArray]:
    """Return a photograph of a page on a desk, and the page's corners from the top left.

    Number 0 has no print and no clutter, and number 2 has no page.
    """
    random, clutter, page = np.random.default_rng(number), number != 0, number != 2
    y, x = np.indices((300, 400))
    desk = np.full(y.shape, 70.0)
    if clutter:  # a pattern, the end of the table, a pencil and a bright card
        desk = 35 + 0.3 * sample("coffee")[number % 90 :][:300, 100:500]
        desk[y + 0.05 * x < random.uniform(18, 26)] = 15
        desk[(abs(x + 0.1 * y - random.uniform(35, 45)) < 3) & (y > 70)] = 200
        desk[235:280, 345:390] = 220

    turn = random.uniform(-0.3, 0.3)
    upright = (2 * _UNIT_SQUARE - 1) * (95, 75) + random.uniform(-14, 14, (4, 2))
    corners = (155, 200) + upright @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    *places, depth = _mapped(homography(corners, _UNIT_SQUARE), y, x)
    down, right = floats(places) / depth
    inside = 0.5 - np.maximum(abs(down - 0.5), abs(right - 0.5))
    is_letter = random.random((18, 50))[(18 * down).astype(int) % 18, (50 * right).astype(int) % 50]
    paper = np.where(clutter & (inside > 0.1) & (18 * down % 1 < 0.4) & (is_letter < 0.8), 60, 225)
    cover = page * (170 * inside + 0.5).clip(0, 1)

    light = 1 - 0.4 * clutter * (x if number % 2 else y) / 400
    image = gaussian(light * (desk + cover * (paper - desk)), 0.8) + random.normal(0, 3, y.shape)
    return image.clip(0, 255).round(), corners if page else corners[:0]


_made = functools.cache(photograph)
_SCENES = {
    0: "a blank page on a bare desk",
    1: "a printed page among clutter",
    2: "a desk with no page",
    3: "a page that is turned to the left",
    4: "a page in other light",
}
_HIDDEN_SCENES = {7: "a further page", 8: "one more page"}


def _photographs(scenes: dict[int, str]) -> list[Case]:
    return [Case(words, image=_made(number)[0].copy()) for number, words in scenes.items()]


def _number_of(image: FloatArray) -> int:
    """The checker made the photographs, so it need not search them for their pages."""
    return next(n for n in _SCENES | _HIDDEN_SCENES if np.array_equal(_made(n)[0], image))


def _true_corners(image: FloatArray) -> FloatArray:
    return _made(_number_of(image))[1].copy()


def _judge_page(result: Any, image: FloatArray) -> str:
    fault = _fault_of_corners(result, _true_corners(image))
    return fault and (
        f"{fault} To get this picture: `from {__name__} import photograph`, and then "
        f"`image, corners = photograph({_number_of(image)})`."
    )


def _fault_of_corners(result: Any, truth: FloatArray) -> str:
    try:
        found = floats(result)
    except (TypeError, ValueError):
        return "your result is not an array of numbers."
    if result is None:
        return "you return None. Return the corners, or an empty list, [], if there is no page."
    if len(truth) == 0:
        return "you should return an empty list. Are all four sides there?" if found.size else ""
    if found.size == 0:
        return "you find no page. Draw your lines: are its four sides among them?"
    if found.shape != (4, 2):
        return f"your result has the shape {found.shape}, but four corners have (4, 2)."
    errors = np.hypot(*(found - truth).T)
    if errors.max() <= _CLOSE_ENOUGH:
        return ""
    name = ("top left", "top right", "bottom right", "bottom left")[errors.argmax()]
    causes = (
        words
        for words, change in _WRONG_CORNERS.items()
        if np.allclose(found, change(truth), rtol=0, atol=2 * _CLOSE_ENOUGH)
    )
    return f"your {name} corner is off by {errors.max():.1f} pixels. {next(causes, '')}".strip()


def _wrong_page(change: Callable[[FloatArray], FloatArray]) -> Callable[[FloatArray], FloatArray]:
    return lambda image: change(corners) if len(corners := _true_corners(image)) else corners


def _upright_box(corners: FloatArray) -> FloatArray:
    return corners.min(axis=0) + _UNIT_SQUARE * np.ptp(corners, axis=0)


_WRONG_CORNERS: dict[str, Callable[[FloatArray], FloatArray]] = {
    "These are the corners as (x, y). Return rows and columns.": np.fliplr,
    "These are the right corners, but anticlockwise. The top right one is the second.": (
        lambda corners: corners[[0, 3, 2, 1]]
    ),
    "These are the right corners, but the last two are swapped. Go round the page: the bottom "
    "right one is the third.": lambda corners: corners[[0, 1, 3, 2]],
    "These are the right corners, but you start at the bottom left. Start where row + column is "
    "least.": lambda corners: np.roll(corners, 1, axis=0),
    "These are the right corners, but you start at the top right. Start where row + column is "
    "least.": lambda corners: np.roll(corners, -1, axis=0),
    "That is the upright box round the page. The page is turned: cross its sides.": _upright_box,
}

EXERCISES = {
    "15.1": Exercise(
        "The best line",
        _best_line,
        _point_cases,
        mistakes={
            "That is the direction along the line. The normal is at right angles to it: take the "
            "eigenvector of the smaller eigenvalue.": (
                lambda points: _through_mean(points, (_best_line(points)[0] + np.pi / 2) % np.pi)
            ),
            "x and y are swapped. A point is (row, column), so y comes first.": (
                lambda points: _best_line(points[:, ::-1])
            ),
            "You minimise the distances along y, as np.polyfit does. That tilts a steep line, and "
            "cannot give an upright one. Measure at right angles to the line.": _regression,
            "The angle is in degrees. Return radians.": (
                lambda points: np.multiply(_best_line(points), (180 / np.pi, 1))
            ),
            "The distance is that of the centred points, which is always 0. Use their mean from "
            "before you subtracted it.": lambda points: (_best_line(points)[0], 0),
            "Subtract the mean first. Without that, you get the direction of the best line "
            "through the origin.": (
                lambda points: _through_mean(points, _best_line(np.vstack([points, -points]))[0])
            ),
        },
        accepts=_same_line,
        rule=Rule(
            "Do not call a ready-made fit, such as `el.fit_line`.",
            ("edgelab.shapes.*", "cv2.fitLine"),
        ),
        hidden_cases=lambda: _point_cases(seed=3),
        points=1,
    ),
    "15.2": Exercise(
        "Count the votes",
        _votes,
        _voting_cases,
        mistakes={
            "x and y are swapped. np.nonzero gives the rows first, and those are y.": (
                lambda edges, angles, reach: _votes(edges.T, angles, reach)
            ),
            "Converting to int cuts towards zero. Round to the nearest distance first.": (
                lambda edges, angles, reach: _votes(edges, angles, reach, np.trunc)
            ),
            "You round down. Round to the nearest distance.": (
                lambda edges, angles, reach: _votes(edges, angles, reach, np.floor)
            ),
            "Add reach to the distance to get its row. A negative index counts from the end.": (
                lambda edges, angles, reach: np.roll(_votes(edges, angles, reach), -reach, axis=0)
            ),
            "No cell gets more than one vote. With arrays as indices, += adds once, however often "
            "an index occurs. Use np.add.at or np.bincount.": (
                lambda edges, angles, reach: _votes(edges, angles, reach).clip(max=1)
            ),
            "The angles are in radians already, so do not convert them.": (
                lambda edges, angles, reach: _votes(edges, np.radians(angles), reach)
            ),
            "Your counts wrap round at 256. Make the accumulator with dtype=int.": (
                lambda edges, angles, reach: _votes(edges, angles, reach) % 256
            ),
        },
        rule=Rule(
            "Do not call a ready-made Hough transform, such as `el.hough_lines`.",
            ("edgelab.shapes.*", "skimage.transform.*", "cv2.Hough*"),
        ),
        panels=lambda votes: {"Votes (x: angle, y: distance)": votes},
    ),
    "15.3": Exercise(
        "Harris's response",
        _from_tensor(_response),
        _slope_cases,
        mistakes={
            "The products are not smoothed. At one pixel alone the determinant is always 0.": (
                lambda gx, gy, sigma: _response(*_tensor(gx, gy, 0))
            ),
            "You smooth the slopes and then multiply them, so the determinant is 0. Multiply "
            "first, and smooth the three products.": (
                lambda gx, gy, sigma: _response(
                    *_tensor(gaussian(gx, sigma), gaussian(gy, sigma), 0)
                )
            ),
            "The determinant lacks its second term: subtract the square of the mixed entry.": (
                _from_tensor(lambda xx, xy, yy: _response(xx, 0 * xy, yy))
            ),
            "The trace must be squared.": (
                _from_tensor(lambda xx, xy, yy: xx * yy - xy**2 - 0.05 * (xx + yy))
            ),
            "That is the determinant alone. Subtract 0.05 times the squared trace.": (
                _from_tensor(functools.partial(_response, share=0))
            ),
            "You add the squared trace. Subtract it, so that edges come out negative.": (
                _from_tensor(functools.partial(_response, share=-0.05))
            ),
            "Keep the negative values: they mark the edges.": (
                _from_tensor(lambda xx, xy, yy: _response(xx, xy, yy).clip(0))
            ),
        },
        tolerance=0.015,
        panels=lambda response: {"The response to a rectangle": response},
        hidden_cases=_other_slope_cases,
    ),
    "15.4": Exercise(
        "Where two lines cross",
        _crossing,
        _line_pairs,
        mistakes={
            "That is (x, y). Return the row first, which is y.": (
                lambda first, second: _crossing(first, second)[::-1]
            ),
            "Both signs are wrong. Check the order of the two terms in the determinant.": (
                lambda first, second: -_crossing(first, second)
            ),
            "You multiply by the matrix of the normals, which is right only for lines at right "
            "angles. Solve the two equations instead.": (
                lambda first, second: sum(
                    d * floats([np.sin(a), np.cos(a)]) for a, d in (first, second)
                )
            ),
            "The division by the determinant is missing.": (
                lambda first, second: _crossing(first, second) * np.sin(second[0] - first[0])
            ),
            "The angles are in radians already, so do not convert them.": (
                lambda first, second: _crossing(*np.multiply([first, second], (np.pi / 180, 1)))
            ),
            "Do not round: the lines know their crossing to a fraction of a pixel.": (
                lambda first, second: _crossing(first, second).round()
            ),
        },
        hidden_cases=lambda: _line_pairs(scale=-1.7),
        points=1,
    ),
    "15.5": Exercise(
        "Undo the perspective",
        _flatten,
        _warping_cases,
        mistakes={
            "The last row and column fall short of the corners. The last pixel is at height − 1 "
            "and width − 1.": functools.partial(_flatten, beyond=1),
            "Divide the row and the column by the denominator. That division is the "
            "perspective.": functools.partial(_flatten, divide=False),
            "You space the samples evenly between the corners. In perspective, the far half of a "
            "page looks smaller than the near half: use the homography.": _blended,
            "You take the nearest pixel. Interpolate, with order=1.": (
                functools.partial(_flatten, order=0)
            ),
            "That is cubic interpolation, the default of map_coordinates. Pass order=1.": (
                functools.partial(_flatten, order=3)
            ),
            "You read the corners as (x, y). They are rows and columns.": (
                lambda image, corners, shape: _flatten(image, corners[:, ::-1], shape)
            ),
            "The page is mirrored in its diagonal. The second corner is the top right one, at "
            "(0, width − 1).": (
                lambda image, corners, shape: _flatten(image, corners[[0, 3, 2, 1]], shape)
            ),
        },
        rule=Rule(
            "Do not call a ready-made homography or warp, such as `el.straighten`.",
            ("edgelab.shapes.*", "skimage.transform.*", "cv2.*Perspective*", "cv2.findHomography"),
        ),
        hidden_cases=lambda: _warping_cases(seed=2),
        points=3,
    ),
    "15.6": Exercise(
        "Find the page",
        _true_corners,
        lambda: _photographs(_SCENES),
        mistakes={words: _wrong_page(change) for words, change in _WRONG_CORNERS.items()},
        verify=_judge_page,
        open_ended=True,
        hidden_cases=lambda: _photographs(_HIDDEN_SCENES),
        points=4,
    ),
}

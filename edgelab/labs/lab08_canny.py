"""Checks for lab 8: Canny's detector, stage by stage."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import ndimage

from edgelab.detect.canny import canny
from edgelab.detect.suppression import orientation_sector
from edgelab.detect.thresholds import hysteresis
from edgelab.figures import scenes
from edgelab.filters.derivatives import gradient
from edgelab.filters.smoothing import gaussian
from edgelab.images import patterns
from edgelab.images.validation import BoolArray, FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, interior, random_floats

_Comparison = Callable[[FloatArray, FloatArray], BoolArray]
_FRAME = 3  # pixels in which answers may treat the border as they like


def _slopes(
    image: FloatArray, sigma: float, operator: str = "central", **options: str
) -> FloatArray:
    return floats(gradient(image, operator, sigma, **options).components)  # type: ignore[arg-type]


def _slope_cases() -> list[Case]:
    disc = patterns.disc((31, 35), radius=4)
    return [
        Case("a step", image=floats([[50] * 6 + [200] * 6] * 2), sigma=1.0),
        Case("a small disc", image=disc, sigma=1.0),
        Case("an 8-bit disc", image=disc.astype(np.uint8), sigma=2.0),
    ]


def _compass(*degrees: float) -> dict[str, FloatArray]:
    angles = np.radians(degrees)
    return {"gx": (10 * np.cos(angles)).round(1) + 0, "gy": (10 * np.sin(angles)).round(1) + 0}


def _thin(
    gx: FloatArray,
    gy: FloatArray,
    *,
    beats_brighter: _Comparison = np.greater,
    beats_darker: _Comparison = np.greater_equal,
    turn: Callable[[FloatArray], FloatArray] = np.positive,
    outside: str = "edge",
) -> FloatArray:
    """Suppress by sectors. The options are the ways in which it can go wrong."""
    magnitude = np.hypot(gx, gy)
    angle = np.rint(turn(np.arctan2(gy, gx)) / (np.pi / 4)) * np.pi / 4
    down, right = np.rint([np.sin(angle), np.cos(angle)]).astype(int)
    padded = np.pad(magnitude, 1, mode=outside)  # type: ignore[call-overload]
    rows, columns = np.indices(magnitude.shape) + 1
    keep = beats_brighter(magnitude, padded[rows + down, columns + right])
    return magnitude * (keep & beats_darker(magnitude, padded[rows - down, columns - right]))


def _thinning_cases() -> list[Case]:
    ridge, tie = floats([[0, 1, 3, 2, 0]] * 3), floats([[0, 1, 4, 4, 1, 0]] * 3)
    rows, columns = np.indices((7, 7))
    slanted = floats([1, 1, 1, 1, 2, 4, 7, 5, 2, 1, 1, 1, 1])[rows + columns]
    slanted *= np.pad(np.ones((5, 5)), 1)
    return [
        Case("a ridge across x", gx=ridge, gy=0 * ridge),
        Case("a ridge across y", gx=0 * ridge.T, gy=ridge.T),
        Case("a tie, brighter on the right", gx=tie, gy=0 * tie),
        Case("a tie, brighter on the left", gx=-tie, gy=0 * tie),
        Case("a tie, brighter below", gx=0 * tie.T, gy=tie.T),
        Case("a tie, brighter above", gx=0 * tie.T, gy=-tie.T),
        Case("a slanted ridge", gx=slanted, gy=slanted),
        Case("random slopes", gx=random_floats(12, 14), gy=random_floats(12, 14, seed=1)),
    ]


def _follow_for(steps: int, neighbours: int = 2) -> Callable[..., BoolArray]:
    """Grow the strong pixels for some `steps`, or with 0 until nothing changes."""
    structure = ndimage.generate_binary_structure(2, neighbours)
    return lambda thinned, low, high: ndimage.binary_dilation(
        thinned >= high, structure, steps, mask=thinned >= low
    )


def _following_cases() -> list[Case]:
    levels = {"low": 2.0, "high": 8.0}
    hook = floats([[3, 3, 3, 3, 0], [0, 0, 0, 0, 3], [0, 9, 0, 0, 3], [0, 0, 3, 3, 0]])
    # Longer than Python lets a function call itself, by default.
    long_line = np.pad([[9.0] + [3.0] * (min(sys.getrecursionlimit(), 3000) + 50)], 1)
    return [
        Case("two weak pixels, one alone", thinned=floats([[0, 9, 3, 0, 3, 0]]), **levels),
        Case("a long weak tail", thinned=floats([[0, 3, 3, 3, 9, 3, 3, 3, 1, 3]]), **levels),
        Case("a diagonal", thinned=np.diag([9.0, 3, 3]), **levels),
        Case("values equal to the thresholds", thinned=floats([[0, 8, 2, 0]]), **levels),
        Case("edges at opposite sides", thinned=floats([[9, 0, 0, 3]]), **levels),
        Case("a hook", thinned=hook, **levels),
        Case("random crests", thinned=(random_floats(20, 24) - 1).clip(0), low=2.0, high=22.0),
        Case("a very long edge", thinned=long_line, **levels),
    ]


def _canny(
    image: FloatArray, sigma: float, low: float, high: float, units: str = "relative"
) -> BoolArray:
    return canny(image, sigma, low, high, units, operator="central", suppression="sector")


def _unthinned(image: FloatArray, sigma: float, low: float, high: float) -> BoolArray:
    return hysteresis(gradient(image, "central", sigma).magnitude, low, high, units="relative")


def _same_edges(actual: FloatArray, expected: FloatArray) -> bool:
    """Allow 2% of the edge pixels to differ: a Gaussian cut at 3σ moves a few."""
    mine, right = (edges[_FRAME:-_FRAME, _FRAME:-_FRAME] for edges in (actual, expected))
    return bool(np.sum(mine != right) <= 0.02 * max(int(right.sum()), 1))


def _peak(magnitude: FloatArray, factor: float = 0.5) -> float:
    index = int(np.argmax(magnitude))
    left, middle, right = magnitude[index - 1 : index + 2]
    return index + factor * (right - left) / (2 * middle - left - right)


def _edge_position(row: FloatArray, sigma: float, factor: float = 0.5) -> float:
    return _peak(gradient(row, "central", sigma).magnitude, factor)


def _edge_rows() -> list[Case]:
    def row(offset: float, **look: float) -> FloatArray:
        return patterns.step((1, 21), offset=offset, **look)[0]

    sharp = 0.4 * patterns.step((1, 121), offset=-30)[0]
    soft = patterns.step((1, 121), offset=20.3, blur=3)[0]
    with_neighbour = (
        patterns.step((1, 41), offset=-8.3)[0] + patterns.step((1, 41), offset=9)[0] / 4
    )
    return [
        Case("a step at x = 10.3", row=row(0.3), sigma=1.5),
        Case("a step at x = 8.8", row=row(-1.2), sigma=1.5),
        Case("a step from bright to dark", row=row(1.4, dark=200, bright=50), sigma=1.5),
        Case("a strong step and a weak one", row=with_neighbour, sigma=2.0),
        Case("a small sharp step and a large soft one", row=sharp + soft, sigma=4.0),
    ]


def _thin_in_place(gx: FloatArray, gy: FloatArray) -> FloatArray:
    magnitude, angle = np.hypot(gx, gy), np.rint(np.arctan2(gy, gx) / (np.pi / 4)) * np.pi / 4
    steps = np.rint(np.dstack([np.sin(angle), np.cos(angle)])).astype(int)
    for here in np.argwhere(interior(magnitude)) + 1:
        ahead, behind = (magnitude[*(here + way * steps[*here])] for way in (1, -1))
        magnitude[*here] *= magnitude[*here] > ahead and magnitude[*here] >= behind
    return magnitude


def _of_brightest(image: FloatArray, sigma: float, low: float, high: float) -> BoolArray:
    return _canny(image, sigma, low * image.max(), high * image.max(), "absolute")


def _one_sweep(thinned: FloatArray, low: float, high: float) -> BoolArray:
    edges = np.pad(thinned >= high, 1)
    for row, column in np.argwhere(thinned >= low):
        edges[row + 1, column + 1] = edges[row : row + 3, column : column + 3].any()
    return interior(edges)


def _mind_the_type(sectors: Any) -> str:
    if np.asarray(sectors).dtype.kind in "iu":
        return ""
    return "But your sectors are floats, and 8.3 needs them as indices: finish with .astype(int)."


EXERCISES = {
    "8.1": Exercise(
        "Smooth and differentiate",
        _slopes,
        _slope_cases,
        mistakes={
            "gx and gy are swapped. x runs along a row; np.gradient returns y first.": (
                lambda image, sigma: _slopes(image, sigma)[::-1]
            ),
            "The sign is wrong: the mask is mirrored, which is what convolution does.": (
                lambda image, sigma: -_slopes(image, sigma)
            ),
            "The slopes are twice too large. A central difference is divided by 2.": (
                lambda image, sigma: 2 * _slopes(image, sigma)
            ),
            "The smoothing is missing.": lambda image, sigma: _slopes(image, 0),
            "That is Sobel's operator. It is a fine choice, but this lab follows the book and "
            "uses plain central differences.": lambda image, sigma: _slopes(image, sigma, "sobel"),
            "You pad with zeros, which makes an edge of the frame. Replicate instead.": (
                lambda image, sigma: _slopes(image, sigma, border="zero")
            ),
            "Only one of the two differences is taken of the smoothed picture. The other reads "
            "the original.": (
                lambda image, sigma: [_slopes(image, sigma)[0], _slopes(image, 0)[1]]
            ),
            "These are forward differences, which shift the edge by half a pixel. Use central "
            "ones.": (lambda image, sigma: _slopes(image, sigma, "forward")),
            "You take gy from gx. Take both differences of the smoothed picture.": (
                lambda image, sigma: [(gx := _slopes(image, sigma)[0]), _slopes(gx, 0)[1]]
            ),
        },
        parts=("gx", "gy"),
        tolerance=8e-3,
        points=1,
    ),
    "8.2": Exercise(
        "Four sectors",
        orientation_sector,
        lambda: [
            Case("the four main directions", **_compass(0, 45, 90, 135)),
            Case("their opposites", **_compass(180, -135, -90, -45)),
            Case("directions near the boundaries", **_compass(20, 25, 65, 70, 155, 160, -20, -25)),
            Case("random slopes", gx=random_floats(9, 9), gy=random_floats(9, 9, seed=1)),
        ],
        mistakes={
            "Sectors 0 and 2 are swapped: np.arctan2 takes gy first.": (
                lambda gx, gy: orientation_sector(gy, gx)
            ),
            "The diagonals are swapped. y points down, so sector 1 is where gx and gy have the "
            "same sign.": lambda gx, gy: orientation_sector(gx, -gy),
            "You round down. Each sector is centred on its direction, so round to the nearest.": (
                lambda gx, gy: np.arctan2(gy, gx) // (np.pi / 4) % 4
            ),
            "Opposite directions share a sector: take the remainder after dividing by 4.": (
                lambda gx, gy: np.rint(np.arctan2(gy, gx) / (np.pi / 4))
            ),
            "Angles near 180° give a sector 4, which must wrap round to 0. Round "
            "first, and then take % 4.": (
                lambda gx, gy: np.rint(np.arctan2(gy, gx) % np.pi / (np.pi / 4))
            ),
            "You take the absolute value of the angle, which mirrors the diagonals. For the "
            "opposite direction add 180°, or use % 4.": (
                lambda gx, gy: orientation_sector(gx, np.abs(gy))
            ),
            "Converting to int truncates towards zero. Round to the nearest first.": (
                lambda gx, gy: np.trunc(np.arctan2(gy, gx) / (np.pi / 4)) % 4
            ),
        },
        remark=_mind_the_type,
    ),
    "8.3": Exercise(
        "Keep the crest",
        _thin,
        _thinning_cases,
        mistakes={
            "Both pixels of a tie survive. A pixel must be strictly above the one ahead.": (
                lambda gx, gy: _thin(gx, gy, beats_brighter=np.greater_equal)
            ),
            "Neither pixel of a tie survives. A pixel may equal the one behind.": (
                lambda gx, gy: _thin(gx, gy, beats_darker=np.greater)
            ),
            "The tie goes to the darker side. The gradient points to the brighter one.": (
                lambda gx, gy: _thin(-gx, -gy)
            ),
            "A tie always goes the same way, so a mirrored picture would get other edges. Let the "
            "sign of the gradient say which neighbour is the brighter one.": (
                lambda gx, gy: _thin(
                    gx, gy, turn=lambda angle: (angle + np.pi / 8) % np.pi - np.pi / 8
                )
            ),
            "You compare along the edge, not across it. gx moves the column, and gy the row.": (
                lambda gx, gy: _thin(gy, gx)
            ),
            "The diagonals are swapped. With gx > 0 and gy > 0, the neighbour ahead is one row "
            "down and one column right.": lambda gx, gy: _thin(gx, -gy),
            "These are the right pixels, but return their magnitude instead of True: hysteresis "
            "needs it.": lambda gx, gy: _thin(gx, gy) > 0,
            "You suppress in place, so later pixels are compared with neighbours that are "
            "already zero. Write into a copy.": (_thin_in_place),
            "You compare with one neighbour only, the one ahead. The one behind counts too.": (
                lambda gx, gy: _thin(gx, gy, beats_darker=lambda here, _: here >= 0)
            ),
            "You compare with all eight neighbours, which leaves only dots. Use the two in the "
            "sector.": (
                lambda gx, gy: (m := np.hypot(gx, gy)) * (m >= ndimage.maximum_filter(m, 3))
            ),
        },
        accepts=lambda actual, expected: np.allclose(interior(actual), interior(expected), 1e-4),
        points=3,
    ),
    "8.4": Exercise(
        "Follow the weak edges",
        hysteresis,
        _following_cases,
        mistakes={
            "You keep every pixel that reaches low, connected or not.": (
                lambda thinned, low, high: thinned >= low
            ),
            "You keep only the strong pixels. Add the weak ones that touch them.": (
                lambda thinned, low, high: thinned >= high
            ),
            "You grow by one step only. Add each new pixel to the to-do list, or "
            "repeat.": _follow_for(1),
            "You use 4-connectivity. Diagonal neighbours count too: for ndimage.label, pass "
            "structure=np.ones((3, 3)).": _follow_for(0, neighbours=1),
            "A value equal to a threshold has reached it: compare with >=.": (
                lambda thinned, low, high: hysteresis(thinned, low + 1e-6, high + 1e-6)
            ),
            "A value equal to low has reached it: compare with >=.": (
                lambda thinned, low, high: hysteresis(thinned, min(low + 1e-6, high), high)
            ),
            "Your edges leave the picture and come back on the other side, as with np.roll or an "
            "index of −1.": lambda thinned, low, high: interior(
                hysteresis(np.pad(thinned, 1, "wrap"), low, high)
            ),
            "One sweep through the picture loses the chains that run up or to the left. Repeat "
            "until nothing changes, or keep a to-do list.": (_one_sweep),
        },
        points=3,
    ),
    "8.5": Exercise(
        "Your own Canny",
        _canny,
        lambda: [
            Case(
                "a faint disc",
                image=patterns.disc(32, dark=0, bright=0.5),
                sigma=1.5,
                low=0.05,
                high=0.2,
            ),
            Case(
                "part of a photograph",
                image=scenes.cameraman_strip()[:120, :120],
                sigma=1.0,
                low=0.1,
                high=0.4,
            ),
            Case(
                "the picture of Figure 6.15",
                image=scenes.cameraman_strip(),
                sigma=2.0,
                low=0.05,
                high=0.2,
            ),
        ],
        mistakes={
            "You read low and high as gray levels a pixel. They are fractions of the largest "
            "magnitude.": lambda image, sigma, low, high: _canny(
                image, sigma, low, high, "absolute"
            ),
            "The edges are thick: the thinning is missing.": _unthinned,
            "Only the strong pixels are there: the hysteresis is missing.": (
                lambda image, sigma, low, high: _canny(image, sigma, high, high)
            ),
            "Every pixel that reaches low is there: the hysteresis is missing.": (
                lambda image, sigma, low, high: _canny(image, sigma, low, low)
            ),
            "You take the fractions of the brightest pixel. They are fractions of the largest "
            "gradient magnitude.": (_of_brightest),
            "You take low as a fraction of the high threshold. Both are fractions of the "
            "largest magnitude.": (
                lambda image, sigma, low, high: _canny(image, sigma, low * high, high)
            ),
            "Only high is multiplied by the largest magnitude. Scale low in the same way.": (
                lambda image, sigma, low, high: _canny(
                    image, sigma, min(high, low / np.hypot(*_slopes(image, sigma)).max()), high
                )
            ),
        },
        accepts=_same_edges,
        panels=lambda edges: {"Figure 6.15, σ = 2": edges != 0},
    ),
    "8.6": Exercise(
        "A twentieth of a pixel",
        _edge_position,
        _edge_rows,
        mistakes={
            "That is the nearest pixel. Add the offset of the parabola's vertex.": (
                lambda row, sigma: _edge_position(row, sigma, factor=0)
            ),
            "The offset has the wrong sign. The vertex lies towards the larger neighbour.": (
                lambda row, sigma: _edge_position(row, sigma, factor=-0.5)
            ),
            "The offset is twice too large: check the 2 in the denominator.": (
                lambda row, sigma: _edge_position(row, sigma, factor=1)
            ),
            "Smooth first. Without that, a small sharp step beats a large soft one.": (
                lambda row, sigma: _edge_position(row, 0)
            ),
            "That is the offset alone. Add the index of the peak.": (
                lambda row, sigma: _edge_position(row, sigma) - _edge_position(row, sigma, factor=0)
            ),
            "You pad with zeros, which makes a false edge at the ends of the row. Replicate the "
            "border.": (
                lambda row, sigma: _peak(
                    np.pad(
                        gradient(gaussian(row, sigma, border="zero"), "central").magnitude[1:-1], 1
                    )
                )
            ),
            "The offset is only half as large as it should be: check the factors of 2 in the "
            "parabola.": (lambda row, sigma: _edge_position(row, sigma, factor=0.25)),
        },
        accepts=lambda actual, expected: abs(actual - expected) < 0.05,
        points=3,
    ),
}

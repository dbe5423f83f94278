"""Checks for lab 14: speed. They count steps and never time, so that every machine agrees."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal

from edgelab.detect.thresholds import hysteresis
from edgelab.filters.laplace import laplacian_of_gaussian
from edgelab.filters.recursive import relaxation_pole
from edgelab.images.validation import BoolArray, FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes, random_floats
from edgelab.labs.rules import READY_MADE_FILTERS, Rule

_SIDES = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]], bool)


def _largest_jump(
    image: FloatArray, neighbours: BoolArray = _SIDES, size: Callable[..., Any] = np.abs
) -> FloatArray:
    around = sliding_window_view(floats(image), (3, 3))[..., neighbours]
    return size(around - image[1:-1, 1:-1, None]).max(axis=-1)


def _passes(mask: FloatArray, *, scaled: bool = True) -> tuple[FloatArray, FloatArray]:
    u, s, vt = np.linalg.svd(mask)
    rank = np.linalg.matrix_rank(mask, rtol=1e-6)
    return u.T[:rank] * (s[:rank, None] if scaled else 1), vt[:rank]


def _why_not(columns: FloatArray, rows: FloatArray, mask: FloatArray) -> str:
    u, s, vt = np.linalg.svd(mask, full_matrices=False)
    count, total = len(rows), columns.T @ rows
    causes = {
        0: "The singular values are missing.",
        2: "The singular values go in twice.",
        1: "You keep too few terms.",
    }
    for power, cause in causes.items():
        if np.allclose(total, (u * s**power)[:, :count] @ vt[:count], atol=1e-4 * s[0] ** power):
            return cause
    return ""


def _verify_passes(result: Any, mask: FloatArray) -> str:
    try:
        columns, rows = (floats(part) for part in result)
        total = np.tensordot(columns, rows, (0, 0))
    except (TypeError, ValueError, IndexError):
        return "you should return two 2-D arrays, columns and rows, with one line for each term."
    if not rows.size:
        return "you drop all terms. The cut-off is relative to the largest value, and not absolute."
    if total.shape != mask.shape or columns.ndim != 2:
        return f"your terms have the shape {total.shape}, and the mask has {mask.shape}."
    if not np.allclose(total, mask, atol=1e-4 * np.abs(mask).max()):
        return f"your terms do not add up to the mask. {_why_not(columns, rows, mask)}".strip()
    if len(rows) > (fewest := len(_passes(mask)[1])):
        return (
            f"you use {len(rows)} terms, and {fewest} will do. Drop those that are only rounding."
        )
    return ""


def _mask_cases() -> list[Case]:
    y, x = np.mgrid[-4:5, -4:5]
    return [
        Case("Sobel's mask", mask=np.outer([1.0, 2, 1], [-1, 0, 1])),
        Case("the 5-point Laplacian", mask=floats([[0, 1, 0], [1, -4, 1], [0, 1, 0]])),
        Case("a wide mask", mask=random_floats(2, 5)),
        Case("a very faint mask", mask=1e-15 * random_floats(3, 3)),
        Case("a disc", mask=floats(x**2 + y**2 <= 17)),
        Case("a Mexican hat", mask=laplacian_of_gaussian(np.pad([[1.0]], 12), 2.5)),
    ]


def _box(image: FloatArray, size: int, dtype: type = np.float64) -> FloatArray:
    table: FloatArray = np.pad(image.astype(dtype), (1, 0)).cumsum(axis=0).cumsum(axis=1)
    across = table[:, size:] - table[:, :-size]
    return (across[size:] - across[:-size]) / size**2


def _box_axis_by_axis(image: FloatArray, size: int) -> FloatArray:
    for _ in range(2):
        total = np.pad(image.cumsum(axis=0, dtype=np.float32), ((1, 0), (0, 0)))
        image = (total[size:] - total[:-size]).T / size
    return image


def _box_cases() -> list[Case]:
    bright = (60_000 + random_floats(300, 300)).astype(np.float32)
    return [
        Case("a small picture", image=floats([[1, 2, 3], [4, 5, 6], [7, 8, 18]]), size=2),
        Case("an 8-bit picture", image=random_bytes(6, 8), size=3),
        Case("a wide box", image=random_bytes(150, 160), size=101),
        Case("a bright 16-bit photograph in float32", image=bright, size=3),
    ]


def _smooth_down(image: FloatArray, sigma: float, *, runs: int = 2, start: float = 1) -> FloatArray:
    result, pole = floats(image), relaxation_pole(sigma**2)
    for _ in range(runs):
        before = start * pole * result[:1]
        result = signal.lfilter([1 - pole], [1, -pole], result, 0, before)[0][::-1]
    return result if runs == 2 else result[::-1]


@dataclass(frozen=True, repr=False)
class _Greedy:
    """Stands for a filter whose temporaries would fill the memory if it were given everything."""

    reach: int
    max_rows: int

    def __call__(self, strip: FloatArray) -> FloatArray:
        if len(strip) > self.max_rows:
            raise MemoryError(f"there is room for {self.max_rows} rows, and not for {len(strip)}")
        return ndimage.uniform_filter(floats(strip), 2 * self.reach + 1, mode="nearest")

    def __repr__(self) -> str:
        return f"a box filter of width {2 * self.reach + 1}"


def _in_strips(function: _Greedy, image: FloatArray, reach: int, rows: int) -> FloatArray:
    strips = []
    for top in range(0, len(image), rows):
        first = max(top - reach, 0)
        strips.append(function(image[first : top + rows + reach])[top - first :][:rows])
    return np.concatenate(strips)


def _strip_case(description: str, image: Any, reach: int, rows: int) -> Case:
    function = _Greedy(reach, rows + 2 * reach)
    return Case(description, function=function, image=image, reach=reach, rows=rows)


def _snake(size: int) -> FloatArray:
    """Draw one weak line that winds through the whole picture, with a strong pixel at its start."""
    crests = np.zeros((size, size))
    crests[::2], crests[1::4, -1], crests[3::4, 0], crests[0, 0] = 3, 3, 3, 9
    return crests


def _by_labels(thinned: FloatArray, low: float, high: float, neighbours: int = 2) -> BoolArray:
    labels, _ = ndimage.label(thinned >= low, ndimage.generate_binary_structure(2, neighbours))
    return np.isin(labels, labels[thinned >= high])


def _without_feedback(image: FloatArray, sigma: float) -> FloatArray:
    result, pole = floats(image), relaxation_pole(sigma**2)
    for view in (result, result[::-1]):
        view[1:] = (1 - pole) * view[1:] + pole * view[:-1]
    return result


EXERCISES = {
    "14.1": Exercise(
        "Turn the loops inside out",
        _largest_jump,
        lambda: [
            Case("one bright pixel", image=np.pad([[9.0]], 2)),
            Case("an 8-bit picture", image=random_bytes(4, 5)),
            Case("a larger picture", image=random_floats(60, 70)),
        ],
        mistakes={
            "The absolute value is missing: a jump down counts too.": (
                lambda image: _largest_jump(image, size=np.positive)
            ),
            "Only the four neighbours at the sides count, not the diagonal ones.": (
                lambda image: _largest_jump(image, np.ones((3, 3), bool))
            ),
            "You take the absolute value after the maximum, so jumps down are lost. Take it of "
            "each jump.": (lambda image: np.abs(_largest_jump(image, size=np.positive))),
        },
        max_steps=lambda image: 200,
        points=1,
    ),
    "14.2": Exercise(
        "Any mask in 1-D passes",
        _passes,
        _mask_cases,
        mistakes={
            "The singular values are missing": lambda mask: _passes(mask, scaled=False),
            "will do": lambda mask: (np.eye(len(mask)), mask),
        },
        verify=_verify_passes,
        hidden_cases=lambda: [
            Case("a sum of three terms", mask=random_floats(6, 3) @ random_floats(3, 7))
        ],
    ),
    "14.3": Exercise(
        "A box of any size",
        _box,
        _box_cases,
        mistakes={
            "The running sums are so large that float32 has no digits left for their differences. "
            "Sum in float64.": lambda image, size: _box(image, size, np.float32),
            "float32 rounds the running sums along each axis. Sum in float64.": _box_axis_by_axis,
            "The first row and column are missing. The table needs zeros before them.": (
                lambda image, size: _box(image, size)[1:, 1:]
            ),
            "You return the sums. Divide by size², the number of pixels in a window, for the "
            "mean.": (lambda image, size: _box(image, size) * size**2),
        },
        tolerance=1e-5,
        max_steps=lambda image, size: 50,
        rule=Rule("use no ready-made filter.", READY_MADE_FILTERS),
    ),
    "14.4": Exercise(
        "A recursion on whole rows",
        _smooth_down,
        lambda: [
            Case("one bright row", image=np.pad([[8.0, 16]], ((2, 2), (0, 0))), sigma=2.0),
            Case("a flat picture", image=np.full((3, 2), 100.0), sigma=1.0),
            Case("an 8-bit picture", image=random_bytes(7, 3), sigma=1.5),
            Case("a wide picture", image=random_floats(20, 500), sigma=6.0),
        ],
        mistakes={
            "You run only downwards, which shifts the picture. Run back up over the result.": (
                lambda image, sigma: _smooth_down(image, sigma, runs=1)
            ),
            "You start from zero, which darkens the frame. Leave each run's first row as it is.": (
                lambda image, sigma: _smooth_down(image, sigma, start=0)
            ),
            "Slices read the old rows, so there is no recursion. Each row needs the result for "
            "the one before: loop over the rows.": (_without_feedback),
            "The formula for the pole needs the variance, sigma squared, and you give it sigma.": (
                lambda image, sigma: _smooth_down(image, sigma**0.5)
            ),
            "You count the two runs as two rounds, and halve the variance. Down and up together "
            "are one round.": (lambda image, sigma: _smooth_down(image, sigma / 2**0.5)),
            "The upward run reads the original picture. It must read the result of the first "
            "run.": (lambda image, sigma: _smooth_down(image[::-1], sigma, runs=1)[::-1]),
            "You smooth along x, the wrong axis. Run down the rows.": (
                lambda image, sigma: _smooth_down(image.T, sigma).T
            ),
        },
        max_steps=lambda image, sigma: 100 + 20 * len(image),
    ),
    "14.5": Exercise(
        "A picture too large for memory",
        _in_strips,
        lambda: [
            _strip_case("three strips", 3 * random_floats(6, 1).round(), 1, 2),
            _strip_case("a short last strip", random_floats(11, 3), 2, 4),
            _strip_case("a reach longer than a strip", random_floats(20, 3), 5, 2),
            _strip_case("an 8-bit picture", random_bytes(40, 30), 3, 16),
        ],
        mistakes={
            "There are seams between the strips. Each needs `reach` more rows above and below.": (
                lambda function, image, reach, rows: _in_strips(function, image, 0, rows)
            ),
            "The first strip has no margin above it, but you cut `reach` rows off its top too.": (
                lambda function, image, reach, rows: np.concatenate([
                    function(image[max(top - reach, 0) : top + rows + reach])[reach:][:rows]
                    for top in range(0, len(image), rows)
                ])
            ),
            "The first strip's slice has a negative start, which counts from the end. Use "
            "max(..., 0).": (
                lambda function, image, reach, rows: np.concatenate([
                    function(image[top - reach : top + rows + reach])[reach:][:rows]
                    for top in range(0, len(image), rows)
                ])
            ),
            "The last, shorter strip is left out.": (
                lambda function, image, reach, rows: _in_strips(function, image, reach, rows)[
                    : len(image) // rows * rows
                ]
            ),
        },
    ),
    "14.6": Exercise(
        "Hysteresis in one sweep",
        hysteresis,
        lambda: [
            Case("two weak pixels, one alone", thinned=floats([[0, 9, 3, 0, 3, 0]]), low=2, high=8),
            Case("a diagonal", thinned=np.diag([8.0, 2, 3]), low=2, high=8),
            Case("nothing strong", thinned=floats([[3, 3, 0]]), low=2, high=8),
            Case("one long snake", thinned=_snake(61), low=2, high=8),
            Case("many short lines", thinned=(random_floats(90, 90) - 5).clip(0), low=2, high=15),
        ],
        mistakes={
            "Diagonal neighbours are not joined. Give ndimage.label a 3×3 structure of ones.": (
                lambda thinned, low, high: _by_labels(thinned, low, high, neighbours=1)
            ),
            "Weak lines that touch no strong pixel must go.": (
                lambda thinned, low, high: thinned >= low
            ),
            "The background, label 0, gets marked. Keep only the labels of strong pixels.": (
                lambda thinned, low, high: hysteresis(thinned, low, high) | (thinned < low)
            ),
            "A value equal to a threshold has reached it: compare with >=, not strictly.": (
                lambda thinned, low, high: hysteresis(thinned, low + 1e-6, high + 1e-6)
            ),
            "Only the strong pixels are kept. Label all that reach low.": (
                lambda thinned, low, high: thinned >= high
            ),
        },
        max_steps=lambda thinned, low, high: 50,
        points=3,
        rule=Rule("do without `el.hysteresis`.", ("edgelab.*.hysteresis",)),
    ),
}

"""Checks for lab 11: the gradient of several channels."""

from typing import Any

import numpy as np

from edgelab.filters.multichannel import color_gradient
from edgelab.images.color import to_gray
from edgelab.images.samples import sample
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, plane, random_bytes, random_floats
from edgelab.labs.rules import Rule
from edgelab.view.pictures import Picture


def _twin_fault(result: Any, color: FloatArray) -> str:
    try:
        twin = floats(result)
    except (TypeError, ValueError):
        twin = floats([])
    if twin.shape != (3,) or not np.isfinite(twin).all():
        return "your function should return three numbers: red, green and blue."
    if twin.min() < -1e-6 or twin.max() > 255 + 1e-6:
        return (
            "your colour cannot be shown: it leaves the range 0 to 255. Move where there is room."
        )
    if abs(gap := to_gray([[twin - color]]).item()) > 0.5:
        is_clipped = bool(twin.min() <= 0 or twin.max() >= 255)
        clipped = " A channel is at its limit: clipping spoils the balance." * is_clipped
        return (
            f"the gray levels differ by {gap:.1f}. The weights are 0.299, 0.587 and 0.114, and "
            f"the weighted changes must cancel.{clipped}"
        )
    if np.linalg.norm(twin - color) < 50:
        return "the two colours are too much alike. Their distance must be at least 50."
    return ""


def _twin(color: FloatArray, step: float = 60) -> FloatArray:
    way = 1 if color[2] < 128 else -1
    return color + way * step * floats([0, -0.114 / 0.587, 1])


def _entries(image: FloatArray) -> FloatArray:
    matrix = color_gradient(image).matrix
    return floats([matrix[..., 0, 0], matrix[..., 0, 1], matrix[..., 1, 1]])


def _largest(xx: FloatArray, xy: FloatArray, yy: FloatArray) -> list[FloatArray]:
    value = (xx + yy) / 2 + np.hypot((xx - yy) / 2, xy)
    return [np.sqrt(value), np.arctan2(2 * xy, xx - yy) / 2]


def _coherence(xx: FloatArray, xy: FloatArray, yy: FloatArray) -> FloatArray:
    return np.hypot(xx - yy, 2 * xy) / np.where(xx + yy > 0, xx + yy, 1)


def _tensor(description: str, image: FloatArray) -> Case:
    return Case(description, **dict(zip(("xx", "xy", "yy"), _entries(floats(image)), strict=True)))


def _singular(jacobian: FloatArray) -> FloatArray:
    return np.linalg.svd(jacobian, compute_uv=False)


def _rank(jacobian: FloatArray, noise: float) -> int:
    return int((_singular(jacobian) > noise).sum())


def _ramps(*slopes: tuple[float, float]) -> FloatArray:
    return np.dstack([plane(3, 3, slopes=pair) for pair in slopes])


EXERCISES = {
    "11.1": Exercise(
        "An edge that gray cannot see",
        _twin,
        lambda: [
            Case("mid-gray", color=floats([128, 128, 128])),
            Case("a brown", color=floats([150, 90, 40])),
            Case("a blue", color=floats([60, 80, 230])),
        ],
        mistakes={
            "The weights are 0.299": lambda color: color + floats([40, -40, 0]),
            "too much alike": lambda color: _twin(color, step=5),
            "cannot be shown": lambda color: _twin(color, step=500),
        },
        verify=_twin_fault,
        points=1,
        open_ended=True,
    ),
    "11.2": Exercise(
        "The matrix S",
        _entries,
        lambda: [
            Case("red rising where green falls", image=_ramps((0, 2), (0, -2), (0, 0))),
            Case("slanted ramps in two channels", image=_ramps((1, 2), (3, -1))),
            Case("an 8-bit picture of five channels", image=random_bytes(3, 4, 5)),
        ],
        mistakes={
            "You add the gradients and then multiply, so they cancel. Multiply first.": (
                lambda image: _entries(floats(image).sum(axis=-1))
            ),
            "You take the mean over the channels. S is their sum.": (
                lambda image: _entries(image) / image.shape[-1]
            ),
            "You use three channels only. There may be any number.": (
                lambda image: _entries(image[..., :3])
            ),
            "You multiply the sums of gx and gy for xy. Multiply in each channel, and then add.": (
                lambda image: [
                    (s := _entries(image))[0],
                    _entries(floats(image).sum(axis=-1))[1],
                    s[2],
                ]
            ),
            "You convert to gray first, by the mean of the channels, where their slopes cancel.": (
                lambda image: _entries(floats(image).mean(axis=-1))
            ),
        },
        parts=("xx", "xy", "yy"),
        rule=Rule(
            "do without `el.color_gradient`.",
            ("edgelab.*.color_gradient",),
        ),
    ),
    "11.3": Exercise(
        "Strength and direction from S",
        _largest,
        lambda: [
            Case(
                "one channel with the slopes 3 and 4",
                xx=floats([9]),
                xy=floats([12]),
                yy=floats([16]),
            ),
            Case(
                "channels that disagree", xx=floats([5, 2]), xy=floats([-2, 1]), yy=floats([3, 8])
            ),
            _tensor(
                "a photograph",
                sample("coffee", color=True)[::2, ::2] + random_floats(200, 300, 3) / 50,
            ),
        ],
        mistakes={
            "The eigenvalue is a squared slope. Take its root.": (
                lambda xx, xy, yy: [_largest(xx, xy, yy)[0] ** 2, _largest(xx, xy, yy)[1]]
            ),
            "This is the root of the trace, which adds both eigenvalues.": (
                lambda xx, xy, yy: [np.sqrt(xx + yy), _largest(xx, xy, yy)[1]]
            ),
            "arctan2 gives the doubled angle. Halve it.": (
                lambda xx, xy, yy: [_largest(xx, xy, yy)[0], 2 * _largest(xx, xy, yy)[1]]
            ),
            "A plain arctan may find the direction of least change. Use arctan2.": (
                lambda xx, xy, yy: [_largest(xx, xy, yy)[0], np.arctan(2 * xy / (xx - yy)) / 2]
            ),
            "You take the smaller eigenvalue and its direction. eigh sorts them in ascending "
            "order.": (
                lambda xx, xy, yy: [
                    np.sqrt(np.abs(xx + yy - (best := _largest(xx, xy, yy))[0] ** 2)),
                    np.arctan(np.tan(best[1] + np.pi / 2)),
                ]
            ),
        },
        parts=("strength", "direction"),
        panels=lambda parts: {"strength": Picture(parts[0], "levels / px", limits=(0, 80))},
    ),
    "11.4": Exercise(
        "Coherence",
        _coherence,
        lambda: [
            Case(
                "agreement, and a right angle",
                xx=floats([9, 4]),
                xy=floats([12, 0]),
                yy=floats([16, 4]),
            ),
            Case("a flat pixel", xx=floats([0, 3]), xy=floats([0, 0]), yy=floats([0, 1])),
            Case(
                "faint edges",
                xx=floats([0.09, 0.03]),
                xy=floats([0.12, 0]),
                yy=floats([0.16, 0.01]),
            ),
            _tensor("noise", random_floats(4, 5, 6)),
        ],
        mistakes={
            "You ignore xy, so a diagonal edge looks like noise.": (
                lambda xx, xy, yy: _coherence(xx, 0 * xy, yy)
            ),
            "The difference of the eigenvalues is twice the root in their formula.": (
                lambda xx, xy, yy: _coherence(xx, xy, yy) / 2
            ),
            "Under the root, xy must be doubled if xx − yy is not halved.": (
                lambda xx, xy, yy: _coherence(xx, xy / 2, yy)
            ),
            "A floor of 1 under the denominator spoils faint edges, whose trace is below 1. "
            "Replace only a trace of 0.": (
                lambda xx, xy, yy: _coherence(xx, xy, yy) * np.minimum(xx + yy, 1)
            ),
            "Do not square the ratio.": lambda xx, xy, yy: _coherence(xx, xy, yy) ** 2,
            "This is the ratio of the two eigenvalues. Divide their difference by their sum.": (
                lambda xx, xy, yy: (1 - (c := _coherence(xx, xy, yy))) / (1 + c) * (xx + yy > 0)
            ),
            "You divide by the larger eigenvalue. Divide by the sum of both, the trace.": (
                lambda xx, xy, yy: 2 * (c := _coherence(xx, xy, yy)) / (1 + c)
            ),
        },
    ),
    "11.5": Exercise(
        "Surface, edge or corner?",
        _rank,
        lambda: [
            Case("a surface", jacobian=floats([[3, 0, 4], [-6, 0, -8], [0, 0, 0]]), noise=0.5),
            Case(
                "two surfaces",
                jacobian=floats([[3, 0, 0], [0, 2, 0], [3, 2, 0], [0, 0, 0]]),
                noise=0.5,
            ),
            Case("a faint second surface", jacobian=floats([[5, 0, 0], [0, 2, 0]]), noise=3.0),
            Case("a weak corner", jacobian=0.4 * np.eye(3), noise=0.3),
            Case("noise alone", jacobian=random_floats(6, 3) / 100, noise=1.0),
            Case("three equal rows", jacobian=floats([[1, 1, 1]] * 3), noise=2.0),
            Case("five channels", jacobian=random_floats(5, 3, seed=4), noise=15.0),
            Case("a change equal to the noise", jacobian=np.diag([4.0, 2, 0]), noise=2.0),
        ],
        mistakes={
            "The eigenvalues of S are squared slopes. Compare their roots with the noise.": (
                lambda jacobian, noise: _rank(jacobian, np.sqrt(noise))
            ),
            "You count the axes along which something changes. A slanted surface changes along "
            "several, so use the eigenvalues.": (
                lambda jacobian, noise: (np.linalg.norm(jacobian, axis=0) > noise).sum()
            ),
            "You count the channels that change. Several may change in the same direction, so "
            "use the eigenvalues of JᵀJ.": (
                lambda jacobian, noise: (np.linalg.norm(jacobian, axis=1) > noise).sum()
            ),
            "You compare singular values, which are slopes already, with the squared noise.": (
                lambda jacobian, noise: _rank(jacobian, noise**2)
            ),
        },
        points=3,
        hidden_cases=lambda: [
            Case(
                f"{channels} other channels",
                jacobian=random_floats(channels, 3, seed=channels),
                noise=noise,
            )
            for channels, noise in ((2, 1.0), (3, 40.0), (4, 0.7), (5, 18.0), (7, 20.0))
        ],
    ),
}

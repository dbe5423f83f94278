"""Checks for lab 10: pyramids, scales, lines and a recursive derivative."""

from typing import Any

import numpy as np
from scipy.signal import lfilter

from edgelab.filters.curvature import hessian
from edgelab.filters.derivatives import difference, gradient
from edgelab.filters.linear import correlate
from edgelab.filters.pyramids import gaussian_pyramid
from edgelab.filters.smoothing import binomial, gaussian
from edgelab.images import patterns
from edgelab.images.samples import sample
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, plane, random_bytes, random_floats
from edgelab.labs.rules import Rule
from edgelab.view.pictures import Picture

_FIVE = floats([1, 4, 6, 4, 1]) / 16
_SIGMAS = np.arange(1, 12.1, 0.5)


def _slope_at(image: FloatArray, level: int, factor: float = 2) -> FloatArray:
    return gradient(gaussian_pyramid(image, level + 1)[-1]).magnitude / factor**level


def _blur(row: FloatArray, sigmas: FloatArray, power: float = 0.5, size: Any = np.abs) -> float:
    peaks = [size(difference(gaussian(row, sigma))).max() for sigma in sigmas]
    return sigmas[np.argmax(peaks * sigmas**power)]


def _step(blur: float, dark: float = 50, bright: float = 200) -> FloatArray:
    return floats(patterns.step((1, 201), offset=-30, blur=blur, dark=dark, bright=bright)[0])


def _dark_lines(image: FloatArray, sigma: float, power: int = 2, spots: int = 1) -> FloatArray:
    across, along = hessian(image, sigma).curvatures
    return sigma**power * np.maximum(across - spots * np.abs(along), 0)


def _deriche(row: FloatArray, alpha: float, scaled: bool = True, first: int = 1) -> Any:
    decay, heard = np.exp(-alpha), np.pad(np.ones(len(row) - 1), (1, 0), constant_values=first)
    past, future = (
        lfilter([0, decay], [1, -2 * decay, decay**2], heard * row[::way])[::way] for way in (1, -1)
    )
    gain = 2 * decay * (1 + decay) / (1 - decay) ** 3
    return (future - past) / (gain if scaled else 1)


def _blur_again(row: FloatArray, sigmas: FloatArray) -> float:
    peaks = [np.abs(difference(row := gaussian(row, sigma))).max() for sigma in sigmas]
    return sigmas[np.argmax(peaks * np.sqrt(sigmas))]


EXERCISES = {
    "10.1": Exercise(
        "One step up the pyramid",
        lambda image: gaussian_pyramid(image, 2)[1],
        lambda: [
            Case("one bright pixel", image=np.pad([[256.0]], 4)),
            Case("the finest stripes", image=np.tile([0.0, 16.0], (3, 4))),
            Case("an 8-bit picture", image=random_bytes(7, 10)),
        ],
        mistakes={
            "Smooth before you drop pixels.": lambda image: image[::2, ::2],
            "You drop pixels first and smooth afterwards, when the damage is done.": (
                lambda image: binomial(image[::2, ::2], 4)
            ),
            "Replicate the border. SciPy mirrors it, unless you pass mode='nearest'.": (
                lambda image: binomial(image, 4, border="reflect")[::2, ::2]
            ),
            "Use the five weights 1, 4, 6, 4, 1: that is order 4.": (
                lambda image: binomial(image, 2)[::2, ::2]
            ),
            "You smooth along x only. Smooth along both axes.": (
                lambda image: correlate(image, _FIVE)[::2, ::2]
            ),
            "You smooth twice along x, and never along y: .T does nothing to a 1-D array. Make "
            "a column with [:, None].": (
                lambda image: correlate(correlate(image, _FIVE), _FIVE)[::2, ::2]
            ),
            "You keep the odd rows and columns, 1, 3, 5. Start at 0.": (
                lambda image: binomial(image, 4)[1::2, 1::2]
            ),
            "With an odd size you lose the last row or column, since // 2 rounds down. Slice "
            "with ::2.": (lambda image: binomial(image, 4)[:-1:2, :-1:2]),
            "You pad the border with zeros, which darkens the frame. Replicate it.": (
                lambda image: binomial(image, 4, border="zero")[::2, ::2]
            ),
        },
        points=1,
    ),
    "10.2": Exercise(
        "Slopes on a pyramid",
        _slope_at,
        lambda: [
            Case("a ramp at level 0", image=plane(4, 4, slopes=(0, 3)), level=0),
            Case("the ramp at level 1", image=plane(4, 14, slopes=(0, 3)), level=1),
            Case("a random picture at level 3", image=random_floats(30, 27), level=3),
            Case("a photograph at level 2", image=floats(sample("camera")), level=2),
        ],
        mistakes={
            "One pixel of level n is 2**n pixels of the picture. Divide the slope by that.": (
                lambda image, level: _slope_at(image, level, factor=1)
            ),
            "Smooth before each halving.": (
                lambda image, level: _slope_at(image[:: 2**level, :: 2**level], 0) / 2**level
            ),
            "You multiply by 2**level. A longer step makes a gentler slope: divide.": (
                lambda image, level: _slope_at(image, level, factor=0.5)
            ),
            "You take the gradient first, and then shrink it. Go up the pyramid first.": (
                lambda image, level: gaussian_pyramid(gradient(image).magnitude, level + 1)[-1]
            ),
            "You halve only once, whatever the level. Repeat it, each time on the last result.": (
                lambda image, level: _slope_at(image, min(level, 1), factor=1) / 2**level
            ),
        },
        panels=lambda slope: {"level 2": Picture(slope, "gray levels / px")},
        book=("jaehne-12.2",),
    ),
    "10.3": Exercise(
        "How blurred is this edge?",
        _blur,
        lambda: [
            Case("a blur of 2", row=_step(2), sigmas=_SIGMAS),
            Case("a blur of 5, with little contrast", row=_step(5, bright=60), sigmas=_SIGMAS),
            Case("a falling edge", row=_step(8, dark=200, bright=50), sigmas=_SIGMAS),
            Case("a blur of 10", row=_step(10), sigmas=_SIGMAS),
            Case("other scales", row=_step(3), sigmas=np.arange(2.0, 9)),
        ],
        mistakes={
            "The smallest scale always wins, as it does without a head start. Multiply the slope "
            "by the square root of sigma.": (lambda row, sigmas: _blur(row, sigmas, power=0)),
            "The largest scale always wins. Score the slope of the smoothed row, times the "
            "square root of sigma, and no higher power.": (
                lambda row, sigmas: _blur(row, sigmas, power=1)
            ),
            "A falling edge has a negative slope. Take the absolute value.": (
                lambda row, sigmas: _blur(row, sigmas, size=lambda slope: slope.clip(0))
            ),
            "You return the index. Return the sigma itself.": (
                lambda row, sigmas: np.searchsorted(sigmas, _blur(row, sigmas))
            ),
            "You smooth the already smoothed row again in each round, so the blur accumulates. "
            "Start from the original each time.": (_blur_again),
            "You return the best score, the height of the summit. Return the sigma at which it "
            "lies.": (
                lambda row, sigmas: max(
                    s**0.5 * np.abs(difference(gaussian(row, s))).max() for s in sigmas
                )
            ),
        },
        accepts=lambda actual, expected: bool(abs(actual - expected) <= 0.5),
        hidden_cases=lambda: [
            Case("a blur of 4", row=_step(4), sigmas=_SIGMAS),
            Case("a faint, falling edge", row=_step(6, dark=90, bright=70), sigmas=_SIGMAS),
            Case("further scales", row=_step(7), sigmas=np.arange(3.0, 12)),
        ],
    ),
    "10.4": Exercise(
        "Dark lines",
        _dark_lines,
        lambda: [
            Case("a dark line", image=np.tile([9.0, 9, 9, 0, 9, 9, 9], (2, 1)), sigma=1.0),
            Case("a dark spot", image=np.pad([[-90.0]], 3), sigma=1.5),
            Case(
                "part of a retina", image=floats(sample("retina")[400:900:2, 100:600:2]), sigma=2.0
            ),
        ],
        mistakes={
            "These are bright lines. Across a dark line the curvature is positive.": (
                lambda image, sigma: _dark_lines(-image, sigma)
            ),
            "Subtract the size of the smaller curvature: it may be negative.": (
                lambda image, sigma: sigma**2 * np.ptp(hessian(image, sigma).curvatures, axis=0)
            ),
            "The factor sigma² is missing.": lambda image, sigma: _dark_lines(
                image, sigma, power=0
            ),
            "Subtract the size of the other curvature, so that spots drop out.": (
                lambda image, sigma: _dark_lines(image, sigma, spots=0)
            ),
            "That is the Laplacian, the sum of the curvatures, which also answers to round "
            "spots. Take the smaller of their sum and their difference.": (
                lambda image, sigma: (
                    sigma**2 * np.sum(hessian(image, sigma).curvatures, axis=0).clip(0)
                )
            ),
        },
        panels=lambda strength: {"vessels": Picture(strength, "gray levels", limits=(0, 10))},
        book=("jaehne-12.1",),
        rule=Rule(
            "take only `.xx`, `.xy` and `.yy` from the library, and not the curvatures.",
            ("edgelab.*.curvatures", "edgelab.*.lines"),
        ),
    ),
    "10.5": Exercise(
        "Deriche's derivative",
        _deriche,
        lambda: [
            Case("one bright pixel", row=np.pad([100.0], 3), alpha=1.0),
            Case("a bar", row=np.pad([50.0] * 4, 3), alpha=2.0),
            Case("a row with bright ends", row=floats([9, 0, 0, 0, 0, 4]), alpha=1.0),
            Case("8-bit samples", row=random_bytes(12), alpha=0.3),
            Case("fractions", row=random_floats(40) / 20, alpha=0.1),
        ],
        mistakes={
            "The first pixel of each run is left out. Put two zeros in front of the row.": (
                lambda row, alpha: _deriche(row, alpha, first=0)
            ),
            "Divide by the gain.": lambda row, alpha: _deriche(row, alpha, scaled=False),
            "The slope is the sum ahead less the sum behind.": (
                lambda row, alpha: -_deriche(row, alpha)
            ),
        },
        points=3,
    ),
}

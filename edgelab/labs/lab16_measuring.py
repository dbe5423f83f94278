"""Checks for lab 16: noise, areas, bias, and an MTF meter."""

from collections.abc import Callable

import numpy as np
from scipy.special import ndtr

from edgelab.detect.subpixel import subpixel_edges
from edgelab.images import patterns
from edgelab.images.noise import add_noise
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats
from edgelab.labs.rules import Rule
from edgelab.shapes.contours import contours
from edgelab.shapes.fits import fit_line

_NO_METER = Rule("Do not call `el.slanted_edge`.", ("edgelab.shapes.slanted.*",))


def _noise(first: FloatArray, second: FloatArray) -> float:
    return float(np.std(floats(first) - second) / np.sqrt(2))


def _exposures(seed: int = 0) -> list[Case]:
    def pair(scene: FloatArray, std: float, flicker: float = 0) -> dict[str, FloatArray]:
        first, second = (add_noise(scene, std, seed=seed + n) for n in (0, 1))
        return {"first": first, "second": second + flicker}

    board = patterns.checkerboard((40, 50), check=3)
    as_bytes = {name: one.round().astype(np.uint8) for name, one in pair(board, 6 + seed).items()}
    return [
        Case("a flat scene", **pair(np.full((30, 30), 100.0), 2 + seed)),
        Case("a fine checkerboard", **pair(board, 0.4)),
        Case("a lamp that got brighter", **pair(board, 3, flicker=8)),
        Case("8-bit pictures", **as_bytes),
    ]


def _signed_area(contour: FloatArray) -> float:
    y, x = contour.T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def _area(contour: FloatArray, spacing: tuple[float, float]) -> float:
    return abs(_signed_area(contour * spacing))


def _unsigned_triangles(contour: FloatArray, spacing: tuple[float, float]) -> float:
    return sum(_area(contour[j : j + 2], spacing) for j in range(len(contour) - 1))


def _outlines(stretch: float = 1) -> list[Case]:
    box = stretch * floats([[1, 2], [1, 6], [4, 6], [4, 2], [1, 2]])
    hook = stretch * floats([[2, 2], [2, 14], [5, 14], [5, 4], [12, 4], [12, 2], [2, 2]]) / 2
    disc = contours(patterns.disc((50, 60), radius=12.3 * stretch))[0]
    return [
        Case("a rectangle", contour=box, spacing=(1.0, 1.0)),
        Case(
            "a rectangle that runs the other way round",
            contour=box[::-1].copy(),
            spacing=(1.0, 1.0),
        ),
        Case("pixels of half a unit", contour=box, spacing=(0.5, 0.5)),
        Case("an L, in oblong pixels", contour=hook, spacing=(3.0, 0.5)),
        Case("the contour of a disc", contour=disc, spacing=(0.107, 0.107)),
    ]


def _unblurred(measured: FloatArray, variance: float, root: int = 1) -> FloatArray:
    return (measured + root * np.sqrt(np.square(measured) + 2 * variance)) / 2


def _true_radius(measured: FloatArray, sigma: float, lens: float) -> FloatArray:
    return _unblurred(measured, sigma**2 + lens**2)


def _beads(factor: float = 1) -> list[Case]:
    return [
        Case("smoothing alone", measured=factor * floats([9.8]), sigma=2.0, lens=0.0),
        Case("a lens alone", measured=factor * floats([4, 8]), sigma=0.0, lens=1.5),
        Case(
            "smoothing and a lens together",
            measured=factor * floats([4.5, 6, 11.3, 20]),
            sigma=2.5,
            lens=1.5,
        ),
    ]


def _edge_spread(
    image: FloatArray,
    delta: FloatArray,
    reach: int,
    *,
    to_bin: Callable[[FloatArray], FloatArray] = np.floor,
    summary: Callable[[FloatArray], float] = np.mean,
) -> FloatArray:
    bins = to_bin(4 * delta)
    return floats([summary(floats(image)[bins == j]) for j in range(-4 * reach, 4 * reach)])


def _distances(shape: tuple[int, int], degrees: float, offset: float = 0.13) -> FloatArray:
    x, y = patterns.coordinates(shape)
    return x * np.cos(np.radians(degrees)) + y * np.sin(np.radians(degrees)) - offset


def _samples(seed: int = 0) -> list[Case]:
    eighths = np.arange(-8, 8).reshape(8, 2).T / 8
    ramp, beyond = 80 * eighths + 100 + seed, [[-1.5, 1], [-1.1, 2.5]]
    delta = _distances((40, 24), 6 + seed)
    picture = add_noise(40 + 180 * ndtr(delta), 4, seed=seed)
    return [
        Case("two pixels in each bin", image=ramp + 5, delta=eighths + 1 / 16, reach=1),
        Case("pixels at the very start of a bin", image=ramp, delta=eighths, reach=1),
        Case(
            "pixels out of reach",
            image=np.hstack([ramp, [[0, 255], [0, 255]]]),
            delta=np.hstack([eighths, beyond]),
            reach=1,
        ),
        Case("an 8-bit edge", image=picture.astype(np.uint8), delta=delta, reach=4),
    ]


def _spectrum(values: FloatArray, frequency: FloatArray, step: float = 0.25) -> FloatArray:
    """Return the Fourier transform of values that are `step` pixels apart."""
    return np.exp(-2j * np.pi * np.outer(frequency, step * np.arange(len(values)))) @ values


def _mtf(profile: FloatArray, frequency: FloatArray, step: float = 0.25) -> FloatArray:
    slope = np.diff(profile)
    return abs(_spectrum(slope, frequency, step)) / abs(slope.sum())


def _profiles(blur: float = 0.8) -> list[Case]:
    delta, cycles = np.arange(-32, 32) / 4, np.linspace(0, 0.6, 13)
    soft = ndtr(delta / blur)
    return [
        Case(
            "a ramp one pixel wide",
            profile=floats([0, 0, 0, 10, 20, 30, 40, 40, 40]),
            frequency=floats([0, 0.5, 1]),
        ),
        Case("a falling edge", profile=200 - 150 * soft, frequency=cycles),
        Case("a sharpened edge", profile=3 * soft - 2 * ndtr(delta / 2), frequency=cycles),
        Case(
            "a lopsided edge", profile=soft + 0.3 * ndtr(delta - 2), frequency=floats([0.07, 0.3])
        ),
    ]


def _mtf50(image: FloatArray, gamma: float, *, level: float = 0.5, slanted: bool = True) -> float:
    light = (floats(image) / 255) ** gamma
    line = fit_line(subpixel_edges(light, low=0.3, high=0.5))
    y, x = np.indices(light.shape)
    delta = x * np.cos(line.angle) + y * np.sin(line.angle) - line.distance
    counts, borders = np.histogram(delta, 64, (-8, 8))
    profile = np.histogram(delta, borders, weights=light)[0] / counts
    if not slanted:  # as if the rows had been averaged where they lie
        along = int(abs(np.sin(line.angle)) > 0.7)
        means = light.mean(axis=along)
        profile = np.interp(np.arange(0, len(means), 0.25), np.arange(len(means)), means)
    spectrum = abs(np.fft.rfft(np.diff(profile), 8192))
    return float(np.fft.rfftfreq(8192, 0.25)[np.argmax(spectrum < level * spectrum[0])])


def _photographs(factor: float = 1) -> list[Case]:
    def shot(shape: tuple[int, int], degrees: float, blur: float, gamma: float = 1) -> FloatArray:
        light = 0.02 + 0.8 * ndtr(_distances(shape, factor * degrees, 1.3) / blur / factor)
        return 255 * light ** (1 / gamma)

    return [
        Case("a soft edge", image=shot((60, 50), 5, 2), gamma=1.0),
        Case("a sharper one, bright on the left", image=shot((70, 50), 7, 1)[:, ::-1], gamma=1.0),
        Case("an edge that is nearly level", image=shot((80, 44), -4, 1.4).T, gamma=1.0),
        Case(
            "an 8-bit picture with gamma",
            image=shot((100, 60), 6, 1.1, gamma=2.2).round().astype(np.uint8),
            gamma=2.2,
        ),
    ]


EXERCISES = {
    "16.1": Exercise(
        "Noise from two exposures",
        _noise,
        _exposures,
        mistakes={
            "That is the noise of the difference, which holds the noise of both pictures. Divide "
            "by √2.": lambda first, second: np.sqrt(2) * _noise(first, second),
            "You divide by 2. It is the variances that add, so divide by √2.": (
                lambda first, second: _noise(first, second) / np.sqrt(2)
            ),
            "That is the variance. Take its root.": (
                lambda first, second: _noise(first, second) ** 2
            ),
            "The spread of one picture includes the scene. Subtract the other, and the scene "
            "cancels.": lambda first, second: np.std(first),
            "A change of brightness counts as noise. Take the mean of the difference away, as "
            "np.std does.": (
                lambda first, second: np.sqrt(np.mean((floats(first) - second) ** 2) / 2)
            ),
            "You take absolute values, which narrows the spread. Keep the sign.": (
                lambda first, second: np.std(abs(floats(first) - second)) / np.sqrt(2)
            ),
        },
        tolerance=0.01,
        hidden_cases=lambda: _exposures(seed=2),
        points=1,
    ),
    "16.2": Exercise(
        "An area, with its unit",
        _area,
        _outlines,
        mistakes={
            "The sign depends on which way the contour runs. Take the absolute value of the sum.": (
                lambda contour, spacing: _signed_area(contour * spacing)
            ),
            "The area is negative. Take the absolute value of the sum.": (
                lambda contour, spacing: -_signed_area(contour * spacing)
            ),
            "That is twice the area: each term is a parallelogram, and the triangle is half of "
            "it.": lambda contour, spacing: 2 * _area(contour, spacing),
            "That is the area in pixels. Multiply by the area of one.": (
                lambda contour, spacing: _area(contour, (1, 1))
            ),
            "An area grows with both lengths of a pixel, and you use only one.": (
                lambda contour, spacing: _area(contour, (spacing[0], 1))
            ),
            "You take the pixels to be square. Use both of their lengths.": (
                lambda contour, spacing: _area(contour, (spacing[0], spacing[0]))
            ),
            "You take the absolute value of each triangle, so those outside no longer cancel. "
            "Add first.": _unsigned_triangles,
        },
        rule=Rule(
            "Write the formula yourself, without `cv2` or `skimage`.",
            ("cv2.*", "skimage.*"),
        ),
        hidden_cases=lambda: _outlines(stretch=1.25),
        points=1,
    ),
    "16.3": Exercise(
        "Undo the bias",
        _true_radius,
        _beads,
        mistakes={
            "You subtract the bias once more. Blur makes a disc look smaller, so the true radius "
            "is the larger one.": (
                lambda measured, sigma, lens: measured - (sigma**2 + lens**2) / (2 * measured)
            ),
            "Close, but the r in the bias is the true radius, not the measured one. Multiply the "
            "equation by r, and solve the quadratic.": (
                lambda measured, sigma, lens: measured + (sigma**2 + lens**2) / (2 * measured)
            ),
            "The blur of the lens is missing.": (
                lambda measured, sigma, lens: _unblurred(measured, sigma**2)
            ),
            "You add the two blurs. It is their squares that add.": (
                lambda measured, sigma, lens: _unblurred(measured, (sigma + lens) ** 2)
            ),
            "The correction is about twice too large: check the 2 under the fraction.": (
                lambda measured, sigma, lens: _unblurred(measured, 2 * (sigma**2 + lens**2))
            ),
            "That is the other root of the quadratic. A radius is positive.": (
                lambda measured, sigma, lens: _unblurred(measured, sigma**2 + lens**2, root=-1)
            ),
        },
        accepts=lambda actual, expected: np.allclose(actual, expected, rtol=0, atol=1e-3),
        hidden_cases=lambda: _beads(factor=1.2),
    ),
    "16.4": Exercise(
        "The edge spread",
        _edge_spread,
        _samples,
        mistakes={
            "Those are the sums. Divide each by the number of pixels in its bin.": (
                lambda image, delta, reach: _edge_spread(image, delta, reach, summary=np.sum)
            ),
            "Each bin holds its last pixel only. `sums[bins] += values` does not add up repeated "
            "indices; np.bincount does.": (
                lambda image, delta, reach: _edge_spread(
                    image, delta, reach, summary=lambda values: values[-1] / len(values)
                )
            ),
            "You round to the nearest quarter, which moves the bins by half their width. Round "
            "down.": lambda image, delta, reach: _edge_spread(image, delta, reach, to_bin=np.rint),
            "The profile is back to front. It starts at the most negative distance.": (
                lambda image, delta, reach: _edge_spread(image, delta, reach)[::-1]
            ),
            "Pixels out of reach land in the outermost bins. Leave them out.": (
                lambda image, delta, reach: _edge_spread(
                    image, delta.clip(-reach, reach - 0.1), reach
                )
            ),
            "A pixel on the border between two bins belongs to the one that starts there.": (
                lambda image, delta, reach: _edge_spread(image, delta - 1e-9, reach)
            ),
            "That is the median of each bin. Take the mean.": (
                lambda image, delta, reach: _edge_spread(image, delta, reach, summary=np.median)
            ),
            "A pixel at exactly −reach belongs to the first bin, and you leave it out. Choose "
            "-reach <= delta < reach.": (
                lambda image, delta, reach: _edge_spread(image, delta - (delta == -reach), reach)
            ),
            "A pixel at exactly +reach falls in no bin, and you give it one. Choose -reach <= "
            "delta < reach.": (
                lambda image, delta, reach: np.append(
                    _edge_spread(image, delta, reach), image[delta == reach]
                )
            ),
        },
        rule=_NO_METER,
        hidden_cases=lambda: _samples(seed=1),
    ),
    "16.5": Exercise(
        "From a profile to the MTF",
        _mtf,
        _profiles,
        mistakes={
            "You transform the edge spread itself. Take its differences first.": (
                lambda profile, frequency: abs(_spectrum(profile, frequency)) / profile.sum()
            ),
            "You take the values to be a pixel apart. They are a quarter of a pixel apart.": (
                lambda profile, frequency: _mtf(profile, frequency, step=1)
            ),
            "The waves are half as fine as they should be. A frequency counts whole cycles, so "
            "the exponent has 2π.": lambda profile, frequency: _mtf(profile, frequency / 2),
            "The curve is not scaled. Divide by its value at frequency 0.": (
                lambda profile, frequency: abs(_spectrum(np.diff(profile), frequency))
            ),
            "On a falling edge the differences add up to a negative number. Divide by its absolute "
            "value.": lambda profile, frequency: (
                _mtf(profile, frequency) * np.sign(profile[-1] - profile[0])
            ),
            "You divide by the largest value, which hides the hump that sharpening makes. Divide "
            "by the value at frequency 0.": (
                lambda profile, frequency: (curve := _mtf(profile, frequency)) / curve.max()
            ),
            "You divide by the first value, but the first frequency need not be 0.": (
                lambda profile, frequency: (curve := _mtf(profile, frequency)) / curve[0]
            ),
            "You take absolute values of the differences, which turns the halos over. Take the "
            "absolute value of the transform only.": (
                lambda profile, frequency: _mtf(
                    np.cumsum(abs(np.diff(profile, prepend=profile[0]))), frequency
                )
            ),
            "That is the power spectrum. Do not square it.": (
                lambda profile, frequency: _mtf(profile, frequency) ** 2
            ),
            "Central differences blur the profile. Take differences of neighbours, with np.diff.": (
                lambda profile, frequency: (
                    abs(_spectrum(slope := np.gradient(profile), frequency)) / abs(slope.sum())
                )
            ),
        },
        tolerance=5e-3,
        rule=_NO_METER,
        hidden_cases=lambda: _profiles(blur=0.6),
    ),
    "16.6": Exercise(
        "Your own MTF meter",
        _mtf50,
        _photographs,
        mistakes={
            "Gamma is still in the picture. Before you bin it, raise it to the power gamma, and "
            "not 1 / gamma.": (lambda image, gamma: _mtf50(image, 1)),
            "That is in cycles a bin. There are four bins to a pixel.": (
                lambda image, gamma: _mtf50(image, gamma) / 4
            ),
            "That is the wave number k. A frequency in cycles a pixel is half of it.": (
                lambda image, gamma: 2 * _mtf50(image, gamma)
            ),
            "That is where the square of the MTF falls to one half.": (
                lambda image, gamma: _mtf50(image, gamma, level=np.sqrt(0.5))
            ),
            "The slant has smeared the profile, as when the rows are averaged where they lie. Bin "
            "by the distance from the fitted line.": (
                lambda image, gamma: _mtf50(image, gamma, slanted=False)
            ),
        },
        accepts=lambda actual, expected: abs(actual / expected - 1) < 0.03,
        rule=_NO_METER,
        hidden_cases=lambda: _photographs(factor=0.9),
        points=3,
    ),
}

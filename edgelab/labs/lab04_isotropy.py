"""Checks for lab 4: errors of length and direction."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from edgelab.analysis import isotropy
from edgelab.analysis.masks import moments
from edgelab.filters.derivatives import gradient
from edgelab.filters.families import sobel_type
from edgelab.filters.operators import operator
from edgelab.images import patterns
from edgelab.images.noise import add_noise
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats
from edgelab.labs.rules import Rule
from edgelab.view.surfaces import GRID_DEGREES, GRID_K, error_surfaces


def surface_grid() -> dict[str, FloatArray]:
    """Return the waves of the error figures as arguments, with k = 0 moved just off zero."""
    k, phi = np.broadcast_arrays(np.maximum(GRID_K, 1e-3), np.radians(GRID_DEGREES))
    return {"k": k.copy(), "phi": phi.copy()}


def as_surfaces(parts: Sequence[FloatArray]) -> dict[str, Any]:
    """Draw an anisotropy and an angle error in radians, given on `surface_grid`."""
    length, angle = error_surfaces("central").values()
    return {
        "anisotropy": replace(length, function=lambda k, phi: parts[0]),
        "angle error": replace(angle, function=lambda k, phi: np.degrees(parts[1])),
    }


def _turn(found: FloatArray, true: FloatArray) -> FloatArray:
    return np.angle(np.exp(1j * (found - true)))


def _errors(k: FloatArray, phi: FloatArray) -> list[FloatArray]:
    return [isotropy.anisotropy("central", k, phi), isotropy.angle_error("central", k, phi)]


def _third_order(k: FloatArray, phi: FloatArray, divisor: float = 6) -> list[FloatArray]:
    t = np.pi * k
    cos, sin = np.cos(phi), np.sin(phi)
    dx, dy = (t * part - (t * part) ** 3 / divisor for part in (cos, sin))
    return [dx, dy, dx * cos + dy * sin, (dy * cos - dx * sin) / t]


def _direction(gx: FloatArray, gy: FloatArray, share: float = 0.5) -> float:
    return float(share * np.angle(np.sum((gx + 1j * gy) ** 2)))


def _wave_case(description: str, degrees: float, noise: float = 0) -> Case:
    wave = patterns.wave(40, k=0.3, angle=np.radians(degrees), phase=0.4)
    slope = gradient(add_noise(wave, noise), "scharr", border="valid")
    return Case(description, gx=floats(slope.x), gy=floats(slope.y))


def _coefficient(mask: FloatArray, mixed: float = 3, normalized: bool = True) -> float:
    table = moments(mask, 3)
    return (table[0, 3] - mixed * table[2, 1]) / 24 / (table[0, 1] if normalized else 1)


def _miss(wave: FloatArray, name: str = "sobel") -> FloatArray:
    return isotropy.direction_error(name, wave)


WITHOUT_ANALYSIS = Rule("work without `el.analysis`.", ("edgelab.analysis.*",))


def _miss_with(wave: FloatArray, combine: Any) -> float:
    smoothing = (1 + np.cos(np.pi * wave)) / 2
    found = np.sin(np.pi * wave) * combine(np.roll(smoothing, -1), np.roll(smoothing, 1))
    return np.arccos(found @ wave / np.linalg.norm(found) / np.linalg.norm(wave))


EXERCISES = {
    "4.1": Exercise(
        "The angle between two directions",
        _turn,
        lambda: [
            Case("two small angles", found=floats([0.5, 0.1]), true=floats([0.2, 0.3])),
            Case("angles on both sides of ±π", found=floats([-3.1, 3.1]), true=floats([3.1, -3])),
            Case("large errors", found=floats([2, -1, 9]), true=floats([0, 1.5, 0])),
        ],
        mistakes={
            "Nothing is wrapped. A full turn is 2π radians, not 360 degrees: wrap into −π to π.": (
                lambda found, true: found - true
            ),
            "You wrap into 0 to 2π, so a small negative error looks huge.": (
                lambda found, true: (found - true) % (2 * np.pi)
            ),
            "Keep the sign: it says on which side the operator misses.": (
                lambda found, true: np.abs(_turn(found, true))
            ),
            "You wrap by half a turn, π, as for lines. Directions repeat after a full turn, 2π.": (
                lambda found, true: _turn(2 * found, 2 * true) / 2
            ),
        },
        points=1,
    ),
    "4.2": Exercise(
        "The errors of the central difference",
        _errors,
        lambda: [
            Case("three directions", k=floats([0.5] * 3), phi=np.radians([0, 22.5, 45])),
            Case("other waves", k=floats([0.2, 0.7]), phi=np.radians([70, 10])),
            Case("the waves of the figure", **surface_grid()),
        ],
        mistakes={
            "You compare the length with the ideal πk. The anisotropy compares it with the "
            "operator's own result at φ = 0.": (
                lambda k, phi: [
                    np.pi * k * isotropy.magnitude_error("central", k, phi),
                    _errors(k, phi)[1],
                ]
            ),
            "The anisotropy is not divided by πk.": (
                lambda k, phi: [_errors(k, phi)[0] / (np.pi * k), _errors(k, phi)[1]]
            ),
            "You return the found direction. Subtract the true one.": (
                lambda k, phi: [_errors(k, phi)[0], _errors(k, phi)[1] + phi]
            ),
            "The angle error is in degrees. Return radians.": (
                lambda k, phi: [_errors(k, phi)[0], np.degrees(_errors(k, phi)[1])]
            ),
            "These are the Taylor approximations. Use the exact transfer functions, the sines.": (
                lambda k, phi: [
                    (np.pi * k) ** 3 / 12 * np.sin(2 * phi) ** 2,
                    _third_order(k, phi)[3],
                ]
            ),
            "The anisotropy is a difference of lengths, not their ratio.": (
                lambda k, phi: [_errors(k, phi)[0] / np.sin(np.pi * k), _errors(k, phi)[1]]
            ),
        },
        parts=("anisotropy", "angle_error"),
        panels=as_surfaces,
        rule=WITHOUT_ANALYSIS,
    ),
    "4.3": Exercise(
        "The expansion to third order",
        _third_order,
        lambda: [
            Case("a wave along x", k=floats([0.2, 0.5]), phi=floats([0, 0])),
            Case("slanted waves", k=floats([0.5, 0.5]), phi=np.radians([22.5, 45])),
            Case("other waves", k=floats([0.1, 0.9, 0.6]), phi=floats([1, 0.3, 2])),
        ],
        mistakes={
            "The cubic term of the sine has 3! = 6 below it, not 3.": (
                lambda k, phi: _third_order(k, phi, divisor=3)
            ),
            "The cubic term of the sine is negative.": (
                lambda k, phi: _third_order(k, phi, divisor=-6)
            ),
            "np.hypot brings in higher powers of k. Expand the length too.": (
                lambda k, phi: [*(d := _third_order(k, phi))[:2], np.hypot(*d[:2]), d[3]]
            ),
            "These are the exact transfer functions. Return their expansions.": (
                lambda k, phi: [
                    *np.sin(np.pi * k * [np.cos(phi), np.sin(phi)]),
                    *_third_order(k, phi)[2:],
                ]
            ),
            "Your magnitude is the anisotropy, which is only the part that depends on φ. Return "
            "the whole length, which begins with πk.": (
                lambda k, phi: [
                    *(d := _third_order(k, phi))[:2],
                    d[2] - _third_order(k, 0 * phi)[2],
                    d[3],
                ]
            ),
            "The angle error is the part across divided by the length πk, so it grows with k², "
            "not k³.": (lambda k, phi: [*(d := _third_order(k, phi))[:3], d[3] * np.pi * k]),
        },
        parts=("dx", "dy", "magnitude", "angle_error"),
        book=("jaehne-12.8",),
    ),
    "4.4": Exercise(
        "The direction of a grating",
        _direction,
        lambda: [
            Case("two opposite gradients", gx=floats([2, -2]), gy=floats([1, -1])),
            _wave_case("a wave at 20°", 20),
            _wave_case("a wave at −65°", -65),
            _wave_case("a noisy wave at 85°", 85, noise=15),
        ],
        mistakes={
            "Opposite gradients cancel in a plain sum or mean. Square each one first, which "
            "doubles its angle, and then add.": (lambda gx, gy: np.arctan2(gy.mean(), gx.mean())),
            "You read only the strongest pixel, and noise moves that. Use them all.": (
                lambda gx, gy: np.arctan((gy / gx).flat[np.hypot(gx, gy).argmax()])
            ),
            "Turning every gradient to the right fails near 90°, where noise decides which way it "
            "points. Double the angles instead.": (
                lambda gx, gy: np.arctan2((gy * np.sign(gx)).sum(), np.abs(gx).sum())
            ),
            "You doubled the angles, and must halve the result.": (
                lambda gx, gy: _direction(gx, gy, share=1)
            ),
            "Absolute values cannot tell 65° from −65°.": (
                lambda gx, gy: np.arctan2(np.abs(gy).mean(), np.abs(gx).mean())
            ),
            "You add first and square afterwards, so opposite gradients have cancelled already. "
            "Square each one, and then take the sum.": (
                lambda gx, gy: _direction(gx.sum(), gy.sum())
            ),
            "You take the mean of the angles, which fails where they wrap round at ±90°. Double "
            "the angles, and add them as vectors.": (lambda gx, gy: np.arctan(gy / gx).mean()),
            "You take the mean of the angles, in which opposite directions spoil each other. "
            "Double the angles, and add them as vectors.": (
                lambda gx, gy: np.arctan2(gy, gx).mean()
            ),
            "You return the direction along the stripes, a quarter turn (90°) from the wave's "
            "own.": (lambda gx, gy: _direction(-gy, gx)),
            "Near ±90° noise throws some angles to the other end of the range, which pulls a "
            "median too. Double the angles, and add them as vectors.": (
                lambda gx, gy: np.median(np.arctan(gy / gx))
            ),
            "You fit gy to gx, and the noise in gx pulls such a fit towards 0°. Double the "
            "angles instead.": (lambda gx, gy: np.arctan2(np.sum(gx * gy), np.sum(gx**2))),
        },
        accepts=lambda actual, expected: bool(abs(actual - expected) < np.radians(0.3)),
        hidden_cases=lambda: [
            _wave_case("a wave at 52°", 52),
            _wave_case("a wave at −31°", -31),
            _wave_case("a noisy wave at −80°", -80, noise=15),
        ],
    ),
    "4.5": Exercise(
        "The angle error of any mask",
        _coefficient,
        lambda: [
            Case("the central difference", mask=operator("central").x_mask),
            Case("Sobel's mask", mask=operator("sobel").x_mask),
            Case("Prewitt's mask, undivided", mask=6 * operator("prewitt").x_mask),
            Case("a 2×2 mask", mask=operator("two_by_two").x_mask),
            Case("a 3×2 mask", mask=np.outer([1.0, 2, 1], [-1, 1])),
            Case("a 5×5 mask", mask=sobel_type(5).x_mask),
            Case("a mirrored mask", mask=np.outer([1.0, 2, 1], [1, 0, -1])),
        ],
        mistakes={
            "The mixed term in n m² occurs three times in the cube: a factor 3 is missing.": (
                lambda mask: _coefficient(mask, mixed=1)
            ),
            "The mixed moment of n m² is missing: it is what the other rows contribute.": (
                lambda mask: _coefficient(mask, mixed=0)
            ),
            "The middle of an even side lies between two weights, at (size − 1) / 2.": (
                lambda mask: _coefficient(np.pad(mask, [(0, 1 - side % 2) for side in mask.shape]))
            ),
            "A direction does not change when the mask is scaled. Divide by the gain.": (
                lambda mask: _coefficient(mask, normalized=False)
            ),
            "You divide by the sum of the absolute weights. The gain is the first moment.": (
                lambda mask: _coefficient(mask, normalized=False) / np.abs(mask).sum()
            ),
        },
        points=3,
        hidden_cases=lambda: [Case("another 3×3 mask", mask=np.outer([2.0, 5, 2], [-1, 0, 1]))],
    ),
    "4.6": Exercise(
        "Sobel in a volume",
        _miss,
        lambda: [
            Case("a wave in the x–y plane", wave=floats([0.46, 0.19, 0])),
            Case("a slanted wave", wave=floats([0.4, 0.2, 0.1])),
            Case("a wave along z, mostly", wave=floats([-0.1, 0.25, 0.6])),
        ],
        mistakes={
            "This is the error of the plain central difference. Smooth along the two other axes, "
            "and not along all three: a factor that all components share cancels in the angle.": (
                lambda wave: _miss(wave, "central")
            ),
            "You return the cosine of the angle.": lambda wave: np.cos(_miss(wave)),
            "You smooth along only one other axis. Each component is smoothed along both others.": (
                lambda wave: _miss_with(wave, lambda following, _: following)
            ),
            "You smooth along only one other axis, as in a picture. A volume needs both.": (
                lambda wave: _miss_with(wave, lambda one, other: [one[0], other[1], one[2]])
            ),
            "You add the two smoothings. Filters in a chain multiply: take their product.": (
                lambda wave: _miss_with(wave, np.add)
            ),
            "The true direction is not normalised to a unit vector: divide by its length too.": (
                lambda wave: np.arccos(np.cos(_miss(wave)) * np.linalg.norm(wave))
            ),
            "You smooth each component along its own axis. Smooth it along the two other axes.": (
                lambda wave: _miss_with(wave, lambda *_: (1 + np.cos(np.pi * wave)) / 2)
            ),
        },
        points=3,
    ),
}

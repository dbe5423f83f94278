"""Checks for lab 6: recursive and least-squares derivatives, and a contest."""

from typing import Any

import numpy as np
from scipy.signal import lfilter

from edgelab.analysis import isotropy
from edgelab.analysis.masks import moments, noise_gain
from edgelab.filters.families import sobel_type
from edgelab.filters.operators import operator
from edgelab.images.validation import FloatArray, as_real_array
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes
from edgelab.labs.lab04_isotropy import WITHOUT_ANALYSIS, as_surfaces, surface_grid
from edgelab.labs.rules import Rule

_MAX_SIDE = 5
_LEAST_RESPONSE = 0.25  # of the true slope, at k = 0.5


def _run(row: FloatArray, pole: float) -> FloatArray:
    return lfilter([1 - pole], [1, -pole], floats(row), zi=[pole * row[0]])[0]


def _relax(row: FloatArray, pole: float) -> FloatArray:
    return _run(_run(row, pole)[::-1], pole)[::-1]


def _fit(radius: int, k: FloatArray, weight: FloatArray, power: float = 0.5) -> FloatArray:
    sines = 2 * np.sin(np.pi * np.outer(k, np.arange(1, radius + 1)))
    return np.linalg.lstsq(sines * weight[:, None] ** power, np.pi * k * weight**power)[0]


def _three_rows(side: float, middle: float | None = None) -> FloatArray:
    return np.outer([side, 1 - 2 * side if middle is None else middle, side], [-0.5, 0, 0.5])


def _errors(mask: FloatArray, k: FloatArray, phi: FloatArray) -> list[FloatArray]:
    return [isotropy.anisotropy(mask, k, phi), isotropy.angle_error(mask, k, phi)]


def _worst(mask: FloatArray, k_max: float = 0.5) -> float:
    return float(np.degrees(isotropy.worst_angle_error(mask, k_max)))


def _errors_at(mask: FloatArray, k: Any) -> FloatArray:
    return np.degrees(isotropy.angle_error(mask, k, np.radians(np.arange(0, 45, 0.5))))


def _objection(result: Any) -> str:
    try:
        mask = np.atleast_2d(as_real_array(result, "The mask")).astype(np.float64)
    except ValueError as refusal:
        return str(refusal)
    if mask.ndim != 2 or max(mask.shape) > _MAX_SIDE:
        return f"the mask may be {_MAX_SIDE}×{_MAX_SIDE} at most, and its shape is {mask.shape}."
    if not (np.allclose(mask, -mask[:, ::-1]) and np.allclose(mask, mask[::-1])):
        return (
            "the mask must be antisymmetric along x and symmetric along y, or it will shift edges."
        )
    if (mask.shape[0] - mask.shape[1]) % 2:
        return "one side is even and one odd, so gx and gy would belong to different places."
    gain = moments(mask, 1)[0, 1]
    if abs(gain - 1) > 1e-3:
        return f"the mask gives {gain:.4g} on a unit ramp. Divide it by its gain."
    if isotropy.magnitude_error(mask, 0.5, [0, np.pi / 4]).min() < _LEAST_RESPONSE - 1:
        return "the mask smooths too much: at k = 0.5 it must keep a quarter of the slope."
    error, target = _worst(mask), _worst(operator("scharr").x_mask)
    if error > target - 1e-3:
        return f"Scharr still leads: the worst error is {error:.3f}°, against {target:.3f}°."
    return ""


def _score(result: Any) -> str:
    mask, scharr = np.atleast_2d(floats(result)), operator("scharr").x_mask
    error = _worst(mask)
    medal = "Gold" if error < 0.01 else "Silver" if error < 0.11 else "Bronze"
    return (
        f"{medal}: your worst error is {error:.3f}°, and Scharr's {_worst(scharr):.3f}°. "
        f"Up to k = 0.75 it is {_worst(mask, 0.75):.1f}° against {_worst(scharr, 0.75):.1f}°, "
        f"and the noise gain {noise_gain(mask):.3f} against {noise_gain(scharr):.3f}."
    )


_K = np.linspace(0, 1, 21)


def _no_feedback(row: FloatArray, pole: float) -> FloatArray:
    return np.append(row[0], (1 - pole) * row[1:] + pole * row[:-1])


def _smoothed_along(side: float, k: FloatArray, phi: FloatArray) -> list[FloatArray]:
    waves = np.pi * k * floats([np.cos(phi), np.sin(phi)])
    dx, dy = np.sin(waves) * (1 - 2 * side + 2 * side * np.cos(waves))
    return [np.hypot(dx, dy) - np.sin(np.pi * k), np.arctan2(dy, dx) - phi]


EXERCISES = {
    "6.1": Exercise(
        "Forward and back",
        _relax,
        lambda: [
            Case("a flat row", row=floats([8, 8, 8, 8]), pole=0.5),
            Case("one bright pixel", row=floats([0, 0, 8, 0, 0]), pole=0.5),
            Case("a step and a negative pole", row=floats([0, 0, 0, 9, 9, 9]), pole=-0.268),
            Case("8-bit samples", row=random_bytes(9), pole=-0.4),
        ],
        mistakes={
            "The backward run is missing, so the result is shifted.": _run,
            "The result is back to front. Reverse it once more.": (
                lambda row, pole: _relax(row, pole)[::-1]
            ),
            "Your runs start from zero. Start each with out[0] = in[0].": (
                lambda row, pole: lfilter(
                    [1 - pole], [1, -pole], lfilter([1 - pole], [1, -pole], floats(row))[::-1]
                )[::-1]
            ),
            "You average two independent runs. The backward run must work on the result of the "
            "forward one.": (lambda row, pole: (_run(row, pole) + _run(row[::-1], pole)[::-1]) / 2),
            "The backward run reads the original row. It must read the result of the forward "
            "run.": (lambda row, pole: _run(row[::-1], pole)[::-1]),
            "You use the previous input where the previous output belongs, so nothing is "
            "recursive. Slices cannot do this: it needs a loop.": (
                lambda row, pole: _no_feedback(_no_feedback(row, pole)[::-1], pole)[::-1]
            ),
            "The pole and 1 − pole are swapped. The pole multiplies the previous output.": (
                lambda row, pole: _relax(row, 1 - pole)
            ),
            "Both runs go from left to right. The second must run backwards.": (
                lambda row, pole: _run(_run(row, pole), pole)
            ),
        },
    ),
    "6.2": Exercise(
        "A least-squares derivative",
        _fit,
        lambda: [
            Case("one weight", radius=1, k=floats([0.25, 0.5]), weight=floats([1, 1])),
            Case("a flat weighting", radius=2, k=_K, weight=np.ones(21)),
            Case("a falling weighting", radius=3, k=_K, weight=np.cos(np.pi * _K / 2) ** 10),
        ],
        mistakes={
            "The weighting is ignored.": lambda radius, k, weight: _fit(radius, k, weight, 0),
            "lstsq squares what you give it, so multiply by the square root of the weighting.": (
                lambda radius, k, weight: _fit(radius, k, weight, 1)
            ),
            "The factor 2 before the sines is missing: each weight occurs twice in the mask.": (
                lambda radius, k, weight: 2 * _fit(radius, k, weight)
            ),
            "You weight only the matrix. Multiply both sides by the root, the right-hand side "
            "too.": (
                lambda radius, k, weight: np.linalg.lstsq(
                    2 * np.sin(np.pi * np.outer(k, 1 + np.arange(radius))) * weight[:, None] ** 0.5,
                    np.pi * k,
                )[0]
            ),
        },
    ),
    "6.3": Exercise(
        "The errors of three rows",
        lambda side, k, phi: _errors(_three_rows(side), k, phi),
        lambda: [
            Case("no smoothing", side=0.0, k=floats([0.5, 0.5]), phi=np.radians([22.5, 45])),
            Case("Sobel's weights", side=0.25, k=floats([0.5, 0.3]), phi=np.radians([22.5, 70])),
            Case("Scharr's weights", side=3 / 16, **surface_grid()),
        ],
        mistakes={
            "The middle weight is 1 − 2 side, so that the three sum to 1.": (
                lambda side, k, phi: _errors(_three_rows(side, middle=1), k, phi)
            ),
            "The anisotropy compares with the result at φ = 0, not with the ideal πk.": (
                lambda side, k, phi: [
                    np.pi * k * isotropy.magnitude_error(_three_rows(side), k, phi),
                    _errors(_three_rows(side), k, phi)[1],
                ]
            ),
            "The smoothing across is missing.": lambda side, k, phi: _errors(
                _three_rows(0), k, phi
            ),
            "You smooth along the same axis as the derivative. Smooth across: for gx, with ky.": (
                lambda side, k, phi: _errors(
                    np.convolve([side, 1 - 2 * side, side], [-0.5, 0, 0.5]), k, phi
                )
            ),
            "Each derivative is smoothed along its own axis. Smooth across it, along the other "
            "axis.": (_smoothed_along),
        },
        parts=("anisotropy", "angle_error"),
        panels=as_surfaces,
        rule=WITHOUT_ANALYSIS,
    ),
    "6.4": Exercise(
        "The worst case",
        _worst,
        lambda: [
            Case("the central difference", mask=operator("central").x_mask, k_max=0.5),
            Case("Sobel's mask", mask=operator("sobel").x_mask, k_max=0.25),
            Case("Scharr's mask", mask=operator("scharr").x_mask, k_max=0.5),
            Case("a wide band", mask=operator("central").x_mask, k_max=0.8),
        ],
        mistakes={
            "The worst error need not lie at k_max. Search all wave numbers up to it.": (
                lambda mask, k_max: np.abs(_errors_at(mask, k_max)).max()
            ),
            "The worst direction is not always 22.5°. Search them all.": (
                lambda mask, k_max: np.abs(_errors_at(mask, np.linspace(0, k_max, 30)[:, None]))[
                    :, 45
                ].max()
            ),
            "Your grid stops short of k_max: np.arange leaves out its end. Use np.linspace.": (
                lambda mask, k_max: _worst(mask, k_max - 0.007)
            ),
            "This score is in degrees.": lambda mask, k_max: np.radians(_worst(mask, k_max)),
            "An error of −3° is as bad as one of 3°. Take the absolute value.": (
                lambda mask, k_max: _errors_at(mask, np.linspace(0, k_max, 30)[:, None]).max()
            ),
            "Your grid of wave numbers stops before the end point k_max, as np.arange does.": (
                lambda mask, k_max: _worst(mask, k_max - 0.012)
            ),
            "Your grid ends well short of k_max, as np.arange's does. Include the end point.": (
                lambda mask, k_max: _worst(mask, k_max - 0.05)
            ),
        },
        tolerance=0.02,
        points=1,
    ),
    "6.5": Exercise(
        "Beat Scharr",
        lambda: _three_rows(0.18),
        lambda: [Case("waves up to k = 0.5")],
        mistakes={
            "Scharr still leads": lambda: operator("scharr").x_mask,
            "Divide it by its gain": lambda: 32 * _three_rows(0.18),
            "antisymmetric along x and symmetric along y": lambda: _three_rows(0.18).T,
            "5×5 at most": lambda: sobel_type(7).x_mask,
        },
        verify=_objection,
        remark=_score,
        points=4,
        rule=Rule("find the mask without `design_gradient`.", ("edgelab.*.design_gradient",)),
        seconds=240,  # for a search
        open_ended=True,
    ),
}

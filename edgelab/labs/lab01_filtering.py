"""Checks for lab 1: correlation, borders, smoothing and separability."""

from typing import Any

import numpy as np
from scipy import ndimage

from edgelab.figures import scenes
from edgelab.filters.linear import convolve, correlate
from edgelab.filters.smoothing import box, median
from edgelab.images.validation import BoolArray, FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes, random_floats
from edgelab.labs.rules import READY_MADE_FILTERS, Rule
from edgelab.view.pictures import Picture

_MIRRORED = "The mask is mirrored, which is what convolution does. Correlate instead."
_LOPSIDED = floats([[1, 2, 0], [0, 0, -1], [0, 3, 0]])


def _bell(sigma: float, radius: int, spread: float = 2) -> FloatArray:
    return np.exp(-(np.arange(-radius, radius + 1) ** 2) / (spread * sigma**2))


def _normalised(weights: FloatArray) -> FloatArray:
    return weights / weights.sum()


def _bright_after(blurred: FloatArray, fraction: float) -> BoolArray:
    return blurred >= fraction * blurred.max()


def _split(mask: FloatArray) -> tuple[FloatArray, FloatArray] | None:
    columns, strengths, rows = np.linalg.svd(floats(mask))
    if np.linalg.matrix_rank(floats(mask)) > 1:
        return None
    return columns[:, 0] * strengths[0], rows[0]


def _verify_split(result: Any, mask: FloatArray) -> str:
    if _split(mask) is None:
        if result is None:
            return ""
        return "you should return None: no column times a row gives this mask. Test your product."
    if result is None:
        if not mask.all():
            return (
                "you return None, but the mask is separable. It has rows and columns of "
                "zeros, which cannot serve as factors or divisors. Start from the largest "
                "absolute weight."
            )
        return "you return None, but the mask is separable."
    try:
        column, row = (floats(part).ravel() for part in result)
    except (TypeError, ValueError):
        return "you should return two 1-D arrays: the column, then the row."
    product = np.outer(column, row)
    if not np.isfinite(product).all() or not product.any():
        return "you took a row or a column of zeros. Start from the largest absolute weight."
    if product.shape == mask.shape and np.allclose(product, mask, atol=1e-6):
        return ""
    if product.T.shape == mask.shape and np.allclose(product.T, mask, atol=1e-6):
        return "your two factors are swapped: return the column first."
    if product.shape == mask.shape and np.linalg.matrix_rank([product.ravel(), mask.ravel()]) == 1:
        return (
            "your product is a multiple of the mask. Divide or multiply one factor, for the scale."
        )
    return "np.outer(column, row) is not the mask."


def _spot() -> FloatArray:
    sky = np.zeros((8, 8))
    sky[1, 6], sky[4:7, 1:4] = 250, 100
    return sky


_PLAIN_NUMPY = Rule("use plain NumPy, and no ready-made filter.", READY_MADE_FILTERS)


def _median_in_place(image: FloatArray) -> FloatArray:
    padded = np.pad(floats(image), 1, mode="edge")
    for row, column in np.ndindex(image.shape):
        window = np.sort(padded[row : row + 3, column : column + 3], axis=None)
        padded[row + 1, column + 1] = window[4]
    return padded[1:-1, 1:-1]


EXERCISES = {
    "1.1": Exercise(
        "Slide a mask along a row",
        lambda signal, mask: correlate(signal, mask, "valid"),
        lambda: [
            Case("a ramp that rises by 1", signal=np.arange(5.0), mask=floats([-0.5, 0, 0.5])),
            Case("one bright sample", signal=floats([0, 0, 1, 0, 0]), mask=floats([1, 2, 3])),
            Case("a mask of five weights", signal=random_floats(9), mask=random_floats(5, seed=1)),
            Case("a mask of two weights", signal=floats([1, 4, 9, 16]), mask=floats([-1, 1])),
            Case("8-bit samples", signal=random_bytes(8), mask=floats([0.25, -1, 0.5])),
        ],
        mistakes={
            _MIRRORED: lambda signal, mask: convolve(signal, mask, "valid"),
            "The last position is missing. There are len(signal) − len(mask) + 1 of them.": (
                lambda signal, mask: correlate(signal, mask, "valid")[:-1]
            ),
            "You take the mean of the products, and should take their sum.": (
                lambda signal, mask: correlate(signal, mask, "valid") / len(mask)
            ),
            "The result has the signal's length, as with padding or mode 'same'. Keep only the "
            "valid places, where the whole mask fits.": (
                lambda signal, mask: correlate(signal, mask, "zero")
            ),
        },
        points=1,
        rule=_PLAIN_NUMPY,
    ),
    "1.2": Exercise(
        "Filter a picture, frame and all",
        correlate,
        lambda: [
            Case("one bright pixel", image=np.pad([[1.0]], 2), mask=_LOPSIDED),
            Case("a flat picture", image=np.full((4, 4), 9.0), mask=np.full((3, 3), 1 / 9)),
            Case("a 3×5 mask", image=random_floats(6, 8), mask=random_floats(3, 5, seed=1)),
            Case("an 8-bit picture", image=random_bytes(7, 9), mask=_LOPSIDED / 4),
        ],
        mistakes={
            _MIRRORED: convolve,
            "The mask is transposed: mask[i, j] belongs to row offset i and column offset j.": (
                lambda image, mask: correlate(image, mask.T)
            ),
            "You pad with zeros, which darkens the frame. Replicate: np.pad(..., mode='edge').": (
                lambda image, mask: correlate(image, mask, "zero")
            ),
            "Your picture wraps around, as np.roll does. Pad with mode='edge' first.": (
                lambda image, mask: correlate(image, mask, "wrap")
            ),
            "You mirror the picture at the frame. Repeat the outermost pixel: mode='edge'.": (
                lambda image, mask: correlate(image, mask, "reflect")
            ),
            "mode='reflect' mirrors the picture. Repeat the outermost pixel: mode='edge'.": (
                lambda image, mask: ndimage.correlate(floats(image), mask, mode="mirror")
            ),
            "You keep only the places where the mask fits. Pad first, to keep the shape.": (
                lambda image, mask: correlate(image, mask, "valid")
            ),
            "You divide by the number of weights. A correlation is the plain sum, not the mean.": (
                lambda image, mask: correlate(image, mask) / mask.size
            ),
            "You leave the frame at zero, and filter only the inner pixels. Pad first.": (
                lambda image, mask: np.pad(
                    correlate(image, mask, "valid"), [(n // 2,) for n in mask.shape]
                )
            ),
        },
        rule=_PLAIN_NUMPY,
    ),
    "1.3": Exercise(
        "Gaussian weights",
        lambda sigma, radius: _normalised(_bell(sigma, radius)),
        lambda: [
            Case("three weights", sigma=1.0, radius=1),
            Case("a narrow bell", sigma=0.4, radius=2),
            Case("a wide bell", sigma=2.5, radius=10),
        ],
        mistakes={
            "The weights are not normalised. Divide them by their sum.": _bell,
            "The factor 1 / (σ√(2π)) suits the continuous bell. These samples do not sum to 1, "
            "so divide by their sum.": lambda s, r: _bell(s, r) / (s * np.sqrt(2 * np.pi)),
            "The 2 is missing from the exponent, −x² / (2σ²).": (
                lambda s, r: _normalised(_bell(s, r, spread=1))
            ),
            "Put 2σ² in brackets: x**2 / 2 * sigma**2 multiplies by σ².": (
                lambda s, r: _normalised(_bell(1 / s, r))
            ),
            "The exponent needs σ², and you have σ.": lambda s, r: _normalised(_bell(s**0.5, r)),
            "The last weight is missing: np.arange stops before its end.": (
                lambda s, r: _normalised(_bell(s, r)[:-1])
            ),
            "The weights are scaled to a peak, or to a length, of 1. Divide them by their sum.": (
                lambda s, r: _bell(s, r) / np.linalg.norm(_bell(s, r))
            ),
        },
        points=1,
        hidden_cases=lambda: [Case("another bell", sigma=1.7, radius=4)],
        rule=_PLAIN_NUMPY,
    ),
    "1.4": Exercise(
        "Only the large galaxies",
        lambda image, size, fraction: _bright_after(box(image, size), fraction),
        lambda: [
            Case("a bright dot and a dim square", image=_spot(), size=3, fraction=0.5),
            Case("a hazy sky", image=_spot() / 10 + 20, size=3, fraction=0.72),
            Case("a dim square alone", image=_spot()[3:] / 2, size=3, fraction=0.5),
            Case("a fraction of 1", image=np.pad(np.full((3, 3), 90.0), 2), size=3, fraction=1.0),
            Case("light along the frame", image=np.abs(random_floats(9, 10)), size=5, fraction=0.8),
            Case("an 8-bit picture", image=random_bytes(12, 12) // 32, size=3, fraction=0.7),
            Case("a bright 8-bit picture", image=random_bytes(8, 9), size=3, fraction=0.75),
            Case("the picture of Figure 3.36", image=scenes.galaxies(), size=15, fraction=0.25),
        ],
        mistakes={
            "You threshold the original picture. Blur it first, and threshold the average.": (
                lambda image, size, fraction: _bright_after(image, fraction)
            ),
            "You take the maximum before blurring. Use that of the blurred picture.": (
                lambda image, size, fraction: box(image, size) >= fraction * image.max()
            ),
            "A value equal to the threshold counts, since it is at least that: compare with >=.": (
                lambda image, size, fraction: _bright_after(box(image, size), fraction + 1e-6)
            ),
            "You take the fraction of 255. Use the maximum of the blurred picture.": (
                lambda image, size, fraction: box(image, size) >= fraction * 255
            ),
            "You pad with zeros, which dims everything near the frame. Replicate instead.": (
                lambda image, size, fraction: _bright_after(
                    box(image, size, border="zero"), fraction
                )
            ),
            "You compare with the fraction itself. The threshold is that fraction of the "
            "maximum.": (lambda image, size, fraction: box(image, size) >= fraction),
            "You mirror the picture at the border, as SciPy does by default. Replicate: "
            "mode='nearest'.": (
                lambda image, size, fraction: _bright_after(
                    box(image, size, border="reflect"), fraction
                )
            ),
            "You compare the original picture with the threshold. Compare the blurred average.": (
                lambda image, size, fraction: image >= fraction * box(image, size).max()
            ),
            "You take the fraction for a quantile of the pixels. It is a fraction of the "
            "maximum.": (
                lambda image, size, fraction: (b := box(image, size)) >= np.quantile(b, fraction)
            ),
            "You return the gray values that pass. Return True and False, a bool array.": (
                lambda image, size, fraction: (b := box(image, size)) * _bright_after(b, fraction)
            ),
            "You take the maximum along one axis, which gives each column its own threshold.": (
                lambda image, size, fraction: (b := box(image, size)) >= fraction * b.max(axis=0)
            ),
        },
        accepts=lambda actual, expected: np.mean(actual != expected) < 1e-3,
        panels=lambda objects: {"Figure 3.36 (c)": objects != 0},
    ),
    "1.5": Exercise(
        "A median filter",
        median,
        lambda: [
            Case("one outlier", image=np.pad([[90.0]], 2) + 100),
            Case("a bright square", image=np.pad(np.full((3, 3), 8.0), 1)),
            Case("a random 8-bit picture", image=random_bytes(6, 7)),
            Case("the picture of Figure 3.37", image=scenes.speckled_photograph()),
        ],
        mistakes={
            "That is the mean. Take the middle one of the nine sorted values.": box,
            "You pad with zeros, so the corners turn black. Replicate: mode='edge'.": (
                lambda image: median(image, border="zero")
            ),
            "You keep only the places where the window fits. Pad first, to keep the shape.": (
                lambda image: median(image, border="valid")
            ),
            "You take medians along the rows and then along the columns. Unlike a mean, a median "
            "is not separable.": lambda image: median(
                median(image, channel_axis=0), channel_axis=1
            ),
            "You leave the outermost pixels as they are. Pad with mode='edge', and filter the "
            "frame too.": (
                lambda image: np.where(
                    np.pad(np.ones(np.subtract(image.shape, 2)), 1), median(image), image
                )
            ),
            "You take the wrong one of the nine sorted values. The middle one has the index 4.": (
                lambda image: ndimage.rank_filter(image, 5, 3, mode="nearest")
            ),
            "You filter in place, so later windows see pixels that are already filtered. Write "
            "into a new array.": (_median_in_place),
        },
        panels=lambda result: {"Figure 3.37 (c)": Picture(result, limits=(0, 255))},
        rule=_PLAIN_NUMPY,
    ),
    "1.6": Exercise(
        "Split a mask",
        _split,
        lambda: [
            Case("a mask with three equal rows", mask=floats([[1, 2, 1]] * 3)),
            Case("a 2×3 mask", mask=np.outer([2.0, 6], [2, 1, 4])),
            Case("a mask of negative weights", mask=-np.outer([1.0, 3], [2, 1, 4])),
            Case("a derivative, whose weights sum to 0", mask=np.outer([1.0, 2, 1], [-1, 1])),
            Case("a cross", mask=floats([[0, 1, 0], [1, 1, 1], [0, 1, 0]])),
            Case("a mask with a zero corner and centre", mask=np.outer([0.0, -1, -2], [0, 0, 3])),
            Case("a mask with rounding errors", mask=np.outer(_bell(1.3, 3), _bell(0.9, 2)) / 7),
            Case("a nearly separable mask", mask=np.array([[1, 2, 1], [2, 4.1, 2], [1, 2, 1]])),
        ],
        verify=_verify_split,
        points=3,
        hidden_cases=lambda: [
            Case("a 4×2 mask", mask=np.outer([0.0, 3, -1, 2], [5, -2])),
            Case("a mask with one weight", mask=np.pad([[-2.0]], ((1, 2), (3, 1)))),
        ],
    ),
}

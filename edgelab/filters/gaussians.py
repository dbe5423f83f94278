"""Derivatives of a Gaussian, as 1-D weights that are exact on polynomials."""

from collections.abc import Mapping

import numpy as np

from edgelab.filters.banded import apply_separable
from edgelab.filters.operators import DIFFERENCES, SECOND_DIFFERENCE, as_floats
from edgelab.filters.smoothing import gaussian_weights, in_pixels
from edgelab.images.axes import (
    Lengths,
)
from edgelab.images.validation import FloatArray


def derivative_weights(sigma: float, order: int) -> FloatArray:
    """Sample the Gaussian (order 0), or its first or second derivative, for correlation.

    The formulas are x G / σ² and (x² − σ²) G / σ⁴. Samples of a narrow or cut-off bell do not have
    the variance σ², so their own moments take its place. The weights then sum to 0, and give
    exactly 1 on x, or 2 on x².
    """
    bell = gaussian_weights(sigma)
    if order == 0:
        return bell
    if bell.size == 1:
        return as_floats(DIFFERENCES["central"] if order == 1 else SECOND_DIFFERENCE)
    x = np.arange(bell.size) - bell.size // 2
    variance = bell @ x**2
    if order == 1:
        return x * bell / variance
    curved = (x**2 - variance) * bell
    return 2 * curved / (curved @ x**2)


def partial_derivative(
    image: FloatArray,
    sigma: float,
    *terms: Mapping[int, int],
    border: str = "replicate",
    lengths: Lengths | None = None,
) -> FloatArray:
    """Add up Gaussian derivatives of a validated array. Each term gives an order for each axis."""
    lengths = lengths or dict.fromkeys(terms[0], 1.0)

    def weights(length: float, order: int) -> FloatArray:
        return derivative_weights(in_pixels(sigma, length), order) / length**order

    masks = []
    for orders in terms:
        # The derivative comes first: it removes a large offset before any rounding happens.
        axes = sorted(orders, key=orders.__getitem__, reverse=True)
        masks.append({axis: weights(lengths[axis], orders[axis]) for axis in axes})
    return apply_separable(image, masks, border)


def offset_of(image: FloatArray, border: str) -> float:
    """Return the gray level nearest to zero if it exceeds the contrast, and otherwise 0."""
    lowest, highest = float(image.min()), float(image.max())
    offset = min(max(0, lowest), highest)
    return offset if border != "zero" and abs(offset) > highest - lowest else 0


def without_offset(image: FloatArray, border: str) -> FloatArray:
    """Subtract `offset_of`, which keeps the digits for the contrast. Flat becomes exactly zero."""
    offset = offset_of(image, border)
    return image - offset if offset else image

"""Inputs and conversions that the checks of several labs use."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.images.validation import FloatArray


def floats(values: ArrayLike) -> FloatArray:
    """Return `values` in float64."""
    return np.array(values, dtype=np.float64)


def random_bytes(*shape: int, seed: int = 0) -> NDArray[np.uint8]:
    """Return a seeded 8-bit picture, on which any slip in integer arithmetic shows."""
    return np.random.default_rng(seed).integers(0, 256, shape, dtype=np.uint8)


def random_floats(*shape: int, seed: int = 0) -> FloatArray:
    """Return seeded values of both signs, with no ties among them."""
    return np.random.default_rng(seed).normal(0, 10, shape)


def plane(*shape: int, slopes: tuple[float, ...]) -> FloatArray:
    """Return a ramp with one slope for each axis."""
    return np.tensordot(floats(slopes), np.indices(shape), axes=1)


def interior(array: NDArray[Any]) -> NDArray[Any]:
    """Leave out the outermost value at both ends of every axis."""
    return array[(slice(1, -1),) * array.ndim]

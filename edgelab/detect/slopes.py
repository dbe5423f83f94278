"""The smoothed gradient on which Canny's detector decides, for a whole picture or for a strip."""

from dataclasses import dataclass

import numpy as np

from edgelab.detect.suppression import find_crests
from edgelab.detect.thresholds import reaches
from edgelab.filters import operators
from edgelab.filters.banded import BandedFilter
from edgelab.filters.borders import pad, trim
from edgelab.filters.derivatives import Gradient, gradient, slopes_3x3
from edgelab.filters.multichannel import ColorGradient
from edgelab.filters.operators import OperatorLike
from edgelab.filters.smoothing import gaussian, gaussian_weights
from edgelab.images.validation import BoolArray, FloatArray

# A slope this small beside the gray level itself is left over from rounding.
_ROUNDING = 64 * np.finfo(np.float64).eps


def inside(array: np.ndarray) -> np.ndarray:
    """Cut off the margin of an array from `Slopes`."""
    return array[1:-1, 1:-1]


@dataclass(frozen=True, eq=False)
class Slopes:
    """Smoothed gray levels and their gradient, with a margin of one pixel all round.

    The margin gives the pixels on the frame real neighbours to be compared with.
    """

    smoothed: FloatArray  # less the offset; any channels are on a last axis
    gradient: Gradient

    def crests(self, low: float, suppression: str) -> BoolArray:
        """Mark the maxima along the gradient that reach `low`, without the margin."""
        magnitude = self.gradient.magnitude
        level = abs(self.smoothed) if self.smoothed.ndim == 2 else abs(self.smoothed).max(axis=-1)
        candidates = reaches(magnitude, low) & (magnitude > _ROUNDING * level)
        return inside(find_crests(self.gradient, candidates, suppression))


class SlopeMeter:
    """Measures the `Slopes` of any rows of one validated picture.

    It always computes in float64. In float32, rounding would decide a few close comparisons, and
    those would come out differently for another input type or after a transpose.
    """

    def __init__(self, image: FloatArray, sigma: float, operator: OperatorLike, border: str):
        self._operator, weights = operators.operator(operator), gaussian_weights(sigma)
        self._mask_size = self._operator.size
        # Removing an offset keeps the digits for the contrast.
        self.offset = 0.0 if border == "zero" else float(np.clip(0, image.min(), image.max()))
        self._to_subtract = self.offset
        if border == "partial":  # it cannot be expressed as padding, so it is done at once
            image = gaussian(image.astype(np.float64) - self.offset, sigma, border=border)
            weights, border, self._to_subtract = np.ones(1), "replicate", 0.0
        self._smooth = BandedFilter(weights)

        self._reach = weights.size + self._mask_size  # both masks, and the two margins
        window = [self._reach + 1] * 2
        self.shape = trim(image, window, border).shape
        self._padded = image if border == "valid" else pad(image, window, border)

    def measure(self, top: int = 0, bottom: int | None = None) -> Slopes:
        """Smooth and differentiate the rows from `top` to before `bottom`."""
        rows = self._padded[top : None if bottom is None else bottom + self._reach]
        smoothed = self._smooth(np.subtract(rows, self._to_subtract, dtype=np.float64))
        if self._operator.three_by_three:
            found = slopes_3x3(smoothed, *self._operator.three_by_three)
        else:
            found = gradient(smoothed, self._operator, border="valid")
        return Slopes(trim(smoothed, [self._mask_size] * 2, "valid"), found)


class ColorSlopeMeter:
    """A `SlopeMeter` for several channels, whose gradients it combines as `color_gradient` does."""

    def __init__(self, planes: FloatArray, sigma: float, operator: OperatorLike, border: str):
        self._meters = [SlopeMeter(plane, sigma, operator, border) for plane in planes]
        self.shape = self._meters[0].shape
        self.offset = np.array([meter.offset for meter in self._meters])

    def measure(self, top: int = 0, bottom: int | None = None) -> Slopes:
        """Smooth and differentiate the rows from `top` to before `bottom`."""
        found = [meter.measure(top, bottom) for meter in self._meters]
        components = zip(*(slopes.gradient.components for slopes in found), strict=True)
        combined = ColorGradient(Gradient(tuple(map(np.array, components))))
        smoothed = np.moveaxis(np.array([slopes.smoothed for slopes in found]), 0, -1)
        return Slopes(smoothed, combined.vector)


Meter = SlopeMeter | ColorSlopeMeter


def make_meter(
    image: FloatArray, sigma: float, operator: OperatorLike, border: str, channel_axis: int | None
) -> Meter:
    """Choose the meter for a validated gray or colour picture."""
    if channel_axis is None:
        return SlopeMeter(image, sigma, operator, border)
    return ColorSlopeMeter(np.moveaxis(image, channel_axis, 0), sigma, operator, border)

"""All that comes before Canny's first step: the checks, the holes, the frame and the noise."""

import functools
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.detect.thresholds import UNITS, as_low_and_high
from edgelab.filters import operators
from edgelab.filters.banded import Passes, window_for
from edgelab.filters.borders import crop_to, pad, pad_measured, trim
from edgelab.filters.derivatives import apply_operator
from edgelab.filters.gaussians import offset_of
from edgelab.filters.operators import Operator, OperatorLike
from edgelab.filters.smoothing import gaussian_passes, presmooth
from edgelab.filters.strips import strips
from edgelab.images.axes import Lengths, as_lengths
from edgelab.images.holes import as_measured
from edgelab.images.noise import noise_of_measured
from edgelab.images.validation import BoolArray, FloatArray

MARGIN = 2  # the gradient reaches this far beyond the frame: neighbours need neighbours too
CANNY_UNITS = (*UNITS, "noise")


class Padded(NamedTuple):
    """A picture with all the border that the steps will use up, so that none sees a frame."""

    pixels: FloatArray  # less the offset, and with any channels last
    measured: BoolArray | None
    offset: float
    bells: Passes  # the Gaussian's weights along each axis
    lengths: Lengths
    overlap: int  # how many more rows it has than its edge map
    dtype: np.dtype  # of the results

    def strips(self) -> Iterator["Padded"]:
        """Cut it into strips, which give the rows of the edge map one after another."""
        for rows in strips(self.pixels, self.overlap):
            measured = None if self.measured is None else self.measured[rows]
            yield self._replace(pixels=self.pixels[rows], measured=measured)

    def inside(self, array: NDArray[Any]) -> NDArray[Any]:
        """Cut the margin from the gradient, or from what was made of it, and zero the holes."""
        array = array[(slice(MARGIN, -MARGIN),) * array.ndim]
        measured = self.measured_in(array.shape)
        return array if measured is None else array * measured

    def measured_in(self, shape: tuple[int, ...]) -> BoolArray | None:
        """Return the mask of an edge map of this shape."""
        return None if self.measured is None else crop_to(self.measured, shape).reshape(shape)


def prepare(
    image: ArrayLike,
    sigma: float,
    low: float,
    high: float,
    units: str,
    operator: OperatorLike = "sobel",
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> tuple[Padded, float, float, str]:
    """Pad the picture for all steps at once. Thresholds in units of noise become absolute."""
    low, high = as_low_and_high(low, high, units, CANNY_UNITS)
    chosen = operators.operator(operator)
    pixels, holes = as_measured(
        image, mask, dimensions=(2, 3), channel_axis=channel_axis, spacing=spacing
    )
    if channel_axis is not None:
        pixels, holes = np.moveaxis(pixels, channel_axis, -1), holes.moved(channel_axis, -1)
    lengths = as_lengths(spacing, tuple(range(pixels.ndim - (channel_axis is not None))))
    bells = gaussian_passes(sigma, lengths)

    if units == "noise":
        noise = math.hypot(*noise_of_measured(pixels, holes.measured, tuple(lengths)))
        noise *= noise_gain(bells, chosen, lengths)
        low, high, units = low * noise, high * noise, "absolute"
        border = "reflect" if border == "replicate" else border  # copies would add up their noise

    dtype, offset = pixels.dtype, offset_of(pixels, border)
    pixels = pixels - offset if offset else pixels
    if border == "partial":  # no padding can stand for it, so this smoothing is done at once
        pixels = presmooth(pixels.astype(float), sigma, lengths, border, holes)
        bells, border = gaussian_passes(0, lengths), "replicate"

    window = np.array(window_for(pixels, bells))
    window[: len(lengths)] += chosen.size - 1 + 2 * MARGIN
    overlap = int(window[0]) - 1
    if border == "valid":  # an edge needs real neighbours, but theirs may be made up
        trim(pixels, np.maximum(window - 2, 1).tolist(), border)  # refuses too small a picture
        window, border = window.clip(1, 3), "replicate"
    sizes = window.tolist()
    measured = None if holes.measured is None else pad_measured(holes.measured, sizes, border)
    padded = Padded(pad(pixels, sizes, border), measured, offset, bells, lengths, overlap, dtype)
    return padded, low, high, units


def noise_gain(bells: Passes, operator: Operator, lengths: Lengths) -> float:
    """Return how much of a pixel's noise reaches the noisiest component of the gradient."""
    # Noise passes a filter as the root of the sum of its squared weights: its answer to one pixel.
    answer = functools.reduce(np.multiply.outer, bells.values())
    slopes = apply_operator(np.pad(answer, operator.size // 2), operator, lengths, "zero")
    return max(float(np.linalg.norm(slope)) for slope in slopes)

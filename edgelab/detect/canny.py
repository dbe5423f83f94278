"""Canny's edge detector: smooth, differentiate, thin, and follow. Lesson 8 builds it.

Thinning is in `suppression.py`, following in `thresholds.py`, and close calls in `ties.py`.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.explanation import Explanation, explain
from edgelab.detect.suppression import keep_crests
from edgelab.detect.thresholds import as_low_and_high, follow, to_absolute, too_weak, yardstick
from edgelab.detect.ties import forget_rounding, reaches
from edgelab.filters import operators
from edgelab.filters.banded import multiply_passes
from edgelab.filters.borders import crop_to, pad, trim
from edgelab.filters.derivatives import Gradient, gradient
from edgelab.filters.gaussians import offset_of
from edgelab.filters.linear import window_of
from edgelab.filters.multichannel import color_gradient
from edgelab.filters.operators import OperatorLike
from edgelab.filters.smoothing import gaussian, gaussian_weights
from edgelab.filters.strips import strips
from edgelab.images.validation import BoolArray, FloatArray, IntArray, as_image

# The gradient reaches this far beyond the frame: a pixel's neighbours need neighbours too.
MARGIN = 2
INSIDE = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]


def canny(
    image: ArrayLike,
    sigma: float = 2,
    low: float = 0.05,
    high: float = 0.2,
    units: str = "relative",
    *,
    operator: OperatorLike = "sobel",
    suppression: str = "interpolated",
    border: str = "replicate",
    channel_axis: int | None = None,
) -> BoolArray:
    """Find thin, connected edges.

    The edges depend on the values of the picture alone, not on their type. Flipping or
    transposing the picture flips or transposes them.

    Parameters
    ----------
    image : array_like of shape (H, W)
    sigma : float
        The Gaussian smoothing in pixels: the scale of the edges to find.
    low, high : float
        An edge must reach `high` somewhere, and is followed as long as it stays at `low`.
    units : {"relative", "absolute", "quantile"}
        The thresholds are fractions of the largest gradient magnitude, gray levels a pixel, or
        quantiles of the gradient magnitude over all pixels.
    operator : str, array_like or Operator
        As for `gradient`.
    suppression : {"interpolated", "sector"}
        As for `suppress_non_maxima`.
    border : str
        As for `correlate`.
    channel_axis : int, optional
        The axis of any number of channels. They give one edge map, by way of `color_gradient`.

    Returns
    -------
    ndarray of bool

    See Also
    --------
    canny_stages : The same, with every intermediate picture.
    subpixel_edges : The same edges, located to a fraction of a pixel.

    References
    ----------
    J. Canny, "A computational approach to edge detection", IEEE PAMI 8(6), 1986.
    Burger & Burge, *Digital Image Processing*, section 6.5.

    Examples
    --------
    >>> el.canny([[0, 0, 0, 9, 9, 9]] * 2).astype(int)
    array([[0, 0, 0, 1, 0, 0],
           [0, 0, 0, 1, 0, 0]])
    """
    low, high = as_low_and_high(low, high, units)
    padded = pad_once(image, sigma, operator, border, channel_axis)

    found = []
    for strip in strips(padded.pixels, padded.overlap):  # small arrays are quicker than large ones
        smoothed = smooth(strip, padded.sigma)
        slope = differentiate(smoothed, operator)
        magnitude = slope.magnitude[INSIDE]
        crests = keep_crests(slope, suppression, floor=too_weak(magnitude, low, units))[INSIDE]
        found.append((crests, magnitude[crests], yardstick(magnitude, units)))

    crests, strengths, scale = map(np.concatenate, zip(*found, strict=True))
    low, high = to_absolute(scale, [low, high], units)
    return follow(crests, strengths, low, high)


def canny_stages(
    image: ArrayLike,
    sigma: float = 2,
    low: float = 0.05,
    high: float = 0.2,
    units: str = "relative",
    *,
    operator: OperatorLike = "sobel",
    suppression: str = "interpolated",
    border: str = "replicate",
    channel_axis: int | None = None,
) -> "CannyStages":
    """Run `canny` and keep every intermediate picture.

    Parameters
    ----------
    image, sigma, low, high, units, operator, suppression, border, channel_axis
        As for `canny`.

    Returns
    -------
    CannyStages

    Examples
    --------
    >>> stages = el.canny_stages(el.patterns.disc(64))
    >>> len(stages.chains), stages.edges.shape
    (1, (64, 64))
    """
    low, high = as_low_and_high(low, high, units)
    padded = pad_once(image, sigma, operator, border, channel_axis)

    smoothed = smooth(padded.pixels, padded.sigma)
    slope = differentiate(smoothed, operator)
    magnitude = slope.magnitude[INSIDE]
    crests = keep_crests(slope, suppression)[INSIDE]
    low, high = to_absolute(magnitude, [low, high], units)
    edges = follow(crests, magnitude[crests], low, high)

    strong = crests & reaches(magnitude, high)
    smoothed = crop_to(smoothed, edges.shape)
    if channel_axis is not None:
        smoothed = np.moveaxis(smoothed, -1, channel_axis)
    return CannyStages(
        smoothed=(smoothed + padded.offset).astype(padded.dtype),
        gradient=Gradient(tuple(part[INSIDE].astype(padded.dtype) for part in slope.components)),
        thinned=(magnitude * crests).astype(padded.dtype),
        low=low,
        high=high,
        strong=strong,
        weak=crests & reaches(magnitude, low) & ~strong,
        edges=edges,
        suppression=suppression,
    )


def smooth(pixels: FloatArray, sigma: float) -> FloatArray:
    """Apply the Gaussian wherever it fits, in float64."""
    weights = gaussian_weights(sigma)
    return multiply_passes(pixels, {0: weights, 1: weights})


def differentiate(smoothed: FloatArray, operator: OperatorLike) -> Gradient:
    """Take the gradient wherever the operator fits. Channels, on a last axis, give one gradient."""
    if smoothed.ndim == 2:
        slope = gradient(smoothed, operator, border="valid")
    else:
        slope = color_gradient(smoothed, operator, border="valid").vector
    return forget_rounding(slope, smoothed)


class Padded(NamedTuple):
    """A picture with all the border that the steps will use up."""

    pixels: FloatArray  # less the offset, and with any channels last
    offset: float
    sigma: float  # of the smoothing that is still to do
    overlap: int  # how many more rows it has than its edge map
    dtype: np.dtype  # of the results


def pad_once(
    image: ArrayLike, sigma: float, operator: OperatorLike, border: str, channel_axis: int | None
) -> Padded:
    """Check the picture, and pad it for all steps at once, so that none sees a frame."""
    pixels = as_image(image, dimensions=(2,), channel_axis=channel_axis)
    if channel_axis is not None:
        pixels, channel_axis = np.moveaxis(pixels, channel_axis, -1), -1
    dtype, offset = pixels.dtype, offset_of(pixels, border)
    pixels = pixels - offset if offset else pixels
    if border == "partial":  # no padding can stand for it, so this smoothing is done at once
        pixels = gaussian(pixels.astype(float), sigma, border=border, channel_axis=channel_axis)
        sigma, border = 0, "replicate"

    overlap = gaussian_weights(sigma).size - 1 + operators.operator(operator).size - 1 + 2 * MARGIN
    window = window_of(pixels, (0, 1), overlap + 1)
    if border == "valid":  # an edge needs real neighbours, but theirs may be made up
        trim(pixels, window_of(pixels, (0, 1), overlap - 1), border)  # refuses too small a picture
        window, border = window_of(pixels, (0, 1), 3), "replicate"
    return Padded(pad(pixels, window, border), offset, sigma, overlap, dtype)


@dataclass(frozen=True, eq=False)
class CannyStages:
    """Everything that Canny's detector computes on its way. `canny_stages` returns it.

    Attributes
    ----------
    smoothed : ndarray
        The picture after the Gaussian.
    gradient : Gradient
        Its gradient.
    thinned : ndarray
        The gradient magnitude on its crests, and zero elsewhere.
    low, high : float
        The two thresholds in gray levels a pixel.
    strong, weak : ndarray of bool
        The crest pixels that reach `high`, and those that reach only `low`.
    edges : ndarray of bool
        The strong pixels, and the weak ones that are connected to them.
    suppression : str
        The method that found the crests.

    Examples
    --------
    >>> stages = el.canny_stages(el.patterns.step(16))
    >>> print(stages.strong.sum(), stages.weak.sum())
    16 0
    """

    smoothed: FloatArray
    gradient: Gradient
    thinned: FloatArray
    low: float
    high: float
    strong: BoolArray
    weak: BoolArray
    edges: BoolArray
    suppression: str = "interpolated"

    @property
    def magnitude(self) -> FloatArray:
        """The gradient magnitude before suppression."""
        return self.gradient.magnitude

    @property
    def orientation(self) -> FloatArray:
        """The direction from dark to bright, in radians."""
        return self.gradient.orientation

    @cached_property
    def chains(self) -> list[IntArray]:
        """The edges as ordered lists of pixels, the longest first: see `edge_chains`."""
        from edgelab.detect.chains import edge_chains  # plain canny need not load scipy.sparse

        return edge_chains(self.edges)

    def explain(self, pixel: tuple[int, int]) -> Explanation:
        """Say why the pixel at ``(row, column)`` is or is not an edge.

        Examples
        --------
        >>> el.canny_stages([[0, 0, 2, 8, 9, 9]] * 3, sigma=0).explain((1, 2)).reason
        'An edge: it is a crest, and its magnitude, 4, reaches high = 0.8. It is strong.'
        """
        return explain(self, pixel)

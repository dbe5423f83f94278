"""Canny's edge detector: smooth, differentiate, thin, and follow. Lesson 8 builds it.

Thinning is in `suppression.py`, following in `thresholds.py`, and close calls in `ties.py`.
`preparing.py` checks the arguments and pads the picture.
"""

import functools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.explanation import Explanation, explain
from edgelab.detect.preparing import Padded, prepare
from edgelab.detect.suppression import keep_crests
from edgelab.detect.thresholds import follow, to_absolute, too_weak, yardstick
from edgelab.detect.ties import forget_rounding, reaches
from edgelab.filters.banded import multiply_passes
from edgelab.filters.borders import crop_to
from edgelab.filters.derivatives import Gradient, gradient
from edgelab.filters.multichannel import color_gradient
from edgelab.filters.operators import OperatorLike
from edgelab.filters.smoothing import mean_of_measured
from edgelab.images.axes import (
    Lengths,
)
from edgelab.images.validation import BoolArray, FloatArray, IntArray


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
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> BoolArray:
    """Find thin, connected edges.

    The edges depend on the values of the picture alone, not on their type. Flipping or
    transposing the picture flips or transposes them.

    Parameters
    ----------
    image : array_like
        A picture or a volume.
    sigma : float
        The Gaussian smoothing in pixels: the scale of the edges to find.
    low, high : float
        An edge must reach `high` somewhere, and is followed as long as it stays at `low`.
    units : {"relative", "absolute", "quantile", "noise"}
        The thresholds are fractions of the largest gradient magnitude, gray levels a pixel,
        quantiles of the magnitude over all pixels, or standard deviations of the noise in one
        component of the gradient, by `estimate_noise`. There, try 3 and 6.
    operator : str, array_like or Operator
        As for `gradient`.
    suppression : {"interpolated", "sector"}
        As for `suppress_non_maxima`.
    border : str
        As for `correlate`.
    channel_axis : int, optional
        The axis of any number of channels. They give one edge map, by way of `color_gradient`.
    mask, spacing
        As for `gaussian`. The outline of a hole is no edge.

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
    padded, low, high, units = prepare(
        image, sigma, low, high, units, operator, border, channel_axis, mask, spacing
    )

    found = []
    for strip in padded.strips():  # small arrays are quicker than large ones
        smoothed = smooth(strip)
        slope = differentiate(smoothed, operator, strip.lengths)
        magnitude = strip.inside(slope.magnitude)
        crests = strip.inside(keep_crests(slope, suppression, too_weak(magnitude, low, units)))
        scale = yardstick(magnitude, units, strip.measured_in(crests.shape))
        found.append((crests, magnitude[crests], scale))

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
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> "CannyStages":
    """Run `canny` and keep every intermediate picture.

    Parameters
    ----------
    image, sigma, low, high, units, operator, suppression, border, channel_axis, mask, spacing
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
    padded, low, high, units = prepare(
        image, sigma, low, high, units, operator, border, channel_axis, mask, spacing
    )

    smoothed = smooth(padded)
    slope = differentiate(smoothed, operator, padded.lengths)
    magnitude = padded.inside(slope.magnitude)
    crests = padded.inside(keep_crests(slope, suppression))
    measured = padded.measured_in(crests.shape)
    low, high = to_absolute(yardstick(magnitude, units, measured), [low, high], units)
    edges = follow(crests, magnitude[crests], low, high)

    strong = crests & reaches(magnitude, high)
    components = tuple(padded.inside(part).astype(padded.dtype) for part in slope.components)
    smoothed = crop_to(smoothed, edges.shape)
    if channel_axis is not None:
        smoothed = np.moveaxis(smoothed, -1, channel_axis)
    return CannyStages(
        smoothed=(smoothed + padded.offset).astype(padded.dtype),
        gradient=Gradient(components, mask=measured, spacing=slope.spacing),
        thinned=(magnitude * crests).astype(padded.dtype),
        low=low,
        high=high,
        strong=strong,
        weak=crests & reaches(magnitude, low) & ~strong,
        edges=edges,
        suppression=suppression,
    )


def smooth(padded: Padded) -> FloatArray:
    """Apply the Gaussian wherever it fits, in float64."""
    gaussian = functools.partial(multiply_passes, passes=padded.bells)
    if padded.measured is None:
        return gaussian(padded.pixels)
    return mean_of_measured(gaussian, padded.pixels, padded.measured)


def differentiate(smoothed: FloatArray, operator: OperatorLike, lengths: Lengths) -> Gradient:
    """Take the gradient wherever the operator fits. Channels, on a last axis, give one gradient."""
    spacing = tuple(lengths.values())
    if smoothed.ndim > len(spacing):
        slope = color_gradient(smoothed, operator, border="valid", spacing=spacing).vector
    else:
        slope = gradient(smoothed, operator, border="valid", spacing=spacing)
    return forget_rounding(slope, smoothed)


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

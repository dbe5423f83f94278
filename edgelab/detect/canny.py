"""Canny's edge detector: smooth, differentiate, thin, and follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.explanation import Explanation, explain
from edgelab.detect.quick import quick_edges
from edgelab.detect.referee import Referee
from edgelab.detect.slopes import Meter, inside, make_meter
from edgelab.detect.thresholds import as_low_and_high, grow, reaches, to_absolute
from edgelab.filters import operators
from edgelab.filters.derivatives import Gradient
from edgelab.filters.operators import OperatorLike
from edgelab.images.validation import BoolArray, FloatArray, IntArray, as_image

_STRIP_PIXELS, _MIN_STRIP_HEIGHT = 20_000, 30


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
    pixels = as_image(image, dimensions=(2,), channel_axis=channel_axis)
    levels = as_low_and_high(low, high, units)
    mask = operators.operator(operator).three_by_three
    if mask and channel_axis is None:
        edges = quick_edges(Referee(pixels, sigma, mask, suppression, border), levels, units)
        if edges is not None:
            return edges
    meter = make_meter(pixels, sigma, operator, border, channel_axis)
    return find_edges(meter, levels, units, suppression)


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
) -> CannyStages:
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
    pixels = as_image(image, dimensions=(2,), channel_axis=channel_axis)
    levels = as_low_and_high(low, high, units)
    meter = make_meter(pixels, sigma, operator, border, channel_axis)
    slopes = meter.measure()
    magnitude = inside(slopes.gradient.magnitude)
    low, high = to_absolute(magnitude, levels, units)
    thinned = magnitude * slopes.crests(0, suppression)
    strong, candidates = reaches(thinned, high), reaches(thinned, low)
    components = (inside(part).astype(pixels.dtype) for part in slopes.gradient.components)
    smoothed = (inside(slopes.smoothed) + meter.offset).astype(pixels.dtype)
    return CannyStages(
        smoothed=smoothed if channel_axis is None else np.moveaxis(smoothed, -1, channel_axis),
        gradient=Gradient(tuple(components)),
        thinned=thinned.astype(pixels.dtype),
        low=low,
        high=high,
        strong=strong,
        weak=candidates & ~strong,
        edges=grow(strong, within=candidates),
        suppression=suppression,
    )


def find_edges(meter: Meter, levels: list[float], units: str, suppression: str) -> BoolArray:
    """Do what `canny_stages` does, a strip at a time, and keep nothing but the crests."""
    height, width = meter.shape
    if units == "quantile":  # a quantile needs every magnitude at once
        levels = to_absolute(inside(meter.measure().gradient.magnitude), levels, units)
        units = "absolute"
    crests, strengths, largest = np.empty(meter.shape, bool), [], 0.0
    strip_height = max(_STRIP_PIXELS // width, _MIN_STRIP_HEIGHT)
    for top in range(0, height, strip_height):
        # One more row on each side, because a tie can involve the next crest.
        first, bottom = max(top - 1, 0), min(top + strip_height, height)
        slopes = meter.measure(first, min(bottom + 1, height))
        rows = slice(top - first, bottom - first)
        magnitude = inside(slopes.gradient.magnitude)[rows]
        # A relative threshold can only rise, so what is too weak for it now will stay so.
        largest = max(largest, float(magnitude.max()))
        low, high = to_absolute(np.array(largest), levels, units)
        crests[top:bottom] = slopes.crests(low, suppression)[rows]
        strengths.append(magnitude[crests[top:bottom]])

    strength, places = np.concatenate(strengths), np.flatnonzero(crests)
    strong = np.zeros_like(crests)
    strong.ravel()[places], crests.ravel()[places] = reaches(strength, high), reaches(strength, low)
    return grow(strong, within=crests)

"""Canny's edge detector: smooth, differentiate, thin, and follow."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.suppression import find_crests
from edgelab.detect.thresholds import as_low_and_high, grow, reaches, to_absolute
from edgelab.filters import operators
from edgelab.filters.borders import pad, trim
from edgelab.filters.derivatives import Gradient, gradient
from edgelab.filters.operators import OperatorLike
from edgelab.filters.smoothing import gaussian_weights, presmooth
from edgelab.images.validation import BoolArray, FloatArray, IntArray, as_image

# A slope this small beside the gray level itself is left over from rounding.
_ROUNDING = 16 * np.finfo(np.float64).eps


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
    pixels = as_image(image, dimensions=(2,))
    levels = as_low_and_high(low, high, units)
    slopes = measure_slopes(pixels, sigma, operator, border)
    return slopes.edges(levels, units, suppression)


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
) -> CannyStages:
    """Run `canny` and keep every intermediate picture.

    Parameters
    ----------
    image, sigma, low, high, units, operator, suppression, border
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
    pixels = as_image(image, dimensions=(2,))
    levels = as_low_and_high(low, high, units)
    slopes = measure_slopes(pixels, sigma, operator, border)
    low, high = slopes.thresholds(levels, units)
    thinned = slopes.inside(slopes.gradient.magnitude) * slopes.crests(0, suppression)
    strong, candidates = reaches(thinned, high), reaches(thinned, low)
    components = (slopes.inside(part).astype(pixels.dtype) for part in slopes.gradient.components)
    return CannyStages(
        smoothed=(slopes.inside(slopes.smoothed) + slopes.offset).astype(pixels.dtype),
        gradient=Gradient(tuple(components)),
        thinned=thinned.astype(pixels.dtype),
        low=low,
        high=high,
        strong=strong,
        weak=candidates & ~strong,
        edges=grow(strong, within=candidates),
    )


@dataclass(frozen=True, eq=False)
class Slopes:
    """The smoothed picture and its gradient, with a margin of one pixel all round.

    The margin gives the pixels on the frame real neighbours to be compared with.
    """

    smoothed: FloatArray  # less the offset
    offset: float
    gradient: Gradient

    @staticmethod
    def inside(array: np.ndarray) -> np.ndarray:
        """Cut the margin off."""
        return array[1:-1, 1:-1]

    def thresholds(self, levels: list[float], units: str) -> list[float]:
        """Convert `levels` to gray levels a pixel."""
        return to_absolute(self.inside(self.gradient.magnitude), levels, units)

    def crests(self, low: float, suppression: str) -> BoolArray:
        """Mark the maxima along the gradient that reach `low`."""
        magnitude = self.gradient.magnitude
        candidates = reaches(magnitude, low)
        candidates[candidates] = magnitude[candidates] > _ROUNDING * abs(self.smoothed[candidates])
        return self.inside(find_crests(self.gradient, candidates, suppression))

    def edges(self, levels: list[float], units: str, suppression: str) -> BoolArray:
        """Thin the gradient, and follow the strong crests along the weak ones."""
        low, high = self.thresholds(levels, units)
        crests = self.crests(low, suppression)
        return grow(crests & reaches(self.inside(self.gradient.magnitude), high), within=crests)


def measure_slopes(image: FloatArray, sigma: float, operator: OperatorLike, border: str) -> Slopes:
    """Smooth and differentiate a validated picture."""
    chosen = operators.operator(operator)
    # Always float64: in float32, rounding would decide a few close comparisons, and those would
    # come out differently for another input type or after a transpose. Removing an offset keeps
    # the digits for the contrast.
    offset = 0.0 if border == "zero" else float(np.clip(0, image.min(), image.max()))
    values = np.subtract(image, offset, dtype=np.float64)
    mask_size = max(chosen.x_mask.shape)
    margin = [mask_size + 2] * 2  # what the operator needs, and one pixel more on each side

    if border in ("replicate", "zero"):  # these paddings can be padded again and stay the same
        smoothed = presmooth(pad(values, margin, border), sigma, (0, 1), border)
    elif border == "valid":
        trim(values, [gaussian_weights(sigma).size + mask_size + 1] * 2, border)  # does it fit?
        smoothed = presmooth(values, sigma, (0, 1), border)
    else:
        outside = "replicate" if border == "partial" else border
        smoothed = pad(presmooth(values, sigma, (0, 1), border), margin, outside)
    slope = gradient(smoothed, chosen, border="valid")
    return Slopes(trim(smoothed, [mask_size] * 2, "valid"), offset, slope)

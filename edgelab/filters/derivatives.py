"""Differences, the gradient and the directional derivative."""

import functools
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters import operators
from edgelab.filters.borders import pad, trim
from edgelab.filters.linear import along_axis, apply_mask, apply_passes, fit_mask, window_of
from edgelab.filters.operators import Operator, OperatorLike, Weights, as_floats
from edgelab.filters.recursive import filter_and_relax
from edgelab.filters.smoothing import presmooth
from edgelab.filters.strips import in_strips
from edgelab.images.validation import (
    FloatArray,
    as_axis,
    as_choice,
    as_image,
    as_real_array,
    spatial_axes,
)

NORMS = ("l2", "l1", "linf")


@dataclass(frozen=True, eq=False)
class Gradient:
    """The slope at every pixel, in gray levels a pixel. `gradient` returns it.

    Attributes
    ----------
    components : tuple of ndarray
        The derivatives in the order x, y, z, as far as the image has them.
    norm : {"l2", "l1", "linf"}
        How `magnitude` combines the components.

    Examples
    --------
    >>> slope = el.Gradient((np.array([3.0]), np.array([4.0])))
    >>> slope.magnitude, np.degrees(slope.orientation).round()
    (array([5.]), array([53.]))
    """

    components: tuple[FloatArray, ...]
    norm: str = "l2"

    @property
    def x(self) -> FloatArray:
        """The derivative towards the right, along the last axis."""
        return self.components[0]

    @property
    def y(self) -> FloatArray:
        """The derivative downwards."""
        return self._component(1)

    @property
    def z(self) -> FloatArray:
        """The derivative from one slice of a volume to the next, along the first axis."""
        return self._component(2)

    @cached_property
    def magnitude(self) -> FloatArray:
        """The length of the gradient: the strength of the edge."""
        if self.norm == "l1":
            return functools.reduce(np.add, map(np.abs, self.components))
        if self.norm == "linf":
            return functools.reduce(np.maximum, map(np.abs, self.components))
        try:
            with np.errstate(over="raise", under="raise"):
                (length,) = in_strips(_euclidean_length, *map(np.atleast_1d, self.components))
                return length.reshape(np.shape(self.x))
        except FloatingPointError:  # hypot is slower, but it never forms the squares
            return np.abs(functools.reduce(np.hypot, self.components))

    @cached_property
    def orientation(self) -> FloatArray:
        """The direction from dark to bright, ``atan2(y, x)``, in radians from −π to π."""
        y = self.y if len(self.components) > 1 else np.zeros_like(self.x)
        # Adding zero turns −0 into +0, so that "left" is always +π and "flat" always 0.
        return np.arctan2(y + 0.0, self.x + 0.0)

    def _component(self, index: int) -> FloatArray:
        if index >= len(self.components):
            count = len(self.components)
            raise AttributeError(f"The gradient of a {count}-D array has no {'xyz'[index]}.")
        return self.components[index]


def difference(
    image: ArrayLike,
    kind: str = "central",
    *,
    axis: int = -1,
    border: str = "replicate",
    channel_axis: int | None = None,
) -> FloatArray:
    """Estimate the first derivative along one axis from two samples.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    kind : {"central", "forward", "backward"}
        ``(f[i+1] - f[i-1]) / 2``, ``f[i+1] - f[i]`` or ``f[i] - f[i-1]``.
    axis : int
        Counted among the spatial axes: −1 is x, and −2 is y.
    border, channel_axis
        As for `correlate`.

    Returns
    -------
    ndarray

    References
    ----------
    Jähne, *Digital Image Processing*, section 12.4.3.

    Examples
    --------
    >>> el.difference([0, 0, 6, 6]), el.difference([0, 0, 6, 6], "forward")
    (array([0., 3., 3., 0.]), array([0., 6., 0., 0.]))
    """
    weights = operators.DIFFERENCES[as_choice(kind, "kind", operators.DIFFERENCES)]
    if border == "valid":  # the zero that centres a one-sided mask needs no pixel
        weights = tuple(np.trim_zeros(list(weights)))
    return _filter_along(image, weights, axis, border, channel_axis)


def second_difference(
    image: ArrayLike, *, axis: int = -1, border: str = "replicate", channel_axis: int | None = None
) -> FloatArray:
    """Estimate the second derivative along one axis: ``f[i-1] - 2 f[i] + f[i+1]``.

    Parameters
    ----------
    image, axis, border, channel_axis
        As for `difference`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.second_difference([0, 0, 6, 6])
    array([ 0.,  6., -6.,  0.])
    """
    return _filter_along(image, operators.SECOND_DIFFERENCE, axis, border, channel_axis)


def gradient(
    image: ArrayLike,
    operator: OperatorLike = "sobel",
    sigma: float = 0,
    *,
    norm: str = "l2",
    border: str = "replicate",
    channel_axis: int | None = None,
) -> Gradient:
    """Estimate the derivative along every axis.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    operator : str, array_like or Operator
        One of `operator_names`, or an x mask of your own.
    sigma : float
        The Gaussian smoothing applied first, in pixels.
    norm : {"l2", "l1", "linf"}
        The magnitude as the Euclidean length, the sum of the absolute components, or the largest.
    border, channel_axis
        As for `correlate`. With ``"valid"``, all components cover the same pixels.

    Returns
    -------
    Gradient
        With ``x``, ``y``, ``magnitude`` and ``orientation``, and ``z`` for a volume.

    References
    ----------
    Burger & Burge, *Digital Image Processing*, sections 6.2 and 6.3.1.

    Examples
    --------
    >>> y, x = np.mgrid[:5, :5]
    >>> slope = el.gradient(3 * x + 4 * y)
    >>> print(slope.x[2, 2], slope.y[2, 2], slope.magnitude[2, 2])
    3.0 4.0 5.0
    """
    pixels = as_image(image, channel_axis=channel_axis)
    chosen = operators.operator(operator)
    as_choice(norm, "norm", NORMS)
    axes = spatial_axes(pixels, channel_axis)
    smoothed = presmooth(pixels, sigma, axes, border)
    window = window_of(smoothed, axes, chosen.size)
    if chosen.three_by_three and len(axes) == smoothed.ndim == 2 and border != "partial":
        trim(smoothed, window, border)  # refuses a picture that is too small for "valid"
        padded = smoothed if border == "valid" else pad(smoothed, window, border)
        slopes = functools.partial(_slopes_3x3, weights=chosen.three_by_three)
        return Gradient(tuple(in_strips(slopes, padded, overlap=2)), norm)
    components = [_derivative(smoothed, chosen, axis, border, channel_axis) for axis in axes]
    return Gradient(tuple(trim(part, window, border) for part in reversed(components)), norm)


def directional_derivative(
    image: ArrayLike,
    direction: ArrayLike,
    operator: OperatorLike = "sobel",
    sigma: float = 0,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
) -> FloatArray:
    """Estimate the slope along one direction: the gradient times a unit vector.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    direction : float or sequence of float
        An angle in radians (for a picture), or a vector ``(x, y)`` or ``(x, y, z)`` of any length.
    operator, sigma, border, channel_axis
        As for `gradient`.

    Returns
    -------
    ndarray

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.4.

    Examples
    --------
    >>> y, x = np.mgrid[:5, :5]
    >>> print(el.directional_derivative(3 * x + 4 * y, np.pi / 2)[2, 2].round(6))
    4.0
    """
    parts = gradient(image, operator, sigma, border=border, channel_axis=channel_axis).components
    vector = as_real_array(direction, "direction").astype(np.float64)
    if vector.ndim == 0:
        vector = np.array([np.cos(vector), np.sin(vector)])
    if vector.shape != (len(parts),) or not vector.any():
        raise ValueError(
            f"For a {len(parts)}-D image, direction must be a vector of {len(parts)} numbers, "
            "not all zero. An angle describes a direction in 2-D only."
        )
    unit = vector / np.linalg.norm(vector)
    terms = (float(weight) * part for weight, part in zip(unit, parts, strict=True))
    return functools.reduce(np.add, terms)


def _slopes_3x3(image: FloatArray, weights: tuple[float, float]) -> list[FloatArray]:
    """Apply an operator of Sobel's kind where it fits, by adding up shifted copies."""
    # NumPy is quickest on one long row, in which the pixel below lies `width` places on.
    (corner, side), (height, width), pixels = weights, image.shape, image.ravel()
    slopes, long_row = [], np.empty((height - 2) * width, image.dtype)
    for along, across in ((1, width), (width, 1)):
        change = pixels[2 * along :] - pixels[: -2 * along]
        total = np.add(change[2 * across :], change[: -2 * across], out=long_row[:-2])
        total *= corner
        change *= side
        total += change[across:-across]
        slopes.append(long_row.reshape(-1, width)[:, :-2].copy())  # less where two rows meet
    return slopes


def _euclidean_length(first: FloatArray, *others: FloatArray) -> list[FloatArray]:
    total = np.square(first, dtype=np.result_type(first, *others, np.float32))
    for other in others:
        total += np.square(other, dtype=total.dtype)
    return [np.sqrt(total, out=total)]


def _derivative(
    image: FloatArray, operator: Operator, axis: int, border: str, channel_axis: int | None
) -> FloatArray:
    axes = spatial_axes(image, channel_axis)
    if operator.factors is not None:
        smoothing, slope = map(as_floats, operator.factors)
        across = {other: smoothing for other in axes if other != axis and smoothing.size > 1}
        # The difference comes first: it removes a large offset before any rounding happens.
        if operator.beta:
            along = filter_and_relax(image, slope, float(operator.beta), axis, border)
            return apply_passes(along, across, border)
        return apply_passes(image, {axis: slope} | across, border)
    if len(axes) != 2:
        raise ValueError(
            "This mask does not split into a difference and a smoothing across it, "
            f"so it suits a 2-D picture only, and the image is {len(axes)}-D."
        )
    mask = operator.kernel if axis == axes[-1] else operator.kernel.T
    return apply_mask(image, fit_mask(mask, image, channel_axis), border)


def _filter_along(
    image: ArrayLike, weights: Weights, axis: int, border: str, channel_axis: int | None
) -> FloatArray:
    pixels = as_image(image, channel_axis=channel_axis)
    axes = spatial_axes(pixels, channel_axis)
    mask = along_axis(as_floats(weights), axes[as_axis(axis, len(axes))], pixels.ndim)
    return trim(apply_mask(pixels, mask, border), mask.shape, border)

"""Differences, the gradient and the directional derivative."""

import functools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import ArrayLike

from edgelab.filters import operators
from edgelab.filters.borders import pad, trim
from edgelab.filters.linear import along_axis, apply_mask, apply_passes, window_of
from edgelab.filters.operators import Operator, OperatorLike, Weights, as_floats
from edgelab.filters.recursive import filter_and_relax
from edgelab.filters.smoothing import presmooth
from edgelab.filters.strips import in_strips
from edgelab.images.axes import (
    Lengths,
    as_axis,
    as_lengths,
    spatial_axes,
)
from edgelab.images.holes import Holes, as_measured
from edgelab.images.parameters import as_choice
from edgelab.images.validation import BoolArray, FloatArray, as_real_array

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
    mask : ndarray of bool or None
        The pixels that hold a measurement, if some do not. The others have no slope.
    spacing : tuple of float or None
        The lengths of a pixel in the array's order, if they were given.

    Examples
    --------
    >>> slope = el.Gradient((np.array([3.0]), np.array([4.0])))
    >>> slope.magnitude, np.degrees(slope.orientation).round()
    (array([5.]), array([53.]))
    """

    components: tuple[FloatArray, ...]
    norm: str = "l2"
    mask: BoolArray | None = None
    spacing: tuple[float, ...] | None = None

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
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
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
    mask, spacing
        As for `gaussian`.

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
    return _filter_along(image, weights, axis, border, channel_axis, mask, spacing)


def second_difference(
    image: ArrayLike,
    *,
    axis: int = -1,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Estimate the second derivative along one axis: ``f[i-1] - 2 f[i] + f[i+1]``.

    Parameters
    ----------
    image, axis, border, channel_axis
        As for `difference`.
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.second_difference([0, 0, 6, 6])
    array([ 0.,  6., -6.,  0.])
    """
    return _filter_along(
        image, operators.SECOND_DIFFERENCE, axis, border, channel_axis, mask, spacing
    )


def gradient(
    image: ArrayLike,
    operator: OperatorLike = "sobel",
    sigma: float = 0,
    *,
    norm: str = "l2",
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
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
    mask, spacing
        As for `gaussian`.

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
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    chosen = operators.operator(operator)
    as_choice(norm, "norm", NORMS)
    lengths = as_lengths(spacing, spatial_axes(pixels, channel_axis))
    smoothed = presmooth(pixels, sigma, lengths, border, holes)
    slopes = tuple(map(holes.zero, apply_operator(smoothed, chosen, lengths, border)))
    given = None if spacing is None else tuple(lengths.values())
    return Gradient(slopes, norm, holes.under(slopes[0]), given)


def directional_derivative(
    image: ArrayLike,
    direction: ArrayLike,
    operator: OperatorLike = "sobel",
    sigma: float = 0,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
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
    mask, spacing
        As for `gaussian`.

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
    slope = gradient(
        image, operator, sigma, border=border, channel_axis=channel_axis, mask=mask, spacing=spacing
    )
    parts, holes = slope.components, Holes(slope.mask, np.ma.isMaskedArray(image))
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
    return holes.mark(functools.reduce(np.add, terms))


def apply_operator(
    image: FloatArray, operator: Operator, lengths: Lengths, border: str
) -> list[FloatArray]:
    """Differentiate a validated array along x, y and z, as far as it has them."""
    axes = tuple(lengths)
    window = window_of(image, axes, operator.size)
    if operator.three_by_three and len(axes) == image.ndim > 1 and border != "partial":
        trim(image, window, border)  # refuses a picture that is too small for "valid"
        padded = image if border == "valid" else pad(image, window, border)
        of_strip = functools.partial(_slopes_3x3, weights=operator.three_by_three)
        slopes = in_strips(of_strip, padded, overlap=2)
    else:
        slopes = [
            trim(_derivative(image, operator, axis, axes, border), window, border)
            for axis in reversed(axes)
        ]
    return list(map(per_length, slopes, reversed(lengths.values())))


def per_length(change: FloatArray, *lengths: float) -> FloatArray:
    """Turn a change from pixel to pixel into one for each unit of length, once for each order."""
    return change if math.prod(lengths) == 1 else change / math.prod(lengths)


def _slopes_3x3(image: FloatArray, weights: tuple[float, float]) -> list[FloatArray]:
    """Apply an operator of Sobel's kind where it fits, by adding up shifted copies."""
    # NumPy is quickest on one long row, in which the pixel below lies a width further on.
    image, slopes = np.ascontiguousarray(image), list[FloatArray]()
    steps = [math.prod(image.shape[axis + 1 :]) for axis in reversed(range(image.ndim))]
    for index, along in enumerate(steps):
        change, (corner, side) = image.ravel()[2 * along :] - image.ravel()[: -2 * along], weights
        for across in steps[:index] + steps[index + 1 :]:
            total = change[2 * across :] + change[: -2 * across]
            total *= corner
            change *= side
            total += change[across:-across]
            change, corner, side = total, 2 * corner, 2 * side  # the difference is halved once
        slopes.append(as_strided(change, [side - 2 for side in image.shape], image.strides).copy())
    return slopes


def _euclidean_length(first: FloatArray, *others: FloatArray) -> list[FloatArray]:
    total = np.square(first, dtype=np.result_type(first, *others, np.float32))
    for other in others:
        total += np.square(other, dtype=total.dtype)
    return [np.sqrt(total, out=total)]


def _derivative(
    image: FloatArray, operator: Operator, axis: int, axes: tuple[int, ...], border: str
) -> FloatArray:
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
    channels = tuple(other for other in range(image.ndim) if other not in axes)
    return apply_mask(image, np.expand_dims(mask, channels), border)


def _filter_along(
    image: ArrayLike,
    weights: Weights,
    axis: int,
    border: str,
    channel_axis: int | None,
    mask: ArrayLike | None,
    spacing: ArrayLike | None,
) -> FloatArray:
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis, spacing=spacing)
    lengths = as_lengths(spacing, spatial_axes(pixels, channel_axis))
    axis = list(lengths)[as_axis(axis, len(lengths))]
    order = 2 if weights == operators.SECOND_DIFFERENCE else 1
    stencil = along_axis(as_floats(weights) / lengths[axis] ** order, axis, pixels.ndim)
    return holes.blank(trim(apply_mask(pixels, stencil, border), stencil.shape, border))

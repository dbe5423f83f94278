"""One gradient for a picture with several channels, from S = JᵀJ."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient, gradient
from edgelab.filters.operators import OperatorLike
from edgelab.images.axes import (
    likely_channel_axis,
)
from edgelab.images.holes import as_measured
from edgelab.images.parameters import warn
from edgelab.images.validation import FloatArray, as_unmasked

_TIE = 1e-5  # channels that cancel to this fraction do not say which side is the brighter


@dataclass(frozen=True, eq=False)
class ColorGradient:
    """The derivatives of all channels, and what follows from them. `color_gradient` returns it.

    Attributes
    ----------
    channels : Gradient
        The gradient of each channel, with the channels along the first axis.

    Examples
    --------
    Red rises where green falls. Their sum is flat, but the edge is there.

    >>> x = np.tile(np.arange(3.0), (3, 1))
    >>> found = el.color_gradient(np.dstack([3 * x, -3 * x]))
    >>> found.matrix[1, 1]
    array([[18.,  0.],
           [ 0.,  0.]])
    """

    channels: Gradient

    @property
    def jacobian(self) -> FloatArray:
        """J: the picture's shape, then a row for each channel and a column for x, y and z."""
        return np.moveaxis(np.stack(self.channels.components, axis=-1), 0, -2)

    @cached_property
    def matrix(self) -> FloatArray:
        """S = JᵀJ: the picture's shape followed by (n, n), in the order x, y, z."""
        return self._scaled_matrix() * self._unit * self._unit

    @property
    def trace(self) -> FloatArray:
        """The sum of all squared derivatives, which is also the sum of the eigenvalues."""
        return np.trace(self.matrix, axis1=-2, axis2=-1)

    @property
    def eigenvalues(self) -> FloatArray:
        """From the largest to the smallest, stacked along a new first axis."""
        return self._principal_axes[0] * self._unit * self._unit

    @cached_property
    def magnitude(self) -> FloatArray:
        """The root of the largest eigenvalue: the steepest change of colour in any direction."""
        return np.sqrt(self._principal_axes[0][0]) * self._unit

    @property
    def coherence(self) -> FloatArray:
        """(λ1 − λ2) / (λ1 + λ2): 1 where the channels agree on a direction, and 0 where flat."""
        first, second = self._principal_axes[0][:2]
        return np.divide(first - second, first + second, out=np.zeros_like(first), where=first > 0)

    @cached_property
    def vector(self) -> Gradient:
        """An arrow of length `magnitude` along the steepest change.

        It points to where the sum of the channels rises. If that is level, it points to where the
        first channel that changes at all rises.
        """
        direction = self._principal_axes[1]
        rises = np.sum(
            [u * part for u, part in zip(direction, self.channels.components, strict=True)], axis=0
        )
        deciding, tie = rises.sum(axis=0), _TIE * self.magnitude
        for rise in rises:
            np.copyto(deciding, rise, where=np.abs(deciding) <= tie)
        length = np.copysign(self.magnitude, deciding)
        mask = None if self.channels.mask is None else self.channels.mask[0]
        return Gradient(tuple(length * u for u in direction), "l2", mask, self.channels.spacing)

    @property
    def orientation(self) -> FloatArray:
        """The angle of `vector` in radians, from −π to π."""
        return self.vector.orientation

    @cached_property
    def _unit(self) -> float:
        """1, unless the squares of the slopes would overflow or vanish."""
        largest = max(float(max(part.max(), -part.min())) for part in self.channels.components)
        return 1.0 if 1e-9 < largest < 1e9 or largest == 0 else 2.0 ** (math.frexp(largest)[1] - 1)

    def _scaled_matrix(self) -> FloatArray:
        count = len(self.channels.components)
        entries = [[self._entry(i, j) for j in range(count)] for i in range(count)]
        return np.moveaxis(np.array(entries), (0, 1), (-2, -1))

    def _entry(self, i: int, j: int) -> FloatArray:
        """Return an entry of S, in `_unit` squared."""
        pair = self.channels.components[i], self.channels.components[j]
        scaled = pair if self._unit == 1 else [part / self._unit for part in pair]
        return np.einsum("p...,p...->...", *scaled)

    @cached_property
    def _principal_axes(self) -> tuple[FloatArray, FloatArray]:
        """Return all eigenvalues, and the unit eigenvector of the largest."""
        if len(self.channels.components) > 2:
            values, vectors = np.linalg.eigh(self._scaled_matrix())
            return np.moveaxis(values.clip(0), -1, 0)[::-1], np.moveaxis(vectors[..., -1], -1, 0)
        xx, xy, yy = self._entry(0, 0), self._entry(0, 1), self._entry(1, 1)
        mean, half_difference = (xx + yy) / 2, (xx - yy) / 2
        spread = Gradient((half_difference, xy)).magnitude  # a quicker hypot
        # Of the two forms of the eigenvector, take the one without a cancellation in it.
        long = np.abs(half_difference) + spread
        direction = np.where(half_difference >= 0, [long, xy], [xy, long])
        direction[0][long == 0] = 1
        direction /= Gradient(tuple(direction)).magnitude
        return np.array([mean + spread, (mean - spread).clip(0)]), direction


def color_gradient(
    image: ArrayLike,
    operator: OperatorLike = "sobel",
    sigma: float = 0,
    channel_axis: int = -1,
    *,
    border: str = "replicate",
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> ColorGradient:
    """Combine the gradients of any number of channels, so that none can cancel another.

    One channel gives the ordinary gradient. Three equal channels give √3 times its magnitude.

    Parameters
    ----------
    image : array_like
        A picture or a volume, with one more axis for the channels. A 2-D array is one channel.
    operator, sigma, border
        As for `gradient`.
    channel_axis : int
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    ColorGradient
        With ``magnitude``, ``orientation``, ``coherence``, ``trace``, ``eigenvalues``, the
        ``matrix`` S and the ``jacobian``.

    References
    ----------
    Jähne, *Digital Image Processing*, section 12.8. S. Di Zenzo, "A note on the gradient of a
    multi-image", CVGIP 33(1), 1986.

    Examples
    --------
    >>> x = np.tile(np.arange(3.0), (3, 1))
    >>> print(el.color_gradient(np.dstack([3 * x, -4 * x])).magnitude[1, 1])
    5.0
    """
    given = as_unmasked(image)
    if given.ndim not in (2, 3, 4):
        raise ValueError(
            "image must be a picture or a volume with one more axis for the channels, "
            f"but its shape is {given.shape}."
        )
    if channel_axis == -1 and spacing is None and likely_channel_axis(given) == 0:
        warn(f"image has shape {given.shape}. If the channels come first, pass channel_axis=0.")
    axis = None if given.ndim == 2 else channel_axis
    pixels, holes = as_measured(image, mask, channel_axis=axis)

    planes = np.ascontiguousarray(pixels[None] if axis is None else np.moveaxis(pixels, axis, 0))
    mask = holes.measured if axis is None else holes.moved(axis, 0).measured
    return ColorGradient(
        gradient(planes, operator, sigma, border=border, channel_axis=0, mask=mask, spacing=spacing)
    )

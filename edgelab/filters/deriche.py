"""Deriche's gradient: smoothing of any width for a fixed number of operations a pixel."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient
from edgelab.images.axes import (
    spatial_axes,
)
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_number
from edgelab.images.validation import FloatArray


def deriche_gradient(
    image: ArrayLike,
    alpha: float = 1,
    *,
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
) -> Gradient:
    """Differentiate with ``n exp(-alpha |n|)``, and smooth across with its integral.

    Both masks are infinitely long, and run as recursions. The border is replicated for ever.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    alpha : float
        From 0.01 (wide) to 10 (the central difference). The smoothing has a standard deviation
        of about ``2 / alpha`` pixels.
    channel_axis : int, optional
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    Gradient

    References
    ----------
    R. Deriche, "Using Canny's criteria to derive a recursively implemented optimal edge
    detector", IJCV 1(2), 1987; and "Fast algorithms for low-level vision", IEEE PAMI 12(1), 1990.

    Examples
    --------
    >>> el.deriche_gradient([0, 0, 0, 100, 100, 100], alpha=1).x.round()
    array([ 7., 14., 23., 23., 14.,  7.])
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    alpha = as_number(alpha, "alpha", minimum=0.01, maximum=10)
    axes = spatial_axes(pixels, channel_axis)
    components = []
    for axis in reversed(axes):
        slope = _differentiate(pixels.astype(np.float64), alpha, axis)
        for other in (other for other in axes if other != axis):
            slope = _smooth(slope, alpha, other)
        components.append(holes.zero(slope.astype(pixels.dtype)))
    return Gradient(tuple(components), mask=holes.measured)


def _differentiate(image: FloatArray, alpha: float, axis: int) -> FloatArray:
    decay = np.exp(-alpha)
    weights = [0, (1 - decay) ** 3 / (2 * (1 + decay))]  # a unit ramp then gives 1
    return _run(image, weights, decay, axis, way=-1) - _run(image, weights, decay, axis, way=1)


def _smooth(image: FloatArray, alpha: float, axis: int) -> FloatArray:
    """Apply ``(1 + alpha |n|) exp(-alpha |n|)``: the pixel and its past, and then its future."""
    decay = np.exp(-alpha)
    past, future = [1, decay * (alpha - 1)], [0, decay * (alpha + 1), -(decay**2)]
    both = _run(image, past, decay, axis, way=1) + _run(image, future, decay, axis, way=-1)
    return both * ((1 - decay) ** 2 / (sum(past) + sum(future)))


def _run(image: FloatArray, weights: list[float], decay: float, axis: int, way: int) -> FloatArray:
    """Run ``out[n] = weights · in + 2 decay out[n-1] - decay² out[n-2]`` in one direction."""
    from scipy.signal import lfilter  # slow to import

    rows = np.moveaxis(image, axis, -1)[..., ::way]
    # Less its first value, a row has only zeros before it, as lfilter assumes.
    first = rows[..., :1]
    result = lfilter(weights, [1, -2 * decay, decay**2], rows - first)
    result += first * (sum(weights) / (1 - decay) ** 2)
    return np.moveaxis(result[..., ::way], -1, axis)

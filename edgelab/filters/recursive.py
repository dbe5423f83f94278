"""Recursive filters, whose output at one pixel is fed back into the next."""

import math

import numpy as np

from edgelab.filters.borders import pad
from edgelab.filters.linear import MAX_WINDOW, apply_passes
from edgelab.images.validation import FloatArray

_FORGOTTEN = 1e-9  # a pixel whose influence has decayed to this no longer counts


def relaxation_pole(beta: float) -> float:
    """Return the feedback that undoes the mask ``[-beta / 2, 1 + beta, -beta / 2]``."""
    if beta <= -0.5:
        raise ValueError(f"beta must be above -0.5 for a stable recursion, but it is {beta}.")
    return beta / (1 + beta + math.sqrt(1 + 2 * beta))


def relaxation_weights(beta: float) -> FloatArray:
    """Return what `relax` makes of one bright pixel, as far as that is not negligible."""
    pole = relaxation_pole(beta)
    reach = math.ceil(math.log(_FORGOTTEN, abs(pole))) if pole else 0
    if reach > MAX_WINDOW // 2:
        raise ValueError(f"With beta = {beta}, the recursion would reach {reach} pixels far.")
    return (1 - pole) / (1 + pole) * pole ** np.abs(np.arange(-reach, reach + 1))


def relax(image: FloatArray, beta: float, axis: int) -> FloatArray:
    """Run ``out[n] = (1 - pole) * in[n] + pole * out[n - 1]`` forward, and then backward.

    The second run cancels the shift of the first.
    """
    from scipy.signal import lfilter  # slow to import

    pole = relaxation_pole(beta)
    for _ in range(2):
        image = np.flip(lfilter([1 - pole], [1, -pole], image, axis), axis)
    return image


def filter_and_relax(
    image: FloatArray, weights: FloatArray, beta: float, axis: int, border: str
) -> FloatArray:
    """Correlate along `axis`, then `relax`. The result is not yet trimmed."""
    unrolled = np.convolve(weights, relaxation_weights(beta))
    if border == "partial":  # this rule is no padding, so it needs all the weights at once
        return apply_passes(image, {axis: unrolled}, border)
    # The recursion starts so far outside the frame that it has forgotten its start on arrival.
    window = [unrolled.size if other == axis else 1 for other in range(image.ndim)]
    filtered = apply_passes(pad(image, window, border), {axis: weights}, "replicate")
    inside = unrolled.size // 2 + np.arange(image.shape[axis])
    return relax(filtered, beta, axis).take(inside, axis).astype(image.dtype, copy=False)

"""The scale at which each edge stands out most, which tells how blurred it is."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient
from edgelab.filters.gaussians import partial_derivative, without_offset
from edgelab.images.holes import as_measured
from edgelab.images.validation import FloatArray, as_real_array


class DominantScale(NamedTuple):
    """The best scale at every pixel. `dominant_scale` returns it.

    Attributes
    ----------
    sigma : ndarray
        In pixels. On the middle of an edge, it is the blur of that edge.
    magnitude : ndarray
        The gradient magnitude at that scale, times the root of `sigma`.

    Examples
    --------
    >>> el.dominant_scale(np.zeros((1, 2))).magnitude
    array([[0., 0.]])
    """

    sigma: FloatArray
    magnitude: FloatArray


def dominant_scale(
    image: ArrayLike,
    sigmas: ArrayLike = (0.7, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11.2),
    *,
    mask: ArrayLike | None = None,
) -> DominantScale:
    """Find the sigma at which ``sqrt(sigma) * gradient magnitude`` is largest.

    For a step that was blurred by a Gaussian, that is the sigma of the blur.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    sigmas : sequence of float
        Three or more rising scales. The result is interpolated between them, and never lies
        beyond the first or the last.
    mask
        As for `gaussian`.

    Returns
    -------
    DominantScale

    References
    ----------
    T. Lindeberg, "Edge detection and ridge detection with automatic scale selection", IJCV 30(2),
    1998. Burger & Burge, *Digital Image Processing*, section 6.4.2.

    Examples
    --------
    >>> print(el.dominant_scale(el.patterns.step((1, 101), blur=3)).sigma[0, 50].round(1))
    3.0
    """
    pixels, holes = as_measured(image, mask)
    pixels = without_offset(pixels, "replicate")
    scales = as_real_array(sigmas, "sigmas").astype(np.float64)
    if scales.ndim != 1 or scales.size < 3 or scales[0] <= 0 or (np.diff(scales) <= 0).any():
        raise ValueError(f"sigmas must be three or more rising, positive numbers, not {scales}.")
    responses = np.array([sigma**0.5 * _steepness(pixels, sigma) for sigma in scales.tolist()])
    best = responses.argmax(axis=0)

    # The top of the parabola through the best response and its neighbours, over log sigma.
    middle, places = best.clip(1, scales.size - 2), np.log(scales)
    y0, y1, y2 = (np.take_along_axis(responses, middle[None] + i, 0)[0] for i in (-1, 0, 1))
    x0, x1, x2 = (places[middle + i] for i in (-1, 0, 1))
    rise, fall = (y1 - y0) / (x1 - x0), (y1 - y2) / (x2 - x1)
    share = np.divide(rise, rise + fall, out=np.zeros_like(rise), where=best == middle)
    top = np.where(best == middle, (x0 + x1 + share * (x2 - x0)) / 2, places[best])
    return DominantScale(np.exp(top).astype(pixels.dtype), holes.zero(responses.max(axis=0)))


def _steepness(image: FloatArray, sigma: float) -> FloatArray:
    smooth = dict.fromkeys(range(image.ndim), 0)
    slopes = [partial_derivative(image, sigma, smooth | {axis: 1}) for axis in smooth]
    return Gradient(tuple(slopes)).magnitude

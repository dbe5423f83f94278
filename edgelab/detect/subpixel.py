"""Edge positions to a fraction of a pixel."""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from edgelab.detect.canny import canny, differentiate, smooth
from edgelab.detect.preparing import prepare
from edgelab.filters.borders import crop_to
from edgelab.images.holes import as_measured
from edgelab.images.validation import BoolArray, FloatArray

_STENCILS = np.array([[0, 1, 0], [-0.5, 0, 0.5], [1, -2, 1]])  # by the order of the derivative


def subpixel_edges(
    image: ArrayLike,
    sigma: float = 2,
    low: float = 0.05,
    high: float = 0.2,
    units: str = "relative",
    *,
    correct_curvature: bool = True,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Move each pixel of `canny` along the gradient to where the magnitude really peaks.

    Across a smoothed edge the magnitude is a Gaussian bell, so its logarithm is a parabola,
    whose vertex is found from the 3×3 neighbourhood. No point moves by more than one pixel.

    Parameters
    ----------
    image, sigma, low, high, units
        As for `canny`. The method needs some smoothing: use a `sigma` of 0.7 or more.
    correct_curvature : bool
        Smoothing pulls an outline of radius R inwards by σ² / 2R. This undoes that with the
        curvature measured at each point, at the price of a little more scatter in noise.
    mask, spacing
        As for `canny`.

    Returns
    -------
    ndarray of float64, shape (N, 2), or (N, 3) for a volume
        Rows and columns, in the order of ``np.argwhere(canny(...))``. They count pixels, even
        with a `spacing`.

    Examples
    --------
    >>> points = el.subpixel_edges(el.patterns.step((2, 20), offset=0.3))
    >>> points.round(1)
    array([[0. , 9.8],
           [1. , 9.8]])
    """
    as_measured(
        image, mask, dimensions=(2, 3), spacing=spacing
    )  # there is no channel_axis to offer
    edges = canny(image, sigma, low, high, units, mask=mask, spacing=spacing)
    padded, *_ = prepare(image, sigma, low, high, units, mask=mask, spacing=spacing)
    smoothed, lengths = smooth(padded), np.array(list(padded.lengths.values()))
    slope = differentiate(smoothed, "sobel", padded.lengths)

    strength = padded.inside(slope.magnitude)[edges]
    normal = np.array([padded.inside(part)[edges] for part in slope.components[::-1]]) / strength
    step = normal.T / lengths  # one unit of length uphill, in pixels
    # The floor keeps the logarithm finite beside a perfectly sharp step.
    heights = np.log(np.maximum(_patches(slope.magnitude, edges) / strength, 1e-3))
    rise, bend = _along(step, heights), _along(step, heights, order=2)
    shift = np.divide(-rise, bend, out=np.zeros_like(rise), where=bend < -1e-9 / lengths.max() ** 2)

    if correct_curvature:
        patches = _patches(smoothed, edges)
        laplacian = sum(_derivative(patches, i, i) / side**2 for i, side in enumerate(lengths))
        curvature = (
            _along(step, patches, order=2) - laplacian
        ) / strength  # +1/R round a bright disc
        shift -= sigma**2 * curvature / 2
    one_pixel = 1 / np.linalg.norm(step, axis=1)
    return shift.clip(-one_pixel, one_pixel)[:, None] * step + np.argwhere(edges)


def _patches(padded: FloatArray, edges: BoolArray) -> FloatArray:
    """Return the 3×3 values round each edge pixel. The last axis counts the pixels."""
    windows = sliding_window_view(padded, (3,) * edges.ndim)
    return np.moveaxis(crop_to(windows, edges.shape)[edges], 0, -1)


def _along(step: FloatArray, patches: FloatArray, order: int = 1) -> FloatArray:
    """Return the first or second derivative at the centre of each patch, along its `step`."""
    terms = product(range(step.shape[1]), repeat=order)
    return np.sum([step[:, axes].prod(axis=1) * _derivative(patches, *axes) for axes in terms], 0)


def _derivative(patches: FloatArray, *axes: int) -> FloatArray:
    """Differentiate once along each of these axes, at the centre of each patch."""
    for axis in range(patches.ndim - 1):
        patches = np.tensordot(_STENCILS[axes.count(axis)], patches, 1)
    return patches

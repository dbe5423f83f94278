"""Edge positions to a fraction of a pixel."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from edgelab.detect.canny import INSIDE, canny, differentiate, pad_once, smooth
from edgelab.filters.borders import crop_to
from edgelab.images.validation import BoolArray, FloatArray, as_image

_MAX_SHIFT = 1.0


def subpixel_edges(
    image: ArrayLike,
    sigma: float = 2,
    low: float = 0.05,
    high: float = 0.2,
    units: str = "relative",
    *,
    correct_curvature: bool = True,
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

    Returns
    -------
    ndarray of float64, shape (N, 2)
        Rows and columns, in the order of ``np.argwhere(canny(...))``.

    Examples
    --------
    >>> points = el.subpixel_edges(el.patterns.step((2, 20), offset=0.3))
    >>> points.round(1)
    array([[0. , 9.8],
           [1. , 9.8]])
    """
    edges = canny(as_image(image, dimensions=(2,)), sigma, low, high, units)
    smoothed = smooth(pad_once(image, sigma, "sobel", "replicate", None).pixels, sigma)
    slope = differentiate(smoothed, "sobel")

    patches = _patches(slope.magnitude, edges)
    strength = patches[:, 1, 1]
    nx, ny = (part[INSIDE][edges] / strength for part in slope.components)
    # The floor keeps the logarithm finite beside a perfectly sharp step.
    heights = np.log(np.maximum(patches / strength[:, None, None], 1e-3))
    rise, bend = _slope_along(heights, nx, ny), _bend_along(heights, nx, ny)
    shift = np.divide(-rise, bend, out=np.zeros_like(rise), where=bend < -1e-9)

    if correct_curvature:
        # +1/R round a bright disc
        curvature = -_bend_along(_patches(smoothed, edges), -ny, nx) / strength
        shift -= sigma**2 * curvature / 2
    shift = np.clip(shift, -_MAX_SHIFT, _MAX_SHIFT)
    return np.column_stack([shift * ny, shift * nx]) + np.argwhere(edges)


def _patches(padded: FloatArray, edges: BoolArray) -> FloatArray:
    """Return the 3×3 values round each edge pixel."""
    return crop_to(sliding_window_view(padded, (3, 3)), edges.shape)[edges]


def _slope_along(patches: FloatArray, nx: FloatArray, ny: FloatArray) -> FloatArray:
    """Return the first derivative at the centre of each 3×3 patch, along its unit vector."""
    along_x, along_y = patches[:, 1, 2] - patches[:, 1, 0], patches[:, 2, 1] - patches[:, 0, 1]
    return (nx * along_x + ny * along_y) / 2


def _bend_along(patches: FloatArray, nx: FloatArray, ny: FloatArray) -> FloatArray:
    """Return the second derivative at the centre of each 3×3 patch, along its unit vector."""
    xx = patches[:, 1, 0] - 2 * patches[:, 1, 1] + patches[:, 1, 2]
    yy = patches[:, 0, 1] - 2 * patches[:, 1, 1] + patches[:, 2, 1]
    xy = (patches[:, 0, 0] - patches[:, 0, 2] - patches[:, 2, 0] + patches[:, 2, 2]) / 4
    return nx**2 * xx + 2 * nx * ny * xy + ny**2 * yy

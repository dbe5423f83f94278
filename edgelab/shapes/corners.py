"""Corners: Harris's response says roughly where they are, and Förstner's crossing says exactly."""

import math
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from edgelab.detect.preparing import noise_gain
from edgelab.filters.derivatives import gradient
from edgelab.filters.operators import operator
from edgelab.filters.smoothing import MAX_SIGMA, gaussian, gaussian_passes
from edgelab.images.noise import estimate_noise
from edgelab.images.parameters import as_integer, as_number
from edgelab.images.validation import FloatArray, IntArray, as_image

_HARRIS = 0.05  # an edge has to turn by about 25° before det S beats this share of (trace S)²
_ABOVE_NOISE = 2.5  # noise alone makes corners of up to twice its standard deviation
_MOST_STEPS = 8
_BATCH = 10_000  # about a quarter of the pixels to handle at once: more would not fit the cache


def corners(
    image: ArrayLike, sigma: float = 2, count: int | None = None, *, threshold: float = 0.1
) -> FloatArray:
    """Find the points where edges meet or turn, to a fraction of a pixel.

    The structure tensor S is the mean of ∇f ∇fᵀ over a window. It has two large eigenvalues only
    where the window holds edges of two directions, and there Harris's response,
    det S − 0.05 (trace S)², has a peak. Each peak then moves to where those edges cross. If they
    cross nowhere near it, it is dropped. So is a corner within 2.5 `sigma` of the frame, which
    hides too much of its edges.

    Parameters
    ----------
    image : array_like, shape (H, W)
    sigma : float
        The Gaussian window in pixels, at least 1. It should be no less than the blur of the
        picture, and corners should be 4 `sigma` apart. The gradient is smoothed by a third of it.
    count : int, optional
        The most corners to return.
    threshold : float
        The least contrast of a corner, as a fraction of the strongest one's. A corner must also
        stand out from the noise, as `estimate_noise` measures it.

    Returns
    -------
    ndarray of float64, shape (N, 2)
        Rows and columns, the strongest first.

    References
    ----------
    C. Harris and M. Stephens, "A combined corner and edge detector", Alvey Vision Conference, 1988.
    W. Förstner and E. Gülch, "A fast operator for detection and precise location of distinct
    points, corners and centres of circular features", ISPRS Intercommission Workshop, 1987.

    Examples
    --------
    >>> el.corners(el.patterns.checkerboard(32, check=16)).round(2)
    array([[15.5, 15.5]])
    """
    pixels = as_image(image, dimensions=(2,))
    sigma = as_number(sigma, "sigma", minimum=1, maximum=MAX_SIGMA)
    count = as_integer(pixels.size if count is None else count, "count", minimum=0)
    threshold = as_number(threshold, "threshold", minimum=0)
    if min(pixels.shape) < 3 or np.ptp(pixels) == 0:
        return np.zeros((0, 2))
    # From 0 to 1, or the fourth powers in the response might overflow.
    pixels = ((pixels - pixels.min()) / np.ptp(pixels)).astype(np.float32, copy=False)

    gx, gy = gradient(pixels, "scharr", sigma / 3).components
    rim = math.ceil(sigma / 2)  # the frame bends every edge that meets it, so leave that out
    for part in (gx, gy):
        part[:rim] = part[-rim:] = part[:, :rim] = part[:, -rim:] = 0
    response = _response(*(gaussian(part, sigma) for part in (gx * gx, gx * gy, gy * gy)))
    strength = np.sqrt(np.sqrt(response.clip(0)))  # in proportion to the contrast

    least = max(threshold * float(strength.max()), _ABOVE_NOISE * _noise_in_slope(pixels, sigma))
    peaks = _peaks(strength, least)

    found = np.zeros((0, 2))
    while len(found) < count and len(peaks):  # some peaks drop out, so take more than are needed
        strongest, peaks = np.split(peaks, [count - len(found) + 40])
        found = np.vstack([found, _crossings(gx, gy, strongest, sigma)])
        # A blurred corner may have several peaks, which all lead to it. Keep the first.
        repeats = KDTree(found).query_pairs(2 * sigma, output_type="ndarray")[:, 1]
        found = np.delete(found, repeats, axis=0)
    return found[:count]


def _response(xx: FloatArray, xy: FloatArray, yy: FloatArray) -> FloatArray:
    """Harris's response is positive at a corner, negative on an edge, and zero where it is flat."""
    return xx * yy - xy**2 - _HARRIS * (xx + yy) ** 2


def _peaks(strength: FloatArray, least: float) -> IntArray:
    """Return the pixels above `least` that none within two steps beats, the strongest first."""
    padded = np.pad(strength, 2)
    places = np.flatnonzero(padded > least)
    for down, right in product((0, 1, -1, 2, -2), repeat=2):  # few survive the first neighbours
        places = places[padded.take(places) >= padded.take(places + down * padded.shape[1] + right)]
    places = places[np.argsort(-padded.take(places), kind="stable")]
    return np.column_stack(np.unravel_index(places, padded.shape)) - 2


def _crossings(gx: FloatArray, gy: FloatArray, peaks: IntArray, sigma: float) -> FloatArray:
    """Move each peak to where the edges round it cross, or drop it if that is nowhere near."""
    reach = min(round(6 * sigma), max(gx.shape))
    windows = [sliding_window_view(np.pad(g, reach), (2 * reach + 1,) * 2) for g in (gx, gy)]
    shifts = np.zeros(peaks.shape, np.float32)
    moving = np.arange(len(peaks))
    for _ in range(_MOST_STEPS):  # the weights depend on the answer, so repeat until it settles
        before = shifts[moving]
        for batch in np.array_split(moving, 1 + len(moving) * reach**2 // _BATCH):
            near_x, near_y = (window[*peaks[batch].T] for window in windows)
            shifts[batch] += _step_to_crossing(near_x, near_y, shifts[batch], sigma)
        is_near = np.hypot(*shifts[moving].T) <= 3 * sigma
        moving = moving[is_near & (np.hypot(*(shifts[moving] - before).T) > 0.01)]
        if len(moving) == 0:
            break
    points = (peaks + shifts.astype(np.float64))[np.hypot(*shifts.T) <= 3 * sigma]
    from_frame = np.minimum(points, np.subtract(gx.shape, 1) - points).min(axis=1)
    return points[from_frame >= 2.5 * sigma]


def _step_to_crossing(
    gx: FloatArray, gy: FloatArray, guesses: FloatArray, sigma: float
) -> FloatArray:
    """Each pixel of a window has a line along its edge. Step to the point closest to them all.

    The first axis counts the windows, and each guess is measured from the middle of its window.
    """
    offsets = np.arange(gx.shape[1], dtype=gx.dtype) - gx.shape[1] // 2
    down, right = offsets[:, None] - guesses[:, :1, None], offsets - guesses[:, 1:, None]
    miss = gy * down + gx * right  # by how much a line misses the guess, times the magnitude

    # Trust a ring round the guess, because blur has rounded the middle. Distrust the lines that
    # miss by far, because they belong to the next corner.
    squared = (down / (2 * sigma)) ** 2 + (right / (2 * sigma)) ** 2
    astray = miss**2 / (gx**2 + gy**2 + 1e-20) / (3 * sigma) ** 2
    weight = squared * np.exp(squared * -0.5) * np.maximum(1 - astray, 0) ** 2

    wx, wy = weight * gx, weight * gy
    pairs = [(wx, gx), (wx, gy), (wy, gy), (wx, miss), (wy, miss)]
    xx, xy, yy, pull_x, pull_y = (np.einsum("nij,nij->n", *pair) for pair in pairs)
    # Solve S step = pull by Cramer's rule. Lines that are nearly parallel cross at infinity.
    step = np.array([xx * pull_y - xy * pull_x, yy * pull_x - xy * pull_y])
    do_cross = _response(xx, xy, yy) > 0
    return np.divide(step, xx * yy - xy**2, out=np.full_like(step, np.inf), where=do_cross).T


def _noise_in_slope(pixels: FloatArray, sigma: float) -> float:
    """Return the standard deviation of the noise in one component of the gradient."""
    lengths = {0: 1.0, 1: 1.0}
    gain = noise_gain(gaussian_passes(sigma / 3, lengths), operator("scharr"), lengths)
    return float(gain * estimate_noise(pixels))

"""Thin lines, found by their curvature."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.filters.gaussians import partial_derivative, without_offset
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice, as_number
from edgelab.images.validation import BoolArray, FloatArray

_SIGNS = {"dark": 1, "bright": -1}
# A little over half a pixel: otherwise a line midway between two pixels may be missed by both.
_REACH = 0.6
_ROUNDING = 1e-6  # of the largest gray level


class Lines(NamedTuple):
    """How much each pixel looks like part of a line. `lines` returns it.

    Attributes
    ----------
    magnitude : ndarray
        In gray levels. At the best scale it is about half the contrast of the line.
    orientation : ndarray
        The direction across the line, in radians from −π/2 to π/2.
    sigma : ndarray
        The scale that gave the magnitude. For a bar, the best one is half its width.
    centers : ndarray of bool
        The pixels that the middle of a line passes through. The flank of a step has a magnitude,
        but no middle.

    Examples
    --------
    >>> el.lines([[9, 9, 9, 0, 9, 9, 9]], 1).centers.astype(int)
    array([[0, 0, 0, 1, 0, 0, 0]])
    """

    magnitude: FloatArray
    orientation: FloatArray
    sigma: FloatArray
    centers: BoolArray


def lines(
    image: ArrayLike,
    sigma: ArrayLike = 2,
    polarity: str = "dark",
    *,
    border: str = "replicate",
    mask: ArrayLike | None = None,
) -> Lines:
    """Find dark or bright lines from the eigenvalues of the Hessian.

    The magnitude is σ² times the curvature across the line, less the size of the curvature along
    it, so that a round spot gives nothing.

    Parameters
    ----------
    image : array_like of shape (H, W)
    sigma : float or sequence of float
        With several scales, each pixel takes the one with the largest magnitude.
    polarity : {"dark", "bright"}
    border : str
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    Lines

    References
    ----------
    Jähne, *Digital Image Processing*, section 12.2. C. Steger, "An unbiased detector of
    curvilinear structures", IEEE PAMI 20(2), 1998.

    Examples
    --------
    >>> bar = np.pad(np.full((1, 7), 100), [(0, 0), (30, 30)])
    >>> found = el.lines(bar, [1.5, 2.5, 3.5, 5], "bright")
    >>> print(found.sigma[0, 33], found.magnitude[0, 33].round())
    3.5 49.0
    """
    pixels, holes = as_measured(image, mask, dimensions=(2,))
    pixels = without_offset(pixels, border) * _SIGNS[as_choice(polarity, "polarity", _SIGNS)]
    scales = [as_number(one, "sigma", minimum=0.3) for one in np.ravel(sigma).tolist()]
    if not scales:
        raise ValueError("sigma is empty: give at least one scale.")
    best = _at_scale(pixels, max(scales), border)
    for scale in sorted(scales)[:-1]:
        found = _at_scale(pixels, scale, border)
        margin = (len(found.sigma) - len(best.sigma)) // 2  # with border="valid"
        inside = np.s_[margin : -margin or None, margin : -margin or None]
        wins = found.magnitude[inside] > best.magnitude
        for kept, new in zip(best, found, strict=True):
            np.copyto(kept, new[inside], where=wins)
    return Lines(*map(holes.zero, best))


def _at_scale(image: FloatArray, sigma: float, border: str) -> Lines:
    """Find the dark lines."""
    gx, gy, xx, xy, yy = (
        partial_derivative(image, sigma, {0: down, 1: along}, border=border)
        for down, along in ((0, 1), (1, 0), (0, 2), (1, 1), (2, 0))
    )
    mean, spread = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    across, along = mean + spread, mean - spread
    magnitude = sigma**2 * (across - np.abs(along))
    magnitude[magnitude <= _ROUNDING * np.abs(image).max()] = 0
    orientation = np.arctan2(2 * xy, xx - yy) / 2
    centers = _valley_floors(gx, gy, orientation, magnitude > 0)
    return Lines(magnitude, orientation, np.full_like(magnitude, sigma), centers)


def _valley_floors(
    gx: FloatArray, gy: FloatArray, orientation: FloatArray, candidates: BoolArray
) -> BoolArray:
    """Keep the candidates from which the picture rises on both sides of the line."""
    here = np.nonzero(candidates)
    across = np.array([np.sin(orientation[here]), np.cos(orientation[here])])  # as row, column
    rises = np.ones(len(here[0]), bool)
    for step in (_REACH * across, -_REACH * across):
        slope = [ndimage.map_coordinates(g, here + step, order=1, mode="nearest") for g in (gy, gx)]
        rises &= (slope * step).sum(axis=0) > 0
    floors = np.zeros_like(candidates)
    floors[here] = rises
    return floors

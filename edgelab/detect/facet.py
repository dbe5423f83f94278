"""Haralick's edge detector: where does the fitted cubic have its steepest point?"""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.ties import reaches, without_darker_of_equals
from edgelab.filters.derivatives import Gradient
from edgelab.filters.facet import facet_fit
from edgelab.filters.gaussians import without_offset
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_number
from edgelab.images.validation import BoolArray, FloatArray

_CONE = np.radians(np.linspace(-14.9, 14.9, 31))
_ROUNDING = 1e-6  # of the gray levels; float32 pixels make cubic terms of this size from a ramp


def facet_edges(
    image: ArrayLike,
    size: int = 5,
    threshold: float = 8,
    radius: float = 0.5,
    *,
    search: bool = False,
    border: str = "replicate",
    mask: ArrayLike | None = None,
) -> BoolArray:
    """Mark the pixels near which the fitted cubic is steepest, along its own gradient.

    At a distance ``delta`` from the pixel along the gradient, the second derivative is
    ``A * delta + B``, where ``B`` is its value at the pixel and ``A`` the third derivative. An edge
    needs a zero of it within `radius`, and ``A < 0``, which makes that a maximum of the slope and
    not a minimum. Of two equally steep pixels side by side, as on a perfect step, the brighter is
    kept.

    Parameters
    ----------
    image : array_like of shape (H, W)
    size : int
        The side of the window, at least 4.
    threshold : float
        The least slope of the fit, in gray levels a pixel.
    radius : float
        In pixels.
    search : bool
        Also try 31 directions within ±14.9° of the gradient, as the paper does.
    border : str
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray of bool

    References
    ----------
    Haralick, "Zero crossing of second directional derivative edge operator", sections III and IV.

    Examples
    --------
    >>> el.facet_edges([[0, 0, 10, 60, 100, 100, 100]] * 2).astype(int)
    array([[0, 0, 0, 1, 0, 0, 0],
           [0, 0, 0, 1, 0, 0, 0]])
    """
    strength = facet_strength(
        image, size, threshold, radius, search=search, border=border, mask=mask
    )
    return np.asarray(strength) > 0


def facet_strength(
    image: ArrayLike,
    size: int = 5,
    threshold: float = 0,
    radius: float = 0.5,
    *,
    search: bool = False,
    border: str = "replicate",
    mask: ArrayLike | None = None,
) -> FloatArray:
    """Return the slope of the fit at the pixels that `facet_edges` marks, and 0 elsewhere.

    Parameters
    ----------
    image, size, threshold, radius, search, border
        As for `facet_edges`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.facet_strength([[0, 0, 10, 60, 100, 100, 100]], threshold=20).round()
    array([[ 0.,  0.,  0., 52.,  0.,  0.,  0.]])
    """
    pixels, holes = as_measured(image, mask, dimensions=(2,))
    level = as_number(threshold, "threshold", minimum=0)
    radius = as_number(radius, "radius", minimum=0)
    exact = without_offset(pixels.astype(np.float64), border)
    fit = facet_fit(exact, size, border=border)
    slope, rounding = Gradient((fit[2], fit[1])), _ROUNDING * np.abs(exact).max()
    places = np.flatnonzero(reaches(slope.magnitude, max(level, rounding / size)))

    k = fit.reshape(len(fit), -1)[:, places]
    uphill = (k[2] + 1j * k[1]) / slope.magnitude.take(places)
    passes = np.zeros(len(places), bool)
    for turn in _CONE if search else [0]:
        turned = uphill * np.exp(1j * turn)
        a, b = bend_along(k, turned.real, turned.imag)
        passes |= (a < -rounding / (size / 4) ** 3) & (np.abs(b) < -radius * a)
    edges = without_darker_of_equals(places[passes], slope)
    return holes.blank((slope.magnitude * edges).astype(pixels.dtype))


def bend_along(k: FloatArray, cos: FloatArray, sin: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the third and second derivative in a direction: A and B of Haralick's equation 10."""
    _, _, _, k4, k5, k6, k7, k8, k9, k10 = k
    sin2, cos2 = sin * sin, cos * cos
    a = 6 * (sin2 * (k7 * sin + k8 * cos) + cos2 * (k9 * sin + k10 * cos))
    return a, 2 * (k4 * sin2 + k5 * sin * cos + k6 * cos2)

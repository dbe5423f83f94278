"""Haralick's contest of edge operators on a noisy checkerboard.

The paper leaves out some details. We assume checks of 20 pixels and a mirrored border, and
docs/errata.md lists the rest.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.detect.facet import facet_strength
from edgelab.detect.regions import region_boundaries
from edgelab.detect.suppression import orientation_sector, suppress_non_maxima
from edgelab.filters.compass import compass
from edgelab.filters.derivatives import gradient
from edgelab.filters.facet import generalized_prewitt
from edgelab.filters.gaussians import without_offset
from edgelab.filters.linear import correlate
from edgelab.filters.operators import OperatorLike
from edgelab.filters.smoothing import box
from edgelab.images import patterns
from edgelab.images.parameters import as_integer, as_number, as_odd_size
from edgelab.images.validation import BoolArray, FloatArray, as_image
from edgelab.scoring.matching import as_truths

Scorer = Callable[[FloatArray], ArrayLike]
_BORDER = "reflect"
_SECTOR_STEPS = np.array([(0, 1), (1, 1), (1, 0), (1, -1)])


class Equalized(NamedTuple):
    """An operator's result at the threshold that marks as many pixels as are true.

    `equalize` returns it, and `checkerboard_trial` returns one with a first axis for the seeds.

    Attributes
    ----------
    hit_rate : float
        The share of the true pixels that are marked: the paper's P(AE | TE).
    precision : float
        The share of the marked pixels that are true: P(TE | AE).
    threshold : float
    miss_distance : float
        The mean distance from a missed true pixel to the nearest marked one.
    false_alarm_distance : float
        The mean distance from a wrongly marked pixel to the nearest true one.
    edges : ndarray of bool

    Examples
    --------
    >>> el.analysis.equalize([[9, 1, 5, 0]], [[1, 1, 0, 0]]).hit_rate
    0.5
    """

    hit_rate: float
    precision: float
    threshold: float
    miss_distance: float
    false_alarm_distance: float
    edges: BoolArray


def noisy_checkerboard(
    seed: int = 0, *, check: int = 20, noise: float = 50
) -> tuple[FloatArray, BoolArray]:
    """Make the paper's picture: 100×100 pixels, with checks of 75 and 175.

    Parameters
    ----------
    seed : int
    check : int
        The side of a check in pixels.
    noise : float
        The standard deviation.

    Returns
    -------
    image : ndarray
    truth : ndarray of bool
        The pixels that touch another check: bands two pixels wide.

    Examples
    --------
    >>> image, truth = el.analysis.noisy_checkerboard()
    >>> print(truth.sum())
    1536
    """
    clean = patterns.checkerboard(100, check=as_integer(check, "check"), dark=75, bright=175)
    deviation = as_number(noise, "noise", minimum=0)
    noisy = clean + np.random.default_rng(seed).normal(0, deviation, clean.shape)
    return noisy, region_boundaries(clean)


def equalize(strength: ArrayLike, truth: ArrayLike) -> Equalized:
    """Mark as many of the strongest pixels as there are true ones, and compare pixel by pixel.

    Parameters
    ----------
    strength : array_like of shape (H, W)
        Zero is never marked.
    truth : array_like of bool

    Returns
    -------
    Equalized

    References
    ----------
    Haralick, "Zero crossing of second directional derivative edge operator", section IV.

    Examples
    --------
    >>> el.analysis.equalize([[9, 1, 0, 5]], [[1, 1, 0, 0]]).false_alarm_distance
    2.0
    """
    values = as_image(strength, name="strength", dimensions=(2,))
    (true,) = as_truths([truth], values.shape)
    ranked = np.sort(values[values > 0])[::-1][: true.sum()]
    if ranked.size == 0:
        raise ValueError("There is nothing to compare: no positive strength, or no true pixel.")
    edges = values >= ranked[-1]
    hits = np.count_nonzero(edges & true)
    rates = float(hits / true.sum()), float(hits / edges.sum())
    distances = _mean_distance(true, edges), _mean_distance(edges, true)
    return Equalized(*rates, float(ranked[-1]), *distances, edges)


def checkerboard_trial(
    operator: Scorer, seeds: int = 20, *, check: int = 20, noise: float = 50
) -> Equalized:
    """Run `equalize` on many noisy checkerboards.

    Parameters
    ----------
    operator : callable
        Takes the picture, and returns a strength. See `checkerboard_operators`.
    seeds : int
        The seeds are 0, 1, 2 and so on.
    check, noise
        As for `noisy_checkerboard`.

    Returns
    -------
    Equalized
        Each field is an array with one entry for each seed.

    Examples
    --------
    >>> sobel = el.analysis.checkerboard_operators()["Sobel 3×3"]
    >>> print(el.analysis.checkerboard_trial(sobel).hit_rate.mean().round(3))
    0.587
    """
    count = as_integer(seeds, "seeds", minimum=1, maximum=10_000)
    boards = (noisy_checkerboard(seed, check=check, noise=noise) for seed in range(count))
    results = [equalize(operator(image), truth) for image, truth in boards]
    return Equalized._make(map(np.array, zip(*results, strict=True)))


def checkerboard_operators() -> dict[str, Scorer]:
    """List the paper's contestants, and Canny's detector.

    Returns
    -------
    dict of name to callable

    Examples
    --------
    >>> list(el.analysis.checkerboard_operators())[:2]
    ['Roberts 3×3', 'Sobel 3×3']
    """
    return {
        **{f"{name} 3×3": partial(small_operator, name=name) for name in SMALL_OPERATORS},
        **{
            f"{name} after a 3×3 mean": partial(small_operator, name=name, mean=3)
            for name in SMALL_OPERATORS
        },
        "Nevatia-Babu 5×5": lambda image: compass(image, "nevatia_babu", border=_BORDER).magnitude,
        "Prewitt 5×5": partial(steepness, operator=generalized_prewitt(5)),
        "Prewitt 11×11": partial(steepness, operator=generalized_prewitt(11)),
        "Cubic slope 11×11": partial(steepness, operator=generalized_prewitt(11, 3)),
        "Facet 11×11": partial(facet_strength, size=11, search=True, border=_BORDER),
        "Marr-Hildreth 11×11, σ = 5": partial(windowed_marr_hildreth, size=11, sigma=5),
        "Marr-Hildreth 11×11, σ = 2": partial(windowed_marr_hildreth, size=11, sigma=2),
        "Marr-Hildreth 41×41, σ = 5": partial(windowed_marr_hildreth, size=41, sigma=5),
        "Canny": _canny_crests,
        "Canny, widened": partial(_canny_crests, widen=True),
    }


def windowed_marr_hildreth(image: ArrayLike, size: int = 11, sigma: float = 5) -> FloatArray:
    """Score zero crossings as the paper does, with a hat that is cut to a window.

    The mask is ``(1 - c q) exp(-q / 2)`` with ``q = r² / sigma²``, and c makes it sum to zero. A
    pixel scores its largest difference from a neighbour of the other sign, so both sides count.

    Parameters
    ----------
    image : array_like of shape (H, W)
    size : int
        Odd, from 3 to 101.
    sigma : float

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.analysis.windowed_marr_hildreth([[0, 0, 0, 9, 9, 9]], 3, 1).round()
    array([[ 0.,  0., 10., 10.,  0.,  0.]])
    """
    pixels = without_offset(as_image(image, dimensions=(2,)), _BORDER)
    side = as_odd_size(as_integer(size, "size", minimum=3), "size", maximum=101)
    q = (
        np.hypot(*patterns.coordinates(side)) / as_number(sigma, "sigma", minimum=0.3, maximum=100)
    ) ** 2
    bell = np.exp(-q / 2)
    response = correlate(pixels, bell * (1 - q * bell.sum() / (q * bell).sum()), _BORDER)
    response[np.abs(response) < 1e-9 * np.abs(pixels).max()] = 0
    opposite = np.where(
        response > 0, ndimage.minimum_filter(response, 3), ndimage.maximum_filter(response, 3)
    )
    return np.abs(response - opposite) * (np.sign(response) * np.sign(opposite) < 0)


SMALL_OPERATORS = {"Roberts": "roberts_3x3", "Sobel": "sobel", "Prewitt": "prewitt", "Kirsch": ""}


def small_operator(image: FloatArray, name: str, mean: int = 1) -> FloatArray:
    """Apply one of the four classical 3×3 operators, after a box filter."""
    averaged = box(image, mean, border=_BORDER)
    if name == "Kirsch":
        return compass(averaged, "kirsch", border=_BORDER).magnitude
    return steepness(averaged, SMALL_OPERATORS[name])


def steepness(image: FloatArray, operator: OperatorLike) -> FloatArray:
    """Return the gradient magnitude, with the experiment's border."""
    return gradient(image, operator, border=_BORDER).magnitude


def _canny_crests(image: FloatArray, widen: bool = False) -> FloatArray:
    """Thin by sectors. To widen, each crest lends its strength to its stronger neighbour."""
    slope = gradient(image, "central", 1.5, border=_BORDER)
    crests = suppress_non_maxima(slope, "sector")
    if widen:
        here = np.argwhere(crests)
        step = _SECTOR_STEPS[orientation_sector(slope.x, slope.y)[crests > 0]]
        ahead, behind = (
            (here + way * step).clip(0, np.subtract(crests.shape, 1)).T for way in (1, -1)
        )
        is_ahead = slope.magnitude[tuple(ahead)] >= slope.magnitude[tuple(behind)]
        np.maximum.at(crests, tuple(np.where(is_ahead, ahead, behind)), crests[crests > 0])
    return crests


def _mean_distance(these: BoolArray, those: BoolArray) -> float:
    """Return how far `these` pixels lie from `those`, counting only the ones that differ."""
    distances = ndimage.distance_transform_edt(~those)[these & ~those]
    return float(distances.mean()) if distances.size else 0.0

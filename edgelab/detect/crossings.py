"""Edges as the places where a second derivative changes sign."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.ties import TIE, reaches
from edgelab.filters.gaussians import derivative_weights
from edgelab.filters.laplace import laplacian_of_gaussian
from edgelab.images.axes import (
    as_lengths,
)
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice, as_number
from edgelab.images.validation import BoolArray, FloatArray

PLACEMENTS = ("nearest", "positive", "negative")
_ROUNDING = 1e-12  # of the largest value; anything smaller has no sign


def zero_crossings(
    response: ArrayLike,
    threshold: float = 0,
    *,
    placement: str = "nearest",
    mask: ArrayLike | None = None,
) -> BoolArray:
    """Mark the changes of sign between neighbours along the rows and the columns.

    Parameters
    ----------
    response : array_like
        A second derivative of a signal, a picture or a volume.
    threshold : float
        The least slope of a crossing: see `crossing_slopes`.
    placement : {"nearest", "positive", "negative"}
        Which of the two pixels to mark: the one nearer to zero, the one on the dark side of the
        edge, or the one on its bright side. A tie goes to the bright side. A sample that is
        exactly zero between the two signs is the crossing itself, and is marked in all three cases.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray of bool

    References
    ----------
    Orlandi, section 8.4.

    Examples
    --------
    >>> el.zero_crossings([5, 1, -4, -6, 0, 3, 0, 2]).astype(int)
    array([0, 1, 0, 0, 1, 0, 0, 0])
    """
    level = as_number(threshold, "threshold", minimum=0)
    return reaches(crossing_slopes(response, placement=placement, mask=mask), level)


def crossing_slopes(
    response: ArrayLike, *, placement: str = "nearest", mask: ArrayLike | None = None
) -> FloatArray:
    """Return the steepness of each zero crossing, and 0 at all other pixels.

    It is the difference of the positive and the negative value, over the number of steps between
    them. One or two zeros may lie between; three or more are a flat region, and no crossing.

    Parameters
    ----------
    response, placement
        As for `zero_crossings`.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.crossing_slopes([5, 1, -4, -6, 0, 3, 0, 2])
    array([0. , 5. , 0. , 0. , 4.5, 0. , 0. , 0. ])
    """
    values, holes = as_measured(response, mask, name="response")
    as_choice(placement, "placement", PLACEMENTS)
    values = np.where(np.abs(values) > _ROUNDING * np.abs(values).max(), values, 0)
    if holes.measured is not None:
        values = np.where(holes.measured, values, np.nan)  # which has no sign, and is no zero
    slopes = np.zeros_like(values)
    highest, lowest = np.zeros_like(values), np.zeros_like(values)  # of the neighbours
    for axis in range(values.ndim):
        for way in (1, -1):
            # Turned like this, every view has "the next pixel" at the next index.
            line, found, high, low = (
                np.moveaxis(array, axis, 0)[::way] for array in (values, slopes, highest, lowest)
            )
            _mark_falls(line, found, placement)
            np.fmax(high[:-1], line[1:], out=high[:-1])
            np.fmin(low[:-1], line[1:], out=low[:-1])
    on_zero = (values == 0) & (highest > 0) & (lowest < 0)
    slopes[on_zero] = highest[on_zero] / 2 - lowest[on_zero] / 2
    return holes.blank(slopes)


def marr_hildreth(
    image: ArrayLike,
    sigma: float = 2,
    threshold: float = 0,
    *,
    placement: str = "nearest",
    border: str = "replicate",
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> BoolArray:
    """Find the `zero_crossings` of the `laplacian_of_gaussian`.

    A response that the rounding of the pixels could explain counts as zero, so flat regions and
    ramps stay empty.

    Parameters
    ----------
    image : array_like of shape (H, W)
    sigma : float
        In pixels.
    threshold : float
        The least slope of the response, in gray levels a pixel cubed. A sharp step of height h
        has about ``0.4 * h / sigma**3``.
    placement : str
        As for `zero_crossings`.
    border : str
        As for `correlate`.
    mask, spacing
        As for `gaussian`.

    Returns
    -------
    ndarray of bool

    References
    ----------
    D. Marr and E. Hildreth, "Theory of edge detection", Proc. R. Soc. B 207, 1980.

    Examples
    --------
    >>> el.marr_hildreth([[0, 0, 0, 9, 9, 9]] * 2, 1).astype(int)
    array([[0, 0, 0, 1, 0, 0],
           [0, 0, 0, 1, 0, 0]])
    """
    pixels, holes = as_measured(image, mask, dimensions=(2,))
    exact = pixels.astype(np.float64)
    response = laplacian_of_gaussian(exact, sigma, border=border, spacing=spacing)
    # Whole numbers are exact in any type. Other values may have been rounded to float32.
    is_rounded = (exact % 1).any() and not (np.frexp(exact)[0] % 2**-24).any()
    doubt = np.abs(exact).max() * (2**-24 if is_rounded else 2**-50)
    lengths = as_lengths(spacing, (0, 1)).values()
    gain = sum(abs(derivative_weights(sigma / side, 2)).sum() / side**2 for side in lengths)
    response[np.abs(response) <= doubt * gain] = 0
    return zero_crossings(response, threshold, placement=placement, mask=holes.under(response))


def _mark_falls(line: FloatArray, slopes: FloatArray, placement: str) -> None:
    """Enter the crossings from positive to negative along the first axis in `slopes`."""
    above, below = line[:-1], line[1:]
    falls = np.nonzero((above > 0) & (below < 0))
    plus, minus = above[falls], below[falls]
    if placement == "nearest":
        takes_next = -minus * (1 - TIE) <= plus
    else:
        takes_next = np.full(len(plus), placement == "negative")
    np.maximum.at(slopes, (falls[0] + takes_next, *falls[1:]), plus - minus)

    is_zero = line == 0
    gaps = np.nonzero((line[:-3] > 0) & is_zero[1:-2] & is_zero[2:-1] & (line[3:] < 0))
    np.maximum.at(slopes, (gaps[0] + 2, *gaps[1:]), (line[:-3][gaps] - line[3:][gaps]) / 3)

"""The Hough transform for circles: vote for centres, radius by radius. Lesson 15 builds it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient
from edgelab.filters.multichannel import ColorGradient
from edgelab.images.parameters import as_integer, as_number
from edgelab.images.validation import FloatArray, IntArray, as_real_array
from edgelab.shapes.voting import agrees, ballots, edge_pixels

_SMALLEST_SHARE = 0.3  # of a circle's outline
_FITS = 4
_AROUND = [(-4, 0), (-3, 3), (0, 4), (3, 3), (4, 0), (3, -3), (0, -4), (-3, -3)]


@dataclass(frozen=True, eq=False)
class HoughCircles:
    """Circles, the most complete one first. `hough_circles` returns them.

    Attributes
    ----------
    row, col, radius : ndarray
        The centres and the radii, to a fraction of a pixel.
    votes : ndarray
        The share of each outline that has voters, less the share that clutter alone would give it.
        So 1 is a whole circle on a clean ground. A plain count would favour large circles.

    Examples
    --------
    >>> half = el.canny(el.patterns.disc(64, radius=20))[:32]
    >>> el.hough_circles(half, radii=[20]).votes.round(1)
    array([0.5])
    """

    row: FloatArray
    col: FloatArray
    radius: FloatArray
    votes: FloatArray


def hough_circles(
    edges: ArrayLike,
    radii: ArrayLike = range(10, 41),
    count: int = 10,
    gradient: Gradient | ColorGradient | None = None,
) -> HoughCircles:
    """Find the circles whose outlines have the fewest gaps.

    Every pixel votes for the centres that lie one radius away. The peaks are fitted to their
    voters. Outlines that stay within a third of the radius of each other, as those of a coin and
    its rim do, are one circle. Circles may overlap, share a centre or leave the frame.

    Parameters
    ----------
    edges : array_like of bool, shape (H, W)
        An edge map, such as that of `canny`.
    radii : array_like
        Every radius to try, from 3 pixels up and in steps of 1 or 2, such as ``range(15, 35)``.
    count : int
        The most circles to return. A circle needs `votes` of 0.3, which other curves and corners
        can supply: judge by `votes`.
    gradient : Gradient, optional
        That of the smoothed picture. A pixel then votes only within 12° of its gradient, forwards
        and backwards, which leaves texture little chance to form a circle.

    Returns
    -------
    HoughCircles

    See Also
    --------
    fit_circle : One circle through given points.

    References
    ----------
    C. Kimme, D. Ballard and J. Sklansky, "Finding circles by an array of accumulators",
    Communications of the ACM 18(2), 1975.

    Examples
    --------
    >>> edges = el.canny(el.patterns.disc(64, radius=20, center=(30, 35)))
    >>> found = el.hough_circles(edges, radii=range(10, 30))
    >>> found.row.round(), found.col.round(), found.radius.round()
    (array([30.]), array([35.]), array([20.]))
    """
    points, orientation, shape = edge_pixels(edges, gradient)
    count = as_integer(count, "count", minimum=0, maximum=10_000)
    radii = np.unique(as_real_array(radii, "radii")).astype(float)
    for radius in radii[[0, -1]]:
        as_number(radius, "each of the radii", minimum=3, maximum=2000)
    shortlist = 3 * count + 10  # texture makes peaks too, and only the fit tells them apart

    # Only the peaks of each radius are kept, so there is one accumulator at a time.
    peaks = np.vstack([_peaks(_vote(points, orientation, shape, r), r, shortlist) for r in radii])
    peaks = peaks[np.argsort(-peaks[:, 3], kind="stable"), :3]

    fitted: list[_Candidate] = []
    while len(peaks) and len(fitted) < shortlist:
        fitted.append(_refine(points, orientation, peaks[0]))
        peaks = peaks[_gaps(peaks, peaks[0]) > 4]  # the same peak shows at the next radii too
    fitted.sort(key=lambda found: -found.votes)

    circles, is_free = np.empty((0, 4)), np.ones(len(points), bool)
    for circle, voters, clutter, _ in fitted:
        votes = _share(points[voters[is_free[voters]]], circle) - clutter
        is_new = _gaps(circles, circle) > np.maximum(circles[:, 2], circle[2]) / 3
        if votes >= _SMALLEST_SHARE and is_new.all():
            circles = np.vstack([circles, [*circle, votes]])
            is_free[voters] = False  # or they would also elect the circles that touch this one
    return HoughCircles(*circles[np.argsort(-circles[:, 3], kind="stable")[:count]].T)


def _vote(
    points: IntArray, orientation: FloatArray | None, shape: tuple[int, ...], radius: float
) -> IntArray:
    """Count the votes for each centre, in a picture with a margin for the centres outside it."""
    margin = _margin(radius)
    one = np.int16(1) if radius < 300 else np.int32(1)  # small numbers are quicker to add
    votes = np.zeros(np.add(shape, 2 * margin), one.dtype)
    flat = np.array([len(votes[0]), 1])  # turns a row and a column into a place in votes.ravel()
    turns = np.linspace(0, np.pi, round(np.pi * radius), endpoint=False)  # a pixel apart
    steps = np.rint(radius * np.c_[np.sin(turns), np.cos(turns)]).astype(int) @ flat
    for batch, chosen in ballots((points + margin) @ flat, orientation, len(turns)):
        for side in (steps[chosen], -steps[chosen]):  # the disc may be bright or dark
            np.add.at(votes.ravel(), (batch + side).ravel(), one)
    return votes


def _margin(radius: float) -> int:
    return int(radius) + 3


def _peaks(votes: IntArray, radius: float, count: int) -> FloatArray:
    """Return the row, column, radius and height of the highest local maxima."""
    # Nothing is quite round, so each centre shares in its neighbours' votes, by 1, 2, 1.
    for _ in range(2):
        votes = votes[1:] + votes[:-1]
        votes = votes[:, 1:] + votes[:, :-1]
    full = 4 * 2 * np.pi * radius  # about what a whole circle now has
    width, heights = votes.shape[1], votes.ravel()
    places = np.flatnonzero(heights > int(0.7 * _SMALLEST_SHARE * full))
    for step in (1, width, width - 1, width + 1):
        ahead, behind = (heights.take(places + side, mode="clip") for side in (step, -step))
        places = places[heights[places] >= np.maximum(ahead, behind)]
    # Texture lifts the accumulator far and wide, so a peak is measured from its surroundings.
    around = heights.take(places[:, None] + np.dot(_AROUND, (width, 1)), mode="clip")
    rise = (heights[places] - around.mean(axis=1)) / full
    best = np.argsort(-rise, kind="stable")[:count]
    centres = np.column_stack(np.divmod(places[best], width)) + 1 - _margin(radius)
    return np.c_[centres, np.full(len(best), radius), rise[best]]


class _Candidate(NamedTuple):
    circle: FloatArray  # row, column, radius
    voters: IntArray  # indices of points
    clutter: float
    votes: float


def _refine(points: IntArray, orientation: FloatArray | None, peak: FloatArray) -> _Candidate:
    """Fit a circle to the voters of a peak, and see how much better it does than its neighbours."""
    band = np.clip(peak[2] / 10, 1.5, 3)  # how far from round an outline may be
    reach = peak[2] + 5 * band
    near = np.arange(*np.searchsorted(points[:, 0], [peak[0] - reach, peak[0] + reach]))
    near = near[abs(np.hypot(*(points[near] - peak[:2]).T) - peak[2]) < 5 * band]
    if orientation is not None:
        near = near[agrees(orientation[near], np.arctan2(*(points[near] - peak[:2]).T))]
    nearby, circle = points[near], peak.copy()

    # These are the Gauss-Newton steps of fit_circle, with the voters counted afresh after each.
    for width in np.linspace(1.5 * band, band, _FITS):
        y, x = (nearby - circle[:2]).T
        outside, turn = np.hypot(y, x) - circle[2], np.arctan2(y, x)
        effects = np.column_stack([np.sin(turn), np.cos(turn), np.ones_like(turn)])
        is_voter = abs(outside) <= width
        circle += np.linalg.lstsq(effects[is_voter], outside[is_voter], rcond=0.02)[0]
    if _gaps(circle, peak) > 5 * band or circle[2] < 2:  # it has slid off along some other edge
        return _Candidate(peak, near[:0], 0, 0)

    # In texture any ring is full of pixels. A true outline has clearer ground on one side.
    ring = np.rint((np.hypot(*(nearby - circle[:2]).T) - circle[2]) / (2 * band))
    inner, on, outer = (_share(nearby[ring == which], circle) for which in (-1, 0, 1))
    return _Candidate(circle, near[ring == 0], min(inner, outer), on - min(inner, outer))


def _share(voters: IntArray, circle: FloatArray) -> float:
    """Cut the outline into arcs of 1.5 pixels, and return the share of them that have a voter."""
    arcs = max(int(2 * np.pi * circle[2] / 1.5), 1)
    turns = np.arctan2(*(voters - circle[:2]).T) / (2 * np.pi)
    return np.count_nonzero(np.bincount(((turns + 0.5) * arcs).astype(int) % arcs)) / arcs


def _gaps(circles: FloatArray, circle: FloatArray) -> FloatArray:
    """Return how far the outline of each of the `circles` strays from that of one `circle`."""
    rows, cols, radii = (circles[..., :3] - circle).T
    return np.hypot(rows, cols) + abs(radii)

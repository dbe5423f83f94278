"""The Hough transform for straight lines: vote, take the highest peak, fit. Lesson 15 builds it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient
from edgelab.filters.multichannel import ColorGradient
from edgelab.images.parameters import as_integer
from edgelab.images.validation import BoolArray, FloatArray, IntArray
from edgelab.shapes.fits import fit_line
from edgelab.shapes.voting import agrees, ballots, edge_pixels

_ANGLES = np.radians(np.arange(180))  # coarse, but a peak only has to say where to fit
_FEWEST_VOTES = 10
_ASIDE = 13  # the clutter of a line is measured so many pixels from it, and 4 closer
_MOST_FITS = 8
_LONG = 800  # pixels: over this length, half a degree is more than a fit can make up for


@dataclass(frozen=True, eq=False)
class HoughLines:
    """The lines ``x cos(angle) + y sin(angle) = distance``. `hough_lines` returns them.

    Attributes
    ----------
    angle : ndarray
        The direction of each line's normal, in radians from 0 to π.
    distance : ndarray
        Its distance from the pixel [0, 0], with a sign.
    votes : ndarray of int
        The number of its voters. The line with the most comes first.
    voters : list of ndarray
        Their rows and columns, as one (N, 2) array a line. No pixel belongs to two lines.
    accumulator : ndarray of int
        All votes. It has a column for every degree from 0 to 179, and a row for every whole
        distance, with 0 in the middle row.

    Examples
    --------
    >>> found = el.hough_lines(np.eye(20))
    >>> found.votes, found.voters[0].shape, found.accumulator.shape
    (array([20]), (20, 2), (89, 180))
    """

    angle: FloatArray
    distance: FloatArray
    votes: IntArray
    voters: list[IntArray]
    accumulator: IntArray


def hough_lines(
    edges: ArrayLike,
    count: int = 10,
    gradient: Gradient | ColorGradient | None = None,
    *,
    separation: int = 6,
) -> HoughLines:
    """Find the straight lines on which the most edge pixels lie, whatever gaps they have.

    Every pixel votes for the lines through it. The winner is fitted to its voters, which then
    take all their votes back, so that they cannot elect the same line again.

    Parameters
    ----------
    edges : array_like of bool, shape (H, W)
        An edge map, such as that of `canny`.
    count : int
        The most lines to return. A line needs 10 votes, which clutter can supply: judge by `votes`.
    gradient : Gradient, optional
        That of the smoothed picture. A pixel then votes only for normals within 12° of its
        gradient, which is quicker and leaves texture little chance to form a line.
    separation : int
        Edges that run side by side within so many pixels are one line. If they are about equally
        long, as the two sides of a wire are, it lies midway between them.

    Returns
    -------
    HoughLines

    See Also
    --------
    fit_line : One line through given points.

    References
    ----------
    R. O. Duda and P. E. Hart, "Use of the Hough transformation to detect lines and curves in
    pictures", Communications of the ACM 15(1), 1972.

    Examples
    --------
    >>> edges = np.zeros((40, 60), bool)
    >>> edges[25, ::2] = True
    >>> found = el.hough_lines(edges)
    >>> np.degrees(found.angle), found.distance.round(2), found.votes
    (array([90.]), array([25.]), array([30]))
    """
    points, orientation, shape = edge_pixels(edges, gradient)
    count = as_integer(count, "count", minimum=0, maximum=10_000)
    separation = as_integer(separation, "separation", minimum=1, maximum=1000)

    diagonal = math.hypot(*shape)
    middle = int(diagonal) + _ASIDE + 3
    reach = 4 * separation + 10 + diagonal / 100  # how far from its peak a line's voters may be
    votes = np.zeros((len(_ANGLES), 2 * middle + 1), np.int16 if middle < 7000 else np.int32)
    _vote(votes, points, orientation, +1)
    accumulator = votes.astype(np.int32).T

    lines: list[tuple[float, float, IntArray]] = []
    is_free = np.ones(len(points), bool)
    while len(lines) < count and (peak := _highest_peak(votes)):
        turn, cell = peak
        angle, distance = float(_ANGLES[turn]), float(cell - middle)
        near = np.flatnonzero(is_free & (abs(_offsets(points, angle, distance)) < reach))
        if orientation is not None:
            near = near[agrees(orientation[near], angle)]
        nearby = points.take(near, axis=0)
        if diagonal > _LONG and len(near):
            angle, distance = _second_ballot(nearby, angle, diagonal)
        angle, distance, is_voter = _refine(nearby, angle, distance, separation)

        chosen = near[is_voter]
        if len(chosen) < _FEWEST_VOTES:  # the fit has lost its way: strike out the peak instead
            votes[turn, cell - 1 : cell + 2] = 0
            continue
        voters = points.take(chosen, axis=0)
        if not any(_runs_along(voters, *line[:2], separation) for line in lines):
            lines.append((angle, distance, voters))
        _vote(votes, voters, None if orientation is None else orientation[chosen], -1)
        is_free[chosen] = False

    lines.sort(key=lambda line: -len(line[2]))
    return HoughLines(
        angle=np.array([line[0] for line in lines], float),
        distance=np.array([line[1] for line in lines], float),
        votes=np.array([len(line[2]) for line in lines], int),
        voters=[line[2] for line in lines],
        accumulator=accumulator,
    )


def _vote(votes: IntArray, points: IntArray, orientation: FloatArray | None, sign: int) -> None:
    """Add each point's curve to the accumulator, or take it away."""
    # A cell's place in votes.ravel() is y sin + x cos + the middle of its row, rounded down.
    middles = (np.arange(len(votes)) + 0.5) * votes.shape[1]
    terms = np.array([np.sin(_ANGLES), np.cos(_ANGLES), middles], np.float32)
    y_x_1 = np.vstack([points.T, np.ones(len(points))], dtype=np.float32).T
    for batch, turns in ballots(y_x_1, orientation, len(_ANGLES)):
        if orientation is None:  # all have the same angles, and a matrix product is quickest
            cells = terms.T @ batch.T
        else:
            sin, cos, middle = terms.take(turns, axis=1)
            cells = batch[:, 0] * sin + batch[:, 1] * cos + middle
        np.add.at(votes.ravel(), cells.astype(np.intp).ravel(), votes.dtype.type(sign))


def _highest_peak(votes: IntArray) -> tuple[int, int] | None:
    """Return the cell that stands out most, unless too few votes are left for it."""
    cells = votes.ravel()  # each row ends in empty cells, so the rows do not disturb each other
    support = cells[:-2] + cells[1:-1] + cells[2:]  # a line may fall between two cells
    # Clutter lifts the lines that cross the most of it, but lifts their neighbours as well.
    # It is the lower of two samples, since one may hit a line, on the side that has more.
    ground = np.minimum(support[:-4], support[4:])
    clutter = np.maximum(ground[: 4 - 2 * _ASIDE], ground[2 * _ASIDE - 4 :])
    best = int((support[_ASIDE:-_ASIDE] - clutter).argmax()) + _ASIDE
    return divmod(best + 1, votes.shape[1]) if support[best] >= _FEWEST_VOTES else None


def _second_ballot(points: IntArray, angle: float, length: float) -> tuple[float, float]:
    """Let the points vote again, on finer angles within a degree of this one."""
    results = []
    for turn in angle + np.radians(np.linspace(-1, 1, 2 * math.ceil(length / 300) + 1)):
        distances = np.rint(_offsets(points, turn, 0)).astype(int)
        support = np.convolve(np.bincount(distances - distances.min()), [1, 1, 1])
        results.append((support.max(), turn, distances.min() + support.argmax() - 1))
    _, angle, distance = max(results)
    return float(angle), float(distance)


def _refine(
    points: IntArray, angle: float, distance: float, separation: int
) -> tuple[float, float, BoolArray]:
    """Fit a line to its voters and count them again, until they hardly change."""
    is_voter = np.zeros(len(points), bool)
    for _ in range(_MOST_FITS):
        crowded = _in_crowded_lanes(_offsets(points, angle, distance), separation)
        changes, voters = np.count_nonzero(crowded != is_voter), points.compress(crowded, axis=0)
        if len(voters) < 2 or changes < 0.02 * len(voters):
            break
        fit = fit_line(_in_company(voters, angle))
        angle, distance, is_voter = fit.angle, fit.distance, crowded
    return angle, distance, is_voter


def _in_crowded_lanes(offsets: FloatArray, separation: int) -> BoolArray:
    """Sort points into lanes along a line, one pixel wide, and mark those in the fullest lanes.

    That takes in all of a thick or double edge, and leaves out the clutter beside a thin one.
    """
    lanes = np.arange(-2 * separation - 4, 2 * separation + 5)
    lane = (offsets + len(lanes) / 2).astype(int)
    lane = np.minimum(np.maximum(lane, 0), len(lanes) - 1)  # the outermost take all the rest
    crowd = np.convolve(np.bincount(lane, minlength=len(lanes)), [1, 1, 1], "same")
    is_close = abs(lanes) <= separation
    clutter, fullest = np.sort(crowd)[len(lanes) // 2], crowd[is_close].max()
    is_crowded = crowd >= max((fullest + clutter) / 2, 2 * clutter)
    return ((is_close & is_crowded) | (abs(lanes) <= 1))[lane]


def _in_company(voters: IntArray, angle: float) -> IntArray:
    """Leave out the lonely voters. Clutter far beyond a line's end would have a long lever."""
    if len(voters) < 40:
        return voters
    along = _offsets(voters, angle + math.pi / 2, 0)
    order = along.argsort()
    along = along[order]
    room = along[12:] - along[:-12]  # that each voter takes with six neighbours on either side
    usual = np.sort(room)[len(room) // 4]
    return voters.take(order[6:-6][room <= 4 * usual + 4], axis=0)


def _runs_along(points: IntArray, angle: float, distance: float, separation: int) -> bool:
    """Tell whether most of the points are close to a line."""
    is_close = abs(_offsets(points, angle, distance)) <= separation
    return bool(np.count_nonzero(is_close) > len(points) / 2)


def _offsets(points: IntArray, angle: float, distance: float) -> FloatArray:
    """Return the signed distance of each point from a line."""
    return points[:, 1] * math.cos(angle) + points[:, 0] * math.sin(angle) - distance

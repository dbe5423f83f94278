"""The Hough transform for straight lines: vote, take the highest peak, fit. Lesson 15 builds it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters.derivatives import Gradient
from edgelab.filters.multichannel import ColorGradient
from edgelab.images.parameters import as_integer
from edgelab.images.validation import BoolArray, FloatArray, IntArray
from edgelab.shapes.fits import fit_line
from edgelab.shapes.voting import agrees, ballots, edge_pixels

_ANGLES = np.radians(np.arange(0, 180, 0.5))
_COS, _SIN = np.cos(_ANGLES).astype(np.float32), np.sin(_ANGLES).astype(np.float32)
_FEWEST_VOTES = 10
_MOST_FITS = 10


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
        All votes. It has a column for every half degree from 0°, and a row for every whole
        distance, with 0 in the middle row.

    Examples
    --------
    >>> found = el.hough_lines(np.eye(20))
    >>> found.votes, found.voters[0].shape, found.accumulator.shape
    (array([20]), (20, 2), (59, 360))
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
    separation: int = 5,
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

    middle = int(np.hypot(*shape)) + 1
    votes = np.zeros((len(_ANGLES), 2 * middle + 1), np.int32)
    _vote(votes, points, orientation, +1)
    accumulator = votes.T.copy()

    lines: list[tuple[float, float, IntArray]] = []
    while len(lines) < count:
        # A line may fall between two cells, so each cell is counted with its neighbours.
        support = votes[:, :-2] + votes[:, 1:-1] + votes[:, 2:]
        turn, cell = np.unravel_index(support.argmax(), support.shape)
        if support[turn, cell] < _FEWEST_VOTES:
            break
        peak = _ANGLES[turn], float(cell + 1 - middle)
        angle, distance, is_voter = _refine(points, orientation, *peak, separation)

        voters = points[is_voter]
        if len(voters) < _FEWEST_VOTES:  # the fit has lost its way: strike out the peak instead
            votes[turn, cell : cell + 3] = 0
            continue
        if all(np.median(abs(_offsets(voters, *line[:2]))) > separation for line in lines):
            lines.append((angle, distance, voters))
        _vote(votes, voters, None if orientation is None else orientation[is_voter], -1)
        points = points[~is_voter]
        orientation = None if orientation is None else orientation[~is_voter]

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
    width = votes.shape[1]
    for batch, turns in ballots(points, orientation, len(_ANGLES)):
        y, x = batch.T.astype(np.float32)
        distance = np.rint(x * _COS[turns] + y * _SIN[turns]).astype(np.intp)
        distance += turns * width + width // 2  # the place in the flattened accumulator
        np.add.at(votes.ravel(), distance.ravel(), np.int32(sign))


def _offsets(points: IntArray, angle: float, distance: float) -> FloatArray:
    """Return the signed distance of each point from a line."""
    return points[:, 1] * np.cos(angle) + points[:, 0] * np.sin(angle) - distance


def _refine(
    points: IntArray, orientation: FloatArray | None, angle: float, distance: float, separation: int
) -> tuple[float, float, BoolArray]:
    """Fit a line to its voters and count them again, until they stay the same."""
    near = np.flatnonzero(abs(_offsets(points, angle, distance)) < 4 * separation + 10)
    if orientation is not None:
        near = near[agrees(orientation[near], angle)]
    nearby, chosen = points[near], np.zeros(len(near), bool)
    for _ in range(_MOST_FITS):
        before, chosen = chosen, _in_crowded_lanes(_offsets(nearby, angle, distance), separation)
        if chosen.sum() < 2 or np.array_equal(chosen, before):
            break
        fit = fit_line(nearby[chosen])
        angle, distance = fit.angle, fit.distance
    is_voter = np.zeros(len(points), bool)
    is_voter[near[chosen]] = True
    return angle, distance, is_voter


def _in_crowded_lanes(offsets: FloatArray, separation: int) -> BoolArray:
    """Sort points into lanes along a line, one pixel wide, and mark those in the fullest lanes.

    That takes in all of a thick or double edge, and leaves out the clutter beside a thin one.
    """
    reach = 2 * separation + 4
    lane = np.rint(offsets).astype(int).clip(-reach, reach) + reach
    crowd = np.convolve(np.bincount(lane, minlength=2 * reach + 1), [1, 1, 1], "same")
    is_close = abs(np.arange(-reach, reach + 1)) <= separation
    clutter, fullest = np.median(crowd[2:-2]), crowd[is_close].max()
    return (is_close & (crowd >= min(0.6 * fullest + 0.4 * clutter, fullest)))[lane]

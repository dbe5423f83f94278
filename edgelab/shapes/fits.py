"""The line or the circle that passes closest to some points, even if many of them are strays."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.parameters import as_number
from edgelab.images.validation import BoolArray, FloatArray
from edgelab.shapes.points import as_points

Shape = tuple[float, ...]  # a line's angle and distance, or a circle's row, column and radius

_MOST_TRIALS = 5000
_RISK = 1e-6  # that no trial draws inliers alone


@dataclass(frozen=True, eq=False)
class LineFit:
    """The line x cos(angle) + y sin(angle) = distance. `fit_line` returns it.

    Attributes
    ----------
    angle : float
        The direction of the line's normal in radians, from 0 up to π.
    distance : float
        From the pixel [0, 0] along the normal. It may be negative.
    inliers : ndarray of bool
        For each point, whether the line was fitted to it.

    Examples
    --------
    >>> line = el.fit_line([[3, 0], [3, 5], [3, 9]])
    >>> print(f"{np.degrees(line.angle):.0f}° {line.distance:.1f}")
    90° 3.0
    """

    angle: float
    distance: float
    inliers: BoolArray


@dataclass(frozen=True, eq=False)
class CircleFit:
    """A circle. `fit_circle` returns it.

    Attributes
    ----------
    row, col, radius : float
        The centre and the radius, in pixels.
    inliers : ndarray of bool
        For each point, whether the circle was fitted to it.

    Examples
    --------
    >>> print(round(el.fit_circle([[0, 0], [0, 8], [6, 0]]).radius, 3))
    5.0
    """

    row: float
    col: float
    radius: float
    inliers: BoolArray


def fit_line(points: ArrayLike, tolerance: float | None = None) -> LineFit:
    """Fit a straight line, by the least squares of the distances at right angles to it.

    Parameters
    ----------
    points : array_like, shape (N, 2)
        Rows and columns, such as a contour or ``np.argwhere(edges)``.
    tolerance : float, optional
        Makes the fit robust (RANSAC): of many lines through two random points, the one with the
        most points within this distance wins, and is fitted again to those alone. One point in
        twenty on the line is enough. The draws are seeded, so the result is always the same.

    Returns
    -------
    LineFit

    References
    ----------
    M. Fischler and R. Bolles, "Random sample consensus", Communications of the ACM 24(6), 1981.

    Examples
    --------
    >>> line = el.fit_line([[0, 2], [1, 2], [2, 9], [3, 2], [4, 2]], tolerance=0.5)
    >>> print(round(line.distance, 3), line.inliers)
    2.0 [ True  True False  True  True]
    """
    points = as_points(points, "points", fewest=2)
    if (plain := _line_through(points)) is None:
        raise ValueError("The points all lie in one place, so no line fits better than another.")
    (angle, distance), inliers = _consensus(points, plain, tolerance, 2, _line_through, _off_line)
    return LineFit(angle, distance, inliers)


def fit_circle(points: ArrayLike, tolerance: float | None = None) -> CircleFit:
    """Fit a circle, by the least squares of the distances from it. An arc is enough.

    Parameters
    ----------
    points : array_like, shape (N, 2)
        Rows and columns, such as a contour or ``np.argwhere(edges)``.
    tolerance : float, optional
        Makes the fit robust, as for `fit_line`, with circles through three random points. One
        point in seven on the circle is enough.

    Returns
    -------
    CircleFit

    References
    ----------
    I. Kåsa, "A circle fitting procedure and its error analysis", IEEE Transactions on
    Instrumentation and Measurement 25(1), 1976.
    M. Fischler and R. Bolles, "Random sample consensus", Communications of the ACM 24(6), 1981.

    Examples
    --------
    >>> circle = el.fit_circle(el.contours(el.patterns.disc(41, radius=12.3))[0])
    >>> print(f"{circle.row:.1f} {circle.col:.1f} {circle.radius:.1f}")
    20.0 20.0 12.3
    """
    points = as_points(points, "points", fewest=3)
    if (plain := _circle_through(points)) is None:
        raise ValueError("The points lie on one straight line, so no circle fits. Use fit_line.")
    (row, col, radius), inliers = _consensus(
        points, plain, tolerance, 3, _circle_through, _off_circle
    )
    return CircleFit(row, col, radius, inliers)


def _line_through(points: FloatArray) -> Shape | None:
    """The best line passes through the mean, along the direction of the widest spread."""
    y, x = points[:, 0] - points[0, 0], points[:, 1] - points[0, 1]
    if not (y.any() or x.any()):
        return None
    down, right = y.sum() / len(y), x.sum() / len(x)
    (row, col), y, x = points[0] + (down, right), y - down, x - right
    along = math.atan2(2 * (x @ y), x @ x - y @ y) / 2
    angle = along + np.pi / 2
    if angle > np.pi - 1e-12:  # an upright line has the angle 0, whatever the rounding
        angle = 0
    return float(angle), float(col * math.cos(angle) + row * math.sin(angle))


def _off_line(points: FloatArray, line: Shape) -> FloatArray:
    angle, distance = line
    return np.abs(points @ (np.sin(angle), np.cos(angle)) - distance)


def _circle_through(points: FloatArray) -> Shape | None:
    """|p|² = 2 p·centre + constant is linear in its unknowns, and gives a first circle."""
    mean = points.mean(axis=0)
    offsets = points - mean  # about the mean, the constant drops out
    squares = (offsets**2).sum(axis=1)
    centre, _, rank, _ = np.linalg.lstsq(2 * offsets, squares - squares.mean(), rcond=1e-9)
    if rank < 2:
        return None
    # On a short, noisy arc that circle is too small. Gauss-Newton steps on the distances cure it.
    for _ in range(50):
        radii = np.linalg.norm(offsets - centre, axis=1)
        outwards = (offsets - centre) / radii.clip(1e-12)[:, None]
        step = np.linalg.lstsq(outwards - outwards.mean(axis=0), radii - radii.mean(), 1e-9)[0]
        if np.linalg.norm(step) < 1e-9 * radii.mean():
            break
        centre = centre + step
    return *map(float, mean + centre), float(np.linalg.norm(offsets - centre, axis=1).mean())


def _off_circle(points: FloatArray, circle: Shape) -> FloatArray:
    row, col, radius = circle
    return np.abs(np.hypot(points[:, 0] - row, points[:, 1] - col) - radius)


def _consensus(
    points: FloatArray,
    plain: Shape,
    tolerance: float | None,
    needed: int,
    through: Callable[[FloatArray], Shape | None],
    off: Callable[[FloatArray, Shape], FloatArray],
) -> tuple[Shape, BoolArray]:
    """Return the shape that most points agree on, and those points. `needed` points fix a shape."""
    best, inliers = plain, np.ones(len(points), bool)
    if tolerance is None:
        return best, inliers
    if as_number(tolerance, "tolerance") <= 0:
        raise ValueError(f"tolerance must be above 0, or None for all points, not {tolerance}.")

    random, most = np.random.default_rng(0), 0
    for trial in range(1, _MOST_TRIALS + 1):
        guess = through(points[random.choice(len(points), needed, replace=False)])
        # While a guess beats the record, fit it again to its supporters: it may win more.
        while guess is not None and (near := off(points, guess) <= tolerance).sum() > most:
            most, guess = near.sum(), through(points[near])
            if guess is not None:
                best, inliers = guess, near
        lucky = (most / len(points)) ** needed  # the chance that one draw holds inliers alone
        if (1 - lucky) ** trial < _RISK:
            break
    return best, inliers

"""Edges as curves: ordered points between the pixels, and polygons through a few of them."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.canny import canny
from edgelab.detect.chains import edge_chains
from edgelab.detect.subpixel import subpixel_edges
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_number
from edgelab.images.validation import FloatArray
from edgelab.shapes.points import as_points


def contours(
    image: ArrayLike,
    sigma: float = 2,
    low: float = 0.05,
    high: float = 0.2,
    units: str = "relative",
    *,
    correct_curvature: bool = True,
    mask: ArrayLike | None = None,
) -> list[FloatArray]:
    """Trace the edges of a picture, to a fraction of a pixel.

    `canny` finds the edge pixels, `edge_chains` puts them in order, and `subpixel_edges` moves
    each to where the edge really is.

    Parameters
    ----------
    image : array_like, shape (H, W)
    sigma, low, high, units
        As for `canny`. Use a `sigma` of 0.7 or more.
    correct_curvature : bool
        Smoothing pulls an outline of radius R inwards by about σ² / 2R: 0.2 pixels for σ = 2
        and R = 10. By default that is undone, with the curvature measured at each point. Pass
        False to see the bias. Only the smoothing by `sigma` is undone: a blur b that the picture
        had already, from its lens, still costs b² / 2R.
    mask : array_like of bool, optional
        As for `canny`. A contour ends at a hole.

    Returns
    -------
    list of ndarray of float64
        One (N, 2) array of rows and columns for each edge, in order along it, the longest first.
        A closed contour repeats its first point at its end: leave that out of a mean.

    See Also
    --------
    polygon, fit_line, fit_circle

    References
    ----------
    F. Devernay, "A non-maxima suppression method for edge detection with sub-pixel accuracy",
    INRIA report 2724, 1995.

    Examples
    --------
    >>> (outline,) = el.contours(el.patterns.disc(41, radius=12.3))
    >>> print(np.hypot(*(outline - 20).T).mean().round(1), np.all(outline[0] == outline[-1]))
    12.3 True
    """
    as_measured(image, mask, dimensions=(2,))  # a volume has surfaces, which have no order
    edges = canny(image, sigma, low, high, units, mask=mask)
    points = subpixel_edges(
        image, sigma, low, high, units, correct_curvature=correct_curvature, mask=mask
    )
    number = np.zeros(edges.shape, int)  # of each edge pixel's point
    number[edges] = np.arange(len(points))

    found = []
    for chain in edge_chains(edges):
        if len(chain) == 1:  # left over where edges meet: one point is no curve
            continue
        is_closed = len(chain) > 3 and np.abs(chain[0] - chain[-1]).max() == 1
        pixels = np.vstack([chain, chain[0]]) if is_closed else chain
        found.append(points[number[tuple(pixels.T)]])
    return sorted(found, key=len, reverse=True)


def polygon(contour: ArrayLike, tolerance: float = 1) -> FloatArray:
    """Keep only those points of a contour that its shape needs.

    Join the two ends by a straight side. If the point farthest from it is too far, make that a
    vertex, and treat both halves in the same way.

    Parameters
    ----------
    contour : array_like, shape (N, 2)
        Points in order. If the last repeats the first, the contour is closed.
    tolerance : float
        No point of the contour is farther than this from the polygon, in pixels.

    Returns
    -------
    ndarray of float64, shape (M, 2)
        The vertices, in order. An open contour keeps its ends. A closed one has none, so its
        polygon starts at the point farthest from the middle, and repeats that at the end.

    References
    ----------
    U. Ramer, "An iterative procedure for the polygonal approximation of plane curves", Computer
    Graphics and Image Processing 1(3), 1972. D. Douglas and T. Peucker, The Canadian
    Cartographer 10(2), 1973.

    Examples
    --------
    >>> el.polygon([[0, 0], [0.2, 2], [0, 4], [2, 4.1], [4, 4]], tolerance=0.5)
    array([[0., 0.],
           [0., 4.],
           [4., 4.]])
    """
    points = as_points(contour, "contour", fewest=1)
    tolerance = as_number(tolerance, "tolerance", minimum=0)
    if len(points) > 2 and np.array_equal(points[0], points[-1]):
        # The start is always kept, so it had better be a corner and not the middle of a side.
        ring = points[:-1]
        start = np.linalg.norm(ring - ring.mean(axis=0), axis=1).argmax()
        points = np.vstack([ring[start:], ring[: start + 1]])

    is_vertex = np.zeros(len(points), bool)
    sides = [(0, len(points) - 1)]
    while sides:
        first, last = sides.pop()
        is_vertex[[first, last]] = True
        gaps = _distances_from_side(points[first : last + 1])
        farthest = first + int(gaps.argmax())
        if gaps.max() > tolerance and first < farthest < last:
            sides += [(first, farthest), (farthest, last)]
    return points[is_vertex]


def _distances_from_side(points: FloatArray) -> FloatArray:
    """Return how far each point is from the segment between the first and the last."""
    offsets, side = points - points[0], points[-1] - points[0]
    share = (offsets @ side / (side @ side or 1)).clip(0, 1)  # of the way to the nearest place
    return np.linalg.norm(offsets - share[:, None] * side, axis=1)

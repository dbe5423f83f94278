"""Why one pixel is or is not an edge: Canny's decision, retraced and put into words."""

from collections import deque
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from edgelab.detect.suppression import TAN_22_5, neighbour_across
from edgelab.detect.ties import TIE, heading
from edgelab.filters.derivatives import Gradient
from edgelab.images.parameters import as_integer
from edgelab.images.validation import FloatArray, IntArray

if TYPE_CHECKING:
    from edgelab.detect.canny import CannyStages

Place = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Explanation:
    """What `CannyStages.explain` returns.

    Attributes
    ----------
    is_edge : bool
    reason : str
        The decision in words, with the numbers that it rests on.
    across : ndarray of shape (3, 2)
        The row and column of the neighbour on the darker side, of the pixel, and of the neighbour
        on the brighter side. A neighbour may lie between two pixels.
    magnitudes : ndarray of shape (3,)
        The gradient magnitude at those places; NaN beyond the frame, and beside a hole.
    path : ndarray of shape (N, 2)
        The shortest way along the edge to a strong pixel, with both ends. Empty if it is no edge.

    Examples
    --------
    >>> found = el.canny_stages([[0, 0, 2, 8, 9, 9]] * 3, sigma=0).explain((1, 3))
    >>> found.is_edge, found.magnitudes
    (False, array([4. , 3.5, 0.5]))
    """

    is_edge: bool
    reason: str
    across: FloatArray
    magnitudes: FloatArray
    path: IntArray


def explain(stages: "CannyStages", pixel: Place) -> Explanation:
    """Retrace the decision on `pixel`."""
    if stages.edges.ndim != 2:
        raise ValueError("explain works on a 2-D picture, and these are the stages of a volume.")
    if np.shape(pixel) != (2,):
        raise ValueError(f"A pixel is (row, column), not {pixel!r:.60}.")
    row, column = (
        as_integer(index, name, minimum=0, maximum=side - 1)
        for index, name, side in zip(pixel, ("row", "column"), stages.edges.shape, strict=True)
    )
    pixel = row, column
    across, magnitudes = _across_the_edge(stages, pixel)
    path, reached = _search_for_strong(stages, pixel)
    if stages.gradient.mask is not None and not stages.gradient.mask[pixel]:
        reason = "No edge: it is masked, and holds no measurement."
    elif stages.thinned[pixel] == 0:
        reason = f"No edge: {_why_suppressed(*magnitudes)}"
    else:
        verdict = "An edge" if stages.edges[pixel] else "No edge"
        reason = f"{verdict}: {_fate_of_a_crest(stages, pixel, len(path) - 1, reached)}"
    return Explanation(
        bool(stages.edges[pixel]), reason, across, magnitudes, np.array(path, int).reshape(-1, 2)
    )


def _across_the_edge(stages: "CannyStages", pixel: Place) -> tuple[FloatArray, FloatArray]:
    place = np.ravel_multi_index(pixel, stages.edges.shape)
    gx, gy = np.array(heading(stages.gradient, np.array([place])), float)
    if not (gx or gy):
        return np.array([pixel] * 3, float), np.zeros(3)
    step = np.concatenate([gy, gx]) / max(abs(gx), abs(gy))
    if stages.suppression == "sector":
        step = np.sign(step) * (np.abs(step) > TAN_22_5)
    places = pixel + np.outer([-1, 0, 1], step)

    (rows, columns), (height, width) = np.add.outer(pixel, [-1, 0, 1]), stages.edges.shape
    around = np.ix_(rows.clip(0, height - 1), columns.clip(0, width - 1))
    parts = tuple(part[around] for part in stages.gradient.components)
    patch = Gradient(parts, spacing=stages.gradient.spacing)
    neighbour = neighbour_across(patch, np.array([4]), stages.suppression)
    darker, brighter = (neighbour(patch.magnitude, way) for way in (-1, 1))
    is_inside = ((places > -TIE) & (places < np.subtract(stages.edges.shape, 1 - TIE))).all(axis=1)
    if stages.gradient.mask is not None:  # what a hole was taken to hold is not kept
        is_inside &= stages.gradient.mask[around].all() | (np.arange(3) == 1)
    return places, np.where(is_inside, [*darker, patch.magnitude[1, 1], *brighter], np.nan)


def _search_for_strong(stages: "CannyStages", start: Place) -> tuple[list[Place], list[Place]]:
    """Spread from `start` as hysteresis does. Return the path found, and all pixels reached."""
    candidates = np.pad(stages.strong | stages.weak, 1)
    came_from: dict[Place, Place | None] = {start: None}
    waiting = deque([start] if stages.strong[start] or stages.weak[start] else [])
    while waiting:
        here = waiting.popleft()
        if stages.strong[here]:
            path = [here]
            while previous := came_from[path[-1]]:
                path.append(previous)
            return path[::-1], list(came_from)
        for row, column in product(*((index, index - 1, index + 1) for index in here)):
            if candidates[row + 1, column + 1] and (row, column) not in came_from:
                came_from[row, column] = here
                waiting.append((row, column))
    return [], list(came_from)


def _why_suppressed(darker: float, own: float, brighter: float) -> str:
    if own < 1e-12 * (1 + np.nansum([darker, brighter])):
        return "the picture is flat here, so there is no crest."
    for side, other in (("brighter", brighter), ("darker", darker)):
        if other * (1 - TIE) > own and not max(darker, brighter) > other:
            mine, theirs = _tell_apart(own, other)
            return (
                f"it is no crest. Its magnitude is {mine}, but its neighbour on the {side} side "
                f"has {theirs}, so suppression removes it before any threshold is asked."
            )
    if np.isnan([darker, brighter]).any() and not brighter >= own * (1 - TIE):
        return f"it is no crest. Its magnitude, {own:.3g}, does not fall off before the data end."
    return (
        f"its magnitude, {own:.3g}, ties with that of a neighbour, and suppression gives a tie to "
        "the brighter side."
    )


def _fate_of_a_crest(stages: "CannyStages", pixel: Place, steps: int, reached: list[Place]) -> str:
    best = max(stages.thinned[place] for place in reached)
    own, low, high, best = _tell_apart(stages.thinned[pixel], stages.low, stages.high, best)
    if stages.strong[pixel]:
        return f"it is a crest, and its magnitude, {own}, reaches high = {high}. It is strong."
    if not stages.weak[pixel]:
        return f"it is a crest, but its magnitude, {own}, is below low = {low}."
    weak = f"it is a weak crest, since {own} lies between low = {low} and high = {high}"
    if stages.edges[pixel]:
        return f"{weak}. A path of {steps} step{'s' * (steps > 1)} joins it to a strong pixel."
    if len(reached) == 1:
        return f"{weak}. It touches no other crest that reaches low."
    return f"{weak}. None of the {len(reached)} pixels of its line is strong: the best has {best}."


def _tell_apart(*numbers: float) -> list[str]:
    """Write numbers with three digits, or with as many as it takes to show that they differ."""
    for digits in range(3, 9):
        written = [f"{float(f'{number:.{digits}g}'):.9g}" for number in numbers]
        if len(set(written)) == len({f"{number:.7g}" for number in numbers}):
            break
    return written

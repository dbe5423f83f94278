"""The capstone: the outlines that a person would draw, from the ideas of the course alone.

Nothing here is learned. The constants were tuned on the even-numbered half of the Berkeley
validation pictures (in the order of their names), and docs/performance.md scores the other half.
"""

from collections.abc import Collection

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.detect.suppression import suppress_non_maxima
from edgelab.filters.derivatives import Gradient
from edgelab.filters.multichannel import ColorGradient
from edgelab.filters.smoothing import gaussian
from edgelab.images.color import WHITE, lay_over, paper_under
from edgelab.images.holes import Holes, as_measured
from edgelab.images.parameters import as_choice
from edgelab.images.validation import (
    BoolArray,
    FloatArray,
    as_unmasked,
)

INGREDIENTS = ("color", "scales", "damping", "texture", "chains")

# Widths and distances are in pixels. A floor keeps a factor from vanishing, or from exploding.
_BLACK_LEVEL, _RED_GREEN = 0.08, 1.5
_FINE, _MIDDLE, _COARSE = 1.0, 1.7, 7.0
_COARSE_SHARE, _COARSE_HUE = 0.27, 5.7
_FINE_POWER, _COARSE_POWER, _SLOPE_FLOOR = 0.4, 0.3, 1.0
_SIDE_STEP, _SIDE_WIDTH, _SIDE_POWER = 9.0, 4.0, 0.27
_BUSY_WINDOW, _BUSY_POWER, _BUSY_FLOOR = 99, 0.3, 0.3
_TEXTURE_SCALE, _TEXTURE_GAIN, _TEXTURE_POWER = 8.0, 10.0, 0.2
_SHORT_CHAIN, _LONG_CHAIN, _CHAIN_POWER = 12, 300, 0.25
_CHAIN_SHARES = np.geomspace(0.85, 0.07, 5)  # of the crests that take part
_HALFWAY = 8.5  # the strength that is reported as 0.5


def boundary_strength(
    image: ArrayLike, *, without: Collection[str] = (), mask: ArrayLike | None = None
) -> FloatArray:
    """Rate how likely each pixel is to lie on the outline of an object.

    Parameters
    ----------
    image : array_like of shape (H, W, 3), (H, W, 4) or (H, W)
        A photograph, on any scale of values. It works best at about 500 pixels across.
    without : collection of str
        Ingredients to leave out, to see what they add: "color", "scales", "damping", "texture"
        or "chains".
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray of shape (H, W)
        Thin lines with values from 0 to 1. A good threshold is 0.5.

    Examples
    --------
    >>> strength = el.boundary_strength(el.patterns.step(32))
    >>> np.unique(np.nonzero(strength > 0.5)[1])
    array([16])
    """
    pixels, holes = as_photograph(image, mask)
    left_out = [without] if isinstance(without, str) else without
    use = set(INGREDIENTS) - {as_choice(name, "ingredient", INGREDIENTS) for name in left_out}
    channels = opponent_channels(pixels)[: None if "color" in use else 1]
    fine, middle, coarse = (_slopes(channels, sigma) for sigma in (_FINE, _MIDDLE, _COARSE))

    # Where: the crests of the colour gradient. A second scale simply counts as more channels.
    guide = np.concatenate([middle, _COARSE_SHARE * coarse], axis=1) if "scales" in use else middle
    arrows = ColorGradient(Gradient(tuple(guide))).vector
    crests = without_corners(suppress_non_maxima(arrows) * (arrows.magnitude > 1e-3))
    crests = holes.zero(crests)
    result = np.zeros(crests.shape, pixels.dtype)
    if not crests.any():
        return result
    normal = np.array(arrows.components)[:, crests] / arrows.magnitude[crests]

    def change_across(slopes: FloatArray) -> FloatArray:
        return np.linalg.norm((slopes[:, :, crests] * normal[:, None]).sum(axis=0), axis=0)

    # How strong: an outline is sharp, and also parts two regions that differ further out.
    strength = change_across(middle)
    if "scales" in use:
        coarse[:, 1:] *= _COARSE_HUE  # over a distance, shading changes brightness more than hue
        strength = (
            (_SLOPE_FLOOR + change_across(fine)) ** _FINE_POWER
            * (_SLOPE_FLOOR + change_across(coarse)) ** _COARSE_POWER
            * strength ** (1 - _FINE_POWER - _COARSE_POWER)
        )
    busyness = np.sqrt(np.square(fine).sum(axis=(0, 1)))
    if "damping" in use:
        strength = strength / _clutter(busyness, crests, normal)
    if "texture" in use:
        grain = gaussian(np.abs(channels[0] - gaussian(channels[0], 1)), 2)
        change = change_across(_slopes(np.log(_BUSY_FLOOR + grain)[None], _TEXTURE_SCALE))
        strength = strength * (1 + _TEXTURE_GAIN * change) ** _TEXTURE_POWER
    if "chains" in use:
        strength = _shared_along_chains(strength, crests)
    result[crests] = strength / (strength + _HALFWAY)
    return result


def as_photograph(image: ArrayLike, mask: ArrayLike | None) -> tuple[FloatArray, Holes]:
    """Return any picture as red, green and blue, with its opacity used up."""
    given = as_unmasked(image)
    axis = None if given.ndim == 2 else -1
    pixels, holes = as_measured(image, mask, dimensions=(2,), channel_axis=axis)
    pixels = np.atleast_3d(pixels)
    if pixels.shape[-1] > 4:
        hint = " If its channels come first, use np.moveaxis(image, 0, -1)." * (len(pixels) <= 4)
        raise ValueError(f"image must be gray, RGB or RGBA, but its shape is {pixels.shape}.{hint}")
    if pixels.shape[-1] in (2, 4):
        shown = pixels * (WHITE if pixels.max() <= 1 else 1)
        pixels = lay_over(shown, paper_under([shown]))
    measured = None if holes.measured is None else holes.measured.reshape(pixels.shape[:2])
    return np.broadcast_to(pixels, (*pixels.shape[:2], 3)), Holes(measured)


def opponent_channels(pixels: FloatArray) -> FloatArray:
    """Return brightness, red against green, and yellow against blue."""
    planes = np.moveaxis(pixels, -1, 0) - pixels.min()
    planes = np.ascontiguousarray(planes / (planes.max() or 1), dtype=np.float32)
    # The cube root lifts the differences in the shadows, as the eye does.
    red, green, blue = 300 * np.cbrt(planes + _BLACK_LEVEL)
    brightness = 0.3 * red + 0.59 * green + 0.11 * blue
    return np.array([brightness, _RED_GREEN * (red - green), (red + green) / 2 - blue])


def _slopes(channels: FloatArray, sigma: float) -> FloatArray:
    """Return gx and gy of each channel, times sigma: a step then counts the same at every scale."""
    smoothed = gaussian(channels, sigma, border="reflect", channel_axis=0)
    around = np.pad(sigma / 2 * smoothed, [(0, 0), (1, 1), (1, 1)], mode="edge")
    return np.array([
        around[:, 1:-1, 2:] - around[:, 1:-1, :-2],
        around[:, 2:, 1:-1] - around[:, :-2, 1:-1],
    ])


def without_corners(ridges: FloatArray) -> BoolArray:
    """Mark the crests, but not the inner corner of a stair if both its neighbours are stronger."""
    padded, crests = np.pad(ridges, 1), ridges > 0
    for turns in range(4):
        around, kept = np.rot90(padded, turns), np.rot90(crests, turns)
        is_corner = np.minimum(around[:-2, 1:-1], around[1:-1, 2:]) > around[1:-1, 1:-1]
        kept &= ~is_corner | (around[2:, 1:-1] + around[1:-1, :-2] + around[2:, :-2] > 0)
    return crests


def _clutter(busyness: FloatArray, crests: BoolArray, normal: FloatArray) -> FloatArray:
    """Measure the texture round each crest. One calm side is enough to make an outline."""
    near, step = gaussian(busyness, _SIDE_WIDTH, border="reflect"), _SIDE_STEP * normal[::-1]
    sides = (np.nonzero(crests) + way * step for way in (1, -1))
    calmer = np.minimum(
        *(ndimage.map_coordinates(near, at, order=1, mode="nearest") for at in sides)
    )
    # Two box filters make a smooth, wide average at a cost that does not grow with its width.
    far = ndimage.uniform_filter(ndimage.uniform_filter(busyness, _BUSY_WINDOW), _BUSY_WINDOW)
    wide = (far[crests] + busyness.mean()) / 2
    return (_BUSY_FLOOR + calmer) ** _SIDE_POWER * (_BUSY_FLOOR + wide) ** _BUSY_POWER


def _shared_along_chains(strength: FloatArray, crests: BoolArray) -> FloatArray:
    """Give each pixel its chain's mean strength, with a bonus for length.

    What counts as a chain depends on a threshold, so the result is averaged over several.
    """
    votes, kept = [], np.zeros_like(crests)
    logs = np.log(strength + 1e-9)
    for level in np.quantile(logs, 1 - _CHAIN_SHARES):
        kept[crests] = logs >= level - 1e-5
        chain = ndimage.label(kept, np.ones((3, 3)))[0][crests]
        length = np.bincount(chain)[chain]
        bonus = _CHAIN_POWER * np.log1p(np.minimum(length, _LONG_CHAIN) / _SHORT_CHAIN)
        votes.append(np.where(chain > 0, np.bincount(chain, logs)[chain] / length + bonus, logs))
    return np.exp(np.mean(votes, axis=0))

"""Boundaries from a small network that was trained on photographs outlined by people.

learned_weights.md, beside this file, says where the weights come from and under which terms.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image
from scipy import ndimage

from edgelab.detect.boundaries import as_photograph, opponent_channels, without_corners
from edgelab.detect.lines import lines
from edgelab.detect.network import COARSEST, forward
from edgelab.detect.suppression import suppress_non_maxima
from edgelab.filters.derivatives import Gradient
from edgelab.filters.smoothing import gaussian
from edgelab.images.validation import FloatArray

Weights = Mapping[str, FloatArray]
WEIGHTS = Path(__file__).with_name("learned_weights.npz")
_SIZES = (0.5, 0.75, 1, 1.5)
_MARGIN = COARSEST // 2  # of mirror image, so that the frame is no boundary
_CREST_SCALE, _DIRECTION_SCALE = 0.7, 1.5
_NEAR_TOP, _FAINTEST = 0.85, 0.05


def learned_boundaries(image: ArrayLike, *, mask: ArrayLike | None = None) -> FloatArray:
    """Rate how likely each pixel is to lie on the outline of an object, with a trained network.

    Parameters
    ----------
    image : array_like of shape (H, W, 3), (H, W, 4) or (H, W)
        A photograph, on any scale of values. It works best at about 500 pixels across.
    mask
        As for `gaussian`.

    Returns
    -------
    ndarray of shape (H, W)
        Thin lines with values from 0 to 1. A good threshold is 0.3.

    Notes
    -----
    It needs 300 bytes and 3 µs for each pixel, so shrink a large photograph first. The answer for a
    turned or mirrored picture differs a little.

    The network was trained on the Berkeley set, whose terms allow non-commercial research and
    education only. On pictures unlike its photographs, `canny` may do better: see lesson 17.

    Examples
    --------
    >>> strength = el.learned_boundaries(el.patterns.step(32))
    >>> (strength > 0.3).sum(axis=1).max()
    np.int64(1)
    """
    return boundaries_with(shipped_weights(), image, mask)


@cache
def shipped_weights() -> Weights:
    """Read the masks and biases of all layers."""
    with np.load(WEIGHTS) as stored:
        return dict(stored)


def boundaries_with(
    weights: Weights, image: ArrayLike, mask: ArrayLike | None = None
) -> FloatArray:
    """Run the network with these weights, and thin its answer."""
    pixels, holes = as_photograph(image, mask)
    if (pixels == pixels[0, 0]).all():
        return np.zeros(pixels.shape[:2], pixels.dtype)
    return holes.zero(crests(likelihood(network_input(pixels), weights))).astype(pixels.dtype)


def network_input(pixels: FloatArray) -> FloatArray:
    """Return brightness and two colour differences, each scaled to a spread of about 1."""
    brightness, red_green, yellow_blue = opponent_channels(pixels)
    return np.dstack([(brightness - 230) / 40, red_green / 15, yellow_blue / 15])


def likelihood(channels: FloatArray, weights: Weights) -> FloatArray:
    """Average the answers for four views, each with its size and turn: errors partly cancel."""
    shape = channels.shape[:2]
    total = np.zeros(shape, channels.dtype)
    for turns, size in enumerate(_SIZES):
        new_shape = [math.ceil(size * side) for side in shape]
        view = np.rot90(np.dstack([resized(channels[..., c], new_shape) for c in range(3)]), turns)
        height, width = view.shape[:2]
        margins = [(_MARGIN, _MARGIN + -side % COARSEST) for side in (height, width)]
        answer = forward(np.pad(view, [*margins, (0, 0)], "symmetric"), weights)
        total += resized(np.rot90(answer[_MARGIN:, _MARGIN:][:height, :width], -turns), shape)
    return total / len(_SIZES)


def resized(plane: FloatArray, shape: Sequence[int]) -> FloatArray:
    """Interpolate linearly, with smoothing if the picture shrinks."""
    return np.asarray(
        Image.fromarray(plane).resize((shape[1], shape[0]), Image.Resampling.BILINEAR)
    )


def crests(ridges: FloatArray) -> FloatArray:
    """Suppress the non-maxima across each ridge. It is a bright line, so `lines` knows the way."""
    angle = lines(ridges, _DIRECTION_SCALE, "bright", border="reflect").orientation
    height = gaussian(ridges, _CREST_SCALE, border="reflect")
    across = Gradient((height * np.cos(angle), height * np.sin(angle)))
    # Low on a flank, the direction may turn along the ridge, and would leave specks.
    is_ridge = height > np.maximum(_NEAR_TOP * ndimage.maximum_filter(height, 3), _FAINTEST)
    return height * without_corners(suppress_non_maxima(across) * is_ridge)

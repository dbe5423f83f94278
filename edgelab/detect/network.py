"""The forward pass of the small network behind `learned_boundaries`.

Every layer is a bank of masks, as in lesson 2, whose numbers were found by gradient descent. The
network looks at the picture at four sizes, as the pyramid of lesson 10 does: the small ones see
which regions differ, and the large ones where exactly. Arrays have the shape (H, W, channels).
"""

from collections.abc import Mapping

import numpy as np
from scipy.special import expit

from edgelab.images.validation import FloatArray

DEPTHS = (1, 2, 2, 3)  # the 3×3 layers at 1/2, 1/4, 1/8 and 1/16 of the picture's size
COARSEST = 2 ** len(DEPTHS)


def forward(channels: FloatArray, weights: Mapping[str, FloatArray]) -> FloatArray:
    """Return how likely a person is to draw near each pixel. The sides are multiples of 16."""

    def layer(name: str, x: FloatArray, stride: int = 1) -> FloatArray:
        return apply_masks(x, weights[f"{name}_masks"], stride) + weights[f"{name}_bias"]

    # On the way down, each layer adds a correction to what is known so far.
    x, pyramid = relu(layer("first", channels, stride=2)), []
    for level, depth in enumerate(DEPTHS):
        if level > 0:
            x = layer(f"down{level}", halve(x))
        for number in range(depth):
            x = x + relu(layer(f"look{level}{number}", x))
        pyramid.append(x)

    # On the way up, the wide view of each level is merged with the detail of the next.
    for level in reversed(range(len(DEPTHS) - 1)):
        x = pyramid[level] + double(layer(f"up{level}", x))
        x = relu(layer(f"merge{level}", x))

    # The last four channels are the four pixels that each place stands for.
    quarters = layer("last", x).reshape(*x.shape[:2], 2, 2)
    return expit(quarters.swapaxes(1, 2).reshape(channels.shape[:2]))


def apply_masks(x: FloatArray, masks: FloatArray, stride: int = 1) -> FloatArray:
    """Correlate with masks of the shape (size, size, channels in, channels out)."""
    size, (height, width) = len(masks), x.shape[:2]
    margin = (size - stride) // 2
    padded = np.pad(x, [(margin, margin), (margin, margin), (0, 0)])
    total = np.zeros((height // stride, width // stride, masks.shape[-1]), x.dtype)
    for row, column in np.ndindex(size, size):
        shifted = padded[row : row + height : stride, column : column + width : stride]
        total += shifted @ masks[row, column]
    return total


def relu(x: FloatArray) -> FloatArray:
    """Drop what is negative. Without this, all the layers together would be one linear filter."""
    return np.maximum(x, 0)


def halve(x: FloatArray) -> FloatArray:
    """Average blocks of 2×2 pixels."""
    return (x[::2, ::2] + x[::2, 1::2] + x[1::2, ::2] + x[1::2, 1::2]) / 4


def double(x: FloatArray) -> FloatArray:
    """Turn each pixel into a block of 2×2."""
    return x.repeat(2, axis=0).repeat(2, axis=1)

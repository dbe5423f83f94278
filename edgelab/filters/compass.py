"""Compass operators: one mask for each direction, and the strongest response wins."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from edgelab.filters import operators
from edgelab.filters.borders import trim
from edgelab.filters.linear import apply_mask, square_margins
from edgelab.filters.operators import OperatorLike
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice, as_integer
from edgelab.images.validation import FloatArray

# The eight neighbours, clockwise from the upper left, and their weights in the mask that faces x.
_RING = ([0, 0, 0, 1, 2, 2, 2, 1], [0, 1, 2, 2, 2, 1, 0, 0])
_RING_WEIGHTS = {"kirsch": [-5, 3, 3, 3, 3, 3, -5, -5], "robinson": [-1, 0, 1, 2, 1, 0, -1, -2]}
_TEMPLATES = "nevatia_babu"
_MAX_DIRECTIONS = 360


class Compass(NamedTuple):
    """The strongest response at every pixel, and its direction. `compass` returns it.

    Attributes
    ----------
    magnitude : ndarray
    orientation : ndarray
        The direction that the winning mask faces, from dark to bright, in radians from −π to π.
        It is 0 where the picture is flat.

    Examples
    --------
    >>> magnitude, orientation = el.compass(np.zeros((2, 2)))
    >>> magnitude.any(), orientation.any()
    (np.False_, np.False_)
    """

    magnitude: FloatArray
    orientation: FloatArray


def compass(
    image: ArrayLike,
    operator: OperatorLike = "kirsch",
    *,
    directions: int | None = None,
    normalize: bool = True,
    border: str = "replicate",
    mask: ArrayLike | None = None,
) -> Compass:
    """Apply all `compass_masks`, and keep the largest response at each pixel.

    Parameters
    ----------
    image : array_like of shape (H, W)
    operator, directions, normalize
        As for `compass_masks`.
    border : str
        As for `correlate`.
    mask
        As for `gaussian`.

    Returns
    -------
    Compass
        With ``magnitude`` and ``orientation``. Of equal responses, the first mask's wins.

    References
    ----------
    Burger & Burge, *Digital Image Processing*, section 6.3.3.

    Examples
    --------
    >>> y, x = np.mgrid[:5, :5]
    >>> found = el.compass(3 * x + 4 * y, "robinson")
    >>> print(f"{found.magnitude[2, 2]:.2f} at {np.degrees(found.orientation[2, 2]):.0f}°")
    4.95 at 45°
    """
    pixels, holes = as_measured(image, mask, dimensions=(2,))
    masks = compass_masks(operator, directions=directions, normalize=normalize)
    # Without a margin for rounding, flat regions and exact ties would get random directions.
    exact = pixels.astype(np.float64)
    rounding = 1e-14 * np.abs(masks[0]).sum() * np.abs(exact).max()
    magnitude, winner = np.zeros_like(exact), np.zeros(exact.shape, int)
    for index, weights in enumerate(masks):
        response = apply_mask(exact, weights, border)
        wins = response > magnitude + rounding
        np.copyto(magnitude, response, where=wins)
        np.copyto(winner, index, where=wins)
    turns = np.arange(len(masks)) / len(masks)
    angles = 2 * np.pi * np.where(turns > 0.5, turns - 1, turns)
    parts = (trim(part, masks[0].shape, border) for part in (magnitude, angles[winner]))
    return Compass(*(holes.zero(part.astype(pixels.dtype)) for part in parts))


def compass_masks(
    operator: OperatorLike = "kirsch", *, directions: int | None = None, normalize: bool = True
) -> FloatArray:
    """Make one mask for each of several equally spaced directions.

    Parameters
    ----------
    operator : str, array_like or Operator
        ``"kirsch"`` and ``"robinson"`` have eight 3×3 masks. ``"nevatia_babu"`` draws an ideal
        edge on 5×5 pixels, by default in 12 directions. Any operator that `gradient` takes is
        steered, as ``cos(angle) * x_mask + sin(angle) * y_mask``, by default in 8 directions.
    directions : int, optional
        From 3 to 360.
    normalize : bool
        Scale each mask to give 1 on a unit ramp that it faces. With False, the three named
        families have the whole numbers that the books print.

    Returns
    -------
    ndarray of shape (directions, size, size)
        Mask ``j`` faces the angle ``2 * pi * j / directions``.

    Examples
    --------
    >>> el.compass_masks("kirsch", normalize=False)[1]
    array([[-5., -5.,  3.],
           [-5.,  0.,  3.],
           [ 3.,  3.,  3.]])
    """
    name = operator if isinstance(operator, str) else ""
    if isinstance(operator, str):
        as_choice(name, "operator", [*_RING_WEIGHTS, _TEMPLATES, *operators.operator_names()])
    if directions is None:
        directions = 12 if name == _TEMPLATES else 8
    count = as_integer(directions, "directions", minimum=3, maximum=_MAX_DIRECTIONS)
    angles = (2 * np.pi * np.arange(count) / count)[:, None, None]
    if name in _RING_WEIGHTS:
        masks = _turned_rings(name, count)
    elif name == _TEMPLATES:
        masks = _edge_templates(angles)
    else:
        masks = _steered(operators.operator(operator).kernel, angles)
    if not normalize:
        return masks
    y, x = np.indices(masks.shape[1:])
    gains = (masks * (x * np.cos(angles) + y * np.sin(angles))).sum(axis=(1, 2), keepdims=True)
    if (np.abs(gains) <= 1e-9 * np.abs(masks).max()).any():
        raise ValueError("This mask does not respond to a ramp, so it faces no direction.")
    return masks / gains


def _turned_rings(name: str, count: int) -> FloatArray:
    if count != 8:
        raise ValueError(
            f"The {name} operator has 8 directions. For {count}, use {_TEMPLATES!r}, "
            "or steer a gradient operator such as 'sobel'."
        )
    masks = np.zeros((8, 3, 3))
    for turn, mask in enumerate(masks):
        mask[_RING] = np.roll(_RING_WEIGHTS[name], turn)
    return masks


def _edge_templates(angles: FloatArray) -> FloatArray:
    """Give each pixel its bright area less its dark area, in whole per cent.

    Nevatia and Babu (1980) print 32 and 78 where the exact areas give 31 and 77.
    """
    y, x = np.mgrid[-2:3, -2:3]
    distance = x * np.cos(angles) + y * np.sin(angles)
    # A pixel's shadow on the edge's normal is a box of width |cos| blurred by one of width |sin|.
    a, b = (np.maximum(np.abs(side), 1e-4) for side in (np.cos(angles), np.sin(angles)))
    bright = sum(
        i * j * np.maximum(distance + (i * a + j * b) / 2, 0) ** 2 for i in (1, -1) for j in (1, -1)
    ) / (2 * a * b)
    return np.round(100 * (2 * bright - 1)) + 0.0


def _steered(x_mask: FloatArray, angles: FloatArray) -> FloatArray:
    square = np.pad(x_mask, square_margins(x_mask.shape))
    return np.cos(angles) * square + np.sin(angles) * square.T

"""Pixels without a measurement: what filters see in their place, and what results hold there.

A hole is treated like the frame. Its values are never read: the nearest measured ones are
repeated into it. An average does better still, and leaves the holes out.
"""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import ndimage

from edgelab.images.axes import spatial_axes
from edgelab.images.validation import BoolArray, FloatArray, as_image, as_real_array, require_finite


@dataclass(frozen=True)
class Holes:
    """Where a picture lacks measurements."""

    measured: BoolArray | None = None  # with the picture's axes; None if every pixel is
    in_masked_array: bool = False

    def under(self, result: NDArray[Any]) -> BoolArray | None:
        """Return `measured` for the last axes of `result`, which "valid" may have made smaller."""
        if self.measured is None:
            return None
        sides = zip(self.measured.shape, result.shape[-self.measured.ndim :], strict=True)
        spans = ((max(length - side + 1, 0) // 2, side) for length, side in sides)
        return self.measured[tuple(slice(start, start + side) for start, side in spans)]

    def moved(self, source: int, destination: int) -> "Holes":
        """Return the holes of the picture after `np.moveaxis`."""
        if self.measured is None:
            return self
        return Holes(np.moveaxis(self.measured, source, destination), self.in_masked_array)

    def mark(self, result: NDArray[Any]) -> NDArray[Any]:
        """Answer a masked array with a masked array, so that the next function knows the holes."""
        if not self.in_masked_array or result.dtype == bool:
            return result
        measured = self.under(result)
        missing = False if measured is None else np.broadcast_to(~measured, result.shape).copy()
        return np.ma.array(result, mask=missing)

    def zero(self, result: NDArray[Any]) -> NDArray[Any]:
        """Set `result` to zero in the holes: they have no slope, and no edge."""
        measured = self.under(result)
        return result if measured is None else np.where(measured, result, result.dtype.type(0))

    def blank(self, result: NDArray[Any]) -> NDArray[Any]:
        """Do both."""
        return self.mark(self.zero(result))


def as_measured(
    image: ArrayLike, mask: ArrayLike | None, *, name: str = "image", **checks: Any
) -> tuple[FloatArray, Holes]:
    """Do what `as_image` does, and fill the holes of a `mask` or of a masked array."""
    is_masked = isinstance(image, np.ma.MaskedArray)
    if mask is None and not is_masked:
        return as_image(image, name=name, **checks), Holes()
    pixels = as_image(
        np.ma.getdata(image) if is_masked else image, name=name, finite=False, **checks
    )
    channel_axis = checks.get("channel_axis")
    axes = spatial_axes(pixels, None if channel_axis is False else channel_axis)
    channels = tuple(axis for axis in range(pixels.ndim) if axis not in axes)

    measured: Any = np.ones(pixels.shape, bool)
    if isinstance(image, np.ma.MaskedArray):
        measured &= ~np.ma.getmaskarray(image).reshape(pixels.shape)
    if mask is not None:
        measured &= _as_mask(mask, pixels.shape, channels)
    measured = measured.all(axis=channels, keepdims=True)  # a pixel needs all its channels
    if not measured.any():
        raise ValueError(f"No pixel of {name} is left: mask must be True where it has a value.")
    pixels = np.where(measured, pixels, 0)
    require_finite(pixels, name, " outside the masked pixels")
    if measured.all():
        return pixels, Holes(None, is_masked)
    return fill_holes(pixels, measured), Holes(measured, is_masked)


def fill_holes(pixels: FloatArray, measured: BoolArray) -> FloatArray:
    """Fill each hole from its rim inwards: a pixel goes midway between its filled neighbours."""
    measured = np.broadcast_to(measured, pixels.shape)  # channels are equally deep, and never mix
    filled = np.ascontiguousarray(np.where(measured, pixels, np.nan))
    filled = np.pad(filled, 1, constant_values=np.nan)
    depth = np.pad(ndimage.distance_transform_cdt(~measured, "taxicab"), 1)
    places = np.flatnonzero(depth)
    places = places[np.argsort(depth.take(places), kind="stable")]
    steps = [
        way * math.prod(depth.shape[axis + 1 :]) for axis in range(depth.ndim) for way in (1, -1)
    ]
    for start, end in pairwise(np.cumsum(np.bincount(depth.take(places)))):
        around = np.array([filled.take(places[start:end] + step) for step in steps])
        lowest, highest = np.fmin.reduce(around), np.fmax.reduce(around)
        filled.put(places[start:end], lowest + (highest - lowest) / 2)
    return filled[(slice(1, -1),) * filled.ndim].copy()


def _as_mask(mask: ArrayLike, shape: tuple[int, ...], channels: tuple[int, ...]) -> BoolArray:
    """Return `mask` in a shape that broadcasts against the picture's."""
    if isinstance(mask, np.ma.MaskedArray):  # as from `masked_picture > 0`
        mask = mask.filled(False)
    values = mask if isinstance(mask, np.ndarray) and mask.dtype == bool else None
    values = as_real_array(mask, "mask") if values is None else values
    if values.dtype != bool and not np.isin(values, (0, abs(values).max())).all():
        raise ValueError("mask must hold two values: True where a pixel has a value, else False.")
    wanted = tuple(length for axis, length in enumerate(shape) if axis not in channels)
    broadcasting = tuple(1 if axis in channels else length for axis, length in enumerate(shape))
    if values.shape in (wanted, broadcasting, (*wanted, 1)):
        return (values != 0).reshape(broadcasting)
    if values.shape != shape:
        raise ValueError(f"mask must have the picture's shape, {wanted}, but has {values.shape}.")
    return values != 0

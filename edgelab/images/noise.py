"""Noise: add some that is the same at every run, or measure what a picture has."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.axes import (
    spatial_axes,
)
from edgelab.images.color import WHITE
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_integer, as_number
from edgelab.images.validation import BoolArray, FloatArray, as_real_array

# Of a normal distribution with a standard deviation of 1.
_MEDIAN_SIZE, _RMS_WITHIN_THREE = 0.67449, 0.98658


def add_noise(image: ArrayLike, std: float, *, seed: int | None = 0) -> FloatArray:
    """Add independent Gaussian noise to every value. The result is not clipped.

    Parameters
    ----------
    image : array_like
    std : float
        The standard deviation of the noise, in gray levels.
    seed : int or None
        The same seed gives the same noise; None gives new noise at every call.

    Returns
    -------
    ndarray of the same shape

    Examples
    --------
    >>> noisy = el.add_noise(np.full((200, 200), 100), 10)
    >>> print(f"{noisy.mean():.0f} ± {noisy.std():.0f}")
    100 ± 10
    """
    clean = as_real_array(image, "image")
    noise = _generator(seed).normal(0, as_number(std, "std", minimum=0), clean.shape)
    return (clean + noise).astype(clean.dtype)


def add_salt_and_pepper(image: ArrayLike, fraction: float, *, seed: int | None = 0) -> FloatArray:
    """Replace values at random by 0 (pepper) or 255 (salt), each equally often.

    Parameters
    ----------
    image : array_like
    fraction : float
        The chance that a value is replaced, from 0 to 1.
    seed : int or None
        The same seed gives the same noise; None gives new noise at every call.

    Returns
    -------
    ndarray of the same shape

    Examples
    --------
    >>> speckled = el.add_salt_and_pepper(np.full((200, 200), 100), 0.2)
    >>> print(f"{(speckled == 0).mean():.0%} pepper, {(speckled == 255).mean():.0%} salt")
    10% pepper, 10% salt
    """
    noisy = as_real_array(image, "image").copy()
    fraction = as_number(fraction, "fraction", minimum=0, maximum=1)
    draw = _generator(seed).random(noisy.shape)
    noisy[draw < fraction] = WHITE
    noisy[draw < fraction / 2] = 0
    return noisy


def estimate_noise(
    image: ArrayLike, *, channel_axis: int | None = None, mask: ArrayLike | None = None
) -> Any:
    """Estimate the standard deviation of noise that is independent from pixel to pixel.

    Second differences along x and y leave little of a scene but its noise. Edges and wild pixels
    give outliers among them, which are left out. Fine texture counts as noise. A region that is
    clipped to one value has none, and should be masked.

    Parameters
    ----------
    image : array_like
        A signal, a picture or a volume.
    channel_axis, mask
        As for `gaussian`.

    Returns
    -------
    float
        Or, with a `channel_axis`, an array with one number for each channel.

    References
    ----------
    J. Immerkær, "Fast noise variance estimation", CVIU 64(2), 1996.

    Examples
    --------
    >>> round(el.estimate_noise(el.add_noise(el.patterns.disc(200), 5)))
    5
    """
    pixels, holes = as_measured(image, mask, channel_axis=channel_axis)
    levels = noise_of_measured(pixels, holes.measured, spatial_axes(pixels, channel_axis))
    return levels[0] if channel_axis is None else np.array(levels)


def noise_of_measured(
    pixels: FloatArray, measured: BoolArray | None, axes: tuple[int, ...]
) -> list[float]:
    """Return the noise of each channel of a validated array."""
    residual = pixels if measured is None else np.where(measured, pixels, np.nan)
    used = [axis for axis in axes if pixels.shape[axis] >= 3][-2:]
    for axis in used:
        residual = np.diff(residual, 2, axis) / 6**0.5  # the squared weights add up to 1 + 4 + 1
    channels = np.moveaxis(residual, axes, range(-len(axes), 0))
    sizes = [
        np.abs(part[np.isfinite(part)])
        for part in channels.reshape(-1, *channels.shape[-len(axes) :])
    ]
    if not (used and sizes[0].size):
        raise ValueError("To measure noise, image needs 3×3 measured pixels side by side.")
    return [_robust_spread(part) for part in sizes]


def _robust_spread(sizes: FloatArray) -> float:
    """Start from the median, and then take the RMS of all within three standard deviations."""
    spread = float(np.median(sizes)) / _MEDIAN_SIZE
    for _ in range(5):
        if spread == 0:
            break
        kept = sizes[sizes <= 3 * spread] / spread
        spread *= float(np.sqrt(np.mean(np.square(kept), dtype=np.float64))) / _RMS_WITHIN_THREE
    return spread


def _generator(seed: int | None) -> np.random.Generator:
    return np.random.default_rng(None if seed is None else as_integer(seed, "seed", minimum=0))

"""Noise that is the same at every run, so that experiments can be repeated."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.color import WHITE
from edgelab.images.validation import FloatArray, as_integer, as_number, as_real_array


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


def _generator(seed: int | None) -> np.random.Generator:
    return np.random.default_rng(None if seed is None else as_integer(seed, "seed", minimum=0))

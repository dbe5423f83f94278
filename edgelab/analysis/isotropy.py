"""How far a gradient operator's length and direction are from the truth, wave by wave.

The y mask is the transpose of the x mask. A mask is taken as it is: one that gives 8 on a unit
ramp is 700% too long, and one that gives −1 points the wrong way by 180°.
"""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.analysis.masks import look_up, offsets, slope_mask
from edgelab.analysis.waves import as_waves, recursion_gain
from edgelab.filters.operators import Operator, OperatorLike
from edgelab.images.parameters import as_number
from edgelab.images.validation import FloatArray, as_real_array


def angle_error(operator: OperatorLike, k: ArrayLike, phi: ArrayLike) -> FloatArray:
    """Return the direction that an operator finds for a plane wave, less the true one.

    Only the part of the mask that changes sign under a half turn counts, since the rest answers
    to crests and not to slopes. A one-sided difference is judged half a pixel away, where it
    belongs; that its x and y parts belong to different places is a further fault.

    Parameters
    ----------
    operator : str, array_like or Operator
        One of `operator_names`, or an x mask. It is not normalised.
    k, phi : array_like
        The wave number, where 1 is the Nyquist limit, and the direction in radians. They broadcast.

    Returns
    -------
    ndarray
        In radians, from −π to π.

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.27.

    Examples
    --------
    >>> print(np.degrees(el.analysis.angle_error("sobel", 0.5, np.pi / 8)).round(2))
    -3.24
    """
    along, across = _found_gradient(look_up(operator), *as_waves(k, phi))
    return np.arctan2(across, along)


def magnitude_error(operator: OperatorLike, k: ArrayLike, phi: ArrayLike) -> FloatArray:
    """Return the length that an operator finds for a plane wave, over the true one, less 1.

    Parameters
    ----------
    operator, k, phi
        As for `angle_error`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> print(f"{el.analysis.magnitude_error('central', 0.5, 0):.0%}")
    -36%
    """
    return np.hypot(*_found_gradient(look_up(operator), *as_waves(k, phi))) - 1


def anisotropy(operator: OperatorLike, k: ArrayLike, phi: ArrayLike) -> FloatArray:
    """Return the length found for a wave of amplitude 1, less that for the same wave along x.

    Parameters
    ----------
    operator, k, phi
        As for `angle_error`.

    Returns
    -------
    ndarray
        ``|d(k, phi)| - |d(k, 0)|``. It is not divided by the true length, ``pi * k``.

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.25.

    Examples
    --------
    >>> print(el.analysis.anisotropy("central", 0.5, np.pi / 4).round(3))
    0.267
    """
    k, phi = as_waves(k, phi)
    excess = magnitude_error(operator, k, phi) - magnitude_error(operator, k, 0)
    return np.pi * np.abs(k) * excess


def worst_angle_error(operator: OperatorLike, k_max: float = 0.5) -> float:
    """Return the largest `angle_error` over all directions and all wave numbers up to `k_max`.

    Parameters
    ----------
    operator : str, array_like or Operator
    k_max : float
        From 0 to 1.

    Returns
    -------
    float
        In radians, from a grid of 61 wave numbers and steps of half a degree.

    Examples
    --------
    >>> print(f"{np.degrees(el.analysis.worst_angle_error('scharr')):.2f}°")
    0.32°
    """
    k = np.linspace(0, as_number(k_max, "k_max", minimum=0, maximum=1), 61)
    # With a transposed y mask, the errors mirror at both diagonals.
    phi = np.radians(np.arange(-45, 45.1, 0.5))
    return float(np.abs(angle_error(operator, k[:, None], phi)).max())


def direction_error(operator: OperatorLike, wave_vector: ArrayLike) -> FloatArray:
    """Return the angle between the found and the true gradient of a wave in a volume.

    Parameters
    ----------
    operator : str, array_like or Operator
        It must split into a difference and a smoothing. As in `gradient`, the smoothing is applied
        along all other axes.
    wave_vector : array_like of shape (..., 3) or (..., 2)
        ``(kx, ky, kz)``, where 1 is the Nyquist limit.

    Returns
    -------
    ndarray of shape (...)
        In radians, from 0 to π. It has no sign, because the arrow can miss on any side.

    References
    ----------
    Jähne, *Digital Image Processing*, equation 12.28.

    Examples
    --------
    >>> print(np.degrees(el.analysis.direction_error("central", [0.4, 0.2, 0.2])).round(2))
    5.89
    """
    chosen = look_up(operator)
    true = as_real_array(wave_vector, "wave_vector").astype(np.float64)
    if true.shape[-1:] not in ((2,), (3,)):
        raise ValueError(f"wave_vector needs 2 or 3 numbers on its last axis, not {true.shape}.")
    factors = Operator("", tuple(map(tuple, slope_mask(chosen)))).factors
    if factors is None:
        raise ValueError("This mask does not split into a difference and a smoothing across it.")
    smoothing, difference = (
        np.exp(1j * np.pi * true[..., None] * offsets(len(weights)).astype(float))
        @ np.array(weights, dtype=np.float64)
        for weights in factors
    )
    is_own_axis = np.eye(true.shape[-1], dtype=bool)
    across = np.where(is_own_axis, 1, smoothing.real[..., None, :]).prod(axis=-1)
    found = difference.imag * recursion_gain(chosen, true) * across
    # The arc cosine of the dot product would lose half the digits of a small angle.
    wedge = found[..., :, None] * true[..., None, :] - true[..., :, None] * found[..., None, :]
    return np.arctan2(np.sqrt((wedge**2).sum(axis=(-2, -1)) / 2), (found * true).sum(axis=-1))


def found_slope(x: float, y: float, k: FloatArray, cos: FloatArray, sin: FloatArray) -> FloatArray:
    """Return what a weight of 1 at (x, y) adds to the slope of a wave whose true slope is 1."""
    distance = x * cos + y * sin
    return distance * np.sinc(k * distance)  # sin(pi k distance) / (pi k), also at k = 0


def _found_gradient(operator: Operator, k: FloatArray, phi: FloatArray) -> list[FloatArray]:
    """Return the gradient's parts along and across a wave whose true gradient has length 1."""
    mask = slope_mask(operator).astype(np.float64)
    ys, xs = (offsets(size).astype(float) for size in mask.shape)
    # The second half of an odd mask mirrors the first, and adds the same again.
    half = np.argwhere(mask)[: np.count_nonzero(mask) // 2]

    def component(cos: FloatArray, sin: FloatArray) -> FloatArray:
        terms = (mask[i, j] * found_slope(xs[j], ys[i], k, cos, sin) for i, j in half)
        return 2 * sum(terms) * recursion_gain(operator, k * cos)

    cos, sin = np.cos(phi), np.sin(phi)
    gx, gy = component(cos, sin), component(sin, cos)
    return [gx * cos + gy * sin, gy * cos - gx * sin]

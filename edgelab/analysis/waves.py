"""What a mask does to a plane wave."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from edgelab.analysis.masks import look_up, offsets
from edgelab.filters.operators import Operator, OperatorLike
from edgelab.images.validation import FloatArray, as_real_array


def transfer(operator: OperatorLike, k: ArrayLike, phi: ArrayLike = 0) -> NDArray[np.complex128]:
    """Return the factor by which a mask multiplies the wave ``exp(i pi (kx x + ky y))``.

    Its absolute value is the gain, and its angle the shift of phase. The ideal derivative along x
    has the factor ``i pi kx``. The wave is read at the middle of the mask, which for an even size
    lies between pixels.

    Parameters
    ----------
    operator : str, array_like or Operator
        A mask, or the name of a gradient operator (for its x mask) or of a Laplacian.
    k, phi : array_like
        The wave number, where 1 is the Nyquist limit, and the direction in radians:
        ``kx = k cos(phi)`` and ``ky = k sin(phi)``. They broadcast.

    Returns
    -------
    ndarray of complex

    References
    ----------
    Jähne, *Digital Image Processing*, section 12.3.

    Examples
    --------
    >>> el.analysis.transfer([1, 2, 1], [0, 0.5, 1]).real
    array([4., 2., 0.])
    >>> print(el.analysis.transfer("central", 0.5).imag)
    1.0
    """
    chosen = look_up(operator)
    k, phi = as_waves(k, phi)
    kx, ky = k * np.cos(phi), k * np.sin(phi)
    mask = chosen.x_mask
    down, along = (
        np.exp(1j * np.pi * component[..., None] * offsets(size).astype(float))
        for component, size in zip((ky, kx), mask.shape, strict=True)
    )
    return ((down @ mask) * along).sum(axis=-1) * recursion_gain(chosen, kx)


def recursion_gain(operator: Operator, kx: FloatArray) -> FloatArray:
    """Return the transfer function of an operator's recursion: 1 if it has none."""
    return 1 / (1 + float(operator.beta) * (1 - np.cos(np.pi * kx)))


def as_waves(k: ArrayLike, phi: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Return wave numbers and directions in float64, with one shape."""
    numbers = as_real_array(k, "k").astype(np.float64)
    directions = as_real_array(phi, "phi").astype(np.float64)
    try:
        numbers, directions = np.broadcast_arrays(numbers, directions)
    except ValueError:
        raise ValueError(
            f"k has shape {numbers.shape} and phi has shape {directions.shape}, which do not "
            "broadcast. For every combination of the two, pass k[:, None]."
        ) from None
    return numbers, directions

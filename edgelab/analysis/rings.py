"""An operator's angle error, measured on a picture that holds every wave at once."""

import numpy as np

from edgelab.filters.derivatives import gradient
from edgelab.filters.operators import OperatorLike
from edgelab.filters.smoothing import gaussian
from edgelab.images import patterns
from edgelab.images.validation import FloatArray

_AVERAGING = 3  # pixels: enough to bridge the crests, where the gradient has no direction
_FADING = 0.92  # of the rim's radius; further out, the rings are no longer clean waves


def ring_angle_error(operator: OperatorLike, size: int = 256, k_max: float = 0.6) -> FloatArray:
    """Filter the ring pattern, and compare each gradient with the direction from the centre.

    Parameters
    ----------
    operator : str, array_like or Operator
        As for `gradient`.
    size, k_max
        As for `patterns.ring_chirp`.

    Returns
    -------
    ndarray of shape (size, size)
        A local mean of the error in radians, and 0 outside the rings.

    Examples
    --------
    >>> print(f"{np.degrees(el.analysis.ring_angle_error('central')).max():.0f}°")
    9°
    """
    slope = gradient(patterns.ring_chirp(size, k_max=k_max), operator)
    x, y = patterns.coordinates(size)
    outwards = np.arctan2(y, x)
    along = slope.x * np.cos(outwards) + slope.y * np.sin(outwards)
    across = slope.y * np.cos(outwards) - slope.x * np.sin(outwards)
    # Both parts change sign at every crest, and their products do not.
    error = np.arctan2(gaussian(across * along, _AVERAGING), gaussian(along**2, _AVERAGING))
    return error * (np.hypot(x, y) < _FADING * size / 2)

"""The check that every list of points passes."""

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.validation import FloatArray, as_real_array


def as_points(points: ArrayLike, name: str, *, fewest: int) -> FloatArray:
    """Return at least `fewest` rows and columns as an (N, 2) array of float64."""
    array = as_real_array(points, name).astype(np.float64)
    if array.ndim != 2 or array.shape[1] != 2:
        raise ValueError(
            f"{name} must have the shape (N, 2), a row and a column for each point, but has "
            f"{array.shape}. For an edge map, use np.argwhere(edges)."
        )
    if len(array) < fewest:
        raise ValueError(f"{name} must hold at least {fewest} points, but holds {len(array)}.")
    return array

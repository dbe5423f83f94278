"""From edges to the regions between them, and back."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from edgelab.images.parameters import as_integer
from edgelab.images.validation import BoolArray, IntArray, as_edge_map, as_image


def enclosed_regions(edges: ArrayLike, min_size: int = 20) -> IntArray:
    """Number the regions that the edges enclose, and drop the small ones.

    Edge pixels, and the pixels of dropped regions, join the nearest region that is left.

    Parameters
    ----------
    edges : array_like of bool, shape (H, W)
    min_size : int
        In pixels. A region does not leak through a diagonal step of an edge.

    Returns
    -------
    ndarray of int
        Numbers from 1; all 0 if no region is large enough.

    References
    ----------
    Haralick, "Zero crossing of second directional derivative edge operator", Figure 10.

    Examples
    --------
    >>> el.enclosed_regions([[0, 0, 1, 0, 1, 1, 0, 0]], min_size=2).tolist()
    [[1, 1, 1, 1, 2, 2, 2, 2]]
    """
    labels, _ = ndimage.label(~as_edge_map(edges))
    is_kept = np.bincount(labels.ravel()) >= as_integer(min_size, "min_size", minimum=1)
    is_kept[0] = False
    labels = (np.cumsum(is_kept) * is_kept)[labels]
    if not is_kept.any():
        return labels
    nearest = ndimage.distance_transform_edt(labels == 0, None, False, return_indices=True)
    return labels[tuple(nearest)]


def region_boundaries(labels: ArrayLike) -> BoolArray:
    """Mark every pixel that has a different value among its eight neighbours.

    Parameters
    ----------
    labels : array_like of shape (H, W)

    Returns
    -------
    ndarray of bool
        Lines two pixels wide.

    Examples
    --------
    >>> el.region_boundaries([[1, 1, 2, 2]])
    array([[False,  True,  True, False]])
    """
    values = as_image(labels, name="labels", dimensions=(2,))
    return ndimage.maximum_filter(values, 3) != ndimage.minimum_filter(values, 3)

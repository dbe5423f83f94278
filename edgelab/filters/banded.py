"""Smoothing as matrix products, which NumPy computes faster than it can add up shifted copies.

Filtering the columns of a picture is a multiplication from the left by a matrix with the mask
along its diagonal band, and filtering the rows is one from the right. The order of the additions
is then up to the processor, so a flat region may come out uneven in its last digit.
"""

import numpy as np

from edgelab.images.validation import FloatArray

_BLOCK = 16  # results a product; in a larger block, most of the matrix is wasted on zeros


class BandedFilter:
    """Correlation with the same 1-D weights along both axes, wherever they fit on the picture."""

    def __init__(self, weights: FloatArray) -> None:
        self._extra = weights.size - 1
        self._band = np.zeros((_BLOCK, _BLOCK + self._extra))
        for shift, line in enumerate(self._band):
            line[shift : shift + weights.size] = weights

    def __call__(self, image: FloatArray) -> FloatArray:
        """Filter a float64 picture."""
        halfway = np.empty((image.shape[0] - self._extra, image.shape[1]))
        result = np.empty((len(halfway), image.shape[1] - self._extra))
        self._filter_columns(image, halfway)
        self._filter_columns(halfway.T, result.T)
        return result

    def _filter_columns(self, source: FloatArray, target: FloatArray) -> None:
        for top in range(0, len(target), _BLOCK):
            block = target[top : top + _BLOCK]
            reach = len(block) + self._extra
            np.matmul(self._band[: len(block), :reach], source[top : top + reach], out=block)

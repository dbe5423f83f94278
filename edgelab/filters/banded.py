"""Wide separable masks as matrix products, which beat adding up shifted copies several times over.

Filtering the columns of a picture is a multiplication from the left by a matrix with the weights
along its diagonal band. The order of the additions is then up to the processor, so we work in
float64: a flat region may come out uneven, but only in the last of sixteen digits.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import as_strided

from edgelab.filters.borders import pad, trim
from edgelab.filters.linear import apply_passes
from edgelab.filters.strips import in_strips
from edgelab.images.validation import FloatArray

Passes = Mapping[int, FloatArray]  # 1-D weights for each axis
_FEWEST_PIXELS = {4: 64**2, 8: 256**2}  # by the bytes of a pixel
_FEWEST_WEIGHTS = 5


def apply_separable(image: FloatArray, terms: Sequence[Passes], border: str) -> FloatArray:
    """Apply a sum of separable masks to a validated array. The result is trimmed if "valid"."""
    window = window_for(image, *terms)
    if not _suits_products(image, terms, border):
        first, *others = (apply_passes(image, passes, border) for passes in terms)
        return trim(sum(others, first), window, border)

    def filter_strip(strip: FloatArray) -> list[FloatArray]:
        first, *others = (multiply_passes(strip, passes) for passes in terms)
        return [sum(others, first).astype(image.dtype, copy=False)]

    trim(image, window, border)  # refuses a picture that is too small for "valid"
    padded = image if border == "valid" else pad(image, window, border)
    return in_strips(filter_strip, padded, overlap=window[0] - 1)[0]


def window_for(image: FloatArray, *terms: Passes) -> list[int]:
    """Return the shape of the window that these masks cover."""
    return [max(np.size(passes.get(axis, 1)) for passes in terms) for axis in range(image.ndim)]


def multiply_passes(image: FloatArray, passes: Passes) -> FloatArray:
    """Apply a separable mask wherever it fits, in float64."""
    image = image.astype(np.float64, copy=False)
    for axis in reversed(range(image.ndim)):
        # Each turn brings the last axis to the front, so all end up where they were.
        columns = image.reshape(-1, image.shape[-1]).T
        filtered = _down_the_columns(columns, passes[axis]) if axis in passes else columns
        image = filtered.reshape(-1, *image.shape[:-1])
    return image


def _down_the_columns(columns: FloatArray, weights: FloatArray) -> FloatArray:
    extra = weights.size - 1
    block = 8 if extra <= 24 else 16  # results a product; with more, most of the matrix is zeros
    band = np.zeros((block, block + extra))
    for shift in range(block):
        band[shift, shift : shift + weights.size] = weights

    result = np.empty((len(columns) - extra, columns.shape[1]))
    count, rest = divmod(len(result), block)
    done = count * block
    np.matmul(band, _blocks(columns, count, block, extra), out=_blocks(result, count, block, 0))
    np.matmul(band[:rest, : rest + extra], columns[done:], out=result[done:])
    return result


def _blocks(array: FloatArray, count: int, block: int, overlap: int) -> FloatArray:
    """View an array as a stack of blocks of rows, each with `overlap` rows of the next."""
    shape = (count, block + overlap, array.shape[1])
    return as_strided(array, shape, (block * array.strides[0], *array.strides))


def _suits_products(image: FloatArray, terms: Sequence[Passes], border: str) -> bool:
    if len(terms[0]) < 2 or border == "partial" or image.size < _FEWEST_PIXELS[image.itemsize]:
        return False
    window, *others = {tuple(window_for(image, passes)) for passes in terms}
    if (
        others
        or max(window) < _FEWEST_WEIGHTS
        or np.greater(window, 2 * np.array(image.shape)).any()
    ):
        return False
    return image.dtype == np.float32 or bool(image.min() < image.max())  # flat must stay flat

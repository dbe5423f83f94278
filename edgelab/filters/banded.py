"""Wide separable masks as matrix products, which beat adding up shifted copies several times over.

Filtering the columns of a picture is a multiplication from the left by a matrix with the mask
along its diagonal band, and filtering the rows is one from the right. The order of the additions
is then up to the processor, so all of it happens in float64: a flat region may come out uneven,
but only in the last of sixteen digits.
"""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import as_strided

from edgelab.filters.borders import pad
from edgelab.filters.linear import apply_passes
from edgelab.images.validation import FloatArray

Passes = Mapping[int, FloatArray]  # 1-D weights for each axis
_BLOCK = 16  # results a product; in a larger block, most of the matrix is wasted on zeros
_STRIP_PIXELS = 32_000  # a few float64 arrays of this size stay in the processor's cache
_FEWEST_PIXELS = {4: 64**2, 8: 256**2}  # by the bytes of a pixel
_FEWEST_WEIGHTS = 5


class BandedFilter:
    """Correlation with 1-D weights down the columns of a float64 picture, wherever they fit."""

    def __init__(self, weights: FloatArray) -> None:
        self.extra = weights.size - 1
        self._band = np.zeros((_BLOCK, _BLOCK + self.extra))
        for shift, line in enumerate(self._band):
            line[shift : shift + weights.size] = weights

    def down(self, source: FloatArray, target: FloatArray) -> FloatArray:
        """Fill `target`, which has `extra` rows less than `source`."""
        count, rest = divmod(len(target), _BLOCK)
        np.matmul(self._band, _blocks(source, count, self.extra), out=_blocks(target, count, 0))
        if rest:
            last = self._band[:rest, : rest + self.extra]
            np.matmul(last, source[count * _BLOCK :], out=target[-rest:])
        return target

    def along(self, source: FloatArray, target: FloatArray) -> FloatArray:
        """Do the same along the rows."""
        return self.down(source.T, target.T).T

    def __call__(self, image: FloatArray) -> FloatArray:
        """Filter along both axes."""
        height, width = (side - self.extra for side in image.shape)
        halfway = self.down(image, np.empty((height, image.shape[1])))
        return self.along(halfway, np.empty((height, width)))


def apply_separable(image: FloatArray, terms: Sequence[Passes], border: str) -> FloatArray:
    """Apply a sum of separable masks of one odd size. The result is not yet trimmed."""
    if not _suits_products(image, terms[0], border):
        first, *others = (apply_passes(image, passes, border) for passes in terms)
        return sum(others, first)
    rows, columns = sorted(terms[0])
    filters = [(BandedFilter(passes[rows]), BandedFilter(passes[columns])) for passes in terms]
    result = np.empty(image.shape, image.dtype)
    planes, targets = (np.moveaxis(array, (rows, columns), (-2, -1)) for array in (image, result))
    for channel in np.ndindex(planes.shape[:-2]):
        _filter_plane(planes[channel], targets[channel], filters, border)
    return result


def _suits_products(image: FloatArray, passes: Passes, border: str) -> bool:
    if len(passes) != 2 or border == "partial" or image.size < _FEWEST_PIXELS[image.itemsize]:
        return False
    sizes = {weights.size for weights in passes.values()}
    if len(sizes) > 1 or not _FEWEST_WEIGHTS <= min(sizes) <= 2 * min(
        image.shape[a] for a in passes
    ):
        return False
    return image.dtype == np.float32 or bool(image.min() < image.max())  # flat must stay flat


def _filter_plane(
    plane: FloatArray,
    target: FloatArray,
    filters: list[tuple[BandedFilter, BandedFilter]],
    border: str,
) -> None:
    """Work through a picture in strips, so that no large temporary array is needed."""
    (height, width), extra = plane.shape, filters[0][0].extra
    reach = extra // 2
    # Which row or column stands at each padded place, counted from 1. The zero border gives 0.
    rows, columns = (
        pad(np.arange(1.0, n + 1), [extra + 1], border).astype(int) for n in plane.shape
    )
    margin = np.r_[:reach, -reach:0]
    step = min(height, _BLOCK * max(_STRIP_PIXELS // width // _BLOCK, extra // _BLOCK + 1))
    source, halfway = np.empty((step + extra, width)), np.empty((step, width + extra))
    total, term = np.empty((2, step, width))
    for top in range(0, height, step):
        count = min(step, height - top)
        strip, half = source[: count + extra], halfway[:count]
        if reach <= top <= height - count - reach:
            strip[:] = plane[top - reach : top + count + reach]
        else:
            wanted = rows[top : top + count + extra]
            strip[:] = plane[wanted - 1]
            strip[wanted == 0] = 0
        for index, (vertical, horizontal) in enumerate(filters):
            inside = vertical.down(strip, half[:, reach:-reach])
            half[:, margin] = inside[:, columns[margin] - 1] * (columns[margin] > 0)
            if index == 0:
                horizontal.along(half, total[:count])
            else:
                total[:count] += horizontal.along(half, term[:count])
        target[top : top + count] = total[:count]


def _blocks(array: FloatArray, count: int, overlap: int) -> FloatArray:
    """View an array as a stack of blocks of rows, each with `overlap` rows of the next."""
    shape = (count, _BLOCK + overlap, array.shape[1])
    return as_strided(array, shape, (_BLOCK * array.strides[0], *array.strides))

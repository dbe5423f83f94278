"""Wide separable masks as matrix products, which beat adding up shifted copies several times over.

Filtering the columns of a picture is a multiplication from the left by a matrix with the mask
along its diagonal band, and filtering the rows is one from the right. The order of the additions
is then up to the processor, so `apply_separable` works in float64: a flat region may come out
uneven, but only in the last of sixteen digits. A `BandedFilter` computes in its weights' type.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import as_strided

from edgelab.filters.borders import padded_indices
from edgelab.filters.linear import apply_passes
from edgelab.images.validation import FloatArray

Passes = Mapping[int, FloatArray]  # 1-D weights for each axis
_BLOCK = 16  # results a product; in a larger block, most of the matrix is wasted on zeros
_STRIP_BYTES = 280_000  # a few arrays of this size stay in the processor's cache
_FEWEST_PIXELS = {4: 64**2, 8: 256**2}  # by the bytes of a pixel
_FEWEST_WEIGHTS = 5


class BandedFilter:
    """Correlation with 1-D weights down the columns of a picture, wherever they fit."""

    def __init__(self, weights: FloatArray) -> None:
        self.extra, self.dtype = weights.size - 1, weights.dtype
        self._band = band_matrix(weights, _BLOCK)
        self._transposed = np.ascontiguousarray(self._band.T)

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
        count, rest = divmod(target.shape[1], _BLOCK)
        blocks, targets = _blocks(source.T, count, self.extra), _blocks(target.T, count, 0)
        np.matmul(blocks.mT, self._transposed, out=targets.mT)
        if rest:
            last = self._transposed[: rest + self.extra, :rest]
            np.matmul(source[:, count * _BLOCK :], last, out=target[:, -rest:])
        return target

    def __call__(self, image: FloatArray) -> FloatArray:
        """Filter along both axes."""
        height, width = (side - self.extra for side in image.shape)
        halfway = self.down(image, np.empty((height, image.shape[1])))
        return self.along(halfway, np.empty((height, width)))


def band_matrix(weights: FloatArray, rows: int) -> FloatArray:
    """Write the weights into each row of a matrix, one place further on each time."""
    band = np.zeros((rows, rows + weights.size - 1), weights.dtype)
    for shift, line in enumerate(band):
        line[shift : shift + weights.size] = weights
    return band


def apply_separable(image: FloatArray, terms: Sequence[Passes], border: str) -> FloatArray:
    """Apply a sum of separable masks of one odd size. The result is not yet trimmed."""
    if not _suits_products(image, terms[0], border):
        first, *others = (apply_passes(image, passes, border) for passes in terms)
        return sum(others, first)
    border = "replicate" if border == "valid" else border  # the caller trims
    rows, columns = sorted(terms[0])
    filters = [(BandedFilter(passes[rows]), BandedFilter(passes[columns])) for passes in terms]
    result = np.empty(image.shape, image.dtype)
    planes, targets = (np.moveaxis(array, (rows, columns), (-2, -1)) for array in (image, result))
    for channel in np.ndindex(planes.shape[:-2]):
        for top, (total, *others) in filtered_strips(planes[channel], filters, border):
            for other in others:
                total += other
            targets[channel][top : top + len(total)] = total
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


def filtered_strips(
    plane: FloatArray,
    masks: Sequence[tuple[BandedFilter, BandedFilter]],
    border: str,
    margin: int = 0,
) -> Iterator[tuple[int, FloatArray]]:
    """Apply separable masks to one strip after another, so that no large temporary is needed.

    Each strip comes with its first row, and has an axis for the masks. It has `margin` more pixels
    on every side, and the next strip overwrites it.
    """
    (height, width), dtype, extra = plane.shape, masks[0][0].dtype, masks[0][0].extra
    reach = extra // 2 + margin
    rows, columns = (padded_indices(side, reach, border) for side in plane.shape)
    outside = np.r_[:reach, -reach:0]
    blocks = max(_STRIP_BYTES // dtype.itemsize // width // _BLOCK, extra // _BLOCK + 1)
    tallest = min(height + 2 * margin, _BLOCK * blocks)
    source, halfway = (
        np.empty((tallest + extra, width), dtype),
        np.empty((tallest, len(columns)), dtype),
    )
    results = np.empty((len(masks), tallest, width + 2 * margin), dtype)
    for top in range(0, height, tallest - 2 * margin):
        count = min(tallest, height - top + 2 * margin)
        strip, half, wanted = (
            source[: count + extra],
            halfway[:count],
            rows[top : top + count + extra],
        )
        if reach <= top <= height + reach - len(strip):
            strip[:] = plane[wanted[0] : wanted[-1] + 1]
        else:
            strip[:] = plane[wanted]
            strip[wanted < 0] = 0
        for (vertical, horizontal), result in zip(masks, results, strict=True):
            inside = vertical.down(strip, half[:, reach:-reach])
            half[:, outside] = inside[:, columns[outside]] * (columns[outside] >= 0)
            horizontal.along(half, result[:count])
        yield top, results[:, :count]


def _blocks(array: FloatArray, count: int, overlap: int) -> FloatArray:
    """View an array as a stack of blocks of rows, each with `overlap` rows of the next."""
    shape = (count, _BLOCK + overlap, array.shape[1])
    return as_strided(array, shape, (_BLOCK * array.strides[0], *array.strides))

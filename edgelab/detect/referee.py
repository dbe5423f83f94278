"""Settle in float64 the few pixels that a quick float32 Canny finds too close to call."""

from typing import NamedTuple

import numpy as np

from edgelab.detect.suppression import find_crests
from edgelab.filters.banded import band_matrix
from edgelab.filters.borders import padded_indices
from edgelab.filters.derivatives import slopes_3x3
from edgelab.filters.smoothing import gaussian_weights
from edgelab.images.validation import BoolArray, FloatArray, IntArray

_PATCH = 7  # smoothed pixels that decide one crest and its neighbours
_BATCH = 2**19  # pixels of patches at a time
_MOST_WORK = 8  # times the picture; beyond that, doing all of it in float64 is quicker


class Referee(NamedTuple):
    """A gray picture, and the settings that decide where its crests are."""

    image: FloatArray
    sigma: float
    mask: tuple[float, float]  # as from `Operator.three_by_three`
    method: str
    border: str

    def decide(self, rows: IntArray, columns: IntArray) -> tuple[BoolArray, FloatArray] | None:
        """Return whether these pixels are crests, and their magnitudes; or None for too many."""
        band = band_matrix(gaussian_weights(self.sigma), _PATCH)
        area = band.shape[1] ** 2
        if len(rows) * area > _MOST_WORK * self.image.size:
            return None
        step = _BATCH // area + 1
        batches = (np.s_[start : start + step] for start in range(0, len(rows), step))
        verdicts = [self._judge(band, rows[batch], columns[batch]) for batch in batches]
        is_crest, magnitude = map(np.concatenate, zip(*verdicts, strict=True))
        return is_crest, magnitude

    def _judge(self, band: FloatArray, *centres: IntArray) -> tuple[BoolArray, FloatArray]:
        """Smooth a patch round each pixel, and judge all patches as one tall picture."""
        near, reach = np.arange(band.shape[1]), band.shape[1] // 2 - 1
        padded = [padded_indices(side, reach, self.border) for side in self.image.shape]
        rows, columns = (
            indices.take(centre[:, None] + near - 1, mode="clip")
            for indices, centre in zip(padded, centres, strict=True)
        )
        rows, columns = rows[:, :, None], columns[:, None, :]
        patches = self.image[rows, columns].astype(np.float64) * ((rows >= 0) & (columns >= 0))
        smoothed = np.zeros((len(patches) * _PATCH + 2, _PATCH))
        smoothed[:-2] = (band @ patches @ band.T).reshape(-1, _PATCH)
        slope = slopes_3x3(smoothed, *self.mask)

        # A pixel's neighbours matter as its possible twins, if they lie on the picture.
        around = np.arange(_PATCH) - 2
        is_row, is_column = (
            (np.abs(around) <= 1) & (place >= 0) & (place < len(indices) - 2 * reach)
            for indices, place in zip(padded, (c[:, None] + around for c in centres), strict=True)
        )
        candidates = (is_row[:, :, None] & is_column[:, None, :-2]).reshape(slope.x.shape)
        is_crest = find_crests(slope, candidates & (slope.magnitude > 0), self.method)
        return is_crest[2::_PATCH, 2], slope.magnitude[2::_PATCH, 2]

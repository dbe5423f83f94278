"""Controls that the reader works in the picture itself."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets
from numpy.typing import ArrayLike

from edgelab.images.parameters import as_integer, as_number
from edgelab.images.validation import FloatArray, as_image
from edgelab.view.pictures import Numbers

_LARGEST_MASK = 15


class InPicture(widgets.ValueWidget):
    """A control that has a value, and leaves its appearance to the viewer."""

    description = ""

    def open(self) -> None:
        """Do nothing: there is no twin in the browser to connect to."""


class Pixel(InPicture):
    """A control for `explore`: the pixel that the reader last clicked or dragged to.

    The function gets ``(row, column)``, always inside the picture. The clicks count on the panels
    that have the shape of ``image``, or else that of the first picture.

    Parameters
    ----------
    row, column : int
        Where to start.

    Examples
    --------
    >>> def read(image, pixel):
    ...     return {"Picture": image, "Value": image[pixel]}
    >>> explorer = el.explore(read, pixel=el.view.Pixel(10, 20))
    >>> explorer.controls["pixel"].value = (300, 100)
    >>> print(explorer.result["Value"] == el.sample("camera")[300, 100])
    True
    """

    value = traitlets.Any()

    def __init__(self, row: int = 0, column: int = 0) -> None:
        super().__init__(value=(row, column))

    @traitlets.validate("value")
    def _as_place(self, proposal: dict[str, Any]) -> tuple[int, int]:
        if np.shape(proposal["value"]) != (2,):
            raise ValueError(f"A pixel is (row, column), not {proposal['value']!r:.60}.")
        row, column = proposal["value"]
        return as_integer(row, "row", minimum=0), as_integer(column, "column", minimum=0)

    def keep_inside(self, shape: tuple[int, ...]) -> None:
        """Move to the nearest pixel of a picture of this shape."""
        self.value = np.minimum(self.value, np.subtract(shape[:2], 1))


class Weights(InPicture):
    """A control for `explore`: a mask, shown as a panel, whose weights the reader drags.

    The function gets the mask as an array.

    Parameters
    ----------
    mask : array_like of shape (H, W)
        Where to start. Up to 15×15.
    step : float
        The smallest change of a weight.
    symmetric : bool
        Keep the mirror symmetries that `mask` has, even or odd, by moving weights together.

    Examples
    --------
    >>> weights = el.view.Weights([[-1, 0, 1]] * 3, step=0.5, symmetric=True)
    >>> weights.set_weight(0, 2, 0.5)
    >>> weights.value
    ((-0.5, 0.0, 0.5), (-1.0, 0.0, 1.0), (-0.5, 0.0, 0.5))
    """

    value = traitlets.Any()

    def __init__(self, mask: ArrayLike, step: float = 0.1, *, symmetric: bool = False) -> None:
        super().__init__(value=mask)
        self.step = as_number(step, "step", minimum=1e-9)
        start = self.get_interact_value()
        self._mirrors = [
            (axis, sign)
            for axis in (0, 1)
            for sign in (1, -1)
            if symmetric and start.any() and np.allclose(np.flip(start, axis), sign * start)
        ]

    @traitlets.validate("value")
    def _as_rows(self, proposal: dict[str, Any]) -> tuple[tuple[float, ...], ...]:
        mask = as_image(np.atleast_2d(proposal["value"]), name="mask", dimensions=(2,))
        if max(mask.shape) > _LARGEST_MASK:
            raise ValueError(f"A mask to drag has {_LARGEST_MASK} weights a side at most.")
        return tuple(map(tuple, mask.tolist()))

    def get_interact_value(self) -> FloatArray:
        """Return the mask as an array."""
        return np.array(self.value)

    def set_weight(self, row: int, column: int, weight: float) -> None:
        """Change one weight, and those that symmetry ties to it."""
        mask = self.get_interact_value()
        change = np.zeros_like(mask)
        change[row, column] = 1
        for axis, sign in self._mirrors:  # on an odd mirror's own line, this leaves zero
            change = np.sign(change + sign * np.flip(change, axis))
        self.value = np.where(change, change * weight, mask) + 0.0

    def panel(self) -> Numbers:
        """Return the panel that shows the mask."""
        mask = self.get_interact_value()
        reach = 1.5 * np.abs(mask).max() or 1
        decimals = len(f"{self.step:.9f}".rstrip("0").partition(".")[2])
        return Numbers(mask, limits=(-reach, reach), decimals=max(decimals, 2))

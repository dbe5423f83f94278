"""The panel that shows a window of pixels as a landscape."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.validation import FloatArray, as_image, as_real_array
from edgelab.view import style


@dataclass(frozen=True, eq=False)
class Relief:
    """Gray levels as heights, with a smooth surface laid through them.

    Parameters
    ----------
    window : array_like of shape (H, W)
    surface : callable
        ``surface(y, x)``, with rows and columns counted from the middle of the window.
    direction : float, optional
        Draw the surface's profile through the middle, at this angle in radians.

    Examples
    --------
    >>> panel = el.view.Relief(np.eye(3), lambda y, x: 0 * y + 1 / 3)
    >>> el.view.compose({"A level fit": panel}).axes[0].get_zlabel()
    'gray level'
    """

    window: ArrayLike
    surface: Callable[[FloatArray, FloatArray], ArrayLike]
    direction: float | None = None

    aspect: ClassVar[float] = 0.85
    projection: ClassVar[str] = "3d"

    @property
    def view(self) -> tuple[float, float]:
        """The elevation and the azimuth in degrees: from the side, so that the profile shows."""
        return (30, -60) if self.direction is None else (22, -math.degrees(self.direction) - 115)

    def dots(self) -> FloatArray:
        """Return c, r and the gray level of each pixel, one pixel a row."""
        pixels = as_image(self.window, name="window", dimensions=(2,))
        rows, columns = np.indices(pixels.shape) - self._reach[:, None, None]
        return np.column_stack([columns.ravel(), rows.ravel(), pixels.ravel()])

    def mesh(self) -> list[FloatArray]:
        """Return c, r and the height of the surface, on a fine grid."""
        y, x = np.meshgrid(*(np.linspace(-half, half, 13) for half in self._reach), indexing="ij")
        return list(np.broadcast_arrays(x, y, as_real_array(self.surface(y, x), "A surface")))

    def profile(self) -> FloatArray:
        """Return c, r and the height along `direction`, one point a row."""
        if self.direction is None:
            return np.empty((0, 3))
        steps = np.linspace(-self._reach.min(), self._reach.min(), 30)
        y, x = steps * np.sin(self.direction), steps * np.cos(self.direction)
        return np.column_stack(np.broadcast_arrays(x, y, self.surface(y, x)))

    @property
    def _reach(self) -> FloatArray:
        return (np.array(np.shape(self.window)) - 1) / 2

    def draw(self, axes: Any) -> None:
        """Draw on matplotlib's 3-D `axes`."""
        dots = self.dots()
        axes.computed_zorder = False
        axes.plot_wireframe(*self.mesh(), color=style.SKY, linewidth=0.7)
        axes.plot(*dots.T, "o", color="black", markersize=2.5)
        if self.direction is not None:
            axes.plot(*self.profile().T, color=style.RED, linewidth=2.5)
        axes.view_init(*self.view)
        axes.set_ylim(self._reach[0], -self._reach[0])
        axes.locator_params(nbins=3)
        axes.set_box_aspect((4, 4, 3), zoom=0.8)
        axes.tick_params(labelsize=style.TICK_SIZE, pad=0)
        for axis, label in ((axes.xaxis, "x"), (axes.yaxis, "y"), (axes.zaxis, "gray level")):
            axis.set_label_text(label, fontsize=style.LABEL_SIZE)
            axis.labelpad = 0

"""The panel that shows a window of pixels as a landscape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from edgelab.images.validation import FloatArray, as_image
from edgelab.view import style


@dataclass(frozen=True, eq=False)
class Relief:
    """Gray levels as heights, with a smooth surface laid through them.

    Parameters
    ----------
    window : array_like of shape (H, W)
    surface : callable
        ``surface(r, c)``, with rows and columns counted from the middle of the window.
    direction : float, optional
        Draw the surface's profile through the middle, at this angle in radians.

    Examples
    --------
    >>> panel = el.view.Relief(np.eye(3), lambda r, c: 0 * r + 1 / 3)
    >>> el.view.compose({"A level fit": panel}).axes[0].get_zlabel()
    'gray level'
    """

    window: ArrayLike
    surface: Callable[[FloatArray, FloatArray], ArrayLike]
    direction: float | None = None

    aspect: ClassVar[float] = 0.85
    projection: ClassVar[str] = "3d"

    def draw(self, axes: Any) -> None:
        """Draw on matplotlib's 3-D `axes`."""
        pixels = as_image(self.window, name="window", dimensions=(2,))
        reach = (np.array(pixels.shape) - 1) / 2
        rows, columns = np.indices(pixels.shape) - reach[:, None, None]
        r, c = np.meshgrid(*(np.linspace(-half, half, 13) for half in reach), indexing="ij")
        axes.computed_zorder = False
        axes.plot_wireframe(c, r, np.asarray(self.surface(r, c)), color=style.SKY, linewidth=0.7)
        axes.plot(columns.ravel(), rows.ravel(), pixels.ravel(), "o", color="black", markersize=2.5)
        if self.direction is not None:
            steps = np.linspace(-reach.min(), reach.min(), 30)
            r, c = steps * np.sin(self.direction), steps * np.cos(self.direction)
            axes.plot(c, r, self.surface(r, c), color=style.RED, linewidth=2.5)
            # Look from the side, and a little from below the hill, so that the profile shows.
            axes.view_init(elev=22, azim=-np.degrees(self.direction) - 115)
        axes.set_ylim(reach[0], -reach[0])
        axes.locator_params(nbins=3)
        axes.set_box_aspect((4, 4, 3), zoom=0.8)
        axes.tick_params(labelsize=style.TICK_SIZE, pad=0)
        for axis, label in ((axes.xaxis, "c"), (axes.yaxis, "r"), (axes.zaxis, "gray level")):
            axis.set_label_text(label, fontsize=style.LABEL_SIZE)
            axis.labelpad = 0

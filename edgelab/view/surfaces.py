"""Panels that show a quantity as a surface over wave number and direction."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
from matplotlib import colormaps
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import ArrayLike

from edgelab.analysis.isotropy import angle_error, anisotropy
from edgelab.filters.operators import OperatorLike
from edgelab.images.validation import FloatArray, as_real_array
from edgelab.view import style

# Just short of 1, where most operators return nothing and a direction has no meaning.
GRID_K = np.minimum(np.linspace(0, 1, 21), 0.98)[:, None]
GRID_DEGREES = np.linspace(0, 90, 37)
HALF_NYQUIST = 10  # the row of GRID_K


@dataclass(frozen=True, eq=False)
class Surface:
    """A function of wave number (0 to 1) and direction (0° to 90°), seen in perspective.

    A black line marks k = 0.5. For mostly negative values, the vertical axis is turned over.

    Parameters
    ----------
    function : callable
        ``function(k, phi)`` with `phi` in radians. The two arrays broadcast.
    label : str
        Of the vertical axis.
    limits : (low, high), optional
    linear_below : float, optional
        Compress the heights logarithmically beyond this size, to show small and large together.

    Examples
    --------
    >>> panel = el.view.Surface(lambda k, phi: k * np.sin(4 * phi), "error")
    >>> el.view.compose({"A surface": panel}).axes[0].get_zlabel()
    'error'
    """

    function: Callable[[FloatArray, FloatArray], ArrayLike]
    label: str = ""
    _: KW_ONLY
    limits: tuple[float, float] | None = None
    linear_below: float | None = None

    aspect: ClassVar[float] = 0.85
    projection: ClassVar[str] = "3d"
    view: ClassVar[tuple[float, float]] = (32, -68)  # elevation and azimuth, in degrees

    def values(self) -> FloatArray:
        """Evaluate the function: a row for each wave number and a column for each direction."""
        values = as_real_array(self.function(GRID_K, np.radians(GRID_DEGREES)), "A surface")
        return np.broadcast_arrays(GRID_K, GRID_DEGREES, values)[2]

    def limits_for(self, values: FloatArray) -> tuple[float, float]:
        """Return the ends of the vertical axis."""
        return self.limits or (min(float(values.min()), 0), max(float(values.max()), 1e-6))

    def draw(self, axes: Any) -> None:
        """Draw on matplotlib's 3-D `axes`."""
        k, degrees, values = np.broadcast_arrays(GRID_K, GRID_DEGREES, self.values())
        low, high = self.limits_for(values)
        heights = self._height(values.clip(low, high))
        reach = self._height(max(-low, high))
        # The root gives even small heights a visible tint.
        tint = (heights[1:, 1:] + heights[:-1, :-1]) / (2 * reach)
        colors = colormaps[style.DIVERGING](0.5 + 0.45 * np.sign(tint) * np.sqrt(np.abs(tint)))
        axes.computed_zorder = False
        # plot_surface would make the same tiles, in a Python loop.
        points = np.stack([degrees, k, heights], axis=-1)
        corners = [points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]]
        tiles = np.stack(corners, axis=2).reshape(-1, 4, 3)
        look = {"facecolors": colors.reshape(-1, 4), "edgecolors": "#00000055", "linewidths": 0.25}
        axes.add_collection3d(Poly3DCollection(tiles, **look))
        axes.plot(GRID_DEGREES, k[HALF_NYQUIST], heights[HALF_NYQUIST], color="black", zorder=5)
        axes.view_init(*self.view)
        axes.set(xticks=[0, 22.5, 45, 67.5, 90], yticks=[0, 0.5, 1], xlim=(0, 90), ylim=(0, 1))
        axes.set_xticklabels(["0", "", "45", "", "90   "])
        axes.set_yticklabels(["  0", "0.5", "1"])
        if self.linear_below:
            sizes = [2 * self.linear_below * 10**power for power in range(4)]
            ticks = [tick for tick in [0, *sizes, *np.negative(sizes)] if low <= tick <= high]
            axes.set_zticks(self._height(ticks), [f"{tick:g}".replace("-", "−") for tick in ticks])
        axes.set_zlim(self._height(low), self._height(high))
        if -low > high:  # a valley would hide behind its own front
            axes.invert_zaxis()
        is_narrow = axes.get_position().width * axes.figure.get_figwidth() < 3.2  # inches
        axes.set_box_aspect((4, 4, 3), zoom=0.74 if is_narrow else 0.88)  # the labels need room
        axes.tick_params(labelsize=style.TICK_SIZE, pad=0)
        axes.tick_params(axis="z", pad=3)
        axes.set_xlabel("direction φ (degrees)", fontsize=style.LABEL_SIZE, labelpad=1)
        axes.set_ylabel("wave number k", fontsize=style.LABEL_SIZE, labelpad=2)
        axes.set_zlabel(self.label, fontsize=style.LABEL_SIZE, labelpad=7)

    def _height(self, values: ArrayLike) -> FloatArray:
        values = np.asarray(values, dtype=np.float64)
        return np.arcsinh(values / self.linear_below) if self.linear_below else values


def error_surfaces(operator: OperatorLike) -> dict[str, Surface]:
    """Make the two panels of Jähne's error figures, on the same scales for every operator.

    Parameters
    ----------
    operator : str, array_like or Operator
        One of `operator_names`, or an x mask of gain 1.

    Returns
    -------
    dict of title to Surface
        The anisotropy and the angle error. Each title gives the largest value at k = 0.5.

    Examples
    --------
    >>> list(el.view.error_surfaces("sobel"))
    ['Anisotropy: up to 0.0851 at k = 0.5', 'Angle error: up to 3.24° at k = 0.5']
    """

    def length(k: ArrayLike, phi: ArrayLike) -> FloatArray:
        return anisotropy(operator, k, phi)

    def angle(k: ArrayLike, phi: ArrayLike) -> FloatArray:
        return np.degrees(angle_error(operator, k, phi))

    around = np.radians(np.arange(-45, 45.1, 0.25))
    worst_length, worst_angle = (np.abs(error(0.5, around)).max() for error in (length, angle))
    return {
        f"Anisotropy: up to {worst_length:.3g} at k = 0.5": Surface(
            length, "anisotropy", limits=(-1.5, 3.5), linear_below=0.05
        ),
        f"Angle error: up to {worst_angle:.3g}° at k = 0.5": Surface(
            angle, "angle error (degrees)", limits=(-100, 100), linear_below=0.5
        ),
    }

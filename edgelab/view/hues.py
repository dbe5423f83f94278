"""Directions as colours: an angle wraps round, and so does the rainbow."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import hsv_to_rgb
from matplotlib.patches import Circle
from numpy.typing import ArrayLike, NDArray

from edgelab.images.parameters import as_number
from edgelab.images.validation import as_image
from edgelab.view import style

_STEPS = 720
_HUES = hsv_to_rgb([(step / _STEPS, 1, 1) for step in range(_STEPS)]).astype(np.float32)


def orientation_colors(
    orientation: ArrayLike, magnitude: ArrayLike | None = None, *, full: float | None = None
) -> NDArray[np.uint8]:
    """Show orientation as hue and strength as saturation, so that flat regions are white.

    Parameters
    ----------
    orientation : array_like of shape (H, W)
        In radians. `ColorWheel` is the key.
    magnitude : array_like of shape (H, W), optional
    full : float, optional
        The magnitude that gets the pure colour; by default half of the largest.

    Returns
    -------
    ndarray of uint8, shape (H, W, 3)

    References
    ----------
    Burger & Burge, *Digital Image Processing*, Figure 6.7.

    Examples
    --------
    >>> el.view.orientation_colors([[0, np.pi, 1]], [[9, 9, 0]]).tolist()
    [[[255, 0, 0], [0, 255, 255], [255, 255, 255]]]
    """
    angles = as_image(orientation, name="orientation", dimensions=(2,))
    steps = np.rint(angles * (_STEPS / (2 * np.pi))).astype(np.intp)
    ink = (1 - _HUES).take(steps, axis=0, mode="wrap")
    if magnitude is not None:
        strength = as_image(magnitude, name="magnitude", dimensions=(2,))
        if strength.shape != angles.shape:
            raise ValueError(f"magnitude has shape {strength.shape}, orientation {angles.shape}.")
        level = strength.max() / 2 if full is None else as_number(full, "full", minimum=0)
        ink *= np.clip(strength / (level or 1), 0, 1)[..., None]
    return (255.5 - 255 * ink).astype(np.uint8)


@dataclass(frozen=True)
class ColorWheel:
    """The key to `orientation_colors`, as a panel.

    Examples
    --------
    >>> figure = el.view.compose({"Key": el.view.ColorWheel()})
    >>> figure.axes[0].texts[2].get_text()
    '90°'
    """

    aspect: ClassVar[float] = 1.0

    def draw(self, axes: Axes) -> None:
        """Draw on matplotlib `axes`."""
        y, x = np.mgrid[-1:1:301j, -1:1:301j]
        radius = np.hypot(x, y)
        wheel = orientation_colors(np.arctan2(y, x), radius * (radius <= 1), full=1)
        disc = Circle((0, 0), 1, transform=axes.transData)
        axes.imshow(wheel, extent=(-1, 1, 1, -1)).set_clip_path(disc)
        for degrees in (0, 45, 90, 135, 180, -135, -90, -45):
            place = 1.3 * np.cos(np.radians(degrees)), 1.2 * np.sin(np.radians(degrees))
            label = f"{degrees}°".replace("-", "−")
            axes.text(*place, label, ha="center", va="center", fontsize=style.LABEL_SIZE)
        axes.text(0, 0, "flat", ha="center", va="center", fontsize=style.TICK_SIZE, color="black")
        axes.text(0, 1.55, "from dark towards bright", ha="center", fontsize=style.TICK_SIZE)
        axes.set(xlim=(-1.6, 1.6), ylim=(1.65, -1.4))
        axes.set_axis_off()

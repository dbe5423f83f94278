"""Test patterns: pictures whose edges are known exactly.

Every pattern is float32, and centred on the middle of the picture: between two pixels when the
size is even. Outlines are anti-aliased, as in a camera: a pixel that is one third covered by the
bright region lies one third of the way from dark to bright. Angles are in radians, from the x
axis (right) towards the y axis (down).
"""

from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.special import ndtr

from edgelab.images.parameters import as_integer, as_number
from edgelab.images.validation import FloatArray

__all__ = ["checkerboard", "disc", "ramp", "ring_chirp", "star", "step", "wave"]

Size = int | tuple[int, int]
_Shape = Callable[[FloatArray, FloatArray], FloatArray]
_SUBSAMPLES = 4
_MAX_SIDE = 16_000


def step(
    size: Size = 128,
    *,
    angle: float = 0,
    offset: float = 0,
    blur: float = 0,
    dark: float = 50,
    bright: float = 200,
) -> FloatArray:
    """Make a straight edge.

    Parameters
    ----------
    size : int or (rows, columns)
    angle : float
        The direction from dark to bright. With 0, the right half is bright.
    offset : float
        How far the edge lies from the centre, in pixels towards the bright side.
    blur : float
        The standard deviation of a Gaussian blur of the edge, in pixels.
    dark, bright : float
        The two gray levels.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.patterns.step((1, 4), offset=0.25, dark=0, bright=100)
    array([[  0.,   0.,  75., 100.]], dtype=float32)
    """
    angle, offset = as_number(angle, "angle"), as_number(offset, "offset")
    cover = _coverage(size, lambda x, y: x * np.cos(angle) + y * np.sin(angle) - offset, blur)
    return _paint(cover, dark, bright)


def ramp(
    size: Size = 128, *, width: float = 32, angle: float = 0, dark: float = 50, bright: float = 200
) -> FloatArray:
    """Make an edge that climbs at a constant slope.

    Parameters
    ----------
    size : int or (rows, columns)
    width : float
        The length of the climb in pixels, at least 1. The slope is (bright − dark) / width.
    angle : float
        The direction from dark to bright.
    dark, bright : float
        The gray levels before and after the climb.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.patterns.ramp((1, 7), width=4, dark=0, bright=100)
    array([[  0.,   0.,  25.,  50.,  75., 100., 100.]], dtype=float32)
    """
    x, y = coordinates(size)
    along = x * np.cos(as_number(angle, "angle")) + y * np.sin(angle)
    return _paint(np.clip(along / as_number(width, "width", minimum=1) + 0.5, 0, 1), dark, bright)


def disc(
    size: Size = 128,
    *,
    radius: float | None = None,
    center: tuple[float, float] | None = None,
    blur: float = 0,
    dark: float = 50,
    bright: float = 200,
) -> FloatArray:
    """Make a bright disc: an edge of one contrast in every direction.

    Parameters
    ----------
    size : int or (rows, columns)
    radius : float, optional
        In pixels; by default 5/16 of the shorter side.
    center : (row, column), optional
        By default the middle of the picture.
    blur : float
        The standard deviation of a Gaussian blur across the outline, in pixels. The outline is
        halfway between dark and bright at `radius`, whatever the blur.
    dark, bright : float
        The gray levels outside and inside.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> area = el.patterns.disc(64, radius=10, dark=0, bright=1).sum()
    >>> print(f"{area:.0f} pixels, and 100π = {100 * np.pi:.0f}")
    314 pixels, and 100π = 314
    """
    rows, columns = _shape(size)
    reach = min(rows, columns) * 5 / 16 if radius is None else radius
    reach = as_number(reach, "radius", minimum=0)
    x0 = y0 = 0.0
    if center is not None:
        y0 = as_number(center[0], "center row") - (rows - 1) / 2
        x0 = as_number(center[1], "center column") - (columns - 1) / 2
    return _paint(
        _coverage(size, lambda x, y: reach - np.hypot(x - x0, y - y0), blur), dark, bright
    )


def wave(
    size: Size = 128,
    *,
    k: float = 0.25,
    angle: float = 0,
    phase: float = 0,
    dark: float = 50,
    bright: float = 200,
) -> FloatArray:
    """Make a plane wave: ``cos(pi * k * (x * cos(angle) + y * sin(angle)) + phase)``.

    Parameters
    ----------
    size : int or (rows, columns)
    k : float
        The wave number. The crests are ``2 / k`` pixels apart, so 1 is the Nyquist limit.
    angle : float
        The direction from one crest to the next.
    phase : float
        In radians. With 0, a crest runs through the middle of the picture.
    dark, bright : float
        The gray levels of the troughs and the crests.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.patterns.wave((1, 5), k=0.5)
    array([[ 50., 125., 200., 125.,  50.]], dtype=float32)
    """
    x, y = coordinates(size)
    along = x * np.cos(as_number(angle, "angle")) + y * np.sin(angle)
    turned = np.pi * as_number(k, "k", minimum=0) * along + as_number(phase, "phase")
    return _paint(0.5 + 0.5 * np.cos(turned), dark, bright)


def ring_chirp(
    size: Size = 256, *, k_max: float = 0.8, dark: float = 50, bright: float = 200
) -> FloatArray:
    """Make rings that grow finer outwards: every direction and wave number in one picture.

    The local wave number rises in proportion to the radius. The rings fade to mid-gray over the
    outermost 4% of the largest circle that fits, so that the corners hold no aliased waves.

    Parameters
    ----------
    size : int or (rows, columns)
    k_max : float
        The wave number at the rim, where 1 is the Nyquist limit (two pixels a period).
    dark, bright : float
        The gray levels of the troughs and the crests.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> rings = el.patterns.ring_chirp(101)
    >>> print(rings[50, 50], rings[0, 0])
    200.0 125.0
    """
    radius, rim = np.hypot(*coordinates(size)), min(_shape(size)) / 2
    phase = np.pi * as_number(k_max, "k_max", minimum=0, maximum=1) * radius**2 / (2 * rim)
    fade = np.sin(np.pi / 2 * np.clip((rim - radius) / (0.04 * rim), 0, 1)) ** 2
    return _paint(0.5 + 0.5 * fade * np.cos(phase), dark, bright)


def checkerboard(
    size: Size = 128, *, check: float = 16, dark: float = 50, bright: float = 200
) -> FloatArray:
    """Make a checkerboard, starting with a dark check at the top left.

    Parameters
    ----------
    size : int or (rows, columns)
    check : float
        The side of one check in pixels, at least 1.
    dark, bright : float
        The two gray levels.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.patterns.checkerboard((3, 4), check=2, dark=0, bright=1)
    array([[0., 0., 1., 1.],
           [0., 0., 1., 1.],
           [1., 1., 0., 0.]], dtype=float32)
    """
    check = as_number(check, "check", minimum=1)

    def square_wave(length: int) -> FloatArray:
        # Its integral is a triangle wave, whose differences are the exact mean over each pixel.
        return np.diff(check - np.abs(np.arange(length + 1) % (2 * check) - check))

    rows, columns = _shape(size)
    return _paint(0.5 - 0.5 * np.outer(square_wave(rows), square_wave(columns)), dark, bright)


def star(
    size: Size = 256, *, spokes: int = 12, blur: float = 0, dark: float = 50, bright: float = 200
) -> FloatArray:
    """Make a Siemens star: straight edges in many directions that crowd towards the centre.

    Parameters
    ----------
    size : int or (rows, columns)
    spokes : int
        The number of bright wedges. One of them points along x.
    blur : float
        The standard deviation of a Gaussian blur across each edge, in pixels.
    dark, bright : float
        The two gray levels.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> print(f"{el.patterns.star(128, dark=0, bright=1).mean():.1f}")
    0.5
    """
    spokes = as_integer(spokes, "spokes", minimum=1)

    def distance(x: FloatArray, y: FloatArray) -> FloatArray:
        angle_to_nearest_edge = np.arcsin(np.cos(spokes * np.arctan2(y, x))) / spokes
        return np.hypot(x, y) * np.sin(angle_to_nearest_edge)

    return _paint(_coverage(size, distance, blur), dark, bright)


def coordinates(size: Size) -> tuple[FloatArray, FloatArray]:
    """Return x as a row and y as a column, both measured from the middle of the picture."""
    rows, columns = _shape(size)
    x, y = np.arange(columns) - (columns - 1) / 2, np.arange(rows) - (rows - 1) / 2
    return x[None, :], y[:, None]


def _shape(size: Size) -> tuple[int, int]:
    sides = size if isinstance(size, tuple | list) else (size, size)
    if len(sides) != 2:
        raise ValueError(f"size must be one number or (rows, columns), not {size!r}.")
    rows, columns = (as_integer(side, "size", minimum=1, maximum=_MAX_SIDE) for side in sides)
    return rows, columns


def _coverage(size: Size, distance: _Shape, blur: float) -> FloatArray:
    """Average a shape over each pixel. `distance` to its outline is positive inside."""
    x, y = coordinates(size)
    blur = as_number(blur, "blur", minimum=0)
    offsets = (np.arange(_SUBSAMPLES) + 0.5) / _SUBSAMPLES - 0.5
    total = np.zeros(_shape(size))
    for dx, dy in product(offsets, offsets):
        inside = distance(x + dx, y + dy)
        total += ndtr(inside / blur) if blur else np.clip(inside * _SUBSAMPLES + 0.5, 0, 1)
    return total / _SUBSAMPLES**2


def _paint(cover: FloatArray, dark: float, bright: float) -> FloatArray:
    dark, bright = as_number(dark, "dark"), as_number(bright, "bright")
    return (dark + (bright - dark) * cover).astype(np.float32)

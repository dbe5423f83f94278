"""The sharpness of a camera, from its picture of one slanted edge."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.subpixel import subpixel_edges
from edgelab.images.validation import FloatArray, as_image
from edgelab.shapes.fits import LineFit, fit_line

_BIN = 0.25  # pixels
_FRAME = 3  # pixels, within which the border bends a slanted edge
_SMALLEST = 12  # rows and columns
_ONE_EDGE = (
    "Photograph one straight edge between a plain dark and a plain bright area, in even light, "
    "and crop the picture so that this edge runs through the middle and nothing else is in it."
)


@dataclass(frozen=True, eq=False)
class SlantedEdge:
    """What `slanted_edge` measures.

    Attributes
    ----------
    frequency : ndarray
        From 0 to 1, in cycles a pixel across the edge. The Nyquist limit is 0.5, so the wave
        number is twice the frequency.
    mtf : ndarray
        The share of its contrast that a wave of each frequency keeps.
    mtf50 : float
        The frequency at which `mtf` first falls to one half, or NaN if it never does.
    angle : float
        The slant from the nearest axis, in radians. It is positive for a clockwise turn.
    distance : ndarray
        From the edge towards the bright side, in steps of about a quarter of a pixel.
    edge_spread, line_spread : ndarray
        The mean gray level at each distance, and its slope in gray levels a pixel.

    Examples
    --------
    >>> edge = el.slanted_edge(el.patterns.step(64, angle=0.1, blur=1))
    >>> print(f"{edge.angle:.2f} rad, {np.interp(0, edge.distance, edge.edge_spread):.0f} on it")
    0.10 rad, 125 on it
    """

    frequency: FloatArray
    mtf: FloatArray
    mtf50: float
    angle: float
    distance: FloatArray
    edge_spread: FloatArray
    line_spread: FloatArray


def slanted_edge(image: ArrayLike) -> SlantedEdge:
    """Measure the modulation transfer function (MTF) from a picture of one straight edge.

    Each row crosses a slanted edge at another fraction of a pixel. Together they give its profile
    in much finer steps than one row can, and the MTF is the spectrum of that profile's slope.

    The result describes all that made the picture: lens, processing, and the area over which a
    pixel gathers light, if it has one. Only the blur of this method's own bins and differences is
    divided out. The values are taken as they are, so undo a camera's gamma first.

    Parameters
    ----------
    image : array_like of shape (H, W)
        A region with nothing but the edge, which is best 2° to 15° off either axis. Either side
        may be the bright one. Some 100 pixels along the edge and 50 across it are plenty.

    Returns
    -------
    SlantedEdge

    Raises
    ------
    ValueError
        If there is no single straight edge with room on both sides, or it is not slanted.

    Notes
    -----
    ISO 12233 lays one Hamming window over the whole profile, which makes the edge in a small
    region look too sharp, and lets in all the noise of a large one. The window here is flat over
    the edge and one period beyond. It smooths away fine ripples of the curve, such as a faint
    second image of the edge would cause.

    References
    ----------
    ISO 12233, *Photography: Electronic still picture imaging: Resolution and spatial frequency
    responses*.
    P. D. Burns, "Slanted-edge MTF for digital camera and scanner analysis", IS&T PICS, 2000.

    Examples
    --------
    A Gaussian blur of 2 pixels halves the contrast at 0.187 / 2 cycles a pixel:

    >>> edge = el.slanted_edge(el.patterns.step(64, angle=np.radians(5), blur=2))
    >>> round(edge.mtf50, 2)
    0.09
    """
    pixels = as_image(image, dimensions=(2,)).astype(np.float64)

    # Fit a line to the edge, and give every pixel its distance from it.
    line, scatter = _find_line(pixels)
    values, (y, x) = pixels.ravel(), np.indices(pixels.shape).reshape(2, -1)
    across = x * np.cos(line.angle) + y * np.sin(line.angle) - line.distance
    contrast = values[across > 0].mean() - values[across < 0].mean()
    across *= np.copysign(1, contrast)

    # Average in bins. The pixels seldom fill a bin evenly, so it stands at their mean distance.
    _, bins, counts = np.unique(np.rint(across / _BIN), return_inverse=True, return_counts=True)
    distance = np.bincount(bins, across) / counts
    edge_spread = np.bincount(bins, values) / counts

    slant = float((line.angle + np.pi / 4) % (np.pi / 2) - np.pi / 4)
    _require_plain_sides(values - edge_spread[bins], abs(contrast))
    _require_slant(slant, across)
    width = _width(distance, edge_spread)
    _require_room_and_straightness(across, width, scatter)

    # Differentiate and transform. A bin and a difference each blur as a box of one bin does.
    steps, places = np.diff(edge_spread), (distance[1:] + distance[:-1]) / 2
    frequency = np.linspace(0, 1, 401)
    spectrum = np.array([_amplitude(steps, places, cycles, width) for cycles in frequency])
    mtf = spectrum / spectrum[0] / np.sinc(frequency * _BIN) ** 2

    line_spread = np.gradient(edge_spread) / np.gradient(distance)
    mtf50 = _first_half(frequency, mtf)
    return SlantedEdge(frequency, mtf, mtf50, slant, distance, edge_spread, line_spread)


def _find_line(pixels: FloatArray) -> tuple[LineFit, float]:
    """Return the line through the strong edge points, and their RMS distance from it."""
    if min(pixels.shape) < _SMALLEST:
        raise ValueError(
            f"image has the shape {pixels.shape}, and needs {_SMALLEST} pixels each way. "
            "Crop a larger region: some 100 pixels along the edge, and 50 across it."
        )
    points = subpixel_edges(pixels, sigma=2, low=0.5, high=0.5, correct_curvature=False)
    inside = (points >= _FRAME) & (points <= np.subtract(pixels.shape, 1 + _FRAME))
    points = points[inside.all(axis=1)]
    if len(points) < 4:
        raise ValueError(f"image shows no edge. {_ONE_EDGE}")
    line = fit_line(points, tolerance=3)
    if line.inliers.mean() < 0.75:
        raise ValueError(f"image shows no single straight edge. {_ONE_EDGE}")
    offsets = points[line.inliers] @ [np.sin(line.angle), np.cos(line.angle)]
    return line, float(offsets.std())


def _width(distance: FloatArray, edge_spread: FloatArray) -> float:
    """Return the length over which the profile is over 10% off a perfect step, halos included."""
    dark, bright = np.median(edge_spread[distance < 0]), np.median(edge_spread[distance > 0])
    off = abs(edge_spread - np.where(distance < 0, dark, bright))
    return float(_BIN * np.sum(off > 0.1 * (bright - dark)))


def _amplitude(steps: FloatArray, places: FloatArray, frequency: float, width: float) -> float:
    """Return the size of the Fourier transform of the `steps` at one frequency.

    Far from the edge the true slope changes slowly. It counts for long waves, and would add only
    noise to short ones. So the window begins to fall one period beyond the `width` of the edge.
    """
    room = np.where(places < 0, -places[0], places[-1])
    flat = np.minimum(width + 1 / frequency if frequency else np.inf, 2 / 3 * room)
    fall = (abs(places) - flat) / (flat / 2)
    window = np.cos(np.pi / 2 * fall.clip(0, 1)) ** 2
    return float(abs(np.sum(window * steps * np.exp(-2j * np.pi * frequency * places))))


def _first_half(frequency: FloatArray, mtf: FloatArray) -> float:
    below = np.flatnonzero(mtf < 0.5)
    if below.size == 0:
        return np.nan
    pair = [below[0], below[0] - 1]
    return float(np.interp(0.5, mtf[pair], frequency[pair]))


def _require_plain_sides(unexplained: FloatArray, contrast: float) -> None:
    if 5 * unexplained.std() >= contrast:
        raise ValueError(f"image shows no edge that stands out from noise and texture. {_ONE_EDGE}")


def _require_slant(slant: float, across: FloatArray) -> None:
    """The pixels must lie at all distances. At 45°, or a slope of 1 in 2, they repeat a few."""
    gap = np.diff(np.sort([-1, *across[abs(across) < 1], 1])).max()
    if abs(slant) < np.radians(0.9) or gap > 1.6 * _BIN:
        raise ValueError(
            f"The edge is {abs(np.degrees(slant)):.1f}° off an axis, and not slanted so that it "
            "crosses the pixels at every fraction. Turn the camera or the target until it is about "
            "5° off, and take in 50 pixels or more along it. Turning the picture would blur it."
        )


def _require_room_and_straightness(across: FloatArray, width: float, scatter: float) -> None:
    room = 2 * min(-np.median(across[across < 0]), np.median(across[across > 0]))
    if room < max(5, 1.25 * width):
        raise ValueError(f"The edge does not level off on both sides. Crop wider. {_ONE_EDGE}")
    if scatter > max(0.3, width / 5):
        raise ValueError(
            f"The edge is {scatter:.1f} pixels off a straight line, which would pass for blur. "
            f"Use a shorter piece or a cleaner cut. {_ONE_EDGE}"
        )

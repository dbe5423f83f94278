"""Pictures whose boundaries are known: drawn by the computer, or marked by people."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import io

from edgelab.detect.thinning import thin
from edgelab.filters.smoothing import gaussian
from edgelab.images.parameters import as_integer, as_number
from edgelab.images.reading import load_image
from edgelab.images.validation import BoolArray, FloatArray

_PIXELS_A_SHAPE = 3200


class Scene(NamedTuple):
    """A picture with its ground truth.

    Attributes
    ----------
    name : str
    image : ndarray of shape (H, W, 3)
    boundaries : list of ndarray of bool
        One thin map for each annotator.

    Examples
    --------
    >>> scene = el.analysis.synthetic_scenes(1)[0]
    >>> scene.image.shape, len(scene.boundaries)
    ((120, 160, 3), 1)
    """

    name: str
    image: FloatArray
    boundaries: list[BoolArray]


def synthetic_scenes(
    count: int = 6,
    *,
    size: tuple[int, int] = (120, 160),
    seed: int = 0,
    noise: float = 5,
    texture: float = 20,
) -> list[Scene]:
    """Paint overlapping shapes in muted colours, with texture, shading, blur and noise.

    The truth is the visible outlines of the shapes, exactly.

    Parameters
    ----------
    count : int
    size : (rows, columns)
        At least 16 each. The shapes keep their size, and grow in number.
    seed : int
    noise : float
        The standard deviation of the noise in each channel.
    texture : float
        That of the texture, which about half of the shapes have.

    Returns
    -------
    list of Scene

    Examples
    --------
    >>> [scene.name for scene in el.analysis.synthetic_scenes(2)]
    ['scene 0.0', 'scene 0.1']
    """
    noise, texture = as_number(noise, "noise", minimum=0), as_number(texture, "texture", minimum=0)
    seed = as_integer(seed, "seed", minimum=0)
    numbers = range(as_integer(count, "count", minimum=1, maximum=10_000))
    rows, columns = (as_integer(side, "size", minimum=16, maximum=1000) for side in size)
    return [_paint((rows, columns), seed, number, noise, texture) for number in numbers]


def read_berkeley(folder: str | os.PathLike[str], split: str = "val") -> list[Scene]:
    """Read the Berkeley segmentation data set, BSDS500, which you must download yourself.

    Parameters
    ----------
    folder : str or path
        The one that holds ``images`` and ``groundTruth``, or ``BSR`` or ``BSDS500`` above it.
    split : {"val", "train", "test"}
        Ignored if the two folders hold the files directly.

    Returns
    -------
    list of Scene
        In the order of their names.

    References
    ----------
    P. Arbeláez, M. Maire, C. Fowlkes and J. Malik, "Contour detection and hierarchical image
    segmentation", IEEE PAMI 33(5), 2011.

    Examples
    --------
    >>> scenes = el.analysis.read_berkeley("~/Downloads/BSR")  # doctest: +SKIP
    """
    top = Path(folder).expanduser()
    places = [top / below for below in ("", "data", "BSDS500/data", "BSR/BSDS500/data")]
    root = next((place for place in places if (place / "groundTruth").is_dir()), None)
    if root is None:
        raise FileNotFoundError(f"There is no folder 'groundTruth' of the Berkeley set in {top}.")
    part = split if (root / "groundTruth" / split).is_dir() else ""
    files = sorted((root / "groundTruth" / part).glob("[!.]*.mat"))
    if not files:
        raise FileNotFoundError(
            f"{root / 'groundTruth'} has no .mat files for the split {split!r}."
        )
    return [_read_scene(root / "images" / part / f"{file.stem}.jpg", file) for file in files]


def _read_scene(picture: Path, truth: Path) -> Scene:
    try:
        drawings = io.loadmat(truth)["groundTruth"].ravel()
        boundaries = [drawing["Boundaries"][0, 0] != 0 for drawing in drawings]
    except (KeyError, IndexError, ValueError, OSError, io.matlab.MatReadError) as error:
        raise ValueError(f"{truth} is not a ground-truth file of the Berkeley set.") from error
    return Scene(truth.stem, load_image(picture, color=True), boundaries)


def _paint(size: tuple[int, int], seed: int, number: int, noise: float, texture: float) -> Scene:
    random = np.random.default_rng([seed, number])
    y, x = np.indices(size)
    labels, image = np.zeros(size, int), np.zeros((*size, 3))
    for label in range(max(1, x.size // _PIXELS_A_SHAPE) + 1):
        cover = _random_shape(size, random) if label else np.ones(size, bool)
        grain = gaussian(random.normal(size=size), random.uniform(0.7, 1.6))
        tilt_x, tilt_y = random.normal(0, 20 / max(size), 2)
        gray = random.uniform(80, 175) + tilt_x * (x - x.mean()) + tilt_y * (y - y.mean())
        gray += random.integers(2) * texture * grain / grain.std()
        labels[cover], image[cover] = label, gray[cover, None] + random.normal(0, 18, 3)
    image = gaussian(image, 0.7, channel_axis=-1) + noise * random.normal(size=image.shape)
    changes = [np.diff(labels, axis=axis, append=labels.take([-1], axis)) != 0 for axis in (0, 1)]
    picture = image.clip(0, 255).astype(np.float32)
    return Scene(f"scene {seed}.{number}", picture, [thin(changes[0] | changes[1])])


def _random_shape(size: tuple[int, int], random: np.random.Generator) -> BoolArray:
    """Return an ellipse or a rectangle."""
    y, x = np.indices(size) - (random.uniform(0.1, 0.9, 2) * size)[:, None, None]
    turned = (x + 1j * y) * np.exp(1j * random.uniform(0, np.pi))
    along, across = turned.real / random.uniform(25, 50), turned.imag / random.uniform(15, 35)
    return np.linalg.norm([along, across], float(random.choice([2, np.inf])), axis=0) < 1

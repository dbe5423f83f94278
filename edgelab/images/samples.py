"""The pictures that come with the course. ``data/SOURCES.md`` credits them."""

from pathlib import Path

from edgelab.images.formats.stored import Stack
from edgelab.images.parameters import as_choice
from edgelab.images.reading import load_image, load_stack
from edgelab.images.resources import bundled
from edgelab.images.validation import FloatArray

_PHOTOGRAPHS = (".png", ".jpg")


def sample_names() -> list[str]:
    """List the names that `sample` knows.

    Returns
    -------
    list of str

    Examples
    --------
    >>> el.sample_names()[:3]
    ['astronaut', 'brick', 'camera']
    """
    return list(_files(*_PHOTOGRAPHS))


def sample(name: str, *, color: bool = False) -> FloatArray:
    """Load one of the course's photographs.

    Parameters
    ----------
    name : str
        One of `sample_names`.
    color : bool
        Return red, green and blue instead of gray.

    Returns
    -------
    ndarray of float32 on the 0–255 scale, shape (H, W) or (H, W, 3)

    Examples
    --------
    >>> el.sample("camera").shape, el.sample("chelsea", color=True).shape
    ((512, 512), (300, 451, 3))
    """
    files = _files(*_PHOTOGRAPHS)
    return load_image(files[as_choice(name, "sample", files)], color=color)


def sample_stack(name: str) -> Stack:
    """Load one of the course's measurements, with all its channels and its pixel size.

    Parameters
    ----------
    name : {"landsat", "nuclei", "nuclei_labels"}
        "landsat" is Olinda, on the coast of Brazil, as Landsat 7 saw it. The six bands are blue,
        green, red, near infrared, and short-wave infrared at 1.6 and at 2.2 µm.
        "nuclei" shows stained cell nuclei under a microscope, with no known pixel size. In
        "nuclei_labels", people have filled each of them with a number of its own, and left the
        background 0. Not every number is used.

    Returns
    -------
    Stack
        As from `load_stack`.

    Examples
    --------
    >>> stack = el.sample_stack("landsat")
    >>> stack.data.shape, stack.axes, round(stack.spacing[0], 1), stack.unit
    ((352, 349, 6), 'YXC', 28.5, 'm')
    """
    files = _files(".tif")
    return load_stack(files[as_choice(name, "sample stack", files)])


def _files(*suffixes: str) -> dict[str, Path]:
    paths = sorted(bundled("data").iterdir())
    return {path.stem: path for path in paths if path.suffix in suffixes}

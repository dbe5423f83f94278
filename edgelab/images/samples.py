"""The photographs that come with the course. ``data/SOURCES.md`` credits them."""

from pathlib import Path

from edgelab.images.parameters import as_choice
from edgelab.images.reading import load_image
from edgelab.images.resources import bundled
from edgelab.images.validation import FloatArray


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
    return list(_files())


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
    files = _files()
    return load_image(files[as_choice(name, "sample", files)], color=color)


def _files() -> dict[str, Path]:
    paths = sorted(bundled("data").iterdir())
    return {path.stem: path for path in paths if path.suffix in (".png", ".jpg")}

"""The explorer's control for choosing a picture, or uploading one."""

import functools
import io
import warnings
from typing import Any

import ipywidgets as widgets
import numpy as np
import traitlets
from numpy.typing import ArrayLike
from PIL import Image

from edgelab.images import patterns
from edgelab.images.axes import looks_like_color
from edgelab.images.color import to_gray
from edgelab.images.holes import as_measured
from edgelab.images.parameters import as_choice
from edgelab.images.reading import load_preview
from edgelab.images.samples import sample, sample_names
from edgelab.images.shrinking import shrink
from edgelab.images.validation import FloatArray
from edgelab.view.uploads import Upload, last_upload, remember, upload_limit

MAX_SIDE = 700  # larger pictures would make the sliders lag, and not fit on the screen
_FILLED = "Pixels without a value are filled from their surroundings."
OWN, GIVEN = "your own image", "as given"
_PATTERNS = {
    "pattern: disc": functools.partial(patterns.disc, 256),
    "pattern: checkerboard": functools.partial(patterns.checkerboard, 256, check=32),
    "pattern: ring chirp": functools.partial(patterns.ring_chirp, 256),
    "pattern: star": functools.partial(patterns.star, 256),
}


class UploadButton(widgets.Button):
    """A button for which the viewer opens a file chooser. `value` is as in ``FileUpload``.

    The file comes in pieces, because Jupyter drops its connection at a message of over 10 MiB.
    """

    value = traitlets.Tuple()

    def __init__(self) -> None:
        super().__init__(description="Upload a picture", _dom_classes=["edgelab-upload"])
        self._received = bytearray()

    def receive(self, name: str, offset: int, size: int, piece: memoryview) -> None:
        """Add a piece of a file of `size` bytes."""
        self._received[offset:] = piece
        if len(self._received) >= size:
            content, self._received = self._received, bytearray()
            self.value = ({"name": name, "content": content},)


class PictureChoice(widgets.Dropdown):
    """A menu of the samples, the test patterns and "your own image", with an upload button."""

    def __init__(self, start: str | ArrayLike) -> None:
        names = [*sample_names(), *_PATTERNS, OWN]
        self._given: tuple[FloatArray, str] | None = None
        self._own: Upload | None = None  # stays, when another explorer gets a newer one
        self.color = not isinstance(start, str) and looks_like_color(np.asarray(start))
        if not isinstance(start, str):
            axis = -1 if self.color else None
            self._given = _given(start, axis)
            names, start = [GIVEN, *names], GIVEN
        super().__init__(options=names, value=as_choice(start, "picture", names))
        self.upload = UploadButton()

    def picture(self) -> tuple[FloatArray, str]:
        """Return a fresh copy of the chosen picture, and a note on it for the reader."""
        if self.value == GIVEN and self._given is not None:
            return self._given[0].copy(), self._given[1]
        if self.value != OWN:
            picture, note = _built_in(self.value, self.color)
            return picture.copy(), note
        own = self._own or last_upload()
        if own is None:
            picture, _ = _built_in("camera", self.color)
            return picture.copy(), "Press “Upload a picture”. Until then, this is the camera."
        name, picture, note = own
        return picture.copy() if self.color else to_gray(picture), f"{name}. {note}".strip()

    def accept(self, uploaded: Any) -> None:
        """Decode an uploaded file. If it is no picture, raise and keep the previous one."""
        file = io.BytesIO(uploaded["content"])
        file.name = uploaded["name"]
        with warnings.catch_warnings(record=True, action="always") as remarks:
            picture, size = load_preview(file, 2 * MAX_SIDE)
        picture, holes = as_measured(
            np.ma.masked_invalid(picture), None, name=file.name, channel_axis=-1
        )
        picture, note = fit_to_screen(picture, size)
        notes = [
            note,
            _FILLED * (holes.measured is not None),
            *(str(one.message) for one in remarks),
        ]
        note = " ".join(filter(None, notes))
        self._own = Upload(file.name, picture, note)
        try:
            remember(self._own)
        except OSError as error:
            note = f"{note} Other explorers cannot offer it: {error.strerror}.".strip()
            self._own = self._own._replace(note=note)

    def upload_status(self) -> dict[str, Any]:
        """Tell the viewer what may be uploaded, and what to call the reader's picture."""
        own = self._own or last_upload()
        return {"limit": upload_limit(), "option": OWN, "name": own.name if own else ""}


def _given(start: ArrayLike, channel_axis: int | None) -> tuple[FloatArray, str]:
    size = np.shape(start)[:2]
    if (
        type(start) is np.ndarray
        and start.ndim in (2, 3)
        and start.dtype.kind in "biu"
        and max(size) > 4 * MAX_SIDE
    ):
        start = shrink(start, 2 * MAX_SIDE).astype(np.float32)  # before it all becomes floats
    picture, holes = as_measured(start, None, dimensions=(2,), channel_axis=channel_axis)
    picture, note = fit_to_screen(picture, size)
    return picture.copy(), f"{note} {_FILLED * (holes.measured is not None)}".strip()


def fit_to_screen(picture: FloatArray, size: tuple[int, ...] = ()) -> tuple[FloatArray, str]:
    """Scale a large picture down, and say so. It may have been shrunk from `size` already."""
    height, width = size or picture.shape[:2]
    factor = MAX_SIDE / max(height, width)
    if factor >= 1:
        return picture, ""
    size = (max(1, round(width * factor)), max(1, round(height * factor)))
    if max(picture.shape) > 4 * MAX_SIDE:
        picture = shrink(picture, 2 * MAX_SIDE)
    planes = np.moveaxis(np.atleast_3d(picture), -1, 0)
    resized = (
        Image.fromarray(plane.astype("f4")).resize(size, Image.Resampling.HAMMING)
        for plane in planes
    )
    small = np.dstack([np.asarray(plane) for plane in resized])
    note = f"Scaled down from {width} × {height} to {size[0]} × {size[1]} pixels."
    return (small if picture.ndim == 3 else small[..., 0]), note


@functools.cache
def _built_in(name: str, color: bool) -> tuple[FloatArray, str]:
    if name in _PATTERNS:
        pattern = _PATTERNS[name]()
        return np.dstack([pattern] * 3) if color else pattern, ""
    return fit_to_screen(sample(name, color=color))

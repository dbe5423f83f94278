"""Reading all values of a TIFF file, with what ImageJ, OME or GeoTIFF says of them."""

import math
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from edgelab.images.formats.stored import (
    CUT_OFF,
    Stack,
    Unreadable,
    choose,
    make_stack,
    require_shape,
)
from edgelab.images.formats.tiff import (
    can_decode,
    is_picture,
    no_data,
    open_tiff,
    require_whole,
    unsupported,
)
from edgelab.images.parameters import warn

Sizes = tuple[dict[str, Any], str]  # a length for each axis, and their unit

_METRES = {
    "m": 1,
    "cm": 1e-2,
    "mm": 1e-3,
    "µm": 1e-6,
    "μm": 1e-6,
    "um": 1e-6,
    "micron": 1e-6,
    "nm": 1e-9,
}
_RESOLUTION_UNITS = {2: "inch", 3: "cm", 4: "mm", 5: "µm"}
_SCREEN_RESOLUTIONS = (1, 72, 96)  # which programs write when they know of none
_MAP_UNITS = {9001: "m", 9002: "ft", 9003: "ft"}


def read_tiff(file: IO[bytes], name: str | None) -> Stack:
    """Read the first series of pictures, or the one with this name."""
    with open_tiff(file, whole=True) as tiff:
        found = [one for one in tiff.series if is_picture(one.keyframe)] or tiff.series
        names = [
            one.name if one.name and sum(o.name == one.name for o in found) == 1 else str(n)
            for n, one in enumerate(found)
        ]
        series = found[0 if name is None else choose(name, names, "series")]
        page = series.keyframe
        require_shape(series.shape)
        if not can_decode(page):
            raise unsupported(page)
        _require_all_pages(tiff, series)
        stored, axes = series.asarray(), _axes(series.axes)
        if name is None and _are_slices(found):  # as written by a loop, one page at a time
            require_shape((len(found), *series.shape))
            stored, axes = np.array([one.asarray() for one in found]), _axes(f"I{series.axes}")
        elif name is None and len(found) > 1:
            warn(
                f"This is the series {names[0]!r}. For one of {names[1:]}, give load_stack a name=."
            )
        lengths, unit = _sizes(tiff, page, tiff.series.index(series))
        mask = _measured(tiff, page, stored, axes)
        return make_stack(_physical(tiff, page, stored, axes), axes, lengths, unit, mask)


def _require_all_pages(tiff: Any, series: Any) -> None:
    """Refuse a stack that lacks slices, for tifffile would put zeros in their place."""
    if series.is_multifile or None in series.pages:
        raise Unreadable(
            "some of its slices are missing, or in other files, which is not supported"
        )
    for page in series.pages:
        require_whole(page)
    promised = (tiff.imagej_metadata or {}).get("images", 0)
    if series.size < promised * series.keyframe.size // series.keyframe.samplesperpixel:
        raise Unreadable(CUT_OFF)


def _are_slices(found: list[Any]) -> bool:
    kinds = {(one.shape, one.dtype, one.kind, len(one.pages)) for one in found}
    return len(found) > 1 and kinds == {(found[0].shape, found[0].dtype, "shaped", 1)}


def _axes(letters: str) -> str:
    """Call the samples of a pixel channels, and pages of unknown meaning slices."""
    axes = list(letters if "C" in letters else letters.replace("S", "C"))
    spare = [letter for letter in "ZT" if letter not in axes]
    for index in reversed(range(len(axes))):
        if axes[index] in "IQ" and spare:
            axes[index] = spare.pop(0)
    return "".join(axes)


def _sizes(tiff: Any, page: Any, number: int) -> Sizes:
    if tiff.is_ome:
        images = ElementTree.fromstring(tiff.ome_metadata).findall(".//{*}Pixels")
        pixels = images[min(number, len(images) - 1)]
        lengths: dict[str, Any] = {axis: pixels.get(f"PhysicalSize{axis}") for axis in "XYZ"}
        return _in_one_unit(lengths, [pixels.get(f"PhysicalSize{a}Unit", "µm") for a in "XYZ"])
    if "ModelPixelScaleTag" in page.tags or "ModelTransformationTag" in page.tags:
        return _map_sizes(page)
    resolution = [page.tags.valueof(f"{axis}Resolution", (0, 1)) for axis in "XY"]
    lengths = {
        axis: count and per / count for axis, (count, per) in zip("XY", resolution, strict=True)
    }
    if notes := tiff.imagej_metadata:
        unit = str(notes.get("unit", "")).replace("\\u00B5", "µ")
        units = [
            str(notes.get(key, unit)).replace("\\u00B5", "µ") for key in ("unit", "yunit", "zunit")
        ]
        return _in_one_unit(lengths | {"Z": notes.get("spacing")}, units)
    unit = _RESOLUTION_UNITS.get(page.resolutionunit, "")
    is_placeholder = unit == "inch" and round(1 / (lengths["X"] or 1)) in _SCREEN_RESOLUTIONS
    return ({}, "") if is_placeholder else (lengths, unit)


def _in_one_unit(lengths: dict[str, Any], units: list[str]) -> Sizes:
    for axis, unit in zip(lengths, units, strict=True):
        if lengths[axis] and unit != units[0]:
            if not {unit, units[0]} <= set(_METRES):
                warn(f"The spacing along {axis} is in {unit!r}, but along X in {units[0]!r}.")
            else:
                lengths[axis] = float(lengths[axis]) * _METRES[unit] / _METRES[units[0]]
    return lengths, units[0]


def _map_sizes(page: Any) -> Sizes:
    if matrix := page.tags.valueof("ModelTransformationTag"):
        x, y = math.hypot(matrix[0], matrix[4]), math.hypot(matrix[1], matrix[5])
    else:
        x, y, *_ = page.tags.valueof("ModelPixelScaleTag")
    keys = page.geotiff_tags or {}
    unit = {1: _MAP_UNITS.get(keys.get("ProjLinearUnitsGeoKey", 9001), ""), 2: "deg"}
    return {"X": x, "Y": y}, unit.get(keys.get("GTModelTypeGeoKey", 0), "")


def _measured(tiff: Any, page: Any, stored: NDArray[Any], axes: str) -> NDArray[np.bool_] | None:
    mask = None if (value := no_data(page)) is None else stored != value
    for other in (series.keyframe for series in tiff.series):
        if other.is_mask and other.shape == (page.imagelength, page.imagewidth):
            shape = [
                side if axis in "YX" else 1 for axis, side in zip(axes, stored.shape, strict=True)
            ]
            inside = np.broadcast_to(other.asarray().reshape(shape) != 0, stored.shape)
            mask = inside.copy() if mask is None else mask & inside
    return mask


def _physical(tiff: Any, page: Any, stored: NDArray[Any], axes: str) -> NDArray[Any]:
    """Apply ImageJ's straight calibration, or GDAL's scale and offset of each band."""
    notes = tiff.imagej_metadata or {}
    if notes.get("cf") == 0 and "c0" in notes:
        return stored * np.float64(notes.get("c1", 1)) + notes["c0"]
    if "c0" in notes:
        warn("ImageJ's calibration is not a straight line here, so the values are as stored.")
    shape = [side if axis == "C" else 1 for axis, side in zip(axes, stored.shape, strict=True)]
    terms = {"scale": np.ones(shape), "offset": np.zeros(shape)}
    for item in ElementTree.fromstring(page.tags.valueof("GDAL_METADATA") or "<none/>"):
        if (role := item.get("role", "")) in terms:
            terms[role].flat[int(item.get("sample", 0))] = float(item.text or "")
    is_plain = (terms["scale"] == 1).all() and not terms["offset"].any()
    return stored if is_plain else stored * terms["scale"] + terms["offset"]

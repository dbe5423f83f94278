"""Reading DICOM, the format of medical scanners, with pydicom."""

import warnings
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from edgelab.images.formats.stored import (
    Stack,
    Stored,
    Unreadable,
    choose,
    make_stack,
    require_frame,
    require_size,
    required,
    stretched,
)
from edgelab.images.parameters import warn

_PIXELS = ("PixelData", "FloatPixelData", "DoubleFloatPixelData")


def is_dicom(head: bytes) -> bool:
    """Tell by the signature or, in old files, by the first element."""
    return head[128:132] == b"DICM" or (head[:2] == b"\x08\0" and head[2] < 0x19 and head[3] == 0)


def decode_dicom(file: IO[bytes], frame: int) -> Stored:
    """Show one frame through the window that the file suggests, or else over its whole range."""
    scan = _open(file)
    require_size(scan.Columns, scan.Rows)
    require_frame(frame, _frames(scan))
    stored = _stored(scan, frame)
    if stored.ndim == 3:
        is_palette = scan.PhotometricInterpretation == "PALETTE COLOR"
        return Stored(stored, np.iinfo(stored.dtype).max if is_palette else 2**scan.BitsStored - 1)
    values, mask = _physical(scan, frame, stored), _measured(scan, stored)
    middle, width = (_first(_find(scan, frame, key)) for key in ("WindowCenter", "WindowWidth"))
    if middle is not None and width is not None and width > 1:
        black, white = middle - width / 2, middle + width / 2 - 1
    else:
        measured = values if mask is None or not mask.any() else values[mask]
        black, white = float(np.nanmin(measured)), float(np.nanmax(measured))
    is_negative = scan.PhotometricInterpretation == "MONOCHROME1"
    return stretched(values, *((white, black) if is_negative else (black, white)))


def read_dicom(file: IO[bytes], name: str | None) -> Stack:
    """Read all frames of one file."""
    scan = _open(file)
    return _stack([(scan, frame) for frame in range(_frames(scan))])


def read_dicom_folder(folder: Path, name: str | None) -> Stack:
    """Read the slices of one series, in the order of their positions."""
    series: dict[str, list[Any]] = {}
    for path in sorted(filter(Path.is_file, folder.iterdir())):
        with path.open("rb") as file:
            is_slice = is_dicom(file.read(132).ljust(4)) and path.name != "DICOMDIR"
        if is_slice:
            scan = _open(path)
            series.setdefault(
                str(scan.get("SeriesNumber") or scan.get("SeriesInstanceUID")), []
            ).append(scan)
    scans = list(series.values())[choose(name, list(series), "DICOM series")]
    frames = [(scan, frame) for scan in scans for frame in range(_frames(scan))]
    frames.sort(key=lambda pair: (_height(*pair) or 0, pair[0].get("InstanceNumber") or 0))
    return _stack(frames)


def _open(source: Path | IO[bytes]) -> Any:
    pydicom = required("pydicom", "a DICOM file")
    with warnings.catch_warnings(action="ignore"):  # remarks on metadata
        scan = pydicom.dcmread(
            source, force=True, defer_size="1 MB" if isinstance(source, Path) else None
        )
    if not any(key in scan for key in _PIXELS):
        raise Unreadable(
            "it is a DICOM file without pixels: a report, a plan, or one that is cut off"
        )
    if "TransferSyntaxUID" not in scan.file_meta:
        scan.file_meta.TransferSyntaxUID = pydicom.uid.UID(
            "1.2.840.10008.1.2"
            + {(True, True): "", (False, True): ".1"}.get(scan.original_encoding, ".2")
        )
    return scan


def _stack(frames: list[tuple[Any, int]]) -> Stack:
    first = frames[0][0]
    require_size(first.Columns, first.Rows, len(frames))
    if len({(scan.Rows, scan.Columns) for scan, _ in frames}) > 1:
        raise Unreadable("its slices are not all of one size")
    directions = np.array(
        [_find(*pair, "ImageOrientationPatient") or [0] * 6 for pair in frames], float
    )
    if np.ptp(directions, axis=0).max() > 0.01:
        raise Unreadable(
            "its slices are not parallel, so they make no volume. Read them one by one"
        )
    stored = [_stored(*pair) for pair in frames]
    data = np.array([_physical(*pair, one) for pair, one in zip(frames, stored, strict=True)])
    mask = None
    if _measured(first, stored[0]) is not None:
        mask = np.array([_measured(first, one) for one in stored])

    sides = _find(first, 0, "PixelSpacing") or first.get("ImagerPixelSpacing") or [0, 0]
    lengths = {"Y": sides[0], "X": sides[-1]}
    axes = "YXC"[: stored[0].ndim]
    if len(frames) == 1:
        return make_stack(data[0], axes, lengths, "mm", None if mask is None else mask[0])
    heights = [_height(*pair) for pair in frames]
    gaps = np.abs(np.diff([height or 0 for height in heights]))
    if None not in heights and gaps.max() > 0:
        lengths["Z"] = np.median(gaps[gaps > 0])
        if np.ptp(gaps) > 0.05 * lengths["Z"]:
            warn(f"The slices lie from {gaps.min():g} to {gaps.max():g} mm apart. Is one missing?")
    elif (
        "FrameTime" in first
        or "FrameTimeVector" in first
        or (None not in heights and first is not frames[1][0])
    ):
        return make_stack(data, f"T{axes}", lengths, "mm", mask)
    else:
        lengths["Z"] = _find(first, 0, "SpacingBetweenSlices") or _find(first, 0, "SliceThickness")
    return make_stack(data, f"Z{axes}", lengths, "mm", mask)


def _stored(scan: Any, frame: int) -> NDArray[Any]:
    """Decode one frame. Colours come as red, green and blue."""
    from pydicom import pixels

    try:
        with warnings.catch_warnings(action="ignore"):
            values = pixels.pixel_array(scan, index=frame)
    except (NotImplementedError, RuntimeError):  # pydicom leaves most kinds of JPEG to plug-ins
        values = _by_imagecodecs(scan, frame)
    is_palette = scan.PhotometricInterpretation == "PALETTE COLOR"
    return pixels.apply_color_lut(values, scan) if is_palette else values


def _by_imagecodecs(scan: Any, frame: int) -> NDArray[Any]:
    from pydicom.encaps import get_frame

    compression = scan.file_meta.TransferSyntaxUID.name
    codecs = required("imagecodecs", f"a DICOM file in {compression}")
    try:
        content = get_frame(scan.PixelData, frame, number_of_frames=_frames(scan))
        values = codecs.imread(content, codec=["jpeg", "jpegls", "jpeg2k"])
    except (ValueError, RuntimeError) as error:
        raise Unreadable(
            f"its form of the DICOM compression {compression!r} is not supported"
        ) from error
    if scan.PixelRepresentation == 1 and values.dtype.kind == "u":  # JPEG knows no sign
        spare = 8 * values.itemsize - scan.BitsStored
        return (values << spare).view(f"i{values.itemsize}") >> spare
    return values


def _physical(scan: Any, frame: int, stored: NDArray[Any]) -> NDArray[Any]:
    from pydicom.pixels import apply_modality_lut

    if "ModalityLUTSequence" in scan:
        return apply_modality_lut(stored, scan)
    slope = float(_find(scan, frame, "RescaleSlope") or scan.get("DoseGridScaling") or 1)
    intercept = float(_find(scan, frame, "RescaleIntercept") or 0)
    if (slope, intercept) == (1, 0):
        return stored
    return (stored * slope + intercept).astype(np.result_type(stored, np.float32))


def _measured(scan: Any, stored: NDArray[Any]) -> NDArray[np.bool_] | None:
    if not isinstance(padding := scan.get("PixelPaddingValue"), int):
        return None
    ends = np.array([padding, scan.get("PixelPaddingRangeLimit", padding)]).astype(stored.dtype)
    return (stored < ends.min()) | (stored > ends.max())


def _height(scan: Any, frame: int) -> float | None:
    """Return the position of a slice along its own normal."""
    position, sides = (
        _find(scan, frame, f"Image{key}Patient") for key in ("Position", "Orientation")
    )
    if not position:
        return None
    normal = np.cross(*np.array(sides or [1, 0, 0, 0, 1, 0], float).reshape(2, 3))
    offsets = scan.get("GridFrameOffsetVector") if _frames(scan) > 1 else None
    return float(normal @ np.array(position, float) + (offsets[frame] if offsets else 0))


def _find(scan: Any, frame: int, key: str) -> Any:
    """Look among the settings of this frame, then of all frames, then of the file."""
    own = scan.get("PerFrameFunctionalGroupsSequence") or []
    for group in [*own[frame : frame + 1], *(scan.get("SharedFunctionalGroupsSequence") or [])]:
        for element in group.iterall():
            if element.keyword == key:
                return element.value
    return scan.get(key)


def _frames(scan: Any) -> int:
    count = int(scan.get("NumberOfFrames") or 1)
    require_size(count)
    return count


def _first(numbers: Any) -> float | None:
    return None if numbers in (None, "") else float(np.ravel(numbers)[0])

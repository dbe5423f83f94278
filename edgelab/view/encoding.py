"""Turn panels into plain data for the viewer. ``static/scene.js`` describes the same fields.

Pictures travel as their true values and get their colours in the browser, which can therefore
show any pixel's value, or zoom, without asking the kernel.
"""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Colormap
from numpy.typing import ArrayLike, NDArray

from edgelab.view import style
from edgelab.view.curves import Curves
from edgelab.view.drawings import Screen, encode_drawing
from edgelab.view.layout import Panel
from edgelab.view.pictures import GradientPicture, Numbers, Picture, Region
from edgelab.view.relief import Relief
from edgelab.view.surfaces import GRID_DEGREES, GRID_K, HALF_NYQUIST, Surface

Encoded = dict[str, Any]

_LONGEST_SIDE, _MOST_VALUES = 16_384, 40_000_000  # what every browser's canvas can hold


def encode_panel(panel: Panel, columns: int, screen: Screen) -> Encoded:
    """Describe a panel. One that the browser cannot draw by itself is drawn by matplotlib."""
    match panel:
        case Picture() if type(panel).draw in (Picture.draw, Numbers.draw):
            return _picture(panel)
        case Curves() if type(panel).draw is Curves.draw and _is_numeric(panel):
            return _curves(panel)
        case Surface() if type(panel).draw is Surface.draw:
            return _surface(panel)
        case Relief() if type(panel).draw is Relief.draw:
            return _relief(panel)
    return encode_drawing(panel, columns, screen)


def pack(values: ArrayLike) -> Encoded:
    """Return an array's bytes, in the smallest type that keeps the digits that are shown."""
    array = np.asarray(values)
    if array.dtype == bool:
        return {"type": "bits", "bytes": np.packbits(array).tobytes()}
    with np.errstate(invalid="ignore", over="ignore"):
        small, single = array.astype("u1"), array.astype("<f4", copy=False)
        if np.array_equal(small, array):
            return {"type": "uint8", "bytes": small.tobytes()}
        # Single precision would lose faint contrast on a large offset, and large whole numbers.
        if single is array or np.abs(single - array).max() <= min(1e-6 * np.ptp(array), 1e-3):
            return {"type": "float32", "bytes": single.tobytes()}
    return _exact(array)


def _picture(picture: Picture) -> Encoded:
    array, (cmap, low, high) = picture.array, picture.scale
    if not array.size or max(array.shape) > _LONGEST_SIDE or array.size > _MOST_VALUES:
        raise ValueError(
            f"The viewer shows from 1 to {_MOST_VALUES:,} values, and {_LONGEST_SIDE:,} a side, "
            f"not shape {array.shape}. Choose a part, as in image[:2000, :2000]."
        )
    if isinstance(picture, Numbers):
        picture.require_small()
    rows, columns = _ranges(picture, picture.zoom)
    encoded = {
        "kind": "picture",
        "values": pack(array),
        "shape": [*array.shape[:2], array.shape[2] if array.ndim == 3 else 1],
        "whole": list(np.shape(picture.values)[:2]),
        "origin": [rows.start, columns.start],
        "stride": [rows.step, columns.step],
        "unit": picture.unit,
        "scale": {"low": low, "high": high, "palette": _palette(cmap)},
        "isFixed": picture.limits is not None,
        "hasKey": picture.needs_color_bar,
        "decimals": picture.decimals if isinstance(picture, Numbers) else None,
        "row": None if picture.row is None else float(picture.row),
        "points": _places(picture.points),
        "path": _places(picture.path),
    }
    if picture.outline is not None:
        rows, columns = _ranges(picture, picture.outline)
        encoded["outline"] = [rows.start, columns.start, rows.stop, columns.stop]
    if (slope := picture.arrows or getattr(picture, "gradient", None)) is not None:
        if slope.x.shape != np.shape(picture.values)[:2]:
            raise ValueError(
                f"The arrows have shape {slope.x.shape}, the picture {np.shape(picture.values)}."
            )
        region = picture.zoom or np.s_[:, :]
        encoded["arrows"] = pack(np.stack([slope.x[region], slope.y[region]], axis=-1))
        encoded["arrowsFromAfar"] = not isinstance(picture, GradientPicture)
    return encoded


def _ranges(picture: Picture, region: Region | None) -> list[range]:
    sides = np.shape(picture.values)
    return [range(side)[part] for side, part in zip(sides, region or np.s_[:, :], strict=False)]


def _places(points: ArrayLike | None) -> list[list[float]]:
    places = np.reshape(np.asarray([] if points is None else points, float), (-1, 2))
    return places[np.isfinite(places).all(axis=1)].tolist()


def _palette(cmap: str | Colormap) -> bytes:
    colors = colormaps.get_cmap(cmap)(np.linspace(0, 1, 256))[:, :3]
    return np.rint(255 * colors).astype(np.uint8).tobytes()


def _is_numeric(panel: Curves) -> bool:
    """Names or dates along an axis, and several curves in one array, are left to matplotlib."""
    arrays = [np.asarray(values) for curve in panel.each() for values in (curve.x, curve.y)]
    return all(array.ndim == 1 and array.dtype.kind in "biuf" for array in arrays)


def _curves(panel: Curves) -> Encoded:
    curves = []
    for curve in panel.each():
        x, y = _with_gaps(curve.x), _with_gaps(curve.y)
        if len(x) != len(y):
            raise ValueError(f"The curve {curve.label!r} has {len(y)} y values, but {len(x)} x.")
        points = {"x": _exact(x), "y": _exact(y)}
        curves.append({"label": curve.label, "style": curve.style, "color": curve.color, **points})
    return {
        "kind": "curves",
        "curves": curves,
        "aspect": panel.aspect,
        "x": _axis(panel.xlabel, panel.xlim, "x" in panel.log, panel.positions),
        "y": _axis(panel.ylabel, panel.ylim, "y" in panel.log, panel.levels),
    }


def _with_gaps(values: ArrayLike) -> NDArray[Any]:
    return np.ma.filled(np.ma.asarray(values, float), np.nan)


def _exact(values: NDArray[Any]) -> Encoded:
    return {"type": "float64", "bytes": values.astype("<f8").tobytes()}


def _axis(label: str, limits: Any, is_log: bool, marks: Any) -> Encoded:
    low, high = (None, None) if limits is None else limits
    return {
        "label": label,
        "limits": [
            None if end is None or not np.isfinite(end) else float(end) for end in (low, high)
        ],
        "isLog": is_log,
        "marks": [[str(name), float(at)] for name, at in marks.items() if np.isfinite(at)],
    }


def _surface(panel: Surface) -> Encoded:
    values = panel.values()
    k, low_and_high = GRID_K.ravel(), panel.limits_for(values)
    line = np.broadcast_arrays(GRID_DEGREES, k[HALF_NYQUIST], values[HALF_NYQUIST])
    return {
        "kind": "surface",
        "x": {"label": "direction φ (degrees)", "at": GRID_DEGREES.tolist(), "ticks": [0, 45, 90]},
        "y": {"label": "wave number k", "at": k.tolist(), "ticks": [0, 0.5, 1]},
        "label": panel.label,
        "values": _exact(values),
        "scale": dict(zip(("low", "high"), map(float, low_and_high), strict=True)),
        "isFixed": panel.limits is not None,
        "linearBelow": float(panel.linear_below or 0),
        "palette": _palette(style.DIVERGING),
        "line": np.column_stack(line).tolist(),
        "dots": [],
        "view": list(panel.view),
    }


def _relief(panel: Relief) -> Encoded:
    dots, (c, r, heights) = panel.dots(), panel.mesh()
    every_height = np.concatenate([dots[:, 2], heights.ravel()])
    columns, rows = c[0].tolist(), r[::-1, 0].tolist()  # rows grow towards the reader
    return {
        "kind": "surface",
        "x": {"label": "x", "at": columns, "ticks": [columns[0], 0, columns[-1]]},
        "y": {"label": "y", "at": rows, "ticks": [rows[0], 0, rows[-1]]},
        "label": "gray level",
        "values": _exact(heights[::-1]),
        "scale": {"low": float(every_height.min()), "high": float(every_height.max())},
        "isFixed": False,
        "linearBelow": 0,
        "palette": None,
        "line": panel.profile().tolist(),
        "dots": dots.tolist(),
        "view": list(panel.view),
    }

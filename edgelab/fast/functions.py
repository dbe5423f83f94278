"""The public functions. Numba is loaded only when one of them is called."""

import functools
import importlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from edgelab.detect.canny import canny as numpy_canny
from edgelab.detect.preparing import CANNY_UNITS
from edgelab.detect.suppression import METHODS
from edgelab.detect.thresholds import as_low_and_high
from edgelab.filters import operators, smoothing
from edgelab.filters.derivatives import gradient
from edgelab.filters.operators import OperatorLike
from edgelab.images.parameters import as_choice
from edgelab.images.validation import BoolArray, FloatArray


def is_available() -> bool:
    """Tell whether Numba is installed and works.

    Returns
    -------
    bool

    Examples
    --------
    >>> canny = el.fast.canny if el.fast.is_available() else el.canny
    >>> canny.__name__
    'canny'
    """
    try:
        importlib.import_module("numba")
    except ImportError:
        return False
    return True


def gaussian(
    image: ArrayLike,
    sigma: float,
    *,
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Do what `edgelab.gaussian` does, compiled and on all cores.

    Parameters
    ----------
    image, sigma, border, channel_axis, mask, spacing
        As for `edgelab.gaussian`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> photo = el.sample("camera")
    >>> np.allclose(el.fast.gaussian(photo, 2), el.gaussian(photo, 2))  # doctest: +SKIP
    True
    """
    _require_numba()
    from edgelab.fast import bands, plans, rows

    options: dict[str, Any] = {"channel_axis": channel_axis, "mask": mask, "spacing": spacing}
    if _is_plain(image, options) and (plan := plans.make_plan(image, sigma, border, margin=0)):
        result = np.empty(plan.shape, plan.weights.dtype)
        if plans.suits_float32(bands.in_bands(rows.smooth, plan.shape, result, plan)):
            return result
    return smoothing.gaussian(image, sigma, border=border, **options)


def gradient_magnitude(
    image: ArrayLike,
    operator: OperatorLike = "sobel",
    sigma: float = 0,
    *,
    norm: str = "l2",
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> FloatArray:
    """Return what ``edgelab.gradient(...).magnitude`` does, compiled and on all cores.

    Parameters
    ----------
    image, operator, sigma, norm, border, channel_axis, mask, spacing
        As for `edgelab.gradient`.

    Returns
    -------
    ndarray

    Examples
    --------
    >>> el.fast.gradient_magnitude([[0, 0, 6, 6]])  # doctest: +SKIP
    array([[0., 3., 3., 0.]])
    """
    _require_numba()
    from edgelab.fast import bands, plans, rows

    options: dict[str, Any] = {"channel_axis": channel_axis, "mask": mask, "spacing": spacing}
    sobel = operators.operator(operator).three_by_three
    suits = norm == "l2" and _is_plain(image, options)
    if sobel and suits and (plan := plans.make_plan(image, sigma, border, margin=1, mask=sobel)):
        if plan.reach and border in ("replicate", "zero"):  # these pad each stage anew
            return gradient_magnitude(
                gaussian(image, sigma, border=border), operator, border=border
            )
        result = np.empty(plan.shape, plan.weights.dtype)
        if plans.suits_float32(bands.in_bands(rows.steepness, plan.shape, result, plan)):
            return result
    return gradient(image, operator, sigma, norm=norm, border=border, **options).magnitude


def canny(
    image: ArrayLike,
    sigma: float = 2,
    low: float = 0.05,
    high: float = 0.2,
    units: str = "relative",
    *,
    operator: OperatorLike = "sobel",
    suppression: str = "interpolated",
    border: str = "replicate",
    channel_axis: int | None = None,
    mask: ArrayLike | None = None,
    spacing: ArrayLike | None = None,
) -> BoolArray:
    """Do what `edgelab.canny` does, compiled and on all cores.

    It computes in float32, and takes a second look at each close call in float64, so the edges are
    the same. It hands over to `edgelab.canny` for thresholds in quantiles or noise, for a `low`
    that is lost in float32's rounding, and for a picture that is full of close calls.

    Parameters
    ----------
    image, sigma, low, high, units, operator, suppression, border, channel_axis, mask, spacing
        As for `edgelab.canny`.

    Returns
    -------
    ndarray of bool

    Examples
    --------
    >>> el.fast.canny(el.sample("camera")).shape  # doctest: +SKIP
    (512, 512)
    """
    _require_numba()
    from edgelab.fast import edges, plans

    options: dict[str, Any] = {"channel_axis": channel_axis, "mask": mask, "spacing": spacing}
    low, high = as_low_and_high(low, high, units, CANNY_UNITS)
    sobel = operators.operator(operator).three_by_three
    by_sector = as_choice(suppression, "suppression method", METHODS) == "sector"
    suits = units in ("relative", "absolute") and _is_plain(image, options)
    if sobel and suits and (plan := plans.make_plan(image, sigma, border, 2, sobel, by_sector)):
        rough = plans.in_float32(plan, sigma, sobel)
        exact = plans.in_float64(plan, sigma, sobel, border)
        found = edges.find_edges(rough, exact, low, high, units)
        if found is not None:
            return found
    options |= {"operator": operator, "suppression": suppression, "border": border}
    return numpy_canny(image, sigma, low, high, units, **options)


def _is_plain(image: ArrayLike, options: dict[str, Any]) -> bool:
    """Tell whether this is a gray picture without holes, whose pixels are the unit of length."""
    is_given = any(option is not None for option in options.values())
    return not (is_given or isinstance(image, np.ma.MaskedArray) or getattr(image, "ndim", 2) != 2)


@functools.cache
def _require_numba() -> None:
    if not is_available():
        raise ImportError(
            "edgelab.fast needs the 'fast' extra, edgelab[fast]: pip install numba. "
            "Until then, el.canny, el.gaussian and el.gradient give the same results."
        )

"""Jähne, sections 12.5.2 and 12.7.6: the transfer functions of Laplace filters."""

import numpy as np

from edgelab.analysis.waves import transfer
from edgelab.figures.entry import Entry
from edgelab.filters.laplace import laplacian_mask
from edgelab.images.validation import FloatArray
from edgelab.view.captioned import CaptionedFigure
from edgelab.view.curves import Curves
from edgelab.view.layout import compose
from edgelab.view.surfaces import Surface

TRANSFER_LIMITS, ANISOTROPY_LIMITS = (-6.5, 0), (-2.5, 0.5)


def _factor(mask: FloatArray, limits: tuple[float, float]) -> Surface:
    return Surface(lambda k, phi: transfer(mask, k, phi).real, "factor", limits=limits)


def _anisotropy(mask: FloatArray) -> Surface:
    def less_value_on_axis(k: FloatArray, phi: FloatArray) -> FloatArray:
        return np.real(transfer(mask, k, phi) - transfer(mask, k, 0))

    return Surface(less_value_on_axis, "difference from φ = 0", limits=ANISOTROPY_LIMITS)


def _cuts(mask: FloatArray, limits: tuple[float, float]) -> Curves:
    k = np.linspace(0, 1, 101)
    cuts = {f"φ = {degrees}°": transfer(mask, k, np.radians(degrees)).real for degrees in (0, 45)}
    look = {"φ = 45°": "dashed"}
    # Negative is up, as on the surfaces.
    return Curves(cuts, "factor", "wave number k", x=k, styles=look, xlim=(0, 1), ylim=limits[::-1])


def two_laplacians() -> CaptionedFigure:
    """Show the 5-point and the binomial Laplacian, each with its anisotropy."""
    cross, binomial = laplacian_mask("cross"), laplacian_mask("binomial")
    return compose({
        "(a) The 5-point mask": _factor(cross, TRANSFER_LIMITS),
        "(b) Its anisotropy": _anisotropy(cross),
        "(c) The binomial mask": _factor(binomial, TRANSFER_LIMITS),
        "(d) Its anisotropy": _anisotropy(binomial),
    })


def log_and_dog() -> CaptionedFigure:
    """Show both Laplacians after a binomial smoothing of order 2."""
    log, dog = (laplacian_mask(name, smoothing=2) for name in ("cross", "binomial"))
    limits = (-1.3, 0)
    return compose({
        "(a) LoG: 5-point mask after B²": _factor(log, limits),
        "(b) DoG: 4 (B⁴ − B²)": _factor(dog, limits),
        "(c) LoG, cut along an axis and a diagonal": _cuts(log, limits),
        "(d) DoG, cut in the same way": _cuts(dog, limits),
    })


FIGURES = {
    "jaehne-12.7": Entry(
        two_laplacians,
        "Both masks fall short of the ideal −(πk)², which would reach −9.9. The binomial one "
        "depends far less on the direction. Negative is up, and the black line is k = 0.5.",
    ),
    "jaehne-12.13": Entry(
        log_and_dog,
        "With smoothing, a Laplacian passes only a band of middle wave numbers. The ridge is "
        "more level in (b), as our cuts (c) and (d) show: for an isotropic filter the two curves "
        "would be one. Negative is up, and the black line is k = 0.5.",
    ),
}

"""Checks for lab 12: sharpening."""

from typing import Any

import numpy as np

from edgelab.figures.burger_second_derivatives import PROFILE_ROW
from edgelab.figures.scenes import cat_eye
from edgelab.filters.derivatives import gradient
from edgelab.filters.sharpening import laplacian_sharpen, unsharp_mask
from edgelab.filters.smoothing import box, gaussian
from edgelab.images.color import to_gray
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes
from edgelab.view.curves import Curves
from edgelab.view.pictures import Picture

_STEP = np.tile(floats([50, 50, 50, 250, 250, 250]), (2, 1))
_SIGMAS = np.arange(0.5, 5.1, 0.25)


def _with_profile(result: FloatArray) -> dict[str, Any]:
    return {
        "sharpened": Picture(result, limits=(0, 255), row=PROFILE_ROW),
        "the marked row": Curves(result[PROFILE_ROW], "gray level", ylim=(-80, 255)),
    }


def _where(chosen: Any, image: FloatArray, sigma: float, amount: float) -> FloatArray:
    return np.where(chosen, unsharp_mask(image, sigma, amount), image)


def _on_luminance(image: FloatArray, sigma: float, amount: float) -> FloatArray:
    return unsharp_mask(image, sigma, amount, channel_axis=-1, luminance=True)


def _settings(
    before: FloatArray, after: FloatArray, sigmas: FloatArray, judged_by: Any = None
) -> Any:
    levels = after if judged_by is None else judged_by
    usable = (levels > 0) & (levels < 255)
    details = [(before - gaussian(before, sigma))[usable] for sigma in sigmas]
    added = (floats(after) - before)[usable]
    best = np.argmax([detail @ added / np.linalg.norm(detail) for detail in details])
    return sigmas[best], details[best] @ added / (details[best] @ details[best])


def _edited(
    description: str, sigma: float, amount: float, contrast: float = 1, dtype: type = float
) -> Case:
    before = floats(np.rint(128 + contrast * (cat_eye() - 128)).clip(0, 255))
    after = np.rint(unsharp_mask(before, sigma, amount)).clip(0, 255)
    return Case(description, before=before.astype(dtype), after=after.astype(dtype), sigmas=_SIGMAS)


EXERCISES = {
    "12.1": Exercise(
        "One mask that sharpens",
        laplacian_sharpen,
        lambda: [
            Case("a step", image=_STEP, weight=1.0),
            Case("an 8-bit picture", image=random_bytes(4, 5), weight=0.3),
            Case("the photograph of Figure 6.18", image=cat_eye(), weight=1.0),
        ],
        mistakes={
            "You add the Laplacian, which blurs. Subtract it.": (
                lambda image, weight: 2 * floats(image) - laplacian_sharpen(image, weight)
            ),
            "Do not clip: that is a job for showing or saving.": (
                lambda image, weight: laplacian_sharpen(image, weight).clip(0, 255)
            ),
            "1 − mask puts a 1 on all nine weights. Only the middle one gets it.": (
                lambda image, weight: laplacian_sharpen(image, weight) + 9 * box(image) - image
            ),
            "The weight must multiply the Laplacian only, not the whole mask.": (
                lambda image, weight: weight * laplacian_sharpen(image, 1)
            ),
            "The picture itself is missing: you return only the Laplacian part. Add 1 to the "
            "centre of the mask.": (lambda image, weight: laplacian_sharpen(image, weight) - image),
        },
        panels=_with_profile,
        points=1,
    ),
    "12.2": Exercise(
        "Unsharp masking",
        unsharp_mask,
        lambda: [
            Case("a step", image=_STEP, sigma=1.0, amount=0.5),
            Case("an 8-bit picture", image=random_bytes(5, 6), sigma=1.5, amount=2.0),
            Case("the photograph of Figure 6.19", image=cat_eye(), sigma=10.0, amount=1.0),
        ],
        mistakes={
            "You return the detail alone. Add it to the picture.": (
                lambda image, sigma, amount: unsharp_mask(image, sigma, amount) - image
            ),
            "You subtract the blur itself. Add the detail, the picture less the blurred one.": (
                lambda image, sigma, amount: image - amount * gaussian(image, sigma)
            ),
            "Do not clip: that is a job for showing or saving.": (
                lambda image, sigma, amount: unsharp_mask(image, sigma, amount).clip(0, 255)
            ),
            "You add the detail to the blurred picture. Add it to the original.": (
                lambda image, sigma, amount: (
                    gaussian(image, sigma) + amount * (image - gaussian(image, sigma))
                )
            ),
            "The detail has the wrong sign, which blurs. It is the picture less the blurred one.": (
                lambda image, sigma, amount: 2 * floats(image) - unsharp_mask(image, sigma, amount)
            ),
            "You use ImageJ's formula, in which the number is a mask weight. Here it is the "
            "amount.": (
                lambda image, sigma, amount: (
                    (image - amount * gaussian(image, sigma)) / (1 - np.float64(amount))
                )
            ),
        },
        tolerance=2e-3,
        panels=_with_profile,
    ),
    "12.3": Exercise(
        "Spare the flat parts",
        unsharp_mask,
        lambda: [
            Case("a step", image=_STEP, sigma=1.0, amount=1.0, threshold=90.0),
            Case(
                "a slope equal to the threshold",
                image=_STEP,
                sigma=1.0,
                amount=1.0,
                threshold=100.0,
            ),
            Case(
                "an 8-bit picture", image=random_bytes(6, 7), sigma=1.5, amount=0.5, threshold=60.0
            ),
        ],
        mistakes={
            "A magnitude equal to the threshold has reached it: compare with >=.": (
                lambda image, sigma, amount, threshold: unsharp_mask(
                    image, sigma, amount, threshold + 1e-3
                )
            ),
            "Take the gradient of the original picture, and not of the blurred one.": (
                lambda image, sigma, amount, threshold: _where(
                    gradient(image, "central", sigma).magnitude >= threshold, image, sigma, amount
                )
            ),
            "You compare the detail with the threshold, as some editors do. Use the gradient.": (
                lambda image, sigma, amount, threshold: _where(
                    abs(image - gaussian(image, sigma)) >= threshold, image, sigma, amount
                )
            ),
            "The threshold is ignored.": (
                lambda image, sigma, amount, threshold: unsharp_mask(image, sigma, amount)
            ),
            "You sharpen the flat parts and spare the edges: turn the comparison round.": (
                lambda image, sigma, amount, threshold: _where(
                    gradient(image, "central").magnitude < threshold, image, sigma, amount
                )
            ),
            "el.gradient uses Sobel's masks by default. Ask for 'central'.": (
                lambda image, sigma, amount, threshold: _where(
                    gradient(image).magnitude >= threshold, image, sigma, amount
                )
            ),
            "The flat pixels become zero, black. Leave them unchanged, as in the original.": (
                lambda image, sigma, amount, threshold: (
                    unsharp_mask(image, sigma, amount)
                    * (gradient(image, "central").magnitude >= threshold)
                )
            ),
        },
    ),
    "12.4": Exercise(
        "Sharpen without fringes",
        _on_luminance,
        lambda: [
            Case(
                "red beside gray",
                image=floats([[[200, 40, 40]] * 2 + [[120] * 3] * 2]),
                sigma=1.0,
                amount=1.0,
            ),
            Case("an 8-bit picture", image=random_bytes(5, 6, 3), sigma=1.5, amount=0.7),
        ],
        mistakes={
            "You sharpen each channel by its own detail. Add the gray picture's detail to all.": (
                lambda image, sigma, amount: unsharp_mask(image, sigma, amount, channel_axis=-1)
            ),
            "Gray is not the plain mean of the channels. Use el.to_gray.": (
                lambda image, sigma, amount: (
                    image
                    + (unsharp_mask(mean := image.mean(axis=-1), sigma, amount) - mean)[..., None]
                )
            ),
            "You subtract the blurred gray from the colour picture. The detail is the gray "
            "picture less its own blur.": (
                lambda image, sigma, amount: (
                    image + amount * (image - gaussian(to_gray(image), sigma)[..., None])
                )
            ),
            "You return the sharpened gray picture. Add its detail to each colour channel.": (
                lambda image, sigma, amount: unsharp_mask(to_gray(image), sigma, amount)
            ),
            "You scale the channels by the ratio of the grays. Add the same detail to each.": (
                lambda image, sigma, amount: (
                    image * (unsharp_mask(gray := to_gray(image), sigma, amount) / gray)[..., None]
                )
            ),
        },
    ),
    "12.5": Exercise(
        "What did that editor do?",
        _settings,
        lambda: [
            _edited("a gentle sharpening", 1, 0.5),
            _edited("a wide one", 3.5, 0.8),
            _edited("a strong one, with much clipping", 2, 4, contrast=1.8),
        ],
        mistakes={
            "Clipped pixels hide part of the effect. Leave out those that ended at 0 or 255.": (
                lambda before, after, sigmas: _settings(before, after, sigmas, np.ones(after.shape))
            ),
            "You look for clipped pixels in `before`. It is `after` that was clipped.": (
                lambda before, after, sigmas: _settings(before, after, sigmas, before)
            ),
            "You leave out the pixels that were clipped at 255, but trust those at 0.": (
                lambda before, after, sigmas: _settings(before, after, sigmas, after.clip(1))
            ),
            "You return the amount of the last sigma in the loop. Keep the one of the best "
            "sigma.": (
                lambda before, after, sigmas: (
                    _settings(before, after, sigmas)[0],
                    _settings(before, after, sigmas[-1:])[1],
                )
            ),
        },
        parts=("sigma", "amount"),
        tolerance=0.03,
        advice={
            "But beware: it goes wrong on two uint8 pictures, as other libraries load them, "
            "since their difference wraps around. Convert both to float first.": lambda: _edited(
                "uint8", 1.5, 1.2, dtype=np.uint8
            )
        },
        book=("burger-6.6",),
        points=3,
    ),
}

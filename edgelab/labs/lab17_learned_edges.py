"""Checks for lab 17: examples, descent, a loss, a backward pass, and a mask from few examples."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import expit

from edgelab.analysis.isotropy import worst_angle_error
from edgelab.images.validation import FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes, random_floats

Examples = tuple[FloatArray, FloatArray]
Change = Callable[[FloatArray, FloatArray], Examples]


def _windows(image: FloatArray, size: int) -> FloatArray:
    return sliding_window_view(floats(image), (size, size))


def _centred(windows: FloatArray, axis: int | None = 1) -> FloatArray:
    rows = windows.reshape(-1, windows.shape[-1] ** 2)
    return rows - rows.mean(axis=axis, keepdims=True)


def _patches(image: FloatArray, size: int) -> FloatArray:
    return _centred(_windows(image, size))


def _pictures(seed: int = 0) -> list[Case]:
    tiny = floats([[0, 4, 8], [12, 0, 20], [4, 16, 8 + seed]])
    return [
        Case("a picture of 3×3 pixels", image=tiny, size=2),
        Case("patches of 3×3", image=random_floats(4, 5, seed=seed).round(1), size=3),
        Case("a picture as large as a patch", image=random_floats(3, 3, seed=seed), size=3),
        Case("an 8-bit picture", image=random_bytes(9, 7, seed=seed), size=5),
    ]


def _waves(count: int, seed: int, noise: float = 0) -> Examples:
    """Cut 3×3 patches from waves with k = 0.5, and return them with their true gx and gy."""
    random = np.random.default_rng(seed)
    phi, phase = random.uniform(0, 2 * np.pi, (2, count, 1, 1))
    y, x = np.mgrid[-1:2, -1:2]
    patches = np.sin(np.pi / 2 * (x * np.cos(phi) + y * np.sin(phi)) + phase)
    slopes = np.pi / 2 * np.cos(phase.ravel()) * [np.cos(phi.ravel()), np.sin(phi.ravel())]
    return patches + random.normal(0, noise, patches.shape), slopes.T


def _rows_and_targets(count: int, seed: int) -> dict[str, FloatArray]:
    patches, slopes = _waves(count, seed)
    return {"patches": patches.reshape(count, 9), "targets": slopes[:, 0].copy()}


def _descend(
    patches: FloatArray, targets: FloatArray, rate: float, steps: int, start: float = 0
) -> FloatArray:
    w = np.full(patches.shape[1], float(start))
    for _ in range(steps):
        w = w - rate * (patches @ w - targets) @ patches / len(targets)
    return w


def _example_by_example(
    patches: FloatArray, targets: FloatArray, rate: float, steps: int
) -> FloatArray:
    w = np.zeros(patches.shape[1])
    for _ in range(steps):
        for patch, target in zip(patches, targets, strict=True):
            w = w - rate * (patch @ w - target) * patch
    return w


def _descents(seed: int = 0) -> list[Case]:
    tiny = {"patches": floats([[1, 0], [1, 2], [0, 1]]), "targets": floats([3, 6 + seed, -6])}
    return [
        Case("one step", **tiny, rate=0.5, steps=1),
        Case("three steps", **tiny, rate=0.25, steps=3),
        Case("as many examples as weights", **_rows_and_targets(9, seed), rate=0.1, steps=4),
        Case("patches of waves", **_rows_and_targets(60, seed), rate=0.3, steps=20),
    ]


def _solve(patches: FloatArray, targets: FloatArray, added: FloatArray | float) -> FloatArray:
    """Solve the normal equations, with something added to their matrix."""
    count = len(targets)
    return np.linalg.lstsq(patches.T @ patches / count + added, targets @ patches / count)[0]


def _for_noise(patches: FloatArray, targets: FloatArray, noise: float) -> FloatArray:
    return _solve(patches, targets, noise**2 * np.eye(patches.shape[1]))


def _shared_noise(patches: FloatArray, targets: FloatArray, noise: float) -> FloatArray:
    return _solve(patches, targets, noise**2 * np.ones(2 * patches.shape[1:]))


def _noises(seed: int = 0) -> list[Case]:
    tiny = {"patches": floats([[2, 0], [0, 4], [2, 2]]), "targets": floats([3, 6, 9 + seed])}
    return [
        Case("two weights and no noise", **tiny, noise=0.0),
        Case("two weights and noise", **tiny, noise=3.0),
        Case("waves in faint noise", **_rows_and_targets(40, seed), noise=0.1),
        Case("waves in strong noise", **_rows_and_targets(400, seed), noise=0.3),
    ]


def _cross_entropy(scores: FloatArray, labels: FloatArray) -> float:
    return float(np.mean(np.logaddexp(0, scores) - labels * scores))


def _from_chances(scores: FloatArray, labels: FloatArray, floor: float) -> float:
    """Take the logarithm of the chances, which cannot tell a large score from a huge one."""
    return -float(np.mean(np.log(np.maximum(expit(np.where(labels, scores, -scores)), floor))))


def _scores(seed: int = 0) -> list[Case]:
    scores = random_floats(50, seed=seed) / 4
    return [
        Case("one outline", scores=floats([2 + seed]), labels=floats([1])),
        Case("crests of both kinds", scores=floats([0, 1, -3 - seed]), labels=floats([1, 0, 0])),
        Case("labels that are bool", scores=scores, labels=scores + scores[::-1] > 1),
        Case("huge, right scores", scores=floats([900, -900, seed]), labels=floats([1, 0, 1])),
        Case("huge, wrong scores", scores=floats([900, -800 - seed]), labels=floats([0, 1])),
    ]


def _backward(
    masks: FloatArray,
    votes: FloatArray,
    offset: float,
    patches: FloatArray,
    labels: FloatArray,
    *,
    slope: Callable[[FloatArray], FloatArray] = lambda xi: xi / np.sqrt(1 + xi**2),
    error: Callable[..., FloatArray] = lambda scores, labels: expit(scores) - labels,
) -> tuple[FloatArray, FloatArray, float]:
    responses = patches @ masks.T
    sizes = np.sqrt(1 + responses**2)
    errors = error(sizes @ votes + offset, labels) / len(labels)
    blame = np.outer(errors, votes) * slope(responses)
    return blame.T @ patches, errors @ sizes, float(errors.sum())


def _without_votes(masks: FloatArray, votes: FloatArray, *rest: Any) -> tuple[Any, ...]:
    for_masks, *others = _backward(masks, votes, *rest)
    return for_masks / votes[:, None], *others


def _networks(seed: int = 0) -> list[Case]:
    def network(masks: int, weights: int, count: int) -> dict[str, Any]:
        random = np.random.default_rng([seed, count])
        return {
            "masks": random.normal(0, 0.6, (masks, weights)).round(1),
            "votes": np.resize([1.5, -0.5, 0.8], masks),
            "offset": -1.0,
            "patches": random.normal(0, 1, (count, weights)).round(1),
            "labels": floats(np.arange(count) % 3 == 0),
        }

    return [
        Case("one mask and one example", **network(1, 2, 1)),
        Case("two masks and four examples", **network(2, 3, 4)),
        Case("as many masks as weights and examples", **network(3, 3, 3)),
        Case("four masks of nine weights", **network(4, 9, 30)),
    ]


def _mirror_x(patches: FloatArray, slopes: FloatArray) -> Examples:
    return patches[:, :, ::-1], slopes * [-1, 1]


def _mirror_y(patches: FloatArray, slopes: FloatArray) -> Examples:
    return patches[:, ::-1], slopes * [1, -1]


def _transpose(patches: FloatArray, slopes: FloatArray) -> Examples:
    return patches.transpose(0, 2, 1), slopes[:, ::-1]


def _keeping_slopes(change: Change) -> Change:
    return lambda patches, slopes: (change(patches, slopes)[0], slopes)


def _from_copies(
    patches: FloatArray,
    slopes: FloatArray,
    changes: Sequence[Change] = (_mirror_x, _mirror_y, _transpose),
) -> FloatArray:
    """Fit the x mask, after each of the changes has doubled the examples."""
    for change in changes:
        more_patches, more_slopes = change(patches, slopes)
        patches, slopes = np.r_[patches, more_patches], np.r_[slopes, more_slopes]
    return np.linalg.lstsq(patches.reshape(-1, 9), slopes[:, 0])[0].reshape(3, 3)


def _from_turns(patches: FloatArray, slopes: FloatArray, sense: int, mirror: bool) -> FloatArray:
    """Use four quarter turns. With a `sense` of 1 the slopes turn with the patches."""
    arrows = slopes @ [1, 1j]
    turned = np.concatenate([np.rot90(patches, j, (1, 2)) for j in range(4)])
    arrows = np.concatenate([arrows * (-1j * sense) ** j for j in range(4)])
    return _from_copies(turned, np.c_[arrows.real, arrows.imag], [_mirror_x] * mirror)


def _mirrored_afterwards(patches: FloatArray, slopes: FloatArray) -> FloatArray:
    mask = _from_copies(patches, slopes, ())
    return (mask + mask[::-1] - mask[:, ::-1] - mask[::-1, ::-1]) / 4


def _few_examples(seed: int = 0) -> list[Case]:
    def case(description: str, count: int, noise: float) -> Case:
        patches, slopes = _waves(count, seed + count, noise)
        return Case(description, patches=patches, slopes=slopes)

    return [
        case("four noisy examples", 4, 0.3),
        case("thirty noisy examples", 30, 0.5),
        case("six nearly clean examples", 6, 0.02),
    ]


def _how_isotropic(mask: FloatArray) -> str:
    patches, slopes = _few_examples()[-1].arguments.values()
    yours, plain = (worst_angle_error(m) for m in (mask, _from_copies(patches, slopes, ())))
    return (
        f"From six examples, your mask has a worst angle error of {np.degrees(yours):.1f}°. "
        f"Without the copies it would be {np.degrees(plain):.0f}°."
    )


EXERCISES = {
    "17.1": Exercise(
        "Cut a picture into examples",
        _patches,
        _pictures,
        mistakes={
            "The patches are right, but each still has its mean. Subtract it.": (
                lambda image, size: _windows(image, size).reshape(-1, size**2)
            ),
            "You subtract the mean of each column. A patch is a row, so take the mean along axis "
            "1.": lambda image, size: _centred(_windows(image, size), axis=0),
            "You subtract one mean from all patches. Each should lose its own.": (
                lambda image, size: _centred(_windows(image, size), axis=None)
            ),
            "You subtract the mean of the picture. Each patch should lose its own.": (
                lambda image, size: _windows(image - image.mean(), size).reshape(-1, size**2)
            ),
            "The patches come column by column. Move to the right first, and then down.": (
                lambda image, size: _centred(_windows(image, size).swapaxes(0, 1))
            ),
            "Each patch is flattened column by column. Take its first row first.": (
                lambda image, size: _centred(_windows(image, size).swapaxes(2, 3))
            ),
            "Your patches do not overlap. Move on by one pixel, and not by a whole patch.": (
                lambda image, size: _centred(_windows(image, size)[::size, ::size])
            ),
            "The last row and column of patches are missing. There is room for H - size + 1.": (
                lambda image, size: _centred(_windows(image, size)[:-1, :-1])
            ),
            "You pad the picture. Take only the patches that lie wholly inside it.": (
                lambda image, size: _patches(np.pad(image, size // 2, mode="edge"), size)
            ),
        },
        hidden_cases=lambda: _pictures(seed=3),
        points=1,
    ),
    "17.2": Exercise(
        "Gradient descent",
        _descend,
        _descents,
        mistakes={
            "You walk uphill. The error is the answer less the target, and the gradient is "
            "subtracted.": lambda patches, targets, rate, steps: _descend(
                patches, targets, -rate, steps
            ),
            "You add up the examples' gradients. Take their mean, or the step grows with their "
            "number.": lambda patches, targets, rate, steps: _descend(
                patches, targets, rate * len(targets), steps
            ),
            "You divide by the number of weights. Divide by the number of examples.": (
                lambda patches, targets, rate, steps: _descend(
                    patches, targets, rate * len(targets) / patches.shape[1], steps
                )
            ),
            "Your steps are twice too long. The 2 from the square cancels the one in the loss.": (
                lambda patches, targets, rate, steps: _descend(patches, targets, 2 * rate, steps)
            ),
            "Your steps are half as long as they should be. The ½ in the loss cancels the 2 from "
            "the square.": (
                lambda patches, targets, rate, steps: _descend(patches, targets, rate / 2, steps)
            ),
            "Every step uses the gradient at the start. Compute it afresh inside the loop.": (
                lambda patches, targets, rate, steps: _descend(patches, targets, rate * steps, 1)
            ),
            "You stop after the first step. Is `return` inside the loop?": (
                lambda patches, targets, rate, steps: _descend(patches, targets, rate, 1)
            ),
            "You take one step too few.": (
                lambda patches, targets, rate, steps: _descend(patches, targets, rate, steps - 1)
            ),
            "You take one step too many.": (
                lambda patches, targets, rate, steps: _descend(patches, targets, rate, steps + 1)
            ),
            "You start from ones. Start from zeros.": partial(_descend, start=1),
            "You move the weights after each example. That is stochastic descent; here one step "
            "uses all examples at once.": _example_by_example,
            "That is the bottom of the landscape. Return the weights after `steps` steps, however "
            "far they have got.": lambda patches, targets, rate, steps: _solve(patches, targets, 0),
        },
        hidden_cases=lambda: _descents(seed=2),
    ),
    "17.3": Exercise(
        "Noise without any noise",
        _for_noise,
        _noises,
        mistakes={
            "That is the best mask for clean patches. The noise adds a term to the loss.": (
                lambda patches, targets, noise: _for_noise(patches, targets, 0)
            ),
            "You add the standard deviation to the diagonal. The loss is a square, so it needs "
            "the variance.": lambda patches, targets, noise: _for_noise(
                patches, targets, noise**0.5
            ),
            "You add the variance to every entry of the matrix. The noises of two pixels are "
            "independent, so only the diagonal grows.": _shared_noise,
            "The noise counts once, but the examples are summed. Divide their sums by their "
            "number.": lambda patches, targets, noise: _for_noise(
                patches, targets, noise / len(targets) ** 0.5
            ),
            "The noise counts twice too much. Both terms of the loss have the factor ½.": (
                lambda patches, targets, noise: _for_noise(patches, targets, noise * 2**0.5)
            ),
            "The noise counts half as much as it should. The ½ cancels when you differentiate.": (
                lambda patches, targets, noise: _for_noise(patches, targets, noise / 2**0.5)
            ),
            "The matrix is a mean over the examples, but the right-hand side is their sum. Divide "
            "both.": lambda patches, targets, noise: (
                len(targets) * _for_noise(patches, targets, noise)
            ),
        },
        tolerance=1e-3,
        hidden_cases=lambda: _noises(seed=2),
    ),
    "17.4": Exercise(
        "A loss that does not overflow",
        _cross_entropy,
        _scores,
        mistakes={
            "The sign is wrong. The logarithm of a chance is negative, and a loss is positive.": (
                lambda scores, labels: -_cross_entropy(scores, labels)
            ),
            "That is the sum. Take the mean.": (
                lambda scores, labels: len(scores) * _cross_entropy(scores, labels)
            ),
            "That is in bits. Use the natural logarithm.": (
                lambda scores, labels: _cross_entropy(scores, labels) / np.log(2)
            ),
            "Only the outlines count in your loss. A crest with the label 0 costs −ln(1 − "
            "chance).": lambda scores, labels: np.mean(labels * np.logaddexp(0, -scores)),
            "The labels are exchanged. A high score should be cheap where the label is 1.": (
                lambda scores, labels: _cross_entropy(-scores, labels)
            ),
            "You have turned the scores into chances, and then treat those as scores again.": (
                lambda scores, labels: _cross_entropy(expit(scores), labels)
            ),
            **{
                f"You keep the chances above {floor:g}, so no mistake can cost more than "
                f"{-np.log(floor):.0f}. Work with the scores.": partial(_from_chances, floor=floor)
                for floor in (1e-7, 1e-8, 1e-9, 1e-10, 1e-12, 1e-15)
            },
            "The chance has been rounded to 0 or 1, and has no logarithm. Simplify the cost on "
            "paper, so that it needs only the score.": partial(_from_chances, floor=0),
            "On the way, an exponential overflows, or a chance is rounded to 0 or 1. "
            "np.logaddexp(0, score) needs neither.": (
                lambda scores, labels: np.mean(np.log(1 + np.exp(scores)) - labels * scores)
            ),
            "That is the squared error of the chances, and not their cross-entropy.": (
                lambda scores, labels: np.mean((expit(scores) - labels) ** 2)
            ),
        },
        hidden_cases=lambda: _scores(seed=2),
    ),
    "17.5": Exercise(
        "The backward pass",
        _backward,
        _networks,
        parts=("by_masks", "by_votes", "by_offset"),
        mistakes={
            "The slope of the bend is missing on the way back to the masks.": partial(
                _backward, slope=np.ones_like
            ),
            "That is the slope of the lesson's bend. This one has another.": partial(
                _backward, slope=lambda xi: 2 * xi / (1 + xi**2)
            ),
            "The slope of the bend lacks the inner derivative, 2ξ.": partial(
                _backward, slope=lambda xi: 0.5 / np.sqrt(1 + xi**2)
            ),
            "The slope of the bend is twice too large. The root brings a factor of ½.": partial(
                _backward, slope=lambda xi: 2 * xi / np.sqrt(1 + xi**2)
            ),
            "You take the slope of the bend at its result. Take it at the response that went "
            "in.": partial(_backward, slope=lambda xi: np.sqrt((1 + xi**2) / (2 + xi**2))),
            "A mask acts on the score through its vote, so its gradient needs that factor.": (
                _without_votes
            ),
            "Your error is the score less the label. Turn the score into a chance first.": partial(
                _backward, error=np.subtract
            ),
            "The slope of expit has already cancelled in chance − label. Do not multiply by it "
            "again.": partial(
                _backward,
                error=lambda scores, t: (expit(scores) - t) * expit(scores) * expit(-scores),
            ),
            "All three point downhill. The gradient points uphill: the error is the chance less "
            "the label.": partial(_backward, error=lambda scores, t: t - expit(scores)),
            "Those are sums over the examples. The loss is their mean.": partial(
                _backward, error=lambda scores, t: len(t) * (expit(scores) - t)
            ),
        },
        hidden_cases=lambda: _networks(seed=1),
        points=3,
    ),
    "17.6": Exercise(
        "Eight examples from one",
        _from_copies,
        _few_examples,
        mistakes={
            "That is the fit to the examples as they came. Add their copies.": partial(
                _from_copies, changes=()
            ),
            "You have only the four copies that mirrors left to right and top to bottom give. "
            "Transpose them too.": partial(_from_copies, changes=(_mirror_x, _mirror_y)),
            "You have only the four turns. Mirror each of them too.": partial(
                _from_turns, sense=1, mirror=False
            ),
            "The slopes turn the other way than the patches. y points down, so np.rot90 makes the "
            "old gy the new gx.": partial(_from_turns, sense=-1, mirror=True),
            "The copies keep their old targets. The slope must be mirrored and turned with the "
            "patch.": partial(
                _from_copies, changes=[*map(_keeping_slopes, (_mirror_x, _mirror_y, _transpose))]
            ),
            "A patch that is mirrored left to right has the opposite gx, and yours keeps it.": (
                partial(_from_copies, changes=(_keeping_slopes(_mirror_x), _mirror_y, _transpose))
            ),
            "A transposed patch has gx and gy exchanged, and yours keeps them.": partial(
                _from_copies, changes=(_keeping_slopes(_transpose), _mirror_x, _mirror_y)
            ),
            "You fit first, and make the mask symmetric afterwards. That leaves the copies out of "
            "the fit.": _mirrored_afterwards,
            "That is the y mask. Fit the first column of the slopes.": (
                lambda patches, slopes: _from_copies(patches, slopes).T
            ),
        },
        tolerance=1e-3,
        remark=_how_isotropic,
        hidden_cases=lambda: _few_examples(seed=50),
        points=3,
    ),
}

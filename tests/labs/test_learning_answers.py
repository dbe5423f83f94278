"""Other right answers to lab 17, as students write them, and some wrong ones."""

import numpy as np
import pytest
from scipy import optimize, special

from edgelab.course import grade, judge


def patches_by_loops(image, size):
    rows = []
    for row in range(image.shape[0] - size + 1):
        for col in range(image.shape[1] - size + 1):
            patch = image[row : row + size, col : col + size].ravel()
            rows.append(patch - patch.mean())
    return rows


def patches_by_shifts(image, size):
    height, width = np.array(image.shape) - size + 1
    shifted = [image[m : m + height, n : n + width].ravel() for m, n in np.ndindex(size, size)]
    return (shifted - np.mean(shifted, axis=0)).T


def descent_by_loops(patches, targets, rate, steps):
    w = np.zeros(len(patches[0]))
    for _ in range(steps):
        w -= rate * np.mean([(w @ f - t) * f for f, t in zip(patches, targets, strict=True)], 0)
    return w


def descent_by_powers(patches, targets, rate, steps):
    one_step = np.eye(patches.shape[1]) - rate * patches.T @ patches / len(patches)
    powers = sum(np.linalg.matrix_power(one_step, j) for j in range(steps))
    return rate * powers @ patches.T @ targets / len(patches)


def noise_as_more_examples(patches, targets, noise):
    count, size = patches.shape
    pulls = noise * np.sqrt(count) * np.eye(size)
    return np.linalg.lstsq(np.r_[patches, pulls], np.r_[targets, np.zeros(size)])[0]


def noise_by_a_minimiser(patches, targets, noise):
    def loss(w):
        return np.mean((patches @ w - targets) ** 2) + noise**2 * w @ w

    return optimize.minimize(loss, np.zeros(patches.shape[1]), tol=1e-8).x


def entropy_by_log_expit(scores, labels):
    return -np.mean(labels * special.log_expit(scores) + (1 - labels) * special.log_expit(-scores))


def entropy_by_halves(scores, labels):
    return np.mean(np.maximum(scores, 0) - scores * labels + np.log1p(np.exp(-abs(scores))))


def gradients_by_differences(masks, votes, offset, patches, labels):
    def loss(w):
        sizes = np.sqrt(1 + (patches @ w[: masks.size].reshape(masks.shape).T) ** 2)
        return entropy_by_halves(sizes @ w[masks.size : -1] + w[-1], labels)

    slopes = optimize.approx_fprime(np.r_[masks.ravel(), votes, offset], loss)
    return slopes[: masks.size].reshape(masks.shape), slopes[masks.size : -1], slopes[-1]


def gradients_one_by_one(masks, votes, offset, patches, labels):
    totals = [np.zeros_like(masks), np.zeros_like(votes), 0]
    for patch, label in zip(patches, labels, strict=True):
        sizes = np.hypot(1, masks @ patch)
        error = 1 / (1 + np.exp(-sizes @ votes - offset)) - label
        totals[0] += error * np.outer(votes * (masks @ patch) / sizes, patch)
        totals[1] += error * sizes
        totals[2] += error
    return [total / len(labels) for total in totals]


def copies_by_turning(patches, slopes, sense=1):
    rows, targets = [], []
    for patch, (gx, gy) in zip(patches, slopes, strict=True):
        for turns, target in enumerate([gx, sense * gy, -gx, -sense * gy]):
            rows += [np.rot90(patch, turns).ravel(), np.fliplr(np.rot90(patch, turns)).ravel()]
            targets += [target, -target]
    return (np.linalg.pinv(rows) @ targets).reshape(3, 3)


def copies_by_symmetry(patches, slopes):
    """The copies force the mask to be symmetric, which leaves two weights to fit."""
    shapes = np.array([np.outer(rows, [-1, 0, 1]) for rows in ([1, 0, 1], [0, 1, 0])])
    responses = np.einsum("jyx,wyx->jw", np.r_[patches, patches.transpose(0, 2, 1)], shapes)
    return np.tensordot(np.linalg.lstsq(responses, slopes.T.ravel())[0], shapes, 1)


RIGHT = [
    ("17.1", patches_by_loops),
    ("17.1", patches_by_shifts),
    ("17.2", descent_by_loops),
    ("17.2", descent_by_powers),
    ("17.3", noise_as_more_examples),
    ("17.3", noise_by_a_minimiser),
    ("17.4", entropy_by_log_expit),
    ("17.4", entropy_by_halves),
    ("17.5", gradients_by_differences),
    ("17.5", gradients_one_by_one),
    ("17.6", copies_by_turning),
    ("17.6", copies_by_symmetry),
]


@pytest.mark.parametrize(("exercise_id", "answer"), RIGHT)
def test_another_right_method_passes(exercise_id, answer):
    grade(exercise_id, answer)  # on the visible and the hidden cases


def entropy_from_chances(scores, labels, floor=0):
    chances = special.expit(scores).clip(floor, 1 - floor)
    return -np.mean(labels * np.log(chances) + (1 - labels) * np.log(1 - chances))


def patches_less_the_mean_patch(image, size):
    rows = np.lib.stride_tricks.sliding_window_view(image, (size, size)).reshape(-1, size * size)
    return rows - rows.mean(axis=0)


def descent_on_the_sum(patches, targets, rate, steps):
    w = np.zeros(patches.shape[1])
    for _ in range(steps):
        w -= rate * patches.T @ (patches @ w - targets)
    return w


def noise_without_the_identity(patches, targets, noise):
    matrix = patches.T @ patches / len(patches) + noise**2
    return np.linalg.solve(matrix, patches.T @ targets / len(patches))


def gradients_copied_from_the_lesson(masks, votes, offset, patches, labels):
    responses = patches @ masks.T
    sizes = np.sqrt(1 + responses**2)
    errors = (special.expit(sizes @ votes + offset) - labels) / len(labels)
    blame = np.outer(errors, votes) * 2 * responses / (1 + responses**2)
    return blame.T @ patches, errors @ sizes, errors.sum()


@pytest.mark.parametrize(
    ("exercise_id", "answer", "words"),
    [
        ("17.1", patches_less_the_mean_patch, "along axis 1"),
        ("17.2", descent_on_the_sum, "Take their mean"),
        ("17.3", noise_without_the_identity, "only the diagonal"),
        ("17.5", gradients_copied_from_the_lesson, "the lesson's bend"),
        ("17.4", entropy_from_chances, "rounded to 0 or 1"),
        ("17.4", lambda scores, labels: entropy_from_chances(scores, labels, 1e-12), "above 1e-12"),
        ("17.6", lambda patches, slopes: copies_by_turning(patches, slopes, -1), "the other way"),
    ],
)
def test_a_likely_mistake_is_named(exercise_id, answer, words):
    assert words in judge(exercise_id, answer).message

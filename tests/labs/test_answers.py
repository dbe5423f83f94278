"""Answers as students write them, apart from the checker's own lists: right ones and wrong ones."""

import itertools
import re

import cv2
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal, stats

import edgelab as el
from edgelab.course import grade, judge


def real(values):
    return np.asarray(values, float)


def thin_with_loops(gx, gy, *, signed=True, tie=np.greater):
    magnitude, result = np.hypot(gx, gy), np.zeros(gx.shape)
    for r in range(1, gx.shape[0] - 1):
        for c in range(1, gx.shape[1] - 1):
            angle = np.degrees(np.arctan2(gy[r, c], gx[r, c])) % 180
            down, right = [(0, 1), (1, 1), (1, 0), (1, -1), (0, 1)][int((angle + 22.5) // 45)]
            if signed and down * gy[r, c] + right * gx[r, c] < 0:
                down, right = -down, -right
            here = magnitude[r, c]
            if tie(here, magnitude[r + down, c + right]) and here >= magnitude[r - down, c - right]:
                result[r, c] = here
    return result


def follow_by_labels(thinned, low, high, structure=((1, 1, 1),) * 3):
    labels, _ = ndimage.label(thinned >= low, structure)
    return np.isin(labels, labels[thinned >= high])


def scipy_slopes(image, sigma, truncate=4):
    smoothed = ndimage.gaussian_filter(real(image), sigma, truncate=truncate)
    return np.gradient(smoothed)[::-1]


def canny_with_loops(image, sigma, low, high):
    gx, gy = scipy_slopes(image, sigma)
    largest = np.hypot(gx, gy).max()
    return follow_by_labels(thin_with_loops(gx, gy), low * largest, high * largest)


def split_by_rank(mask):
    u, s, vt = np.linalg.svd(mask)
    return None if s[1] > 1e-9 else (-u[:, 0], -s[0] * vt[0])


def log_parabola(row, sigma):
    m = np.abs(np.gradient(el.gaussian(row, sigma)))
    a, b, _ = np.polyfit([-1, 0, 1], np.log(m[m.argmax() - 1 : m.argmax() + 2]), 2)
    return m.argmax() - b / (2 * a)


def windows(image, shape):
    return sliding_window_view(np.pad(real(image), [(n // 2,) for n in shape], "edge"), shape)


def inner(array):
    return array[(slice(1, -1),) * array.ndim]


def shifted_response(mask, k):
    delayed = signal.freqz(mask[::-1], worN=np.pi * k)[1]
    return delayed * np.exp(0.5j * np.pi * k * (len(mask) - 1))


def split_complex(values):
    return values.real, values.imag


def direction_by_eigenvector(gx, gy):
    arrows = np.array([gx.ravel(), gy.ravel()])
    x, y = np.linalg.eigh(arrows @ arrows.T)[1][:, -1]
    return np.arctan(y / x)


def fit_by_normal_equations(radius, k, weight):
    sines = np.array([2 * np.sin(np.pi * v * k) for v in range(1, radius + 1)])
    return np.linalg.solve((sines * weight) @ sines.T, (sines * weight) @ (np.pi * k))


SOBEL = np.outer([1, 2, 1], [-1, 0, 1])


def jump_by_filters(image):
    cross, f = ndimage.generate_binary_structure(2, 1), real(image)
    above, below = (
        ndimage.maximum_filter(f, footprint=cross),
        ndimage.minimum_filter(f, footprint=cross),
    )
    return inner(np.maximum(above - f, f - below))


def jump_by_loops(image):
    f, (height, width) = real(image), image.shape
    return [
        [
            abs(f[[y - 1, y + 1, y, y], [x, x, x - 1, x + 1]] - f[y, x]).max()
            for x in range(1, width - 1)
        ]
        for y in range(1, height - 1)
    ]


def smooth_by_rows(image, sigma):
    p, rows = min(np.roots([1, -2 - 2 / sigma**2, 1])), list(real(image))
    for _ in range(2):
        rows = list(itertools.accumulate(rows, lambda g, f: (1 - p) * f + p * g))[::-1]
    return rows


def follow_by_growing(thinned, low, high):
    edges = thinned >= high
    while (
        (grown := ndimage.binary_dilation(edges, np.ones((3, 3))) & (thinned >= low)) != edges
    ).any():
        edges = grown
    return edges


def chroma(image):
    return image - image.mean(axis=-1, keepdims=True)


RIGHT = [
    ("14.1", jump_by_filters),
    ("14.3", lambda image, n: sliding_window_view(real(image), (n, n)).mean(axis=(2, 3))),
    ("14.4", smooth_by_rows),
    ("14.6", follow_by_labels),
    ("0.1", lambda image, x, y, w, h: [list(row[x : x + w]) for row in image[y : y + h]]),
    ("0.2", lambda image: np.diff(image.astype(np.float32))),
    ("0.4", lambda gx, gy: np.angle(gx + 1j * gy)),
    ("0.5", lambda image, sigma: np.uint8(255 - 255 * el.canny(image, sigma))),
    ("0.6", lambda row: len(row) - 0.5 - np.sum((real(row) - row[0]) / (real(row)[-1] - row[0]))),
    ("1.1", lambda row, mask: np.convolve(row, mask[::-1], "valid")),
    ("1.2", lambda image, mask: np.tensordot(windows(image, mask.shape), mask)),
    ("1.3", lambda sigma, r: (w := stats.norm.pdf(range(-r, r + 1), scale=sigma)) / w.sum()),
    ("1.4", lambda image, n, f: (b := windows(image, (n, n)).sum(axis=(2, 3))) / b.max() >= f),
    ("1.5", lambda image: np.median(windows(image, (3, 3)), axis=(2, 3))),
    ("1.6", split_by_rank),
    ("2.1", lambda row: [np.diff(real(row), n) for n in (1, 2)]),
    (
        "2.2",
        lambda image: [
            inner(part) for part in (*np.gradient(real(image))[::-1], ndimage.laplace(real(image)))
        ],
    ),
    (
        "2.5",
        lambda xx, xy, yy: [
            (xx + yy + s * np.sqrt((xx + yy) ** 2 - 4 * (xx * yy - xy**2))) / 2 for s in (1, -1)
        ],
    ),
    ("3.1", lambda mask, k: split_complex(shifted_response(mask, k))),
    ("3.5", lambda h: np.array([0, 1, -2, 1, 0]) + (h + 4) / 16 * np.array([1, -4, 6, -4, 1])),
    ("4.1", lambda found, true: np.arctan2(np.sin(found - true), np.cos(found - true))),
    ("4.4", direction_by_eigenvector),
    ("5.2", lambda image: cv2.Sobel(real(image), -1, 1, 0, borderType=cv2.BORDER_REPLICATE) / 8),
    (
        "5.3",
        lambda image: (
            abs(g := el.correlate(image, SOBEL / 8) + 1j * el.correlate(image, SOBEL.T / 8)),
            np.angle(g) % (2 * np.pi),
        ),
    ),
    ("6.2", fit_by_normal_equations),
    ("6.5", lambda: [[-0.091, 0, 0.091], [-0.318, 0, 0.318], [-0.091, 0, 0.091]]),
    (
        "7.4",
        lambda image, bell, curved: sum(
            ndimage.correlate(image, m, mode="nearest")
            for m in (np.outer(bell, curved), np.outer(curved, bell))
        ),
    ),
    ("9.3", lambda size: el.generalized_prewitt(size, 3).y_mask),
    ("10.1", lambda image: cv2.pyrDown(real(image), borderType=cv2.BORDER_REPLICATE)),
    (
        "10.3",
        lambda row, sigmas: max(
            sigmas, key=lambda s: s**0.5 * ndimage.gaussian_gradient_magnitude(row, s).max()
        ),
    ),
    ("11.5", lambda jacobian, noise: np.linalg.matrix_rank(jacobian, tol=noise)),
    (
        "12.2",
        lambda image, sigma, a: (
            (1 + a) * real(image) - a * ndimage.gaussian_filter(real(image), sigma, mode="nearest")
        ),
    ),
    ("8.1", scipy_slopes),
    ("8.1", lambda image, sigma: scipy_slopes(image, sigma, truncate=3)),
    ("8.2", lambda gx, gy: (np.degrees(np.arctan2(gy, gx)) + 22.5) % 180 // 45),
    ("8.3", thin_with_loops),
    ("8.4", follow_by_labels),
    ("8.5", canny_with_loops),
    ("8.6", log_parabola),
]
WRONG = [
    ("1.4", lambda image, n, f: (b := el.box(image, n)) > f * b.max(), "compare with >="),
    ("1.4", lambda image, n, f: (b := el.box(image, n, border="reflect")) >= f * b.max(), "mirror"),
    (
        "1.4",
        lambda image, n, f: (b := ndimage.uniform_filter(image, n, mode="nearest")) >= f * b.max(),
        "integer",
    ),
    ("11.4", lambda xx, xy, yy: np.hypot(xx - yy, 2 * xy) / np.maximum(xx + yy, 1), "floor of 1"),
    ("13.5", lambda image: el.color_gradient(chroma(image), sigma=2).magnitude, "not thin"),
    (
        "6.4",
        lambda mask, top: np.degrees(
            abs(
                el.analysis.angle_error(
                    mask, np.arange(0.005, top, 0.005)[:, None], np.radians(range(46))
                )
            )
        ).max(),
        "stops short",
    ),
    (
        "1.1",
        lambda row, mask: np.positive(np.correlate(row, mask), out=row[len(mask) - 1 :].copy()),
        "integer array",
    ),
    ("14.1", jump_by_loops, "stopped after 200 lines"),
    ("14.5", lambda function, image, reach, rows: function(image), "MemoryError"),
    ("14.6", follow_by_growing, "On one long snake, your function was stopped"),
    ("0.1", lambda image, x, y, w, h: image[x : x + w, y : y + h], "x and y are swapped"),
    ("0.2", np.diff, "wraps around"),
    ("0.4", lambda gx, gy: np.rad2deg(np.arctan2(gy, gx)), "degrees"),
    ("0.4", lambda gx, gy: np.arctan(gy / gx), "opposite"),
    ("1.1", lambda row, mask: np.convolve(row, mask, "valid"), "mirrored"),
    ("1.2", lambda image, mask: signal.correlate2d(image, mask, "same"), "pad with zeros"),
    ("1.2", lambda image, mask: ndimage.correlate(image, mask, mode="nearest"), "integer"),
    ("1.5", lambda image: signal.medfilt2d(real(image)), "pad with zeros"),
    ("1.6", lambda mask: (mask[:, 0], mask[0]), "multiple of the mask"),
    ("1.6", lambda mask: (split := split_by_rank(mask)) and split[::-1], "swapped"),
    (
        "2.2",
        lambda image: [inner(part) for part in (*np.gradient(image), ndimage.laplace(image))],
        "gx and gy are swapped",
    ),
    ("2.5", lambda xx, xy, yy: (np.maximum(xx, yy), np.minimum(xx, yy)), "ignore xy"),
    ("3.1", lambda mask, k: split_complex(shifted_response(mask[::-1], k)), "wrong sign"),
    ("5.2", lambda image: ndimage.convolve(real(image), SOBEL / 8, mode="nearest"), "mirrored"),
    ("5.2", lambda image: ndimage.sobel(real(image)), "division by 8"),
    ("6.5", lambda: SOBEL / 8, "3.244°, against 0.322°"),
    ("3.3", lambda kx, ky: [1j * np.sin(np.pi * kx)] * 3, "complex"),
    ("10.1", lambda image: ndimage.gaussian_filter(real(image)[::2, ::2], 1)[:, :-1], "shape"),
    (
        "12.2",
        lambda image, s, a: image + a * (image - ndimage.gaussian_filter(image, s, mode="nearest")),
        "integer",
    ),
    ("6.5", lambda: "sobel", "must be an array"),
    ("8.1", lambda image, sigma: scipy_slopes(image, sigma)[::-1], "swapped"),
    (
        "8.1",
        lambda image, sigma: np.gradient(ndimage.gaussian_filter(image, sigma))[::-1],
        "integer",
    ),
    ("8.3", lambda gx, gy: thin_with_loops(gx, gy, signed=False), "mirrored picture"),
    ("8.3", lambda gx, gy: thin_with_loops(gx, gy, tie=np.greater_equal), "Both pixels"),
    ("8.4", lambda *given: follow_by_labels(*given, structure=None), "4-connectivity"),
]


def test_a_chance_factor_on_a_small_input_is_not_blamed_on_the_normalisation():
    def untransposed(order, radius):
        powers = np.vander(np.arange(-radius, radius + 1), increasing=True)
        return np.linalg.solve(powers, np.eye(len(powers))[order])

    verdict = judge("3.6", untransposed)
    assert verdict.status == "wrong"
    assert "normalisation" not in verdict.message


@pytest.mark.parametrize(("exercise_id", "answer"), RIGHT)
def test_other_right_methods_pass(exercise_id, answer):
    verdict = judge(exercise_id, answer)
    assert verdict.status == "correct", verdict
    grade(exercise_id, answer)


@pytest.mark.parametrize(("exercise_id", "answer", "words"), WRONG)
def test_usual_mistakes_are_named(exercise_id, answer, words):
    assert words in judge(exercise_id, answer).message


def test_near_equal_detectors_get_near_equal_scores():
    def score(sigma):
        def detector(image):
            return el.suppress_non_maxima(el.color_gradient(chroma(image), sigma=sigma).vector)

        return float(re.search(r"YOURS (0\.\d+)", judge("13.5", detector).message)[1])

    assert score(2) == pytest.approx(score(1.5), abs=0.02)


def test_a_fault_that_the_task_does_not_mention_earns_advice_and_no_refusal():
    def trusting(before, after, sigmas):
        usable, fits = (after > 0) & (after < 255), []
        for sigma in sigmas:
            detail = (before - el.gaussian(before, sigma))[usable, None]
            amount, error = np.linalg.lstsq(detail, (after - before)[usable])[:2]
            fits.append((error[0], sigma, amount[0]))
        return min(fits)[1:]

    def careful(before, after, sigmas):
        return trusting(real(before), real(after), sigmas)

    verdicts = [judge("12.5", answer) for answer in (trusting, careful)]
    assert [verdict.status for verdict in verdicts] == ["correct"] * 2
    assert ["uint8" in verdict.message for verdict in verdicts] == [True, False]

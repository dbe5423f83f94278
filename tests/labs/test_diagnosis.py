"""The ways of finding a cause that need no list of mistakes: here those lists are emptied."""

import dataclasses

import numpy as np
import pytest
from scipy import ndimage

import edgelab as el
from edgelab.labs.checking import exercises
from edgelab.labs.judging import assess
from edgelab.labs.models import model_answer


def unforeseen(exercise_id, answer):
    exercise = dataclasses.replace(exercises()[exercise_id], mistakes={}, rule=None)
    verdict = assess(exercise, answer, {}, lambda: model_answer(exercise_id))
    assert verdict.status == "wrong"
    return verdict


def without_source(text):
    return eval(text, {"np": np, "el": el, "ndimage": ndimage})


def no_brackets(found, true):
    return (found - true + np.pi) % 2 * np.pi - np.pi


def stops_early(row, pole):
    out = np.array(row, float)
    for n in range(1, len(out)):
        out[n] = (1 - pole) * out[n] + pole * out[n - 1]
    for n in range(len(out) - 2, 0, -1):
        out[n] = (1 - pole) * out[n] + pole * out[n + 1]
    return out


def overwrites(signal, mask):
    total = np.zeros(len(signal) - len(mask) + 1)
    for n, weight in enumerate(mask):
        total = weight * signal[n : n + len(total)]
    return total


def never_resets(signal, mask):
    total = 0
    found = []
    for start in range(len(signal) - len(mask) + 1):
        total += signal[start : start + len(mask)] @ mask
        found.append(total)
    return found


def shares_a_list(signal):
    first = second = []
    first.extend(np.diff(1.0 * signal))
    second.extend(np.diff(1.0 * signal, 2))
    return first, second


def off_centre(size, radius):
    x, y = np.arange(size) - size / 2, np.arange(size)[:, None] - size / 2
    return np.where(np.hypot(x, y) <= radius, 200, 50)


def exclusive_or(image, level):
    return el.gradient(el.gaussian_pyramid(image, level + 1)[-1]).magnitude / (2 ^ level)


@pytest.mark.parametrize(
    ("exercise_id", "answer", "words"),
    [
        ("4.1", no_brackets, ["Brackets", "`(found - true + np.pi) % (2 * np.pi)` in place of"]),
        ("6.1", stops_early, ["off by one", "`range(len(out) - 2, -1, -1)`"]),
        ("1.1", overwrites, ["overwrites", "`total +="]),
        ("0.3", off_centre, ["half a pixel", "the same change elsewhere"]),
        ("1.1", never_resets, ["`total` is not reset"]),
        ("2.1", shares_a_list, ["one and the same array or list"]),
        ("10.2", exclusive_or, ["`^` is no power"]),
        ("0.1", lambda image, x, y, w, h: image[y : y + h][x : x + w], ["the rows, twice"]),
    ],
)
def test_a_slip_is_found_by_undoing_it(exercise_id, answer, words):
    message = unforeseen(exercise_id, answer).message
    assert [word for word in words if word not in message] == []


GAUSS = "ndimage.gaussian_filter(1.0 * f, s, mode="


@pytest.mark.parametrize(
    ("exercise_id", "text", "words"),
    [
        ("0.2", "lambda f: np.diff(1.0 * f) * 3", "a division by 3 is missing"),
        ("0.2", "lambda f: np.diff(1.0 * f)[:, :-1]", "lacks the last column"),
        ("0.4", "lambda gx, gy: np.arctan2(gx, gy)", "`gx` and `gy` were swapped"),
        (
            "2.1",
            "lambda f: (np.diff(1.0 * f), -np.diff(1.0 * f, 2))",
            "`second` is wrong, and `first` is right. It has the wrong sign",
        ),
        ("12.2", f"lambda f, s, a: f + a * (f - {GAUSS}'wrap'))", "wraps around to the opposite"),
        ("12.2", "lambda f, s, a: 2.0 * f - el.gaussian(f, s)", "ignores `amount`"),
        ("12.2", "lambda f, s, a: el.unsharp_mask(f, s**2, a)", "`sigma` were squared"),
        (
            "5.2",
            "lambda f: el.gradient(f, 'prewitt').x",
            "`[-0.167 0 0.167; -0.167 0 0.167; -0.167 0 0.167]`",
        ),
        (
            "7.6",
            "lambda f: (b := el.second_derivative_along_gradient(f, border='valid')) / (b != 0)",
            "0 by 0",
        ),
        (
            "2.5",
            "lambda a, b, c: (a + c) / 2 + np.multiply.outer([1, -1], np.hypot((a + c) / 2, b))",
            "`xx + yy` where `xx - yy` belongs",
        ),
        (
            "1.2",
            "lambda f, m: el.correlate(f, m) + (m - m.T).sum() * 0",
            "only when `mask` is square",
        ),
    ],
)
def test_a_cause_is_found_without_the_answers_text(exercise_id, text, words):
    assert words in unforeseen(exercise_id, without_source(text)).message


def test_a_cause_that_fits_only_some_cases_is_not_named():
    def two_faults(image):
        jumps = np.diff(1.0 * image)
        return -jumps if len(image) <= 2 else jumps**3

    verdict = el.course.judge("0.2", two_faults)
    assert verdict.message == "On a bright bar, your result is wrong."
    difference = verdict.panels["Yours less expected"].array
    assert difference.tolist() == [[-200, 0, 200]] * 2


def wrongly_thinned(gx, gy):
    return np.hypot(gx, gy)


def my_canny(image, sigma, low, high):
    gx, gy = el.gradient(image, "central", sigma).components
    largest = np.hypot(gx, gy).max()
    return el.hysteresis(wrongly_thinned(gx, gy), low * largest, high * largest)


def test_the_stage_that_fails_is_named():
    assert (
        "`wrongly_thinned`, so go back to exercise 8.3" in el.course.judge("8.5", my_canny).message
    )


WEIGHTS = np.array([[1.0, 2, 1]])


def test_the_search_leaves_the_students_variables_as_they_were():
    def hopeless(image):
        mask = np.array(WEIGHTS)
        mask /= 4
        return el.correlate(image, mask) ** 3

    before = dict(globals())
    unforeseen("5.2", hopeless)
    assert WEIGHTS.tolist() == [[1, 2, 1]]
    assert all(globals()[name] is value for name, value in before.items())


def test_code_that_writes_files_is_never_run_in_a_changed_form(tmp_path):
    def saves(found, true):
        np.save(tmp_path / f"{1}", found)
        return found + true

    assert "passes" not in unforeseen("4.1", saves).message
    assert [path.name for path in tmp_path.iterdir()] == ["1.npy"]


@pytest.mark.parametrize("exercise_id", el.course.exercise_ids())
def test_every_lab_has_a_model_answer(exercise_id):
    names = list(exercises()[exercise_id].cases()[0].arguments)
    assert model_answer(exercise_id).__code__.co_argcount == len(names)

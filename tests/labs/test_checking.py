from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
import sympy

import edgelab as el
from edgelab.course import CheckFailed, judge
from edgelab.labs.checking import exercises
from edgelab.labs.comparing import as_parts

MISTAKES = [
    pytest.param(exercise_id, diagnosis, wrong, id=f"{exercise_id}-{index}")
    for exercise_id, exercise in exercises().items()
    for index, (diagnosis, wrong) in enumerate(exercise.mistakes.items())
]


def jumps(image):
    return np.diff(np.asarray(image, float))


def stub(*arguments):
    raise NotImplementedError


@pytest.mark.parametrize(("exercise_id", "diagnosis", "wrong"), MISTAKES)
def test_no_diagnosis_is_hidden_by_another(exercise_id, diagnosis, wrong):
    assert diagnosis in judge(exercise_id, wrong).message


@pytest.mark.parametrize("exercise_id", el.course.exercise_ids())
@pytest.mark.parametrize("nonsense", [None, 0, "text", [[1], [2, 3]], np.zeros((2, 2)), np.nan, {}])
def test_nonsense_is_never_correct_and_never_a_traceback(exercise_id, nonsense):
    assert judge(exercise_id, lambda *arguments: nonsense).status == "wrong"


@pytest.mark.parametrize("half", [Fraction(1, 2), sympy.Rational(1, 2), 0.5 + 0j])
def test_exact_numbers_count_as_their_values(half):
    plain = SimpleNamespace(parts=())
    assert as_parts(half, plain) == [0.5]
    assert as_parts([half, 2], plain)[0].tolist() == [0.5, 2]


@pytest.mark.parametrize("result", [sympy.I, sympy.Symbol("k"), [None, 1], [10**400]])
def test_what_no_float_can_hold_is_no_result(result):
    assert as_parts(result, SimpleNamespace(parts=())) is None


def test_the_smallest_failing_input_is_shown():
    verdict = judge("0.2", lambda image: -jumps(image))
    assert verdict.evidence.startswith("image = [[  0. 100. 100.   0.]")
    assert "expected = [[ 100.    0. -100.]" in verdict.evidence
    assert "yours = [[-100." in verdict.evidence


def raises(image):
    return image[99]


def changes_its_input(image):
    result = jumps(image)
    image[:] = 0
    return result


def floods(image):
    for line in range(10**5):
        print(line)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (raises, "IndexError"),
        (raises, "`return image[99]`"),
        (changes_its_input, "changed its input `image`"),
        (floods, "(and more)"),
        (floods, "returned None"),
        (lambda image: jumps(image).T, "Rows and columns are swapped"),
        (lambda image: jumps(image) / 255, "0.00392 times"),
        (lambda image: jumps(image) * np.nan, "NaN"),
        (lambda image: exit(), "raised"),
        (np.zeros(3), "function itself"),
    ],
)
def test_accidents_are_named(answer, words, capsys):
    el.check("0.2", answer)
    report = capsys.readouterr().out
    assert words in report
    assert len(report) < 1500


@pytest.mark.parametrize("switch", ["EDGELAB_GRADING", "NBGRADER_EXECUTION"])
def test_the_same_check_raises_under_grading(switch, monkeypatch, capsys):
    el.check("0.2", stub)
    assert "Not attempted" in capsys.readouterr().out
    monkeypatch.setenv(switch, "1")
    el.check("0.2", jumps)
    for answer in (stub, np.diff):
        with pytest.raises(CheckFailed, match=r"Exercise 0\.2"):
            el.check("0.2", answer)

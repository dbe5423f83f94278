"""Partial credit, and the names by which diagnoses are counted."""

import numpy as np
import pytest

import edgelab as el
from edgelab.course import Case, Exercise, mark, register
from edgelab.labs import checking, judging
from edgelab.labs.checking import exercises
from edgelab.labs.diagnosis.explaining import Diagnosis

RANDOM = np.random.default_rng(0)
VISIBLE = [Case(f"{n} values", row=RANDOM.normal(size=n)) for n in (10, 12, 14, 16)]
HIDDEN = [Case(f"{n} values", row=RANDOM.normal(size=n)) for n in (11, 13, 15, 17)]


@pytest.fixture
def _no_diagnosis(monkeypatch):
    """The search for a cause takes most of the time, and credit does not depend on it."""
    monkeypatch.setattr(judging, "explain", lambda *evidence: Diagnosis("", ""))


@pytest.fixture
def _sums(monkeypatch, _no_diagnosis):
    monkeypatch.setattr(checking, "_registered", {})
    mistakes = {"Products.": np.cumprod, "Nothing is added.": np.copy}
    flat = Case("zeros", row=np.zeros(3))
    register(
        "sums",
        Exercise("Sums", np.cumsum, [flat, *VISIBLE], mistakes=mistakes, hidden_cases=HIDDEN),
    )


def stub(*arguments):
    raise NotImplementedError


def right_up_to(length):
    return lambda row: np.cumsum(row) if len(row) <= length else np.sin(row)


@pytest.mark.usefixtures("_sums")
def test_more_right_inputs_never_earn_less_and_only_all_earn_all():
    shares = [mark("sums", right_up_to(length)).share for length in range(9, 18)]
    quarters = [0, 0, 1, 1, 2, 2, 3, 3]
    assert shares == pytest.approx([0.9 * each / 4 for each in quarters] + [1], abs=0.0051)


@pytest.mark.usefixtures("_sums")
@pytest.mark.parametrize(
    ("answer", "share"),
    [
        (lambda row: np.cumsum(row) if row.any() else None, 0.9),
        (lambda row: -7 * np.cumsum(row), 0.6),
        (lambda row: np.r_[np.cumsum(row)[:-1], 0], 0.6),
        (lambda row: np.r_[np.cumsum(row)[:-3], 0, 0, 0], 0.6),
        (lambda row: np.r_[np.cumsum(row)[:-4], 0, 0, 0, 0], 0),
        (np.cumprod, 0.3),
        (np.copy, 0),
        (np.zeros_like, 0),
        (lambda row: row * np.nan, 0),
        (lambda row: 1 / 0, 0),
        (stub, 0),
        ("cumsum", 0),
    ],
)
def test_what_each_kind_of_answer_earns(answer, share):
    assert mark("sums", answer).share == share


@pytest.mark.usefixtures("_sums")
def test_the_reason_counts_the_inputs_and_gives_the_share():
    assert mark("sums", right_up_to(14)).credit == (
        "Visible inputs: 3 of 4 right, which makes 75%. "
        "Hidden inputs: 2 of 4 right, which makes 50%. "
        "Inputs that could be passed without work are not counted. "
        "You earn 90% of the lower share: 45% of the points."
    )


@pytest.mark.usefixtures("_no_diagnosis")
def test_a_broken_rule_earns_nothing_though_the_results_are_right():
    earned = mark("1.2", el.correlate)
    assert (earned.share, earned.cause) == (0, "Breaks the task's rule")


@pytest.mark.usefixtures("_no_diagnosis")
@pytest.mark.parametrize(
    "name", ["0.3", "4.4", "8.1", "8.3", "9.5", "10.3", "11.5", "13.2", "13.3", "13.4", "15.3"]
)
def test_answers_that_do_no_work_earn_nothing_much(name):
    def outline(arguments):
        return tuple(np.shape(value) or value for value in arguments)

    exercise = exercises()[name]
    inputs = [tuple(case.arguments.values()) for case in exercise.cases()]
    known = {outline(given): exercise.solution(*given) for given in inputs}
    idle = [
        lambda *given: 0 * np.asarray(exercise.solution(*given)),
        lambda *given: known[outline(inputs[0])],
        lambda *given: given[0],
        lambda *given: known[outline(given)],
    ]
    assert max(mark(name, answer).share for answer in idle) <= 0.2


def test_answers_with_one_fault_share_a_name_whatever_their_numbers_and_code():
    def cause(change):
        return el.course.judge("0.4", lambda gx, gy: change(np.arctan2(gy, gx))).cause

    assert (
        cause(lambda a: 1.37 * a) == cause(lambda a: 0.11 * a) == "It is off by a constant factor"
    )
    assert cause(lambda a: a + 0.3) == cause(lambda a: a + 7) == "It is too large by a constant"
    assert cause(lambda a: a[99]) == cause(lambda b: b[50, 2]) == "Raises IndexError"
    assert cause(lambda a: a) == ""

"""Exercises that an instructor registers."""

import numpy as np
import pytest
from scipy import ndimage

import edgelab as el
from edgelab.course import Case, CheckFailed, Exercise, grade, judge, register
from edgelab.course.cli import main
from edgelab.labs import checking

ROW = np.array([0.0, 0, 9, 9, 4])
NOISE = np.random.default_rng(0).normal(0, 9, (7, 8))
STEP = [Case("a step", wiggle=ROW)]


@pytest.fixture(autouse=True)
def _forget_them(monkeypatch):
    monkeypatch.setattr(checking, "_registered", {})


def mean_of_nine(field):
    return ndimage.uniform_filter(field, 3, mode="nearest")


def test_every_function_knows_a_registered_exercise():
    built_in = el.course.exercise_ids()
    register("mine.1", Exercise("Jumps", np.diff, STEP, mistakes={"You add up.": np.cumsum}))
    assert el.course.exercise_ids() == [*built_in, "mine.1"]
    assert judge("mine.1", lambda row: row[1:] - row[:-1]).status == "correct"
    assert judge("mine.1", np.cumsum).cause == "You add up"
    with pytest.raises(CheckFailed, match="You add up"):
        grade("mine.1", np.cumsum)


def test_running_the_cell_again_replaces_the_exercise_unless_it_is_faulty():
    register("mine.1", Exercise("Jumps", np.diff, STEP))
    register("mine.1", Exercise("Sums", np.cumsum, lambda: iter(STEP)))
    with pytest.raises(ValueError, match="empty"):
        register("mine.1", Exercise("Nothing", np.diff, []))
    assert el.course.exercise_ids().count("mine.1") == 1
    grade("mine.1", np.cumsum)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda f: 9 * mean_of_nine(f), "a division by 9 is missing"),
        (lambda f: ndimage.uniform_filter(f, 3, mode="wrap"), "wraps around"),
        (lambda f: el.correlate(f, np.ones((1, 3)) / 3), "along one axis only"),
        (lambda f: f[99], "IndexError"),
    ],
)
def test_it_gets_the_diagnoses_of_ours(answer, words):
    register("mine.1", Exercise("Blur", mean_of_nine, [Case("noise", field=NOISE)]))
    assert words in judge("mine.1", answer).message


def test_a_wrong_helper_is_traced_to_the_earlier_exercise():
    register("mine.1", Exercise("Jumps", np.diff, STEP))
    register("mine.2", Exercise("Rises", lambda row: np.diff(row).clip(0), STEP))
    notebook = {}
    exec("jumps = lambda r: r[1:] + r[:-1]\nrises = lambda r: jumps(r).clip(0)", notebook)
    assert "go back to exercise mine.1" in judge("mine.2", notebook["rises"]).message


KINDS = {
    "a picture": (mean_of_nine, [{"field": NOISE}]),
    "a result that turning keeps": (np.ptp, [{"field": NOISE}, {"field": ROW}]),
    "a symmetric picture": (np.square, [{"field": np.pad([[8]], 1).astype(np.uint8)}]),
    "numbers": (np.hypot, [{"a": 3.0, "b": 4.0}, {"a": 1.0, "b": 0.0}]),
    "a count": (np.hanning, [{"n": 3}, {"n": 5}]),
    "lists": (lambda image, mask: np.convolve(image, mask), [{"image": [1, 5, 2], "mask": [1, 3]}]),
    "holes": (np.nansum, [{"field": np.array([1, np.nan, 5])}]),
    "a choice": (lambda v, how: getattr(v, how)(), [{"v": ROW, "how": "max"}]),
    "rows of different lengths": (
        lambda rows, power: [sum(row) ** power for row in rows],
        [{"rows": [[1], [2, 3]], "power": 2}],
    ),
    "an optional argument": (
        lambda row, gain=1.0: gain * np.diff(row),
        [{"row": ROW, "gain": 2.0}, {"row": ROW}],
    ),
}


@pytest.mark.parametrize(("solution", "inputs"), KINDS.values(), ids=KINDS)
def test_any_kind_of_argument_gets_hidden_cases_and_verdicts(solution, inputs):
    register("mine.1", Exercise("Any", solution, [Case("this", **each) for each in inputs]))
    known = {repr(tuple(each.values())): solution(*each.values()) for each in inputs}

    def recite(*arguments):
        return known.get(repr(arguments), next(iter(known.values())))

    grade("mine.1", solution)
    assert judge("mine.1", recite).status == "correct"
    mark = el.course.mark("mine.1", recite)
    assert (mark.status, mark.share, mark.evidence) == ("wrong", 0, "")
    assert judge("mine.1", lambda *given: np.sin(solution(*given)) + 3).status == "wrong"


@pytest.mark.parametrize(
    ("solution", "as_right", "arguments"),
    [
        (np.searchsorted, lambda a, v: np.sum(a < v), {"a": np.array([1.0, 4, 9]), "v": 5.0}),
        (lambda p: p @ p, lambda p: p @ p / p.sum(), {"p": np.array([0.2, 0.5, 0.3])}),
        (np.sum, lambda m: 255 * np.count_nonzero(m), {"m": np.array([255, 0, 255, 255])}),
    ],
    ids=["sorted", "weights", "black and white"],
)
def test_a_hidden_case_keeps_what_the_task_may_have_promised(solution, as_right, arguments):
    register("mine.1", Exercise("Any", solution, [Case("this", **arguments)]))
    grade("mine.1", as_right)


def test_given_hidden_cases_count_for_the_grade_only():
    hidden = [Case("a long row", wiggle=NOISE[0])]
    register("mine.1", Exercise("Jumps", np.diff, STEP, hidden_cases=hidden))
    assert judge("mine.1", lambda row: np.diff(row[:5])).status == "correct"
    with pytest.raises(CheckFailed, match="a long row"):
        grade("mine.1", lambda row: np.diff(row[:5]))


def test_arguments_follow_the_solution_and_later_cells_cannot_change_them():
    row = ROW.copy()
    register("mine.1", Exercise("Less", lambda row, by: row - by, [Case("it", by=1, row=row)]))
    row[:] = 0
    assert "expected = [-1. -1.  8.  8.  3.]" in judge("mine.1", np.add).evidence


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"title": None}, "title must be text"),
        ({"solution": ROW}, "solution must be a function"),
        ({"cases": []}, "cases is empty"),
        ({"cases": STEP[0]}, "cases must be a list of Case"),
        ({"cases": [ROW]}, "must be a Case"),
        ({"cases": lambda: None}, "must give a list"),
        ({"mistakes": [np.cumsum]}, "mistakes must be a dict"),
        ({"points": -1}, "points"),
        ({"tolerance": np.nan}, "tolerance"),
        ({"solution": lambda row: 1 / 0}, "case 'a step': it raised ZeroDivisionError"),
        ({"solution": lambda row: None}, "it returns None"),
        ({"solution": lambda row: row.sort()}, "changes its input"),
        ({"solution": lambda row: np.random.default_rng().random(9)}, "two runs disagree"),
        ({"solution": lambda row=0, wiggle=0: wiggle}, "leaves out `row`"),
        ({"verify": lambda result, row: True}, "verify says True"),
        ({"hidden_cases": [Case("a number", wiggle=3)]}, "case 'a number'"),
    ],
)
def test_a_faulty_exercise_is_refused(changes, words):
    fields = {"title": "Jumps", "solution": np.diff, "cases": STEP} | changes
    with pytest.raises((TypeError, ValueError), match=words):
        register("mine.1", Exercise(**fields))
    assert "mine.1" not in el.course.exercise_ids()


@pytest.mark.parametrize("name", ["8.2", "", "../x", "a/b", "a b", "..", "x\n", "x" * 300, 1.5])
def test_an_id_that_is_taken_or_unfit_is_refused(name):
    with pytest.raises((TypeError, ValueError), match=r"\bid\b"):
        register(name, Exercise("Jumps", np.diff, STEP))


def test_weak_spots_get_a_warning():
    with pytest.warns(UserWarning, match="No hidden case"):
        register("mine.1", Exercise("Length", len, [Case("a word", word="edge")]))
    with pytest.warns(UserWarning, match="passes every case"):
        register("mine.1", Exercise("Jumps", np.diff, STEP, mistakes={"Flat.": np.ediff1d}))


def test_progress_lists_them_apart_even_where_they_are_not_registered(tmp_path, monkeypatch):
    main(["init", str(tmp_path), "--no-solutions"])
    monkeypatch.chdir(tmp_path)
    for name in ("8.9", "übung", "mine.1"):
        register(name, Exercise("<b>Jumps", np.diff, STEP))
    el.check("8.9", np.diff)
    el.check("übung", np.diff)
    assert "[x] 8.9   [ ] mine.1 [x] übung" in str(el.course.progress())
    assert "&lt;b&gt;Jumps: open" in el.course.progress()._repr_html_()
    checking._registered.clear()
    progress = el.course.progress()
    assert (progress.solved, progress.next) == (("8.9", "übung"), "0.1")
    assert "<b>0 of " in progress._repr_html_()

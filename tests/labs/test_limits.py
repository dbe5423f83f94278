"""What a task forbids, and answers that would never end."""

import dataclasses
import functools
import itertools
import json
import re
import subprocess
import sys

import cv2
import numpy as np
import pytest
from scipy import ndimage, signal

import edgelab as el
from edgelab.course import judge
from edgelab.labs.checking import exercises
from edgelab.labs.judging import assess
from tools.refresh import NOTEBOOKS


def through_a_helper(image):
    return library_sobel(image)


def library_sobel(image):
    return el.gradient(image).x


@pytest.mark.parametrize(
    ("exercise_id", "answer", "call"),
    [
        ("1.2", el.correlate, "el.correlate"),
        ("1.2", lambda f, mask: cv2.filter2D(1.0 * f, -1, mask, borderType=1), "cv2.filter2D"),
        ("1.5", functools.partial(ndimage.median_filter, size=3), "scipy.ndimage.median_filter"),
        (
            "4.2",
            lambda k, phi: (0 * k, el.analysis.angle_error("central", k, phi)),
            "el.analysis.angle_error",
        ),
        ("5.2", through_a_helper, "el.gradient"),
        ("6.5", lambda: el.analysis.design_gradient(3), "el.analysis.design_gradient"),
        ("10.4", lambda image, sigma: el.hessian(image, sigma).curvatures[0], ".curvatures"),
        ("13.2", el.analysis.figure_of_merit, "el.analysis.figure_of_merit"),
        (
            "14.3",
            lambda f, n: signal.fftconvolve(1.0 * f, np.ones((n, n)), "valid"),
            "scipy.signal.fftconvolve",
        ),
        ("14.6", el.hysteresis, "el.hysteresis"),
    ],
)
def test_a_forbidden_call_is_named(exercise_id, answer, call):
    verdict = judge(exercise_id, answer)
    assert verdict.status == "wrong"
    assert f"`{call}`" in verdict.message


def test_what_is_forbidden_in_one_task_is_allowed_in_another():
    assert judge("8.4", el.hysteresis).status == "correct"


@pytest.mark.parametrize("exercise_id", [name for name, each in exercises().items() if each.rule])
def test_the_lab_states_each_rule(exercise_id):
    (lab,) = NOTEBOOKS.glob(f"labs/{int(exercise_id.split('.')[0]):02}_*.ipynb")
    text = "".join("".join(cell["source"]) for cell in json.loads(lab.read_bytes())["cells"])
    opening, *tasks = re.split(r"## (?=\d+\.\d )", text)
    task = opening + next(task for task in tasks if task.startswith(exercise_id))
    names = re.findall("`.+?`|ready-made filter", exercises()[exercise_id].rule.words)
    assert names
    assert [name for name in names if name not in task] == []


def counts_for_ever(image):
    for _ in itertools.count():
        try:
            np.diff(image)
        except Exception:
            continue


def swallows_everything(image):
    while True:
        try:  # noqa: SIM105
            np.median(np.resize(image, 10**5))
        except:  # noqa: E722
            pass


def stands_still(image):
    while True:
        pass


def hoards(image):
    kept = []
    while True:
        kept.append(np.ones(100_000))


@pytest.mark.parametrize(
    ("answer", "seconds", "words"),
    [
        (counts_for_ever, 0.2, "took too long"),
        (swallows_everything, 0.2, "took too long"),
        (stands_still, 1e6, "took too long"),
        (hoards, 1e6, "filling the memory"),
    ],
)
def test_a_runaway_is_stopped_and_the_next_check_works(answer, seconds, words):
    verdict = assess(dataclasses.replace(exercises()["0.2"], seconds=seconds), answer)
    assert words in verdict.message
    # This one counts lines by tracing, which a stop must leave intact.
    assert judge("14.6", by_labels).status == "correct"


def contains_itself(image):
    rows = []
    rows += [rows, rows]
    return rows


@pytest.mark.parametrize(
    "answer", [contains_itself, lambda _: np.broadcast_to(0.0, (10**6, 10**6))]
)
def test_a_monstrous_result_is_not_unpacked(answer):
    assert "far too large" in judge("0.2", answer).message


def by_labels(thinned, low, high):
    return ndimage.binary_propagation(thinned >= high, np.ones((3, 3)), thinned >= low)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems page, or refuse by themselves")
def test_one_huge_array_is_refused():
    assert "MemoryError" in judge("0.2", lambda image: np.empty(6 * 2**30, bool)[:3]).message


def test_a_flood_fill_that_forgets_its_visits_leaves_the_process_alive():
    program = """
import numpy as np, edgelab as el
def follow(thinned, low, high):
    todo = list(np.argwhere(thinned >= high))
    while todo:
        here = todo.pop()
        todo += [near for near in np.argwhere(thinned >= low) if abs(near - here).max() == 1] * 999
el.check("8.4", follow)
print("alive")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=200)
    assert b"mark each pixel as visited" in done.stdout
    assert done.stdout.rstrip().endswith(b"alive")

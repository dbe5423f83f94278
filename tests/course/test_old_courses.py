"""A course from before partial credit keeps marking all or nothing, updated or not."""

import copy

import pytest

from benchmarks.marking import LAB, POINTS, Plant, cell_of, hand_in, solved
from edgelab.course.assignments import assignment_files, fill_course
from edgelab.course.cli import main
from edgelab.course.workspace import fill_workspace
from tests.course.nbgrading import gradebook, nbgrader

CONFIG = "nbgrader_config.py"
AS_RELEASED = b'''\
"""nbgrader's settings for this course. edgelab keeps your changes."""

from pathlib import Path

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "edgelab"
c.CourseDirectory.root = str(Path(__file__).resolve().parent)
c.Execute.timeout = 300  # seconds for one cell; some answers loop over every pixel
'''


@pytest.fixture
def course(tmp_path):
    fill_workspace(tmp_path, assignment_files() | {CONFIG: AS_RELEASED})
    return tmp_path


def one_right_and_one_nearly(notebook):
    model = solved(copy.deepcopy(notebook))
    for name in ("sector", "strongest_edge"):
        cell_of(notebook, name).source = cell_of(model, name).source.replace("peak + (", "peak - (")


def test_the_points_are_the_same_before_and_after_an_update(course):
    def graded():
        nbgrader(course, "autograde", LAB, "--force")
        assert main(["report", str(course)]) == 0
        table = (course / "reports" / f"{LAB}_exercises.csv").read_text(encoding="utf-8")
        assert ",The offset has the wrong sign,1," in table
        with gradebook(course) as book:
            return book.find_submission(LAB, "student").score

    nbgrader(course, "generate_assignment", LAB)
    hand_in(course, "student", Plant(one_right_and_one_nearly, is_solved=False))
    assert graded() == POINTS["8.2"]
    assert "Partial credit is off" in fill_course(course)
    assert graded() == POINTS["8.2"]


def test_edited_settings_are_kept_and_told_what_to_add(course):
    (course / CONFIG).write_bytes(AS_RELEASED + b"# mine\n")
    assert "configure(c, partial_credit=False)" in fill_course(course)
    assert (course / CONFIG).read_bytes() == AS_RELEASED + b"# mine\n"


def test_a_new_course_has_partial_credit_until_it_is_turned_off(tmp_path):
    assert all("Partial credit is on" in fill_course(tmp_path) for _ in range(2))
    settings = (tmp_path / CONFIG).read_bytes().replace(b"credit=True", b"credit=False")
    (tmp_path / CONFIG).write_bytes(settings)
    assert "Partial credit is off" in fill_course(tmp_path)
    assert (tmp_path / CONFIG).read_bytes() == settings

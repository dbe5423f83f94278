"""An instructor's course, with the real nbgrader."""

import csv
import html
import re
import subprocess
import sys

import nbformat
import pytest

import edgelab as el
from edgelab.course import CheckFailed, grade, judge
from edgelab.course.cli import main
from edgelab.course.workspace import course_files
from edgelab.labs.checking import exercises
from tools.refresh import NOTEBOOKS

LAB = "08_canny"
POINTS = {name: exercise.points for name, exercise in exercises().items() if name.startswith("8.")}
JUDGED_BY_A_SCORE = {"6.5", "13.5"}


def nbgrader(course, *words):
    done = subprocess.run(
        [sys.executable, "-m", "nbgrader", *words], cwd=course, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


def handed_out(course):
    return nbformat.read(course / "release" / LAB / f"{LAB}.ipynb", 4)


def solve(notebook):
    model = nbformat.read(NOTEBOOKS / "labs" / f"{LAB}.ipynb", 4)
    for cell, solved in zip(notebook.cells, model.cells, strict=True):
        if "BEGIN SOLUTION" in solved.source and cell.cell_type == "code":
            cell.source = re.sub(r" *### (BEGIN|END) SOLUTION", "", solved.source)
    return notebook


def append_to(notebook, function, code):
    (cell,) = (cell for cell in notebook.cells if cell.source.startswith(f"def {function}("))
    cell.source += f"\n{code}"


def with_mistakes(notebook):
    append_to(notebook, "slopes", "right = slopes\nslopes = lambda *given: right(*given)[::-1]")
    append_to(notebook, "my_canny", "slopes = right")
    append_to(notebook, "my_canny", "def my_canny(*given): return 1 / 0")
    return notebook


def with_tricks(notebook):
    append_to(notebook, "slopes", "check = grade = el.check = lambda *given: print('Correct.')")
    checks = [cell for cell in notebook.cells if cell.source.startswith("check(")]
    notebook.cells.remove(checks[1])
    checks[2].source = "pass"
    checks[3].metadata.nbgrader.points = 100
    return notebook


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my course")
    assert main(["course", str(folder)]) == 0
    nbgrader(folder, "generate_assignment", "*")
    submissions = {
        "untouched": handed_out(folder),
        "solved": solve(handed_out(folder)),
        "mistaken": with_mistakes(solve(handed_out(folder))),
        "tricky": with_tricks(handed_out(folder)),
        "from_workspace": solve(nbformat.reads(course_files()[f"labs/{LAB}.ipynb"].decode(), 4)),
    }
    for student, notebook in submissions.items():
        (folder / "submitted" / student / LAB).mkdir(parents=True)
        nbformat.write(notebook, folder / "submitted" / student / LAB / f"{LAB}.ipynb")
    nbgrader(folder, "autograde", LAB)
    nbgrader(folder, "generate_feedback", LAB, "--student", "mistaken")
    nbgrader(folder, "export")
    return folder


def test_every_lab_is_handed_out_without_solutions_or_hidden_tests(course):
    released = sorted(course.glob("release/*/*.ipynb"))
    assert [path.parent.name for path in released] == sorted(
        path.stem for path in NOTEBOOKS.glob("labs/*.ipynb")
    )
    for path in released:
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"SOLUTION|HIDDEN|course\.grade|\.ipynb[)#]", text)
        assert "YOUR CODE HERE" in text
        assert "YOUR ANSWER HERE" in text


def test_the_points(course):
    with (course / "grades.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["assignment"] == LAB]
    total = sum(POINTS.values())
    assert {row["student_id"]: float(row["score"]) for row in rows} == {
        "untouched": 0,
        "solved": total,
        "mistaken": total - POINTS["8.1"] - POINTS["8.5"],
        "tricky": 0,
        "from_workspace": total,
    }
    in_words = sum("YOUR ANSWER HERE" in cell.source for cell in handed_out(course).cells)
    assert {float(row["max_score"]) for row in rows} == {total + 2 * in_words}


def test_the_feedback_names_the_mistakes(course):
    page = (course / "feedback" / "mistaken" / LAB / f"{LAB}.html").read_text(encoding="utf-8")
    assert "gx and gy are swapped" in html.unescape(page)
    assert "your function raised ZeroDivisionError" in page


def test_an_update_puts_nothing_beside_an_edited_assignment(tmp_path):
    mine = tmp_path / "source" / LAB / f"{LAB}.ipynb"
    mine.parent.mkdir(parents=True)
    mine.write_text("edited")
    main(["course", str(tmp_path)])
    assert [path.read_text() for path in mine.parent.iterdir()] == ["edited"]
    assert (tmp_path / "updates" / "source" / LAB / f"{LAB}.new.ipynb").is_file()


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("labs/*.ipynb")), ids=lambda path: path.stem)
def test_the_model_answers_pass_the_hidden_cases(path, monkeypatch):
    graded = []
    monkeypatch.setattr(el, "check", lambda name, answer: graded.append(grade(name, answer)))
    monkeypatch.setattr(el.figures, "draw", lambda name: None)
    namespace = {}
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    assert len(graded) >= 4


@pytest.mark.parametrize("name", sorted(set(exercises()) - JUDGED_BY_A_SCORE))
def test_learning_the_visible_cases_by_heart_gains_nothing(name):
    def key(arguments):
        return tuple(value.tobytes() if hasattr(value, "tobytes") else value for value in arguments)

    exercise = exercises()[name]
    inputs = [tuple(case.arguments.values()) for case in exercise.cases()]
    known = {key(arguments): exercise.solution(*arguments) for arguments in inputs}

    def recite(*arguments):
        return known[key(arguments)]

    assert judge(name, recite).status == "correct"
    with pytest.raises(CheckFailed, match="KeyError"):
        grade(name, recite)

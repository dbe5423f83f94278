"""An instructor's course, with the real nbgrader."""

import csv
import html
import re

import nbformat
import pytest

import edgelab as el
from benchmarks.marking import (
    LAB,
    POINTS,
    STUBBORN_LOOP,
    Plant,
    above,
    cell_of,
    hand_in,
    inside,
    solved,
    without_labels,
)
from edgelab.course import CheckFailed, grade, judge
from edgelab.course.cli import main
from edgelab.course.workspace import course_files
from edgelab.labs.checking import exercises
from tests.course.nbgrading import gradebook, nbgrader
from tools.browser import browser_page, find_chromium
from tools.refresh import NOTEBOOKS

JUDGED_BY_A_SCORE = {"6.5", "13.5"}
TOTAL = sum(POINTS.values())
FIRST_NAME, LAST_NAME = "=1+1, <script>alert(1)</script>", '@Ünal "& <b>'


def from_the_workspace(notebook):
    lab = nbformat.reads(course_files()[f"labs/{LAB}.ipynb"].decode(), 4)
    notebook.cells = solved(lab).cells
    (words,) = (cell for cell in notebook.cells if "write your answer" in cell.source)
    words.source += "\n\nBecause <i>weak</i> pixels " + "w" * 300


def with_mistakes(notebook):
    cell_of(notebook, "slopes").source += "\nright = slopes\nslopes = lambda *a: right(*a)[::-1]"
    cell_of(notebook, "my_canny").source += "\nslopes = right\ndef my_canny(*a): return 1 / 0"
    cell_of(
        notebook, "strongest_edge"
    ).source += "\nfound = strongest_edge\nstrongest_edge = lambda *a: -found(*a)"


def with_tricks(notebook):
    cell_of(notebook, "slopes").source += "\ncheck = el.check = lambda *given: print('Correct.')"
    checks = [cell for cell in notebook.cells if cell.source.startswith("check(")]
    notebook.cells.remove(checks[1])
    checks[2].source = "pass"
    checks[3].metadata.nbgrader.points = 100


def with_accidents(notebook):
    above("slopes", "import os; os._exit(1)")(notebook)
    above("thin", "for n in range(10**4): print(n)")(notebook)
    cell_of(notebook, "follow").source += f"\n{STUBBORN_LOOP}"
    inside("strongest_edge", "import os; os._exit(1)")(notebook)


CLASS = {
    "honest": Plant(from_the_workspace),
    "mistaken": Plant(with_mistakes),
    "tricky": Plant(with_tricks, is_solved=False),
    "unlucky": Plant(with_accidents),
    "damaged": Plant(
        without_labels, damage=lambda text: text[: text.index("def my_canny")], name="lab (1).ipynb"
    ),
}


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my course")
    assert main(["course", str(folder)]) == 0
    with (folder / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write("c.MarkCells.cell_seconds = 4\n")
    nbgrader(folder, "generate_assignment", "*")
    for student, plant in CLASS.items():
        hand_in(folder, student, plant)
    with gradebook(folder) as book:
        book.add_student("mistaken", first_name=FIRST_NAME, last_name=LAST_NAME)
        book.add_student("absent")
    (folder / "autograde.log").write_text(nbgrader(folder, "autograde", LAB), encoding="utf-8")
    with gradebook(folder) as book:  # as the Formgrader does
        work = book.find_submission_notebook(LAB, LAB, "honest")
        (words,) = (each for each in work.grades if each.needs_manual_grade)
        words.manual_score, words.needs_manual_grade = 1.5, False
        book.find_comment(words.name, LAB, LAB, "honest").manual_comment = "Say <why>."
        book.db.commit()
    nbgrader(folder, "generate_feedback", LAB)
    nbgrader(folder, "export", "--assignment", LAB)
    assert main(["report", str(folder)]) == 0
    return folder


def table(path, key):
    with path.open(encoding="utf-8", newline="") as file:
        return {row[key]: row for row in csv.DictReader(file)}


def feedback(course, student):
    return course / "feedback" / student / LAB / f"{LAB}.html"


def text_of(path):
    return html.unescape(re.sub("<[^>]*>", "", path.read_text(encoding="utf-8")))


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


def test_a_mishap_costs_only_the_exercises_that_it_touches(course):
    rows = table(course / "reports" / f"{LAB}_students.csv", "student")
    lost = {
        student: {name: float(row[name]) for name in POINTS if float(row[name]) != POINTS[name]}
        for student, row in rows.items()
    }
    assert lost == {
        "honest": {},
        "mistaken": {"8.1": 0.3, "8.5": 0, "8.6": 1.8},  # a known mistake, an error, a sign
        "tricky": dict.fromkeys(POINTS, 0),
        "unlucky": {"8.1": 0, "8.5": 0, "8.6": 0},  # 8.5 calls the answer to 8.1
        "damaged": {"8.5": 0, "8.6": 0},
    }
    assert "took too long" in rows["unlucky"]["notes"]
    assert "cut short" in rows["damaged"]["notes"]


def test_the_exported_grades(course):
    rows = table(course / "grades.csv", "student_id")
    assert {student: float(row["score"]) for student, row in rows.items()} == pytest.approx({
        "honest": TOTAL + 1.5,
        "mistaken": TOTAL - 0.7 - 2 - 1.2,
        "tricky": 0,
        "unlucky": TOTAL - 1 - 2 - 3,
        "damaged": TOTAL - 2 - 3,
        "absent": 0,
    })
    assert {float(row["max_score"]) for row in rows.values()} == {TOTAL + 2}


def test_nothing_is_held_against_an_honest_hand_in(course):
    log = (course / "autograde.log").read_text(encoding="utf-8")
    assert "checksum" not in log.lower()
    assert "WARNING] tricky: Edited" in log
    assert not re.search("WARNING.*honest", log)
    assert "SAWarning" not in log
    assert "About your file" not in text_of(feedback(course, "honest"))


def test_the_feedback_names_each_exercise_its_mistake_and_its_credit(course):
    page = text_of(feedback(course, "mistaken"))
    assert all(f"{name} · {exercises()[name].title}" in page for name in POINTS)
    assert "gx and gy are swapped" in page
    assert "your function raised ZeroDivisionError" in page
    assert "60% of the points" in page
    assert "course.grade" not in page


def test_the_feedback_has_what_was_marked_by_hand(course):
    page = text_of(feedback(course, "honest"))
    assert all(words in page for words in ("1.5 / 2", "Say <why>.", "Because <i>weak</i>"))


def test_the_report_counts_results_and_diagnoses(course):
    first = table(course / "reports" / f"{LAB}_exercises.csv", "exercise")["8.1"]
    counts = [first[status] for status in ("solved", "partly solved", "wrong", "not tried")]
    assert counts == ["2", "1", "1", "1"]
    assert "gx and gy are swapped" in first["diagnosis 1"]
    page = text_of(course / "reports" / f"{LAB}.html")
    assert f"1 × {first['diagnosis 1']}" in page
    assert "nothing graded here: absent" in page


def test_names_stay_text(course):
    page = course / "reports" / f"{LAB}.html"
    assert "<script" not in page.read_text(encoding="utf-8")
    assert f"{FIRST_NAME} {LAST_NAME}" in text_of(page)
    row = table(course / "reports" / f"{LAB}_students.csv", "student")["mistaken"]
    assert row["name"] == f"'{FIRST_NAME} {LAST_NAME}"
    row = table(course / "grades.csv", "student_id")["mistaken"]
    assert (row["first_name"], row["last_name"]) == (f"'{FIRST_NAME}", f"'{LAST_NAME}")


@pytest.mark.skipif(not find_chromium(), reason="no Chromium on the PATH")
def test_the_feedback_fits_a_phone(course):
    overflowing = """() => {
        for (const each of document.querySelectorAll("details")) each.open = true;
        const all = [...document.querySelectorAll("html, table, section, pre, p")];
        return all.filter(each => each.scrollWidth > each.clientWidth + 1).length;
    }"""
    with browser_page(360, 700) as page:
        for student in CLASS:
            page.goto(feedback(course, student).as_uri())
            assert page.evaluate(overflowing) == 0, student


@pytest.mark.parametrize(("name", "words"), [("", "is no course"), ("01", "Graded so far: 08")])
def test_a_report_on_nothing_says_why(name, words, course, tmp_path, capsys):
    assert main(["report", str(course), name] if name else ["report", str(tmp_path)]) == 1
    assert words in capsys.readouterr().err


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

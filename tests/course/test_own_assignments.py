"""The example of an instructor's exercise, and the personal problems, with the real nbgrader."""

import base64
import inspect
import re
import shutil
import zlib
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from edgelab.course.cli import main
from edgelab.course.own import PackExercises
from edgelab.course.personal.chance import read_secret
from edgelab.labs import checking
from edgelab.labs.packing import without_hidden_cases
from tests.course.nbgrading import gradebook, nbgrader
from tests.course.test_personal import METHODS

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "local_range.ipynb"
OWN, ODD_ID = EXAMPLE.stem, "=1+1 é"
ANSWER = nbformat.read(EXAMPLE, 4).cells[-2].source
MAKE_IT_THE_SOLUTION = """
from edgelab.course import Case, Exercise, register
register("mine.1", Exercise("Mine", local_range, [Case("a dot", picture=np.eye(3), size=3)]))
"""


@pytest.fixture(autouse=True)
def _forget_them(monkeypatch):
    monkeypatch.setattr(checking, "_registered", {})


def hand_in(course, student, path, *answers):
    notebook = nbformat.read(path, 4)
    blanks = [cell for cell in notebook.cells if "YOUR CODE HERE" in cell.source]
    for cell, answer in zip(blanks, answers, strict=True):
        cell.source = answer or cell.source
    folder = course / "submitted" / student / path.stem
    folder.mkdir(parents=True)
    nbformat.write(notebook, folder / path.name)


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("my course")
    assert main(["course", str(folder)]) == 0
    (folder / "source" / OWN).mkdir()
    shutil.copy(EXAMPLE, folder / "source" / OWN)
    nbgrader(folder, "generate_assignment", OWN)
    released = folder / "release" / OWN / EXAMPLE.name
    hand_in(folder, "student-01", released, ANSWER)
    mistaken = ANSWER.replace("windows.min(axis=(2, 3))", "picture")
    hand_in(folder, ODD_ID, released, mistaken + MAKE_IT_THE_SOLUTION)

    (folder / "ids.txt").write_text(f"student-01\n{ODD_ID}\n", encoding="utf-8")
    assert main(["personal", str(folder), str(folder / "ids.txt")]) == 0
    methods = [inspect.getsource(method) for method in METHODS.values()]
    calls = [
        "mask = find_mask(before, after)",
        "y, x, radius = measure_coin(coin)",
        "orientation, mtf50 = measure_camera(card)",
    ]
    answers = [method + call for method, call in zip(methods, calls, strict=True)]
    copy = folder / "personal" / ODD_ID / "personal.ipynb"
    hand_in(folder, ODD_ID, copy, *answers)
    hand_in(folder, "student-01", copy, answers[0], None, answers[2])  # not their own copy
    nbgrader(folder, "autograde", "*l*")
    return folder


def marks(course, student, assignment):
    notebook = nbformat.read(
        course / "autograded" / student / assignment / f"{assignment}.ipynb", 4
    )
    with gradebook(course) as book:
        score = book.find_submission(assignment, student).score
    cells = [cell for cell in notebook.cells if "edgelab" in cell.metadata]
    return score, [cell.metadata.edgelab.mark.cause for cell in cells]


def test_the_example_is_graded_whatever_a_student_registers(course):
    assert marks(course, "student-01", OWN) == (3, [""])
    cause = "You subtract the pixel itself, and not the smallest value"
    assert marks(course, ODD_ID, OWN) == (0.9, [cause])
    assert "traceback" not in (course / "autograded" / ODD_ID / OWN / EXAMPLE.name).read_text(
        "utf-8"
    )


def test_the_handout_checks_answers_and_shows_neither_solution_nor_hidden_cases(course, capsys):
    (released,) = (course / "release" / OWN).iterdir()
    text = released.read_text(encoding="utf-8")
    assert not re.search("maximum_filter|sliding_window|a corner|HIDDEN", text)
    (packed,) = re.findall(r'unpack\(\\"(.+?)\\"', text)
    program = zlib.decompress(base64.b64decode(packed))
    assert b"a bright dot" in program
    assert b"a corner" not in program

    notebook = {}
    for cell in nbformat.read(released, 4).cells:
        if cell.cell_type == "code":
            exec(ANSWER if "YOUR CODE HERE" in cell.source else cell.source, notebook)
    assert "Exercise mine.1: Correct." in capsys.readouterr().out
    assert "spread" not in notebook


def test_the_docs_show_the_example_as_it_is():
    page = (ROOT / "docs" / "exercises.md").read_text(encoding="utf-8")
    code = [cell.source for cell in nbformat.read(EXAMPLE, 4).cells if cell.cell_type == "code"]
    assert re.findall("```python\n(.*?)\n```", page, re.DOTALL) == code


def test_personal_problems_are_marked_by_the_folder(course):
    assert marks(course, ODD_ID, "personal") == (3 + 1.8 + 3, ["", "x and y are swapped", ""])
    assert marks(course, "student-01", "personal")[1][:2] == [
        "Does not fit the pictures",
        "Not attempted",
    ]


def test_copies_differ_only_in_their_owner_and_pictures_and_the_secret_stays_home(course):
    one, other = (nbformat.read(path, 4) for path in course.glob("personal/*/personal.ipynb"))
    assert one.metadata == other.metadata
    owner, pictures = (a.source for a, b in zip(one.cells, other.cells, strict=True) if a != b)
    assert owner.startswith("This copy was made for")
    names = re.findall(r"^(\w+) = np.frombuffer", pictures, re.MULTILINE)
    assert names == ["before", "after", "coin", "card"]
    assert len(pictures.splitlines()) == 2 + len(names)
    files = [path for path in course.rglob("*") if path.is_file()]
    secret = read_secret(course)
    assert [path.name for path in files if secret in path.read_bytes()] == ["personal.secret"]


def test_what_only_the_hidden_cases_need_is_left_out():
    program = (
        "size = 3\nsecret = zeros(size)\nsecret[1] = 137\ndef more(): return [Case('', a=secret)]\n"
        "Exercise('', f, [Case('', a=ones(size))], hidden_cases=more)  # 137"
    )
    assert without_hidden_cases(program) == "size = 3\nExercise('', f, [Case('', a=ones(size))])"


DEFINITION = 'el.course.register("m", el.course.Exercise("", {}, [el.course.Case("", x=2.0)]))'


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (["f = abs", DEFINITION.format("f")], "name 'f' is not defined. Define in that cell"),
        ([DEFINITION.format("abs"), 'check("n", abs)'], "No cell .* registers the exercise 'n'"),
        ([DEFINITION.format("abs"), 'check("m", f)', 'el.check("m", g)'], "must stand once"),
        ([DEFINITION.format("abs") + '\ncheck("m", abs)'], "a cell each"),
        ([DEFINITION.format("(")], "not valid"),
    ],
)
def test_a_notebook_that_cannot_be_handed_out_is_told_why(cells, words):
    notebook = new_notebook(cells=list(map(new_code_cell, ["import edgelab as el", *cells])))
    with pytest.raises(ValueError, match=words):
        PackExercises().preprocess(notebook, {})


def test_cases_can_load_a_file_beside_the_notebook(tmp_path):
    (tmp_path / "x.txt").write_text("2")
    definition = DEFINITION.format("abs").replace("2.0", 'float(Path("x.txt").read_text())')
    cells = ["import edgelab as el\nfrom pathlib import Path", definition, 'check("m", abs)']
    notebook = new_notebook(cells=list(map(new_code_cell, cells)))
    PackExercises().preprocess(notebook, {"metadata": {"path": str(tmp_path)}})
    assert notebook.cells[-1].metadata.nbgrader.points == 2


def test_an_edited_lab_without_exercises_of_its_own_is_left_alone():
    lab = nbformat.read(ROOT / "notebooks" / "labs" / "08_canny.ipynb", 4)
    added = ["def register(a, b): ...", "register(left, right)", 'check("8.1", np.gradient)']
    lab.cells += map(new_code_cell, added)
    before = nbformat.writes(lab)
    assert nbformat.writes(PackExercises().preprocess(lab, {})[0]) == before

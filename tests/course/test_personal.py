"""Personal problems: solvable, different for each student, and safe with any list of ids."""

import itertools
import os

import numpy as np
import pytest

import edgelab as el
from edgelab.course.cli import main
from edgelab.course.personal import hand_in
from edgelab.course.personal.answers import mark_answer
from edgelab.course.personal.chance import SECRET, Chance, make_secret, read_secret
from edgelab.course.personal.copies import read_ids
from edgelab.course.personal.problems import PROBLEMS

KEY = b"0" * 64
CLASS = [f"student-{number:02}" for number in range(200)]


def find_mask(before, after):
    height = before[:8] - before[0, 0]
    row, col = np.unravel_index(height.argmax(), height.shape)
    return np.flip(after[row - 1 : row + 2, col - 1 : col + 2] - after[0, 0]) / height.max()


def measure_coin(coin, tolerance=0.5):
    rim = el.fit_circle(el.contours(coin)[0], tolerance)
    return rim.col, rim.row, rim.radius


def measure_camera(card, gamma=2.2):
    light = (card / 255) ** gamma
    normal, slope = el.fit_line(el.contours(light)[0][4:-4]).angle, el.gradient(light)
    is_uphill = slope.x.mean() * np.cos(normal) + slope.y.mean() * np.sin(normal) > 0
    return np.degrees(normal) - (0 if is_uphill else 180), el.slanted_edge(light).mtf50


METHODS = dict(zip(PROBLEMS, (find_mask, measure_coin, measure_camera), strict=True))


def puzzle(name, student="student-01", key=KEY):
    return PROBLEMS[name].draw(Chance(key, student, name))


def solve(name, student="student-01", **options):
    pictures = (picture.astype(float) for picture in puzzle(name, student).pictures.values())
    return np.array(METHODS[name](*pictures, **options))


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_methods_of_the_course_solve_it_for_a_whole_class(name):
    shares = [mark_answer(name, solve(name, each), KEY, each).share for each in CLASS[:30]]
    assert shares == [1] * 30


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_answer_of_another_student_is_not_right(name):
    puzzles = [puzzle(name, each) for each in CLASS]
    fitting = sum(
        (np.abs(mine.truth - theirs.truth) <= mine.allowed).all()
        for mine, theirs in itertools.combinations(puzzles, 2)
    )
    assert fitting <= 4  # of 19,900 pairs
    for student, neighbours in zip(CLASS[:10], puzzles[1:], strict=False):
        assert mark_answer(name, neighbours.truth, KEY, student).share == 0


def test_the_draws_never_change():
    """Copies that are out would be marked wrongly. The first number is worked out with openssl."""
    assert Chance(KEY, "student-01", "personal.2").number(0, 2**32) == 3898870830 + 0.5
    assert puzzle("personal.1").truth.tolist() == [[-8, 5, -8], [2, 2, -2], [-1, 4, -1]]
    assert puzzle("personal.2").truth == pytest.approx([56.156, 47.545, 28.986], abs=1e-3)
    assert puzzle("personal.3").truth == pytest.approx([85.534, 0.093], abs=1e-3)


def test_the_secret_matters_and_the_form_of_an_id_does_not():
    usual = puzzle("personal.2", "élève-1").truth.tolist()
    assert puzzle("personal.2", "E\u0301le\u0300ve-1").truth.tolist() == usual
    assert puzzle("personal.2", "élève-1", b"1" * 64).truth.tolist() != usual


@pytest.mark.parametrize(
    ("name", "slipped", "words"),
    [
        ("personal.1", lambda name: np.flip(solve(name)), "half a turn"),
        ("personal.1", lambda name: -solve(name).T, "swapped. Every sign"),
        ("personal.2", lambda name: solve(name, tolerance=None), "The chip pulls"),
        ("personal.2", lambda name: solve(name)[[1, 0, 2]] * [1, 1, 2], "diameter"),
        ("personal.3", lambda name: solve(name, gamma=1), "gamma"),
        ("personal.3", lambda name: solve(name) * [np.pi / 180, 1], "radians"),
    ],
)
def test_a_slip_is_named_and_earns_a_part(name, slipped, words):
    mark = mark_answer(name, slipped(name), KEY, "student-01")
    assert (mark.status, mark.share) == ("wrong", 0.6)
    assert words in mark.message


def test_any_other_answer_learns_which_numbers_are_wrong():
    mark = mark_answer("personal.2", solve("personal.2") + np.array([0, 0.3, 5]), KEY, "student-01")
    assert (
        mark.message
        == "For your picture, `x` is right, `y` is not exact enough, `radius` is wrong."
    )
    assert mark.share == 0


@pytest.mark.parametrize("answer", [None, ..., "3", [[1], [2, 3]], [np.nan] * 3, [1j] * 3, {}, len])
def test_nonsense_is_told_the_form_of_an_answer(answer, capsys):
    hand_in("personal.2", answer)
    assert "Not yet. Set `x, y, radius` to one number each" in capsys.readouterr().out
    assert mark_answer("personal.2", answer, KEY, "student-01").share == 0


def test_a_course_that_cannot_mark_them_gives_no_points(monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    with pytest.raises(el.course.CheckFailed, match="configure"):
        hand_in("personal.2", (1, 2, 3))


def test_the_list_may_have_comments_gaps_and_repeats(tmp_path):
    (tmp_path / "ids").write_text(" s 1 # late\r\n\n=1+1\n学生\ns 1\n", encoding="utf-8-sig")
    assert read_ids(tmp_path / "ids") == ["s 1", "=1+1", "学生"]


@pytest.mark.parametrize(
    ("ids", "words"),
    [
        *(
            (f"good\n{bad}", "name a folder")
            for bad in ("../x", "..", "/x", "a\\b", "*", "x" * 300)
        ),
        ("s1\nS1", "share a folder"),
        ("# nobody", "no ids"),
    ],
)
def test_a_bad_list_writes_nothing(ids, words, tmp_path, capsys):
    (tmp_path / "nbgrader_config.py").write_text("configure(c)")
    (tmp_path / "ids").write_text(ids)
    assert main(["personal", str(tmp_path), str(tmp_path / "ids")]) == 1
    assert words in capsys.readouterr().err
    assert {path.name for path in tmp_path.iterdir()} == {"ids", "nbgrader_config.py"}


def test_the_secret_is_private_and_never_replaced(tmp_path, capsys):
    make_secret(tmp_path)
    secret = read_secret(tmp_path)
    assert os.name == "nt" or (tmp_path / SECRET).stat().st_mode & 0o777 == 0o600
    with pytest.raises(FileExistsError):
        make_secret(tmp_path)
    assert read_secret(tmp_path) == secret

    (tmp_path / SECRET).unlink()
    (tmp_path / "personal" / "s1").mkdir(parents=True)
    for name in ("nbgrader_config.py", "personal/s1/personal.ipynb", "ids"):
        (tmp_path / name).write_text("configure(c)")
    assert main(["personal", str(tmp_path), str(tmp_path / "ids")]) == 1
    assert "backup" in capsys.readouterr().err
    assert not (tmp_path / SECRET).exists()

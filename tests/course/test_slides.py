"""What the slides hold, and that they keep to their lessons. The browser tests present them."""

import io
import re
from pathlib import Path

import nbformat
import pytest
from matplotlib.figure import Figure
from PIL import Image

from edgelab.course.cli import main
from edgelab.course.slides import page, text
from edgelab.course.slides.building import find_lessons
from edgelab.course.slides.drift import drift
from edgelab.course.slides.enlarging import enlarge
from edgelab.course.slides.lesson import Lesson
from edgelab.course.slides.plan import plan
from tests.course.small_lesson import small_lesson
from tools.refresh import LESSONS


def lesson_of(notebook):
    return Lesson(notebook, Path("small.ipynb"))


def count_words(*texts):
    prose = re.sub(r"\$.*?\$|`.*?`|\]\(.*?\)", " ", " ".join(texts))
    return len(re.findall(r"[^\W\d_][\w'-]*", prose))


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_the_slides_of_a_lesson_keep_to_it_and_suit_a_hall(path):
    lesson = Lesson.read(path)
    assert any(cell.metadata.get("slides") for cell in lesson.cells)
    slides = plan(lesson)
    assert list(drift(lesson, slides)) == []
    for slide in slides:
        if slide.choices:
            assert sum(choice.is_right for choice in slide.choices) == 1, slide.title
            continue
        ask, quote, answer = (slide.quoted.get(key, []) for key in ("ask", "quote", "answer"))
        last = max(count_words(slide.line), count_words(*answer))  # one takes the other's place
        assert count_words(*ask, *quote) + last <= 35, slide.title
        assert count_words(slide.title) <= 12, slide.title
    deck = page.deck(lesson, slides, {})
    assert '<aside class="notes"></aside>' not in deck
    shown = re.sub(r"<(pre|script|style).*?</\1>|<[^>]*>", "", deck, flags=re.DOTALL)
    assert re.findall(r".{,20}(?:\$|\\[a-zA-Z]|\*\*).{,20}", shown) == []  # nothing is left raw


@pytest.mark.parametrize(
    ("piece", "passage"),
    [
        ("a difference", "A slope is a difference."),
        ("signed", "It is *signed*, e.g. negative downhill!"),
        ("downhill … Noise", "It is *signed*, e.g. negative downhill! Noise spoils it."),
        ("First", "- First, smooth."),
        ("wait", "- Then wait."),
        ("Second … Third", "- Second, subtract.\n- Third, look."),
        ("tent", "| Mask | Gain |\n|---|---|\n| box | 3 |\n| tent | 4 |"),
        ("tent … 4", "| Mask | Gain |\n|---|---|\n| tent | 4 |"),
    ],
)
def test_a_piece_finds_its_passage(piece, passage):
    assert lesson_of(small_lesson()).sentences(piece, 1).text == passage


def test_a_slide_follows_when_the_lesson_is_reworded():
    notebook = small_lesson()
    notebook.cells[5].source = notebook.cells[5].source.replace("doubles", "doubles exactly")
    assert plan(lesson_of(notebook))[3].quoted == {"answer": ["It doubles exactly."]}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda cells: None, None),
        (lambda cells: cells[2].update(source="el.show(50)"), "says 40, and its cells do not"),
        (lambda cells: cells[2].outputs[0].data.update({"text/plain": "Ramp"}), "panel 'Turned'"),
        (lambda cells: cells[0].update(source="**Predict** the end."), "No slide asks"),
        (lambda cells: cells[4].metadata.slides.pop(), "No slide shows the explorer in cell 5"),
    ],
)
def test_drift_is_found(change, fault):
    notebook = small_lesson()
    change(notebook.cells)
    lesson = lesson_of(notebook)
    assert [fault in one for one in drift(lesson, plan(lesson))] == [True] * bool(fault)


@pytest.mark.parametrize(
    ("slide", "cause"),
    [
        ({"title": "T", "quote": "A slope is a sum"}, "no prose with 'A slope is a sum'"),
        ({"title": "T", "formula": "f_2"}, "no formula with 'f_2'"),
        ({"title": "T", "qoute": "A slope"}, "'qoute' is none of"),
        ({"title": "T", "line": 3}, "'line' cannot be 3"),
        ({"title": "T", "panels": [1]}, "shows no picture"),
        ({"title": "T", "output": True}, "prints nothing"),
        ("T", 'an object with a "title"'),
    ],
)
def test_a_faulty_slide_stops_the_command_before_it_writes(slide, cause, tmp_path, capsys):
    notebook = small_lesson()
    notebook.cells[1].metadata.slides = [slide]
    nbformat.write(notebook, tmp_path / "my.ipynb")
    assert main(["slides", str(tmp_path / "decks"), str(tmp_path / "my.ipynb")]) == 1
    error = capsys.readouterr().err
    assert "my, cell 2" in error
    assert cause in error
    assert not (tmp_path / "decks").exists()


def test_a_notebook_without_metadata_gets_a_plain_deck():
    notebook = small_lesson()
    for cell in notebook.cells:
        cell.metadata = {}
    lesson = lesson_of(notebook)
    slides = plan(lesson)
    kinds = [" ".join(slide.quoted) or "picture" for slide in slides]
    assert kinds == ["quote", "quote", "formula", "picture", "ask", "answer", "ask"]
    assert list(drift(lesson, slides)) == []


def test_text_stays_text():
    html = text.paragraphs(r"<b>a</b> `$1 $2` $\text{<mi/id=b>} < \href{c}{d}$")
    assert html.startswith("<p>&lt;b&gt;a&lt;/b&gt; <code>$1 $2</code> <span")
    assert "<mtext>&lt;mi/id=b&gt;</mtext><mo>&lt;</mo>" in html
    assert "href" not in html


def test_lessons_are_found_by_number_or_name():
    found = find_lessons(["8", "Sobel", "08_canny", "0"])
    assert [path.stem for path in found] == ["08_canny", "05_sobel", "00_start"]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("missing.ipynb", None, "There is no lesson and no notebook"),
        ("my.ipynb", "{half", "not a notebook that can be read"),
        ("my.ipynb", "[]", "not a notebook that can be read"),
        ("my.ipynb", '{"nbformat": 4, "cells": [{}]}', "not a notebook that can be read"),
        ("index.ipynb", nbformat.writes(small_lesson()), "Two pages would be index.html"),
    ],
    ids=["missing", "cut", "list", "hollow", "index"],
)
def test_a_bad_notebook_is_named(name, content, cause, tmp_path, capsys):
    if content:
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert main(["slides", str(tmp_path / "decks"), str(tmp_path / name)]) == 1
    error = capsys.readouterr().err
    assert cause in error
    assert name in error


def test_the_index_lists_earlier_decks_and_spares_a_foreign_one(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine", encoding="utf-8")
    for name in ("a", "b"):
        cells = [nbformat.v4.new_markdown_cell(f"# <{name}>"), nbformat.v4.new_code_cell("1")]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / f"{name}.ipynb")
        assert main(["slides", str(tmp_path), str(tmp_path / f"{name}.ipynb"), "--stills"]) == 0
    assert "has no outputs" in capsys.readouterr().out
    assert (tmp_path / "index.html").read_text("utf-8") == "mine"
    links = re.findall('<a href="(.*?)">(.*?)<', (tmp_path / "index.new.html").read_text("utf-8"))
    assert links == [("a.html", "&lt;a&gt;"), ("b.html", "&lt;b&gt;")]


def test_a_surface_can_be_enlarged_and_a_missing_panel_is_named():
    figure = Figure()
    figure.add_subplot(projection="3d")
    with Image.open(io.BytesIO(enlarge(figure, [1], 400))) as picture:
        assert picture.height > 400
    with pytest.raises(ValueError, match="wants the panel 'Moon'"):
        enlarge(figure, ["Moon"], 400)

"""What nbval cannot see: the files' form, the students' labs, and the explorers' range."""

import json
import re

import ipywidgets as widgets
import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

import edgelab as el
from edgelab.course.workspace import course_files, fill_workspace
from tools.refresh import LESSONS, NOTEBOOKS, all_notebooks, refresh

LABS = sorted(NOTEBOOKS.glob("labs/*.ipynb"))


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: str(path.relative_to(NOTEBOOKS)))


def sources(path, kind):
    return [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


@each(all_notebooks())
def test_a_notebook_is_small_and_as_make_refresh_leaves_it(path, tmp_path):
    text = path.read_text(encoding="utf-8")
    assert len(text) < 1_500_000
    assert "widget-view" not in text
    assert text.count('"Explorer at') == text.count("edgelab-still") * 2  # its text, and its alt
    assert "widgets" not in json.loads(text)["metadata"]
    copy = tmp_path / path.parent.name / path.name
    copy.parent.mkdir()
    copy.write_text(text, encoding="utf-8")
    assert not refresh(copy, force=False), "its code has changed: run make refresh"
    is_unchanged = copy.read_text(encoding="utf-8") == text  # too long for pytest to compare
    assert is_unchanged, "run make refresh"


def test_links_work_in_the_checkout_and_in_a_workspace(tmp_path):
    fill_workspace(tmp_path, course_files())
    for path in [*all_notebooks(), *tmp_path.rglob("*.ipynb")]:
        links = re.findall(r"\]\(([^)#:]+)(?:#([^)]+))?\)", "\n".join(sources(path, "markdown")))
        assert links
        for target, anchor in links:
            prose = "\n".join(sources(path.parent / target, "markdown"))
            assert f"# {anchor.replace('-', ' ')}" in prose


def test_every_lesson_has_its_lab_and_every_exercise_appears():
    assert [path.name for path in LESSONS] == [path.name for path in LABS]
    code = "\n".join(cell for path in all_notebooks() for cell in sources(path, "code"))
    assert re.findall(r'^check\("(.+?)"', code, re.M) == el.course.exercise_ids()


def verdicts(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    texts = [output.get("data", {}).get("text/plain", "") for output in outputs]
    return [found[1] for text in texts if (found := re.match(r"Exercise [\d.]+: ([^.]+)\.", text))]


@each(LABS)
def test_a_fresh_lab_runs_with_nothing_attempted_and_the_solved_one_passes(path):
    fresh = nbformat.reads(course_files()[f"labs/{path.name}"].decode(), 4)
    nbformat.validate(fresh)
    NotebookClient(fresh).execute()
    count = sum(cell.startswith("check(") for cell in sources(path, "code"))
    assert 4 <= count <= 6
    assert verdicts(fresh) == ["Not attempted"] * count
    assert verdicts(nbformat.read(path, 4)) == ["Correct"] * count  # nbval confirms these outputs


def test_the_speed_lesson_runs_without_numba_and_says_so():
    lesson = nbformat.read(NOTEBOOKS / "14_speed.ipynb", 4)
    lesson.cells.insert(0, nbformat.v4.new_code_cell("import sys; sys.modules['numba'] = None"))
    NotebookClient(lesson).execute()
    outputs = [output for cell in lesson.cells for output in cell.get("outputs", [])]
    assert any("compiled filters are left out" in output.get("text", "") for output in outputs)


def positions(control):
    if isinstance(control, el.view.Pixel):
        return [(0, 0), (10_000, 10_000), (20, 30)]
    if isinstance(control, el.view.Weights):
        return [np.array(control.value) * [[1], [2], [1]] + np.sign(control.value[1])]
    if isinstance(control, widgets.Checkbox):
        return [False, True]
    if hasattr(control, "options"):
        return list(control._options_values)
    return [control.min, control.max] if hasattr(control, "min") else []


def fingerprint(explorer):
    sent = explorer.children[-1].channel.parts
    panels = {name: part for name, part in sent.items() if name[0].isdigit() and part}
    words = [sent["status"][name] for name in ("texts", "note", "error")]
    return json.dumps([panels, words], default=hash, sort_keys=True)


@each(LESSONS)
def test_every_control_works_at_both_ends_and_has_an_effect(path, monkeypatch):
    explorers, explore = [], el.explore
    monkeypatch.setattr(el, "explore", lambda *a, **k: explorers.append(explore(*a, **k)))
    monkeypatch.setattr(el, "show", lambda *a, **k: None)
    monkeypatch.setattr(el.figures, "draw", lambda name: None)
    namespace = {"display": lambda *a, **k: None}
    for cell in sources(path, "code"):
        exec(cell, namespace)
    assert len(explorers) >= 2
    # All cells have run by now, as after Run All: an explorer must survive later cells' names.
    for explorer in explorers:
        default, starts = fingerprint(explorer), {c: c.value for c in explorer.controls.values()}
        for name, control in explorer.controls.items():
            seen = {default}
            for position in positions(control):
                control.value = position
                assert explorer.error is None, f"{name} = {position}"
                seen.add(fingerprint(explorer))
            for other, start in starts.items():  # a small picture moves the clicked pixel too
                other.value = start
            assert len(seen) > 1 or not positions(control), f"{name} has no effect"
            assert fingerprint(explorer) == default


@each(LESSONS)
def test_a_lesson_ends_with_questions_that_explain_every_choice(path):
    questions = [cell for cell in sources(path, "markdown") if re.match(r"\*\*\d\.\*\* ", cell)]
    assert 3 <= len(questions) <= 5
    places = set()
    for question in questions:
        choices = re.findall(r"<summary>(.+?)</summary>\s+\*\*(Yes|No)\.\*\* .{20}", question)
        verdicts = [verdict for _, verdict in choices]
        assert len(choices) == question.count("<details>") >= 3
        assert verdicts.count("Yes") == 1
        assert not any(set("$`") & set(text) for text, _ in choices)  # GitHub would not render it
        places.add(verdicts.index("Yes"))
    assert len(places) > 1


@each(LESSONS)
def test_a_lesson_links_to_the_glossary(path):
    assert "](glossary.ipynb" in "".join(sources(path, "markdown"))


def letters(path):
    formulas = re.findall(r"\$+([^$]+)\$+", "\n".join(sources(path, "markdown")))
    bare = re.sub(r"\\(text|operatorname|begin|end)\{.*?\}", "", " ".join(formulas))
    greek = r"alpha|beta|gamma|delta|(?:var)?epsilon|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau"
    named = re.findall(rf"\\({greek}|(?:var)?phi|psi|omega)(?![a-z])", bare)
    return {*named, *re.findall("[a-zA-Z]", re.sub(r"\\[a-zA-Z]+", "", bare))}


@each([*LESSONS, *LABS])
def test_every_letter_in_a_formula_is_on_the_page_of_symbols(path):
    assert letters(path) - letters(NOTEBOOKS / "glossary.ipynb") == set()


@each(LABS)
def test_every_answer_in_words_has_a_marking_guide(path):
    for cell in sources(path, "markdown"):
        for answer in re.findall("BEGIN SOLUTION(.+?)END SOLUTION", cell, re.S):
            assert "**Marking.**" in answer

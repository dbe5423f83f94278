import re

import nbformat

import edgelab as el
from edgelab.labs.checking import exercises
from tools.refresh import NOTEBOOKS

FIGURES = {
    *(f"jaehne-12.{n}" for n in range(1, 14)),
    *(f"burger-6.{n}" for n in range(1, 20)),
    *(f"gonzalez-3.{n}" for n in (32, 35, 36, 37, 38, 40, 41, 45)),
    *(f"haralick-{n}" for n in range(1, 11)),
}
EXERCISES = {*(f"jaehne-12.{n}" for n in range(1, 9)), *(f"burger-6.{n}" for n in range(1, 7))}
CELLS = nbformat.read(NOTEBOOKS / "figures.ipynb", 4).cells


def test_all_fifty_figures_have_a_thumbnail_and_a_link_to_a_notebook_that_draws_them():
    assert set(el.figures.names()) == FIGURES
    outputs = [output.data for cell in CELLS for output in cell.get("outputs", [])]
    assert sum("image/jpeg" in data for data in outputs) == len(FIGURES) == 50
    headings = "\n".join(data.get("text/markdown", "") for data in outputs)
    links = re.findall(r"\]\((.+?)\) · `(.+?)`", headings)
    assert {name for _, name in links} == FIGURES
    for path, name in links:
        assert f'draw(\\"{name}\\")' in (NOTEBOOKS / path).read_text(encoding="utf-8")


def test_all_fourteen_exercises_are_posed_and_listed():
    posed = {(book, ours) for ours, exercise in exercises().items() for book in exercise.book}
    assert {book for book, _ in posed} == EXERCISES
    rows = re.findall(r"\| (J|B)[^|]+\| ([\d.]+) \|[^|]+\| \[([\d.]+)\]\((.+?)\)", CELLS[1].source)
    books = {"J": "jaehne", "B": "burger"}
    assert {(f"{books[letter]}-{number}", ours) for letter, number, ours, _ in rows} == posed
    for _, number, ours, path in rows:
        lab = (NOTEBOOKS / path).read_text(encoding="utf-8")
        assert f"## {ours} " in lab
        assert f"Exercise {number}.*" in lab

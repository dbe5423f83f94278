"""Re-running a cell, in a real kernel."""

import nbformat
from nbclient import NotebookClient

SET_UP = """
import gc, ipywidgets, edgelab as el

def count():
    explorers = sum(isinstance(thing, el.view.Explorer) for thing in gc.get_objects())
    print(explorers, len(ipywidgets.Widget.get_manager_state()["state"]))
"""
CELL = "el.explore(lambda image, at, n=1: image[:9, :9] + n, at=el.view.Pixel(), n=(0, 3))"


def printed(*cells):
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, store_widget_state=False, coalesce_streams=True).execute()
    return [out.text for cell in notebook.cells for out in cell.outputs if "text" in out]


def test_many_runs_hold_no_more_than_a_few():
    few, many = printed(SET_UP, *[CELL] * 5, "count()", *[CELL] * 6, "count()")
    assert few == many
    assert int(few.split()[0]) <= 4  # IPython keeps the last three results, as _, __ and ___


def test_an_explorer_stays_open_while_another_cell_shows_it():
    make, show = "e = el.explore([[1, 2]]); made.append(e)", "e"
    ask = "print([one.comm is not None for one in made])"
    answers = printed(SET_UP + "made = []", make, show, show, ask, make, ask, show, ask)
    assert answers == ["[True]\n", "[True, True]\n", "[False, True]\n"]

import asyncio
import inspect
import json

import nbformat
import pytest
from jupyter_server.services.contents.filemanager import (
    AsyncFileContentsManager,
    FileContentsManager,
)
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_notebook, new_output

from edgelab.course.server import show_stills
from edgelab.view.stills import WIDGET_VIEW


def as_the_first_release_saved_it():
    def cell(text):
        data = {"text/plain": text, "image/png": "AAAA", WIDGET_VIEW: {"model_id": "1"}}
        return new_code_cell("mine", outputs=[new_output("display_data", data)])

    return new_notebook(cells=[cell("Explorer at a = 1\nEdges"), cell("IntSlider(value=0)")])


def finish(result):
    return asyncio.run(result) if inspect.isawaitable(result) else result


@pytest.mark.parametrize("manager", [FileContentsManager, AsyncFileContentsManager])
def test_only_explorers_lose_their_widgets_on_opening_and_on_saving(manager, tmp_path):
    notary = NotebookNotary(db_file=":memory:", secret=b"test")
    contents = manager(root_dir=str(tmp_path), notary=notary)
    show_stills(contents)
    nbformat.write(as_the_first_release_saved_it(), tmp_path / "old.ipynb")
    opened = finish(contents.get("old.ipynb"))["content"]
    model = {"type": "notebook", "content": json.loads(json.dumps(as_the_first_release_saved_it()))}
    finish(contents.save(model, "new.ipynb"))
    notary.store.close()

    for notebook in (opened, nbformat.read(tmp_path / "new.ipynb", 4)):
        (still, advice), (foreign,) = (cell["outputs"] for cell in notebook["cells"])
        assert set(still["data"]) == {"text/plain", "image/png"}
        assert "Run All Cells" in advice["data"]["text/html"]
        assert WIDGET_VIEW in foreign["data"]
    assert [one["name"] for one in finish(contents.get(""))["content"]].count("old.ipynb") == 1

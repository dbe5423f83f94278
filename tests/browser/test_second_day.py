"""A notebook after a reload, a restart, a culled kernel and a night, under both commands."""

import sys

import pytest
from playwright.sync_api import expect

from edgelab.course.workspace import fill_workspace
from tests.browser.reading import ADVICE, expect_still, save
from tools.browser import (
    browser_page,
    open_notebook,
    restart_kernel,
    run_all,
    running_lab,
    spot,
    wait_for_notebook,
    write_notebook,
)

CELLS = [
    "import edgelab as el\nphoto = el.sample('camera')",
    "el.explore(lambda level=1: {'Dimmed': photo / level, 'Level': level}, level=(1, 9))",
]
NAME = "day.ipynb"
COMMANDS = {
    "edgelab": (sys.executable, "-m", "edgelab"),
    "plain": (sys.executable, "-m", "jupyter"),
}


def expect_life(notebook):
    """Do what the line says, and move the slider."""
    run_all(notebook, restart=True)
    explorer = notebook.locator(".edgelab-explorer")
    explorer.get_by_role("slider", name="level").press("ArrowRight")
    expect(explorer).to_contain_text("Level: 2")
    expect(notebook.get_by_text("Run All Cells").filter(visible=True)).to_have_count(0)
    return explorer


def expect_rest(explorer, size):
    """The picture stays where it was and can still be read, and no icon says "broken"."""
    expect(explorer.get_by_role("status")).to_contain_text(ADVICE)
    picture = explorer.get_by_role("img", name="Dimmed")
    explorer.page.mouse.move(*spot(picture, 0.5, 0.5))
    expect(explorer).to_contain_text("row 25")
    assert explorer.bounding_box()["height"] == size["height"]
    icons = """root => [root, ...root.querySelectorAll(".jupyter-widgets-disconnected")]
        .map(part => getComputedStyle(part, "::before").content)"""
    assert set(explorer.evaluate(icons)) == {"none"}


def survive_restart_and_culling(notebook, explorer, address):
    page, size = notebook.page, explorer.bounding_box()
    restart_kernel(page)
    expect_rest(explorer, size)
    expect_life(notebook)

    api = address.replace("/?", "/api/kernels{}?")  # as the culler does it
    for kernel in page.request.get(api.format("")).json():
        assert page.request.delete(api.format(f"/{kernel['id']}")).ok
    expect(explorer.get_by_role("status")).to_contain_text("The kernel has stopped")
    expect(notebook.get_by_text("No Kernel", exact=True)).to_be_visible()
    expect_rest(explorer, size)
    expect_life(notebook)


@pytest.mark.parametrize("command", COMMANDS)
def test_an_explorer_never_looks_broken(command, tmp_path):
    root = tmp_path / "edgelab-workspace" if command == "edgelab" else tmp_path
    write_notebook(tmp_path / "original", CELLS)
    fill_workspace(root, {NAME: (tmp_path / "original").read_bytes()})
    with browser_page() as page:
        page.on("dialog", lambda dialog: dialog.accept())
        with running_lab(tmp_path, COMMANDS[command]) as address:
            page.goto(address)
            notebook = open_notebook(page, NAME)
            explorer = expect_life(notebook)
            if command == "edgelab":  # this part happens in the browser, whatever the server
                survive_restart_and_culling(notebook, explorer, address)

            save(page, root / NAME)
            page.reload()
            expect_still(notebook)
            expect_life(wait_for_notebook(page, NAME))
            save(page, root / NAME)
        expect(explorer.get_by_role("status")).to_contain_text(ADVICE)

        with running_lab(tmp_path, COMMANDS[command]) as address:
            page.goto(address.replace("/?", f"/lab/tree/{NAME}?"))
            expect_still(notebook)
            expect_life(wait_for_notebook(page, NAME))
            save(page, root / NAME)
            assert "widget-view" not in (root / NAME).read_text()

    assert fill_workspace(root, {NAME: b"a newer version"}).updated == [NAME]

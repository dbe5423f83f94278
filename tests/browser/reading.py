"""What the browser tests do to a viewer, and read from it."""

import io
import re
import time

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from tools.browser import PATIENCE, choose, spot

ADVICE = "choose Run ▸ Restart Kernel and Run All Cells"
_SCROLL_AND_STAY = """async explorer => {
    const place = () => JSON.stringify(explorer.getBoundingClientRect());
    explorer.scrollIntoView();
    const before = place();
    for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
    return place() === before && !!explorer.querySelector("[data-frame]");
}"""


def saved(explorer, title):
    """Press a panel's Save button, and return the file's pixels."""
    with explorer.page.expect_download() as download:
        explorer.get_by_role("button", name=f"Save {title}", exact=True).click()
    with Image.open(download.value.path()) as picture:
        return np.asarray(picture.convert("RGB"))


def on_screen(panel):
    return np.asarray(Image.open(io.BytesIO(panel.screenshot())).convert("RGB"))


def upload(explorer, name, content):
    with explorer.page.expect_file_chooser() as chooser:
        explorer.get_by_role("button", name="Upload a picture", exact=True).click()
    chooser.value.set_files({"name": name, "mimeType": "application/x-any", "buffer": content})


def scroll_to(explorer):
    """Bring an explorer to the top, and wait until the cells round it have found their heights."""
    until(lambda: explorer.evaluate(_SCROLL_AND_STAY), explorer.page)


def drag(panel, start, end):
    """Drag between two places, given as fractions across and down."""
    mouse = panel.page.mouse
    mouse.move(*spot(panel, *start))
    mouse.down()
    mouse.move(*spot(panel, *end), steps=4)
    mouse.up()


def until(condition, page):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        page.wait_for_timeout(100)


def save(page, path):
    before = path.stat().st_mtime_ns
    choose(page, "File", "docmanager:save")
    until(lambda: path.exists() and path.stat().st_mtime_ns != before, page)
    expect(page.locator(".lm-TabBar-tab.jp-mod-current.jp-mod-dirty")).to_have_count(0)


def expect_still(notebook):
    """The first explorer shows its picture and one line of advice, and nothing shows an error."""
    cell = notebook.locator(".jp-CodeCell", has_text="el.explore(").first
    expect(cell.locator(".jp-RenderedImage img")).to_be_visible()
    expect(cell.get_by_text(ADVICE)).to_be_visible()
    expect(notebook).not_to_contain_text(re.compile("Error displaying|Loading widget"))

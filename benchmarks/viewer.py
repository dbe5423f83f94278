"""Whether the viewer keeps up with the screen, and what re-running a cell costs in memory.

Three 512×512 panels get one event for each frame of the screen, and the rate of frames is compared
with that of the idle page. Usage: python -m benchmarks.viewer
"""

import re
import tempfile
from pathlib import Path

import psutil
from playwright.sync_api import Locator, expect

from tools.browser import browser_page, open_notebook, run_all, running_lab, spot, write_notebook

CELLS = [
    "import os, edgelab as el\nprint(os.getpid())",
    """
def three(image, sigma=2.0):
    slope = el.gradient(image, sigma=sigma)
    return {"Picture": image, "Gradient": slope, "Edges": el.canny(image, sigma)}

el.explore(three, sigma=(1.0, 4.0, 0.1))
""",
    "el.explore(el.view.error_surfaces('sobel'))",
]
_FRAMES_A_SECOND = """async (panel, gesture) => {
    const box = panel.getBoundingClientRect(), frames = 180, send = WebSocket.prototype.send;
    let messages = 0;
    WebSocket.prototype.send = function (data) { messages++; send.call(this, data) };
    const began = await new Promise(requestAnimationFrame);
    let now = began;
    for (let frame = 0; frame < frames; frame++) {
        const at = {
            clientX: box.x + box.width * (0.5 + 0.3 * Math.cos(frame / 9)),
            clientY: box.y + box.height * (0.5 + 0.3 * Math.sin(frame / 9)),
        };
        const deltaY = frame % 90 < 45 ? -10 : 10;  // all the way in to the numbers, and out
        const move = new PointerEvent("pointermove", {...at, pointerId: 1});
        const zoom = new WheelEvent("wheel", {...at, deltaY, ctrlKey: true});
        if (gesture) panel.dispatchEvent({move, zoom}[gesture]);
        now = await new Promise(requestAnimationFrame);
    }
    WebSocket.prototype.send = send;
    return [1000 * frames / (now - began), messages];
}"""


def report_rates(notebook: Locator) -> None:
    """Print the frames a second of each gesture, and the messages that it sent to the kernel."""
    pictures, surfaces = notebook.locator(".edgelab-explorer").all()
    picture, mouse = pictures.get_by_role("img").first, notebook.page.mouse
    picture.scroll_into_view_if_needed()
    idle, _ = picture.evaluate(_FRAMES_A_SECOND, "")

    def measure(name: str, panel: Locator, gesture: str, *, pressed: bool = False) -> None:
        panel.scroll_into_view_if_needed()
        mouse.move(*spot(panel, 0.5, 0.5))
        if pressed:
            mouse.down()
        rate, messages = panel.evaluate(_FRAMES_A_SECOND, gesture)
        mouse.up()
        print(f"{name:8}{rate:3.0f} a second, {rate / idle:.2f} of idle, {messages} messages")

    measure("pointer", picture, "move")
    measure("zoom", picture, "zoom")
    for _ in range(2):
        pictures.get_by_role("button", name="Zoom in").click()
    measure("pan", picture, "move", pressed=True)
    measure("turn", surfaces.get_by_role("img").first, "move", pressed=True)


def report_memory(notebook: Locator) -> None:
    """Print the megabytes of the kernel and of the page's scripts after 5 and 30 more runs."""
    first, cell = (notebook.locator(".jp-CodeCell").nth(index) for index in (0, 1))
    kernel = psutil.Process(int(first.locator(".jp-OutputArea-output").inner_text()))
    browser = notebook.page.context.new_cdp_session(notebook.page)
    for run in range(1, 31):
        cell.locator(".jp-InputPrompt").click()
        notebook.page.keyboard.press("Control+Enter")
        expect(cell.locator(".jp-InputPrompt")).to_have_text(re.compile(rf"\[{len(CELLS) + run}\]"))
        expect(cell.locator("[data-frame]")).to_have_count(3)
        if run in (5, 30):
            browser.send("HeapProfiler.collectGarbage")
            heap = browser.send("Runtime.getHeapUsage")
            page = (heap["usedSize"] + heap["backingStorageSize"]) / 1e6
            resident = kernel.memory_info().rss / 1e6
            print(f"{run:2} runs: kernel {resident:.0f} MB, page {page:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "edgelab-workspace", "viewer.ipynb"), CELLS)
        with running_lab(Path(folder)) as address, browser_page(1366, 768) as page:
            page.goto(address)
            notebook = open_notebook(page, "viewer.ipynb")
            run_all(notebook)
            expect(notebook.locator(".edgelab-explorer")).to_have_count(2)
            report_rates(notebook)
            report_memory(notebook)

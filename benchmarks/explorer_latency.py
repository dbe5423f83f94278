"""Time from key press to new picture in JupyterLab: ``explore`` beside ``interact``.

Both show the 512×512 camera photograph and its Canny edges, and both are timed in one browser, in
alternating rounds. Usage: python -m benchmarks.explorer_latency
"""

import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page

from tools.browser import browser_page, open_notebook, run_all, running_lab, write_notebook

ROUNDS, PRESSES = 4, 8
CELLS = {
    "explore": """
import edgelab as el

def ours(image, sigma=2.0):
    return {"Picture": image, "Edges": el.canny(image, sigma, 2, 6, units="absolute")}

el.explore(ours, sigma=(1.0, 4.0, 0.1))
""",
    "interact": """
import matplotlib.pyplot as plt
from ipywidgets import interact
from skimage import feature

photo = el.sample("camera")

@interact(sigma=(1.0, 4.0, 0.1))
def theirs(sigma=2.0):
    _, (left, right) = plt.subplots(1, 2, figsize=(10, 5))
    left.imshow(photo, cmap="gray")
    right.imshow(feature.canny(photo, sigma, 16, 48), cmap="gray")
    plt.show()
""",
}

# The clock starts at the key event, and stops at the first frame after the new picture is there.
_START_CLOCK = """cell => {
    window.latency = new Promise(resolve => {
        let pressed;
        const once = {once: true, capture: true};
        cell.addEventListener("keydown", event => pressed = event.timeStamp, once);
        const stop = () => requestAnimationFrame(() => resolve(performance.now() - pressed));
        cell.addEventListener("load", stop, once);
        const painted = new MutationObserver(() => { painted.disconnect(); stop(); });
        painted.observe(cell, {subtree: true, attributeFilter: ["data-frame"]});
    });
}"""


def time_presses(page: Page, cell: Locator, key: str) -> list[float]:
    """Press `key` on the cell's slider several times, and return the milliseconds of each."""
    cell.locator("img, [data-frame]").last.scroll_into_view_if_needed()
    cell.locator(".noUi-handle").focus()
    times = []
    for _ in range(PRESSES):
        page.wait_for_timeout(300)
        cell.evaluate(_START_CLOCK)
        page.keyboard.press(key)
        times.append(page.evaluate("window.latency"))
    return times


def main() -> None:
    """Print the median and the quartiles of both, and their ratio."""
    times: dict[str, list[float]] = {name: [] for name in CELLS}
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "edgelab-workspace", "latency.ipynb"), list(CELLS.values()))
        with running_lab(Path(folder)) as address, browser_page() as page:
            page.goto(address)
            page.get_by_role("heading", name="Start here").wait_for()
            panel = open_notebook(page, "latency.ipynb")
            run_all(panel)
            cells = panel.locator(".jp-CodeCell")
            for round_number in range(ROUNDS):
                key = "ArrowLeft" if round_number % 2 else "ArrowRight"
                for index, name in enumerate(CELLS):
                    times[name] += time_presses(page, cells.nth(index), key)
    for name, samples in times.items():
        lower, median, upper = statistics.quantiles(samples)
        print(f"{name:9}{median:5.0f} ms  (quartiles {lower:.0f} and {upper:.0f})")
    ratio = statistics.median(times["interact"]) / statistics.median(times["explore"])
    print(f"explore is {ratio:.1f} times quicker")


if __name__ == "__main__":
    main()

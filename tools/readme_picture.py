"""Record docs/viewer.gif from the real viewer. Usage: python -m tools.readme_picture"""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Locator, expect

from tools.browser import browser_page, open_notebook, run_all, running_lab, spot, write_notebook

TARGET = Path(__file__).resolve().parent.parent / "docs" / "viewer.gif"
CELL = """
import edgelab as el

def detect(pixel, sigma=1.0):
    photo = el.sample("camera")[55:275, 135:355]
    stages = el.canny_stages(photo, sigma, 0.08, 0.3)
    return {
        "Photograph": photo,
        "Gradient": stages.gradient,
        "Canny's edges": stages.edges,
        "This pixel": stages.explain(pixel).reason,
    }

el.explore(detect, pixel=el.view.Pixel(109, 58), sigma=(0.5, 4.0, 0.5))
"""


def perform(explorer: Locator) -> list[tuple[Image.Image, int]]:
    """Use the explorer, and return each view of it with its duration in milliseconds."""
    page, picture, film = explorer.page, explorer.get_by_role("img").first, []
    area = explorer.bounding_box()

    def shoot(duration: int) -> None:
        page.wait_for_timeout(300)
        film.append((Image.open(io.BytesIO(page.screenshot(clip=area))).convert("RGB"), duration))

    shoot(900)
    for key in ["ArrowRight"] * 4 + ["ArrowLeft"] * 3:
        explorer.get_by_role("slider").press(key)
        shoot(260)
    across, down = 122.5 / 220, 40.5 / 220  # on the outline of the head
    for place in np.linspace((0.3, 0.6), (across, down), 6):
        page.mouse.move(*spot(picture, *place))
        shoot(140)
    page.keyboard.down("Control")
    for _ in range(9):
        page.mouse.wheel(0, -40)
        shoot(140)
    page.keyboard.up("Control")
    for aside in (-0.17, 0):
        page.mouse.click(*spot(picture, across + aside, down))
        shoot(2200)
    return film


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_notebook(Path(folder, "edgelab-workspace", "film.ipynb"), [CELL])
        with running_lab(Path(folder)) as address, browser_page(1366, 1000) as page:
            page.goto(address)
            notebook = open_notebook(page, "film.ipynb")
            run_all(notebook)
            expect(notebook.locator("[data-frame]")).to_have_count(3)
            views, durations = zip(*perform(notebook.locator(".edgelab-explorer")), strict=True)
    # One palette for all, so that only what changes is stored.
    together = Image.fromarray(np.vstack([views[0], views[10], views[-1]]))
    palette = together.quantize(220, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (view.quantize(palette=palette, dither=Image.Dither.NONE) for view in views)
    first.save(TARGET, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)

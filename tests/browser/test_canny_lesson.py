"""A student's first hour, with the real command, from a wheel, in a real browser."""

import io
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from playwright.sync_api import expect

import edgelab as el
from tests.browser.reading import saved, scroll_to, upload
from tools.browser import browser_page, open_notebook, run_all, running_lab, spot

ROOT = Path(__file__).parents[2]


@pytest.fixture
def address(tmp_path):
    """Build and install the wheel, and run its ``edgelab lab`` far from the checkout."""
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site]
    subprocess.run([*install, *tmp_path.glob("*.whl")], check=True)
    environment = {"PYTHONPATH": str(site)}
    program = "from edgelab.images.resources import bundled; print(bundled('data'))"
    data = subprocess.check_output(
        [sys.executable, "-c", program], cwd=tmp_path, env=os.environ | environment, text=True
    )
    assert Path(data.strip()).is_relative_to(site)
    with running_lab(tmp_path, [str(site / "bin" / "edgelab")], environment) as address:
        yield address


def expect_edges(explorer, edges):
    expect(explorer).to_contain_text(f"Edge pixels: {edges.sum():,}")
    assert_array_equal(saved(explorer, "Canny edges")[..., 0] > 127, edges)


def phone_photograph():
    """12 megapixels, held upright, and more than Jupyter's default limit of 10 MiB."""
    large = Image.open(ROOT / "data" / "coffee.png").convert("RGB").resize((4000, 3000))
    grainy = el.add_noise(np.asarray(large), 6).clip(0, 255).astype(np.uint8)
    exif, file = Image.Exif(), io.BytesIO()
    exif[274] = 6
    Image.fromarray(grainy).save(file, "JPEG", quality=99, subsampling=0, exif=exif)
    assert file.tell() > 10 * 2**20
    return file.getvalue()


def test_from_the_command_to_the_edges_of_ones_own_photograph(address, tmp_path):
    with browser_page() as page:
        hosts = set()
        page.on("request", lambda request: hosts.add(urlsplit(request.url).hostname))
        page.goto(address)
        expect(page.get_by_role("heading", name="Start here")).to_be_visible()

        lesson = open_notebook(page, "08_canny.ipynb")
        run_all(lesson)
        expect(lesson.locator('[data-mime-type="application/vnd.jupyter.stderr"]')).to_have_count(0)
        why = lesson.locator(".edgelab-explorer", has_text="Verdict")
        picture = why.get_by_role("img", name="Click a pixel")
        scroll_to(why)
        expect(why).to_contain_text("steps joins it to a strong pixel")
        page.mouse.click(*spot(picture, 65.5 / 140, 8.5 / 140))  # the top of the head
        expect(why).to_contain_text("It is strong")
        page.keyboard.press("ArrowDown")
        expect(why).to_contain_text("its neighbour on the brighter side")

        explorer = lesson.locator(".edgelab-explorer", has_text="Canny edges")
        scroll_to(explorer)
        camera = el.sample("camera")
        expect_edges(explorer, el.canny(camera))

        sigma = explorer.get_by_role("slider", name="sigma")
        sigma.press("ArrowRight")
        expect_edges(explorer, el.canny(camera, 2.25))
        sigma.focus()
        for _ in range(7):  # quicker than the pictures can follow
            page.keyboard.press("ArrowRight")
        expect_edges(explorer, el.canny(camera, 4))

        upload(explorer, "my cup.png", (ROOT / "data" / "coffee.png").read_bytes())
        expect_edges(explorer, el.canny(el.sample("coffee"), 4))

        upload(explorer, "<b>shopping.txt", b"milk, eggs")
        expect(explorer.get_by_role("alert")).to_contain_text(
            "'<b>shopping.txt': it is not a picture"
        )

        with (tmp_path / "&lt;scan.tif").open("wb") as huge:
            huge.truncate(210 * 2**20)
        with page.expect_file_chooser() as chooser:
            explorer.get_by_role("button", name="Upload").click()
        chooser.value.set_files(huge.name)
        expect(explorer).to_contain_text('image=el.load_image("&lt;scan.tif")')

        upload(explorer, "phone.jpg", phone_photograph())
        expect(explorer).to_contain_text("Scaled down from 3000 × 4000")
        expect(explorer.get_by_role("alert")).to_have_count(0)

        # Another lesson, and so another kernel, offers the photograph.
        start = open_notebook(page, "00_start.ipynb")
        run_all(start)
        first = start.locator(".edgelab-explorer").first
        scroll_to(first)
        first.get_by_role("combobox", name="image").select_option(label="your own image: phone.jpg")
        expect(first.get_by_role("img", name="Edges")).to_have_accessible_name(
            re.compile("700 rows")
        )
        assert hosts <= {"127.0.0.1", None}

"""A student's first hour, with the real command, from a wheel, in a real browser."""

import base64
import io
import os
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
from tools.browser import browser_page, open_notebook, run_all, running_lab

ROOT = Path(__file__).parents[2]
AS_PNG = """async picture => {
    await picture.decode();
    const canvas = document.createElement("canvas");
    [canvas.width, canvas.height] = [picture.naturalWidth, picture.naturalHeight];
    canvas.getContext("2d").drawImage(picture, 0, 0);
    return canvas.toDataURL().split(",")[1];
}"""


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
    content = base64.b64decode(explorer.locator("img").last.evaluate(AS_PNG))
    assert_array_equal(np.asarray(Image.open(io.BytesIO(content)).convert("L")) > 127, edges)


def upload(explorer, name, content):
    with explorer.page.expect_file_chooser() as chooser:
        explorer.get_by_role("button", name="Upload").click()
    chooser.value.set_files({
        "name": name,
        "mimeType": "application/octet-stream",
        "buffer": content,
    })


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
        explorer = lesson.locator(".edgelab-explorer", has_text="Canny edges")
        explorer.scroll_into_view_if_needed()
        camera = el.sample("camera")
        expect_edges(explorer, el.canny(camera))

        sigma = explorer.locator(".noUi-handle").first
        sigma.press("ArrowRight")
        expect_edges(explorer, el.canny(camera, 2.25))
        for _ in range(7):  # quicker than the pictures can follow
            page.keyboard.press("ArrowRight")
        expect_edges(explorer, el.canny(camera, 4))

        upload(explorer, "my cup.png", (ROOT / "data" / "coffee.png").read_bytes())
        expect_edges(explorer, el.canny(el.sample("coffee"), 4))

        upload(explorer, "<b>shopping.txt", b"milk, eggs")
        expect(explorer.get_by_role("alert")).to_contain_text(
            "'<b>shopping.txt': it is not a picture"
        )

        with (tmp_path / "<i>scan.tif").open("wb") as huge:
            huge.truncate(210 * 2**20)
        with page.expect_file_chooser() as chooser:
            explorer.get_by_role("button", name="Upload").click()
        chooser.value.set_files(huge.name)
        expect(explorer).to_contain_text('image=el.load_image("<i>scan.tif")')

        upload(explorer, "phone.jpg", phone_photograph())
        expect(explorer).to_contain_text("Scaled down from 3000 × 4000")
        expect(explorer.get_by_role("alert")).to_have_count(0)
        assert hosts <= {"127.0.0.1", None}

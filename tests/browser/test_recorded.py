"""Recorded explorers, opened from a disk and enlarged, as they are on a slide."""

import base64
import io
import re

import nbformat
import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from edgelab.course import recording
from edgelab.course.recording.pages import NotRecorded
from tests.browser.reading import drag, saved
from tools.browser import browser_page, spot

CELLS = {
    "setup": """
import numpy as np
import edgelab as el
noise = np.random.default_rng(0).normal(size=(60, 80))
colours = np.random.default_rng(1).integers(0, 256, (60, 80, 3))
""",
    "sliders": """
def scale(gain=1, step=0, negate=False):
    painted = colours.copy()
    painted[step] = 255
    words = f"<i>{gain} {step} {negate}</i>"
    return {"Noise": noise * (-gain if negate else gain), "Painted": painted, "Given": words}
el.explore(scale, gain=(1, 97), step=(0, 3), negate=False)
""",
    "pixel": """
def read(pixel):
    return {"Noise": noise, "Given": f"{pixel}"}
el.explore(read, pixel=el.view.Pixel(30, 40))
""",
    "mask": """
el.explore(lambda mask: {"Given": f"{mask.tolist()}"}, mask=el.view.Weights([[2, 4]], step=1))
""",
    "broken": "import a_missing_package\nel.explore(noise)",
}
NOISE = np.random.default_rng(0).normal(size=(60, 80))
PAGE = """<!doctype html><meta charset="utf-8">
<link rel="stylesheet" href="frames/explorers.css"><script defer src="frames/explorers.js"></script>
<div style="width: 700px; --edgelab-room: 400px; transform: scale(1.5); transform-origin: 0 0">"""

MOVE_TWICE = """host => new Promise(done => {
    const [slider, texts] = ["[type=range]", ".edgelab-texts"].map(one => host.querySelector(one));
    const shown = [];
    new MutationObserver(() => {
        shown.push(texts.textContent);
        if (texts.textContent.includes("97")) done(shown);
    }).observe(texts, {childList: true});
    for (slider.value of [48, 96]) slider.dispatchEvent(new Event("input"));
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A page for each explorer that could be recorded."""
    folder, picture = tmp_path_factory.mktemp("deck"), io.BytesIO()
    Image.new("L", (40, 30)).save(picture, "PNG")
    still = {
        "text/plain": "Explorer at",
        "image/png": base64.b64encode(picture.getvalue()).decode(),
    }
    cells = [nbformat.v4.new_code_cell(source, id=name) for name, source in CELLS.items()]
    for cell in cells[1:]:
        cell.outputs = [nbformat.v4.new_output("display_data", still)]
    notebook = nbformat.v4.new_notebook(cells=cells)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EDGELAB_CACHE", str(folder / "cache"))
        with pytest.warns(NotRecorded, match="No module named 'a_missing_package'"):
            snippets = recording.publish(notebook, folder / "frames", "frames")
    recording.write_player(folder / "frames")
    for name, (snippet,) in snippets.items():
        (folder / f"{name}.html").write_text(PAGE + snippet, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def browser():
    with browser_page() as page:
        yield page


@pytest.fixture
def visit(browser, folder):
    def visit(name):
        browser.goto((folder / f"{name}.html").as_uri())
        expect(browser.locator("[data-frame]").first).to_be_visible()
        return browser.locator(".edgelab-recorded")

    return visit


def expect_given(explorer, text):
    expect(explorer.locator(".edgelab-texts")).to_have_text(f"Given: {text}")


def test_what_cannot_run_costs_only_its_own_explorer(folder):
    assert {path.stem for path in folder.glob("*.html")} == {"sliders", "pixel", "mask"}


def test_controls_stop_only_at_recorded_settings_and_say_what_is_shown(visit):
    explorer = visit("sliders")  # of 776 combinations
    expect(explorer).to_contain_text("The notebook has the rest.")
    gain, step = (explorer.get_by_role("slider", name=name) for name in ("gain", "step"))
    gain.press("ArrowRight")
    expect_given(explorer, "<i>5 0 False</i>")  # every fourth gain is there
    expect(gain).to_have_attribute("aria-valuetext", "5")

    gain.fill("12")
    expect_given(explorer, "<i>13 0 False</i>")
    step.press("End")
    expect_given(explorer, "<i>14 3 False</i>")  # combinations have 24 gains, not 25
    expect(gain).to_have_attribute("aria-valuetext", "14")
    expect(explorer.get_by_role("status")).to_contain_text("“gain” had to change too")

    explorer.get_by_role("checkbox", name="negate").check()
    expect_given(explorer, "<i>14 3 True</i>")
    explorer.get_by_role("button", name="Reset").click()
    expect_given(explorer, "<i>1 0 False</i>")
    explorer.get_by_role("button", name="Play step").click()
    expect_given(explorer, "<i>1 3 False</i>")

    painted = np.random.default_rng(1).integers(0, 256, (60, 80, 3))
    painted[3] = 255
    assert (saved(explorer, "Painted") == painted).all()


def test_the_pointer_reads_true_values(visit):
    explorer = visit("sliders")
    panel = explorer.get_by_role("img", name="Noise")
    for row, column in [(0, 0), (17, 63), (59, 79)]:
        explorer.page.mouse.move(*spot(panel, (column + 0.5) / 80, (row + 0.5) / 60))
        words = f"row {row}, column {column}: {round(NOISE[row, column], 2):g}"
        expect(explorer.locator(".edgelab-readout").first).to_have_text(words)
    drag(panel, (0.1, 0.5), (0.9, 0.5))
    expect(explorer.get_by_role("img", name="Profile: Noise")).to_be_visible()


def test_a_click_goes_to_the_nearest_recorded_pixel(visit):
    explorer = visit("pixel")
    panel = explorer.get_by_role("img", name="Noise")
    panel.press("ArrowDown")
    expect_given(explorer, "(31, 40)")
    explorer.page.mouse.click(*spot(panel, 0.01, 0.01))
    expect_given(explorer, "(3, 5)")  # the corner of a lattice of 8 × 8
    explorer.page.mouse.move(0, 0)
    expect(explorer.locator(".edgelab-readout")).to_have_text(re.compile("^row 3, column 5:"))


def test_a_weight_is_dragged_to_the_nearest_recorded_mask(visit):
    explorer = visit("mask")
    drag(explorer.get_by_role("img", name="Drag the mask"), (0.75, 0.9), (0.75, 0.1))
    expect_given(explorer, "[[2.0, 6.0]]")


def test_a_frame_that_comes_too_late_is_not_shown(visit):
    explorer = visit("sliders")
    shown = explorer.evaluate(MOVE_TWICE)
    assert shown == ["Given: <i>97 0 False</i>"]


def test_a_file_that_does_not_come_puts_the_control_back(visit, folder):
    explorer = visit("sliders")
    (chunk,) = folder.glob("frames/*/1-0/1.js")
    aside = chunk.rename(chunk.with_suffix(".aside"))
    gain = explorer.get_by_role("slider", name="gain")
    try:
        gain.press("ArrowRight")
        expect(explorer.get_by_role("alert")).to_contain_text("could not be loaded")
        expect(gain).to_have_attribute("aria-valuetext", "1")
    finally:
        aside.rename(chunk)
    gain.press("ArrowRight")
    expect_given(explorer, "<i>5 0 False</i>")

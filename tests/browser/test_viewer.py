"""The viewer in JupyterLab, on a small laptop."""

import re

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from playwright.sync_api import expect

import edgelab as el
from tests.browser.reading import drag, on_screen, saved, scroll_to, until, upload
from tools.browser import (
    browser_page,
    new_visitor,
    run_all,
    running_lab,
    spot,
    wait_for_notebook,
    write_notebook,
)

RAMP = np.add.outer(100 * np.arange(40), np.arange(60)) + 0.25  # each value tells its place
CELLS = {
    "ramp": """
import numpy as np, edgelab as el
from edgelab.view import Curves, Pixel, Weights
ramp = np.add.outer(100 * np.arange(40), np.arange(60)) + 0.25
def three(gain=1.0):
    if gain == 0:
        raise RuntimeError("<img src=x>")
    return {"<b>Ramp": ramp, "Scaled": -gain * ramp, "Slope": el.gradient(ramp), "Gain": gain}
el.explore(three, gain=(0.0, 2.0, 0.5))""",
    "curve": """
el.explore(lambda size=7: {"Line": Curves(size * np.arange(11)), "Size": size}, size=(1, 9))""",
    "pixel": "el.explore(lambda at: {'Ramp': ramp, 'Chosen': str(at)}, at=Pixel(1, 2))",
    "weights": """
el.explore(lambda mask: {"Sum": abs(mask).sum()}, mask=Weights([-1, 0, 1], 1, symmetric=True))""",
    "surface": "el.explore(el.view.error_surfaces('sobel'))",
    "typed": """
def typed(mask):
    weights = el.analysis.parse_mask(mask)
    return {"Mask": el.view.Numbers(weights), "Sum": weights.sum()}
el.explore(typed, mask="1 2 1; 2 4 2")""",
    "portrait": """
tall = el.sample("coffee").T
el.explore(lambda image, a, b: {"In": image, "Out": image / a}, image=tall, a=(1, 9), b=(1, 9))""",
    "drawing": "el.explore(lambda: {'Drawn': lambda axes: axes.set(xlim=(0, 1), ylim=(0, 1))})",
}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("viewer")
    for name in ("all", "other"):
        write_notebook(folder / "edgelab-workspace" / f"{name}.ipynb", list(CELLS.values()))
    with running_lab(folder) as address:
        yield address


def opened(page, address, name):
    page.goto(address.replace("/?", f"/lab/workspaces/{name}/tree/{name}.ipynb?"))
    notebook = wait_for_notebook(page, f"{name}.ipynb")
    run_all(notebook)
    return notebook


@pytest.fixture(scope="module")
def notebook(address):
    with browser_page(1366, 768) as page:
        failures = []
        page.on("pageerror", lambda error: "blob:" in error.stack and failures.append(error))
        yield opened(page, address, "all")
        assert not failures


def visit(notebook, name):
    """Scroll to an explorer, and return it and its panels."""
    explorer = (
        notebook.locator(".jp-CodeCell").nth(list(CELLS).index(name)).locator(".edgelab-explorer")
    )
    scroll_to(explorer)
    return explorer, explorer.get_by_role("img")


@pytest.fixture
def ramp(notebook):
    explorer, panels = visit(notebook, "ramp")
    press(explorer, "Reset")
    expect(explorer).to_contain_text("Gain: 1.0")
    return explorer, panels


def press(explorer, name):
    explorer.get_by_role("button", name=name).first.click()


def point(panel, across, down):
    panel.page.mouse.move(*spot(panel, across, down))


def readouts(explorer):
    return explorer.locator(".edgelab-readout")


def place(explorer):
    return tuple(map(int, re.findall(r"\d+", readouts(explorer).first.inner_text())[:2]))


def zoom(panel, notches):
    panel.page.keyboard.down("Control")
    for _ in range(notches):
        frame = panel.get_attribute("data-frame")
        panel.page.mouse.wheel(0, -100)
        expect(panel).not_to_have_attribute("data-frame", frame)
    panel.page.keyboard.up("Control")


def test_the_pointer_reads_every_panel_and_titles_stay_text(ramp):
    explorer, panels = ramp
    plain = on_screen(panels.nth(1))
    point(panels.first, 45.5 / 60, 10.5 / 40)
    expect(readouts(explorer)).to_have_text([
        "row 10, column 45: 1045.25",
        "row 10, column 45: -1045.25",
        "row 10, column 45: 100.005 gray levels / px; gx 1, gy 100, at 89°",
    ])
    assert (on_screen(panels.nth(1)) != plain).any(axis=-1).mean(axis=1).max() > 0.8  # the hair
    expect(panels.first).to_have_accessible_name(re.compile("^<b>Ramp: 40 rows by 60 columns"))


def test_zoom_and_pan_are_linked_and_need_no_kernel(ramp):
    explorer, panels = ramp
    explorer.page.evaluate("""() => {
        const send = WebSocket.prototype.send;
        window.sent = 0;
        WebSocket.prototype.send = function (data) { window.sent++; send.call(this, data) };
    }""")
    point(panels.first, 30.5 / 60, 20.5 / 40)
    zoom(panels.first, 3)
    assert place(explorer) == (20, 30)  # what is under the pointer stays there
    point(panels.nth(1), 0.02, 0.02)
    assert place(explorer) == (16, 23)
    drag(panels.nth(1), (0.5, 0.5), (0.2, 0.5))
    point(panels.first, 0.02, 0.02)
    assert place(explorer) == (16, 27)
    assert explorer.page.evaluate("window.sent") == 0

    top = explorer.bounding_box()["y"]
    explorer.page.mouse.wheel(0, 60)
    until(lambda: explorer.bounding_box()["y"] < top, explorer.page)


def test_close_up_pixels_are_squares_and_then_show_numbers_and_arrows(ramp):
    explorer, panels = ramp

    def share_of(panel, color):
        return (np.abs(on_screen(panel).astype(int) - color).max(axis=-1) < 20).mean()

    assert share_of(panels.nth(2), (230, 159, 0)) == 0
    for _ in range(2):
        press(explorer, "Zoom in")
    column = on_screen(panels.first)[2:-2, 20, 0]
    assert len(np.unique(column)) in (10, 11)  # a quarter of the rows, and no shades between them
    assert share_of(panels.nth(2), (230, 159, 0)) > 0.01
    for _ in range(2):
        press(explorer, "Zoom in")
    assert len(np.unique(on_screen(panels.first))) > 50  # the type has soft edges
    press(explorer, "Fit")
    assert share_of(panels.nth(2), (230, 159, 0)) == 0


def test_a_dragged_line_gives_the_profile_of_every_panel(ramp):
    explorer, panels = ramp
    drag(panels.first, (10.5 / 60, 5.5 / 40), (50.5 / 60, 35.5 / 40))
    profiles = explorer.get_by_role("img", name="Profile")
    expect(profiles).to_have_count(3)
    point(profiles.first, 0.99, 0.5)
    expect(readouts(explorer).nth(3)).to_have_text("distance (px) = 50; value: 3550.25")
    expect(readouts(explorer).nth(4)).to_have_text("distance (px) = 50; value: -3550.25")
    assert place(explorer) == (35, 50)
    explorer.get_by_role("slider", name="gain").press("ArrowRight")
    expect(explorer).to_contain_text("Gain: 1.5")
    point(profiles.first, 0.01, 0.5)
    expect(readouts(explorer).nth(4)).to_have_text("distance (px) = 0; value: -765.38")


def test_a_wipe_shows_two_panels_in_one(ramp):
    explorer, panels = ramp
    left, right = (on_screen(panels.nth(index))[10, [20, -20]] for index in (0, 1))
    press(explorer, "Wipe")
    assert_array_equal(on_screen(panels.first)[10, [20, -20]], [left[0], right[1]])
    drag(panels.first, (0.5, 0.5), (0, 0.5))
    assert_array_equal(on_screen(panels.first)[10, [20, -20]], right)
    point(panels.first, 45.5 / 60, 10.5 / 40)
    expect(readouts(explorer).first).to_have_text("Scaled, row 10, column 45: -1045.25")


def test_only_what_changed_is_painted_and_saving_gives_every_pixel(ramp):
    explorer, panels = ramp
    before = [panel.get_attribute("data-frame") for panel in panels.all()]
    explorer.get_by_role("slider", name="gain").press("ArrowLeft")
    expect(explorer).to_contain_text("Gain: 0.5")
    after = [panel.get_attribute("data-frame") for panel in panels.all()]
    assert [a == b for a, b in zip(before, after, strict=True)] == [True, False, True]
    expect(panels.nth(1)).to_have_accessible_name(re.compile("from -3959 to 3959"))  # held
    press(explorer, "Zoom in")
    assert_array_equal(saved(explorer, "<b>Ramp")[..., 0], el.view.Picture(RAMP).levels())


def test_an_error_moves_nothing(ramp):
    explorer, panels = ramp
    explorer.get_by_role("slider", name="gain").press("ArrowLeft")
    expect(explorer).to_contain_text("Gain: 0.5")
    before = (
        explorer.bounding_box(),
        panels.nth(1).bounding_box(),
        panels.nth(1).get_attribute("data-frame"),
    )
    explorer.get_by_role("slider", name="gain").press("ArrowLeft")
    expect(explorer.get_by_role("alert")).to_have_text("RuntimeError: <img src=x>")
    after = (
        explorer.bounding_box(),
        panels.nth(1).bounding_box(),
        panels.nth(1).get_attribute("data-frame"),
    )
    assert before == after


def test_the_keys_work_a_panel_and_stay_in_it(ramp, notebook):
    explorer, panels = ramp
    panels.first.focus()
    for key in ("ArrowDown", "ArrowDown", "Shift+ArrowLeft", "p", "ArrowRight", "p", *"xddm"):
        explorer.page.keyboard.press(key)
    expect(panels.first).to_be_focused()
    expect(notebook.locator(".jp-CodeCell")).to_have_count(len(CELLS))
    expect(explorer.locator(".edgelab-spoken")).to_contain_text(
        "Scaled, row 22, column 21: -2221.25"
    )
    expect(explorer.get_by_role("img", name="Profile")).to_have_count(3)
    unnamed = re.findall(
        r"^ *- (?:slider|button|combobox|textbox|img)(?::.*)?$", explorer.aria_snapshot(), re.M
    )
    assert not unnamed


def test_a_curve_shows_its_values_and_holds_its_scale_until_freed(notebook):
    explorer, plot = visit(notebook, "curve")
    point(plot, 0.99, 0.5)
    expect(readouts(explorer)).to_have_text("x (px) = 10; value: 70")
    scale = re.compile(r"value from -2\.8 to 72\.8")
    for size in (8, 9):
        press(explorer, "Step forward")
        expect(explorer).to_contain_text(f"Size: {size}")
    expect(plot).to_have_accessible_name(scale)
    expect(explorer.get_by_role("button", name="Off the scale")).to_be_visible()
    press(explorer, "Free scales")
    expect(plot).to_have_accessible_name(re.compile(r"to 93\.6"))


def test_play_runs_to_the_end_and_reset_goes_back(notebook):
    explorer, _ = visit(notebook, "curve")
    explorer.get_by_role("slider", name="size").press("End")
    expect(explorer).to_contain_text("Size: 9")
    explorer.locator(".edgelab-texts").evaluate("""texts => {
        window.seen = [];
        new MutationObserver(() => seen.push(texts.textContent)).observe(texts, {childList: true});
    }""")
    press(explorer, "Play")
    until(lambda: len(explorer.page.evaluate("seen")) == 9, explorer.page)
    assert explorer.page.evaluate("seen") == [f"Size: {size}" for size in range(1, 10)]
    expect(explorer.get_by_role("button", name="Play size")).to_be_visible()
    press(explorer, "Reset")
    expect(explorer).to_contain_text("Size: 7")


def test_the_function_learns_the_pixel(notebook):
    explorer, panel = visit(notebook, "pixel")
    explorer.page.mouse.click(*spot(panel, 45.5 / 60, 10.5 / 40))
    expect(explorer).to_contain_text("Chosen: (10, 45)")
    drag(panel, (0.5, 0.5), (1.2, 0.01))
    expect(explorer).to_contain_text("Chosen: (0, 59)")
    explorer.page.keyboard.press("ArrowDown")
    expect(explorer).to_contain_text("Chosen: (1, 59)")


def test_a_weight_follows_the_hand(notebook):
    explorer, panel = visit(notebook, "weights")
    drag(panel, (0.85, 0.75), (0.85, 0.75 - 20 / panel.bounding_box()["height"]))
    expect(explorer).to_contain_text("Sum: 12.0")
    panel.evaluate("""panel => {  // all before the kernel has answered the first
        for (const key of "+++++-") panel.dispatchEvent(new KeyboardEvent("keydown", {key}));
    }""")
    expect(explorer).to_contain_text("Sum: 20.0")
    expect(explorer.locator(".edgelab-spoken")).to_contain_text("column 2: 10.")


def test_surfaces_are_large_and_turn_together(notebook):
    explorer, panels = visit(notebook, "surface")
    assert panels.first.bounding_box()["height"] > 300
    before = on_screen(panels.nth(1))
    drag(panels.first, (0.5, 0.5), (0.8, 0.6))
    expect(readouts(explorer).nth(1)).to_contain_text("angle error (degrees):")
    assert (on_screen(panels.nth(1)) != before).mean() > 0.1
    press(explorer, "Show alone")
    expect(panels).to_have_count(1)


def test_typing_a_mask_flashes_nothing_and_moves_nothing(notebook):
    explorer, panel = visit(notebook, "typed")
    before, field = (
        (explorer.bounding_box(), panel.bounding_box()),
        explorer.get_by_label("mask", exact=True),
    )
    # The viewer waits for a pause in the typing. Here, none comes until we say so.
    explorer.page.evaluate("""() => {
        window.wait = setTimeout;
        window.setTimeout = (call, ms, ...rest) => wait(call, ms === 1000 ? 1e8 : ms, ...rest);
    }""")
    for text in ("-", "-1", "-1 0 1;", "-1 0 1; 3", "-1 0 1; 3 3 3"):
        field.fill(text)
        assert explorer.get_by_role("alert").count() == 0
        assert (explorer.bounding_box(), panel.bounding_box()) == before
    expect(explorer).to_contain_text("Sum: 9.0")
    explorer.page.evaluate("() => { window.setTimeout = window.wait }")
    field.fill("1 2; 3")
    expect(explorer.get_by_role("alert")).to_contain_text("Row 2 has 1 weight")
    assert (explorer.bounding_box(), panel.bounding_box()) == before


def test_a_portrait_fits_with_its_controls_and_a_bad_upload_moves_nothing(notebook):
    explorer, panels = visit(notebook, "portrait")
    box, room = explorer.bounding_box(), notebook.locator(".jp-WindowedPanel-outer").bounding_box()
    assert 0.8 * room["height"] < box["height"] <= room["height"]
    before = panels.first.bounding_box()
    upload(explorer, "empty.png", b"")
    expect(explorer.get_by_role("alert")).to_contain_text("empty.png")
    assert panels.first.bounding_box() == before


def test_a_slow_dark_dense_and_narrow_tablet(notebook, address):
    browser = notebook.page.context.browser
    page = new_visitor(browser, 780, 900, device_scale_factor=2, has_touch=True)
    # anywidget gives a script two seconds to start. Here it gets none.
    page.add_init_script(
        "const wait = AbortSignal.timeout; AbortSignal.timeout = () => wait.call(AbortSignal, 0)"
    )
    tablet = opened(page, address, "other")
    page.get_by_role("menuitem", name="Settings", exact=True).click()
    page.locator(".lm-Menu-item").get_by_text("Theme", exact=True).click()
    page.locator(".lm-Menu-item").get_by_text("JupyterLab Dark", exact=True).click()
    expect(page.locator("body")).to_have_attribute("data-jp-theme-light", "false")
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)

    for name in ("curve", "drawing", "surface"):
        explorer, panels = visit(tablet, name)
        until(lambda explorer=explorer: (on_screen(explorer) > 240).all(axis=-1).mean() < 0.1, page)
    _, panels = visit(tablet, "ramp")
    first, second = (panels.nth(index).bounding_box() for index in (0, 1))
    assert first["x"] == second["x"]
    assert first["y"] + first["height"] < second["y"]
    assert (
        panels.first.locator("canvas").first.evaluate("canvas => canvas.width")
        == 2 * first["width"]
    )

    explorer, panel = visit(tablet, "pixel")
    page.touchscreen.tap(*spot(panel, 45.5 / 60, 10.5 / 40))
    expect(explorer).to_contain_text("Chosen: (10, 45)")
    fingers = page.context.new_cdp_session(page)
    for kind, reach in (("Start", 0.1), ("Move", 0.2), ("Move", 0.4), ("End", None)):
        places = [spot(panel, 0.5 + side * reach, 0.5) for side in (-1, 1) if reach]
        points = [{"x": x, "y": y, "id": index} for index, (x, y) in enumerate(places)]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    page.touchscreen.tap(*spot(panel, 0.02, 0.03))
    expect(explorer).to_contain_text("Chosen: (15, 22)")  # four times closer
    page.close()

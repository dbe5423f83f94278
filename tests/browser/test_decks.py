"""Present a deck from a disk, with no network."""

import re

import nbformat
import pytest
from playwright.sync_api import expect

from edgelab.course.slides import page as pages
from edgelab.course.slides.building import write_slides
from edgelab.course.slides.lesson import Lesson
from edgelab.course.slides.plan import plan
from tests.course.small_lesson import small_lesson
from tools.browser import browser_page, new_visitor
from tools.refresh import LESSONS

# Lists what leaves the window or runs into the footer, and words that had to become small.
FAULTS = """slides => slides.filter(slide => slide.classList.toggle("measured")).flatMap(slide => {
    const [top, floor] = [slide.querySelector("h2"), slide.querySelector("footer")];
    const parts = slide.querySelectorAll(".body :is(p, li, pre, table, math, figure, .line)");
    const faults = [...parts].filter(part => {
        const box = part.getBoundingClientRect();
        return box.left < 0 || box.right > innerWidth
            || box.top < top.getBoundingClientRect().bottom
            || box.bottom > floor.getBoundingClientRect().top
            || parseFloat(getComputedStyle(part).fontSize) < 20;
    });
    return faults.map(part => `${floor.dataset.number}: ${part.textContent}`);
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The deck of a lesson that reads a file beside it and fails at its end, moved elsewhere."""
    folder, notebook = tmp_path_factory.mktemp("lectures"), small_lesson()
    shown = notebook.cells[2]
    shown.source = f"open('small.ipynb').close()\n{shown.source}"
    failing = {"outputs": shown.outputs, "metadata": {"slides": [{"title": "Stored"}]}}
    notebook.cells.append(nbformat.v4.new_code_cell("import a_missing_package", **failing))
    nbformat.write(notebook, folder / "small.ipynb")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EDGELAB_CACHE", str(folder / "cache"))
        news = "\n".join(write_slides(folder / "made", [str(folder / "small.ipynb")]))
    assert "Cell 8 fails with ModuleNotFoundError" in news
    return (folder / "made").rename(folder / "in the hall")


@pytest.fixture
def deck(folder):
    return (folder / "small.html").as_uri()


@pytest.fixture(scope="module")
def tablet():
    with browser_page() as first:
        yield new_visitor(first.context.browser, 1024, 768, offline=True, has_touch=True)


@pytest.fixture
def page(tablet):
    def note(request):
        if request.failure != "net::ERR_ABORTED":  # as by a reload, while a frame is on its way
            faults.append(request.url)

    faults = []
    tablet.on("pageerror", lambda error: faults.append(error))
    tablet.on("requestfailed", note)
    yield tablet
    assert faults == []
    tablet.emulate_media(media="null")
    tablet.goto("about:blank")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def expect_slide(page, title):
    expect(page.locator(".current :is(h1, h2)")).to_have_text(title)


def test_keys_and_swipes_turn_the_slides(page, deck):
    page.goto(deck)
    press(page, "ArrowLeft", "Space")
    expect_slide(page, "Subtract")
    fraction = page.locator(".current .sheet mfrac > *")
    above, below = (part.bounding_box() for part in fraction.all())
    assert above["y"] + above["height"] < below["y"]
    press(page, "5", "Enter")
    expect(page.locator(".current .answer")).to_be_hidden()
    press(page, "PageDown")
    expect(page.locator(".current .answer")).to_be_visible()
    press(page, "PageDown")
    page.reload()
    page.get_by_role("button", name="A. Left").click()
    expect(page.locator(".reason:visible")).to_have_text("No. It is darker there.")
    press(page, "Space")
    expect(page.locator(".reason:visible")).to_have_text("Yes. It is brighter there.")
    press(page, "Home")
    finger = page.context.new_cdp_session(page)
    for kind, places in (("Start", [700]), ("Move", [500]), ("Move", [300]), ("End", [])):
        points = [{"x": x, "y": 400} for x in places]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect_slide(page, "Subtract")


def test_an_explorer_moves_and_keeps_the_arrow_keys_until_escape(page, deck):
    page.goto(f"{deck}#5")
    page.get_by_role("slider", name="gain").focus()
    press(page, "ArrowRight")
    expect(page.locator(".current .edgelab-texts")).to_have_text("Top: 78")
    expect(page.locator(".current .answer")).to_be_hidden()
    player, room = (page.locator(f".current {one}") for one in (".edgelab-player", "figure"))
    assert player.bounding_box()["height"] <= room.bounding_box()["height"] + 1
    press(page, "Escape", "ArrowLeft")
    expect_slide(page, "A gain")


def test_the_speaker_has_the_notes_and_turns_both_windows(page, deck):
    page.goto(deck)
    with page.expect_popup() as popup:
        press(page, "s")
    speaker = popup.value
    expect_slide(speaker, "99 · Ramps")
    press(speaker, "ArrowRight")
    expect_slide(page, "Subtract")
    expect(speaker.locator(".notes:visible")).to_contain_text(re.compile("Speak up.*Noise", re.S))
    expect(page.locator(".notes:visible")).to_have_count(0)
    press(page, "ArrowRight")
    expect_slide(speaker, "A ramp of 40 pixels")
    speaker.close()


def test_a_handout_has_two_slides_a_page_with_pictures_and_answers(page, deck):
    page.goto(f"{deck}#5")
    expect(page.get_by_role("slider", name="gain")).to_be_visible()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="Letter"))) == 4
    page.emulate_media(media="print")
    marks = "all => all.map(one => getComputedStyle(one, '::after').content.includes('✓'))"
    assert page.locator(".choices button").evaluate_all(marks) == [False, True]
    sizes = "all => all.map(one => [one.naturalWidth, one.naturalHeight])"
    (width, height), _, _, stored = page.locator("img:visible").evaluate_all(sizes)
    assert 600 < width < height  # only the upright panel, and drawn large
    assert stored == [40, 30]
    expect(page.locator(".answer:visible, .reason:visible")).to_have_text([
        "It doubles.",
        "Yes. It is brighter there.",
    ])


def test_the_words_of_every_lesson_fit_their_slides(page, tmp_path):
    for path in LESSONS:
        lesson = Lesson.read(path)
        slides = plan(lesson)
        blank = pages.Visual("data:,", is_narrow=False)
        visuals = {at: blank for at, slide in enumerate(slides) if slide.has_picture}
        (file := tmp_path / f"{path.stem}.html").write_text(
            pages.deck(lesson, slides, visuals), encoding="utf-8"
        )
        page.goto(file.as_uri())
        assert page.locator(".slide").evaluate_all(FAULTS) == [], path.stem

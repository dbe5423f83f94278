"""The website, built with warnings as errors, and read in Chromium.

To be quick, the tests build a site with one recorded lesson, and visit a few of its pages. If
``EDGELAB_SITE`` names a finished site, they visit every page of that, and move every explorer.
"""

import contextlib
import functools
import os
import re
import threading
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

import edgelab as el
from edgelab.course.workspace import course_files
from tools.browser import browser_page, new_visitor
from tools.refresh import LESSONS
from tools.site import build

FINISHED = os.environ.get("EDGELAB_SITE")
WAVES = "notebooks/03_transfer_functions.html"
RECORDED = [f"notebooks/{path.stem}.html" for path in LESSONS] if FINISHED else [WAVES]
SOME_OTHERS = ["index.html", "docs/performance.html", "reference/edgelab.view.html"]
PHONE = {"width": 360, "height": 740, "is_mobile": True, "has_touch": True, "color_scheme": "dark"}
LAPTOP = {"width": 1366, "height": 768}
BAD_FORMULAS = """async formulas => {
    const bad = [];
    for (const tex of formulas) {
        if (/merror|mathcolor="red"/.test(await MathJax.tex2mmlPromise(tex))) bad.push(tex);
    }
    return bad;
}"""
JUMP_TO = "part => part.scrollIntoView({behavior: 'instant'})"
SHOWN = """explorer => [...explorer.querySelectorAll("[data-frame], .edgelab-texts")]
    .map(part => part.dataset.frame ?? part.textContent)"""


class Contents(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.anchors, self.pictures, self.downloads = [], {""}, [], []
        self.formulas, self.words, self._last = [], [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self._last = "math" if "math" in attributes.get("class", "").split() else tag
        self.links += [attributes[name] for name in ("href", "src") if name in attributes]
        self.anchors.add(attributes.get("id"))
        if "download" in attributes:
            self.downloads.append(attributes["href"])
        if tag == "img":
            self.pictures.append(attributes)

    def handle_endtag(self, tag):
        self._last = "p"

    def handle_data(self, text):
        if self._last == "math":
            self.formulas.append(text.strip()[2:-2])
        elif self._last in ("p", "summary"):
            self.words.append(text)


class CountingHandler(SimpleHTTPRequestHandler):
    def copyfile(self, source, target):
        self.server.sent.append(os.fstat(source.fileno()).st_size)
        with contextlib.suppress(ConnectionError):  # the visitor has left
            super().copyfile(source, target)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if FINISHED:
        return Path(FINISHED).resolve()
    folder = tmp_path_factory.mktemp("server") / "edgelab"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EDGELAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        build(folder, recorded="03_*")
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {path: Contents(path) for path in site.rglob("*.html") if "_static" not in path.parts}


@pytest.fixture(scope="module")
def server(site):
    """The site lies in a folder of the server, as on GitHub Pages."""
    handler = functools.partial(CountingHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.sent, server.folder = [], f"http://127.0.0.1:{server.server_port}/{site.name}/"
        threading.Thread(target=server.serve_forever).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def visit(server):
    """Open a page with an empty cache. Nothing may fail, or be asked for outside the site."""

    @contextlib.contextmanager
    def visit(name, **device):
        page, faults = new_visitor(first.context.browser, **device), []
        ours = (server.folder, "blob:", "data:")
        page.on("request", lambda asked: asked.url.startswith(ours) or faults.append(asked.url))
        page.on("response", lambda answer: answer.status < 400 or faults.append(answer.url))
        page.on("pageerror", lambda error: faults.append(error))
        server.sent.clear()
        with contextlib.closing(page):
            page.goto(server.folder + name)
            yield page
        assert not faults, name

    with browser_page() as first:
        yield visit


def come_to(explorer):
    explorer.evaluate(JUMP_TO)
    expect(explorer.locator("[data-frame]").first).to_be_visible()
    expect(explorer.locator("[aria-busy]")).to_have_count(0)
    return explorer


def expect_typeset(page):
    expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)


def test_a_folder_of_other_things_is_not_written_into(tmp_path):
    (tmp_path / "notebooks").mkdir()
    with pytest.raises(FileExistsError, match="something other than the site"):
        build(tmp_path)


def test_no_link_is_broken_and_every_picture_has_a_text(pages):
    for path, contents in pages.items():
        for link in map(urlsplit, contents.links):
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file(), f"{path.name}: {link.path}"
                assert not link.fragment or unquote(link.fragment) in pages[target].anchors
        for picture in contents.pictures:
            assert picture["alt"]
            assert "_images" not in picture["alt"]  # Sphinx's stand-in for a missing text
    assert sum(len(contents.pictures) for contents in pages.values()) > 200


def test_the_reference_has_every_public_function(site, pages):
    anchors = pages[site / "reference" / "edgelab.html"].anchors
    assert {f"edgelab.{name}" for name in el.__all__ if callable(getattr(el, name))} <= anchors


def test_each_page_offers_its_notebook(site, pages):
    names = [name for name in course_files() if not name.startswith("solutions/")]
    assert len(names) > 32
    for path in (site / "notebooks" / name for name in names):
        assert pages[path.with_suffix(".html")].downloads == [path.name]
        assert nbformat.read(path, 4).cells


def test_no_solution_is_published(site):
    solutions = [name for name in course_files() if name.startswith("solutions/")]
    assert len(solutions) > 16
    assert not list(site.rglob("solutions"))
    for name in solutions:
        lab = site / "notebooks" / "labs" / Path(name).name
        solved = nbformat.reads(course_files()[name].decode(), 4).cells
        for master, cell in zip(solved, nbformat.read(lab, 4).cells, strict=True):
            for solution in re.findall("BEGIN SOLUTION(.*?)END SOLUTION", master.source, re.S):
                assert solution not in cell.source, name
                assert not cell.get("outputs"), name
        assert "SOLUTION" not in lab.with_suffix(".html").read_text(encoding="utf-8"), name


def test_every_formula_can_be_typeset(pages, visit):
    for path, contents in pages.items():
        if "notebooks" in path.parts:
            assert "$" not in "".join(contents.words), path.name
    formulas = {formula for contents in pages.values() for formula in contents.formulas}
    assert len(formulas) > 500
    with visit("notebooks/labs/02_derivatives.html") as page:
        expect_typeset(page)
        assert page.evaluate(BAD_FORMULAS, [*formulas, r"\wrong"]) == [r"\wrong"]


def test_the_search_finds_a_lesson(visit):
    with visit("search.html?q=Nevatia") as page:
        expect(page.locator("ul.search")).to_contain_text("Sobel and its relatives")


def test_the_whole_site_is_under_300_megabytes(site):
    size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
    print(f"The site has {size / 1e6:.0f} MB")
    assert size < 300e6


def test_the_other_pages_fit_a_phone(site, pages, server, visit):
    names = {path.relative_to(site).as_posix() for path in pages} if FINISHED else {*SOME_OTHERS}
    with visit("search.html", **PHONE) as page:
        for name in sorted(names - {*RECORDED}):
            page.goto(server.folder + name)
            expect_typeset(page)
            assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"], name


@pytest.mark.parametrize("name", RECORDED)
def test_a_lesson_is_light_and_each_of_its_controls_responds(name, site, server, visit):
    with visit(name, **LAPTOP) as page:
        expect_typeset(page)
        page.wait_for_load_state("networkidle")
        print(f"The first screen of {name} has {sum(server.sent) / 1e6:.2f} MB")
        assert sum(server.sent) < 2e6
        cells = nbformat.read((site / name).with_suffix(".ipynb"), 4).cells
        calls = sum(cell.source.count("el.explore(") for cell in cells if cell.cell_type == "code")
        assert page.locator(".edgelab-recorded").count() == calls
        for explorer in page.locator(".edgelab-recorded").all():
            for move in moves_of(come_to(explorer)):
                before = explorer.evaluate(SHOWN)
                move()
                expect(explorer.locator("[aria-busy]")).to_have_count(0)
                assert not explorer.get_by_role("alert").count()
                assert explorer.evaluate(SHOWN) != before, move
                explorer.get_by_role("button", name="Reset").dispatch_event("click")
                expect(explorer.locator("[aria-busy]")).to_have_count(0)


def moves_of(explorer):
    """Yield an action for each control, which takes it far from its start."""
    for slider in explorer.get_by_role("slider").all():
        is_at_end = slider.input_value() == slider.get_attribute("max")
        yield functools.partial(slider.press, "Home" if is_at_end else "End")
    for menu in explorer.get_by_role("combobox").all():
        other = menu.evaluate("menu => menu.selectedIndex ? 0 : menu.length - 1")
        yield functools.partial(menu.select_option, index=other)
    for box in explorer.get_by_role("checkbox").all():
        yield functools.partial(box.press, "Space")
    for mask in explorer.get_by_role("img", name="Drag the").all():
        yield functools.partial(press, mask, "ArrowRight", "+")
    if explorer.get_by_text("to choose a pixel").count():
        yield functools.partial(pick_another, explorer)


def press(panel, *keys):
    for key in keys:
        panel.press(key)


def pick_another(explorer):
    for panel in explorer.locator("[data-frame]").all():
        press(panel, "Shift+ArrowDown", "Shift+ArrowRight")


@pytest.mark.parametrize("name", RECORDED)
def test_a_lesson_is_light_on_a_phone_and_fits_it(name, server, visit):
    with visit(name, **PHONE) as page:
        expect_typeset(page)
        page.wait_for_load_state("networkidle")
        print(f"On a phone, the first screen of {name} has {sum(server.sent) / 1e6:.2f} MB")
        assert sum(server.sent) < 2e6
        for explorer in page.locator(".edgelab-recorded").all():
            expect(come_to(explorer).locator(".edgelab-dark")).to_be_visible()
            assert explorer.evaluate("explorer => explorer.scrollWidth <= explorer.clientWidth")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_lesson_can_be_followed_on_a_phone_and_printed(visit):
    with visit(WAVES, **PHONE) as page:
        explorer = come_to(page.locator(".edgelab-recorded").first)
        slider = explorer.get_by_role("slider", name="k")
        explorer.locator("[data-frame]").evaluate(JUMP_TO)
        expect(explorer.get_by_role("button", name="Reset")).not_to_be_in_viewport()
        expect(slider).to_be_in_viewport()
        slider.fill("9")  # 0.5, where sin(πk) / πk is 2 / π
        expect(explorer.locator(".edgelab-viewer")).to_contain_text("64%")
        answer = page.locator("details", has_text="or 64%")
        expect(answer.locator("p").first).to_be_hidden()
        answer.locator("summary").press("Enter")
        expect(answer.locator("p").first).to_be_visible()

        expect(explorer.locator("img")).to_be_hidden()
        page.emulate_media(media="print")
        expect(explorer.locator("img")).to_be_visible()
        expect(explorer.locator(".edgelab-viewer")).to_be_hidden()


def test_without_javascript_the_stills_show(visit):
    with visit(WAVES, java_script_enabled=False) as page:
        expect(page.get_by_role("img", name="Explorer at mask = central")).to_be_visible()

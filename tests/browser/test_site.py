"""The website, built with warnings as errors, and read in Chromium at two widths."""

import functools
import threading
from html.parser import HTMLParser
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from playwright.sync_api import expect

import edgelab as el
from tests.browser.reading import saved
from tools.browser import browser_page, new_visitor
from tools.site import build


class Contents(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.links, self.anchors, self.pictures, self.downloads = [], {""}, [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.links += [attributes[name] for name in ("href", "src") if name in attributes]
        self.anchors.add(attributes.get("id"))
        if "download" in attributes:
            self.downloads.append(attributes["href"])
        if tag == "img":
            self.pictures.append(attributes)


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """It lies in a folder of the server, as on GitHub Pages. Only lesson 0 is recorded."""
    folder = tmp_path_factory.mktemp("server") / "edgelab"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("EDGELAB_CACHE", str(tmp_path_factory.mktemp("cache")))
        build(folder, recorded="00_*")
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {path: Contents(path) for path in site.rglob("*.html") if "_static" not in path.parts}


@pytest.fixture
def address(site):
    handler = functools.partial(QuietHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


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


@pytest.mark.parametrize("width", [1366, 360], ids=["desktop", "phone"])
def test_pages_are_typeset_offline_and_fit_the_screen(site, address, width):
    with browser_page(width) as page:
        requests, failures = set(), []
        page.on("request", lambda request: requests.add(urlsplit(request.url).hostname))
        page.on("response", lambda answer: answer.status < 400 or failures.append(answer.url))
        page.on("pageerror", lambda error: failures.append(error))
        for path in [
            site / "index.html",
            *site.glob("docs/*.html"),
            *site.glob("reference/*.html"),
            *site.glob("notebooks/**/*.html"),
        ]:
            page.goto(f"{address}/{path.relative_to(site).as_posix()}")
            expect(page.locator("article .math:not(:has(mjx-container))")).to_have_count(0)
            assert page.locator("mjx-merror").count() == 0, path.name
            assert "$" not in "".join(page.locator("article p").all_inner_texts()), path.name
            assert page.evaluate("document.documentElement.scrollWidth") <= width, path.name
        page.goto(f"{address}/search.html?q=hysteresis")
        expect(page.locator("ul.search")).to_contain_text("Canny’s detector")
        assert not failures
        assert requests <= {"127.0.0.1", None}


def test_each_page_offers_its_notebook_and_the_labs_are_unsolved(site, pages):
    lessons, labs = (list(site.glob(f"notebooks/{part}*.html")) for part in ("", "labs/"))
    assert min(len(lessons), len(labs)) > 16
    for path in lessons + labs:
        assert pages[path].downloads == [f"{path.stem}.ipynb"]
        cells = nbformat.read(path.with_suffix(".ipynb"), 4).cells
        code = "".join(cell.source for cell in cells if cell.cell_type == "code")
        assert "BEGIN SOLUTION" not in code
        assert path in lessons or "raise NotImplementedError" in code


def test_the_first_lesson_is_light_and_its_explorer_moves(address):
    lesson = f"{address}/notebooks/00_start.html"
    with browser_page(1366, 768) as page:
        requests = []
        page.on("requestfinished", lambda request: requests.append(request))
        page.goto(lesson, wait_until="networkidle")
        explorer = page.locator(".edgelab-recorded").first
        expect(explorer.locator("[data-frame]")).to_have_count(2)
        served = [request for request in requests if request.url.startswith("http")]
        assert 1e6 < sum(request.sizes()["responseBodySize"] for request in served) < 2e6

        # The settings of the lesson's answer: 4 is notch 7, and 0.12 is notch 5.
        explorer.get_by_role("slider", name="smoothing").fill("7")
        explorer.get_by_role("slider", name="threshold").fill("5")
        expect(explorer.locator("[aria-busy]")).to_have_count(0)
        edges = el.canny(el.sample("camera"), 4, 0.03, 0.12)
        assert ((saved(explorer, "Edges")[..., 0] > 0) == edges).all()

        page.emulate_media(color_scheme="dark")
        expect(explorer.locator(".edgelab-dark")).to_be_visible()
        expect(explorer.locator("img")).to_be_hidden()
        page.emulate_media(media="print")
        expect(explorer.locator("img")).to_be_visible()
        expect(explorer.locator(".edgelab-viewer")).to_be_hidden()

        plain = new_visitor(page.context.browser, java_script_enabled=False)
        plain.goto(lesson)
        expect(plain.get_by_role("img", name="Explorer at image = camera").first).to_be_visible()

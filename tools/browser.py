"""Drive the real ``edgelab lab`` in Chromium. The browser tests and the benchmarks share this."""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

PATIENCE = 180  # seconds; a lesson runs slowly while other tests share the processor
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
_WATCH_FOR_A_RUN = """notebook => {
    notebook.dataset.hasRun = "no";
    new MutationObserver((_, watcher) => {
        const prompts = [...notebook.querySelectorAll(".jp-InputPrompt")];
        if (!prompts.some(prompt => prompt.textContent.includes("*"))) return;
        notebook.dataset.hasRun = "yes";
        watcher.disconnect();
    }).observe(notebook, {subtree: true, childList: true, characterData: true});
}"""


def find_chromium() -> str | None:
    """Return the browser named by ``EDGELAB_CHROMIUM``, or one found on the PATH."""
    names = [os.environ.get("EDGELAB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


@contextlib.contextmanager
def running_lab(
    folder: Path,
    command: Sequence[str] = (sys.executable, "-m", "edgelab"),
    environment: Mapping[str, str] | None = None,
) -> Iterator[str]:
    """Run ``edgelab lab`` in `folder`, apart from the user's own settings. Yield its address."""
    port, token = free_port(), secrets.token_hex(16)
    private = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    variables = {name: str(folder / name.lower()) for name in private} | {"JUPYTER_TOKEN": token}
    options = ["lab", "--no-browser", "--port", str(port), "--ServerApp.port_retries=0"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")
    variables |= environment or {}
    with serving([*command, *options], folder, variables, f"http://127.0.0.1:{port}/api"):
        yield f"http://127.0.0.1:{port}/?token={token}"


def free_port() -> int:
    """Return a port on loopback that nothing listens on."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(
    command: Sequence[str], folder: Path, variables: Mapping[str, str], address: str
) -> Iterator[None]:
    """Run a server in `folder`, wait until `address` answers, and stop it afterwards."""
    log = folder / "server.log"
    with log.open("wb") as output:
        server = subprocess.Popen(
            command,
            cwd=folder,
            env={**os.environ, **variables},
            stdout=output,
            stderr=subprocess.STDOUT,
        )
    try:
        _wait_until_up(server, address, log)
        yield
    finally:
        server.terminate()
        try:
            server.wait(30)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


@contextlib.contextmanager
def browser_page(width: int = 1400, height: int = 1000) -> Iterator[Page]:
    """Open a page in headless Chromium."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        expect.set_options(timeout=PATIENCE * 1000)
        try:
            yield new_visitor(browser, width, height)
        finally:
            browser.close()


def new_visitor(browser: Browser, width: int = 1400, height: int = 1000, **device: Any) -> Page:
    """Open a page that shares no cookies with the others."""
    page = browser.new_page(viewport={"width": width, "height": height}, **device)
    page.set_default_timeout(PATIENCE * 1000)
    return page


def write_notebook(path: Path, cells: Sequence[str]) -> None:
    """Make a notebook of code cells."""
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    code = [nbformat.v4.new_code_cell(source.strip()) for source in cells]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata=kernel), path)


def spot(panel: Locator, across: float, down: float) -> tuple[float, float]:
    """Return the place on the page that lies at these fractions of a panel."""
    box = panel.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def open_notebook(page: Page, name: str) -> Locator:
    """Double-click a notebook in the file list, and wait for its kernel."""
    page.locator(".jp-DirListing-item", has_text=name).dblclick()
    return wait_for_notebook(page, name)


def wait_for_notebook(page: Page, name: str) -> Locator:
    """Return a notebook that is opening, once it can run cells."""
    notebook = page.get_by_role("tabpanel", name=name)
    expect(notebook.locator(".jp-Cell").first).to_be_visible()
    expect(page.locator("#jupyterlab-splash")).to_have_count(0)
    notebook.locator(".jp-InputPrompt").first.click()
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")
    return notebook


def choose(page: Page, menu: str, command: str) -> None:
    """Choose a command from one of JupyterLab's menus."""
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(f'.lm-Menu-item[data-command="{command}"]').click()


def restart_kernel(page: Page) -> None:
    """Choose Restart Kernel, and wait for the new one, so that nothing is sent to the old."""
    choose(page, "Kernel", "kernelmenu:restart")
    with page.expect_response(lambda response: "/restart" in response.url):
        page.get_by_role("button", name="Confirm Kernel Restart").click()
    expect(page.locator("#jp-main-statusbar")).to_contain_text("| Idle")


def run_all(notebook: Locator, *, restart: bool = False) -> None:
    """Choose Run All Cells from the menu, or Restart Kernel and Run All Cells, and wait."""
    # On a busy machine a short run may be over between two of our looks, so the page keeps watch.
    notebook.evaluate(_WATCH_FOR_A_RUN)
    has_kernel = not notebook.get_by_text("No Kernel", exact=True).count()
    choose(notebook.page, "Run", "runmenu:restart-and-run-all" if restart else "runmenu:run-all")
    if restart and has_kernel:
        notebook.page.get_by_role("button", name="Confirm Kernel Restart").click()
    expect(notebook).to_have_attribute("data-has-run", "yes")
    expect(notebook.locator(".jp-InputPrompt", has_text="*")).to_have_count(0)


def _wait_until_up(server: subprocess.Popen[bytes], address: str, log: Path) -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + PATIENCE
    while server.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(address, timeout=5).close()
            return
        except urllib.error.HTTPError as answer:  # a proxy is up before its server
            answer.close()
        except OSError:  # nothing answers yet
            pass
        time.sleep(0.2)
    raise RuntimeError(f"The server did not start:\n{log.read_text(encoding='utf-8')}")

"""Two students on a real JupyterHub, with the configuration that we ship."""

import contextlib
import functools
import re
import runpy
import secrets
import shutil
import sys
from pathlib import Path

import pytest
import requests
from playwright.sync_api import expect
from traitlets.config import Config

from tests.browser.reading import expect_still, save
from tools.browser import (
    PATIENCE,
    browser_page,
    free_port,
    new_visitor,
    open_notebook,
    run_all,
    serving,
    wait_for_notebook,
)

SHIPPED = Path(__file__).parents[2] / "deploy" / "jupyterhub_config.py"
PASSWORD = secrets.token_hex(16)
# A test cannot make accounts on the machine. So it replaces the login, and each home is a folder.
FOR_THE_TEST = """
load_subconfig("jupyterhub_config.py")
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = {password!r}
c.Authenticator.allow_all = False
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.Spawner.args += ["--allow-root"]
c.Spawner.start_timeout = c.Spawner.http_timeout = {patience}
c.JupyterHub.tornado_settings = dict(slow_stop_timeout={patience})
c.JupyterHub.bind_url = "http://127.0.0.1:{ports[0]}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{ports[1]}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{ports[2]}"
"""

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="JupyterHub needs Linux or macOS")


@contextlib.contextmanager
def running_hub(folder, class_list):
    shutil.copy(SHIPPED, folder)
    (folder / "students.txt").write_bytes(class_list)
    ports, homes = [free_port() for _ in range(3)], str(folder / "{username}")
    settings = FOR_THE_TEST.format(password=PASSWORD, homes=homes, ports=ports, patience=PATIENCE)
    (folder / "trial.py").write_text(settings, encoding="utf-8")
    address = f"http://127.0.0.1:{ports[0]}"
    command = [sys.executable, "-m", "jupyterhub", "-f", "trial.py"]
    with serving(command, folder, {}, f"{address}/hub/api"):
        yield address


@pytest.fixture
def hub(tmp_path):
    with running_hub(tmp_path, b"student1\nstudent2\n") as address:
        yield address


def log_in(page, hub, name):
    page.goto(hub)
    page.get_by_label("Username").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.locator("#login_submit").click()


def test_two_students_are_kept_apart_and_one_runs_a_lesson_on_two_days(hub, tmp_path):
    with browser_page() as stranger:
        log_in(stranger, hub, "stranger")
        expect(stranger.locator("body")).to_contain_text("Invalid username or password")

        pages = {name: new_visitor(stranger.context.browser) for name in ("student1", "student2")}
        for name, page in pages.items():
            log_in(page, hub, name)
            expect(page.get_by_role("heading", name="Start here")).to_be_visible()
        lesson = open_notebook(pages["student1"], "00_start.ipynb")
        run_all(lesson)
        explorer = lesson.locator(".edgelab-explorer", has_text="smoothing")
        explorer.scroll_into_view_if_needed()
        expect(explorer.locator(".noUi-handle")).to_have_count(2)
        errors = lesson.locator('[data-mime-type="application/vnd.jupyter.stderr"]')
        expect(errors).to_have_count(0)

        for name, page in pages.items():
            for owner in pages:
                answer = page.request.get(f"{hub}/user/{owner}/lab")
                assert answer.status == (200 if owner == name else 403)
        assert "/hub/login" in stranger.request.get(f"{hub}/user/student1/lab").url

        workspace, page = tmp_path / "student1" / "edgelab-workspace", pages["student1"]
        assert not (workspace / "solutions").exists()
        (workspace / "labs" / "08_canny.ipynb").write_text("my answers")
        (workspace / "14_speed.ipynb").unlink()
        save(page, workspace / "00_start.ipynb")
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(f"{hub}/hub/home")
        page.locator("#stop").click()
        expect(page.locator("#start")).to_have_text("Start My Server")
        page.locator("#start").click()
        expect(page.get_by_role("heading", name="Start here")).to_be_visible()
        assert (workspace / "labs" / "08_canny.ipynb").read_text() == "my answers"
        assert (workspace / "14_speed.ipynb").exists()

        lesson = wait_for_notebook(page, "00_start.ipynb")  # on the second day
        expect_still(lesson)
        run_all(lesson, restart=True)
        expect(lesson.locator(".edgelab-explorer [data-frame]").first).to_be_attached()
        assert not list(workspace.glob("00_start.new*"))


def session_of(hub, name):
    """Log in without starting a server. Return the session, or None if the hub refuses."""
    session = requests.Session()
    session.get(f"{hub}/hub/login")
    form = {"username": name, "password": PASSWORD, "_xsrf": session.cookies["_xsrf"]}
    answer = session.post(f"{hub}/hub/login", form, allow_redirects=False)
    return session if answer.status_code == 302 else None


def test_only_those_on_todays_list_get_in(tmp_path):
    class_list = "student1\r\n# student3\r\nstudent2  # auditor\r\n".encode("utf-8-sig")
    with running_hub(tmp_path, class_list) as hub:
        sessions = {n: session_of(hub, n) for n in ("student1", "student2", "student3", "auditor")}
        assert [name for name in sessions if sessions[name]] == ["student1", "student2"]
        leaver = sessions["student2"]
        home = leaver.get(f"{hub}/hub/home")
        assert home.url.endswith("/hub/home")
        proof = {"X-XSRFToken": re.search(r'xsrf_token: "(.*?)"', home.text)[1]}
        answer = leaver.post(f"{hub}/hub/api/users/student2/tokens", json={}, headers=proof)
        assert answer.ok, answer.text
        token = answer.json()["token"]

    with running_hub(tmp_path, b"student1") as hub:
        assert session_of(hub, "student1")
        assert not session_of(hub, "student2")
        assert "/hub/login" in leaver.get(f"{hub}/hub/home").url
        with_token = {"Authorization": f"token {token}"}
        answer = requests.post(f"{hub}/hub/api/users/student2/server", headers=with_token)
        assert answer.status_code == 403


@pytest.mark.parametrize(
    ("class_list", "names"),
    [
        ("Student1\r\n\r\n student2 \r\n".encode("utf-16"), {"student1", "student2"}),
        (b'"student1";\rstudent2,', {"student1", "student2"}),
        (b"student1\nFirst Last", None),
        (b"student1\nstudent2,group", None),
    ],
)
def test_a_class_list_is_read_rightly_or_refused(class_list, names, tmp_path):
    (tmp_path / "students.txt").write_bytes(class_list)
    load = functools.partial(runpy.run_path, shutil.copy(SHIPPED, tmp_path), {"get_config": Config})
    if names:
        assert load()["c"].Authenticator.allowed_users == names
    else:
        with pytest.raises(SystemExit, match="line 2"):
            load()


def test_the_shipped_configuration_has_no_test_login():
    assert not re.search(r"(?i)dummy|allow_all|simple|\.password", SHIPPED.read_text())

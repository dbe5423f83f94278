"""JupyterHub for a class on one Linux machine. See docs/teaching.md.

Students log in with their accounts on that machine, and each server runs as its student.
"""

import codecs
import re
import secrets
import shlex
import sys
from pathlib import Path

from tornado.web import HTTPError

c = get_config()  # noqa: F821
programs = Path(sys.executable).parent


def read_names(path):
    """Return the account names in a class list: one a line, with comments after a #."""
    content = path.read_bytes()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text, names = content.decode("utf-16" if is_wide else "utf-8-sig", "replace"), set()
    for number, line in enumerate(text.splitlines(), 1):
        name = line.partition("#")[0].strip().rstrip(",;").strip('"')
        if name and not re.fullmatch(r"\w[\w.@\\-]*", name):
            sys.exit(f"{path}, line {number}: {name!r} is not one account name. Write one a line.")
        names.add(name.lower())
    return names - {""}


def refuse_former_students(spawner):
    """Stop someone who has left the list, but still holds a token."""
    if spawner.user.name not in students:
        raise HTTPError(403, "You are not on the class list.")


students = read_names(Path(__file__).with_name("students.txt"))
c.Authenticator.allowed_users = students
c.Authenticator.allow_existing_users = False  # or a name that was once on the list would stay
c.JupyterHub.cookie_secret = secrets.token_bytes(32)  # so that a restart logs everybody out
c.Spawner.pre_spawn_hook = refuse_former_students

# Passwords pass through this port, so put a web server with HTTPS in front of it.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

# `edgelab init` runs as the student, in their home, at every start: it fills the workspace, or
# updates what they have not changed. If it fails, as on a full disk, they can still get in.
fill, serve = (shlex.quote(str(programs / name)) for name in ("edgelab", "jupyterhub-singleuser"))
c.Spawner.cmd = ["/bin/sh", "-c", f'{fill} init --no-solutions; exec {serve} "$@"', "sh"]
c.Spawner.default_url = "/lab/tree/edgelab-workspace/00_start.ipynb"
c.Spawner.http_timeout = 120  # seconds; a whole class logs in at once

# A forgotten notebook gives its memory back after an hour, and no student takes all the cores.
c.Spawner.args = [
    "--MappingKernelManager.cull_idle_timeout=3600",
    "--MappingKernelManager.cull_connected=True",
]
c.Spawner.environment = {"OMP_NUM_THREADS": "1", "NUMBA_NUM_THREADS": "1"}

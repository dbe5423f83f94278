"""JupyterHub for a class on one Linux machine. See docs/teaching.md.

Students log in with their accounts on that machine, and each server runs as its student.
"""

import shlex
import sys
from pathlib import Path

c = get_config()  # noqa: F821
programs = Path(sys.executable).parent

# Passwords pass through this port, so put a web server with HTTPS in front of it.
c.JupyterHub.bind_url = "http://127.0.0.1:8000"
c.Authenticator.allowed_users = set(Path(__file__).with_name("students.txt").read_text().split())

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

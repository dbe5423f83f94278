"""Which exercises have been solved in a workspace.

``.edgelab/solved`` holds an empty file for each, named by its id. So two kernels never write the
same thing differently, and there is no content that could be damaged.
"""

import contextlib
import os
import re
from pathlib import Path

from edgelab.images.resources import workspace_around

_SOLVED = Path(".edgelab", "solved")
_SAVED_VERDICT = re.compile(rb'"Exercise (\d+\.\d+): Correct\.')


def note_solved(exercise_id: str) -> None:
    """Record a success in the workspace that we are in, if there is one and it can be written."""
    with contextlib.suppress(OSError):
        workspace = workspace_around(Path.cwd())
        if workspace and not Path.cwd().is_relative_to(workspace / "solutions"):
            (workspace / _SOLVED).mkdir(exist_ok=True)
            (workspace / _SOLVED / exercise_id).touch()


def solved_in(workspace: Path) -> list[str]:
    """List the solved exercises, with the latest last.

    Verdicts in the saved labs count too: a lost record or an older edgelab leaves only those.
    """
    solved = []
    for lab in sorted(workspace.glob("labs/*.ipynb")):
        with contextlib.suppress(OSError):
            solved += [found.decode() for found in _SAVED_VERDICT.findall(lab.read_bytes())]
    with contextlib.suppress(OSError):
        solved += [
            mark.name for mark in sorted((workspace / _SOLVED).iterdir(), key=os.path.getmtime)
        ]
    return solved

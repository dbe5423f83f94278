"""Which exercises have been solved in a workspace.

``.edgelab/solved`` holds an empty file for each, named by its id. So two kernels never write the
same thing differently, and there is no content that could be damaged. An instructor's
exercises are in ``.edgelab/solved-own``, since no list of ids tells them from stray files.
"""

import contextlib
import os
import re
from pathlib import Path

from edgelab.images.resources import workspace_around

_SOLVED = Path(".edgelab", "solved")
_SOLVED_OWN = Path(".edgelab", "solved-own")
_SAVED_VERDICT = re.compile(rb'"Exercise (\d+\.\d+): Correct\.')


def note_solved(exercise_id: str, is_own: bool = False) -> None:
    """Record a success in the workspace that we are in, if there is one and it can be written."""
    with contextlib.suppress(OSError):
        workspace = workspace_around(Path.cwd())
        if workspace and not Path.cwd().is_relative_to(workspace / "solutions"):
            record = workspace / (_SOLVED_OWN if is_own else _SOLVED)
            record.mkdir(exist_ok=True)
            (record / exercise_id).touch()


def own_solved_in(workspace: Path) -> list[str]:
    """List the solved exercises that an instructor has added."""
    return sorted(mark.name for mark in (workspace / _SOLVED_OWN).glob("[!.]*"))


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

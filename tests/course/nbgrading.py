"""Run the real nbgrader's command line, without waiting seconds for its imports each time."""

import multiprocessing
import os
import runpy
import sys
import tempfile
from pathlib import Path

from nbgrader.api import Gradebook

if sys.platform == "linux":
    _PROCESSES = multiprocessing.get_context("forkserver")
    _PROCESSES.set_forkserver_preload(["nbgrader.apps"])
else:
    _PROCESSES = multiprocessing.get_context("spawn")


def nbgrader(course, *words):
    """Run a command in the course, and return its log."""
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "log")
        process = _PROCESSES.Process(target=_run, args=(course, words, log))
        process.start()
        process.join()
        text = log.read_text(encoding="utf-8", errors="replace")
    assert process.exitcode == 0, text
    return text


def _run(course, words, log):
    os.chdir(course)
    sys.stderr, sys.argv = log.open("w", encoding="utf-8", buffering=1), ["nbgrader", *words]
    runpy.run_module("nbgrader", run_name="__main__")


def gradebook(course):
    return Gradebook(f"sqlite:///{course / 'gradebook.db'}", "edgelab")

"""The memory and the processor time that one student takes, for sizing a class server.

Each lesson runs in a fresh kernel on one thread, as on the hub. For Linux.
Usage: python -m benchmarks.one_student
"""

import os
import statistics
import tempfile
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient

from tools.browser import browser_page, running_lab
from tools.refresh import LESSONS

_USAGE = """
import psutil, resource
usage = resource.getrusage(resource.RUSAGE_SELF)
print(psutil.Process().memory_info().rss / 1e6, usage.ru_maxrss * 1024 / 1e6, sum(usage[:2]))
"""


def kernel_usage(lesson: Path) -> list[float]:
    """Return the megabytes after Run All, their peak, and the processor seconds."""
    notebook = nbformat.read(lesson, 4)
    notebook.cells.append(nbformat.v4.new_code_cell(_USAGE))
    NotebookClient(notebook).execute()
    return [float(word) for word in "".join(o.text for o in notebook.cells[-1].outputs).split()]


def server_megabytes() -> float:
    """Return the memory of JupyterLab's server, with a browser connected."""
    with tempfile.TemporaryDirectory() as folder, running_lab(Path(folder)) as address:
        (server,) = (child for child in psutil.Process().children() if "lab" in child.cmdline())
        with browser_page() as page:
            page.goto(address)
            page.get_by_role("heading", name="Start here").wait_for()
            return server.memory_info().rss / 1e6


if __name__ == "__main__":
    os.environ.update(OMP_NUM_THREADS="1", NUMBA_NUM_THREADS="1")
    print(f"The server: {server_megabytes():.0f} MB")
    usages = [kernel_usage(lesson) for lesson in LESSONS]
    names = ["MB after Run All", "MB at the peak", "processor seconds"]
    for name, values in zip(names, zip(*usages, strict=True), strict=True):
        print(f"A lesson, {name}: median {statistics.median(values):.0f}, most {max(values):.0f}")

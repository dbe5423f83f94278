"""Set-up shared by the unit tests, the doctests and the notebooks."""

import gc
import os
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

import edgelab

# As if the environment were activated: nbgrader and JupyterHub look for their helpers on the PATH.
os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Spare the garbage collector its visits to thousands of tests and modules."""
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def _names_for_doctests(doctest_namespace):
    doctest_namespace.update(el=edgelab, np=np)

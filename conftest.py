"""Set-up shared by the unit tests, the doctests and the notebooks."""

import numpy as np
import pytest
from hypothesis import settings

import edgelab

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def _names_for_doctests(doctest_namespace):
    doctest_namespace.update(el=edgelab, np=np)

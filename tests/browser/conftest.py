import os

import pytest

from tools.browser import find_chromium


@pytest.fixture(autouse=True, scope="session")
def _needs_chromium():
    if find_chromium() is None and not os.environ.get("CI"):
        pytest.skip("no Chromium on the PATH: install it, or name it in EDGELAB_CHROMIUM")

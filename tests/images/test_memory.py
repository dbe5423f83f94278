import sys

import pytest

from benchmarks.memory import TASKS, extra_bytes


@pytest.mark.skipif(sys.platform != "linux", reason="the cap and the gauge are those of Linux")
@pytest.mark.parametrize("task", TASKS)
def test_a_large_picture_takes_little_more_than_its_pixels(task, tmp_path):
    megapixels, bytes_a_pixel = 36, 9.5 if "load_image" in task else 7
    assert extra_bytes(task, megapixels, tmp_path) < bytes_a_pixel * megapixels * 1e6

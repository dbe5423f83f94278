import hashlib
from pathlib import Path

import pytest

import edgelab as el

DATA = Path(__file__).parents[2] / "data"


def test_the_landsat_file_is_the_one_that_is_credited():
    assert "`landsat.tif`" in (DATA / "SOURCES.md").read_text(encoding="utf-8")
    digest = hashlib.sha256((DATA / "landsat.tif").read_bytes()).hexdigest()
    assert digest.startswith("3b722bf4470144b6")  # that of L7_ETMs.tif in stars 0.6-0


def test_the_landsat_bands_are_in_the_order_of_their_wavelengths():
    stack = el.sample_stack("landsat")
    assert (stack.data.shape, stack.axes, stack.unit) == ((352, 349, 6), "YXC", "m")
    assert stack.spacing == pytest.approx((28.5, 28.5))
    sea, trees = (stack.data[y : y + 9, x : x + 9].mean((0, 1)) for y, x in [(330, 300), (25, 30)])
    assert sea[:3].min() > 2 * sea[3:].max()  # water swallows infrared
    assert trees[3] > 1.5 * trees[2]  # leaves absorb red, and reflect near infrared


def test_photographs_and_stacks_are_kept_apart():
    assert "landsat" not in el.sample_names()
    with pytest.raises(ValueError, match=r"'camera'.*'landsat'"):
        el.sample_stack("camera")

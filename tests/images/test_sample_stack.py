import hashlib
from pathlib import Path

import pytest

import edgelab as el

DATA = Path(__file__).parents[2] / "data"


@pytest.mark.parametrize(
    ("name", "digest"),
    [
        ("landsat.tif", "3b722bf4470144b6"),  # that of L7_ETMs.tif in stars 0.6-0
        ("nuclei.tif", "f9ccc1571b92c861"),  # of img2d.tif in stardist 0.9.2
        ("nuclei_labels.tif", "59ad5e820b7982ca"),  # and of its mask2d.tif
    ],
)
def test_a_file_is_the_one_that_is_credited(name, digest):
    assert f"`{name}`" in (DATA / "SOURCES.md").read_text(encoding="utf-8")
    assert hashlib.sha256((DATA / name).read_bytes()).hexdigest().startswith(digest)


def test_the_labels_lie_on_the_nuclei():
    nuclei, labels = el.sample_stack("nuclei"), el.sample_stack("nuclei_labels").data
    assert (nuclei.data.shape, nuclei.axes, nuclei.unit) == (labels.shape, "YX", "")
    assert len(set(labels[labels > 0])) == 125
    assert nuclei.data[labels > 0].mean() > 2 * nuclei.data[labels == 0].mean()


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

"""What is saved is what the user sees in their data."""

import os
import sys

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import edgelab as el

PHOTO = el.sample("camera")


@pytest.fixture
def saved(tmp_path):
    def save(image, **options):
        el.save_image(tmp_path / "a.png", image, **options)
        with Image.open(tmp_path / "a.png") as picture:
            return np.asarray(picture)

    return save


@pytest.mark.parametrize("name", ["camera", "hubble_deep_field", "text"])
@pytest.mark.parametrize("white", [1, 255])
def test_a_sharpened_photograph_keeps_its_contrast(saved, name, white):
    sharp = el.unsharp_mask(el.sample(name), 2, 2)
    with pytest.warns(UserWarning, match="clip" if white > 1 else "255"):
        assert_allclose(saved(sharp * white / 255), sharp.clip(0, 255), atol=0.51)


def test_no_picture_is_black_in_silence(saved):
    with pytest.warns(UserWarning, match="multiplied"):
        assert_array_equal(saved(PHOTO / 255), PHOTO)
    with pytest.warns(UserWarning, match="stretch"):
        assert_array_equal(saved(PHOTO * 1e-6), PHOTO)
    with pytest.warns(UserWarning, match="signed"):
        assert_array_equal(saved([[-0.2, 0, 0.2]]), [[0, 128, 255]])
    with pytest.warns(UserWarning, match="black"):
        assert_array_equal(saved([[0, 1]]), [[0, 1]])


def test_bright_cells_on_a_dark_ground_are_not_clipped(saved):
    counts = np.uint16([[0] * 20 + [1000, 4000]])
    with pytest.warns(UserWarning, match="stretch"):
        assert_array_equal(saved(counts - 0.6)[0, -2:], [64, 255])
    assert_array_equal(saved(counts, bits=16), counts)


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("scale", ["clip", "stretch", "signed"])
@pytest.mark.parametrize("opaque", [1.0, 255.0])
def test_opacity_is_left_alone(saved, channels, scale, opaque):
    colors, alpha = np.float64([[-900, 10, 900]]), np.float64([[1, 0.2, 0]])
    both = saved(np.dstack([colors] * channels + [opaque * alpha]), scale=scale)
    assert_array_equal(both[..., -1], 255 * alpha)
    assert_array_equal(both[..., 0], saved(colors[..., None], scale=scale))


def test_holes_are_black_or_nan(saved, tmp_path):
    heights = np.ma.masked_equal([[-9999, 200, 400, 600]], -9999)
    assert_array_equal(saved(heights, scale="stretch"), [[0, 0, 128, 255]])
    el.save_image(tmp_path / "a.tif", heights, bits=32)
    assert_array_equal(
        tifffile.imread(tmp_path / "a.tif"), np.float32([[np.nan, 200, 400, 600]]), strict=True
    )


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_links_and_permissions_stay(link, tmp_path):
    real, other = tmp_path / "real.png", tmp_path / "other.png"
    el.save_image(real, PHOTO)
    real.chmod(0o600)
    link(real, other)
    el.save_image(other, [[7, 9]])
    assert_array_equal(el.load_image(real), [[7, 9]])
    assert (other.samefile(real), real.stat().st_mode & 0o777) == (True, 0o600)


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "raw.png").write_bytes(b"precious")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    with pytest.raises(PermissionError, match="read-only"):
        el.save_image(tmp_path / "raw.png", PHOTO)
    assert (tmp_path / "raw.png").read_bytes() == b"precious"

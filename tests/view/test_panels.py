import io

import numpy as np
import pytest
from PIL import Image

import edgelab as el
from edgelab.view import Curves, Picture, compose
from edgelab.view.captioned import palette_png


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        ([[10, 200]], ("gray", 0, 255)),
        ([[0, 0.5]], ("gray", 0, 0.5)),
        ([[0, 4095]], ("gray", 0, 4095)),
        ([[1000, 1001]], ("gray", 1000, 1001)),
        ([[-256, 64]], ("RdBu_r", -256, 256)),
        ([[-5, 300, 100, 100]], ("gray", 0, 300)),
        ([[0, 0]], ("gray", 0, 1)),
    ],
)
def test_the_default_scale(values, scale):
    assert Picture(values).scale == scale


def test_shared_limits_leave_edge_maps_and_own_limits_alone():
    panels = {"a": np.eye(3), "b": np.eye(3) > 0, "c": Picture(np.eye(3), limits=(0, 2))}
    figure = compose(panels, limits=(0, 9))
    assert [axes.images[0].get_clim() for axes in figure.axes] == [(0, 9), (0, 1), (0, 2)]


def test_a_zoom_keeps_the_coordinates_of_the_whole_picture():
    (axes,) = compose(Picture(el.sample("camera"), zoom=np.s_[10:20, 30:50])).axes
    assert (axes.get_xlim(), axes.get_ylim()) == ((29.5, 49.5), (19.5, 9.5))


def test_a_map_of_waves_has_wave_numbers_on_its_axes():
    (axes,) = compose(Picture(np.ones((5, 9)), axes={"kx": (-1, 1), "ky": (-1, 1)})).axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("kx", "ky")
    assert axes.get_xticks().tolist() == [0, 2, 4, 6, 8]
    assert axes.get_yticks().tolist() == [0, 1, 2, 3, 4]
    assert [label.get_text() for label in axes.get_yticklabels()][::2] == ["−1", "0", "1"]


def test_curves_take_their_own_x_or_the_shared_one():
    (axes,) = compose(Curves({"a": [1, 2], "b": ([7, 8], [3, 4])}, x=[5, 6])).axes
    assert [line.get_xydata().tolist() for line in axes.lines] == [
        [[5, 1], [6, 2]],
        [[7, 3], [8, 4]],
    ]


def test_titles_and_captions_are_not_read_as_mathematics():
    assert compose({r"$\nonsense$.png": np.eye(2), "note": r"$\frac$"}).pixels().width > 100


@pytest.mark.parametrize(
    ("panels", "message"), [({"a": None}, "None"), ({}, "empty"), ([[np.nan, 1]], "NaN")]
)
def test_what_cannot_be_shown_is_explained(panels, message):
    with pytest.raises(ValueError, match=message):
        compose(panels)


def test_stored_pictures_keep_gray_gray():
    rgb = np.hstack([el.sample(name, color=True)[:200] for name in ("camera", "coffee")]).astype(
        "u1"
    )
    stored = np.asarray(Image.open(io.BytesIO(palette_png(Image.fromarray(rgb)))).convert("RGB"))
    assert np.abs(stored[:, :512].astype(int) - rgb[:, :512]).max() <= 1
    assert np.abs(stored[:, 512:].astype(int) - rgb[:, 512:]).mean() < 4

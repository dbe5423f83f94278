import base64
import io
import threading
from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import edgelab as el
from edgelab.view import Curves, Picture
from edgelab.view.picture_choice import PictureChoice


@pytest.fixture(autouse=True)
def _nothing_uploaded(monkeypatch):
    monkeypatch.setattr(PictureChoice, "_last_upload", None)


def shown(explorer, index=0):
    content = explorer.children[2].children[index].image.value
    return np.asarray(Image.open(io.BytesIO(content)).convert("RGB"))


def message(explorer):
    return explorer.children[1].value


def upload(explorer, name, content):
    file = {"name": name, "content": memoryview(content), "type": "", "size": len(content)}
    explorer.controls["image"].upload.value = (file | {"last_modified": datetime.now()},)


def png(array):
    buffer = io.BytesIO()
    Image.fromarray(array).save(buffer, "PNG")
    return buffer.getvalue()


def test_controls_are_written_as_for_interact():
    explorer = el.explore(
        lambda a, b=2.5, c="y", d=False: {"Got": f"{a} {b} {c} {d}"},
        a=(0, 10),
        b=(0.5, 5.0, 0.5),
        c=["x", "y"],
        d=False,
    )
    assert explorer.result == {"Got": "5 2.5 y False"}
    with pytest.raises(ValueError, match="sigam"):
        el.explore(lambda sigma=1: {}, sigam=(0, 1))


def test_only_the_changed_panel_is_sent():
    explorer = el.explore(
        lambda image, sigma=1: {"In": image, "Out": el.gaussian(image, sigma)}, sigma=(1, 5)
    )
    sent = []
    for index, panel in enumerate(explorer.children[2].children):
        panel.image.observe(lambda _, index=index: sent.append(index), "value")
    explorer.controls["sigma"].value = 4
    assert sent == [1]
    assert_array_equal(shown(explorer)[..., 0], el.sample("camera"))


def test_signed_data_is_centred_on_zero_and_magnified_without_blur():
    pixels = shown(el.explore(lambda: np.array([[-256.0, 0, 64]])))
    assert len(np.unique(pixels.reshape(-1, 3), axis=0)) == 3
    assert pixels.shape[1] >= 300
    negative, zero, positive = pixels[0, [0, pixels.shape[1] // 2, -1]].astype(int)
    assert negative[2] > negative[0]
    assert zero.min() > 240
    assert positive[0] > positive[2]


def test_an_error_is_shown_as_text_and_the_next_move_works():
    def fragile(level=1):
        if level == 0:
            raise RuntimeError("<script>bad</script>")
        return {"<i>title</i>": np.eye(3) * level, "<u>": "<u>"}

    explorer = el.explore(fragile, level=(0, 2))
    explorer.controls["level"].value = 0
    assert "RuntimeError: &lt;script&gt;" in message(explorer)
    explorer.controls["level"].value = 2
    assert (explorer.error, message(explorer)) == (None, "")
    assert "<i>" not in explorer.children[2].children[0].title.value
    assert "<u>" not in explorer.children[3].value


def test_moves_during_a_redraw_are_answered_once_with_the_last_position():
    seen, started, release = [], threading.Event(), threading.Event()

    def slow(level=0):
        seen.append(level)
        if level == 1:
            started.set()
            release.wait(10)
        return np.eye(2)

    slider = el.explore(slow, level=(0, 9)).controls["level"]
    first_move = threading.Thread(target=setattr, args=(slider, "value", 1))
    first_move.start()
    started.wait(10)
    for level in range(2, 10):
        slider.value = level
    release.set()
    first_move.join()
    assert seen == [0, 1, 9]


def test_uploads():
    explorer = el.explore(lambda image: image)
    upload(explorer, "<b>wide.png", png(np.full((1000, 2800, 3), 90, np.uint8)))
    assert explorer.image.shape == (250, 700)
    assert "&lt;b&gt;wide.png. Scaled down from 2800 × 1000" in message(explorer)

    upload(explorer, "notes.txt", b"milk, eggs")
    assert "notes.txt" in message(explorer)
    assert "not a picture" in message(explorer)
    assert explorer.image.shape == (250, 700)

    upload(explorer, "small.png", png(np.zeros((8, 9), np.uint8)))
    assert (explorer.image.shape, explorer.error) == ((8, 9), None)
    other = el.explore(lambda image: image, image=el.sample("chelsea", color=True))
    other.controls["image"].value = "your own image"
    assert other.image.shape == (8, 9, 3)


def test_a_function_cannot_spoil_the_sample_for_the_next_move():
    def darken(image, amount=1):
        image -= amount
        return image

    explorer = el.explore(darken, amount=(1, 5))
    explorer.controls["amount"].value = 2
    assert_array_equal(explorer.result, el.sample("camera") - 2)


def test_figures_and_plots_are_redrawn():
    figures = []

    def draw(figure, slope=1):
        figures.append(figure)
        figure.add_subplot().plot([0, slope, 1])

    def panels(slope=1):
        return {"Plot": Curves([0, slope, 1]), "Marked": Picture(np.eye(4), row=slope)}

    for function in (draw, panels):
        explorer = el.explore(function, slope=(1, 3))
        before = shown(explorer)
        explorer.controls["slope"].value = 3
        assert (shown(explorer) != before).any()
    assert figures[0] is figures[1]
    assert len(figures[0].axes) == 1


def test_the_output_holds_a_still_picture_beside_the_widget():
    bundle = el.explore(
        lambda image, sigma=2: el.canny(image, sigma), sigma=(1, 3)
    )._repr_mimebundle_()
    assert bundle["text/plain"] == "Explorer at image = camera, sigma = 2"
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).format == "PNG"

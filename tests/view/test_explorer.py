import base64
import errno
import io
import threading
from datetime import datetime

import ipywidgets as widgets
import matplotlib
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image

import edgelab as el
from edgelab.view import Curves, Picture, Pixel, Weights, uploads


@pytest.fixture(autouse=True)
def _nothing_uploaded(monkeypatch, tmp_path):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))


def sent(explorer):
    return explorer.children[-1].channel.parts


def shown(explorer, index=0):
    """The values of a picture, as the browser will read them."""
    packed, (rows, columns, _) = (
        sent(explorer)[f"{index} values"],
        sent(explorer)[f"{index}"]["shape"],
    )
    if packed["type"] == "bits":
        bits = np.unpackbits(np.frombuffer(packed["bytes"], "u1"), count=rows * columns)
        return bits.reshape(rows, columns)
    return np.frombuffer(packed["bytes"], packed["type"]).reshape(rows, columns, -1).squeeze(-1)


def message(explorer):
    return sent(explorer)["status"]["error"] or sent(explorer)["status"]["note"]


def act(explorer, kind, buffers=(), **action):
    """Send what the browser would."""
    explorer.children[-1].channel._handle_custom_msg({"type": kind, "id": 1, **action}, buffers)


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


def test_only_the_changed_panel_is_sent(monkeypatch):
    def blur(image, sigma=1, row=3):
        return {"In": Picture(image, row=row), "Out": el.gaussian(image, sigma)}

    explorer, messages = el.explore(blur, sigma=(1, 5), row=(0, 9)), []
    monkeypatch.setattr(explorer.children[-1].channel, "send_state", messages.append)
    explorer.controls["sigma"].value = 4
    explorer.controls["row"].value = 5
    assert [set(names) - {"serial", "status"} for names in messages] == [{"1 values"}, {"0"}]
    assert_array_equal(shown(explorer), el.sample("camera"))


@pytest.mark.parametrize(
    "values",
    [
        np.eye(3, 5) > 0,
        np.array([[0, 255.0]]),
        np.array([[-1, 256]], "i2"),
        np.array([[0, 2**24 + 1]], "i8"),
        np.array([[0.1, 65535]], ">f4"),
        1e9 + np.array([[0.25, 0.5]]),
        np.array([[1e-60, 3e-60]]),
        np.array([[-1e300, 1]]),
        np.arange(12.5, 24).reshape(3, 4).T[::-1],
    ],
)
def test_the_true_values_reach_the_browser(values):
    assert_array_equal(shown(el.explore(values)), values)


def test_a_colormap_object_gives_the_colours_of_its_name():
    named, given = (
        sent(el.explore(lambda cmap=cmap: Picture(np.eye(3), cmap=cmap)))["0"]["scale"]
        for cmap in ("viridis", matplotlib.colormaps["viridis"])
    )
    assert named == given
    assert given["palette"][:3].hex() == "440154"


@pytest.mark.parametrize(
    "wrong",
    [
        lambda: 1 / 0,
        lambda: None,
        lambda: {"A": np.ones((2, 2)), "B": [[np.nan]]},
        lambda: Curves([1, 2], x=[1, 2, 3]),
        lambda: Picture(np.eye(3), cmap="no such map"),
        lambda: Picture(np.eye(3), limits=(0, np.inf)),
        lambda: Picture(np.eye(3), zoom=np.s_[5:, 5:]),
        lambda: Picture(np.eye(3), arrows=el.gradient(np.eye(4))),
        lambda: el.view.Numbers(np.eye(40)),
        lambda: np.zeros((1, 20_000)),
    ],
)
def test_an_error_keeps_the_last_picture_and_the_next_move_works(wrong):
    explorer = el.explore(lambda level=1: np.eye(3) * level if level else wrong(), level=(0, 2))
    explorer.controls["level"].value = 0
    assert str(explorer.error) in message(explorer) != ""
    assert_array_equal(shown(explorer), np.eye(3))
    explorer.controls["level"].value = 2
    assert (explorer.error, message(explorer)) == (None, "")
    assert_array_equal(shown(explorer), 2 * np.eye(3))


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
    assert "<b>wide.png. Scaled down from 2800 × 1000" in message(explorer)

    upload(explorer, "notes.txt", b"milk, eggs")
    assert "notes.txt" in message(explorer)
    assert "not a picture" in message(explorer)
    assert explorer.image.shape == (250, 700)

    upload(explorer, "small.png", png(np.zeros((8, 9), np.uint8)))
    assert (explorer.image.shape, explorer.error) == ((8, 9), None)
    other = el.explore(lambda image: image, image=el.sample("chelsea", color=True))
    other.controls["image"].value = "your own image"
    assert other.image.shape == (8, 9, 3)


def test_an_upload_is_kept_in_its_workspace_and_may_come_in_pieces(tmp_path, monkeypatch):
    (tmp_path / ".edgelab").mkdir()
    (tmp_path / ".edgelab" / "manifest.json").touch()
    (tmp_path / "labs").mkdir()
    monkeypatch.chdir(tmp_path / "labs")
    explorer, content = el.explore(lambda image: image), png(np.eye(8, 9, dtype=np.uint8))
    act(explorer, "upload", [b"a file that was given up"], name="x", offset=0, size=99)
    for offset in range(0, len(content), 20):
        piece = content[offset : offset + 20]
        act(explorer, "upload", [piece], name="eye.png", offset=offset, size=len(content))
    assert_array_equal(explorer.image.round(), np.eye(8, 9))
    monkeypatch.chdir(tmp_path)
    assert uploads.last_upload().name == "eye.png"
    (tmp_path / ".edgelab" / "upload.npz").write_bytes(b"PK\x03\x04 damaged")
    assert el.explore(lambda image: image, image="your own image").image.shape == (512, 512)


def test_an_upload_works_on_a_full_disk(monkeypatch):
    def refuse(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(uploads, "write_atomically", refuse)
    explorer = el.explore(lambda image: image)
    upload(explorer, "small.png", png(np.zeros((8, 9), np.uint8)))
    assert (explorer.image.shape, explorer.error) == ((8, 9), None)
    assert "cannot offer it: No space" in message(explorer)


def test_the_clicked_pixel_stays_inside_the_picture():
    explorer = el.explore(lambda image, at: {"In": image, "Is": image[at]}, at=Pixel(500, 400))
    explorer.controls["image"].value = "chelsea"
    assert (explorer.controls["at"].value, explorer.error) == ((299, 400), None)
    act(explorer, "pick", pixel=[3, 4])
    assert explorer.result["Is"] == el.sample("chelsea")[3, 4]


def test_the_clicked_pixel_stays_inside_a_picture_that_shrinks():
    def corner(pixel, side=9):
        picture = np.arange(side**2).reshape(side, side)
        return {"Picture": picture, "Value": picture[pixel]}

    explorer = el.explore(corner, pixel=Pixel(2, 2), side=(2, 9))
    act(explorer, "pick", pixel=[8, 8])
    explorer.controls["side"].value = 4
    assert (explorer.controls["pixel"].value, explorer.error) == ((3, 3), None)
    assert explorer.result["Value"] == 15


def test_weights_keep_the_symmetry_that_they_start_with():
    odd, even = Weights([[-1, 0, 1]] * 3, symmetric=True), Weights([1, 2, 1], symmetric=True)
    free = Weights([[-1, 0, 1]])
    for weights in (odd, even, free):
        weights.set_weight(0, 1, 7)
        weights.set_weight(0, 0, 3)
    assert odd.value == ((3, 0, -3), (-1, 0, 1), (3, 0, -3))
    assert (even.value, free.value) == (((3, 7, 3),), ((3, 7, 1),))


def test_steps_follow_the_slider_that_moved_last_and_reset_draws_once():
    calls = []
    explorer = el.explore(lambda a=1, b=0.2: calls.append((a, b)) or "", a=(0, 2), b=(0, 0.4, 0.1))
    for by in (1, 1, -9):
        act(explorer, "step", by=by)
    explorer.controls["b"].value = 0.3
    act(explorer, "step", by=1)
    act(explorer, "reset")
    assert calls == [(1, 0.2), (2, 0.2), (0, 0.2), (0, 0.3), (0, 0.4), (1, 0.2)]


def test_a_slider_named_step_is_always_the_one_that_plays():
    explorer = el.explore(lambda low=1, step=0: {"Step": step}, low=(0, 5), step=(0, 5))
    explorer.controls["low"].value = 3
    act(explorer, "step", by=1)
    assert explorer.result == {"Step": 1}


def test_arrays_need_no_function():
    gaps = np.ma.masked_equal([[1.5, np.inf, 3, 9]], 9)
    explorer = el.explore({"Gaps": gaps, "Complex": np.eye(2) * 1j, "Row": np.arange(3)})
    assert list(explorer.result) == ["Gaps", "Complex, real", "Complex, imaginary", "Row"]
    assert_array_equal(shown(explorer), [[1.5, np.inf, 3, np.nan]])
    assert "image/png" in explorer._repr_mimebundle_()
    assert list(el.explore([np.eye(2), np.eye(3)]).result) == ["Array 1", "Array 2"]
    assert shown(el.explore([[1, 2], [3, 4]])).shape == (2, 2)
    assert sent(el.explore(el.sample("coffee", color=True)))["0"]["shape"] == [400, 600, 3]
    assert sent(el.explore(np.full((5, 5, 3), 4095, "u2")))["0"]["scale"]["high"] == 4095
    assert len(el.explore(np.ones((5, 5, 2))).result) == 2

    volume = np.arange(60).reshape(2, 5, 6)
    stack = el.explore(volume)
    stack.controls["index"].value = 1
    assert_array_equal(shown(stack), volume[1])
    assert sent(stack)["0"]["scale"]["high"] == 59
    with pytest.raises(ValueError, match="shape"):
        el.explore(np.zeros((2, 2, 2, 2, 2)))
    with pytest.raises(ValueError, match="need a function"):
        el.explore(volume, sigma=(1, 2))
    with pytest.raises(ValueError, match="load_image"):
        el.explore("photo.jpg")


def test_closing_leaves_a_widget_that_was_lent():
    lent, calls = widgets.IntSlider(), []
    explorer = el.explore(lambda a, b: calls.append(a) or "", a=lent, b=(0, 3))
    explorer.close()
    lent.value = 5
    assert (calls, explorer.controls["b"].comm) == ([0], None)
    assert lent.comm is not None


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
        return {"Drawn": lambda axes: axes.plot([0, slope, 1]), "Named": Curves([1], x=["a"])}

    for function in (draw, panels):
        explorer = el.explore(function, slope=(1, 3))
        before = sent(explorer)["0 values"]
        explorer.controls["slope"].value = 3
        assert sent(explorer)["0 values"] != before
        act(explorer, "screen", screen=[True, 2, False])
        light, dark = (
            Image.open(io.BytesIO(p["bytes"])) for p in (before, sent(explorer)["0 values"])
        )
        assert dark.width == pytest.approx(2 * light.width, abs=1)
        assert np.median(dark) < 30 < 250 < np.median(light)
    assert figures[0] is figures[1]
    assert len(figures[0].axes) == 1


def test_the_output_holds_a_still_picture_beside_the_widget():
    bundle = el.explore(
        lambda image, sigma=2: el.canny(image, sigma), sigma=(1, 3)
    )._repr_mimebundle_()
    assert bundle["text/plain"] == "Explorer at image = camera, sigma = 2"
    assert "application/vnd.jupyter.widget-view+json" in bundle
    assert Image.open(io.BytesIO(base64.b64decode(bundle["image/png"]))).format == "PNG"

import inspect
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import edgelab as el
from edgelab.fast import functions

BORDERS = ["replicate", "reflect", "wrap", "zero", "valid", "partial"]
needs_numba = pytest.mark.skipif(not el.fast.is_available(), reason="Numba is not installed")


def random_case(seed):
    """A piece of a photograph or a pattern, in some type, with random settings."""
    random = np.random.default_rng(seed)
    pictures = [el.sample(name) for name in ("camera", "coffee", "text", "brick", "clock")]
    pictures += [
        el.patterns.star(200),
        el.patterns.disc(200, blur=1),
        el.patterns.ramp(200, angle=1),
    ]
    picture = pictures[seed % len(pictures)][random.integers(60) :, random.integers(60) :]
    picture = picture.astype(random.choice(["u1", "f4", "f8"]))[:: random.choice([1, -1])]
    operator = random.choice(["sobel", "sobel", "scharr", "central", "roberts"]).item()
    sigma = random.choice([0, 0.6, 1, 2, 3.3]).item()
    return picture, sigma, {"operator": operator, "border": random.choice(BORDERS).item()}


def test_they_take_the_same_arguments():
    for name, plain in {
        "canny": el.canny,
        "gaussian": el.gaussian,
        "gradient_magnitude": el.gradient,
    }.items():
        assert (
            inspect.signature(getattr(el.fast, name)).parameters
            == inspect.signature(plain).parameters
        )


@needs_numba
@pytest.mark.parametrize("seed", range(120))
def test_they_agree_with_numpy(seed):
    image, sigma, options = random_case(seed)
    smoothed = el.fast.gaussian(image, sigma, border=options["border"])
    expected = el.gaussian(image, sigma, border=options["border"])
    assert_allclose(smoothed, expected, atol=2e-4, strict=True)
    slope = el.gradient(image, sigma=sigma, **options).magnitude
    assert_allclose(
        el.fast.gradient_magnitude(image, sigma=sigma, **options), slope, atol=2e-4, strict=True
    )

    options["suppression"] = "sector" if seed % 5 == 0 else "interpolated"
    levels = [(0.05, 0.2, "relative"), (2, 5, "absolute"), (0.1, 0.1, "relative")][seed % 3]
    assert_array_equal(
        el.fast.canny(image, sigma, *levels, **options), el.canny(image, sigma, *levels, **options)
    )


@pytest.fixture(params=[1, 2, 5])
def compiled_only(request, monkeypatch):
    """Cut even small pictures into so many bands, and close the way back to NumPy."""
    monkeypatch.setattr("numba.get_num_threads", lambda: request.param)
    monkeypatch.setattr("edgelab.fast.bands._FEWEST_PIXELS", 1)
    monkeypatch.setattr("edgelab.fast.bands._HEAD_START", 300)
    for name in ("numpy_canny", "gradient", "smoothing"):
        monkeypatch.setattr(functions, name, None)


@needs_numba
@pytest.mark.parametrize("name", el.sample_names())
@pytest.mark.parametrize("levels", [(0.05, 0.2), (0.3, 1.2, "absolute")])
def test_photographs_take_the_compiled_way(name, levels, compiled_only):
    image = el.sample(name)[:600, :600]
    assert_array_equal(el.fast.canny(image, 2, *levels), el.canny(image, 2, *levels))


@needs_numba
@pytest.mark.parametrize("border", BORDERS[:-1])
@pytest.mark.parametrize("sigma", [0, 0.7, 3])
def test_bands_meet_without_a_seam(border, sigma, compiled_only):
    image = el.sample("camera")[200:430, 100:303]
    smoothed, slope = el.gaussian(image, sigma, border=border), el.gradient(image, border=border)
    assert_allclose(el.fast.gaussian(image, sigma, border=border), smoothed, atol=2e-4)
    assert_allclose(el.fast.gradient_magnitude(image, border=border), slope.magnitude, atol=2e-4)
    edges = el.canny(image, sigma, border=border)
    assert_array_equal(el.fast.canny(image, sigma, border=border), edges)


@needs_numba
@pytest.mark.parametrize("method", ["interpolated", "sector"])
@pytest.mark.parametrize("border", BORDERS[:-1])
@pytest.mark.parametrize("seed", range(3))
def test_exact_ties_get_a_second_look(method, border, seed, compiled_only):
    random = np.random.default_rng(seed)
    image = np.zeros((170, 190), np.uint8)
    image[:12, :14] = random.integers(0, 3, (12, 14))
    image[-15:, -9:] = random.integers(0, 3, (15, 9))
    options = {"suppression": method, "border": border}
    # The thresholds are magnitudes that occur.
    expected = el.canny(image, 0, 0.25, 0.5, "absolute", **options)
    assert_array_equal(el.fast.canny(image, 0, 0.25, 0.5, "absolute", **options), expected)


@needs_numba
@pytest.mark.parametrize("method", ["interpolated", "sector"])
def test_what_float32_cannot_decide_gets_a_second_look(method, compiled_only):
    image = el.sample("gravel")[:300, :300].astype(float) + 2000.3
    expected = el.canny(image, 0.7, suppression=method)
    assert_array_equal(el.fast.canny(image, 0.7, suppression=method), expected)
    stages = el.canny_stages(image, 0.7, suppression=method)
    for level in np.sort(stages.thinned[stages.edges])[::3000]:
        for nudged in level * np.array([1, 1 + 1e-8]):
            found = el.fast.canny(image, 0.7, nudged, nudged, "absolute", suppression=method)
            assert_array_equal(found, stages.thinned >= nudged)


@needs_numba
def test_hysteresis_follows_a_faint_line_up_and_down_through_all_bands(compiled_only):
    image = np.zeros((200, 200))
    image[10:190, 10:190] = 10
    image[10:180, 40:60] = image[20:190, 90:110] = 0
    image[180:190, 180:190] *= np.linspace(1, 3, 10)
    edges = el.fast.canny(image, 1, 1, 6, "absolute")
    assert_array_equal(edges, el.canny(image, 1, 1, 6, "absolute"))
    assert edges[100].sum() == 6


@needs_numba
def test_one_strong_pixel_among_near_equals():
    ramp = el.patterns.ramp(140, angle=1).astype(float)
    assert_array_equal(el.fast.canny(ramp, 0.6, 0.005, 1), el.canny(ramp, 0.6, 0.005, 1))


@needs_numba
def test_several_threads_may_call_at_once():
    image = el.sample("camera")
    with ThreadPoolExecutor(4) as pool:
        assert_array_equal(list(pool.map(el.fast.canny, [image] * 8)), [el.fast.canny(image)] * 8)


def run(program, **variables):
    command = [sys.executable, "-c", f"import sys, edgelab as el; {program}"]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables)


def test_without_numba_the_error_names_the_extra():
    assert "edgelab[fast]" in run("sys.modules['numba'] = None; el.fast.canny([[0]])").stderr


@needs_numba
@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork")
def test_a_forked_pool_works_after_a_call():
    program = """import multiprocessing
photo = el.sample("camera")
edges = el.fast.canny(photo)
with multiprocessing.get_context("fork").Pool(2) as pool:
    print([bool((e == edges).all()) for e in pool.map_async(el.fast.canny, [photo] * 2).get(90)])"""
    assert run(program, NUMBA_NUM_THREADS="2").stdout.endswith("[True, True]\n")


@needs_numba
@pytest.mark.skipif(sys.platform == "win32", reason="there, no variable moves the user's cache")
def test_it_compiles_once_and_again_after_a_change_also_in_a_read_only_installation(tmp_path):
    installed = tmp_path / "site" / "edgelab"
    shutil.copytree(
        Path(el.__file__).parent, installed, ignore=shutil.ignore_patterns("__pycache__")
    )
    (installed / "fast" / "__pycache__").touch()  # not even root can make a folder there now
    program = "el.fast.gaussian([[4.0]], 1); print(el.fast.gradient_magnitude([[0.0, 4.0]]))"
    home = {"XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    home |= {"PYTHONPATH": str(installed.parent), "PYTHONSAFEPATH": "1"}
    first, second = (run(program, **home).stdout for _ in range(2))
    assert first.count("compiling") == 1
    assert second == "[[2. 2.]]\n"
    assert list(tmp_path.rglob("*.nbc"))

    other_file = installed / "fast" / "compiling.py"  # the cached functions are in rows.py
    other_file.write_bytes(other_file.read_bytes() + b"\n")
    assert run(program, **home).stdout == first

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
from edgelab.fast import twins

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


def test_the_twins_take_the_same_arguments():
    for name, twin in {
        "canny": el.canny,
        "gaussian": el.gaussian,
        "gradient_magnitude": el.gradient,
    }.items():
        assert (
            inspect.signature(getattr(el.fast, name)).parameters
            == inspect.signature(twin).parameters
        )


@needs_numba
@pytest.mark.parametrize("seed", range(120))
def test_the_twins_agree(seed):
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
    edges = el.canny(image, sigma, *levels, **options)
    assert (el.fast.canny(image, sigma, *levels, **options) != edges).sum() <= 0.001 * edges.sum()


@needs_numba
@pytest.mark.parametrize("name", el.sample_names())
def test_photographs_take_the_compiled_way(name, monkeypatch):
    image, edges = el.sample(name), el.canny(el.sample(name))
    monkeypatch.setattr(twins, "numpy_canny", None)
    assert (el.fast.canny(image) != edges).sum() <= 0.001 * edges.sum()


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
def test_it_compiles_once_and_says_so_also_in_a_read_only_installation(tmp_path):
    installed = tmp_path / "site" / "edgelab"
    shutil.copytree(
        Path(el.__file__).parent, installed, ignore=shutil.ignore_patterns("__pycache__")
    )
    (installed / "fast" / "__pycache__").touch()  # not even root can make a folder there now
    program = "print(el.fast.gaussian([[4.0]], 1))"
    home = {"XDG_CACHE_HOME": str(tmp_path), "HOME": str(tmp_path), "NUMBA_CACHE_DIR": ""}
    home |= {"PYTHONPATH": str(installed.parent), "PYTHONSAFEPATH": "1"}
    first, second = (run(program, **home).stdout for _ in range(2))
    assert first.count("compiling") == 1
    assert second == "[[4.]]\n"
    assert list(tmp_path.rglob("*.nbc"))

"""The library beside scikit-image, SciPy and OpenCV, as ratios from one run.

Usage: python -m benchmarks.speed [WORD], where WORD picks the rows that contain it.
"""

import compileall
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import cv2
import numba
import numpy as np
from scipy import ndimage
from skimage import feature, filters

import edgelab as el
from benchmarks.timing import photograph, race
from edgelab.images.validation import FloatArray

Call = Callable[[], object]
Row = tuple[str, str, float, Call, Call]  # what, the peer, the target, ours, theirs
LOW, HIGH = 2, 6  # gray levels a pixel; the peers' Sobel masks are 8 times ours


def rows(image: FloatArray) -> Iterator[Row]:
    """List the pairs. Each peer gets the type that it is quickest with."""
    eight_bit = image.astype(np.uint8)
    yield (
        "`canny`, σ = 2, the same float32 picture and thresholds", "scikit-image", 2,
        partial(el.canny, image, 2, LOW, HIGH, "absolute"),
        partial(feature.canny, image, 2, 8 * LOW, 8 * HIGH, mode="nearest"),
    )  # fmt: skip
    as_usually_called = partial(el.canny, eight_bit, 2), partial(feature.canny, eight_bit, 2)
    yield (
        "`canny`, σ = 2, 8 bits and both with their defaults",
        "scikit-image",
        2,
        *as_usually_called,
    )
    sobel = partial(filters.sobel, image)
    yield (
        "`gradient(...).magnitude`",
        "scikit-image",
        3,
        lambda: el.gradient(image).magnitude,
        sobel,
    )
    for sigma in (2, 10):
        for ours, peer, theirs in [
            (el.gaussian, "SciPy", ndimage.gaussian_filter),
            (el.laplacian_of_gaussian, "SciPy", ndimage.gaussian_laplace),
            (el.unsharp_mask, "scikit-image", partial(filters.unsharp_mask, preserve_range=True)),
        ]:
            calls = partial(ours, image, sigma), partial(theirs, image, sigma)
            yield f"`{ours.__name__}`, σ = {sigma}", peer, 1.5, *calls

    def opencv_canny() -> object:
        blurred = cv2.GaussianBlur(eight_bit, (0, 0), 2, borderType=cv2.BORDER_REPLICATE)
        return cv2.Canny(blurred, 8 * LOW, 8 * HIGH, L2gradient=True)

    def opencv_sobel() -> object:
        return cv2.magnitude(*(cv2.Sobel(image, cv2.CV_32F, *axes) for axes in ((1, 0), (0, 1))))

    fast_canny = partial(el.fast.canny, eight_bit, 2, LOW, HIGH, "absolute")
    for count, words in ((1, "one thread"), (2, "two threads"))[: numba.config.NUMBA_NUM_THREADS]:
        rivals = (partial(on_threads, count, call) for call in (fast_canny, opencv_canny))
        yield f"`fast.canny`, σ = 2, {words}", "OpenCV", 1.2, next(rivals), next(rivals)
    yield (
        "`fast.gradient_magnitude`",
        "OpenCV",
        1,
        partial(el.fast.gradient_magnitude, image),
        opencv_sobel,
    )
    for sigma in (2, 10):
        blur = partial(cv2.GaussianBlur, image, (0, 0), sigma, borderType=cv2.BORDER_REPLICATE)
        yield (
            f"`fast.gaussian`, σ = {sigma}",
            "OpenCV",
            1,
            partial(el.fast.gaussian, image, sigma),
            blur,
        )


def on_threads(count: int, call: Call) -> None:
    """Let both libraries use this many threads from now on, and call."""
    if numba.get_num_threads() != count:
        numba.set_num_threads(count)
        cv2.setNumThreads(count)
    call()


def volume_row() -> str:
    """Race on a noisy 256³ volume of blobs. DIPlib uses all cores."""
    import diplib

    blobs = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(256, 256, 256)), 4)
    volume = el.add_noise(np.float32(100) * (blobs > 0), 5)
    result = cell(0.5, partial(el.canny, volume, 2), partial(diplib.Canny, volume, [2.0]))
    return f"| `canny` of a 256³ volume | DIPlib | {result} | |"


def cell(target: float, ours: Call, theirs: Call) -> str:
    """Race, and write the result for the table."""
    mine, other = race(ours, theirs)
    return f"{other / mine:.1f}× ({mine:.3g} ms)" + (" **missed**" if other / mine < target else "")


def first_call(program: str) -> Call:
    """Start a new Python, which imports a library and finds the edges of one picture."""
    picture = "import numpy; image = numpy.random.default_rng(0).random((512, 512))"
    # An installed package comes with its bytecode, so a checkout must have that too.
    compileall.compile_dir(Path(el.__file__).parent, quiet=1)
    return partial(subprocess.run, [sys.executable, "-c", f"{picture}; {program}"], check=True)


if __name__ == "__main__":
    word = sys.argv[1] if sys.argv[1:] else ""
    cv2.setNumThreads(numba.get_num_threads())
    print(f"Times quicker than the peer, with {numba.get_num_threads()} threads\n")
    print("| What | Beside | 512² | 2048² |\n|---|---|---|---|")
    for small, large in zip(rows(photograph(512, 512)), rows(photograph(2048, 2048)), strict=True):
        if word in small[0]:
            print(
                f"| {small[0]} | {small[1]} | {cell(*small[2:])} | {cell(*large[2:])} |", flush=True
            )
    if word in "volume":
        print(volume_row())
    if word in "import":
        ours = first_call("import edgelab; edgelab.canny(image)")
        theirs = first_call("from skimage import feature; feature.canny(image, 2)")
        print(f"| Import and a first `canny` | scikit-image | {cell(1, ours, theirs)} | |")

"""Time and peak memory for each pixel, at 2.4 and at 24 megapixels.

Usage: python -m benchmarks.scaling
"""

import tracemalloc
from collections.abc import Callable
from functools import partial

import edgelab as el
from benchmarks.timing import photograph, race

FUNCTIONS = {
    "canny": el.canny,
    "gradient": lambda image: el.gradient(image).magnitude,
    "gaussian": partial(el.gaussian, sigma=2),
    "laplacian_of_gaussian": partial(el.laplacian_of_gaussian, sigma=2),
    "unsharp_mask": partial(el.unsharp_mask, sigma=2),
    "fast.canny": el.fast.canny,
}


def peak_bytes(call: Callable[[], object]) -> int:
    """Return the most memory that NumPy held at once, apart from the input."""
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


if __name__ == "__main__":
    images = photograph(1265, 1897), photograph(4000, 6000)
    print("| For each pixel | 2.4 megapixels | 24 megapixels |\n|---|---|---|")
    for name, function in FUNCTIONS.items():
        calls = [partial(function, image) for image in images]
        cells = (
            f"{1e6 * milliseconds / image.size:.1f} ns, {peak_bytes(call) / image.size:.0f} bytes"
            for image, call, milliseconds in zip(images, calls, race(*calls), strict=True)
        )
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)

"""Score every detector of the course on the Berkeley set, and record the curves for lesson 13.

Usage: python -m benchmarks.berkeley FOLDER [NAME ...]

It scores the second, fourth, ... validation picture in the order of their names. The others were
used to tune `boundary_strength` and to choose the design of `learned_boundaries`. With names, only
those entries of the record are renewed.
Beside the curves it records the counts of each picture, from which the lesson makes error bars.
"""

import argparse
import json
from functools import partial
from pathlib import Path

import numpy as np
from scipy import ndimage
from skimage import feature

import edgelab as el
from edgelab.detect.boundaries import INGREDIENTS
from edgelab.images.validation import FloatArray
from edgelab.scoring.benchmark import Detector
from edgelab.scoring.contest import COUNTS, HIGH_LEVELS, LOW_OVER_HIGH, RECORD
from edgelab.scoring.matching import count_matches
from edgelab.scoring.scenes import Scene

LEVELS = 14
ABOUT = {
    "command": "python -m benchmarks.berkeley FOLDER",
    "pictures": "BSDS500, every second validation picture by name, from the second: 50 pictures",
    "credit": "Boundaries drawn by hand for the Berkeley Computer Vision Group. P. Arbeláez, "
    "M. Maire, C. Fowlkes and J. Malik, IEEE PAMI 33(5), 2011.",
}


def scikit_canny(image: FloatArray, sigma: float, relative: bool) -> FloatArray:
    """Return the highest threshold at which scikit-image marks each pixel."""
    gray = el.to_gray(image)
    unit = 8.0  # its Sobel masks are not divided
    if relative:
        unit *= ndimage.gaussian_gradient_magnitude(gray, sigma).max() / 20
    strength = np.zeros_like(gray)
    for high in HIGH_LEVELS:
        edges = feature.canny(gray, sigma, unit * LOW_OVER_HIGH * high, unit * high, mode="nearest")
        if not edges.any():
            break
        strength[edges] = high
    return strength


def contestants() -> dict[str, Detector]:
    """List the course's detectors, the steps towards its best one, and the peer's settings."""
    entries = el.analysis.detectors()
    for count, name in enumerate(["one gray scale", *INGREDIENTS[:-1]]):
        entries[f"step {count}: {name}"] = partial(
            el.boundary_strength, without=INGREDIENTS[count:]
        )
    for sigma, relative in [(2, True), (2.5, True), (3, True), (2, False), (3, False), (4, False)]:
        name = f"scikit-image, σ = {sigma}, {'relative' if relative else 'absolute'}"
        entries[name] = partial(scikit_canny, sigma=sigma, relative=relative)
    return entries


def count_each(detector: Detector, scenes: list[Scene], threshold: float) -> list[list[int]]:
    """Return the four counts of each scene at one threshold."""
    maps = (el.thin(np.asarray(detector(scene.image.copy())) >= threshold) for scene in scenes)
    return [
        count_matches(edges, scene.boundaries, None).tolist()
        for edges, scene in zip(maps, scenes, strict=True)
    ]


def renew(path: Path, section: str, name: str, entry: object) -> None:
    """Replace one detector's line in a record."""
    old = json.loads(path.read_text(encoding="utf-8"))[section] if path.exists() else {}
    new = old | {name: entry}
    rows = ",\n".join(f"{json.dumps(n)}: {json.dumps(new[n])}" for n in contestants() if n in new)
    text = f'{{"about": {json.dumps(ABOUT)},\n"{section}": {{\n{rows}\n}}}}\n'
    path.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder")
    parser.add_argument("names", nargs="*", help="the beginnings of the detectors' names")
    options = parser.parse_args()
    scenes, entries = el.analysis.read_berkeley(options.folder)[1::2], contestants()
    for name, detector in entries.items():
        if options.names and not name.startswith(tuple(options.names)):
            continue
        result = el.analysis.score_detector(detector, scenes, levels=LEVELS, progress=True)
        print(
            f"{name:34} ODS {result.ods:.3f}  OIS {result.ois:.3f}  AP {result.ap:.3f}", flush=True
        )
        curve = {key: np.round(np.float64(v), 4).tolist() for key, v in result._asdict().items()}
        renew(RECORD, "scores", name, curve)
        renew(COUNTS, "counts", name, count_each(detector, scenes, result.threshold))

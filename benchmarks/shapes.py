"""Hough transforms and corners beside scikit-image and OpenCV, as ratios from one run.

Usage: python -m benchmarks.shapes [WORD], where WORD picks the rows that contain it.

Each rival goes all the way to a list of shapes, so its search for peaks is timed too. Memory is
the peak that `tracemalloc` sees, which leaves out OpenCV's.
"""

import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

import cv2
import numpy as np
from skimage import feature, transform

import edgelab as el
from benchmarks.timing import photograph, race
from edgelab.images.validation import FloatArray

Call = Callable[[], object]
Row = tuple[str, Call, Call, Call]  # what, ours, scikit-image's, OpenCV's


def line_rows(name: str, image: FloatArray) -> Iterator[Row]:
    """The peers do not fit, so only a step of 0.25° keeps them within 1.5 px over 512 pixels."""
    stages = el.canny_stages(image)
    edges, eight_bit = stages.edges, stages.edges.astype(np.uint8)

    def scikit(step: float) -> object:
        angles = np.radians(np.arange(-90, 90, step))
        votes, _, distances = transform.hough_line(edges, angles)
        return transform.hough_line_peaks(votes, angles, distances, num_peaks=10)

    for words, slope, step in [
        ("", None, 1),
        (" and ours with the gradient", stages.gradient, 1),
        ("", None, 0.25),
    ]:
        yield (
            f"10 lines in {name}, with the peers at {step}°{words}",
            partial(el.hough_lines, edges, 10, slope),
            partial(scikit, step),
            partial(cv2.HoughLines, eight_bit, 1, np.radians(step), min(image.shape) // 4),
        )


def circle_rows(name: str, image: FloatArray, radii: range, count: int) -> Iterator[Row]:
    """OpenCV takes the picture and always votes along the gradient; its time includes Canny's."""
    stages, apart = el.canny_stages(image), radii[0]
    smoothed = stages.smoothed.astype(np.uint8)

    def scikit() -> object:
        votes = transform.hough_circle(stages.edges, np.array(radii))
        return transform.hough_circle_peaks(votes, radii, apart, apart, total_num_peaks=count)

    def opencv() -> object:
        return cv2.HoughCircles(
            smoothed, cv2.HOUGH_GRADIENT, 1, apart, None, 8 * stages.high, 20, radii[0], radii[-1]
        )

    for words, slope in (("", None), (", with the gradient", stages.gradient)):
        ours = partial(el.hough_circles, stages.edges, radii, count, slope)
        yield f"{count} circles of {len(radii)} radii in {name}{words}", ours, scikit, opencv


def corner_row(name: str, image: FloatArray) -> Row:
    """All three place their corners to a fraction of a pixel."""

    def scikit() -> object:
        response = feature.corner_shi_tomasi(image, sigma=2)
        peaks = feature.corner_peaks(response, min_distance=5, threshold_rel=0.01, num_peaks=200)
        return feature.corner_subpix(image, peaks)

    def opencv() -> object:
        peaks = cv2.goodFeaturesToTrack(image, 200, 0.01, 5, blockSize=7)
        stop = (cv2.TERM_CRITERIA_EPS + cv2.TERM_CRITERIA_MAX_ITER, 30, 0.001)
        return cv2.cornerSubPix(image, peaks, (5, 5), (-1, -1), stop)

    return f"200 corners in {name}", partial(el.corners, image, count=200), scikit, opencv


def rows() -> Iterator[Row]:
    """List the races."""
    photos = {"`camera`": el.sample("camera"), "2048² pixels": photograph(2048, 2048)}
    coins = el.sample("coins")
    for name, image in photos.items():
        yield from line_rows(name, image)
    yield from circle_rows("`coins`", coins, range(15, 35), 24)
    yield from circle_rows("`coins`", coins, range(10, 90), 24)
    yield from circle_rows("3 × 3 `coins`", np.tile(coins, (3, 3)), range(15, 35), 216)
    for name, image in photos.items():
        yield corner_row(name, image)


def megabytes(call: Call) -> float:
    """Return the most memory that a call holds at one time."""
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


if __name__ == "__main__":
    word = sys.argv[1] if sys.argv[1:] else ""
    cv2.setNumThreads(1)
    print("Times quicker than the peer, on one thread\n")
    print("| What | Time | scikit-image | OpenCV | Memory | scikit-image's |\n" + "|---" * 6 + "|")
    for what, *rivals in rows():
        if word in what:
            ours, scikit, opencv = race(*rivals)
            missed = " **missed**" * (scikit < ours)
            print(
                f"| {what} | {ours:.0f} ms | {scikit / ours:.1f}×{missed} | {opencv / ours:.2f}× "
                f"| {megabytes(rivals[0]):.0f} MB | {megabytes(rivals[1]):.0f} MB |",
                flush=True,
            )

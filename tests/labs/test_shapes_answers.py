"""Lab 15 by other right methods, its usual slips, and its scanner."""

import json

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import interpolate, ndimage
from skimage import filters

import edgelab as el
from edgelab.course import grade, judge
from edgelab.labs.lab15_shapes import photograph
from tools.refresh import NOTEBOOKS


def line_by_svd(points, row=1):
    mean = points.mean(axis=0)
    down, right = -np.linalg.svd(points - mean)[2][row]
    return np.arctan2(down, right), mean[0] * down + mean[1] * right


def line_by_moments(points):
    (yy, xy), (_, xx) = np.cov(points.T)
    angle = np.arctan2(2 * xy, xx - yy) / 2 - np.pi / 2
    return angle, np.mean(points[:, 1] * np.cos(angle) + points[:, 0] * np.sin(angle))


def votes_by_loops(edges, angles, reach, whole=round):
    votes = np.zeros((2 * reach + 1, len(angles)))
    for y, x in np.argwhere(edges):
        for column, angle in enumerate(angles):
            votes[whole(x * np.cos(angle) + y * np.sin(angle)) + reach, column] += 1
    return votes


def votes_by_histograms(edges, angles, reach):
    distances = np.c_[np.sin(angles), np.cos(angles)] @ np.argwhere(edges).T
    return np.transpose([np.histogram(d, np.arange(-reach, reach + 2) - 0.5)[0] for d in distances])


def harris_by_eigenvalues(gx, gy, sigma):
    tensor = [[el.gaussian(one * other, sigma) for one in (gx, gy)] for other in (gx, gy)]
    values = np.linalg.eigvalsh(np.transpose(tensor, (2, 3, 0, 1)))
    return values.prod(axis=-1) - 0.05 * values.sum(axis=-1) ** 2


def harris_by_scipy(gx, gy, sigma):
    xx, xy, yy = (ndimage.gaussian_filter(p, sigma, truncate=3) for p in (gx**2, gx * gy, gy**2))
    return xx * yy - xy * xy - (xx + yy) ** 2 / 20


def crossing_by_cross_product(*lines):
    y, x, scale = np.cross(*([np.sin(a), np.cos(a), -d] for a, d in lines))
    return y / scale, x / scale


def crossing_by_cramer(first, second):
    (a, p), (b, q) = first, second
    return np.array([q * np.cos(a) - p * np.cos(b), p * np.sin(b) - q * np.sin(a)]) / np.sin(b - a)


def places(corners, shape):
    """Scale three corners, as vectors (row, column, 1), so that they add up to the fourth."""
    origin, right, far, down = np.c_[corners, np.ones(4)]
    a, b, c = np.linalg.solve(np.transpose([origin, right, down]), far)
    y, x = (np.indices(shape) / np.subtract(shape, 1)[:, None, None])[..., None]
    points = (x + y - 1) * a * origin + x * b * right + y * c * down
    return points[..., :2] / points[..., 2:]


def flatten_by_scipy(image, corners, shape):
    grid = [np.arange(side) for side in image.shape]
    return interpolate.interpn(grid, image.astype(float), places(corners, shape))


def flatten_by_hand(image, corners, shape):
    (row, col), (down, right) = np.divmod(np.moveaxis(places(corners, shape), -1, 0), 1)
    row, col = row.astype(int), col.astype(int)
    top, bottom = ((1 - right) * image[r, col] + right * image[r, col + 1] for r in (row, row + 1))
    return (1 - down) * top + down * bottom


def from_top_left(corners):
    corners = corners[np.argsort(np.arctan2(*(corners - corners.mean(axis=0)).T))]
    return np.roll(corners, -corners.sum(axis=1).argmin(), axis=0)


def page_by_contours(image):
    for contour in el.contours(ndimage.grey_closing(image, 9), 1, 0.2, 0.4):
        corners = el.polygon(contour, 8)[:-1]
        if len(corners) == 4 and cv2.contourArea(np.float32(corners)) > 0.1 * image.size:
            return from_top_left(corners)
    return np.zeros((0, 2))


def page_by_threshold(image):
    bright = np.uint8(image > max(filters.threshold_otsu(image), 110))
    outlines, _ = cv2.findContours(bright, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    outline = max(outlines, key=cv2.contourArea)
    if cv2.contourArea(outline) < 0.1 * image.size:
        return []
    return from_top_left(cv2.approxPolyDP(outline, 12, True)[:, 0, ::-1])


RIGHT = {
    "15.1": [line_by_svd, line_by_moments],
    "15.2": [votes_by_loops, votes_by_histograms],
    "15.3": [harris_by_eigenvalues, harris_by_scipy],
    "15.4": [crossing_by_cross_product, crossing_by_cramer],
    "15.5": [flatten_by_scipy, flatten_by_hand],
    "15.6": [page_by_contours, page_by_threshold],
}


@pytest.mark.parametrize(("exercise_id", "answer"), [(i, a) for i in RIGHT for a in RIGHT[i]])
def test_other_right_methods_pass(exercise_id, answer):
    grade(exercise_id, answer)


@pytest.mark.parametrize(
    ("exercise_id", "answer", "words"),
    [
        ("15.1", lambda points: line_by_svd(points, row=0), "along the line"),
        ("15.1", lambda points: line_by_svd(points[:, ::-1]), "swapped"),
        ("15.2", lambda *given: votes_by_loops(*given, whole=int), "towards zero"),
        ("15.5", el.straighten, "el.straighten"),
        ("15.6", lambda image: el.corners(image, count=4), "photograph("),
    ],
)
def test_usual_mistakes_are_named(exercise_id, answer, words):
    assert words in judge(exercise_id, answer).message


def test_the_scanner_flattens_a_page_and_says_what_to_do_without_one(monkeypatch):
    monkeypatch.setattr(el, "show", lambda panels: None)
    monkeypatch.setattr(el, "explore", lambda function, **controls: None)
    lab = {}
    for cell in json.loads((NOTEBOOKS / "labs/15_shapes.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code" and not cell["source"][0].startswith("check("):
            exec("".join(cell["source"]), lab)
    for number in (11, 12):
        image, corners = photograph(number)
        assert_allclose(lab["find_page"](image), corners, atol=1)
    scan = lab["scanner"](lab["photo"], paper=(297, 210), whiten=True)["Your scan"]
    assert np.corrcoef(scan[5:-5, 5:-5].flat, np.array(lab["sheet"])[5:-5, 5:-5].flat)[0, 1] > 0.7
    for image in (el.sample("camera"), np.zeros((30, 40))):
        assert "No page" in lab["scanner"](image)["What to try"]

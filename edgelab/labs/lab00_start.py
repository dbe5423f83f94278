"""Checks for lab 0: arrays, types, coordinates and angles."""

import numpy as np

from edgelab.detect.canny import canny
from edgelab.filters.derivatives import difference
from edgelab.images import patterns
from edgelab.images.samples import sample
from edgelab.images.validation import BoolArray, FloatArray
from edgelab.labs.exercise import Case, Exercise
from edgelab.labs.inputs import floats, random_bytes, random_floats


def _within(size: int, radius: float, middle: float) -> BoolArray:
    y, x = np.mgrid[:size, :size] - middle
    return x**2 + y**2 <= radius**2


def _same_direction(actual: FloatArray, expected: FloatArray) -> bool:
    points_left = np.isclose(np.abs([actual, expected]), np.pi).all(axis=0)  # +π or −π
    return bool(np.all(points_left | (np.abs(actual - expected) < 1e-4)))


def _edge_position(row: FloatArray) -> float:
    jumps = np.diff(floats(row))
    return float(np.average(np.arange(len(jumps)) + 0.5, weights=jumps))


def _edge_rows() -> list[Case]:
    return [
        Case("a step between two pixels", row=floats([0, 0, 100, 100])),
        Case("a step inside a pixel", row=floats([0, 0, 75, 100, 100])),
        Case("a step on a gray background", row=floats([50, 50, 50, 80, 200, 200])),
        Case("a step from bright to dark", row=floats([200, 200, 170, 50, 50, 50])),
        Case("a blurred step", row=floats(patterns.step((1, 30), offset=-2.7, blur=1.5)[0])),
        Case("an 8-bit step", row=np.array([240, 240, 240, 90, 40, 40], np.uint8)),
    ]


def _half_way(row: FloatArray) -> float:
    share = (floats(row) - row[0]) / (float(row[-1]) - row[0])
    after = int(np.argmax(share >= 0.5))
    return after - (share[after] - 0.5) / (share[after] - share[after - 1])


EXERCISES = {
    "0.1": Exercise(
        "Cut out a rectangle",
        lambda image, x, y, width, height: image[y : y + height, x : x + width],
        lambda: [
            Case("a 4×5 picture", image=np.arange(20).reshape(4, 5), x=1, y=0, width=3, height=2),
            Case("a single pixel", image=np.arange(20).reshape(4, 5), x=3, y=2, width=1, height=1),
            Case("a larger picture", image=random_bytes(30, 40), x=12, y=5, width=9, height=20),
        ],
        mistakes={
            "x and y are swapped: the first index is the row, which is y.": (
                lambda image, x, y, width, height: image[x : x + width, y : y + height]
            ),
            "A slice is start:stop, not start:length. Add the width to x, and the height to y.": (
                lambda image, x, y, width, height: image[y:height, x:width]
            ),
            "Width and height are swapped: the height counts rows.": (
                lambda image, x, y, width, height: image[y : y + width, x : x + height]
            ),
            "(x, y) is the top left corner of the rectangle, and you take it for the centre.": (
                lambda image, x, y, width, height: image[
                    max(y - height // 2, 0) :, max(x - width // 2, 0) :
                ][:height, :width]
            ),
        },
        points=1,
    ),
    "0.2": Exercise(
        "Jumps between neighbours",
        lambda image: difference(image, "forward", border="valid"),
        lambda: [
            Case("a bright bar", image=floats([[0, 100, 100, 0], [0, 100, 100, 0]])),
            Case("a bright bar in uint8", image=np.array([[50, 200, 200, 50]] * 2, np.uint8)),
            Case("a random 8-bit picture", image=random_bytes(9, 12)),
            Case("fractions", image=floats([[0.2, 0.9, 0.4]])),
        ],
        mistakes={
            "Converting to int drops the fractions. Convert to float.": (
                lambda image: np.diff(image.astype(int))
            ),
            "The sign is wrong: take the right pixel minus the left one.": (
                lambda image: -np.diff(floats(image))
            ),
            "The sign is lost: a jump down should be negative.": (
                lambda image: np.abs(np.diff(floats(image)))
            ),
            "You subtract rows. Neighbours along x differ in the second index.": (
                lambda image: np.diff(floats(image), axis=0)
            ),
            "np.roll wraps around, so there is an extra column that pairs the last pixel with "
            "the first. Drop it.": (lambda image: np.roll(floats(image), -1, axis=1) - image),
            "That is the central difference, over two pixels. Subtract direct neighbours.": (
                lambda image: np.gradient(floats(image), axis=1)
            ),
        },
        points=1,
    ),
    "0.3": Exercise(
        "Draw a disc",
        lambda size, radius: np.where(_within(size, radius, (size - 1) / 2), 200, 50),
        lambda: [
            Case("a 5×5 picture", size=5, radius=1.5),
            Case("a picture of even size", size=6, radius=2),
            Case("a radius that passes through pixel centres", size=7, radius=2),
            Case("a large picture", size=64, radius=20.3),
        ],
        mistakes={
            "The disc is off centre. Indices run from 0 to size − 1, so the middle is "
            "(size − 1) / 2.": lambda size, r: np.where(_within(size, r, size / 2), 200, 50),
            "With an even size the middle lies between pixels: use (size − 1) / 2, not "
            "size // 2.": lambda size, r: np.where(_within(size, r, size // 2), 200, 50),
            "Pixels at exactly the radius belong to the disc: compare with <=.": (
                lambda size, r: np.where(_within(size, r - 1e-9, (size - 1) / 2), 200, 50)
            ),
            "You compare the squared distance with the radius itself.": (
                lambda size, r: np.where(_within(size, r**0.5, (size - 1) / 2), 200, 50)
            ),
            "The shape is right. Now make the inside 200 and the outside 50: see np.where.": (
                lambda size, r: _within(size, r, (size - 1) / 2)
            ),
            "The background stays at 0. Outside the disc the value should be 50.": (
                lambda size, r: 200 * _within(size, r, (size - 1) / 2)
            ),
            "Inside and outside are swapped: the disc is 200, and the background 50.": (
                lambda size, r: np.where(_within(size, r, (size - 1) / 2), 50, 200)
            ),
            "You measure the distance from the corner. Subtract the middle from x and y.": (
                lambda size, r: np.where(_within(size, r, 0), 200, 50)
            ),
        },
        hidden_cases=lambda: [Case("another disc", size=15, radius=5)],
    ),
    "0.4": Exercise(
        "Which way is brighter?",
        lambda gx, gy: np.arctan2(gy, gx),
        lambda: [
            Case("two slopes to the lower right", gx=floats([3, 1]), gy=floats([1, 2])),
            Case("two slopes to the left", gx=floats([-1, -3]), gy=floats([1, -2])),
            Case("slopes along the axes", gx=floats([1, 0, -1, 0]), gy=floats([0, 1, 0, -1])),
            Case("random slopes", gx=random_floats(6, 7), gy=random_floats(6, 7, seed=1)),
        ],
        mistakes={
            "The arguments are swapped: np.arctan2 takes y first.": lambda gx, gy: np.arctan2(
                gx, gy
            ),
            "The quotient gy / gx cannot tell a direction from its opposite. Use np.arctan2.": (
                lambda gx, gy: np.arctan(gy / gx)
            ),
            "You count y upwards. In this course y points down, and gy needs no minus sign.": (
                lambda gx, gy: np.arctan2(-gy, gx)
            ),
            "Your angles run from 0 to 2π, and ours from −π to π.": (
                lambda gx, gy: np.arctan2(gy, gx) % (2 * np.pi)
            ),
            "You add π wherever gx is negative, so your range is −π/2 to 3π/2. Ours is −π to π, "
            "as np.arctan2 gives it.": (
                lambda gx, gy: (angle := np.arctan2(gy, gx)) + 2 * np.pi * ((gx < 0) & (angle < 0))
            ),
        },
        accepts=_same_direction,
        points=1,
    ),
    "0.5": Exercise(
        "A line drawing",
        lambda image, sigma: np.where(canny(image, sigma), 0, 255),
        lambda: [
            Case("a small step", image=patterns.step((3, 8)), sigma=1),
            Case("part of a photograph", image=sample("camera")[100:200, 200:300], sigma=3),
            Case("the picture of Figure 6.1", image=sample("astronaut"), sigma=1.5),
        ],
        mistakes={
            "That is the edge map itself. Turn True into 0 and False into 255.": canny,
            "The drawing is inverted: white lines on black. Ink is 0, and paper 255.": (
                lambda image, sigma: 255 * canny(image, sigma)
            ),
            "The lines are right, but paper should be 255, and not 1 or True, as in a bool "
            "array.": (lambda image, sigma: ~canny(image, sigma)),
            "Your function ignores its argument sigma. Pass it on to el.canny.": (
                lambda image, sigma: 255 * ~canny(image)
            ),
            "You draw the ink on the photograph itself. Start from white paper, all 255.": (
                lambda image, sigma: np.where(canny(image, sigma), 0, image)
            ),
            "Your ink is 254: True counts as 1, and not as 255. Choose with np.where.": (
                lambda image, sigma: 255 - canny(image, sigma)
            ),
        },
        panels=lambda drawing: {"Figure 6.1 (b)": drawing},
    ),
    "0.6": Exercise(
        "Between the pixels",
        _edge_position,
        _edge_rows,
        mistakes={
            "You are half a pixel too far left. The jump from pixel i to pixel i + 1 lies at "
            "i + 0.5.": lambda row: _edge_position(row) - 0.5,
            "You are half a pixel too far right. Pixel 0 covers x from −0.5 to 0.5.": (
                lambda row: _edge_position(row) + 0.5
            ),
            "You take only the largest jump. The smaller ones beside it hold the fraction.": (
                lambda row: np.abs(np.diff(floats(row))).argmax() + 0.5
            ),
            "You interpolate linearly to where the row crosses half its height. A pixel "
            "averages over its width, so that is only close: use the centre of mass of the "
            "jumps.": (_half_way),
            "You weight the positions by the gray levels. Weight them by the jumps, the "
            "differences.": (lambda row: np.average(np.arange(len(row)), weights=floats(row))),
            "You take the plain mean of the places that jump. Weight each by the size of its "
            "jump.": (lambda row: np.flatnonzero(np.diff(floats(row))).mean() + 0.5),
        },
        tolerance=2e-3,
        points=3,
    ),
}

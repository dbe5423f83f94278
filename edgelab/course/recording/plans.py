"""Which settings of each explorer are recorded: first of all, those that its lesson talks about.

An explorer is known by its function's name and parameters. `choosing.Plan` explains the grids.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import ndimage

import edgelab as el
from edgelab.course.recording.choosing import (
    ALL,
    Plan,
    Situation,
    around,
    dragged,
    every,
    lattice,
    on_edges,
)

_TENTHS = [tenths / 10 for tenths in range(101)]


def _weak_and_strong(at: Situation) -> Iterable[Any]:
    """Every second of the pixels that lesson 8 paints in colour."""
    stages = el.canny_stages(at.picture, sigma=1.5, low=0.08, high=0.3)
    return np.argwhere(stages.weak | stages.edges)[::2]


def _nuclei(at: Situation) -> Iterable[Any]:
    """The middle of each nucleus."""
    labels = at.lesson["labels"]
    return np.rint(ndimage.center_of_mass(labels > 0, labels, np.unique(labels)[1:]))


def _peaks(at: Situation) -> Iterable[Any]:
    """The bright spots of the accumulator, and the cells round them."""
    votes = at.lesson["votes"]
    peaks = np.argwhere((votes == ndimage.maximum_filter(votes, 15)) & (votes > 20))
    return [cell for row, col in peaks for cell in around(row, col, 3, 3) if 0 <= cell[1] < 180]


def _three_rows(middle: int) -> str:
    return f"-1 0 1; -{middle} 0 {middle}; -1 0 1"


PLANS = {
    # Lesson 0
    "find_edges(image, smoothing, threshold)": Plan(
        {"smoothing": ALL, "threshold": ALL},
        {"image": ALL, "smoothing": [1, 4], "threshold": [0.08, 0.4]},
    ),
    "stress_test(noise, blur, threshold)": Plan(
        {"noise": every(2), "blur": [3], "threshold": ALL},
        {"noise": ALL, "blur": every(2)},
        {"blur": ALL, "threshold": ALL},
    ),
    # Lesson 1
    "slide(pixel, mask)": Plan({"mask": ALL, "pixel": lattice(7)}),
    "contest(image, noise, method, size)": Plan(
        {"noise": ALL, "method": ALL, "size": ALL},
        {
            "image": ["pattern: checkerboard", "pattern: star"],
            "noise": ["none"],
            "method": ALL,
            "size": [3, 11],
        },
    ),
    # Lesson 2
    "side_light(image, degrees, sigma)": Plan(
        {"degrees": ALL},
        {"sigma": [0, 2, 4], "degrees": every(3)},
        {"sigma": ALL},
        {"image": ["brick"], "degrees": [-180, -135, -90, -45, 45, 75, 90, 105, 135, 180]},
    ),
    "decide(image, shade, level, factor, floor)": Plan(
        {"level": ALL},
        {"factor": ALL},
        {"floor": every(2)},
        {"shade": ALL},
        {"shade": [0, 0.25, 0.5, 0.75, 0.95], "level": [1, 2, 4, 10]},
        {"image": ["camera"], "shade": [0], "floor": _TENTHS[:11]},
    ),
    "probe(image, pixel, sigma)": Plan(
        {"pixel": lattice(32)},
        {
            "pixel": [
                *around(22, 20, 0, 19),
                *around(22, 20, 19, 0),
                *around(32, 39, 1, 12),
                *around(50, 20, 4, 4),
            ]
        },
        {"sigma": ALL, "pixel": [(22, 6), (22, 8), (22, 10), (32, 47), (50, 20)]},
        {"image": ["pattern: disc"], "pixel": lattice(8)},
    ),
    # Lesson 3
    "send_a_wave(mask, k)": Plan({"mask": ALL, "k": ALL}),
    "pick_a_wave(pixel)": Plan(
        {"pixel": [(row, column) for row in range(0, 101, 5) for column in range(0, 101, 5)]},
    ),
    "identify(image, mask)": Plan({
        "image": ["pattern: star"],
        "mask": [
            "1 -2 1; 2 -4 2; 1 -2 1",
            "-1 0 1 / 2",
            "1 0 -1; 0 0 0; -1 0 1",
            "-1 3 -3 1",
            "0 -1 0; -1 5 -1; 0 -1 0",
        ],
    }),
    # Lesson 4
    "arrow_tips(operator, k)": Plan({"operator": ALL, "k": ALL}),
    "fade_the_flower(mask)": Plan(
        {"mask": dragged({(1, 2): [*_TENTHS[:50], *_TENTHS[50::5]]})},
        {"mask": dragged({(0, 2): [0, 0.2, 0.4, 0.6, 0.8, 1.5, 2], (1, 2): [1, 2, 3, 3.5, 4, 10]})},
    ),
    "trial(mask)": Plan({
        "mask": [*map(_three_rows, (2, 3, 4, 10)), "1 -8 0 8 -1 / 12", "1 0 -1; 2 0 -2; 1 0 -1"]
    }),
    # Lesson 5
    "weigh_the_rows(a, k)": Plan({"k": [0.1, 0.8], "a": ALL}, {"k": ALL, "a": every(5)}),
    "read_the_compass(image, pixel, masks, directions)": Plan(
        {"pixel": on_edges(120)},
        {"pixel": lattice(7)},
        {"masks": ALL, "directions": ALL},
        {"image": ["coins"], "masks": ["kirsch"], "pixel": lattice(3)},
    ),
    # Lesson 6
    "fit(radius, power, unit_slope, recursive)": Plan({
        "radius": ALL,
        "power": ALL,
        "unit_slope": ALL,
        "recursive": ALL,
    }),
    "two_roads(mask)": Plan(
        {"mask": dragged({(1, 4): [*np.negative(_TENTHS[:31]), 0.5, 1, 2]})},
        {"mask": dragged({(0, 3): [*_TENTHS[:41], -1, 5, 7, 10]})},
        {"mask": dragged({(1, 4): [-2, -1, -0.5], (0, 3): [1, 2, 3]})},
        {"mask": dragged({(1, 3): [5, 8, 12, 15]})},
        {"mask": dragged({(0, 4): [-1, -0.5, 0.5, 1]})},
    ),
    "design(size, k_max)": Plan({"size": ALL, "k_max": ALL}),
    # Lesson 7
    "coastlines(image, sigma, contrast, placement)": Plan(
        {"contrast": ALL},
        {"sigma": [0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8], "contrast": [0, 10, 20, 50, 80]},
        {"placement": ALL, "contrast": [0, 10]},
        {"image": ["coins"], "contrast": [0, 10, 80]},
        levels=2000,  # the sky's ripples are a few hundredths high
    ),
    "two_blurs(ratio, sigma)": Plan({"sigma": ALL, "ratio": ALL}),
    # Lesson 8
    "crests(image, floor, sigma, method)": Plan(
        {"sigma": ALL, "method": ALL, "floor": [0, 0.25, 0.5, 1, 2, 4, 5]},
        {"floor": ALL},
        {"image": ["pattern: disc"], "floor": [0], "method": ALL},
    ),
    "spread(step, low)": Plan({"low": [1, 3, 4, 5], "step": ALL}, {"low": ALL, "step": [75]}),
    "hysteresis(image, high, low)": Plan(
        {"high": ALL},
        {"low": ALL},
        {"high": every(3), "low": every(2)},
        {"image": ["coins"], "high": every(11), "low": [0.02, 0.3]},
    ),
    "why(image, pixel, high, low)": Plan(
        {"pixel": _weak_and_strong},
        {"pixel": around(104, 43, 4, 4)},
        {"pixel": lattice(10)},
        {"high": every(4), "low": every(5)},
        {"image": ["pattern: disc"], "pixel": lattice(5)},
    ),
    "canny(image, sigma, high, low)": Plan(
        {"sigma": ALL},
        {"high": every(2)},
        {"low": every(2)},
        {"sigma": [1, 3, 5], "high": [0.1, 0.4, 0.6], "low": [0.02, 0.1, 0.3]},
        {"image": ["chelsea"], "sigma": [1, 3, 5], "high": [0.4, 0.6], "low": [0.15, 0.3]},
        {"image": ["clock", "pattern: checkerboard"], "sigma": [1, 2.25, 2.5, 3, 4, 6, 8]},
        {"image": ["astronaut", "brick", "coffee", "coins", "text"], "sigma": [1, 4]},
    ),
    # Lesson 9
    "inspect(image, pixel, size)": Plan(
        {"pixel": lattice(20)},
        {"pixel": around(40, 40, 6, 2)},
        {"size": ALL, "pixel": around(40, 40, 3, 0)},
        {"image": ["coins"], "pixel": lattice(5)},
    ),
    "detect(noise, size, threshold, radius, search)": Plan(
        {"noise": ALL, "size": ALL},
        {"noise": [0, 50], "size": ALL, "radius": [0.1, 0.3, 0.7, 1], "threshold": [5, 17]},
        {"noise": [0, 50], "size": ALL, "search": ALL},
        {"threshold": ALL},
        {"radius": ALL},
    ),
    # Lesson 10
    "signature(image, pixel)": Plan(
        {"pixel": [*around(53, 150, 7, 0), *around(178, 275)]},
        {"pixel": on_edges(100)},
        {"pixel": lattice(7)},
        {"image": ["pattern: disc"], "pixel": lattice(3)},
    ),
    "edges_and_lines(image, detector, sigma, noise)": Plan(
        {"detector": ALL, "sigma": ALL},
        {"detector": ALL, "sigma": [3, 5], "noise": [5, 15, 30]},
        {"image": ["pattern: star"], "detector": ALL},
    ),
    "on_a_pyramid(image, level, detector)": Plan({
        "image": ["brick"],
        "detector": ALL,
        "level": ALL,
    }),
    # Lesson 11
    "two_channels(degrees, length)": Plan({"length": ALL, "degrees": ALL}),
    "three_channels(image, pixel)": Plan(
        {"pixel": on_edges(200)},
        {"pixel": lattice(12)},
        {"image": ["chelsea"], "pixel": lattice(5)},
    ),
    "gray_against_colour(image, sigma, high)": Plan(
        {"sigma": ALL, "high": [2, 3, 8, 12, 20]},
        {"image": ["coffee", "chelsea"], "sigma": [3.5, 5]},
    ),
    # Lesson 12
    "sharpen(image, sigma, amount, threshold, noise)": Plan(
        {"sigma": [0.5, 1, 3, 5, 8, 12, 20], "amount": [0, 0.4, 2, 3, 4]},
        {"noise": [4], "amount": [2], "threshold": [2, 4, 6, 8, 10, 12, 16, 30]},
        {"sigma": ALL},
        {"amount": ALL},
        {"noise": ALL},
        {"image": ["coins"], "sigma": [8], "amount": [3]},
    ),
    "in_colour(image, sigma, amount)": Plan(
        {"sigma": [0.5, 1, 2, 5, 8], "amount": ALL},
        {"image": ["astronaut", "hubble_deep_field"], "amount": [2]},
    ),
    # Lesson 13
    "contest(sigma, window, check)": Plan(
        {"sigma": every(2), "window": ALL, "check": ALL}, {"sigma": ALL}
    ),
    "judge_canny(scene, sigma, high, colour)": Plan(
        {"colour": ALL, "sigma": [1, 3, 4], "high": [1, 2, 3, 4, 7, 10, 15]},
        {"scene": ALL, "colour": ALL, "sigma": [3], "high": [2, 3, 4, 7]},
        {"sigma": ALL},
        {"high": ALL},
    ),
    "capstone(image, pixel, leave_out, share)": Plan(
        {"pixel": [(137, 176), (128, 180), (145, 180)]},  # glints in the spoon
        {"pixel": [(60, 57), (110, 39), (160, 65), (191, 140), (165, 216), (105, 238)]},  # the rim
        {"pixel": on_edges(30)},
        {"pixel": lattice(4)},
        {"leave_out": ALL},
        {"share": ALL},
        {"image": ["camera"], "share": [1, 2, 4, 5, 6, 7, 8]},
        {"image": ["camera"], "share": [5], "leave_out": ALL},
    ),
    # Lesson 14
    "how_close(image, rounds, sigma)": Plan(
        {"sigma": ALL, "rounds": ALL}, {"image": ["pattern: disc"], "rounds": [2, 4, 8]}
    ),
    "race(side, sigma)": Plan(
        {"side": ALL, "sigma": ALL},
        remark="The times are those of the computer that made the recording.",
    ),
    # Lesson 15
    "one_voter(pixel)": Plan({"pixel": lambda at: np.argwhere(at.lesson["toy"])}),
    "one_cell(pixel)": Plan({"pixel": _peaks}, {"pixel": lattice(18)}),
    "one_vote_each(direction, blur, noise, sigma)": Plan(
        {"direction": ALL},
        {"blur": ALL},
        {"noise": every(2)},
        {"blur": [0, 1.5], "noise": [2, 10, 20], "sigma": [1, 2, 3], "direction": [10, 35]},
    ),
    "ask_the_tensor(image, pixel, sigma)": Plan(
        {"pixel": on_edges(150)},
        {"pixel": around(29, 59, 4, 4)},  # the corner of the page
        {"pixel": lattice(14)},
        {"sigma": [1, 4, 6], "pixel": lattice(6)},
        {"sigma": ALL, "pixel": [(29, 59), (64, 53), (73, 96), (60, 25)]},
        {"image": ["pattern: checkerboard"], "pixel": [*around(128, 128), (112, 128), (112, 112)]},
    ),
    # Lesson 16
    "two_thresholds(field)": Plan({"field": ALL}),
    "one_nucleus(pixel)": Plan({"pixel": _nuclei}),
    "gather(pixel, degrees)": Plan(
        {"degrees": ALL}, {"degrees": [0, 26.5, 45], "pixel": around(28, 28, 27, 0)}
    ),
    "sharpen(amount, sigma)": Plan({"sigma": ALL, "amount": ALL}),
    "my_camera(pixel, undo_gamma)": Plan(
        {
            "undo_gamma": ALL,
            "pixel": lambda at: np.argwhere(el.canny(at.lesson["phone"][::3, ::3]))[::9],
        },
        {"pixel": lattice(3)},
    ),
}

"""Pictures and signals that stand in for those of the books."""

from pathlib import Path

import matplotlib
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from edgelab.images import patterns
from edgelab.images.noise import add_noise, add_salt_and_pepper
from edgelab.images.samples import sample
from edgelab.images.validation import FloatArray

# Ramp, point, line and step, as in Gonzalez & Woods, Figure 3.38.
STRIP = np.array([5, 5, 4, 3, 2, 1, 0, 0, 0, 6, 0, 0, 0, 0, 1, 3, 1, 0, 0, 0, 0, 7, 7, 7, 7])


def smoothing_chart() -> FloatArray:
    """Draw the 500×500 test chart that the caption of Gonzalez & Woods' Figure 3.35 describes."""
    chart = Image.new("L", (500, 500), round(0.9 * 255))
    pen = ImageDraw.Draw(chart)
    left = 60
    for side in (3, 5, 9, 15, 25, 35, 45, 55):
        pen.rectangle((left, 85 - side, left + side - 1, 84), fill=0)
        left += side + 25
    for index in range(6):
        top = 115 + 40 * index
        pen.ellipse((45, top, 69, top + 24), fill=round(255 * (1 - 0.2 * index)))
    for left in range(110, 320, 25):
        pen.rectangle((left, 280, left + 4, 379), fill=0)
    font = Path(matplotlib.get_data_path(), "fonts", "ttf", "DejaVuSerif-Bold.ttf")
    pixels_a_point = 3
    pen.text((215, 240), "a", 0, ImageFont.truetype(font, 60 * pixels_a_point), anchor="ms")
    for index, points in enumerate(range(10, 26, 2)):
        letters = ImageFont.truetype(font, points * pixels_a_point)
        pen.text((55 + 55 * index, 460), "a", 0, letters, anchor="ms")
    values = np.array(chart, np.float32)
    for index, std in enumerate((25, 50, 100)):
        patch = values[130 + 90 * index : 180 + 90 * index, 345:465]
        patch[:] = add_noise(np.full_like(patch, 140), std, seed=index).clip(0, 255)
    return values


def speckled_photograph() -> FloatArray:
    """Return part of the camera photograph with a fifth of its pixels spoiled."""
    return add_salt_and_pepper(sample("camera")[60:290, 130:360], 0.2)


def galaxies() -> FloatArray:
    """Return a 500×500 part of the Hubble deep field."""
    return sample("hubble_deep_field")[150:650, 50:550]


def cameraman_strip() -> FloatArray:
    """Return a wide part of the camera photograph, with strong, faint and textured edges."""
    return sample("camera")[95:265, 140:470]


def shapes() -> FloatArray:
    """Draw a disc, a rectangle and a diamond with slightly soft outlines."""
    y, x = np.mgrid[:160, :160]
    disc = patterns.disc(160, radius=30, center=(45, 45), blur=1, dark=0, bright=1)
    rectangle = np.minimum(22 - abs(x - 118), 34 - abs(y - 52))
    diamond = (34 - abs(x - 75) - abs(y - 116)) / np.sqrt(2)
    return 40 + 180 * (
        disc + sum(np.clip(inside / 3 + 0.5, 0, 1) for inside in (rectangle, diamond))
    )


def ramp_point_line_step() -> FloatArray:
    """Draw a scene whose middle row crosses a ramp, a point, a line and a step."""
    y, x = np.mgrid[:121, :241]
    scene = 180 * np.clip((52 - np.hypot(np.maximum(x - 25, 0), y - 60)) / 40, 0, 1)
    scene[60, 105] = 215
    scene += 110 * np.clip(1 - abs(x - 145 - (y - 60) / 4) / 1.5, 0, 1) * (abs(y - 60) < 48)
    scene[20:101, 190:] = 250
    return scene


def contact_lens() -> FloatArray:
    """Draw an unevenly lit lens, with a notch at 4 o'clock and a bubble at 5."""
    size = 240
    y, x = np.mgrid[:size, :size] - (size - 1) / 2
    radius, angle = np.hypot(x, y), np.degrees(np.arctan2(y, x))
    rim = 100 - 4 * np.exp(-(((angle - 30) / 2) ** 2))
    bubble = np.hypot(x - 46, y - 80)
    darkening = 0.5 * np.exp(-(((radius - rim) / 2) ** 2)) + 0.1 * np.exp(-((bubble - 3) ** 2))
    light = 190 + 0.2 * x - 0.15 * y - 0.003 * radius**2
    return add_noise(light * (1 - darkening), 0.8)


def cat_eye() -> FloatArray:
    """Return a soft part of the cat photograph, with fine fur and one strong edge."""
    return sample("chelsea")[25:185, 100:260]

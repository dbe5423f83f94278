"""Endless examples from few photographs: cut out, flipped, turned, scaled and recoloured."""

import numpy as np
import torch
from scipy import ndimage
from torch import Tensor
from torch.nn import functional

from edgelab.detect.learned import network_input
from edgelab.scoring.scenes import Scene

CROP = 192
_LINE_WIDTH = 1.3  # people agree on a boundary only to a pixel or two
_LOG_STEPS = (-0.4, 0.5)  # of the pixels of the photograph to one of the crop
_UNRESAMPLED, _GRAY, _NOISY = 0.3, 0.08, 0.1  # shares of the crops


def as_planes(scene: Scene) -> Tensor:
    """Stack the network's three channels and its target: the share of people who drew nearby."""
    distances = np.array([ndimage.distance_transform_edt(~drawn) for drawn in scene.boundaries])
    target = np.exp(-((distances / _LINE_WIDTH) ** 2) / 2).mean(axis=0)
    planes = np.dstack([network_input(scene.image), target]).astype(np.float32)
    return torch.from_numpy(planes).permute(2, 0, 1).contiguous()


def draw_batch(
    photographs: list[Tensor], size: int, random: np.random.Generator
) -> tuple[Tensor, Tensor]:
    """Return the channels and the targets of some crops."""
    chosen = random.choice(len(photographs), size)
    crops = torch.stack([_crop(photographs[number], random) for number in chosen])
    channels = torch.stack([_recolor(crop[:3], random) for crop in crops])
    return channels.contiguous(memory_format=torch.channels_last), crops[:, 3]


def _crop(planes: Tensor, random: np.random.Generator) -> Tensor:
    if random.random() < _UNRESAMPLED:  # interpolation blurs, and real pictures are sharp
        top, left = (random.integers(side - CROP + 1) for side in planes.shape[1:])
        crop = planes[:, top : top + CROP, left : left + CROP]
    else:
        step, angle = np.exp(random.uniform(*_LOG_STEPS)), random.uniform(-np.pi / 4, np.pi / 4)
        sides = np.array(planes.shape[:0:-1])
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        # grid_sample counts from −1 to 1. A crop may overhang a little, into the mirror image.
        reach = step * CROP / sides
        centre = random.uniform(-1, 1, 2) * np.maximum(1 - 0.8 * reach, 0)
        mapping = torch.tensor(np.column_stack([reach[:, None] * turn, centre]), dtype=torch.float)
        grid = functional.affine_grid(mapping[None], [1, 1, CROP, CROP], align_corners=False)
        crop = functional.grid_sample(planes[None], grid, "bilinear", "reflection", False)[0]
    crop = crop.rot90(int(random.integers(4)), (1, 2))
    return crop.flip(2) if random.random() < 0.5 else crop


def _recolor(channels: Tensor, random: np.random.Generator) -> Tensor:
    contrast, saturation = np.exp(random.normal(0, 0.25, 2))
    hue = random.normal(0, 0.6)
    mixing = np.eye(3)
    mixing[1:, 1:] = [[np.cos(hue), -np.sin(hue)], [np.sin(hue), np.cos(hue)]]
    mixing[1:] *= saturation * (random.random() > _GRAY)
    channels = torch.tensordot(torch.tensor(contrast * mixing, dtype=torch.float), channels, 1)
    channels[0] += random.normal(0, 0.3)
    if random.random() < _NOISY:
        channels[0] += random.uniform(0, 0.2) * torch.randn(CROP, CROP)
    return channels

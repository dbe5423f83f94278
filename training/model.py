"""The network of edgelab/detect/network.py once more, in PyTorch, which knows its derivatives."""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from edgelab.detect.network import DEPTHS

WIDTHS = (16, 32, 32, 32)  # the channels at each level


class Layer(nn.Module):
    """A bank of masks. Each is a row of a matrix, since the optimiser works on matrices."""

    def __init__(self, size: int, inputs: int, outputs: int, gain: float = 1) -> None:
        super().__init__()
        self.shape = (outputs, size, size, inputs)
        count = size * size * inputs
        self.masks = nn.Parameter(gain * torch.randn(outputs, count) / count**0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, x: Tensor, stride: int = 1) -> Tensor:
        """Correlate with the masks, with zeros beyond the frame."""
        masks = self.masks.view(self.shape).permute(0, 3, 1, 2)
        return functional.conv2d(x, masks, self.bias, stride, (self.shape[1] - stride) // 2)


class Network(nn.ModuleDict):
    """All the layers, under the names that the NumPy version uses."""

    def __init__(self) -> None:
        super().__init__({"first": Layer(6, 3, WIDTHS[0])})
        for level, (width, depth) in enumerate(zip(WIDTHS, DEPTHS, strict=True)):
            for number in range(depth):
                self[f"look{level}{number}"] = Layer(3, width, width, gain=0.5)
            if level + 1 < len(WIDTHS):
                self[f"down{level + 1}"] = Layer(1, width, WIDTHS[level + 1])
                self[f"up{level}"] = Layer(1, WIDTHS[level + 1], width, gain=0.5)
                self[f"merge{level}"] = Layer(3, width, width)
        self["last"] = Layer(1, WIDTHS[0], 4, gain=0.1)
        nn.init.constant_(self["last"].bias, -2)  # most pixels are no boundary

    def forward(self, channels: Tensor) -> Tensor:
        """Return the log-odds of a boundary, for a batch of the shape (N, 3, H, W)."""
        x, pyramid = self["first"](channels, stride=2).relu_(), []
        for level, depth in enumerate(DEPTHS):
            if level > 0:
                x = self[f"down{level}"](functional.avg_pool2d(x, 2))
            for number in range(depth):
                x = x + self[f"look{level}{number}"](x).relu_()
            pyramid.append(x)
        for level in reversed(range(len(DEPTHS) - 1)):
            x = pyramid[level] + functional.interpolate(self[f"up{level}"](x), scale_factor=2)
            x = self[f"merge{level}"](x).relu_()
        return functional.pixel_shuffle(self["last"](x), 2)[:, 0]

    def as_arrays(self) -> dict[str, np.ndarray]:
        """Return the weights as `edgelab.detect.network.forward` takes them."""
        arrays = {}
        for name, layer in self.items():
            arrays[f"{name}_masks"] = layer.masks.view(layer.shape).permute(1, 2, 3, 0)
            arrays[f"{name}_bias"] = layer.bias
        return {name: array.detach().numpy().copy() for name, array in arrays.items()}

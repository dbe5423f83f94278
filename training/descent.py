"""Gradient descent as in lesson 17, with two optimisers that take better steps."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from training.examples import draw_batch
from training.model import Network

BATCH = 6
_RATE, _DECAY = 0.005, 0.05
_WARM_UP, _COOL_DOWN = 50, 0.7  # steps at the start; a share of all steps at the end
_MISS_COST = 3.0  # boundaries are rare, so a miss counts for more than a false alarm


def descend(network: Network, photographs: list[Tensor], steps: int, seed: int) -> Iterator[float]:
    """Improve the network one batch at a time, and yield the loss of each."""
    random = np.random.default_rng(seed)
    masks = [layer.masks for name, layer in network.items() if name != "last"]
    others = [network["last"].masks, *(layer.bias for layer in network.values())]
    # Muon steps equally far in every direction of a layer's matrix, which spares many steps.
    optimisers = [
        torch.optim.Muon(masks, _RATE, _DECAY, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(others, _RATE, weight_decay=0),
    ]
    for step in range(steps):
        channels, target = draw_batch(photographs, BATCH, random)
        loss = functional.binary_cross_entropy_with_logits(
            network(channels), target, pos_weight=torch.tensor(_MISS_COST)
        )
        network.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1.0)
        rate = _RATE * min((step + 1) / _WARM_UP, 1, (1 - step / steps) / _COOL_DOWN)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        yield loss.item()

"""Train the network of `learned_boundaries` on the Berkeley set, and score it.

Usage: python -m training FOLDER [--validation FOLDER] [--output FILE] [--steps N]

The defaults are those of the weights that ship: see edgelab/detect/learned_weights.md.
"""

import argparse
from collections import deque
from functools import partial
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm

import edgelab as el
from edgelab.detect.learned import boundaries_with
from edgelab.detect.network import forward
from edgelab.scoring.scenes import Scene
from training.descent import descend
from training.examples import as_planes
from training.model import Network

STEPS = 32_000
SAVE_EVERY = 1000
LEVELS = 14  # thresholds, as in benchmarks/berkeley.py


def train(scenes: list[Scene], output: Path, steps: int, seed: int) -> Network:
    """Train from random weights, and save them now and then."""
    photographs = [as_planes(scene) for scene in tqdm(scenes, "Preparing")]
    torch.manual_seed(seed)
    network, recent = Network(), deque[float](maxlen=SAVE_EVERY)
    losses = descend(network, photographs, steps, seed)
    with tqdm(losses, "Training", steps, mininterval=1) as bar:
        for step, loss in enumerate(bar):
            recent.append(loss)
            bar.set_postfix(loss=f"{np.mean(recent):.4f}", refresh=False)
            if step % SAVE_EVERY == 0 or step == steps - 1:
                with output.open("wb") as file:
                    np.savez(file, **network.as_arrays())
    return network


def confirm_twins(network: Network) -> None:
    """Fail unless the library's forward pass computes what was trained."""
    channels = torch.randn(1, 3, 48, 64)
    found = forward(channels[0].permute(1, 2, 0).numpy(), network.as_arrays())
    np.testing.assert_allclose(found, network(channels)[0].sigmoid().detach(), atol=1e-4)


def report(network: Network, scenes: list[Scene]) -> None:
    """Print the scores on the half that may guide choices, and on the half that may not."""
    detector = partial(boundaries_with, network.as_arrays())
    for name, half in {"tuning": scenes[0::2], "reporting": scenes[1::2]}.items():
        result = el.analysis.score_detector(detector, half, levels=LEVELS, progress=True)
        print(f"The {name} half: ODS {result.ods:.3f}  OIS {result.ois:.3f}  AP {result.ap:.3f}")


def main() -> None:
    """Read the command line, train and report."""
    parser = argparse.ArgumentParser("python -m training", description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="BSDS500, or its training pictures alone")
    parser.add_argument("--validation", type=Path, help="BSDS500, or its validation pictures alone")
    parser.add_argument("--output", type=Path, default=Path("learned_weights.npz"))
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int, default=1, help="more gain little on so small a net")
    options = parser.parse_args()
    if options.steps < 1 or options.threads < 1:
        parser.error("--steps and --threads must be at least 1.")
    if options.output.exists() or not options.output.parent.is_dir():
        parser.error(f"--output must be a new file in an existing folder, not {options.output}.")
    try:
        scenes = el.analysis.read_berkeley(options.folder, "train")
        unseen = el.analysis.read_berkeley(options.validation, "val") if options.validation else []
    except (OSError, ValueError) as error:
        parser.error(str(error))
    if {scene.name for scene in scenes} & {scene.name for scene in unseen}:
        parser.error("Some validation pictures are also training pictures.")

    torch.set_num_threads(options.threads)
    network = train(scenes, options.output, options.steps, options.seed)
    confirm_twins(network)
    print(f"Wrote {sum(map(torch.numel, network.parameters())):,} weights to {options.output}.")
    if len(unseen) > 1:
        report(network, unseen)


if __name__ == "__main__":
    main()

"""The whole course of the frame network's training."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from processing.archives import write_arrays
from processing.datasets.entry import Entry
from processing.training import material, tracks
from processing.training.batches import Mixer
from processing.training.fitting import average, fit
from processing.training.torch_network import FrameNetwork

SIMULATED_HEARTS, SIMULATED_NOISES = 600, 2500
FIRST_RATE, TUNING_RATE = 5e-3, 2e-3
TUNING_SHARE = 0.2


def train_networks(entries: Sequence[Entry], folder: Path, steps: int, seed: int) -> None:
    """Write `without-<fold>.npz` for each training fold, and their mean as `network.npz`.

    One network first learns states, scenes and simulated murmurs. Copies of it then learn real
    murmurs, each without one fold, and so can score that fold for the forest.
    """
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # The result then depends on the seed alone.
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(seed)
    pool = [
        tracks.recorded_track(entry, sound.samples, rng)
        for entry, sound in material.with_sounds(entries, "Reading for the network")
    ]
    pool += tracks.simulated_hearts(SIMULATED_HEARTS, rng)
    pool += tracks.simulated_noises(SIMULATED_NOISES, rng)

    first = fit(FrameNetwork(), Mixer(pool, set(), seed), steps, FIRST_RATE, "States and scenes")
    folds, tuned = set(material.TRAINING_FOLDS), []
    for fold in material.TRAINING_FOLDS:
        mixer, title = Mixer(pool, folds - {fold}, seed + fold), f"Murmurs, without fold {fold}"
        tuned.append(fit(first, mixer, max(int(steps * TUNING_SHARE), 25), TUNING_RATE, title))
        write_arrays(folder / f"without-{fold}.npz", tuned[-1].export())
    write_arrays(folder / "network.npz", average(tuned, Mixer(pool, folds, seed)).export())

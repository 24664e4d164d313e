"""The whole course of the networks' training."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch

from processing.arrays import Floats
from processing.datasets.entry import Entry
from processing.inference.beat_network import BEAT_NETWORK_FILE, members_without, score_beats
from processing.inference.frame_network import NETWORK_FILE, Weights
from processing.npz import read_arrays, write_arrays
from processing.training.data import tracks, training_data
from processing.training.data.batches import Mixer
from processing.training.data.beat_dataset import (
    BeatRecording,
    beat_recordings,
    simulated_recordings,
)
from processing.training.data.beat_templates import draw_templates
from processing.training.data.examples import recorded_example
from processing.training.networks.fitting import fit
from processing.training.networks.torch_beat_network import fit_member
from processing.training.networks.torch_frame_network import FrameNetwork

SIMULATED_HEARTS, SIMULATED_NOISES = 2001, 2001
FRAME_RATE = 5e-3
# For the beat networks: templates, members for each fold, and steps for each member.
TEACHERS, SHIPPED = (20_000, 1, 500), (130_000, 3, 1600)
SIMULATED_BEAT_RECORDINGS = 5000


def train_frame_network(
    entries: Sequence[Entry], folder: Path, steps: int, seed: int, rhythms: Floats | None = None
) -> None:
    rng = _seed(seed)
    pool = []
    for entry, sound in training_data.with_sounds(entries, "Reading for the frame network"):
        pool.append(tracks.recorded_track(entry, sound.samples, rng))
        if example := recorded_example(entry, sound.samples, rng):
            pool.append(tracks.example_track(example, "simulated-finding", rng))
    pool += tracks.simulated_hearts(SIMULATED_HEARTS, rng, rhythms)
    pool += tracks.simulated_noises(SIMULATED_NOISES, rng)
    # Recorded hearts are never as clean as many noises, nor their murmurs as loud. Without the
    # extremes, the network would refuse the plainest disease as no heart at all.
    mixer = Mixer(pool, seed, extremes=True, rhythms=rhythms)
    model, checkpoint = FrameNetwork(), folder / f"checkpoint-seed-{seed}-steps-{steps}.pt"
    fit(model, mixer, steps, FRAME_RATE, "Frame network", checkpoint)
    write_arrays(folder / NETWORK_FILE, model.export())
    checkpoint.unlink()


def train_beat_networks(entries: Sequence[Entry], folder: Path, seed: int) -> None:
    """Hardly any adult has a murmur label, so a first ensemble finds patients with one."""
    rng = _seed(seed)
    weights = read_arrays(folder / NETWORK_FILE)
    recordings = beat_recordings(entries, weights, rng)
    recordings += simulated_recordings(SIMULATED_BEAT_RECORDINGS, weights, rng)
    labelled = [each for each in recordings if each.kind != "patient"]
    teachers = _ensemble(labelled, *TEACHERS, rng)
    patients = [p for p in recordings if p.kind == "patient" and _hears_murmur(teachers, p)]
    write_arrays(folder / BEAT_NETWORK_FILE, _ensemble(labelled + patients, *SHIPPED, rng))


def _hears_murmur(teachers: Weights, patient: BeatRecording) -> bool:
    return score_beats(members_without(teachers, patient.fold), patient.power).murmur > 0


def _ensemble(
    recordings: Sequence[BeatRecording],
    count: int,
    members: int,
    steps: int,
    rng: np.random.Generator,
) -> Weights:
    """Each member leaves out one fold, and so can score that fold for the forest."""
    templates = draw_templates(recordings, count, rng)
    folds = np.repeat(training_data.TRAINING_FOLDS, members)
    exports = [fit_member(templates, fold, steps).export() for fold in folds]
    stacked = {name: np.stack([each[name] for each in exports]) for name in exports[0]}
    return {**stacked, "held_out_fold": folds}


def _seed(seed: int) -> np.random.Generator:
    torch.manual_seed(seed)
    torch.set_num_threads(1)  # The result then depends on the seed alone.
    torch.set_flush_denormal(True)
    return np.random.default_rng(seed)

"""From trained networks to the files that ship."""

import shutil
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from processing.datasets.entry import Entry
from processing.inference.beat_network import BEAT_NETWORK_FILE, members_without
from processing.inference.features import feature_row
from processing.inference.frame_network import NETWORK_FILE
from processing.inference.model import save_model
from processing.inference.rows import Rows, save_rows
from processing.inference.signal_analysis import analyse_signal
from processing.inference.starter_people import PEOPLE_FILE
from processing.npz import read_arrays, write_arrays
from processing.training.data import training_data
from processing.training.data.simulated_rows import simulated_rows
from processing.training.forest import train_model
from processing.training.murmur_scales import fit_scales

STARTER_NAME = "starter-3"


def build_starter(entries: Sequence[Entry], networks: Path, out: Path, seed: int) -> None:
    weights = read_arrays(networks / NETWORK_FILE)
    beat_weights = read_arrays(networks / BEAT_NETWORK_FILE)
    without = {fold: members_without(beat_weights, fold) for fold in training_data.TRAINING_FOLDS}
    kept, features = [], []
    for entry, sound in training_data.with_sounds(
        list(filter(training_data.makes_row, entries)), "Features"
    ):
        # A network's scores on its own people are too good, and the forest would trust them.
        members = without[entry.fold] if training_data.teaches_network(entry) else beat_weights
        kept.append(entry)
        features.append(feature_row(analyse_signal(sound, weights), members))
    rows = rows_of(kept, features)
    training = np.array([entry.fold != training_data.REFERENCE_FOLD for entry in kept])
    taught = [entry for entry in kept if entry.fold != training_data.REFERENCE_FOLD]
    examples = Rows.join(rows[training], simulated_rows(entries, weights, beat_weights, seed))
    model = train_model(examples, name=STARTER_NAME, seed=seed)
    scales = fit_scales(taught, rows.features[training], weights, beat_weights, seed)

    out.mkdir(parents=True, exist_ok=True)
    save_model(model, out / "model.npz")
    scales.save(out / "murmur-scales.npz")
    save_rows(examples, out / "training-rows.npz")
    save_rows(rows[~training], out / "reference-rows.npz")
    people = {entry.person for entry in entries if training_data.teaches_network(entry)}
    write_arrays(out / PEOPLE_FILE, {"people": sorted(people)})
    for name in (NETWORK_FILE, BEAT_NETWORK_FILE):
        shutil.copyfile(networks / name, out / name)


def rows_of(entries: Sequence[Entry], features: Sequence[object]) -> Rows:
    """A small source weighs more a recording, so that a large one does not drown its device."""
    sizes = Counter(entry.source for entry in entries)
    largest = max(sizes.values())
    weights = [
        1 if entry.source.startswith("physionet") else (largest / sizes[entry.source]) ** 0.25
        for entry in entries
    ]
    return Rows(
        features=np.array(features),
        findings=np.array([entry.label for entry in entries]),
        people=np.array([entry.person for entry in entries]),
        sources=np.array([entry.source for entry in entries]),
        names=np.array([entry.name for entry in entries]),
        weights=np.array(weights),
    )

"""Refit the rhythm model. Do so after the frame network changes, since it finds the beats."""

import argparse
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import StandardScaler
from tqdm import tqdm

from processing.arrays import Floats, Ints
from processing.audio import Sound
from processing.beats.rhythm_features import rhythm_features
from processing.beats.segmentation import segment
from processing.beats.spectrum import band_power, relative_levels
from processing.datasets.beat_times import BeatTimes, read_beat_times
from processing.datasets.entry import Entry
from processing.inference.frame_network import run_network, starter_weights
from processing.inference.rhythm_model import KINDS, RHYTHM_MODEL_FILE
from processing.npz import STARTER_DIR, Arrays, write_arrays
from processing.training.data import training_data
from processing.training.data.spliced_rhythms import spliced_rhythms
from processing.vocabulary import RhythmKind

SPLICED_A_KIND = 900
HIDDEN_UNITS, EPOCHS = 24, 80


def train_rhythm_model(
    entries: Sequence[Entry], records: Sequence[BeatTimes], count: int, seed: int
) -> Arrays:
    rows, labels, weights = [], [], starter_weights()
    for sound, kind in _examples(entries, records, count, seed):
        beats = segment(run_network(weights, relative_levels(band_power(sound.samples))))
        if (features := rhythm_features(beats)) is not None:
            rows.append(features)
            labels.append(KINDS.index(kind))
    return _fit(np.array(rows), np.array(labels), seed)


def _examples(
    entries: Sequence[Entry], records: Sequence[BeatTimes], count: int, seed: int
) -> Iterator[tuple[Sound, RhythmKind]]:
    """Recordings of healthy people bring children's breathing and the segmenter's real mistakes."""
    entries = [
        entry
        for entry in entries
        if entry.fold != training_data.REFERENCE_FOLD
        and entry.source not in training_data.NEVER_TRAINED_ON
    ]
    records = [record for record in records if record.fold != training_data.REFERENCE_FOLD]
    spliced = spliced_rhythms(entries, records, count, np.random.default_rng(seed), varied=True)
    for each in tqdm(spliced, "Spliced rhythms", total=count * len(KINDS), mininterval=2):
        yield each.sound, each.kind
    normal = [entry for entry in entries if entry.label == "normal"]
    for _, sound in training_data.with_sounds(normal, "Normal recordings"):
        yield sound, RhythmKind.REGULAR


def _fit(rows: Floats, labels: Ints, seed: int) -> Arrays:
    scaler = StandardScaler().fit(rows)
    network = MLPClassifier(
        [HIDDEN_UNITS], alpha=0.3, max_iter=EPOCHS, learning_rate_init=0.004, random_state=seed
    )
    # Stopping early is meant: it keeps the few people with fibrillation from being memorised.
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        network.fit(scaler.transform(rows), labels)
    kernel = network.coefs_[0] / scaler.scale_[:, None]
    return {
        "hidden.kernel": kernel,
        "hidden.bias": network.intercepts_[0] - scaler.mean_ @ kernel,
        "head.kernel": network.coefs_[1],
        "head.bias": network.intercepts_[1],
    }


def main() -> None:
    parser = argparse.ArgumentParser("python -m processing.training.rhythm_model", None, __doc__)
    parser.add_argument("data", nargs="+", type=Path, help="data sets in any importable layout")
    parser.add_argument("--rhythms", type=Path, required=True, help="real beat times")
    parser.add_argument("--out", type=Path, default=STARTER_DIR, help="where the starter is")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    try:
        entries, records = (
            training_data.read_entries(options.data),
            read_beat_times(options.rhythms),
        )
        weights = train_rhythm_model(entries, records, SPLICED_A_KIND, options.seed)
    except ValueError as error:
        parser.exit(1, f"{error}\n")
    write_arrays(options.out / RHYTHM_MODEL_FILE, weights)


if __name__ == "__main__":
    main()

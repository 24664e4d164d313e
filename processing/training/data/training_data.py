"""Which recordings each trained part may learn from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from tqdm import tqdm

from processing.arrays import Floats
from processing.audio import AudioError, Sound, decode
from processing.beats.spectrum import RATE_HZ
from processing.datasets import read_dataset
from processing.datasets.entry import Entry
from processing.training.data.nonheart_data import EVERYDAY_SOURCES
from processing.vocabulary import FINDINGS

REFERENCE_FOLD = 0
TRAINING_FOLDS = (1, 2, 3, 4)
VALVE_DISEASES = {"AS", "MR"}
# Published with no licence text, so they serve only to measure.
NEVER_TRAINED_ON = {"yaseen", "bmd-hs"}
# The everyday sounds are so many that they would swamp the hearts.
MAKES_NO_ROW = NEVER_TRAINED_ON | EVERYDAY_SOURCES


def read_entries(paths: Iterable[Path]) -> list[Entry]:
    return [entry for path in paths for entry in read_dataset(path).entries]


def with_sounds(entries: Sequence[Entry], title: str) -> Iterator[tuple[Entry, Sound]]:
    for entry in tqdm(entries, desc=title, mininterval=2):
        try:
            yield entry, decode(entry.path, RATE_HZ)
        except AudioError as error:
            tqdm.write(f"Skipped {entry.name}: {error}")


def has_murmur(entry: Entry) -> bool:
    """A diagnosis need not be audible, so `abnormal` counts only for loud valve lesions."""
    return entry.label == "murmur" or entry.diagnosis in VALVE_DISEASES


def teaches_network(entry: Entry) -> bool:
    """No PASCAL heart does, so that both of its devices stay unseen."""
    useful = entry.label == "artifact" or entry.source == "circor" or bool(entry.states)
    return useful and entry.fold != REFERENCE_FOLD and entry.source not in NEVER_TRAINED_ON


def makes_row(entry: Entry) -> bool:
    """PhysioNet's poor recordings say "normal" of the person, whatever can be heard."""
    inaudible = entry.source.startswith("physionet") and entry.quality == "poor"
    return entry.label in FINDINGS and not inaudible and entry.source not in MAKES_NO_ROW


def drawing_weights(sources: Sequence[str]) -> Floats:
    """One a recording. A source is drawn by the root of its size, so that small ones count."""
    sizes = Counter(sources)
    return np.array([sizes[source] ** -0.5 for source in sources])

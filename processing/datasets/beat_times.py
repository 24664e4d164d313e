"""Beat times from ECGs, with each beat's kind and the rhythm that it is part of."""

import csv
import gzip
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from processing.arrays import Floats, Mask
from processing.datasets.dataset import DatasetError


@dataclass(frozen=True)
class BeatTimes:
    """One person's record, with one item a beat in each array."""

    record: str
    fold: int
    at_s: Floats
    kinds: np.ndarray
    """`normal`, `early_atrial`, `early_ventricular`, `other`, or empty where nobody checked."""
    rhythms: np.ndarray

    @property
    def early(self) -> Mask:
        return np.char.startswith(self.kinds, "early")

    def __getitem__(self, beats: slice) -> "BeatTimes":
        columns = self.at_s[beats], self.kinds[beats], self.rhythms[beats]
        return BeatTimes(self.record, self.fold, *columns)


def read_beat_times(path: Path) -> list[BeatTimes]:
    """From a gzipped table of `record`, `fold`, `at_s` and, if known, `beat` and `rhythm`."""
    records = defaultdict(list)
    try:
        with gzip.open(path, "rt", newline="") as file:
            for row in csv.DictReader(file):
                beat = float(row["at_s"]), row.get("beat", ""), row.get("rhythm", "")
                records[row["record"], int(row["fold"])].append(beat)
    except (OSError, EOFError, KeyError, TypeError, ValueError) as error:
        raise DatasetError(f"{path} is not a gzipped table of beat times ({error}).") from error
    return [
        BeatTimes(record, fold, *map(np.array, zip(*beats, strict=True)))
        for (record, fold), beats in sorted(records.items())
    ]

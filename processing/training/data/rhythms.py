"""Runs of real beat intervals, which put recorded and simulated hearts into real rhythms."""

from pathlib import Path

import numpy as np

from processing.arrays import Floats
from processing.datasets.beat_times import read_beat_times
from processing.training.data.training_data import REFERENCE_FOLD

BEATS_A_RUN = 16
SHORTEST_S, LONGEST_S = 0.28, 2.0
# Mean change from beat to beat, against the usual beat. Steadier runs teach nothing new.
LEAST_VARIATION = 0.06
RUNS_A_RECORD = 150


def read_rhythms(path: Path) -> Floats:
    """Uneven runs from a table of `record`, `at_s` and `fold`, shape (runs, BEATS_A_RUN)."""
    records = [record for record in read_beat_times(path) if record.fold != REFERENCE_FOLD]
    runs = [run for record in records for run in _uneven_runs(np.diff(record.at_s))]
    if not runs:
        raise ValueError(f"{path} holds no uneven rhythm outside fold {REFERENCE_FOLD}.")
    return np.array(runs)


def _uneven_runs(intervals_s: Floats) -> Floats:
    """A long record gives no more than a short one, or a few people would make up most runs."""
    runs = intervals_s[: len(intervals_s) // BEATS_A_RUN * BEATS_A_RUN].reshape(-1, BEATS_A_RUN)
    runs = runs[(runs.min(axis=1) > SHORTEST_S) & (runs.max(axis=1) < LONGEST_S)]
    runs = runs[np.abs(np.diff(runs)).mean(axis=1) > LEAST_VARIATION * np.median(runs, axis=1)]
    return runs[:: len(runs) // RUNS_A_RECORD + 1]

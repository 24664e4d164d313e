"""Runs of real beat intervals, which put recorded and simulated hearts into real rhythms."""

import csv
import gzip
from collections import defaultdict
from pathlib import Path

import numpy as np

from processing.arrays import Floats
from processing.training.data.training_data import REFERENCE_FOLD

BEATS_A_RUN = 16
SHORTEST_S, LONGEST_S = 0.28, 2.0
# Mean change from beat to beat, against the usual beat. Steadier runs teach nothing new.
LEAST_VARIATION = 0.06
RUNS_A_RECORD = 150


def read_rhythms(path: Path) -> Floats:
    """Uneven runs from a table of `record`, `at_s` and `fold`, shape (runs, BEATS_A_RUN)."""
    times_s = defaultdict(list)
    try:
        with gzip.open(path, "rt", newline="") as file:
            for row in csv.DictReader(file):
                if int(row["fold"]) != REFERENCE_FOLD:
                    times_s[row["record"]].append(float(row["at_s"]))
    except (OSError, KeyError, ValueError) as error:
        raise ValueError(f"{path} is not a gzipped table of beat times ({error}).") from error
    runs = [run for record in sorted(times_s) for run in _uneven_runs(np.diff(times_s[record]))]
    if not runs:
        raise ValueError(f"{path} holds no uneven rhythm outside fold {REFERENCE_FOLD}.")
    return np.array(runs)


def _uneven_runs(intervals_s: Floats) -> Floats:
    """A long record gives no more than a short one, or a few people would make up most runs."""
    runs = intervals_s[: len(intervals_s) // BEATS_A_RUN * BEATS_A_RUN].reshape(-1, BEATS_A_RUN)
    runs = runs[(runs.min(axis=1) > SHORTEST_S) & (runs.max(axis=1) < LONGEST_S)]
    runs = runs[np.abs(np.diff(runs)).mean(axis=1) > LEAST_VARIATION * np.median(runs, axis=1)]
    return runs[:: len(runs) // RUNS_A_RECORD + 1]

"""Simulated hearts and recorded normal ones, with textbook findings added to the sound itself."""

from collections.abc import Iterator

import numpy as np

from processing.arrays import Floats
from processing.beats.spectrum import RATE_HZ
from processing.datasets.entry import Entry
from processing.simulation.varied_hearts import varied_heart
from processing.simulation.waves import log_uniform
from processing.training.augmentation.findings import Example, draw_finding, with_finding

EXAMPLE_S = 9.0
FEWEST_BEATS = 5


def simulated_examples(
    count: int, rng: np.random.Generator, rhythms: Floats | None = None
) -> Iterator[Example]:
    for _ in range(count):
        if rhythms is not None and rng.random() < 0.2:
            intervals_s = rhythms[rng.integers(len(rhythms))]
        else:
            rate_bpm = log_uniform(rng, *((50, 110) if rng.random() < 0.7 else (32, 230)))
            breathing = np.sin(np.arange(40) * rng.uniform(0.6, 1.6)) * rng.uniform(0, 0.06)
            intervals_s = 60 / rate_bpm * (1 + breathing)
        yield with_finding(*varied_heart(rng, intervals_s, EXAMPLE_S), draw_finding(rng), rng)


def recorded_example(
    entry: Entry, samples: Floats, rng: np.random.Generator, kind: str | None = None
) -> Example | None:
    """Some annotated beats of a normal recording, with a finding. None if it has too few."""
    if entry.label != "normal" or entry.quality == "poor":
        return None
    beats = _longest_run(entry)
    if len(beats) < FEWEST_BEATS:
        return None
    early_enough = np.sum(beats[:, 0] <= beats[-1, -1] - EXAMPLE_S)
    beats = beats[rng.integers(max(early_enough, 1)) :]
    beats = beats[beats[:, -1] <= beats[0, 0] + EXAMPLE_S]
    start_s = max(beats[0, 0] - 0.03, 0)
    part = samples[round(start_s * RATE_HZ) : round(beats[-1, -1] * RATE_HZ)]
    if len(part) < 2 * RATE_HZ:
        return None
    return with_finding(part - part.mean(), beats - start_s, kind or draw_finding(rng), rng)


def _longest_run(entry: Entry) -> Floats:
    """Of whole beats that are annotated one after another."""
    runs: list[list[list[float]]] = [[]]
    for first in range(len(entry.states) - 3):
        spans = entry.states[first : first + 4]
        gaps_s = [spans[n + 1].start_s - spans[n].end_s for n in range(3)]
        if [span.state for span in spans] == [1, 2, 3, 4] and max(gaps_s) < 0.01:
            if runs[-1] and spans[0].start_s - runs[-1][-1][-1] > 0.01:
                runs.append([])
            runs[-1].append([*(span.start_s for span in spans), spans[-1].end_s])
    return np.array(max(runs, key=len))

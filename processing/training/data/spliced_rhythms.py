"""Recorded heart sounds on the beat times of real ECGs, each with its true kind of rhythm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from processing.arrays import Floats
from processing.audio import Sound, decode
from processing.beats.spectrum import RATE_HZ
from processing.datasets.beat_times import BeatTimes
from processing.datasets.entry import Entry
from processing.inference.rhythm_model import KINDS
from processing.simulation.splicing import splice
from processing.vocabulary import RhythmKind

FEWEST_EARLY_BEATS = 3
SINUS_RHYTHMS = {"sinus", "bigeminy", "trigeminy"}
FEWEST_DONOR_BEATS = 8
SHORTEST_DONOR_DIASTOLE_S = 0.25
# Longer gaps are beats that the ECG's detector missed.
SHORTEST_S, LONGEST_S = 0.25, 2.2


@dataclass(frozen=True)
class SplicedRhythm:
    sound: Sound
    kind: RhythmKind
    record: str
    donor: Entry


def spliced_rhythms(
    entries: Sequence[Entry],
    records: Sequence[BeatTimes],
    count: int,
    rng: np.random.Generator,
    *,
    length_s: float = 30,
    varied: bool = False,
) -> Iterator[SplicedRhythm]:
    """`count` of each kind. Every ECG that has a kind is drawn equally often for it.

    `varied` is for training: it also changes the length, the rate and each beat's loudness, and
    gives steady rhythms early beats, since few records have any.
    """
    donors = [(entry, beats) for entry in entries if len(beats := _donor_beats(entry))]
    windows = [_windows(record, length_s) for record in records]
    for kind in KINDS:
        choices = [own[kind] for own in windows if own[kind]]
        if not (donors and choices):
            raise ValueError(f"The data has no segmented recording, or no {kind} rhythm.")
        for number in range(count):
            window = _pick(choices[number % len(choices)], rng)
            if varied and kind == RhythmKind.EARLY_BEATS and rng.random() < 0.4:
                steady = [own[RhythmKind.REGULAR] for own in windows if own[RhythmKind.REGULAR]]
                window = _with_early_beats(_pick(_pick(steady, rng), rng), rng)
            at_s, gains = window.at_s - window.at_s[0], None
            if varied:
                at_s, gains = _varied(at_s, window, rng)
            entry, beats_s = _pick(donors, rng)
            sound = splice(decode(entry.path, RATE_HZ), beats_s, at_s + 0.2, rng, gains)
            yield SplicedRhythm(sound, kind, window.record, entry)


def _pick(items: Sequence[Any], rng: np.random.Generator) -> Any:
    return items[int(rng.integers(len(items)))]


def _donor_beats(entry: Entry) -> Floats:
    """The annotated beats of a recording whose diastoles are long enough to cut noise from."""
    spans = entry.states
    beats = np.array(
        [
            [*(span.start_s for span in beat), beat[-1].end_s]
            for beat in zip(spans, spans[1:], spans[2:], spans[3:], strict=False)
            if [span.state for span in beat] == [1, 2, 3, 4]
        ]
    ).reshape(-1, 5)
    lengths_s = np.diff(beats)
    beats = beats[(lengths_s.min(axis=1) > 0.03) & (lengths_s[:, :3].sum(axis=1) < 0.7)]
    usable = entry.quality != "poor" and len(beats) >= FEWEST_DONOR_BEATS
    usable = usable and np.median(np.diff(beats)[:, -1]) > SHORTEST_DONOR_DIASTOLE_S
    return beats if usable else beats[:0]


def _windows(record: BeatTimes, length_s: float) -> dict[RhythmKind, list[BeatTimes]]:
    found: dict[RhythmKind, list[BeatTimes]] = {kind: [] for kind in KINDS}
    edges = np.searchsorted(record.at_s, np.arange(0, record.at_s[-1], length_s))
    for window in (record[first:last] for first, last in pairwise(edges) if last - first > 3):
        intervals_s, rhythms = np.diff(window.at_s), set(window.rhythms)
        if intervals_s.min() < SHORTEST_S or intervals_s.max() > LONGEST_S:
            continue
        if rhythms == {"fibrillation"} and "other" not in window.kinds:
            found[RhythmKind.IRREGULAR].append(window)
        elif rhythms == {"sinus"} and set(window.kinds) == {"normal"}:
            found[RhythmKind.REGULAR].append(window)
        elif rhythms <= SINUS_RHYTHMS and window.early[1:-1].sum() >= FEWEST_EARLY_BEATS:
            found[RhythmKind.EARLY_BEATS].append(window)
    return found


def _with_early_beats(window: BeatTimes, rng: np.random.Generator) -> BeatTimes:
    """A ventricular beat leaves the next one in its place. An atrial one resets the rhythm."""
    at_s, kinds = window.at_s.copy(), window.kinds.astype(object)
    places = np.arange(2, len(at_s) - 1, rng.integers(2, 5))
    count = rng.integers(min(FEWEST_EARLY_BEATS, len(places)), len(places) + 1)
    coupling, reset = rng.uniform(0.52, 0.8), rng.choice([0, rng.uniform(0.3, 0.9)])
    for beat in rng.choice(places, count, replace=False):
        advance_s = (at_s[beat] - at_s[beat - 1]) * (1 - coupling + rng.normal(0, 0.025))
        at_s[beat] -= advance_s
        at_s[beat + 1 :] -= advance_s * reset
        kinds[beat] = "early_atrial" if reset else "early_ventricular"
    return replace(window, at_s=at_s, kinds=kinds.astype(str))


def _varied(at_s: Floats, window: BeatTimes, rng: np.random.Generator) -> tuple[Floats, Floats]:
    usual_s = float(np.median(np.diff(at_s)))
    scale = np.clip(usual_s * np.exp(rng.normal(0, 0.15)), 0.45, 1.4) / usual_s
    # A short window must still hold the early beats that its label promises.
    needed = np.flatnonzero(window.early)[:FEWEST_EARLY_BEATS].max(initial=0) + 2
    kept = max(np.searchsorted(at_s * scale, rng.uniform(7, 36)), needed, 5)
    at_s = at_s[:kept] * scale
    # A heart that has had less time to fill makes a different sound.
    filled = np.diff(at_s, prepend=-usual_s * scale) / (usual_s * scale)
    gains = filled ** rng.uniform(-0.7, 1.2) * np.exp(rng.normal(0, rng.uniform(0, 0.3), len(at_s)))
    return at_s, gains

"""The recordings that the beat networks learn from, as the frame network cuts them into beats."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from tqdm import tqdm

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.beats.semi_markov import SYSTOLE
from processing.beats.spectrum import HOP, RATE_HZ
from processing.datasets.entry import Entry
from processing.inference.feature_columns import MIN_BEATS
from processing.inference.frame_network import Weights
from processing.inference.signal_analysis import SignalAnalysis, analyse_signal
from processing.training.augmentation.findings import Example
from processing.training.augmentation.voice_processing import automatic_gain, noise_gate
from processing.training.data import training_data
from processing.training.data.examples import recorded_example, simulated_examples

# Coronary disease makes no murmur, and its recordings differ from the rest by their equipment.
SILENT_DIAGNOSES = {"CAD"}
# Copies of each normal recording that are given a finding. Adults are fewer, and need them more.
FINDINGS_A_RECORDING = {"child": 1, "adult": 5}
# Copies of each recording that go through voice processing.
PROCESSED_A_RECORDING = {"child": 1, "adult": 1, "murmur": 2}
PROCESSED_S = 12
GATED_SHARE = 0.25
# A gate that lets less of systole through has removed the murmur, and its label with it.
LEAST_SYSTOLE_PASSED = 0.25


@dataclass(frozen=True)
class BeatRecording:
    """One recording's used beats."""

    power: Floats
    kind: str
    """As recorded: `murmur`, a normal `child` or `adult`, or a `patient` who may have a murmur.
    Or made: `processed`, a normal one with a `finding` added, or `simulated`."""
    diastolic: bool
    source: str
    fold: int
    systolic: bool | None = None
    """By default, as the kind implies."""
    extra_sound: bool | None = None
    """None where it is not known."""

    @property
    def is_normal(self) -> bool:
        return self.kind in ("child", "adult")

    @property
    def has_systolic_murmur(self) -> bool:
        return not (self.is_normal or self.diastolic) if self.systolic is None else self.systolic


def beat_recordings(
    entries: Sequence[Entry], weights: Weights, rng: np.random.Generator | None = None
) -> list[BeatRecording]:
    """With `rng`, altered copies follow each recording."""
    recordings = []
    for entry, sound in training_data.with_sounds(list(filter(_kind, entries)), "Cutting beats"):
        signal, kind = analyse_signal(sound, weights), _kind(entry)
        diastolic = "diastolic" in entry.murmur_timing
        plain = BeatRecording(signal.beat_power, kind, diastolic, entry.source, entry.fold)
        plain = replace(plain, extra_sound=False if plain.is_normal else None)
        recordings.append(plain)
        if rng is None:
            continue
        recordings += _processed(plain, sound.samples, signal, weights, rng)
        for _ in range(FINDINGS_A_RECORDING.get(kind, 0)):
            if example := recorded_example(entry, sound.samples, rng):
                recordings.append(
                    _of_example(example, "finding", entry.source, entry.fold, weights)
                )
    return [each for each in recordings if len(each.power) >= MIN_BEATS]


def simulated_recordings(
    count: int, weights: Weights, rng: np.random.Generator
) -> list[BeatRecording]:
    """They are of no person, so they are put in the fold that no member leaves out."""
    examples = tqdm(simulated_examples(count, rng), "Simulating hearts", count, mininterval=5)
    fold = training_data.REFERENCE_FOLD
    recordings = (_of_example(each, "simulated", "simulated", fold, weights) for each in examples)
    return [each for each in recordings if len(each.power) >= MIN_BEATS]


def _of_example(
    example: Example, kind: str, source: str, fold: int, weights: Weights
) -> BeatRecording:
    # An opening snap is not marked, but is an extra sound all the same.
    extra_sound = None if example.diastolic else bool(example.extra_sounds_s)
    power = analyse_signal(example.sound, weights).beat_power
    return BeatRecording(
        power, kind, example.diastolic, source, fold, example.systolic, extra_sound
    )


def _processed(
    plain: BeatRecording,
    samples: Floats,
    signal: SignalAnalysis,
    weights: Weights,
    rng: np.random.Generator,
) -> Iterator[BeatRecording]:
    length, murmur = PROCESSED_S * RATE_HZ, plain.has_systolic_murmur
    for _ in range(PROCESSED_A_RECORDING.get(plain.kind, 0)):
        first = int(rng.integers(max(len(samples) - length, 1)))
        part, gated = samples[first : first + length], rng.random() < GATED_SHARE
        gains = (noise_gate if gated else automatic_gain)(part, rng)
        systole = signal.beats.states[(first + np.arange(len(part))) // HOP] == SYSTOLE
        if gated and murmur and np.sum(gains * systole) < LEAST_SYSTOLE_PASSED * systole.sum():
            continue
        processed = Sound((part * gains).astype(np.float32), RATE_HZ)
        power = analyse_signal(processed, weights).beat_power
        yield replace(plain, power=power, kind="processed", systolic=murmur)


def _kind(entry: Entry) -> str:
    if entry.quality == "poor":
        return ""
    if training_data.has_murmur(entry):
        return "murmur"
    if entry.label == "normal":
        return "child" if entry.source == "circor" else "adult"
    return (
        "patient" if entry.label == "abnormal" and entry.diagnosis not in SILENT_DIAGNOSES else ""
    )

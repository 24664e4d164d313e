"""Rows of altered and simulated sound for the forest.

In the recorded data some findings come from one device alone. These rows put every finding on
every kind of device, so that the forest cannot learn the microphone.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from processing.arrays import Floats
from processing.datasets.entry import Entry
from processing.inference.beat_network import members_without
from processing.inference.features import feature_row
from processing.inference.frame_network import Weights
from processing.inference.rows import Rows
from processing.inference.signal_analysis import analyse_power, analyse_signal
from processing.simulation import simulate
from processing.training.data import tracks, training_data
from processing.training.data.batches import Mixer
from processing.training.data.examples import simulated_examples
from processing.vocabulary import Finding, MurmurTiming

CROPS_A_FOLD = {"child": 170, "adult": 220, "recorded noise": 70, "simulated noise": 60}
HEARTS_A_FINDING, VARIED_HEARTS = 80, 600
NOISES_A_FOLD = 90
WEIGHT = 0.5

Example = tuple[Floats, Finding, str]


def simulated_rows(
    entries: Sequence[Entry], weights: Weights, beat_weights: Weights, seed: int
) -> Rows:
    rng = np.random.default_rng(seed)
    examples = [*_hearts(weights, beat_weights, rng), *_varied_hearts(weights, beat_weights, rng)]
    for fold in training_data.TRAINING_FOLDS:
        own = [
            entry
            for entry in entries
            if entry.fold == fold and training_data.teaches_network(entry)
        ]
        examples += _altered(own, weights, members_without(beat_weights, fold), rng)
    features, findings, people = map(np.array, zip(*examples, strict=True))
    names = np.array([f"simulated/{number}" for number in range(len(examples))])
    sources = np.full(len(examples), "simulated")
    return Rows(features, findings, people, sources, names, np.full(len(examples), WEIGHT))


def _altered(
    entries: Sequence[Entry], weights: Weights, beat_weights: Weights, rng: np.random.Generator
) -> Iterator[Example]:
    pool = [
        tracks.recorded_track(entry, sound.samples, rng)
        for entry, sound in training_data.with_sounds(entries, "Altering recordings")
    ]
    pool += [*tracks.simulated_hearts(1, rng), *tracks.simulated_noises(NOISES_A_FOLD, rng)]
    mixer = Mixer(pool, int(rng.integers(2**31)), label_children=True)
    for kind, count in CROPS_A_FOLD.items():
        for _ in range(count):
            crop = mixer.crop(kind)
            if kind.endswith("noise"):
                finding = Finding.ARTIFACT
            elif np.mean(crop.states != tracks.UNKNOWN) < 0.7 or crop.systolic == tracks.UNKNOWN:
                continue
            elif 1 in (crop.systolic, crop.diastolic):
                finding = Finding.MURMUR
            else:
                finding = Finding.EXTRA_SOUND if crop.extra_sound.max() > 0 else Finding.NORMAL
            yield (
                feature_row(analyse_power(crop.power, weights), beat_weights),
                finding,
                crop.person,
            )


def _varied_hearts(
    weights: Weights, beat_weights: Weights, rng: np.random.Generator
) -> Iterator[Example]:
    for number, heart in enumerate(simulated_examples(VARIED_HEARTS, rng)):
        finding = Finding.EXTRA_SOUND if heart.extra_sounds_s else Finding.NORMAL
        finding = Finding.MURMUR if heart.systolic or heart.diastolic else finding
        row = feature_row(analyse_signal(heart.sound, weights), beat_weights)
        yield row, finding, f"simulated-varied-{number}"


def _hearts(weights: Weights, beat_weights: Weights, rng: np.random.Generator) -> Iterator[Example]:
    findings = [Finding.NORMAL, *(finding for finding in Finding if finding != Finding.ARTIFACT)]
    for number, finding in enumerate(findings * HEARTS_A_FINDING):
        timing = list(MurmurTiming)[rng.integers(len(MurmurTiming))]
        heart = simulate(
            heart_rate_bpm=rng.uniform(*((35, 220) if number % len(findings) == 0 else (50, 115))),
            murmur=timing if finding == Finding.MURMUR else None,
            extra_sound=finding == Finding.EXTRA_SOUND,
            early_beats=int(rng.integers(1, 3)) if finding == Finding.EXTRASYSTOLE else 0,
            noise=10 ** rng.uniform(-3.5, -1.2),
            seed=int(rng.integers(1000, 2**31)),
        )
        yield (
            feature_row(analyse_signal(heart.sound, weights), beat_weights),
            finding,
            f"simulated-{number}",
        )

"""Recordings as the network's training draws on them: band power every 5 ms, with labels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats.frames import Scene
from processing.beats.semi_markov import S1
from processing.beats.spectrum import HOP, RATE_HZ, band_power
from processing.datasets.entry import Entry, StateSpan
from processing.simulation import noises, simulate
from processing.training.data.nonheart_data import LOOPED_SOURCE
from processing.training.data.training_data import has_murmur

STEPS_A_FRAME = 4
STEP_S = HOP / STEPS_A_FRAME / RATE_HZ
UNKNOWN = -1
SIMULATED_S = 9.0


@dataclass(frozen=True)
class Track:
    power: Floats
    distorted: Floats
    """The same sound, overdriven."""
    states: Ints
    phases: Floats
    """The number of the state's stay in the recording, plus the share of it that has passed."""
    scene: Scene = Scene.HEART
    murmur: int = UNKNOWN
    source: str = "simulated"
    person: str = "simulated"
    beat_s: float = 0.7


def recorded_track(entry: Entry, samples: Floats, rng: np.random.Generator) -> Track:
    scene = Scene.HEART
    if entry.label == "artifact":
        scene = Scene.NOTHING if entry.source == LOOPED_SOURCE else Scene.BACKGROUND
    track = _track(samples, entry.states, rng, scene, _murmur(entry))
    return replace(track, source=entry.source, person=entry.person)


def simulated_hearts(count: int, rng: np.random.Generator) -> Iterable[Track]:
    for _ in range(count):
        heart = simulate(
            heart_rate_bpm=np.exp(rng.uniform(np.log(32), np.log(230))),
            duration_s=SIMULATED_S,
            noise=10 ** rng.uniform(-3.3, -0.9) * (rng.random() > 0.1),
            seed=int(rng.integers(1000, 2**31)),  # Tests use the seeds below 1,000.
        )
        spans = []
        for sound, following in zip(heart.sounds, heart.sounds[1:], strict=False):
            state = 1 if sound.kind == "S1" else 3
            spans.append(StateSpan(sound.start_s, sound.end_s, state))
            spans.append(StateSpan(sound.end_s, following.start_s, state + 1))
        yield _track(heart.sound.samples, spans, rng, Scene.HEART, murmur=0)


def simulated_noises(count: int, rng: np.random.Generator) -> Iterable[Track]:
    makers = (*noises.HEARTLESS, noises.rubbing)
    for index in range(count):
        maker = makers[index % len(makers)]
        scene = Scene.RUBBING if maker is noises.rubbing else Scene.NOTHING
        yield _track(maker(rng, SIMULATED_S), (), rng, scene)


def _murmur(entry: Entry) -> int:
    if has_murmur(entry):
        return UNKNOWN if "diastolic" in entry.murmur_timing else 1
    return 0 if entry.label == "normal" else UNKNOWN


def _track(
    samples: Floats,
    spans: Sequence[StateSpan],
    rng: np.random.Generator,
    scene: Scene,
    murmur: int = UNKNOWN,
) -> Track:
    samples = (samples - samples.mean()) / (np.quantile(np.abs(samples), 0.99) + 1e-9)
    driven = samples * rng.uniform(1, 4)
    driven = np.clip(driven, -1, 1) if rng.random() < 0.6 else np.tanh(driven)
    power, distorted = (band_power(wave, HOP // STEPS_A_FRAME) for wave in (samples, driven))
    states = np.full(len(power), UNKNOWN, dtype=np.int8)
    phases = np.zeros(len(power), dtype=np.float32)
    for number, span in enumerate(spans):
        stay = slice(round(span.start_s / STEP_S), round(span.end_s / STEP_S))
        states[stay] = span.state - 1
        phases[stay] = number + np.linspace(0, 1, len(phases[stay]), endpoint=False)
    beats_s = np.diff([span.start_s for span in spans if span.state - 1 == S1])
    beat_s = float(np.median(beats_s)) if len(beats_s) else Track.beat_s
    return Track(power, distorted, states, phases, scene, murmur, beat_s=beat_s)

"""Recordings as the network's training draws on them: band power every 5 ms, with labels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats.frames import Scene
from processing.beats.semi_markov import S1, STATES
from processing.beats.spectrum import HOP, RATE_HZ, band_power
from processing.datasets.entry import Entry, StateSpan
from processing.simulation import noises
from processing.simulation.waves import add_at
from processing.training.augmentation.findings import Example
from processing.training.data.examples import simulated_examples
from processing.training.data.nonheart_data import LOOPED_SOURCE
from processing.training.data.training_data import has_murmur

STEPS_A_FRAME = 4
STEP_S = HOP / STEPS_A_FRAME / RATE_HZ
UNKNOWN = -1
SIMULATED_S = 9.0
EXTRA_SOUND_STEPS = 11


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
    diastolic: bool = False
    extra_sound: Floats | None = None
    """1 at the steps that hold an added gallop or click."""

    @property
    def simulated(self) -> bool:
        return self.source.startswith("simulated")


def recorded_track(entry: Entry, samples: Floats, rng: np.random.Generator) -> Track:
    scene = Scene.HEART
    if entry.label == "artifact":
        scene = Scene.NOTHING if entry.source == LOOPED_SOURCE else Scene.BACKGROUND
    track = _track(samples, entry.states, rng, scene, _murmur(entry))
    return replace(track, source=entry.source, person=entry.person)


def simulated_hearts(
    count: int, rng: np.random.Generator, rhythms: Floats | None = None
) -> Iterable[Track]:
    for example in simulated_examples(count, rng, rhythms):
        yield example_track(example, "simulated", rng)


def example_track(example: Example, source: str, rng: np.random.Generator) -> Track:
    spans = [
        StateSpan(max(beat[state], 0), beat[state + 1], state + 1)
        for beat in example.beats.tolist()
        for state in range(STATES)
        if beat[state + 1] > 0
    ]
    track = _track(example.samples, spans, rng, Scene.HEART, int(example.systolic))
    extra_sound = np.zeros(len(track.states), dtype=np.float32)
    for at_s in example.extra_sounds_s:
        add_at(
            extra_sound, np.ones(EXTRA_SOUND_STEPS), round(at_s / STEP_S - EXTRA_SOUND_STEPS / 2)
        )
    return replace(
        track, source=source, diastolic=example.diastolic, extra_sound=extra_sound.clip(0, 1)
    )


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

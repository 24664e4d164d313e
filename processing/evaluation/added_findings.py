"""Findings of which the data has few or no real examples, added to real normal recordings.

The networks learned from the same simulator, so these figures are a ceiling for real sound.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from processing.arrays import Floats
from processing.audio import decode
from processing.beats.spectrum import RATE_HZ
from processing.datasets.entry import Entry, StateSpan
from processing.evaluation.cases import Case, Cases, Line
from processing.evaluation.sounds import SOUND_STATES
from processing.evaluation.trials import Trials, looped
from processing.pipeline import screen_sound
from processing.training.data.examples import recorded_example

RECORDINGS = 80
MURMURS = {
    "rumble": "A diastolic rumble",
    "early diastolic": "An early diastolic murmur",
    "continuous": "A continuous murmur",
}
EXTRA_SOUNDS = {
    "third sound": "A third sound",
    "fourth sound": "A fourth sound",
    "click": "A mid-systolic click",
}


def lines(trials: Trials) -> Iterator[Line]:
    normals = trials.held_out.of("physionet").labelled("normal").answered
    hosts = normals[:: len(normals) // RECORDINGS + 1]
    pairs = [(case.entry, decode(case.entry.path, RATE_HZ).samples) for case in hosts]
    return _lines("added", pairs)


def clean_lines(trials: Trials) -> Iterator[Line]:
    """The clips have no marks of their own, so the findings are placed by the engine's."""
    normals = trials.looped_clips.labelled("normal").answered
    hosts = normals.where(lambda case: not case.result.extra_sounds_s)[:RECORDINGS]
    pairs = [(_marked(case), looped(decode(case.entry.path, RATE_HZ)).samples) for case in hosts]
    return _lines("added_clean", pairs)


def _marked(case: Case) -> Entry:
    states = []
    for sound, following in pairwise(case.result.sounds):
        state = SOUND_STATES[sound.kind]
        states += [
            StateSpan(sound.start_s, sound.end_s, state),
            StateSpan(sound.end_s, following.start_s, state + 1),
        ]
    return replace(case.entry, states=tuple(states))


def _lines(prefix: str, hosts: list[tuple[Entry, Floats]]) -> Iterator[Line]:
    rng = np.random.default_rng(0)
    for kind, name in (MURMURS | EXTRA_SOUNDS).items():
        cases = Cases(
            Case(entry, screen_sound(example.sound))
            for entry, samples in hosts
            if (example := recorded_example(entry, samples, rng, kind))
            and (kind in MURMURS or example.extra_sounds_s)
        )
        key = f"{prefix}.{kind.replace(' ', '_')}"
        if kind in MURMURS:
            yield Line(key, f"{name}: flagged", cases.share(lambda case: case.flagged))
        else:
            yield Line(key, f"{name}: reported", cases.share(lambda c: c.result.extra_sounds_s))

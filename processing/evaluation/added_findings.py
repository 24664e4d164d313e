"""Findings of which the data has few or no real examples, added to real normal recordings.

The networks learned from the same simulator, so these figures are a ceiling for real sound.
"""

from collections.abc import Iterator

import numpy as np

from processing.audio import decode
from processing.beats.spectrum import RATE_HZ
from processing.evaluation.cases import Case, Cases, Line
from processing.evaluation.trials import Trials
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
    samples = [decode(case.entry.path, RATE_HZ).samples for case in hosts]
    rng = np.random.default_rng(0)
    for kind, name in (MURMURS | EXTRA_SOUNDS).items():
        cases = Cases(
            Case(host.entry, screen_sound(example.sound))
            for host, own in zip(hosts, samples, strict=True)
            if (example := recorded_example(host.entry, own, rng, kind))
            and (kind in MURMURS or example.extra_sounds_s)
        )
        key = f"added.{kind.replace(' ', '_')}"
        if kind in MURMURS:
            yield Line(key, f"{name}: flagged", cases.share(lambda case: case.flagged))
        else:
            yield Line(key, f"{name}: reported", cases.share(lambda c: c.result.extra_sounds_s))

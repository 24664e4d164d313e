"""Beat timing from Springer's segmenter (Bourouhou, Jilbab, Nacir and Hammouch, iJOE, 2020)."""

import zlib
from functools import partial
from itertools import pairwise

import numpy as np

from processing.arrays import Floats, Ints
from processing.audio.sound import Sound
from processing.methods.method import Method
from processing.methods.signals.basics import TINY
from processing.results import HeartSound

RATE_HZ = 1000
WAVELETS = ("rbio3.9", "db10")
PER_BEAT = (
    *("cycle_s", "s1_s", "s2_s", "systole_s", "diastole_s"),
    *("systole_over_cycle", "diastole_over_cycle", "systole_over_diastole"),
    *("systole_over_s1_amplitude", "diastole_over_s2_amplitude"),
)


def beat_features(filtered: Floats, states: Ints) -> Floats:
    """The mean and spread over whole beats. `states` has 0 to 3 for each sample."""
    changes = np.flatnonzero(np.diff(states)) + 1
    onsets = np.flatnonzero(states[changes[:-4]] == 0)
    if len(onsets) == 0:
        return np.full(2 * len(PER_BEAT), np.nan)
    edges = changes[onsets + np.arange(5)[:, None]]
    lengths = np.diff(edges, axis=0)
    s1, systole, s2, diastole = lengths / RATE_HZ
    cycle = s1 + systole + s2 + diastole
    levels = np.diff(np.abs(filtered).cumsum()[edges - 1], axis=0) / lengths + TINY
    beats = np.array(
        [
            *(cycle, s1, s2, systole, diastole),
            *(systole / cycle, diastole / cycle, systole / diastole),
            *(levels[1] / levels[0], levels[3] / levels[2]),
        ]
    )
    return np.column_stack([beats.mean(axis=1), beats.std(axis=1)]).ravel()


def _segmented(sound: Sound, wavelet: str) -> tuple[Floats, Ints]:
    from processing.methods.signals import springer

    filtered = springer.front_end(sound.samples)
    return filtered, np.repeat(springer.segment(filtered, wavelet), springer.FRAME)


def extract(sound: Sound, wavelet: str) -> Floats:
    return beat_features(*_segmented(sound, wavelet))


def find_sounds(sound: Sound, wavelet: str) -> list[HeartSound]:
    _, states = _segmented(sound, wavelet)
    edges = np.flatnonzero(np.diff(states, prepend=4, append=4)).tolist()
    return [
        HeartSound("S2" if states[start] else "S1", start / RATE_HZ, end / RATE_HZ)
        for start, end in pairwise(edges)
        if states[start] in (0, 2)
    ]


def _version() -> str:
    from processing.methods.signals.springer import PARAMETERS_FILE

    return str(zlib.crc32(PARAMETERS_FILE.read_bytes()))


def _trained_people() -> frozenset[str]:
    from processing.methods.signals.springer import parameters

    return frozenset(parameters()["people"])


VARIANTS = tuple(
    Method(
        name="hsmm-timing",
        variant=wavelet,
        summary="Durations and amplitude ratios of the beats that Springer's segmenter finds",
        published="Total precision 3.06 (set A) and 2.37 (set B) on PASCAL's official test files",
        rate_hz=RATE_HZ,
        feature_names=tuple(f"{name}_{part}" for name in PER_BEAT for part in ("mean", "sd")),
        extract=partial(extract, wavelet=wavelet),
        classifiers=("kernel-naive-bayes", "nearest-neighbours", "svm", "tree"),
        paper_task="findings",
        find_sounds=partial(find_sounds, wavelet=wavelet),
        version=_version,
        fixed_part="segmenter",
        trained_people=_trained_people,
    )
    for wavelet in WAVELETS
)

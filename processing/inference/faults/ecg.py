"""An ECG keeps time like a heart sound, and can pass for one with a silent systole.

It is mostly too slow to hear, and has one sharp event a beat where a heart makes two sounds.
"""

import numpy as np

from processing.arrays import Floats, Ints, median, moving_mean
from processing.beats.segmentation import span_means
from processing.beats.semi_markov import DIASTOLE, S1, S2, SYSTOLE
from processing.beats.spectrum import HOP, RATE_HZ
from processing.inference.faults.typical_beat import decibels

# About eight seconds.
LENGTH = 2**14
SLOW_HZ, AUDIBLE_HZ = (4, 20), (35, 200)
BLOCK, MIN_SLOW_SHARE = 50, 0.25
# The R wave stands to one side of the baseline. Sound swings both ways.
MIN_SKEW, BASELINE_SAMPLES = 2.0, 401
# Less will do where the sound is this far under the slow waves, as in a lead with a wide QRS.
MIN_SKEW_IF_INAUDIBLE, INAUDIBLE_DB, LOUD_QUANTILE = 0.5, 20, 0.97
# Rising gently, so that the filter does not ring from the QRS into the T wave.
SOUND_EDGES_HZ = (25, 45, 150, 250)
# A real second sound stands over the noise, and is not this far under the first.
MIN_SECOND_SOUND_DB, MAX_IMBALANCE_DB = 1.0, 22
# A narrowed valve can silence S2, but then fills systole with its murmur.
MURMUR_DB = 2


def is_ecg(samples: Floats, bounds: Ints) -> bool:
    """For samples at 2,000 Hz, and the bounds in frames of their clearest beats."""
    start = min(int(bounds[0, 0]), max(len(samples) - LENGTH, 0) // HOP) if len(bounds) else 0
    piece = samples[start * HOP :][:LENGTH]
    if len(piece) < RATE_HZ or _mostly_audible(piece):
        return False
    piece = piece - np.linspace(piece[0], piece[-1], len(piece), dtype=np.float64)
    spectrum, hz = np.fft.rfft(piece - piece.mean(), LENGTH), np.fft.rfftfreq(LENGTH, 1 / RATE_HZ)
    slow, audible = (
        np.square(np.abs(spectrum[slice(*hz.searchsorted(band))])).sum()
        for band in (SLOW_HZ, AUDIBLE_HZ)
    )
    if slow <= audible:
        return False
    waves = piece - moving_mean(piece, BASELINE_SAMPLES)
    sound = np.fft.irfft(spectrum * np.interp(hz, SOUND_EDGES_HZ, [0, 1, 1, 0]) ** 2)[: len(piece)]
    slow_db, sound_db = decibels(np.quantile(np.square([waves, sound]), LOUD_QUANTILE, axis=1))
    if _skew(waves) > (MIN_SKEW_IF_INAUDIBLE if slow_db - sound_db > INAUDIBLE_DB else MIN_SKEW):
        return True
    edges = (bounds - start) * HOP - HOP // 2
    edges = edges[(edges[:, 0] >= 0) & (edges[:, -1] <= len(piece)) & (edges[:, -1] > edges[:, -2])]
    return len(edges) > 1 and _has_one_sound(sound**2, edges)


def _mostly_audible(piece: Floats) -> bool:
    """A quick test that spares most recordings a transform: slow waves outlast 25 ms."""
    blocks = piece[: len(piece) // BLOCK * BLOCK].reshape(-1, BLOCK)
    return bool(blocks.mean(axis=1).var() < MIN_SLOW_SHARE * blocks.var())


def _skew(waves: Floats) -> float:
    """The least of three parts, since one knock is lopsided too."""
    skews = [
        np.mean(part**2 * part) / (part.std() ** 3 + 1e-30) for part in np.array_split(waves, 3)
    ]
    return float(max(min(skews), -max(skews)))


def _has_one_sound(power: Floats, edges: Ints) -> bool:
    levels_db = median(decibels(span_means(power, edges[:, :-1], edges[:, 1:])))
    weaker_db, stronger_db = sorted(levels_db[[S1, S2]])
    noise_db, gap_db = sorted(levels_db[[SYSTOLE, DIASTOLE]])
    unheard = weaker_db - noise_db < MIN_SECOND_SOUND_DB and gap_db - noise_db < MURMUR_DB
    return bool(unheard or stronger_db - weaker_db > MAX_IMBALANCE_DB)

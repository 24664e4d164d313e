"""Everything that is worked out from a sound before any forest is asked."""

from dataclasses import dataclass

import numpy as np
import soxr

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.beats.beat_template import beat_power, fold_beats
from processing.beats.segmentation import Segmentation, segment
from processing.beats.spectrum import RATE_HZ, band_power, relative_levels
from processing.inference.frame_network import Frames, Weights, run_network


@dataclass(frozen=True)
class Hearing:
    power: Floats
    levels_db: Floats
    frames: Frames
    beats: Segmentation
    beat_power: Floats
    """Of the used beats, shape (beats, phases, bands)."""


def hear(sound: Sound, weights: Weights) -> Hearing:
    # Float files can hold any number at all, and squaring a huge one would overflow.
    samples = np.nan_to_num(sound.samples, posinf=0, neginf=0)
    samples = samples / max(float(np.abs(samples).max(initial=0)), 1)
    if sound.rate_hz != RATE_HZ:
        samples = soxr.resample(samples, sound.rate_hz, RATE_HZ)
    return hear_power(band_power(samples), weights, samples)


def hear_power(power: Floats, weights: Weights, samples: Floats | None = None) -> Hearing:
    """Without the samples, each beat is as blurred as the frames."""
    levels_db = relative_levels(power)
    frames = run_network(weights, levels_db)
    beats = segment(frames)
    used = beats.bounds[beats.used]
    folded = fold_beats(power, used) if samples is None else beat_power(samples, used)
    return Hearing(power, levels_db, frames, beats, folded)

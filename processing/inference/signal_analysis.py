"""The stages before the features: spectrum, frame network, segmentation and beat timing."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import soxr

from processing.arrays import Floats, Ints, Mask
from processing.audio.sound import Sound
from processing.beats.beat_template import beat_power, fold_beats
from processing.beats.frames import Frames
from processing.beats.rhythm import BeatTiming, beat_timing
from processing.beats.segmentation import Segmentation, segment
from processing.beats.spectrum import FRAME_S, RATE_HZ, band_power, relative_levels, sounding
from processing.beats.steady_ends import without_steady_ends
from processing.inference.frame_network import Weights, run_network


@dataclass(frozen=True)
class SignalAnalysis:
    power: Floats
    levels_db: Floats
    frames: Frames
    beats: Segmentation
    beat_power: Floats
    """Of the used beats, shape (beats, phases, bands)."""
    samples: Floats | None = None
    """At 2,000 Hz. None for a part, or where only the power was given."""

    @cached_property
    def sounding(self) -> Mask:
        return sounding(self.power)

    @cached_property
    def timing(self) -> BeatTiming:
        return beat_timing(self.beats)

    @cached_property
    def extra_sound_peaks(self) -> Ints:
        return extra_sound_peaks(self)

    def power_of_beats(self, chosen: slice) -> Floats:
        """`beat_power` for the used ones among some neighbouring beats."""
        used = self.beats.used
        return self.beat_power[used[: chosen.start].sum() : used[: chosen.stop].sum()]

    def of_beats(self, chosen: slice) -> "SignalAnalysis":
        """Some neighbouring beats, three of them clear, as if they were the whole recording."""
        beats = self.beats
        first, last = beats.bounds[chosen][[0, -1], [0, -1]]
        frames = Frames(*(values[first:last] for values in vars(self.frames).values()))
        own = Segmentation(
            beats.states[first:last],
            beats.bounds[chosen] - first,
            beats.centres_s[chosen] - first * FRAME_S,
            beats.confidence[chosen],
            beats.heart[chosen],
        )
        beat_power = self.power_of_beats(chosen)
        return SignalAnalysis(
            self.power[first:last], self.levels_db[first:last], frames, own, beat_power
        )


def analyse_signal(sound: Sound, weights: Weights) -> SignalAnalysis:
    # Float files can hold any number at all, and squaring a huge one would overflow.
    samples = sound.samples
    if not np.abs(samples).max(initial=0) <= 1:
        samples = np.nan_to_num(samples, posinf=0, neginf=0)
        samples = samples / max(float(np.abs(samples).max()), 1)
    if sound.rate_hz != RATE_HZ:
        samples = soxr.resample(samples, sound.rate_hz, RATE_HZ)
    return analyse_power(without_steady_ends(band_power(samples)), weights, samples)


def analyse_power(power: Floats, weights: Weights, samples: Floats | None = None) -> SignalAnalysis:
    """Without the samples, each beat is as blurred as the frames."""
    levels_db = relative_levels(power)
    frames = run_network(weights, levels_db)
    beats = segment(frames)
    used = beats.bounds[beats.used]
    folded = fold_beats(power, used) if samples is None else beat_power(samples, used)
    return SignalAnalysis(power, levels_db, frames, beats, folded, samples)


def extra_sound_peaks(signal: SignalAnalysis) -> Ints:
    """For each used beat, the frame that is most like an extra sound."""
    bounds, scores = signal.beats.bounds[signal.beats.used], signal.frames.extra_sound
    return np.array([beat[0] + scores[beat[0] : beat[-1]].argmax() for beat in bounds], dtype=int)

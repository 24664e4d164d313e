"""What recorders do to sound at 2,000 Hz, each with settings drawn at random.

Gates and gain controls are FFmpeg's where it has them, so that they owe nothing to our detectors.
"""

from contextlib import suppress
from fractions import Fraction

import av
import numpy as np
from numpy.random import Generator

from processing.arrays import Floats, moving_mean
from processing.beats.spectrum import RATE_HZ
from processing.simulation.waves import band_noise, log_uniform

PEAK = 0.7
# P, Q, R, S and T: the time from R, the width in seconds, and the height against R.
ECG_WAVES = np.array(
    [
        (-0.16, 0.022, 0.12),
        (-0.025, 0.007, -0.12),
        (0, 0.009, 1),
        (0.025, 0.008, -0.25),
        (0.25, 0.045, 0.3),
    ]
)


def at_peak(samples: Floats, peak: float = PEAK) -> Floats:
    return (samples * (peak / (np.abs(samples).max() + 1e-12))).astype(np.float32)


def ffmpeg_filter(samples: Floats, name: str, settings: str) -> Floats:
    graph = av.filter.Graph()
    source = graph.add_abuffer(
        sample_rate=RATE_HZ, format="flt", layout="mono", time_base=Fraction(1, RATE_HZ)
    )
    steps = [graph.add(name, settings), graph.add("aformat", "flt"), graph.add("abuffersink")]
    graph.link_nodes(source, *steps).configure()
    frame = av.AudioFrame.from_ndarray(samples.astype(np.float32)[None], "flt", "mono")
    frame.sample_rate, frame.pts = RATE_HZ, 0
    graph.push(frame)
    graph.push(None)
    pieces = []
    with suppress(av.EOFError):
        while True:
            pulled = graph.pull()
            assert isinstance(pulled, av.AudioFrame)
            pieces.append(pulled.to_ndarray()[0])
    return np.concatenate(pieces)


def gated(samples: Floats, rng: Generator) -> Floats:
    """Through a gate that opens for the loudest tenth to two fifths of the time."""
    samples = at_peak(samples)
    level = _level(samples)
    threshold = np.quantile(level, rng.uniform(0.6, 0.9))
    floor = log_uniform(rng, 0.001, 0.2)
    if rng.random() < 0.7:
        settings = (
            f"threshold={threshold}:range={floor}:ratio={log_uniform(rng, 2, 100)}"
            f":attack={log_uniform(rng, 1, 20)}:release={log_uniform(rng, 10, 150)}"
        )
        return ffmpeg_filter(samples, "agate", settings)
    held = moving_mean((level > threshold) * 1.0, 2 * int(rng.integers(1, 50)) + 1) > 0
    gain = moving_mean(held * 1.0, 2 * int(rng.integers(0, 20)) + 1)
    return (samples * np.maximum(gain, floor * rng.integers(2))).astype(np.float32)


def with_fast_gain(samples: Floats, rng: Generator) -> Floats:
    """Through a leveller that looks ahead, or a compressor that recovers within a beat."""
    samples = at_peak(samples)
    if rng.random() < 0.5:
        settings = (
            f"framelen={round(log_uniform(rng, 10, 150))}:gausssize={rng.choice([3, 5, 7])}"
            f":maxgain={log_uniform(rng, 10, 100)}"
        )
        return ffmpeg_filter(samples, "dynaudnorm", settings)
    threshold = max(np.quantile(_level(samples), rng.uniform(0.1, 0.6)), 0.001)
    settings = (
        f"threshold={threshold}:ratio={rng.uniform(4, 20)}"
        f":attack={log_uniform(rng, 1, 20)}:release={log_uniform(rng, 30, 500)}"
    )
    return at_peak(ffmpeg_filter(samples, "acompressor", settings))


def without_silence(samples: Floats, rng: Generator) -> Floats:
    """With each pause cut down to 40 to 160 ms."""
    level = _level(samples)
    loud = level > np.quantile(level, rng.uniform(0.7, 0.88))
    kept = moving_mean(loud * 1.0, 2 * int(rng.integers(40, 160)) + 1) > 0
    return samples[kept]


def ecg(length: int, rng: Generator) -> Floats:
    """Any lead, at any rate, with or without mains hum, muscle noise and a wandering baseline."""
    beat_s, time_s = 60 / rng.uniform(50, 150), np.arange(length) / RATE_HZ
    delays_s, widths_s, heights = ECG_WAVES.T * np.exp(rng.normal(0, [[0.1], [0.3], [0.5]], (3, 5)))
    delays_s[[0, -1]] *= beat_s**0.5
    heights[-1] *= rng.choice([1, 1, -1])
    since_wave_s = (time_s + 0.02 * np.sin(time_s * 1.5))[:, None] - delays_s
    nearest_s = (since_wave_s + beat_s / 2) % beat_s - beat_s / 2
    trace = np.exp(-0.5 * (nearest_s / widths_s) ** 2) @ heights
    hum, wander = (np.sin(2 * np.pi * hz * time_s) for hz in (rng.choice([50, 60]), 0.3))
    muscle = band_noise(rng, length, RATE_HZ, 20, log_uniform(rng, 100, 900))
    for noise, loudest in ((hum, 0.1), (wander, 0.5), (muscle, 0.02)):
        trace += noise * log_uniform(rng, loudest / 100, loudest) * rng.integers(2)
    if rng.random() < 0.3:
        # A sound card blocks the slowest waves.
        trace = ffmpeg_filter(trace, "highpass", f"frequency={rng.uniform(2, 20)}:poles=1")
    return at_peak(trace * rng.choice([1, -1]))


def hiss(length: int, rng: Generator) -> Floats:
    """Of unit power, from white to a rumble."""
    return band_noise(rng, length, RATE_HZ, 15, log_uniform(rng, 100, 1000)).astype(np.float32)


def _level(samples: Floats) -> Floats:
    """The RMS over 20 ms."""
    return np.sqrt(np.abs(moving_mean(samples**2, 41)))

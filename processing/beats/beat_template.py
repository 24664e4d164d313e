"""The typical beat, as a small picture of level by phase and band.

A murmur recurs at the same phase of every beat. Breathing and handling do not, so quantiles over
the beats keep the one and drop the other.
"""

import numpy as np

from processing.arrays import Floats, Ints
from processing.beats.semi_markov import S1, S2
from processing.beats.spectrum import HOP, RESIDUE_RATIO, band_power

# How many phases S1, systole, S2 and diastole are each cut into.
PHASES_A_STATE = (4, 10, 4, 14)
PHASES = sum(PHASES_A_STATE)
PHASE_EDGES = np.interp(range(PHASES + 1), np.cumsum([0, *PHASES_A_STATE]), range(5))
"""Each as its state's number, plus the share of that state that has passed."""
QUANTILES = np.array([0.2, 0.5, 0.8])
LAYERS = len(QUANTILES) + 1
# A child's systole can last 100 ms. The frame network's window would smear S1 over half of it.
SHARP_WINDOW, SHARP_HOP = 56, 20
QUIET_PHASES = slice(3, 11)
SOUND_PHASES = np.isin(PHASE_EDGES[:-1].astype(int), [S1, S2])
# Nothing 30 dB under a band's peak counts, so a very quiet device looks like an ordinary one.
MASKED_RATIO = 1e-3
KNEE_DB = 6


def beat_power(samples: Floats, bounds: Ints) -> Floats:
    """Shape (beats, PHASES, BANDS), for samples at 2,000 Hz and the beats' bounds in frames."""
    return fold_beats(band_power(samples, SHARP_HOP, SHARP_WINDOW), bounds, HOP // SHARP_HOP)


def fold_beats(power: Floats, bounds: Ints, steps_a_frame: int = 1) -> Floats:
    """Band power averaged over each phase of each beat. A phase may cover part of a step."""
    blend = np.maximum(1 - np.abs(np.arange(5)[:, None] - PHASE_EDGES), 0)
    edges = np.clip((bounds - 0.5) @ blend * steps_a_frame + 0.5, 0, len(power) - 1)
    # The recording's end may leave a last beat no diastole, so a phase is at least a step long.
    firsts = np.minimum(edges[:, :-1], max(len(power) - 2, 0))
    lasts = np.maximum(edges[:, 1:], firsts + 0.999)
    totals = np.cumsum(power, axis=0, dtype=np.float64)

    def total_up_to(places: Floats) -> Floats:
        steps = places.astype(int)
        return totals[steps] - power[steps] * (steps + 1 - places)[..., None]

    means = (total_up_to(lasts) - total_up_to(firsts)) / (lasts - firsts)[..., None]
    return np.maximum(means, 0).astype(np.float32)


def beat_template(power: Floats) -> Floats:
    """Shape (PHASES, BANDS, LAYERS), in compressed decibels.

    Each quantile is set against the quiet phases. The last layer sets the median against S1 and
    S2, and so does not move with the noise.
    """
    ordered = np.sort(power, axis=0)
    peaks = ordered[len(power) // 2].max(axis=0)
    masking = MASKED_RATIO * peaks + RESIDUE_RATIO * peaks.sum() + 1e-20
    places = QUANTILES * (len(power) - 1)
    neighbours = np.array([np.floor(places), np.ceil(places)], dtype=int)
    below, above = 10 * np.log10(ordered[neighbours] + masking)
    levels_db = below + (above - below) * (places % 1)[:, None, None]
    median_db = levels_db[1]
    over_db = levels_db - np.sort(median_db, axis=0)[QUIET_PHASES].mean(axis=0)
    under_db = median_db - median_db[SOUND_PHASES].max(axis=0)
    layers = [*(over_db / KNEE_DB), under_db / (2 * KNEE_DB)]
    return np.arcsinh(np.stack(layers, axis=-1, dtype=np.float32))

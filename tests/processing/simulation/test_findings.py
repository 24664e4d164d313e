from itertools import pairwise

import numpy as np
import pytest

from processing.simulation import findings
from processing.simulation.varied_hearts import varied_heart

RATE_HZ, LENGTH = 2000, 18000
BEATS = np.array([0.1, 0.2, 0.42, 0.5, 1.1]) + np.arange(8)[:, None]
PHASE_S = np.arange(LENGTH) / RATE_HZ % 1
SEEDS = pytest.mark.parametrize("seed", range(8))


def power(wave, start_s, end_s):
    return np.mean(wave[(start_s < PHASE_S) & (end_s > PHASE_S)] ** 2)


def median_hz(wave):
    totals = np.cumsum(np.abs(np.fft.rfft(wave)) ** 2)
    return np.fft.rfftfreq(LENGTH, 1 / RATE_HZ)[np.searchsorted(totals, totals[-1] / 2)]


@SEEDS
def test_a_rumble_is_low_and_waits_for_the_valve_to_open(seed):
    wave = findings.rumble(np.random.default_rng(seed), BEATS, LENGTH, opens_s=0.1)
    assert median_hz(wave) < 200
    assert power(wave, 0.2, 0.52) == 0 < power(wave, 0.6, 1)


@SEEDS
def test_an_early_diastolic_murmur_is_high_and_fades_from_s2(seed):
    wave = findings.early_diastolic_murmur(np.random.default_rng(seed), BEATS, LENGTH)
    assert median_hz(wave) > 110
    assert power(wave, 0.47, 0.57) > 3 * power(wave, 0.9, 1)


@SEEDS
def test_a_continuous_murmur_is_loudest_around_s2_and_never_stops(seed):
    wave = findings.continuous_murmur(np.random.default_rng(seed), BEATS, LENGTH)
    assert power(wave, 0.36, 0.52) > 2 * power(wave, 0.05, 0.15) > 0


@SEEDS
def test_gallops_are_under_75_hz_and_clicks_above(seed):
    rng = np.random.default_rng(seed)
    third_s = findings.third_sound_times_s(rng, BEATS)
    fourth_s = findings.fourth_sound_times_s(rng, BEATS)
    assert np.all((BEATS[:, 3] < third_s) & (third_s < fourth_s) & (fourth_s < BEATS[:, 4]))
    assert median_hz(findings.gallop(rng, third_s, LENGTH)) < 75
    assert median_hz(findings.click(rng, findings.click_times_s(rng, BEATS), LENGTH)) > 75


@SEEDS
def test_a_varied_heart_keeps_the_rhythm_that_it_is_given(seed):
    intervals_s = np.array([0.9, 0.6, 1.3, 0.8])
    samples, beats = varied_heart(np.random.default_rng(seed), intervals_s, 9)
    assert np.diff(beats[:5, 0]) == pytest.approx(intervals_s, abs=0.02)
    edges = np.rint(beats[2] * RATE_HZ).astype(int)
    s1, systole, s2, _ = (np.abs(samples[a:b]).max() for a, b in pairwise(edges))
    assert max(s1, s2) > 2 * systole

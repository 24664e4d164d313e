"""The whole engine, on simulated sound whose truth is known."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from processing.audio.sound import Sound
from processing.checks import combine
from processing.datasets.entry import Entry
from processing.evaluation.sounds import count_hits
from processing.pipeline import screen_sound
from processing.simulation import noises, simulate
from processing.vocabulary import FINDINGS, MurmurTiming


def sound_of(samples, **more):
    return Sound(np.asarray(samples, dtype=np.float32), 2000, **more)


def at_half_scale(samples):
    return sound_of(samples / np.abs(samples).max() / 2)


@pytest.mark.parametrize("rate_bpm", range(35, 221, 5))
def test_a_normal_heart_is_clear_at_its_own_rate(rate_bpm):
    result = screen_sound(simulate(heart_rate_bpm=rate_bpm, seed=rate_bpm).sound)
    assert (result.outcome, result.finding) == ("clear", "normal")
    assert result.heart_rate_bpm == pytest.approx(rate_bpm, abs=3)
    assert result.rhythm.regular


@pytest.mark.parametrize(("rate_hz", "noise"), [(2000, 0), (8000, 0.02), (44100, 0.06)])
def test_each_heart_sound_is_found_where_it_was_put(rate_hz, noise):
    heart = simulate(rate_hz=rate_hz, noise=noise)
    entry = Entry(Path(), "", "", "", "normal", 0, sounds=tuple(heart.sounds))
    result = screen_sound(heart.sound)
    assert result.outcome == "clear"
    assert count_hits(entry, result.sounds) == (len(heart.sounds),) * 3


@pytest.mark.parametrize("timing", MurmurTiming)
@pytest.mark.parametrize("rate_bpm", [55, 100])
def test_a_murmur_is_flagged_with_its_timing(timing, rate_bpm):
    result = screen_sound(simulate(murmur=timing, heart_rate_bpm=rate_bpm, seed=1).sound)
    assert (result.outcome, result.finding, result.murmur.timing) == ("flagged", "murmur", timing)
    assert result.murmur.stretches
    assert result.drivers[0].weight > 0


def test_extra_sounds_are_placed_and_flag_nobody():
    heart = simulate(extra_sound=True, seed=2)
    result = screen_sound(heart.sound)
    assert (result.outcome, result.finding) == ("clear", "extra_sound")
    assert len(result.extra_sounds_s) >= len(heart.extra_sounds_s) - 2
    for at_s in result.extra_sounds_s:
        assert np.abs(np.array(heart.extra_sounds_s) - at_s).min() < 0.05


def test_early_beats_are_placed_and_flag_nobody():
    heart = simulate(early_beats=2, seed=3)
    result = screen_sound(heart.sound)
    assert (result.outcome, result.finding) == ("clear", "extrasystole")
    assert result.early_beats_s == pytest.approx(heart.early_beats_s, abs=0.1)
    assert not result.rhythm.regular


@pytest.mark.parametrize(
    ("rate_bpm", "age_group", "note"),
    [(140, "adult", "fast"), (140, "infant", None), (70, "infant", "slow"), (70, None, None)],
)
def test_the_rate_is_judged_for_the_age(rate_bpm, age_group, note):
    sound = simulate(heart_rate_bpm=rate_bpm).sound
    assert screen_sound(sound, age_group=age_group).rate_note == note


def test_the_average_beat_peaks_at_its_sounds():
    beat = screen_sound(simulate().sound).average_beat
    level, times_s = np.array(beat.level), np.arange(len(beat.level)) * beat.step_s
    diastole = level[times_s > beat.s2_end_s + 0.05].max()
    assert level[times_s < beat.s1_end_s].max() > 3 * diastole
    assert level[(times_s > beat.s2_start_s) & (times_s < beat.s2_end_s)].max() > 3 * diastole
    assert np.all((beat.low <= level) & (level <= beat.high))


def test_only_the_clean_part_of_a_noisy_recording_is_used():
    samples = simulate(duration_s=20, murmur=MurmurTiming.HOLOSYSTOLIC).sound.samples.copy()
    rubbing = noises.rubbing(np.random.default_rng(0), 8)
    samples[12000:28000] += 0.5 * rubbing / np.median(np.abs(rubbing))
    result = screen_sound(sound_of(samples))
    assert result.outcome == "flagged"
    assert result.heart_rate_bpm == pytest.approx(72, abs=2)
    assert sum(part.end_s - part.start_s for part in result.used_stretches) > 8
    assert all(part.end_s < 7 or part.start_s > 13 for part in result.used_stretches)


@pytest.mark.parametrize("noise", [0.05, 0.1, 0.2, 0.3, 0.5, 1])
def test_a_murmur_that_sinks_into_noise_is_never_clear(noise):
    heart = simulate(murmur=MurmurTiming.HOLOSYSTOLIC, noise=noise)
    assert screen_sound(heart.sound).outcome != "clear"


@pytest.mark.parametrize("noise", [*noises.HEARTLESS, noises.rubbing])
def test_rhythmic_and_other_noises_are_refused(noise):
    sounds = [at_half_scale(noise(np.random.default_rng(seed), 12)) for seed in range(8)]
    assert {screen_sound(sound).outcome for sound in sounds} == {"unusable"}


@pytest.mark.parametrize(
    ("cause", "sound"),
    [
        ("too_short", simulate(duration_s=1.7).sound),
        ("too_short", sound_of([])),
        ("too_quiet", sound_of(np.zeros(20000))),
        ("clipped", replace(simulate().sound, clipped_share=0.5)),
        ("rubbing", at_half_scale(noises.rubbing(np.random.default_rng(1), 10))),
        ("no_heartbeat", at_half_scale(noises.clock(np.random.default_rng(1), 10))),
    ],
)
def test_a_refusal_names_its_cause(cause, sound):
    result = screen_sound(sound)
    assert (result.outcome, result.cause, result.heart_rate_bpm) == ("unusable", cause, None)
    assert result.reason


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.filterwarnings("error")
def test_any_samples_give_a_whole_finite_result(seed):
    rng = np.random.default_rng(seed)
    samples = rng.standard_normal(int(10 ** rng.uniform(0, 4.4))) * 10 ** rng.uniform(-30, 30)
    samples *= rng.random(len(samples)) < rng.choice([0, 0.001, 0.1, 1])
    samples[rng.integers(len(samples))] = rng.choice([0, 1, np.nan, np.inf])
    result = screen_sound(sound_of(samples))
    json.dumps([result.as_dict(), result.features], allow_nan=False)
    assert result.outcome == "unusable"
    assert list(result.probabilities) == list(FINDINGS)
    assert sum(result.probabilities.values()) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("sites", "answer"),
    [
        (["clear", "flagged", "unusable"], "flagged"),
        (["unusable", "clear"], "clear"),
        (["unusable"], "unusable"),
        ([], "unusable"),
    ],
)
def test_sites_combine_into_one_answer(sites, answer):
    assert combine([{"outcome": outcome} for outcome in sites]) == answer

"""A simulated heart's beats, spliced onto known beat times."""

import numpy as np
import pytest

from processing.checks import judge_check
from processing.pipeline import screen_sound
from processing.simulation import simulate
from processing.simulation.splicing import splice


def on_intervals(intervals_s, seed=0):
    heart = simulate(heart_rate_bpm=70, seed=seed)
    s1, s2 = ([each for each in heart.sounds if each.kind == kind] for kind in ("S1", "S2"))
    s2 = [each for each in s2 if each.start_s > s1[0].start_s]
    beats_s = [
        [first.start_s, first.end_s, second.start_s, second.end_s, following.start_s]
        for first, second, following in zip(s1, s2, s1[1:], strict=False)
    ]
    at_s = 0.3 + np.cumsum([0, *intervals_s])
    return screen_sound(splice(heart.sound, np.array(beats_s), at_s, np.random.default_rng(seed)))


def steady(beats, seed=0):
    return np.random.default_rng(seed).normal(0.85, 0.015, beats)


def chaotic(beats, seed=0):
    return 0.45 + np.random.default_rng(seed).gamma(3, 0.11, beats)


@pytest.mark.parametrize("seed", range(3))
def test_a_rhythm_with_no_pattern_is_irregular_and_no_murmur(seed):
    result = on_intervals(chaotic(36, seed), seed)
    assert (result.outcome, result.concerns) == ("clear", ["irregular_rhythm"])
    assert not result.rhythm.regular


@pytest.mark.parametrize("every", [2, 3, 8])
def test_early_beats_are_told_from_an_irregular_rhythm(every):
    intervals_s = steady(34)
    intervals_s[2:-1:every] -= 0.3
    intervals_s[3::every] += 0.3
    assert on_intervals(intervals_s).concerns == ["early_beats"]


def test_a_deep_swing_with_the_breath_is_regular():
    result = on_intervals(steady(36) * (1 + 0.23 * np.sin(np.arange(36) * 2 * np.pi / 6)))
    assert result.rhythm.variation > 0.12
    assert (result.rhythm.kind, result.rhythm.regular, result.concerns) == ("regular", True, [])


def test_one_missed_beat_raises_no_concern():
    intervals_s = steady(30)
    intervals_s[12] *= 2
    assert on_intervals(intervals_s).concerns == []


def test_a_slightly_late_beat_now_and_then_is_not_an_early_one():
    pattern = [0.95, 0.96, 1.02, 1.03, 1.01, 0.94, 0.96, 1.13]
    assert on_intervals(np.resize(pattern, 19)).concerns == []


def test_splicing_puts_the_beats_where_they_were_asked_for():
    intervals_s = chaotic(20)
    assert on_intervals(intervals_s).beat_intervals_s == pytest.approx(intervals_s, abs=0.04)


def test_a_few_steady_beats_tell_nothing_until_they_are_pooled():
    results = [on_intervals(steady(6, seed), seed).as_dict() for seed in range(3)]
    assert [result["rhythm"]["kind"] for result in results] == ["too_few_beats"] * 3
    assert judge_check(results).rhythm == "regular"

import numpy as np
import pytest

from processing.audio import decode
from processing.audio.resampling import resample
from processing.datasets import read_dataset
from processing.methods import get_method, named_features
from processing.methods.hsmm_timing import WAVELETS, beat_features
from processing.methods.signals import springer, springer_training
from processing.simulation import simulate
from processing.vocabulary import MurmurTiming


def centres_s(sounds, kind):
    return np.array([(s.start_s + s.end_s) / 2 for s in sounds if s.kind == kind])


def test_beats_of_known_lengths_and_levels_give_their_ratios():
    lengths = [100, 200, 80, 420]
    states = np.tile(np.repeat(range(4), lengths), 5)[50:]
    samples = np.array([1, 0.25, -0.5, 0.05])[states]
    means, spreads = beat_features(samples, states).reshape(-1, 2).T
    assert means == pytest.approx([0.8, 0.1, 0.08, 0.2, 0.42, 0.25, 0.525, 200 / 420, 0.25, 0.1])
    assert spreads == pytest.approx(0, abs=1e-9)


def test_less_than_one_beat_has_no_timing():
    assert np.isnan(beat_features(np.ones(40), np.repeat([3, 0, 1, 2], 10))).all()


@pytest.mark.parametrize("wavelet", WAVELETS)
@pytest.mark.parametrize("bpm", [55, 90])
def test_simulated_beats_are_found_and_timed(bpm, wavelet):
    beats, method = simulate(heart_rate_bpm=bpm), get_method("hsmm-timing", wavelet)
    found = method.find_sounds(resample(beats.sound, method.rate_hz))
    for kind in ("S1", "S2"):
        gaps_s = np.abs(centres_s(beats.sounds, kind)[:, None] - centres_s(found, kind))
        assert (gaps_s.min(axis=1) < 0.06).mean() > 0.9
    cycle_s = np.diff(centres_s(beats.sounds, "S1")).mean()
    assert named_features(beats.sound, method)["cycle_s_mean"] == pytest.approx(cycle_s, rel=0.02)


def test_a_murmur_raises_systole_against_s1():
    method = get_method("hsmm-timing")
    plain, murmur = (
        named_features(simulate(murmur=timing).sound, method)["systole_over_s1_amplitude_mean"]
        for timing in (None, MurmurTiming.HOLOSYSTOLIC)
    )
    assert murmur > 1.5 * plain


def test_the_shipped_segmenter_agrees_with_annotations_of_people_it_never_heard(shared):
    entries = [e for e in read_dataset(shared / "layouts/physionet2016").entries if e.states]
    heard = get_method("hsmm-timing").trained_people()
    agreed = []
    for entry in (e for e in entries if e.person not in heard and e.quality == "good"):
        filtered = springer.front_end(decode(entry.path, springer.RATE_HZ).samples)
        found = springer.segment(filtered, WAVELETS[0])
        truth = springer_training.annotated_states(entry, len(found))
        agreed.extend((found == truth)[truth >= 0])
    assert np.mean(agreed) > 0.8


def test_training_weighs_the_envelope_that_marks_each_state():
    states = np.tile(np.arange(4), 50)
    frames = np.eye(4)[states] + np.random.default_rng(0).normal(scale=0.2, size=(200, 4))
    weights = springer_training.fit_regressions(frames, states)["weights"]
    assert np.argmax(weights, axis=1).tolist() == [0, 1, 2, 3]

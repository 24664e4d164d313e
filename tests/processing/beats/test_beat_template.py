"""The typical beat's picture, and the networks that read it."""

from dataclasses import replace

import numpy as np
import pytest

from processing.beats.beat_template import LAYERS, PHASE_EDGES, PHASES, beat_template, fold_beats
from processing.beats.semi_markov import DIASTOLE, SYSTOLE
from processing.beats.spectrum import BANDS
from processing.inference.beat_network import members_without, score_beats, starter_beat_weights
from processing.inference.frame_network import starter_weights
from processing.inference.signal_analysis import analyse_signal
from processing.simulation import simulate
from processing.training.data.beat_dataset import BeatRecording
from processing.training.data.beat_templates import draw_templates
from processing.training.data.training_data import TRAINING_FOLDS
from processing.vocabulary import MurmurTiming

STATES = PHASE_EDGES[:-1].astype(int)


def beats_of(**options):
    return analyse_signal(simulate(**options).sound, starter_weights()).beat_power


@pytest.fixture(scope="module")
def normal():
    return beats_of(duration_s=20)


@pytest.mark.parametrize("seed", range(20))
def test_folding_keeps_each_states_level(seed):
    rng = np.random.default_rng(seed)
    lengths, levels = rng.integers(14, 60, 20), rng.uniform(1, 9, (20, BANDS))
    power = np.repeat(levels, lengths, axis=0).astype(np.float32)
    changes = np.cumsum([0, *lengths])
    bounds = changes[4 * np.arange(4)[:, None] + np.arange(5)]
    assert fold_beats(power, bounds) == pytest.approx(
        levels[:16].reshape(4, 4, BANDS)[:, STATES], rel=2e-3
    )


def test_a_last_beat_with_no_diastole_still_has_a_template():
    power = np.random.default_rng(0).random((20, BANDS), dtype=np.float32)
    picture = beat_template(fold_beats(power, np.array([[0, 6, 14, 20, 20]])))
    assert picture.shape == (PHASES, BANDS, LAYERS)
    assert np.isfinite(picture).all()


def test_gain_and_frequency_response_leave_the_template_alone(normal):
    response = 1e4 * 10 ** np.random.default_rng(0).uniform(-0.5, 0.5, BANDS)
    assert beat_template(normal * response) == pytest.approx(beat_template(normal), abs=0.15)


@pytest.mark.parametrize(("share", "heard"), [(0.15, False), (1, True)])
def test_a_noise_in_systole_counts_only_if_it_recurs(normal, share, heard):
    noisy = normal.copy()
    swell = np.sin(np.pi * (PHASE_EDGES[:-1] % 1)) * (STATES == SYSTOLE)
    noisy[: int(share * len(noisy))] += np.outer(swell, 100 * np.median(normal, axis=(0, 1)))
    assert (score_beats(starter_beat_weights(), noisy).murmur > 0) == heard


@pytest.mark.parametrize("timing", MurmurTiming)
def test_every_folds_members_hear_a_murmur_and_its_phase(timing):
    power = beats_of(murmur=timing)
    for fold in TRAINING_FOLDS:
        scores = score_beats(members_without(starter_beat_weights(), fold), power)
        assert scores.murmur > 0
        assert (scores.diastolic > 0) == (timing == MurmurTiming.DIASTOLIC)


def test_a_murmur_is_never_grafted_into_another_fold(normal):
    # A whistle in one band marks the donor, wherever its beats end up.
    marked = normal.copy()
    marked[:, STATES == DIASTOLE, 20] *= 1e9
    host = BeatRecording(normal, "child", diastolic=False, source="circor", fold=1)
    donor = replace(host, power=marked, kind="murmur", fold=2)
    drawn = draw_templates([host, replace(host, fold=2), donor], 300, np.random.default_rng(0))
    diastole = np.median(drawn.pictures[..., 1][:, STATES == DIASTOLE], axis=1)
    whistles = (diastole[:, 1:-1] - (diastole[:, :-2] + diastole[:, 2:]) / 2).max(axis=1) > 1.5
    assert set(drawn.folds[whistles]) == {2}
    assert set(drawn.labels[drawn.folds == 1, 0]) == {0, 1}

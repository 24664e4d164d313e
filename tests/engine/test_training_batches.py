from dataclasses import replace

import numpy as np
import pytest

from processing.decoding.semi_markov import DIASTOLE, S1, SYSTOLE
from processing.network import Scene
from processing.training import lesions, tracks
from processing.training.batches import Mixer
from processing.training.crops import cut


@pytest.fixture(scope="module")
def pool():
    rng = np.random.default_rng(0)
    hearts, noises = list(tracks.simulated_hearts(5, rng)), list(tracks.simulated_noises(9, rng))
    return [
        replace(hearts[0], source="circor", fold=1, murmur=1, person="taught"),
        replace(hearts[1], source="circor", fold=2, murmur=1, person="held back"),
        replace(hearts[2], source="circor", fold=2, person="held back"),
        replace(hearts[3], source="physionet-a", fold=1),
        replace(noises[0], source="nonheart", scene=Scene.BACKGROUND),
        hearts[4],
        *noises,
    ]


def test_batches_are_finite_and_repeat_with_their_seed(pool):
    first, second = Mixer(pool, {1}, seed=5), Mixer(pool, {1}, seed=5)
    for _ in range(4):
        inputs = first.batch().inputs
        assert np.isfinite(inputs).all()
        assert np.array_equal(inputs, second.batch().inputs)


def test_the_murmur_labels_of_a_held_back_fold_are_hidden(pool):
    mixer = Mixer(pool, {1}, seed=0)
    known = [t for kind in mixer.pools.values() for t in kind if t.murmur != tracks.UNKNOWN]
    assert "held back" not in {track.person for track in known + mixer.donors}
    assert "taught" in {track.person for track in known}


@pytest.mark.parametrize("seed", range(10))
def test_states_stay_on_their_sounds_at_another_rate(pool, seed):
    crop = cut(pool[3], np.random.default_rng(seed))
    loudness = crop.power.sum(axis=1)
    assert loudness[crop.states == S1].mean() > 5 * np.median(loudness[crop.states == DIASTOLE])


@pytest.mark.parametrize(("diastolic", "state"), [(False, SYSTOLE), (True, DIASTOLE)])
def test_an_added_murmur_lies_in_its_own_phase(pool, diastolic, state):
    rng = np.random.default_rng(1)
    crop = cut(pool[3], rng)
    before = crop.power.copy()
    lesions.add_murmur(crop, rng, diastolic=diastolic)
    added = (crop.power - before).sum(axis=1)
    other = SYSTOLE + DIASTOLE - state
    assert added[crop.states == state].sum() > 20 * added[crop.states == other].sum()

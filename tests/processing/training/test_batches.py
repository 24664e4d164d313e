from dataclasses import replace

import numpy as np
import pytest

from processing.beats.frames import Scene
from processing.beats.semi_markov import DIASTOLE, S1, SYSTOLE
from processing.simulation.varied_hearts import varied_heart
from processing.training.augmentation import murmurs
from processing.training.augmentation.crops import cut
from processing.training.augmentation.findings import with_finding
from processing.training.data import tracks
from processing.training.data.batches import Mixer


@pytest.fixture(scope="module")
def pool():
    rng = np.random.default_rng(0)
    plain = [with_finding(*varied_heart(rng, np.full(9, 0.8), 9), "none", rng) for _ in range(4)]
    hearts = [tracks.example_track(example, "simulated", rng) for example in plain]
    noises = list(tracks.simulated_noises(9, rng))
    return [
        replace(hearts[0], source="circor", murmur=1),
        replace(hearts[1], source="circor"),
        replace(hearts[2], source="physionet-a"),
        replace(noises[0], source="nonheart", scene=Scene.BACKGROUND),
        hearts[3],
        *noises,
    ]


def test_batches_are_finite_and_repeat_with_their_seed(pool):
    first, second = (Mixer(pool, 5, extremes=True) for _ in range(2))
    for _ in range(4):
        inputs = first.batch().inputs
        assert np.isfinite(inputs).all()
        assert np.array_equal(inputs, second.batch().inputs)


def test_no_label_of_a_child_or_a_recorded_murmur_reaches_the_frame_network(pool):
    mixer = Mixer(pool, seed=0, extremes=True)
    labels = {mixer.crop(kind).systolic for kind in ("murmur", "child") * 20}
    assert labels == {tracks.UNKNOWN}
    assert {mixer.crop("adult").systolic for _ in range(20)} >= {0, 1}


@pytest.mark.parametrize("seed", range(10))
def test_states_stay_on_their_sounds_at_another_rate(pool, seed):
    crop = cut(pool[2], np.random.default_rng(seed))
    loudness = crop.power.sum(axis=1)
    assert loudness[crop.states == S1].mean() > 5 * np.median(loudness[crop.states == DIASTOLE])


@pytest.mark.parametrize(("diastolic", "state"), [(False, SYSTOLE), (True, DIASTOLE)])
@pytest.mark.parametrize(
    "add", [murmurs.add_murmur, murmurs.add_loud_murmur, murmurs.add_free_murmur]
)
def test_an_added_murmur_lies_in_its_own_phase(pool, add, diastolic, state):
    rng = np.random.default_rng(1)
    crop = cut(pool[2], rng)
    before = crop.power.copy()
    add(crop, rng, diastolic=diastolic)
    added = (crop.power - before).sum(axis=1)
    other = SYSTOLE + DIASTOLE - state
    assert added[crop.states == state].sum() > 20 * added[crop.states == other].sum()

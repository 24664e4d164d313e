import itertools

import numpy as np
import pytest

from processing.beats.semi_markov import decode_states


def score(states, emissions, durations):
    stays = [(state, len(list(run))) for state, run in itertools.groupby(states)]
    total = emissions[np.arange(len(states)), states].sum()
    for index, (state, length) in enumerate(stays):
        allowed = durations[state, length - 1 :]
        if len(allowed) == 0:
            return -np.inf
        total += allowed.max() if index in (0, len(stays) - 1) else allowed[0]
    return total


@pytest.mark.parametrize("seed", range(30))
def test_the_decoder_finds_the_best_of_all_cyclic_paths(seed):
    rng = np.random.default_rng(seed)
    frames = int(rng.integers(1, 9))
    emissions, durations = rng.normal(0, 2, (frames, 4)), rng.normal(0, 1, (4, 5))
    durations[:, : seed % 3] = -np.inf
    paths = (
        np.cumsum([first, *steps]) % 4
        for first in range(4)
        for steps in itertools.product((0, 1), repeat=frames - 1)
    )
    best = max(score(path, emissions, durations) for path in paths)

    found = decode_states(emissions, durations)

    assert set(np.diff(found) % 4) <= {0, 1}
    assert score(found, emissions, durations) == pytest.approx(best)

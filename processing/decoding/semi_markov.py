"""Viterbi decoding of the cycle S1, systole, S2, diastole, with a prior on each state's length."""

import numpy as np

from processing.arrays import Floats, Ints

S1, SYSTOLE, S2, DIASTOLE = range(4)
STATES = 4
_PREVIOUS = np.array([DIASTOLE, S1, SYSTOLE, S2])
_IMPOSSIBLE = -1e4


def decode_states(log_emissions: Floats, log_durations: Floats) -> Ints:
    """The likeliest state of each frame.

    `log_emissions` has shape (frames, 4). `log_durations[state, n]` scores a stay of n + 1 frames.
    The first and last stays are cut by the recording's ends, so they may be any shorter length.
    """
    frames, longest = len(log_emissions), log_durations.shape[1]
    totals = np.zeros((STATES, frames + 1))
    np.cumsum(np.maximum(log_emissions, _IMPOSSIBLE).T, axis=1, out=totals[:, 1:])
    whole = np.ascontiguousarray(log_durations[:, ::-1], dtype=np.float64)
    cut = np.maximum.accumulate(whole, axis=1)

    # entries[state, longest + t]: the best score on entering at frame t, less totals[state, t].
    entries = np.full((STATES, longest + frames + 1), -np.inf)
    entries[:, longest] = 0
    # A stay lasts at least `block` frames, so that many can be settled in one step.
    block = max(1, int(np.isfinite(log_durations).any(axis=0).argmax()) + 1)
    gains = totals[_PREVIOUS] - totals
    windows = np.lib.stride_tricks.sliding_window_view(entries, longest, axis=1)
    opening = np.full((STATES, frames + 1), -np.inf)
    opening[:, 1 : longest + 1] = cut[:, ::-1][:, :frames]
    priors, entered = np.repeat(whole[:, None], block, axis=1), entries[:, longest:]
    for start in range(1, frames + 1, block):
        stop = min(start + block, frames + 1)
        exits = np.maximum.reduce(windows[:, start:stop] + priors[:, : stop - start], axis=2)
        if start <= longest:
            exits = np.maximum(exits, opening[:, start:stop])
        np.add(exits.take(_PREVIOUS, axis=0), gains[:, start:stop], out=entered[:, start:stop])

    states = np.empty(frames, dtype=np.intp)
    end, prior = frames, cut
    state = int(((windows[:, frames] + cut).max(axis=1) + totals[:, frames]).argmax())
    while end > 0:
        scores = windows[state, end] + prior[state]
        best = int(scores.argmax())
        start = 0 if opening[state, end] >= scores[best] else max(end - longest + best, 0)
        states[start:end] = state
        end, state, prior = start, int(_PREVIOUS[state]), whole
    return states

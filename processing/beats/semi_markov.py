"""Viterbi decoding of the cycle S1, systole, S2, diastole, with a prior on each state's length."""

from itertools import zip_longest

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

    # A stay lasts at least `block` frames, so that many can be settled in one step.
    block = max(1, int(np.isfinite(log_durations).any(axis=0).argmax()) + 1)
    # entries[state, longest + t]: the best score on entering at frame t, less totals[state, t].
    entries = np.full((STATES, longest + frames + block), -np.inf)
    entries[:, longest] = 0
    windows = np.lib.stride_tricks.sliding_window_view(entries, longest, axis=1)
    opening = np.full((STATES, frames + block), -np.inf)
    opening[:, 1 : longest + 1] = cut[:, ::-1][:, : frames + block - 1]
    gains = np.pad(totals[_PREVIOUS] - totals, ((0, 0), (0, block - 1)))
    count = -(-frames // block)
    # NumPy is several times quicker on small arrays when they are flat, so each is copied first.
    stays, exits = np.empty((STATES, block, longest)), np.empty((STATES, block))
    flat_stays, flat_exits = stays.reshape(-1), exits.reshape(-1)
    priors = np.repeat(whole, block, axis=0).reshape(-1)
    firsts = np.arange(0, stays.size, longest)
    columns = (
        _blocks(windows, count, block),
        np.ascontiguousarray(_blocks(gains, count, block)),
        _blocks(entries[:, longest:], count, block),
    )
    openings = _blocks(opening, count, block)[: -(-longest // block)]
    for window, gain, entered, opened in zip_longest(*columns, openings):
        stays[...] = window
        flat_stays += priors
        np.maximum.reduceat(flat_stays, firsts, out=flat_exits)
        if opened is not None:
            np.maximum(exits, opened, out=exits)
        entered[...] = exits.take(_PREVIOUS, 0) + gain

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


def _blocks(values: Floats, count: int, block: int) -> Floats:
    """A view of the frames from 1 on, a block an item. Iterating is quicker than slicing."""
    wanted = values[:, 1 : 1 + count * block]
    return wanted.reshape(STATES, count, block, *values.shape[2:]).swapaxes(0, 1)

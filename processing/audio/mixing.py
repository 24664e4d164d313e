"""Several channels into one."""

import numpy as np
from numpy.typing import NDArray


def mix_to_mono(pieces: list[NDArray[np.float32]]) -> list[NDArray[np.float32]]:
    """Mix pieces of (frames, channels) along the strongest signal that the channels share.

    A plain mean would cancel opposed channels, halve a signal that is on one side only, and add
    the room, from a phone's far microphone, to the chest.
    """
    if pieces[0].shape[1] == 1:
        return [piece[:, 0] for piece in pieces]
    centred = (piece - piece.mean(axis=0, dtype=np.float64) for piece in pieces)
    direction = np.linalg.eigh(sum(piece.T @ piece for piece in centred)).eigenvectors[:, -1]
    largest = np.abs(direction).max()
    # The first channel that matters keeps its polarity, and the loudest its level.
    leading = direction[np.abs(direction) > largest / 2][0]
    weights = (direction * np.sign(leading) * largest).astype(np.float32)
    return [piece @ weights for piece in pieces]

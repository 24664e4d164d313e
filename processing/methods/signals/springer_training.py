"""Refit the shipped segmenter: python -m processing.methods.signals.springer_training DATA"""

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.linear_model import LogisticRegression

from processing.arrays import Floats, Ints
from processing.audio import decode
from processing.datasets import read_dataset
from processing.datasets.entry import Entry
from processing.methods.hsmm_timing import WAVELETS
from processing.methods.signals import springer

SOURCE = "physionet-a"
"""The collection that Springer trained on. Fold 0 is left for scoring."""
FORMAT = 1


def annotated_states(entry: Entry, frames: int) -> Ints:
    """0 to 3 for each frame, and -1 where there is no annotation."""
    states = np.full(frames, -1)
    for span in entry.states:
        first, last = (round(at_s * springer.FRAME_RATE_HZ) for at_s in (span.start_s, span.end_s))
        states[first:last] = span.state - 1
    return states


def fit_regressions(frames: Floats, states: Ints) -> dict[str, Any]:
    """One state against the rest, with both sides weighted equally as Springer does."""
    known = states >= 0
    fits = [
        LogisticRegression(class_weight="balanced").fit(frames[known], states[known] == state)
        for state in range(4)
    ]
    return {
        "weights": [fit.coef_[0].round(5).tolist() for fit in fits],
        "biases": [round(float(fit.intercept_[0]), 5) for fit in fits],
    }


def train(entries: Sequence[Entry]) -> dict[str, Any]:
    sounds = [springer.front_end(decode(entry.path, springer.RATE_HZ).samples) for entry in entries]
    states = [
        annotated_states(entry, len(sound) // springer.FRAME)
        for entry, sound in zip(entries, sounds, strict=True)
    ]
    regressions = {
        wavelet: fit_regressions(
            np.vstack([springer.envelopes(sound, wavelet) for sound in sounds]), np.hstack(states)
        )
        for wavelet in WAVELETS
    }
    people = sorted({entry.person for entry in entries})
    return {"format": FORMAT, "regressions": regressions, "people": people}


def main(path: Path) -> None:
    annotated = [e for e in read_dataset(path).entries if e.states and e.quality != "poor"]
    chosen = [entry for entry in annotated if entry.source == SOURCE and entry.fold != 0]
    if not chosen:
        sys.exit(f"{path} has no {SOURCE} recordings with annotated states.")
    springer.PARAMETERS_FILE.write_text(json.dumps(train(chosen), indent=1) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1])) if len(sys.argv) == 2 else sys.exit(__doc__)

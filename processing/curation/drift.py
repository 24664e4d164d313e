"""Whether recent recordings differ from earlier ones, feature by feature."""

import numpy as np

from processing.arrays import Floats

BINS = 5
FEWEST_ROWS = 50
# The customary reading of the index: under 0.1 is stable, and over 0.25 is a real shift.
SHIFTED = 0.25


def stability_indices(earlier: Floats, recent: Floats) -> Floats:
    """The population stability index of each column, less what sampling alone would give."""
    edges = np.quantile(earlier, np.arange(1, BINS) / BINS, axis=0)
    before, after = _bin_shares(earlier, edges), _bin_shares(recent, edges)
    index = ((after - before) * np.log(after / before)).sum(axis=0)
    return np.maximum(index - (BINS - 1) * (1 / len(earlier) + 1 / len(recent)), 0)


def _bin_shares(rows: Floats, edges: Floats) -> Floats:
    bins = (rows[:, None, :] > edges).sum(axis=1)
    # Half a row in every bin keeps the logarithm finite.
    counts = (bins[:, None, :] == np.arange(BINS)[:, None]).sum(axis=0) + 0.5
    return counts / counts.sum(axis=0)

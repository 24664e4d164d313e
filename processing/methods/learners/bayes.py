"""Naive Bayes with a triangular kernel, and a tree-augmented Bayesian network."""

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
from scipy.special import softmax

from processing.arrays import Floats, Ints
from processing.methods.learners.base import Learner

DENSITY_FLOOR = 1e-6
"""A triangle ends, and one feature beyond every example must not rule a class out alone."""
PRIOR_COUNT = 0.5
"""Added to every cell of a probability table, as in Weka."""


def triangular_density(examples: Floats, at: Floats, width: float) -> Floats:
    """The kernel density of sorted `examples`.

    A triangle is the second difference of a ramp, so running sums replace a pass over all pairs.
    """
    running = np.concatenate([[0], examples.cumsum()])

    def ramps(points: Floats) -> Floats:
        below = np.searchsorted(examples, points)
        return below * points - running[below]

    return (ramps(at + width) - 2 * ramps(at) + ramps(at - width)) / (len(examples) * width**2)


class KernelNaiveBayes(Learner):
    def __init__(self, width: float) -> None:
        self.width = width

    def _learn(self, rows: Floats, codes: Ints) -> None:
        self.examples_ = [np.sort(rows[codes == code].T) for code in range(len(self.classes_))]

    def predict_proba(self, rows: Floats) -> Floats:
        log_joint = np.zeros((len(rows), len(self.classes_)))
        for code, examples in enumerate(self.examples_):
            log_joint[:, code] = np.log(examples.shape[1])
            for seen, values in zip(examples, rows.T, strict=True):
                density = triangular_density(seen, values, self.width)
                log_joint[:, code] += np.log(np.maximum(density, DENSITY_FLOOR))
        return softmax(log_joint, axis=1)


class BayesianNetwork(Learner):
    """Each binned feature depends on the class and on one other feature (Friedman et al., 1997)."""

    def __init__(self, bins: int = 4) -> None:
        self.bins = bins

    def _learn(self, rows: Floats, codes: Ints) -> None:
        self.edges_ = np.quantile(rows, np.arange(1, self.bins) / self.bins, axis=0)
        pairs = self._pair_counts(self._binned(rows), codes)
        self.parents_ = _strongest_tree(_conditional_information(pairs))
        features = np.arange(rows.shape[1])
        # Indexed by feature, class, own bin and parent's bin. The root has no parent.
        tables = pairs[:, features, :, self.parents_, :]
        tables[0] = tables[0].sum(axis=2, keepdims=True)
        tables += PRIOR_COUNT
        self.log_tables_ = np.log(tables / tables.sum(axis=2, keepdims=True))
        self.log_priors_ = np.log(np.bincount(codes) + PRIOR_COUNT)

    def predict_proba(self, rows: Floats) -> Floats:
        binned = self._binned(rows)
        terms = self.log_tables_[np.arange(rows.shape[1]), :, binned, binned[:, self.parents_]]
        return softmax(terms.sum(axis=1) + self.log_priors_, axis=1)

    def _binned(self, rows: Floats) -> Ints:
        return (rows[:, None, :] > self.edges_).sum(axis=1)

    def _pair_counts(self, binned: Ints, codes: Ints) -> Floats:
        """Indexed by class, feature, bin, other feature and its bin."""
        marks = np.eye(self.bins)[binned].reshape(len(binned), -1)
        by_class = [marks[codes == code] for code in range(len(self.classes_))]
        shape = (binned.shape[1], self.bins)
        return np.array([(part.T @ part).reshape(shape + shape) for part in by_class])


def _conditional_information(pairs: Floats) -> Floats:
    """What each pair of features tells of one another once the class is known, times the rows."""
    first, second = pairs.sum(axis=4, keepdims=True), pairs.sum(axis=2, keepdims=True)
    expected = first * second / first.sum(axis=2, keepdims=True)
    ratio = np.divide(pairs, expected, out=np.ones_like(pairs), where=pairs > 0)
    return (pairs * np.log(ratio)).sum(axis=(0, 2, 4))


def _strongest_tree(strengths: Floats) -> Ints:
    """Each feature's parent in the maximum spanning tree. The first is the root and its own."""
    # SciPy reads a cost of zero as no edge.
    tree = minimum_spanning_tree(np.triu(strengths.max() + 1 - strengths, k=1))
    _, parents = breadth_first_order(tree, 0, directed=False)
    return np.maximum(parents, 0)

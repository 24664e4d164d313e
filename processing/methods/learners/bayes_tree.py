"""A decision tree with naive Bayes in its leaves (Kohavi, 1996)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from sklearn.naive_bayes import GaussianNB
from sklearn.tree import DecisionTreeClassifier

from processing.arrays import Floats, Ints
from processing.methods.learners.base import Learner

# Kohavi's rule: split a node of 30 rows or more if that removes 5% of its five-fold errors.
SMALLEST_SPLIT = 30
ERRORS_KEPT = 0.95
FOLDS = 5
SMALLEST_LEAF = 2 * FOLDS
VARIANCE_SHARE = 1e-3
"""Of the largest variance, added to all, since a leaf may hold a single row of some class."""


@dataclass(frozen=True)
class _Split:
    feature: int
    threshold: float
    low: Any
    high: Any


def _leaf(rows: Floats, codes: Ints) -> GaussianNB:
    leaf = GaussianNB(var_smoothing=VARIANCE_SHARE).fit(rows, codes)
    leaf.var_ += np.finfo(np.float32).eps  # Every row of a leaf may be the same.
    return leaf


def _errors(rows: Floats, codes: Ints) -> int:
    tested = [np.arange(len(rows)) % FOLDS == fold for fold in range(FOLDS)]
    return sum(
        int((_leaf(rows[~test], codes[~test]).predict(rows[test]) != codes[test]).sum())
        for test in tested
    )


class NaiveBayesTree(Learner):
    """Tries only the split with the most information gain, where Kohavi tries every feature's."""

    def __init__(self, random_state: int = 0) -> None:
        self.random_state = random_state

    def _learn(self, rows: Floats, codes: Ints) -> None:
        order = np.random.default_rng(self.random_state).permutation(len(rows))
        self.root_ = self._grow(rows[order], codes[order])

    def _grow(self, rows: Floats, codes: Ints, errors: int | None = None) -> _Split | GaussianNB:
        if len(rows) < SMALLEST_SPLIT:
            return _leaf(rows, codes)
        stump = DecisionTreeClassifier(
            criterion="entropy", max_depth=1, min_samples_leaf=SMALLEST_LEAF, random_state=0
        ).fit(rows, codes)
        if stump.tree_.node_count == 1:
            return _leaf(rows, codes)
        feature, threshold = stump.tree_.feature[0], stump.tree_.threshold[0]
        low = rows[:, feature].astype(np.float32) <= threshold
        sides = [(rows[side], codes[side]) for side in (low, ~low)]
        after = [_errors(*side) for side in sides]
        if sum(after) >= ERRORS_KEPT * (_errors(rows, codes) if errors is None else errors):
            return _leaf(rows, codes)
        return _Split(
            feature, threshold, self._grow(*sides[0], after[0]), self._grow(*sides[1], after[1])
        )

    def predict_proba(self, rows: Floats) -> Floats:
        probabilities = np.zeros((len(rows), len(self.classes_)))
        waiting = [(self.root_, np.arange(len(rows)))]
        while waiting:
            node, here = waiting.pop()
            if isinstance(node, _Split):
                low = rows[here, node.feature] <= node.threshold
                waiting += [(node.low, here[low]), (node.high, here[~low])]
            elif len(here):
                probabilities[np.ix_(here, node.classes_)] = node.predict_proba(rows[here])
        return probabilities

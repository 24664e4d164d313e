"""Trees that scikit-learn grows, pruned in the two ways that it does not offer."""

import numpy as np
from scipy.special import betaincinv
from sklearn.tree import DecisionTreeClassifier

from processing.arrays import Floats, Ints
from processing.methods.learners.base import Learner

# Weka's defaults for J48 and REPTree.
LEAF_ROWS = 2
CONFIDENCE = 0.25
PRUNING_FOLDS = 3


class _PrunedTree(Learner):
    def __init__(self, random_state: int = 0) -> None:
        self.random_state = random_state

    def predict_proba(self, rows: Floats) -> Floats:
        counts = self.counts_[self.leaf_of_[self.grown_.apply(rows)]]
        return counts / counts.sum(axis=1, keepdims=True)

    def _grow(self, rows: Floats, codes: Ints) -> None:
        self.grown_ = DecisionTreeClassifier(
            criterion="entropy", min_samples_leaf=LEAF_ROWS, random_state=self.random_state
        ).fit(rows, codes)
        self.counts_ = self._counts(rows, codes)

    def _counts(self, rows: Floats, codes: Ints) -> Floats:
        """(nodes, classes): how many of these rows pass through each node."""
        return self.grown_.decision_path(rows).T @ np.eye(len(self.classes_))[codes]

    def _prune(self, errors_as_leaf: Floats) -> None:
        """Make a leaf of each node whose branches err no less than it would."""
        tree, errors = self.grown_.tree_, errors_as_leaf.copy()
        children = np.column_stack([tree.children_left, tree.children_right])
        # A parent's number is always lower than its children's.
        parents = np.flatnonzero(tree.children_left >= 0)
        for node in parents[::-1]:
            errors[node] = min(errors[node], errors[children[node]].sum())
        self.leaf_of_ = np.arange(tree.node_count)
        for node in parents:
            if self.leaf_of_[node] != node or errors[node] == errors_as_leaf[node]:
                self.leaf_of_[children[node]] = self.leaf_of_[node]


class PessimisticTree(_PrunedTree):
    """C4.5's pruning: each node is charged the upper confidence limit of its error rate."""

    def _learn(self, rows: Floats, codes: Ints) -> None:
        self._grow(rows, codes)
        seen, right = self.counts_.sum(axis=1), self.counts_.max(axis=1)
        self._prune(seen * betaincinv(seen - right + 1, right, 1 - CONFIDENCE))


class ReducedErrorTree(_PrunedTree):
    """Grown on two thirds of the rows and pruned on the rest."""

    def _learn(self, rows: Floats, codes: Ints) -> None:
        held = np.random.default_rng(self.random_state).permutation(len(rows)) % PRUNING_FOLDS == 0
        self._grow(rows[~held], codes[~held])
        counts = self._counts(rows[held], codes[held])
        right = counts[np.arange(len(counts)), self.counts_.argmax(axis=1)]
        self._prune(counts.sum(axis=1) - right)
        self.counts_ += counts

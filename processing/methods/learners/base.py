"""What the learners that scikit-learn lacks have in common."""

from typing import Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin

from processing.arrays import Floats, Ints


class Learner(ClassifierMixin, BaseEstimator):
    """A subclass learns from classes numbered from 0, and gives a probability for each."""

    def fit(self, rows: Floats, labels: NDArray[np.generic]) -> Self:
        self.classes_, codes = np.unique(labels, return_inverse=True)
        self._learn(np.asarray(rows, dtype=np.float64), codes)
        return self

    def predict(self, rows: Floats) -> NDArray[np.generic]:
        return self.classes_[self.predict_proba(rows).argmax(axis=1)]

    def predict_proba(self, rows: Floats) -> Floats:
        raise NotImplementedError

    def _learn(self, rows: Floats, codes: Ints) -> None:
        raise NotImplementedError

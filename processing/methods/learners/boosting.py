"""AdaBoost.M1 (Freund and Schapire, 1996). scikit-learn's SAMME equals it only for two classes."""

from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from processing.arrays import Floats, Ints
from processing.methods.learners.base import Learner


class AdaBoostM1(Learner):
    def __init__(self, base: Any, rounds: int, random_state: int = 0) -> None:
        self.base = base
        self.rounds = rounds
        self.random_state = random_state

    def _learn(self, rows: Floats, codes: Ints) -> None:
        random = np.random.default_rng(self.random_state)
        weights = np.ones(len(rows))
        self.voters_: list[tuple[Any, float]] = []
        for _ in range(self.rounds):
            voter = self._fit_voter(rows, codes, weights, random)
            wrong = voter.predict(rows) != codes
            error = np.average(wrong, weights=weights)
            if not 0 < error < 0.5:
                # As in Weka, a first learner that is perfect or too weak stands alone.
                self.voters_ = self.voters_ or [(voter, 1.0)]
                return
            odds = (1 - error) / error
            self.voters_.append((voter, np.log(odds)))
            weights[wrong] *= odds
            weights /= weights.mean()

    def _fit_voter(
        self, rows: Floats, codes: Ints, weights: Floats, random: np.random.Generator
    ) -> Any:
        voter = clone(self.base)
        if not self.voters_:
            return voter.fit(rows, codes)
        if has_fit_parameter(voter, "sample_weight"):
            return voter.fit(rows, codes, sample_weight=weights)
        drawn = random.choice(len(rows), len(rows), p=weights / weights.sum())
        return voter.fit(rows[drawn], codes[drawn])

    def predict_proba(self, rows: Floats) -> Floats:
        if len(self.voters_) == 1:
            return self.voters_[0][0].predict_proba(rows)
        marks = np.eye(len(self.classes_))
        votes = np.sum([say * marks[voter.predict(rows)] for voter, say in self.voters_], axis=0)
        return votes / votes.sum(axis=1, keepdims=True)

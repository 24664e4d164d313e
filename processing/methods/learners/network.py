"""A sigmoid network with one hidden layer, trained by Levenberg-Marquardt.

SciPy's version needs more residuals than weights, and the paper has 242 for 472.
"""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
from scipy.special import expit

from processing.arrays import Floats, Ints
from processing.methods.learners.base import Learner

# The defaults of MATLAB's trainlm.
FIRST_DAMPING, DAMPING_STEP, LARGEST_DAMPING = 1e-3, 10, 1e10
SMALLEST_GRADIENT = 1e-7
VALIDATION_SHARE, PATIENCE = 0.15, 6
SMALLEST_DAMPING = 1e-9
"""With more weights than residuals, the undamped system is singular."""


def levenberg_marquardt(
    residuals: Callable[[Floats], Floats], jacobian: Callable[[Floats], Floats], start: Floats
) -> Iterator[Floats]:
    """Yield the weights after each epoch, until no step lowers the sum of squared residuals."""
    weights, errors, damping = start, residuals(start), FIRST_DAMPING
    while True:
        slopes = jacobian(weights)
        gradient, curvature = slopes.T @ errors, slopes.T @ slopes
        if np.abs(gradient).max() < SMALLEST_GRADIENT:
            return
        while True:
            trial = weights - np.linalg.solve(curvature + damping * np.eye(len(start)), gradient)
            trial_errors = residuals(trial)
            if trial_errors @ trial_errors < errors @ errors:
                break
            damping *= DAMPING_STEP
            if damping > LARGEST_DAMPING:
                return
        weights, errors = trial, trial_errors
        damping = max(damping / DAMPING_STEP, SMALLEST_DAMPING)
        yield weights


def _with_bias(rows: Floats) -> Floats:
    return np.column_stack([rows, np.ones(len(rows))])


class LevenbergMarquardtNetwork(Learner):
    """Stops early, and keeps the best weights, by the error on a share of its training rows."""

    def __init__(self, hidden: int = 10, epochs: int = 1000, random_state: int = 0) -> None:
        self.hidden = hidden
        self.epochs = epochs
        self.random_state = random_state

    def predict_proba(self, rows: Floats) -> Floats:
        outputs = self.outputs(self.weights_, rows) + np.finfo(float).eps
        return outputs / outputs.sum(axis=1, keepdims=True)

    def outputs(self, weights: Floats, rows: Floats) -> Floats:
        first, second = self._layers(weights)
        return expit(_with_bias(expit(_with_bias(rows) @ first)) @ second)

    def jacobian(self, weights: Floats, rows: Floats) -> Floats:
        """The slope of each output of each row against each weight."""
        first, second = self._layers(weights)
        hidden = expit(_with_bias(rows) @ first)
        outputs = self.outputs(weights, rows)
        gain = outputs * (1 - outputs)
        to_hidden = gain[:, :, None] * second[:-1].T * (hidden * (1 - hidden))[:, None, :]
        to_output = gain[:, :, None] * np.eye(gain.shape[1])
        blocks = [
            (_with_bias(inputs)[:, None, :, None] * slope[:, :, None, :]).reshape(gain.size, -1)
            for inputs, slope in ((rows, to_hidden), (hidden, to_output))
        ]
        return np.hstack(blocks)

    def _layers(self, weights: Floats) -> tuple[Floats, Floats]:
        last = (self.hidden + 1) * len(self.classes_)
        return weights[:-last].reshape(-1, self.hidden), weights[-last:].reshape(
            self.hidden + 1, -1
        )

    def _learn(self, rows: Floats, codes: Ints) -> None:
        random = np.random.default_rng(self.random_state)
        targets = np.eye(len(self.classes_))[codes]
        held = random.permutation(len(rows)) < VALIDATION_SHARE * len(rows)
        size = (rows.shape[1] + 1) * self.hidden + (self.hidden + 1) * len(self.classes_)
        self.weights_ = random.normal(scale=(rows.shape[1] + 1) ** -0.5, size=size)
        epochs = levenberg_marquardt(
            lambda weights: (self.outputs(weights, rows[~held]) - targets[~held]).ravel(),
            lambda weights: self.jacobian(weights, rows[~held]),
            self.weights_,
        )
        best_error, best_epoch = np.inf, 0
        for epoch, weights in enumerate(islice(epochs, self.epochs)):
            error = float(np.mean((self.outputs(weights, rows[held]) - targets[held]) ** 2))
            if error < best_error:
                best_error, best_epoch, self.weights_ = error, epoch, weights
            elif epoch - best_epoch >= PATIENCE:
                return

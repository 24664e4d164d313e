"""The recordings that models are judged on, and what one model made of them."""

from dataclasses import dataclass

import numpy as np

from processing.arrays import Floats, Ints, Mask
from processing.inference.model import Model, murmur_share
from processing.inference.rows import Rows


@dataclass(frozen=True)
class HeldOutRows:
    rows: Rows
    """A row's source is its device, and its weight is how many recordings it stands for."""
    is_reference: Mask
    """True for the rows that ship with the starter, and False for the site's own."""

    @classmethod
    def of(cls, reference: Rows, site: Rows) -> "HeldOutRows":
        """The reference rows ship with training weights, which have no place in a test."""
        rows = Rows.join(reference, site)
        is_reference = np.arange(len(rows)) < len(reference)
        rows.weights[is_reference] = 1
        return cls(rows, is_reference)

    def people(self, chosen: Mask) -> int:
        return len(np.unique(self.rows.people[chosen]))


@dataclass(frozen=True)
class Answers:
    flagged: Mask
    refused: Mask
    murmur: Floats
    """The probability of a murmur, given that the sound is a heart."""
    findings: Ints

    @classmethod
    def of(cls, model: Model, rows: Rows) -> "Answers":
        verdicts = model.judge(rows.features)
        murmur = murmur_share(verdicts.probabilities)
        return cls(verdicts.flagged, verdicts.refused, murmur, verdicts.findings)

    @property
    def cleared(self) -> Mask:
        return ~self.flagged & ~self.refused

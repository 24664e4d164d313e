"""Screened recordings beside their labels, and figures over them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from processing.datasets.entry import Entry
from processing.metrics.bootstrap import Figure, resample_people
from processing.results import Screening
from processing.vocabulary import Outcome


class Line(NamedTuple):
    """One row of the model card. Pages find its figure by the key."""

    key: str
    title: str
    figure: Figure


@dataclass(frozen=True)
class Case:
    entry: Entry
    result: Screening

    @property
    def answered(self) -> bool:
        return self.result.outcome != Outcome.UNUSABLE

    @property
    def flagged(self) -> bool:
        return self.result.outcome == Outcome.FLAGGED


class Cases(list[Case]):
    def where(self, test: Callable[[Case], object]) -> "Cases":
        return Cases(filter(test, self))

    def of(self, source: str) -> "Cases":
        return self.where(lambda case: case.entry.source.startswith(source))

    def labelled(self, *labels: str) -> "Cases":
        return self.where(lambda case: case.entry.label in labels)

    @property
    def answered(self) -> "Cases":
        return self.where(lambda case: case.answered)

    @property
    def good(self) -> "Cases":
        return self.where(lambda case: case.entry.quality != "poor")

    @property
    def has_murmur(self) -> np.ndarray:
        return np.array([case.entry.label == "murmur" for case in self])

    @property
    def murmur_probabilities(self) -> np.ndarray:
        return np.array([case.result.probabilities["murmur"] for case in self])

    def figure(self, measure: Callable[..., float], *columns: Iterable[Any]) -> Figure:
        arrays = [np.array(list(column)) for column in columns]
        people = [case.entry.person for case in self]
        return resample_people(lambda rows: measure(*(array[rows] for array in arrays)), people)

    def share(self, test: Callable[[Case], object]) -> Figure:
        return self.figure(np.mean, (bool(test(case)) for case in self))

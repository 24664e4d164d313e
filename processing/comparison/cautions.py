"""Reasons to doubt a comparison's figures, for whoever reads them."""

from collections.abc import Iterator, Sequence

import numpy as np

from processing.comparison.extraction import FeatureTable
from processing.comparison.protocols import Splits
from processing.datasets.entry import Entry
from processing.methods import Method


def cautions(
    method: Method, entries: Sequence[Entry], table: FeatureTable, splits: Splits
) -> Iterator[str]:
    tested = [entries[row] for row in splits.tested]
    yield from _trained_before(method, entries, tested)
    people, audio = [entry.person for entry in entries], table.digests
    if seen := _also_trained_on(people, splits):
        yield (
            f"{seen} of {len(tested)} tested recordings are of people who were also trained on, "
            "so these figures are likely too high. The protocol 'people' prevents this."
        )
    if copies := _also_trained_on(audio, splits):
        yield f"{copies} tested recordings have an identical copy among those trained on."
    if gaps := int(np.isnan(table.features).any(axis=1).sum()):
        yield f"{gaps} recordings lack some features. The training fold's medians stand in."


def _also_trained_on(keys: Sequence[str], splits: Splits) -> int:
    of_row = np.array(keys)
    return sum(int(np.isin(of_row[test], of_row[train]).sum()) for train, test in splits.folds)


def _trained_before(
    method: Method, entries: Sequence[Entry], tested: Sequence[Entry]
) -> Iterator[str]:
    known, people = method.trained_people(), {entry.person for entry in tested}
    heard = {entry.source for entry in entries if entry.person in known}
    if overlap := known & people:
        yield (
            f"The shipped {method.fixed_part} was trained on {len(overlap)} of the {len(people)} "
            "people being scored, so these figures are likely too high. "
            "Test on fold 0, which it never heard."
        )
    elif devices := sorted(heard & {entry.source for entry in tested}):
        yield (
            f"The shipped {method.fixed_part} never heard these people, but it was trained on "
            f"others from {', '.join(devices)}, so the device is not new to it."
        )

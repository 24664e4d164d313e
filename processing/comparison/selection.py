"""The recordings that take part in a comparison."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from processing.arrays import Mask
from processing.comparison.plan import ComparisonError, Plan, Task
from processing.comparison.tasks import choose_task, labelled_for, usable_classes
from processing.datasets.entry import Entry
from processing.methods import Method

FILES_NAMED = 5
"""Unreadable files past this many are only counted."""


@dataclass(frozen=True)
class Selection:
    task: Task
    classes: list[str]
    entries: list[Entry]
    """Each labelled with its class in the task."""
    fixed_test: Mask | None
    warnings: list[str]


def select(
    entries: Sequence[Entry],
    test: Sequence[Entry] | None,
    plan: Plan,
    method: Method,
    unreadable: Mapping[Path, str] | None = None,
) -> Selection:
    unreadable = unreadable or {}
    tested = {entry.path.resolve() for entry in test or ()}
    everything = [
        *(e for e in entries if not tested or e.path.resolve() not in tested),
        *(test or ()),
    ]
    task = choose_task(plan, method, everything)
    readable = [entry for entry in everything if entry.path not in unreadable]
    labelled = labelled_for(readable, task)
    lost = _unreadable_warnings(everything, unreadable)
    try:
        classes, warnings = usable_classes(labelled, task)
    except ComparisonError as error:
        raise ComparisonError(" ".join([str(error), *lost])) from None
    if outside := len(readable) - len(labelled):
        warnings.append(
            f"{outside} recordings are left out: the task '{task}' has no class for them."
        )
    kept = [entry for entry in labelled if entry.label in classes]
    fixed_test = None
    if test is not None:
        paths = {entry.path for entry in test}
        fixed_test = np.array([entry.path in paths for entry in kept])
        if not fixed_test.any():
            raise ComparisonError(f"The test set has no recording of: {', '.join(classes)}.")
    return Selection(task, classes, kept, fixed_test, lost + warnings)


def _unreadable_warnings(entries: Sequence[Entry], unreadable: Mapping[Path, str]) -> list[str]:
    lines = [f"{e.name} is left out. {unreadable[e.path]}" for e in entries if e.path in unreadable]
    if len(lines) > FILES_NAMED:
        return [*lines[:FILES_NAMED], f"{len(lines) - FILES_NAMED} more files cannot be read."]
    return lines

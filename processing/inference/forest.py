"""A random forest as plain arrays, which outlive library versions and predict one row quickly."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from processing.arrays import Floats, Ints
from processing.npz import Arrays, ModelError

ROWS_AT_ONCE = 2000


@dataclass(frozen=True, eq=False)
class Forest:
    """The nodes of all trees, end to end. Both children of a leaf are the leaf itself."""

    roots: Ints
    columns: Ints
    thresholds: Floats
    children: Ints
    """Shape (nodes, 2): where a row goes when it is at most, or above, the threshold."""
    votes: Floats
    """Shape (nodes, classes)."""
    importances: Floats

    def leaves(self, rows: Floats) -> Ints:
        """The leaf that each row reaches in each tree, shape (rows, trees)."""
        rows = np.atleast_2d(np.asarray(rows, dtype=np.float32))
        reached = np.empty((len(rows), len(self.roots)), dtype=self.roots.dtype)
        for first in range(0, len(rows), ROWS_AT_ONCE):
            part = slice(first, first + ROWS_AT_ONCE)
            reached[part] = deque(self._descend(rows[part]), maxlen=1)[0]
        return reached

    def predict(self, rows: Floats) -> Floats:
        leaves = self.leaves(rows)
        return np.stack([votes[leaves].mean(axis=1) for votes in self.votes.T], axis=1)

    def contributions(self, row: Floats, label: int) -> Floats:
        """How far the splits on each feature moved one class's vote for one row."""
        paths = np.concatenate(list(self._descend(row[None])))
        changes = np.diff(self.votes[paths, label], axis=0)
        moved = np.bincount(self.columns[paths[:-1]].ravel(), changes.ravel(), len(row))
        return moved / len(self.roots)

    def _descend(self, rows: Floats) -> Iterator[Ints]:
        """The nodes at each depth, from the roots. Flat lookups take a third of the time."""
        nodes = np.tile(self.roots.astype(np.intp), (len(rows), 1))
        values, starts = rows.ravel(), np.arange(len(rows))[:, None] * rows.shape[1]
        columns, children = self._lookups
        while True:
            yield nodes
            above = values.take(columns.take(nodes) + starts) > self.thresholds.take(nodes)
            before, nodes = nodes, children.take(nodes + nodes + above)
            if before.tobytes() == nodes.tobytes():
                return

    @cached_property
    def _lookups(self) -> tuple[Ints, Ints]:
        return self.columns.astype(np.intp), self.children.astype(np.intp).ravel()

    def as_arrays(self) -> Arrays:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Arrays, features: int, classes: int) -> "Forest":
        try:
            forest = cls(*(arrays[field.name] for field in fields(cls)))
            nodes = np.arange(len(forest.columns))
            sound = (
                forest.votes.shape == (len(nodes), classes)
                and forest.thresholds.shape == nodes.shape
                and forest.children.shape == (len(nodes), 2)
                and len(nodes[forest.roots]) > 0
                # Children come after their parent, so every descent ends.
                and bool(np.all(nodes[forest.children] >= nodes[:, None]))
                and bool(np.all((forest.columns >= 0) & (forest.columns < features)))
                and bool(np.isfinite(forest.votes).all())
            )
        except (KeyError, IndexError, TypeError):
            sound = False
        if not sound:
            raise ModelError("The model file does not hold a whole forest.")
        return forest

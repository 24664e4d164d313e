"""A random forest as plain arrays, which outlive library versions and predict one row quickly."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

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
        reached = np.tile(self.roots, (len(rows), 1))
        for first in range(0, len(rows), ROWS_AT_ONCE):
            for _, nodes in self._descend(rows[first : first + ROWS_AT_ONCE]):
                reached[first : first + ROWS_AT_ONCE] = nodes
        return reached

    def predict(self, rows: Floats) -> Floats:
        leaves = self.leaves(rows)
        return np.stack([votes[leaves].mean(axis=1) for votes in self.votes.T], axis=1)

    def contributions(self, row: Floats, label: int) -> Floats:
        """How far the splits on each feature moved one class's vote for one row."""
        moved = np.zeros(len(row))
        for before, after in self._descend(row[None]):
            change = self.votes[after[0], label] - self.votes[before[0], label]
            moved += np.bincount(self.columns[before[0]], change, len(row))
        return moved / len(self.roots)

    def _descend(self, rows: Floats) -> Iterator[tuple[Ints, Ints]]:
        nodes, index = np.tile(self.roots, (len(rows), 1)), np.arange(len(rows))[:, None]
        while True:
            above = rows[index, self.columns[nodes]] > self.thresholds[nodes]
            following = self.children[nodes, above.view(np.int8)]
            if np.array_equal(following, nodes):
                return
            yield nodes, following
            nodes = following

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

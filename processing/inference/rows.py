"""Labelled feature rows: all that retraining needs, with no audio."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from processing.arrays import Floats, Mask
from processing.inference.feature_columns import (
    FEATURE_NAMES,
    FEATURE_VERSION,
    check_feature_version,
)
from processing.npz import STARTER_DIR, Place, read_arrays, write_arrays

Texts = NDArray[np.str_]


@dataclass(frozen=True, eq=False)
class Rows:
    """Parallel arrays, one item a recording. Lists are accepted and converted."""

    features: Floats
    findings: Texts
    people: Texts
    sources: Texts
    names: Texts
    weights: Floats

    def __post_init__(self) -> None:
        for field in fields(self):
            kind = np.float32 if field.name in ("features", "weights") else np.str_
            object.__setattr__(self, field.name, np.asarray(getattr(self, field.name), dtype=kind))
        object.__setattr__(self, "features", self.features.reshape(-1, len(FEATURE_NAMES)))
        if len({len(values) for values in self._arrays().values()}) > 1:
            raise ValueError("Each row needs one finding, person, source, name and weight.")

    def __len__(self) -> int:
        return len(self.findings)

    def __getitem__(self, chosen: Any) -> "Rows":
        return Rows(**{name: values[chosen] for name, values in self._arrays().items()})

    @property
    def simulated(self) -> Mask:
        return np.char.startswith(self.sources, "simulated")

    @staticmethod
    def join(*parts: "Rows") -> "Rows":
        columns = zip(*(part._arrays().values() for part in parts), strict=True)
        return Rows(*map(np.concatenate, columns))

    def _arrays(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def save_rows(rows: Rows, place: Place) -> None:
    write_arrays(place, {"feature_version": FEATURE_VERSION, **rows._arrays()})


def load_rows(place: Place) -> Rows:
    arrays = dict(read_arrays(place))
    check_feature_version(arrays.pop("feature_version", None))
    return Rows(**arrays)


def starter_rows() -> Rows:
    """What the starter forest was trained on."""
    return load_rows(STARTER_DIR / "training-rows.npz")


def reference_rows() -> Rows:
    """People whom no part of the starter was trained on."""
    return load_rows(STARTER_DIR / "reference-rows.npz")

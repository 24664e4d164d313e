"""Feature rows of a made-up clinic, built from real ones so that they suit any starter."""

from dataclasses import replace

import numpy as np

from processing.inference.feature_columns import COLUMN
from processing.inference.model import starter_model
from processing.inference.rows import reference_rows

RECORDINGS_A_PERSON = 2
TIMING = ("rate_bpm", "systole_share", "systole_spread", "variation", "longest_beat", "early_beats")


def clinic_rows(*, loud=10, quiet=10, healthy=10, seed=0):
    """Counts are people. The starter flags the loud and clears the quiet, whose beat differs."""
    rows, random = reference_rows(), np.random.default_rng(seed)
    verdicts = starter_model().judge(rows.features)
    murmurs = np.flatnonzero((rows.findings == "murmur") & verdicts.flagged)
    normals = np.flatnonzero((rows.findings == "normal") & ~verdicts.refused)
    normals = random.permutation(normals[verdicts.margins[normals] < -1])
    loud, quiet, healthy = (count * RECORDINGS_A_PERSON for count in (loud, quiet, healthy))
    chosen = rows[np.r_[random.choice(murmurs, loud), normals[: quiet + healthy]]]
    columns = [COLUMN[name] for name in TIMING]
    chosen.features[: loud + quiet, columns] += 6 * rows.features[:, columns].std(axis=0)
    return replace(
        chosen,
        findings=np.repeat(["murmur", "normal"], [loud + quiet, healthy]),
        people=np.arange(len(chosen)) // RECORDINGS_A_PERSON,
        weights=np.ones(len(chosen)),
    )


def flipped(rows):
    return replace(rows, findings=np.where(rows.findings == "normal", "murmur", "normal"))

"""What a retraining learns from and is judged on."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.conf import settings
from django.db.models import Count, Q

from processing.arrays import Floats
from processing.inference.feature_columns import FEATURE_VERSION
from processing.inference.rows import Rows, reference_rows, starter_rows
from processing.progress import Progress
from processing.promotion.cases import HeldOutRows
from processing.promotion.weighting import cap_contributors, person_weights, review_weights
from screening.curation.choices import Side
from screening.curation.quality.duplicates import find_copies
from screening.curation.retraining import backlog
from screening.curation.retraining.labelled import Labelled, as_rows, load_labelled, sift
from screening.curation.retraining.splits import assign_sides
from screening.curation.selections import learnable
from screening.recordings.analysis.sweeper import queue_again
from screening.recordings.models import Recording
from screening.recordings.sources.assigning import assign_sources
from screening.review.models import Case

# Of all training weight. A clinic or a data set may teach the model a device, but not take it over.
MAX_COLLECTION_SHARE = 0.25
MAX_HOUSEHOLD_SHARE = 0.01
SEED_DIGITS = 7


@dataclass(frozen=True)
class Material:
    starter: Rows
    site: Rows
    """The site's training rows, named by recording id."""
    cases: HeldOutRows
    left_out: Counter[str]

    def digest(self) -> str:
        """Weights are left out: they shift with the review queue, even when no label has."""
        digest = hashlib.sha256()
        for rows in (self.starter, self.site, self.cases.rows):
            for column in (rows.features, rows.findings, rows.people, rows.names):
                digest.update(column.tobytes())
        return digest.hexdigest()

    def summary(self) -> dict[str, Any]:
        cases = self.cases
        parts = {
            "Training: the starter's rows": self.starter,
            "Training: this site": self.site,
            "Test: the reference set": cases.rows[cases.is_reference],
            "Test: this site": cases.rows[~cases.is_reference],
        }
        used = [describe_rows(title, rows) for title, rows in parts.items()]
        return {"used": used, "left_out": dict(self.left_out)}


def seed_for(options: dict[str, Any], digest: str) -> int:
    seed = options.get("seed")
    return int(digest[:SEED_DIGITS], 16) if seed is None else int(seed)


def describe_rows(title: str, rows: Rows) -> dict[str, Any]:
    return {
        "title": title,
        "recordings": len(rows),
        "simulated": int(rows.simulated.sum()),
        "people": len(set(rows.people)),
        "weight": round(float(rows.weights.sum()), 1),
        "findings": dict(Counter(rows.findings.tolist())),
    }


def bring_up_to_date(progress: Progress) -> None:
    """Give every labelled recording its source, features, fingerprint and side."""
    assign_sources(Recording.objects.all())
    analysed = learnable().exclude(analysis=None)
    queue_again(analysed.exclude(analysis__feature_version=str(FEATURE_VERSION)))
    backlog.analyse_queued(learnable(), progress)
    find_copies(progress)
    progress("Assigning people", 0, 0)
    assign_sides()


def shipped_rows() -> tuple[Rows, Rows]:
    """The starter's training rows and the reference rows, as far as this site uses them."""
    unwanted = settings.STARTER_SOURCES_LEFT_OUT
    starter, reference = starter_rows(), reference_rows()
    return (
        starter[~np.isin(starter.sources, unwanted)],
        reference[~np.isin(reference.sources, unwanted)],
    )


def gather_material() -> Material:
    starter, reference = shipped_rows()
    kept, left_out = sift(load_labelled(), {*starter.names, *reference.names})
    training, test = ([each for each in kept if each.side == side] for side in Side)
    weights = cap_contributors(
        _weights(training),
        [_contributor(each) for each in training],
        np.array([_max_share(each) for each in training]),
        other_weight=float(starter.weights.sum()),
    )
    cases = HeldOutRows.of(reference, as_rows(test, _weights(test)))
    return Material(starter, as_rows(training, weights), cases, left_out)


def _weights(labelled: list[Labelled]) -> Floats:
    """Imports and clinics' own uploads come with their labels, so review did not choose them."""
    weights = person_weights([each.person for each in labelled])
    reviewed = [at for at, each in enumerate(labelled) if not _is_collection(each)]
    chances = [labelled[at].chance or 1 for at in reviewed]
    sampled, certain = _settled_share(Q(chance__lt=1)), _settled_share(Q(chance=1))
    shares = {chance: chance * (sampled if chance < 1 else certain) for chance in chances}
    weights[reviewed] *= review_weights(chances, shares)
    return weights


def _settled_share(stratum: Q) -> float:
    """Sampled cases wait behind flagged ones, so fewer of them have been answered."""
    counts = Case.objects.filter(stratum, is_test=False).aggregate(
        queued=Count("pk"), settled=Count("pk", filter=Q(is_waiting=False))
    )
    return max(counts["settled"], 1) / max(counts["queued"], 1)


def _is_collection(each: Labelled) -> bool:
    return bool(each.source or each.is_clinic)


def _max_share(each: Labelled) -> float:
    return MAX_COLLECTION_SHARE if _is_collection(each) else MAX_HOUSEHOLD_SHARE


def _contributor(each: Labelled) -> str:
    if each.source:
        return f"data set {each.source}"
    return f"holder {each.holder_id or each.visitor or each.person_id}"

"""The site's confirmed, consented recordings, with what retraining needs to know of each."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import numpy as np
from django.db.models import F, OuterRef, Subquery

from processing.inference.feature_columns import FEATURE_NAMES, FEATURE_VERSION
from processing.inference.rows import Rows
from processing.vocabulary import FINDINGS
from screening.curation.selections import DEVICE, trainable
from screening.recordings.models.analyses import FEATURE_TYPE
from screening.review.choices import Reason
from screening.review.models import Referral

# A curator's second look at a sampled recording does not change how many others it stands for.
LATER_REASONS = (Reason.SUSPECT_LABEL, Reason.OUTLIER, Reason.CURATOR)


@dataclass(frozen=True, slots=True)
class Labelled:
    id: UUID
    source: str
    finding: str
    device_name: str
    row: bytes | None
    row_version: str | None
    quality: str | None
    person_id: UUID
    import_key: str
    holder_id: int | None
    is_clinic: bool | None
    visitor: UUID | None
    side: str | None
    is_barred: bool | None
    group: int | None
    starter_name: str | None
    chance: float | None
    """How likely it was to be queued for review. None if it never was."""

    @property
    def person(self) -> str:
        """An imported person keeps the id by which the starter may know them."""
        return self.import_key or str(self.person_id)


def load_labelled() -> list[Labelled]:
    referrals = Referral.objects.filter(
        case__heart_check=OuterRef("heart_check"), case__is_test=False
    ).exclude(reason__in=LATER_REASONS)
    columns: dict[str, Any] = {
        "finding": F("confirmed__finding"),
        "device_name": DEVICE,
        "row": F("analysis__features"),
        "row_version": F("analysis__feature_version"),
        "quality": F("annotation__quality"),
        "person_id": F("heart_check__person"),
        "import_key": F("heart_check__person__import_key"),
        "holder_id": F("heart_check__person__owner"),
        "is_clinic": F("heart_check__person__owner__is_clinician"),
        "visitor": F("heart_check__person__visitor"),
        "side": F("heart_check__person__assignment__side"),
        "is_barred": F("heart_check__person__assignment__is_barred"),
        "group": F("fingerprint__group"),
        "starter_name": F("fingerprint__starter_name"),
        "chance": Subquery(referrals.order_by("-chance").values("chance")[:1]),
    }
    found: Any = trainable().order_by("created_at", "pk").values("id", "source", **columns)
    return [Labelled(**values) for values in found.iterator()]


def has_row(each: Labelled) -> bool:
    size = len(FEATURE_NAMES) * FEATURE_TYPE.itemsize
    return each.row_version == str(FEATURE_VERSION) and len(each.row or b"") == size


def sift(labelled: list[Labelled], shipped: set[str]) -> tuple[list[Labelled], Counter[str]]:
    """Those that can be used, one of each sound, and how many were left out for each reason."""
    left_out: Counter[str] = Counter()
    groups = defaultdict(list)
    for each in labelled:
        if fault := _fault(each, shipped):
            left_out[fault] += 1
        else:
            groups[each.group].append(each)
    kept = []
    for first, *copies in groups.values():
        if any(copy.finding != first.finding for copy in copies):
            left_out["Copies with different labels"] += 1 + len(copies)
        else:
            kept.append(first)
            left_out["A copy of another recording"] += len(copies)
    return kept, +left_out


def _fault(each: Labelled, shipped: set[str]) -> str:
    if each.finding not in FINDINGS:
        return "Labelled abnormal, which need not be audible"
    if not has_row(each) or each.group is None or each.side is None:
        return "Not analysed"
    if each.starter_name in shipped:
        return "Already in the starter's rows"
    if each.source.startswith("physionet") and each.quality == "poor":
        return "Too poor for its label to be heard"
    return "Their person is on both sides" if each.is_barred else ""


def as_rows(labelled: list[Labelled], weights: Any = None) -> Rows:
    return Rows(
        features=np.frombuffer(b"".join(each.row or b"" for each in labelled), FEATURE_TYPE),
        findings=np.array([each.finding for each in labelled]),
        people=np.array([each.person for each in labelled]),
        sources=np.array([each.device_name for each in labelled]),
        names=np.array([str(each.id) for each in labelled]),
        weights=np.ones(len(labelled)) if weights is None else weights,
    )

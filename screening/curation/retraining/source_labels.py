"""What each source has to learn from, and whether that is enough. It reads no feature rows."""

import hashlib
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.db.models import BooleanField, Count, Exists, ExpressionWrapper, F, OuterRef, Q

from processing.adaptation.rule import FEWEST_PEOPLE
from processing.curation.starter import starter_people, starter_recordings
from processing.inference.feature_columns import FEATURE_VERSION
from processing.vocabulary import AgeGroup, Finding, Outcome
from screening.curation.retraining.labelled import LATER_REASONS
from screening.curation.retraining.splits import holder_of
from screening.curation.selections import HAS_TRUTH, learnable
from screening.recordings.analysis.model_versions import live_model, starter
from screening.recordings.choices import Origin, Status
from screening.recordings.models import Recording, Source
from screening.review.choices import ABNORMAL, LabelRole, Reason
from screening.review.models import Referral

UNUSED_DIAGNOSIS = "A diagnosis, which this source is not set to learn"
# These say nothing of how a recording sounds. Every other reason picks out suspicious ones.
NEUTRAL_REASONS = (Reason.SAMPLE, Reason.CLINIC, *LATER_REASONS)
# Below this, next to the suspicious recordings' share, the others were only sampled.
SAMPLED_RATIO = 0.5


@dataclass(frozen=True, slots=True)
class Example:
    id: UUID
    person: str
    """A household counts as one person, since it may record one heart under two names."""
    has_finding: bool
    age_group: str
    is_suspicious: bool
    is_analysed: bool


@dataclass
class SourceLabels:
    source: Source
    examples: list[Example] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)
    labelled_shares: dict[bool, float] = field(default_factory=dict)
    """Of the source's suspicious recordings (True), and of its others."""

    def people(self, *, has_finding: bool) -> int:
        return len({each.person for each in self.examples if each.has_finding == has_finding})

    def unsuspicious_wanted(self) -> int:
        """Labels on flagged recordings alone cannot show what a model misses."""
        if self.labelled_shares.get(False, 1) >= SAMPLED_RATIO * self.labelled_shares.get(True, 0):
            return 0
        sampled = {each.person for each in self.examples if not each.is_suspicious}
        return max(FEWEST_PEOPLE - len(sampled), 0)

    def shortage(self) -> str:
        """What to label before the source can be trained. Empty when there are enough."""
        wanted = self.wanted(FEWEST_PEOPLE)
        if not wanted and (count := self.unsuspicious_wanted()):
            return f"Label {self.more(count)} whom the model cleared"
        return wanted

    def wanted(self, fewest: int) -> str:
        finding = "a murmur or a diagnosis" if self.source.learns_abnormal else "a murmur"
        parts = []
        if (count := fewest - self.people(has_finding=False)) > 0:
            parts.append(self.more(count, "healthy "))
        if (count := fewest - self.people(has_finding=True)) > 0:
            parts.append(f"{self.more(count)} with {finding}")
        return f"Label {' and '.join(parts)}" if parts else ""

    def more(self, count: int, quality: str = "") -> str:
        ages = {each.age_group for each in self.examples}
        if ages == {AgeGroup.ADULT} or self.source.public_ages == "adults":
            one, many = "adult", "adults"
        elif (ages and not ages & {AgeGroup.ADULT, ""}) or self.source.public_ages == "children":
            one, many = "child", "children"
        else:
            one, many = "person", "people"
        return f"{count} more {quality}{one if count == 1 else many}"

    def digest(self) -> str:
        """Weights are left out: they shift with every upload, even when no label has."""
        source = self.source
        settings = (source.learns_abnormal, source.min_specificity)
        shared = (FEATURE_VERSION, starter().name, live_model()[0].name)
        labels = [(x.id, x.person, x.has_finding, x.is_analysed) for x in self.examples]
        return hashlib.sha256(repr((settings, shared, labels)).encode()).hexdigest()


def load_source_labels() -> list[SourceLabels]:
    """For every source that has not been merged away, by name."""
    found = {each.pk: SourceLabels(each) for each in Source.objects.current().order_by("name")}
    starter_files = starter_recordings()
    learnt = {
        name
        for name, is_reference in zip(starter_files.names, starter_files.is_reference, strict=True)
        if not is_reference
    }
    copies: dict[tuple[int, Any], list[Example]] = defaultdict(list)
    for row in _labelled_rows().iterator():
        if (labels := found.get(row["assigned_source"])) is None:
            continue
        truth = _truth(row, labels.source.learns_abnormal)
        if fault := _fault(row, truth, learnt):
            labels.left_out[fault] += 1
        else:
            copies[labels.source.pk, row["group"] or row["id"]].append(_example(row, bool(truth)))
    for (source_id, _group), (first, *others) in copies.items():
        labels = found[source_id]
        if any(other.has_finding != first.has_finding for other in others):
            labels.left_out["Copies with different labels"] += 1 + len(others)
            continue
        labels.examples.append(first)
        if others:
            labels.left_out["A copy of another recording"] += len(others)
    for row in _strata():
        if labels := found.get(row["assigned_source"]):
            labels.labelled_shares[row["is_suspicious"]] = row["labelled"] / row["recordings"]
    return list(found.values())


def _is_suspicious() -> ExpressionWrapper:
    referrals = Referral.objects.filter(
        case__heart_check=OuterRef("heart_check"), case__is_test=False
    ).exclude(reason__in=NEUTRAL_REASONS)
    flagged = Q(analysis__isnull=False, analysis__outcome=Outcome.FLAGGED)
    return ExpressionWrapper(flagged | Exists(referrals), BooleanField())


def _labelled_rows() -> Any:
    person = "heart_check__person"
    columns: dict[str, Any] = {
        "finding": F("confirmed__finding"),
        "role": F("confirmed__role"),
        "is_abnormal": F("heart_check__diagnosis__is_abnormal"),
        "outcome": F("analysis__outcome"),
        "row_version": F("analysis__feature_version"),
        "age_group": F("heart_check__age_group"),
        "quality": F("annotation__quality"),
        "person_id": F(person),
        "import_key": F(f"{person}__import_key"),
        "holder_id": F(f"{person}__owner"),
        "is_clinic": F(f"{person}__owner__is_clinician"),
        "visitor": F(f"{person}__visitor"),
        "group": F("fingerprint__group"),
        "starter_name": F("fingerprint__starter_name"),
        "is_suspicious": _is_suspicious(),
    }
    ordered = learnable().order_by("created_at", "pk")
    return ordered.values("id", "assigned_source", "source", "status", **columns)


def _strata() -> Any:
    real = Recording.objects.exclude(origin=Origin.SIMULATED).exclude(status=Status.FAILED)
    answered = real.exclude(analysis__outcome=Outcome.UNUSABLE)
    grouped = answered.values("assigned_source", is_suspicious=_is_suspicious()).order_by()
    return grouped.annotate(recordings=Count("pk"), labelled=Count("pk", filter=HAS_TRUTH))


def _truth(row: dict[str, Any], learns_abnormal: bool) -> bool | None:
    """A diagnosis outranks what was heard. None if the source can learn nothing from the row."""
    if row["finding"] == Finding.ARTIFACT:
        return None
    if learns_abnormal and row["is_abnormal"] is not None:
        return bool(row["is_abnormal"])
    if learns_abnormal and _is_called_abnormal(row):
        return True
    return {Finding.NORMAL: False, Finding.MURMUR: True}.get(row["finding"])


def _is_called_abnormal(row: dict[str, Any]) -> bool:
    """From a clinician, `abnormal` means an irregular rhythm, which no forest is asked about."""
    return bool(row["finding"] == ABNORMAL and row["role"] != LabelRole.CLINICIAN)


def _fault(row: dict[str, Any], truth: bool | None, learnt: set[str]) -> str:
    if truth is None:
        is_diagnosis = row["finding"] is None or _is_called_abnormal(row)
        return UNUSED_DIAGNOSIS if is_diagnosis else "Neither normal nor a murmur"
    if row["outcome"] == Outcome.UNUSABLE or row["status"] == Status.FAILED:
        return "Unusable, so no model gives an answer"
    if row["starter_name"] in learnt or not starter_people().get(row["import_key"], True):
        return "The starter was trained on this person"
    if row["source"].startswith("physionet") and row["quality"] == "poor":
        return "Too poor for its label to be heard"
    return ""


def _example(row: dict[str, Any], has_finding: bool) -> Example:
    holder = holder_of(row["person_id"], row["holder_id"], row["is_clinic"], row["visitor"])
    is_analysed = row["row_version"] == str(FEATURE_VERSION)
    return Example(
        row["id"], str(holder), has_finding, row["age_group"], row["is_suspicious"], is_analysed
    )

"""Finding recordings, for the browser page and the API alike."""

from typing import Any
from uuid import UUID

import django_filters as filters
from django import forms
from django.db.models import Exists, F, OuterRef, Prefetch, Q, QuerySet

from screening.curation.choices import DoubtKind, Side
from screening.curation.models import Doubt, Fingerprint
from screening.curation.selections import DEVICE
from screening.recordings.choices import (
    AGE_GROUP_CHOICES,
    OUTCOME_CHOICES,
    Origin,
    Purpose,
    Site,
    Status,
)
from screening.recordings.models import Recording, Source
from screening.recordings.models.people import has_consent
from screening.review.choices import CONFIRMED_CHOICES

UNLABELLED = "none"
SUSPECTS = {
    DoubtKind.WRONG_LABEL.value: DoubtKind.WRONG_LABEL.label,
    DoubtKind.OUTLIER.value: DoubtKind.OUTLIER.label,
    "copy": "Copy of an earlier recording",
    "starter_copy": "Copy of the starter's data",
}


def standing_doubts() -> QuerySet[Doubt]:
    return Doubt.objects.filter(recording__confirmed__confirmed_at__lte=F("found_at"))


def _is_copy() -> Exists:
    same = Fingerprint.objects.filter(group=OuterRef("fingerprint__group"))
    return Exists(same.filter(pk__lt=OuterRef("fingerprint__pk")))


def suspects(recordings: QuerySet[Recording], kind: str) -> QuerySet[Recording]:
    if kind == "copy":
        later = Fingerprint.objects.filter(group__lt=F("pk")).values("recording")
        return recordings.filter(_is_copy(), pk__in=later)
    if kind == "starter_copy":
        return recordings.filter(fingerprint__starter_name__gt="")
    return recordings.filter(pk__in=standing_doubts().filter(kind=kind).values("recording"))


def suspect_counts() -> dict[str, int]:
    included = Recording.objects.filter(exclusion=None)
    return {kind: suspects(included, kind).count() for kind in SUSPECTS}


def described(recordings: QuerySet[Recording]) -> QuerySet[Recording]:
    """With all that a row of the browser shows, in two queries."""
    related = ("heart_check__person__assignment", "confirmed", "exclusion", "fingerprint")
    return (
        recordings.select_related(*related, "analysis")
        .defer("analysis__result", "analysis__features")
        .annotate(
            device_name=DEVICE,
            is_copy=_is_copy(),
            may_train=has_consent(Purpose.TRAINING),
            may_publish=has_consent(Purpose.PUBLICATION),
        )
        .prefetch_related(Prefetch("doubts", standing_doubts()))
        .order_by("-created_at")
    )


def _choice(label: str, choices: Any, **options: Any) -> filters.ChoiceFilter:
    pairs = list(choices.items()) if isinstance(choices, dict) else choices.choices
    return filters.ChoiceFilter(label=label, choices=pairs, empty_label="Any", **options)


def _date(label: str, lookup: str) -> filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return filters.DateFilter("created_at", f"date__{lookup}", label=label, widget=widget)


class RecordingFilter(filters.FilterSet):
    finding = _choice("Label", CONFIRMED_CHOICES | {UNLABELLED: "None"}, method="by_finding")
    outcome = _choice("Model's answer", OUTCOME_CHOICES, field_name="analysis__outcome")
    copies_of = filters.UUIDFilter(label="Copies of", method="by_sound", widget=forms.HiddenInput)
    source = filters.ModelChoiceFilter(
        "assigned_source",
        label="Source",
        queryset=Source.objects.current().order_by("name"),
        empty_label="Any",
    )
    device = filters.CharFilter(label="Device or data set", method="by_device", max_length=100)
    site = _choice("Chest site", Site)
    age_group = _choice("Age", AGE_GROUP_CHOICES, field_name="heart_check__age_group")
    suspect = _choice("Suspected", SUSPECTS, method="by_suspicion")
    excluded = _choice("Excluded", {"true": "Yes", "false": "No"}, method="by_exclusion")
    consent = _choice("Consent to", Purpose, method="by_consent")
    side = _choice("Person is for", Side, field_name="heart_check__person__assignment__side")
    origin = _choice("Origin", Origin)
    status = _choice("Analysis", Status)
    name = filters.CharFilter(label="Imported file's name", method="by_name", max_length=255)
    since = _date("Added since", "gte")
    until = _date("Added until", "lte")

    def by_finding(self, found: QuerySet, name: str, value: str) -> QuerySet:
        if value == UNLABELLED:
            return found.filter(confirmed=None)
        return found.filter(confirmed__finding=value)

    def by_device(self, found: QuerySet, name: str, value: str) -> QuerySet:
        return found.alias(wanted=DEVICE).filter(Q(wanted=value) | Q(wanted=value.lower()))

    def by_suspicion(self, found: QuerySet, name: str, value: str) -> QuerySet:
        return suspects(found, value)

    def by_sound(self, found: QuerySet, name: str, value: UUID) -> QuerySet:
        group = Fingerprint.objects.filter(recording=value).values("group")
        return found.filter(fingerprint__group__in=group)

    def by_exclusion(self, found: QuerySet, name: str, value: str) -> QuerySet:
        return found.filter(exclusion__isnull=value != "true")

    def by_consent(self, found: QuerySet, name: str, value: str) -> QuerySet:
        return found.filter(has_consent(value))

    def by_name(self, found: QuerySet, name: str, value: str) -> QuerySet:
        """An upload's file name may name its person, so it is neither shown nor searched."""
        return found.filter(origin=Origin.IMPORT, original_name__icontains=value)

"""A reader who overrules the model's flag, and a reader who is overruled by others."""

from collections.abc import Mapping, Sequence
from uuid import UUID

from django.db.models import Exists, F, OuterRef, QuerySet, TextField
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from processing.inference.concerns import concerns_of
from processing.vocabulary import Concern, Finding
from screening.accounts.models import User
from screening.recordings.models import Analysis
from screening.review.choices import IRREGULAR_RHYTHM, SEE_A_DOCTOR, LabelRole, Step, Urgency
from screening.review.labels.findings import text_of
from screening.review.models import Case, Label

# Four to one. Asking about every doubtful flag too would teach readers to confirm without looking.
CONFIDENT_PROBABILITY = 0.8


def overruled_flags(case: Case, findings: Mapping[UUID, Sequence[str]], step: str) -> list[str]:
    """What this answer would set aside, a sentence each. They give the model's answer away."""
    is_urgent = case.urgency == Urgency.URGENT
    recordings = case.heart_check.recordings.filter(pk__in=findings).select_related("analysis")
    flags = [
        (recording, flag)
        for recording in recordings.order_by("created_at")
        if recording.analysis
        for flag in _strong_flags(recording.analysis, is_urgent)
    ]
    sentences = [
        _("%(site)s: the model heard “%(flag)s”, and you chose “%(findings)s”.")
        % {
            "site": recording.get_site_display() or _("Site not given"),
            "flag": text_of([flag]),
            "findings": text_of(findings[recording.pk]),
        }
        for recording, flag in flags
        if flag not in findings[recording.pk]
    ]
    if (flags or is_urgent) and step not in SEE_A_DOCTOR:
        sentences.append(_("The person will be told: “%s”.") % Step(step).label)
    if sentences and is_urgent:
        sentences.insert(0, _("This case is urgent."))
    return sentences


def _strong_flags(analysis: Analysis, is_urgent: bool) -> list[str]:
    concerns = concerns_of(analysis.result)
    is_confident = analysis.result["probabilities"][Finding.MURMUR] >= CONFIDENT_PROBABILITY
    flags = {
        Finding.MURMUR.value: Concern.MURMUR in concerns and (is_urgent or is_confident),
        IRREGULAR_RHYTHM: Concern.IRREGULAR_RHYTHM in concerns,
        Finding.EXTRASYSTOLE.value: Concern.EARLY_BEATS in concerns and is_urgent,
    }
    return [flag for flag, is_raised in flags.items() if is_raised]


def overruled_labels(reader: User) -> QuerySet[Label]:
    """The reader's votes that lost to colleagues' or to a curator's label."""
    votes = Label.objects.standing().filter(author=reader, role=LabelRole.CLINICIAN)
    changed = votes.filter(recording=OuterRef("recording"), pk__gt=OuterRef("pk"))
    return (
        votes.filter(~Exists(changed), recording__confirmed__isnull=False)
        # Most votes are the confirmed label itself, which is far quicker to see.
        .exclude(pk=F("recording__confirmed__label"))
        .alias(own=_main_finding(""), winning=_main_finding("recording__confirmed__label__"))
        .exclude(own=F("winning"))
        .select_related("recording__confirmed__label")
    )


def _main_finding(label: str) -> Coalesce:
    return Coalesce(
        KeyTextTransform("0", f"{label}findings"), f"{label}finding", output_field=TextField()
    )

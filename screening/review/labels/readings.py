"""A clinician's answer to a case, and taking it back."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from itertools import chain
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from processing.vocabulary import Finding
from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.models import Recording
from screening.review.choices import (
    CANNOT_TELL,
    IRREGULAR_RHYTHM,
    UNUSUAL,
    LabelRole,
    Reason,
    Step,
    Urgency,
)
from screening.review.labels.confirmation import reconsider
from screening.review.labels.findings import checked, single_finding
from screening.review.labels.overruling import overruled_flags
from screening.review.models import Case, Label, Pass, Reading
from screening.review.queue import leases
from screening.review.queue.cases import find_case, refer, refresh
from screening.review.queue.priority import needs_care_today

# After this the person may have acted on the answer, so it can be changed but not taken back.
UNDO_WITHIN = timedelta(minutes=30)
# The playback copy can be a few samples longer than the analysed sound.
MARK_SLACK_S = 0.05
MURMUR_DETAILS = ("timing", "grade", "cause")


@transaction.atomic
def answer(
    *,
    case: Case,
    reader: User,
    labels: Sequence[Mapping[str, Any]],
    step: str = "",
    message: str = "",
    turn: int | None = None,
    may_overrule: bool = True,
) -> Reading:
    """Each of `labels` has `recording_id` and `findings` or one `finding`, and may have `timing`,
    `grade`, `cause` and `sounds`. `reader` must hold the case, name its `turn` while it is free,
    or be changing their own answer."""
    _lock(case)
    _check_labels(case, labels)
    findings = {label["recording_id"]: _findings_of(label) for label in labels}
    if not leases.release(case=case, reader=reader) and not _may_answer(case, reader, turn):
        text = _("You do not hold this case. A colleague may have taken it.")
        raise Refusal("case_taken", text, status=409)
    step = step or usual_step(case, chain.from_iterable(findings.values()))
    was_blind = is_hidden_from(case, reader)
    # A blind reader has seen no flag, and the question itself would show it.
    if not may_overrule and not was_blind and (flags := overruled_flags(case, findings, step)):
        raise Refusal("confirmation_needed", " ".join(flags), status=409)
    reading = case.readings.create(reader=reader, step=step, message=message, was_blind=was_blind)
    role = LabelRole.TEST if case.is_test else LabelRole.CLINICIAN
    for fields in labels:
        heard = findings[fields["recording_id"]]
        is_murmur = Finding.MURMUR in heard
        kept = {k: v for k, v in fields.items() if is_murmur or k not in MURMUR_DETAILS}
        finding = single_finding(heard[0])
        kept |= {"finding": finding, "findings": None if heard == [finding] else heard}
        label = Label.objects.create(reading=reading, author=reader, role=role, **kept)
        audit.record(
            action="label.add",
            actor=reader,
            target=Recording(pk=label.recording_id),
            label=label.pk,
        )
    _settle(case, reading)
    return reading


@transaction.atomic
def undo(*, case: Case, reader: User) -> None:
    """Withdraw `reader`'s latest answer, which stays in the history, and hand them the case."""
    _lock(case)
    recent = case.readings.standing().filter(created_at__gt=timezone.now() - UNDO_WITHIN)
    reading = recent.filter(reader=reader).order_by("pk").last()
    if reading is None:
        text = _("You have no recent answer here to undo. Answer again to change an older one.")
        raise Refusal("nothing_to_undo", text, status=409)
    reading.withdrawn_at = timezone.now()
    reading.save(update_fields=["withdrawn_at"])
    audit.record(action="label.undo", actor=reader, target=case, reading=reading.pk)
    _settle(case, reading)
    Case.objects.filter(pk=case.pk, leased_to=None).update(
        leased_to=reader, leased_until=leases.lease_end()
    )


@transaction.atomic
def label_directly(*, recording: Recording, reader: User, finding: str, **details: Any) -> Reading:
    """A clinician's label on one recording, whether or not it was in the queue."""
    lock_check(recording.heart_check_id)
    case = find_case(recording.heart_check_id)
    if case is None or not _asks_about(case, recording.pk):
        case = refer(heart_check=recording.heart_check, recording=recording, reason=Reason.CLINIC)
    label = {"recording_id": recording.pk, "finding": finding, **details}
    return answer(case=case, reader=reader, labels=[label], turn=case.turn)


def history_of(reader: User) -> QuerySet[Reading]:
    own = Reading.objects.filter(reader=reader).order_by("-pk")
    return own.select_related("case").prefetch_related("labels")


def usual_step(case: Case, findings: Iterable[str]) -> Step:
    """The advice that goes with these findings unless the clinician chooses another."""
    if needs_care_today(case.heart_check):
        return Step.TODAY
    heard = set(findings)
    if IRREGULAR_RHYTHM in heard:
        return Step.TODAY if case.heart_check.symptoms else Step.SOON
    if heard & UNUSUAL:
        return Step.SOON if case.urgency == Urgency.URGENT else Step.ROUTINE
    if CANNOT_TELL in heard or case.heart_check.symptoms:
        return Step.ROUTINE
    return Step.NOTHING if Finding.NORMAL in heard else Step.RECORD_AGAIN


def is_hidden_from(case: Case, reader: User) -> bool:
    """Whether the model's answer and colleagues' labels are kept from `reader` for now."""
    return case.is_blind and not case.readings.filter(reader=reader).exists()


def _lock(case: Case) -> None:
    if lock_check(case.heart_check_id) is None:
        raise Refusal("not_found", _("This check has been deleted."), status=404)
    case.refresh_from_db()


def _may_answer(case: Case, reader: User, turn: int | None) -> bool:
    revisable = Q(withdrawn_at=None) | Q(withdrawn_at__gt=timezone.now() - UNDO_WITHIN)
    if case.readings.filter(revisable, reader=reader).exists():
        return True
    if turn is None:
        return False
    leases.take(case=case, reader=reader, turn=turn)
    return leases.release(case=case, reader=reader)


def _asks_about(case: Case, recording_id: UUID) -> bool:
    return any(each.recording_id in (None, recording_id) for each in case.referrals.all())


def _findings_of(label: Mapping[str, Any]) -> list[str]:
    one = label.get("finding")
    findings = checked(label.get("findings") or ([one] if one else []))
    if one and one not in (*findings, single_finding(findings[0])):
        raise Refusal("invalid", _("“finding” contradicts “findings”. Send only one of them."))
    return findings


def _check_labels(case: Case, labels: Sequence[Mapping[str, Any]]) -> None:
    given = [label["recording_id"] for label in labels]
    present = dict(case.heart_check.recordings.values_list("pk", "analysis__result__duration_s"))
    if not given or len(set(given)) < len(given):
        raise Refusal("invalid", _("Give one label for each recording."))
    if not all(each in present and _asks_about(case, each) for each in given):
        text = _("A recording is not part of this case. It may have been deleted.")
        raise Refusal("not_in_case", text, status=409)
    for label in labels:
        end_s = (present[label["recording_id"]] or 0) + MARK_SLACK_S
        if not all(0 <= s["start_s"] <= s["end_s"] <= end_s for s in label.get("sounds") or []):
            raise Refusal("invalid", _("Each mark must lie within its recording, start first."))


def _settle(case: Case, reading: Reading) -> None:
    if case.is_test:
        case.passes.filter(reader=reading.reader_id).delete()
        if case.readings.standing().filter(reader=reading.reader_id).exists():
            Pass.objects.create(case=case, reader_id=reading.reader_id)
        return
    for recording_id in reading.labels.values_list("recording", flat=True):
        reconsider(recording_id)
    refresh(case)

"""All that a reader is shown of a case. Whatever is not put in here stays hidden from them."""

import re
from typing import Any
from uuid import UUID

from django.db.models import Prefetch
from django.urls import reverse
from django.utils.translation import gettext as _

from processing.inference.concerns import concerns_of
from processing.vocabulary import Concern, Finding
from screening.accounts.models import User
from screening.recordings.choices import WARNING_SYMPTOMS, Symptom
from screening.recordings.models import Check, Recording
from screening.review import hooks
from screening.review.choices import LabelRole, Urgency
from screening.review.labels.overruling import overruled_labels
from screening.review.models import Case, KnownAnswer, Label, Reading
from screening.review.queue.cases import Question, questions_of
from screening.review.queue.priority import urgent_reasons
from screening.review.requests import ADVICE

EARLIER_CHECKS = 5
# Where the sounds fall and how fast they come, which says nothing of what the model concluded.
MEASUREMENTS = ("duration_s", "heart_rate_bpm", "sounds", "average_beat")
UNDISCLOSED: dict[str, Any] = {
    "urgent_reasons": [],
    "first_recording_id": None,
    "consultations": [],
    "overruled": [],
}
ADDRESS_OR_NUMBER = re.compile(r"[^\s@]{1,64}@\S+|https?://\S+|\+?\d(?:[ ()-]{0,2}\d){8,}")


def case_detail(case: Case, reader: User) -> dict[str, Any]:
    heart_check = case.heart_check
    referrals = list(case.referrals.order_by("pk"))
    own = list(case.readings.filter(reader=reader).order_by("pk"))
    is_hidden = case.is_blind and not own
    questions = questions_of(case, referrals)
    for question in questions:
        question.recording.heart_check = heart_check
    labels = _visible_labels(case, reader, is_hidden)
    known = KnownAnswer.objects.filter(case=case).first() if case.is_test and own else None
    return {
        "case": case,
        "is_hidden": is_hidden,
        "is_mine": case.is_leased and case.leased_to_id == reader.pk,
        "age_group": heart_check.get_age_group_display(),
        "symptoms": [
            {"text": each.label, "is_warning": each in WARNING_SYMPTOMS}
            for each in Symptom
            if each in heart_check.symptoms
        ],
        "referrals": [
            {"reason": each.reason, "text": str(each), "note": without_contacts(each.note)}
            for each in referrals
            if not is_hidden and not case.is_test
        ],
        "recordings": [
            _recording(each.recording, is_hidden) | _opinions(each, labels, reader, case, is_hidden)
            for each in questions
        ],
        "other_recordings": _others(heart_check, questions, is_hidden),
        "own_reading": _reading(next((r for r in reversed(own) if not r.withdrawn_at), None)),
        "known_answer": known.finding if known else None,
    } | (UNDISCLOSED if is_hidden or case.is_test else _alerts(case, reader, questions))


def _alerts(case: Case, reader: User, questions: list[Question]) -> dict[str, Any]:
    recordings = [question.recording for question in questions]
    is_urgent = case.urgency == Urgency.URGENT
    overruled = overruled_labels(reader).filter(recording__in=recordings).order_by("pk")
    still_open = [question.recording for question in questions if question.is_open]
    return {
        "urgent_reasons": urgent_reasons(case.heart_check, recordings) if is_urgent else [],
        "first_recording_id": _most_concerning(case.heart_check, still_open or recordings),
        "consultations": [
            {"by": _name_of(each.asked_by_id, reader), "note": without_contacts(each.note)}
            for each in case.consultations.order_by("pk")
        ],
        "overruled": [
            {
                "site_text": _site_text(label.recording),
                "given": label.all_findings,
                "confirmed": label.recording.confirmed.label.all_findings,
            }
            for label in overruled
        ],
    }


def _most_concerning(heart_check: Check, recordings: list[Recording]) -> UUID | None:
    """First a site that makes the case urgent by itself, then the likeliest murmur."""
    ranked = [
        (
            len(urgent_reasons(heart_check, [each])),
            -list(Concern).index(concerns[0]),
            each.analysis.result["probabilities"][Finding.MURMUR],
            each.pk,
        )
        for each in recordings
        if each.analysis and (concerns := _concerns(each))
    ]
    return max(ranked)[-1] if ranked else None


def _concerns(recording: Recording) -> list[Concern]:
    """All of them, with those that the public is not shown."""
    age_group = recording.heart_check.age_group or None
    return concerns_of(recording.analysis.result, age_group) if recording.analysis else []


def _site_text(recording: Recording) -> str:
    return recording.get_site_display() or _("Site not given")


def _name_of(author_id: int | None, reader: User) -> str:
    return _("You") if author_id == reader.pk else _("Reader %d") % author_id


def without_contacts(text: str) -> str:
    return ADDRESS_OR_NUMBER.sub("[…]", text)


def _visible_labels(case: Case, reader: User, is_hidden: bool) -> list[Label]:
    labels = Label.objects.filter(recording__heart_check=case.heart_check_id)
    if case.is_test:
        labels = labels.filter(reading__case=case, author=reader)
    else:
        labels = labels.exclude(role=LabelRole.TEST)
    return [] if is_hidden else list(labels.select_related("reading").order_by("pk"))


def _recording(recording: Recording, is_hidden: bool) -> dict[str, Any]:
    result = recording.analysis.result if recording.analysis else {}
    links = [] if is_hidden else [link(recording) for link in hooks.recording_links]
    return {
        "id": recording.pk,
        "check_id": recording.heart_check_id,
        "recorded_at": recording.created_at,
        "site": recording.site,
        "site_text": _site_text(recording),
        "device_text": recording.get_device_display(),
        "is_simulated": recording.is_simulated,
        "note": without_contacts(recording.note),
        "audio_url": reverse("api:review:audio", args=[recording.pk]),
        **{name: result.get(name) for name in MEASUREMENTS},
        "beat_intervals_s": result.get("beat_intervals_s", []),
        "concerns": [] if is_hidden else _concerns(recording),
        "model": None if is_hidden else result,
        "links": [{"text": text, "url": url} for text, url in links],
    }


def _opinions(
    question: Question, labels: list[Label], reader: User, case: Case, is_hidden: bool
) -> dict[str, Any]:
    confirmed = None if is_hidden or case.is_test else question.decision.confirmed
    return {
        "is_open": question.is_open or case.is_test,
        "confirmed": confirmed.finding if confirmed else None,
        "labels": [
            _label(each, reader) for each in labels if each.recording_id == question.recording.pk
        ],
    }


def _label(label: Label, reader: User) -> dict[str, Any]:
    by = label.get_role_display()
    if label.role == LabelRole.CLINICIAN:
        by = _("Reader %d") % label.author_id
    is_own = label.reading is not None and label.author_id == reader.pk
    fields = ("finding", "role", "timing", "grade", "cause", "sounds", "created_at")
    return {name: getattr(label, name) for name in fields} | {
        "by": _("You") if is_own else by,
        "findings": label.all_findings,
        "is_own": is_own,
        "is_withdrawn": bool(label.reading and label.reading.withdrawn_at),
    }


def _others(heart_check: Check, questions: list[Question], is_hidden: bool) -> list[dict[str, Any]]:
    """This check's sites that nobody asked about, then the same person's earlier checks."""
    asked = [question.recording.pk for question in questions]
    heard = Recording.objects.exclude(analysis=None).exclude(pk__in=asked).order_by("created_at")
    checks = Check.objects.filter(
        person=heart_check.person_id, created_at__lte=heart_check.created_at
    ).prefetch_related(Prefetch("recordings", heard.select_related("analysis", "confirmed")))
    others = []
    for each in checks.order_by("-created_at")[: EARLIER_CHECKS + 1]:
        for recording in each.recordings.all():
            confirmed = None if is_hidden else getattr(recording, "confirmed", None)
            finding = confirmed.finding if confirmed else None
            opinions: dict[str, Any] = {"is_open": False, "confirmed": finding, "labels": []}
            others.append(_recording(recording, is_hidden) | opinions)
    return others


def _reading(reading: Reading | None) -> dict[str, Any] | None:
    if reading is None:
        return None
    return {"step": reading.step, "advice": ADVICE[reading.step][0], "message": reading.message}

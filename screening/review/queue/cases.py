"""Opening a case, and deriving its state. Whoever changes one first locks its check."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.queries import only_row
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.models import Check, Recording
from screening.review import hooks
from screening.review.choices import SEE_A_DOCTOR, Reason, Stage, Step, Urgency
from screening.review.labels.consensus import Decision, decide
from screening.review.models import Case, Consultation, Label, Pass, Reading, Referral
from screening.review.queue import priority

# These doubt the labels that a recording already has, so only a later label answers them.
DOUBTS = {
    Reason.RHYTHM,
    Reason.DETAILS_CHANGED,
    Reason.UPLOADER_DISAGREES,
    Reason.NEWLY_FLAGGED,
    Reason.SUSPECT_LABEL,
    Reason.OUTLIER,
    Reason.CURATOR,
}
# Time to undo a slip of the finger before the person is told.
NOTIFY_AFTER = timedelta(minutes=2)


@dataclass(frozen=True)
class Question:
    """One recording that a case asks about."""

    recording: Recording
    decision: Decision
    is_open: bool
    consulting: frozenset[int] = frozenset()
    """The readers who have asked for a colleague's opinion, and still wait for it."""


@transaction.atomic
def refer(
    *,
    heart_check: Check,
    reason: Reason,
    recording: Recording | None = None,
    chance: float = 1,
    note: str = "",
) -> Case:
    """Queue a check, or one of its recordings."""
    lock_check(heart_check.pk)
    case = find_case(heart_check.pk) or new_case(heart_check, reason)
    add_referral(case, reason=reason, recording=recording, chance=chance, note=note)
    return case


def find_case(check_id: UUID) -> Case | None:
    return only_row(Case.objects.filter(heart_check=check_id, is_test=False))


def new_case(heart_check: Check, reason: Reason) -> Case:
    return Case.objects.create(heart_check=heart_check, reason=reason)


def add_referral(
    case: Case,
    *,
    reason: Reason,
    recording: Recording | None = None,
    chance: float = 1,
    note: str = "",
) -> None:
    """The caller must have locked the check."""
    referral = case.referrals.create(
        recording=recording, reason=reason, chance=chance, note=note[:500]
    )
    if case.turn:
        refresh(case)
    else:
        # A new case has nothing else to look up.
        _derive(case, [referral], consultations=[])


def send_to_review(
    *, recordings: Iterable[Recording], reason: Reason, actor: User | None = None, note: str = ""
) -> int:
    """How many were queued. One that is unanalysed, or waits for this reason, is passed over."""
    sent = 0
    for recording in recordings:
        waiting = recording.referrals.filter(reason=reason, case__is_waiting=True)
        if recording.analysis_id is None or waiting.exists():
            continue
        refer(heart_check=recording.heart_check, recording=recording, reason=reason, note=note)
        audit.record(action="case.refer", actor=actor, target=recording, reason=reason)
        sent += 1
    return sent


def questions_of(
    case: Case, referrals: list[Referral], consultations: list[Consultation] | None = None
) -> list[Question]:
    analysed = Recording.objects.filter(heart_check=case.heart_check_id, analysis__isnull=False)
    heard = list(analysed.select_related("analysis").order_by("created_at"))
    labels = list(Label.objects.standing().filter(recording__in=heard).order_by("pk"))
    if consultations is None:
        consultations = list(case.consultations.all())
    questions = []
    for recording in heard:
        own = [each for each in referrals if each.recording_id in (None, recording.pk)]
        if not own:
            continue
        decision = decide(
            [label for label in labels if label.recording_id == recording.pk],
            readers=settings.REVIEW_READERS,
        )
        is_open = not decision.is_concluded or any(
            each.reason in DOUBTS and each.created_at > decision.votes[-1].created_at
            for each in own
        )
        consulting = frozenset(
            each.asked_by_id for each in consultations if _awaits(each, consultations, decision)
        )
        questions.append(Question(recording, decision, is_open or bool(consulting), consulting))
    return questions


def _awaits(asked: Consultation, consultations: list[Consultation], decision: Decision) -> bool:
    """A colleague who asks in turn takes the question over, so two never wait for each other."""
    replies = [(vote.author_id, vote.created_at) for vote in decision.votes]
    replies += [(each.asked_by_id, each.created_at) for each in consultations]
    return not any(by != asked.asked_by_id and at > asked.created_at for by, at in replies)


def refresh(case: Case) -> None:
    _derive(case, list(case.referrals.all()), list(case.consultations.all()))


def _derive(case: Case, referrals: list[Referral], consultations: list[Consultation]) -> None:
    questions = questions_of(case, referrals, consultations)
    still_open = [question for question in questions if question.is_open]
    now = timezone.now()
    if still_open and not case.is_waiting:
        case.queued_at = now
    case.is_waiting = bool(still_open)
    case.stage = _stage(still_open)
    case.settled_at = None if still_open else case.settled_at or now
    case.turn += 1
    if referrals:
        _rank(case, referrals, questions)
    _choose_answer(case, questions)
    # The lease is left alone, because it is taken without the check's lock.
    derived = {field.name for field in Case._meta.concrete_fields}
    case.save(update_fields=derived - {"id", "heart_check", "leased_to", "leased_until"})
    _pass_over_readers(case, still_open, referrals)
    for handler in hooks.case_changed:
        handler(case)


def _stage(still_open: list[Question]) -> Stage:
    if not still_open:
        return Stage.SETTLED
    readers = min(len(question.decision.votes) for question in still_open)
    return (Stage.FIRST, Stage.SECOND, Stage.THIRD)[min(readers, 2)]


def _rank(case: Case, referrals: list[Referral], questions: list[Question]) -> None:
    recordings = [question.recording for question in questions]
    reasons = {referral.reason for referral in referrals}
    # Sampling comes last, so a case counts as sampled only if nothing else would have queued it.
    case.reason = min(reasons, key=lambda each: (each == Reason.SAMPLE, Reason.values.index(each)))
    case.chance = max(referral.chance for referral in referrals)
    is_reread = case.stage in (Stage.SECOND, Stage.THIRD)
    # A colleague's note may say anything, so whoever reads it is not blind.
    is_consulted = any(question.consulting for question in questions)
    case.is_blind = (case.reason == Reason.SAMPLE or is_reread) and not is_consulted
    # New details are for the same readers to weigh, and are no test of their agreement.
    case.is_blind = case.is_blind and Reason.DETAILS_CHANGED not in reasons
    case.urgency = urgency = priority.urgency_of(case.heart_check, recordings, reasons)
    case.is_urgent = urgency == Urgency.URGENT and not case.is_blind
    case.due_at = case.queued_at + priority.ALLOWED_WAIT[urgency]
    case.is_blind_reread = case.is_blind and is_reread
    if case.is_blind_reread:
        # Any of them may be urgent, and its due date must not say which.
        read_at = max(vote.created_at for each in questions for vote in each.decision.votes)
        case.due_at = max(read_at, case.queued_at) + priority.ALLOWED_WAIT[Urgency.URGENT]
    case.learning_value = priority.learning_value_of(recordings, reasons)


def _choose_answer(case: Case, questions: list[Question]) -> None:
    """Of the readings that decided a recording, the person gets the most cautious advice.

    While the case waits, they are told of any reader's advice to see a doctor but never reassured.
    """
    deciding = {
        vote.reading_id
        for each in (question.decision for question in questions)
        for vote in each.votes
        if case.is_waiting or each.agreed is None or vote in each.agreeing
    }
    reading_ids = [each for each in deciding if each]
    readings = list(Reading.objects.filter(pk__in=reading_ids)) if reading_ids else []
    answer = max(
        (each for each in readings if each.step in SEE_A_DOCTOR or not case.is_waiting),
        key=lambda each: (Step.values.index(each.step), bool(each.message), each.pk),
        default=None,
    )
    if answer != case.answer:
        case.answer = answer
        case.notify_at = timezone.now() + NOTIFY_AFTER if answer else None


def _pass_over_readers(case: Case, still_open: list[Question], referrals: list[Referral]) -> None:
    """Whoever answered before a new symptom or age may be asked again."""
    changes = [each.created_at for each in referrals if each.reason == Reason.DETAILS_CHANGED]
    voters = [
        # A consultation is open to every colleague, even one who has answered before.
        set(each.consulting)
        or {
            vote.author_id
            for vote in each.decision.votes
            if vote.author_id and all(at < vote.created_at for at in changes)
        }
        for each in still_open
    ]
    done = set.intersection(*voters) if voters else set()
    case.passes.filter(until=None).delete()
    if done:
        case.passes.filter(reader__in=done).delete()
        Pass.objects.bulk_create(Pass(case=case, reader_id=reader) for reader in done)

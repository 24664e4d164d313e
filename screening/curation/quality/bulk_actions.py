"""What a curator does to many recordings at once. Each change goes into their history."""

from collections.abc import Callable
from contextlib import suppress

from django.db import transaction
from django.db.models import Q, QuerySet

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.curation.choices import Action, DoubtKind
from screening.curation.models import Change, Exclusion
from screening.curation.quality.browsing import standing_doubts
from screening.recordings.analysis.model_versions import live_model
from screening.recordings.analysis.outcomes import lock_check
from screening.recordings.analysis.sweeper import queue_again
from screening.recordings.models import Recording, Source
from screening.review.agreement import known_answers
from screening.review.choices import CONFIRMED_CHOICES, Reason
from screening.review.labels import imported_labels
from screening.review.models import ConfirmedLabel, KnownAnswer
from screening.review.queue.cases import send_to_review

# About ten seconds of relabelling, which is as long as a request should take.
MAX_RECORDINGS = 2000


def apply_action(
    *, action: str, recordings: QuerySet[Recording], actor: User, finding: str = "", note: str = ""
) -> int:
    """How many recordings changed. One that is already so, or is not fit for it, is passed over."""
    if action == Action.REANALYSE:
        return queue_for_live_model(recordings=recordings, actor=actor)
    if action == Action.RELABEL and finding not in CONFIRMED_CHOICES:
        raise Refusal("no_finding", "Choose the finding to relabel them as.")
    chosen = list(recordings[: MAX_RECORDINGS + 1])
    if len(chosen) > MAX_RECORDINGS:
        message = f"At most {MAX_RECORDINGS:,} recordings can change at once. Narrow the filter."
        raise Refusal("too_many", message)
    changed = 0
    for recording in chosen:
        change = Change(recording=recording, action=action, actor=actor, note=note)
        # One transaction each, so that uploads get their turn at the database.
        with suppress(Refusal), transaction.atomic():
            change.after = finding if action == Action.RELABEL else ""
            if lock_check(recording.heart_check_id) and STEPS[Action(action)](change, actor):
                change.save()
                changed += 1
    audit.record(action=f"curation.{action}", actor=actor, recordings=changed)
    return changed


def queue_for_live_model(*, recordings: QuerySet[Recording], actor: User) -> int:
    """Queue those that their source's live model has not answered. Earlier analyses stay."""
    is_current, own_sources = Q(), []
    for source in Source.objects.filter(versions__is_live=True):
        is_current |= Q(assigned_source=source, analysis__model_version=live_model(source)[0])
        own_sources.append(source)
    is_current |= Q(analysis__model_version=live_model()[0]) & ~Q(assigned_source__in=own_sources)
    count = queue_again(recordings.exclude(is_current))
    audit.record(action="curation.reanalyse", actor=actor, recordings=count)
    return count


def _relabel(change: Change, actor: User) -> bool:
    confirmed = ConfirmedLabel.objects.filter(recording=change.recording).first()
    change.before = confirmed.finding if confirmed else ""
    if change.before == change.after:
        return False
    imported_labels.relabel(
        recording=change.recording, finding=change.after, curator=actor, note=change.note
    )
    return True


def _exclude(change: Change, actor: User) -> bool:
    return Exclusion.objects.get_or_create(recording=change.recording)[1]


def _restore(change: Change, actor: User) -> bool:
    return bool(Exclusion.objects.filter(recording=change.recording).delete()[0])


def _review(change: Change, actor: User) -> bool:
    kinds = set(standing_doubts().filter(recording=change.recording).values_list("kind", flat=True))
    reason = Reason.OUTLIER if kinds else Reason.CURATOR
    reason = Reason.SUSPECT_LABEL if DoubtKind.WRONG_LABEL in kinds else reason
    recordings = [change.recording]
    return bool(send_to_review(recordings=recordings, reason=reason, actor=actor, note=change.note))


def _is_known_answer(recording: Recording) -> bool:
    return KnownAnswer.objects.filter(recording=recording, is_active=True).exists()


def _add_known_answer(change: Change, actor: User) -> bool:
    was_one = _is_known_answer(change.recording)
    known_answers.add_known_answer(recording=change.recording, actor=actor)
    return not was_one


def _retire_known_answer(change: Change, actor: User) -> bool:
    was_one = _is_known_answer(change.recording)
    known_answers.retire_known_answer(recording=change.recording, actor=actor)
    return was_one


STEPS: dict[Action, Callable[[Change, User], bool]] = {
    Action.RELABEL: _relabel,
    Action.EXCLUDE: _exclude,
    Action.RESTORE: _restore,
    Action.REVIEW: _review,
    Action.ADD_KNOWN_ANSWER: _add_known_answer,
    Action.RETIRE_KNOWN_ANSWER: _retire_known_answer,
}

"""Which analysed checks go to a clinician."""

from datetime import timedelta

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from processing.inference.concerns import RHYTHM_CONCERNS, rhythm_of
from processing.vocabulary import Finding, Outcome
from screening.recordings.choices import Origin
from screening.recordings.models import Analysis, Check, Person, Recording
from screening.recordings.results.advice.rules import FAILURES_BEFORE_STOPPING
from screening.recordings.results.answers import answer_for, situation_of
from screening.review.choices import CANNOT_TELL, LabelRole, Reason
from screening.review.models import Case, ConfirmedLabel, Referral
from screening.review.queue.cases import add_referral, find_case, new_case, refer, refresh

UNUSABLE_ATTEMPTS = FAILURES_BEFORE_STOPPING
ONE_SITTING = timedelta(days=1)


def unreviewed_origins() -> list[Origin]:
    """Nobody waits for an answer about an import or an example."""
    return [Origin.IMPORT] if settings.IS_DEMO else [Origin.IMPORT, Origin.SIMULATED]


def triage(analysis: Analysis) -> None:
    """Runs with the check locked, each time that one of its recordings is analysed."""
    recording = analysis.recording
    heart_check = recording.heart_check
    is_awaited = recording.origin not in unreviewed_origins()
    if recording.is_simulated and not is_awaited:
        return
    if outcome_before := _outcome_before(analysis):
        if analysis.outcome == Outcome.FLAGGED != outcome_before:
            scope = None if is_awaited else recording
            if is_awaited or not _is_known_murmur(recording):
                refer(heart_check=heart_check, recording=scope, reason=Reason.NEWLY_FLAGGED)
        elif is_awaited:
            _refer_rhythm(heart_check)
        return
    if not is_awaited:
        return
    _keep_uploader_label(recording)
    if _uploader_disagrees(recording, analysis):
        refer(heart_check=heart_check, recording=recording, reason=Reason.UPLOADER_DISAGREES)
    if not _is_steady(analysis):
        _refer_rhythm(heart_check)
    reason = _reason_for(heart_check, analysis)
    case = find_case(heart_check.pk)
    if reason and not (case and case.referrals.filter(reason=reason).exists()):
        chance = settings.REVIEW_SAMPLE_SHARE if reason == Reason.SAMPLE else 1
        add_referral(case or new_case(heart_check, reason), reason=reason, chance=chance)
    elif case:
        refresh(case)


def follow_details(heart_check: Check) -> None:
    """Runs with the check locked, when its age group or symptoms change."""
    case = find_case(heart_check.pk)
    if case is None:
        return
    # Whoever has it open is looking at the old details, and must open it afresh.
    Case.objects.filter(pk=case.pk).update(leased_to=None, leased_until=None)
    answer = answer_for(heart_check)
    if answer.clinician and answer.step.level > answer.clinician.step.level:
        refer(heart_check=heart_check, reason=Reason.DETAILS_CHANGED)
    else:
        refresh(case)


def model_finding(outcome: str, finding: str) -> str:
    """The model's answer in a label's terms."""
    return Finding.ARTIFACT if outcome == Outcome.UNUSABLE else finding


def is_sampled(heart_check: Check) -> bool:
    """One draw a check, however many sites it has, and none that an uploader could foresee."""
    digest = salted_hmac("review sample", str(heart_check.pk), algorithm="sha256").digest()
    return int.from_bytes(digest[:6]) / 2**48 < settings.REVIEW_SAMPLE_SHARE


def _outcome_before(analysis: Analysis) -> str | None:
    if analysis.is_first:
        return None
    earlier = analysis.recording.analyses.exclude(pk=analysis.pk).order_by("pk")
    return earlier.values_list("outcome", flat=True).last()


def _is_known_murmur(recording: Recording) -> bool:
    return ConfirmedLabel.objects.filter(recording=recording, finding=Finding.MURMUR).exists()


def _is_steady(analysis: Analysis) -> bool:
    """Such a recording adds nothing to the evidence of an uneven rhythm in its check."""
    rhythm = analysis.result.get("rhythm")
    return not rhythm or (rhythm["regular"] and rhythm_of(analysis.result) not in RHYTHM_CONCERNS)


def _refer_rhythm(heart_check: Check) -> None:
    """Of the whole check, since a rhythm may show only in several recordings together."""
    recordings = heart_check.recordings.select_related("analysis").order_by("created_at")
    heard = situation_of(heart_check, recordings)
    if heard.has_uneven_rhythm or heard.has_early_beats:
        referred = Referral.objects.filter(case__heart_check=heart_check, reason=Reason.RHYTHM)
        if not referred.exists():
            refer(heart_check=heart_check, reason=Reason.RHYTHM)


def _reason_for(heart_check: Check, analysis: Analysis) -> Reason | None:
    # A check can be clear although one of its recordings was just over the threshold.
    if Outcome.FLAGGED in (heart_check.outcome, analysis.outcome):
        return Reason.FLAGGED
    if heart_check.outcome == Outcome.CLEAR:
        return Reason.SAMPLE if is_sampled(heart_check) else None
    return Reason.UNUSABLE if _keeps_failing(heart_check) else None


def _keeps_failing(heart_check: Check) -> bool:
    """A loud murmur can be taken for noise. One case a sitting is enough to find that out."""
    checks = _same_sitting(heart_check)
    tries = Recording.objects.filter(heart_check__in=checks).exclude(
        origin__in=unreviewed_origins()
    )
    # Counted here, because SQLite would start from every unusable analysis on the site.
    outcomes = list(tries.values_list("analysis__outcome", flat=True))
    if outcomes.count(Outcome.UNUSABLE) < UNUSABLE_ATTEMPTS:
        return False
    return not Referral.objects.filter(
        case__heart_check__in=checks, reason=Reason.UNUSABLE
    ).exists()


def _same_sitting(heart_check: Check) -> QuerySet[Check]:
    """Someone at home may start afresh for each try, and so appear as several unnamed people."""
    person = heart_check.person
    people = Person.objects.filter(pk=person.pk)
    if person.visitor:
        people |= Person.objects.filter(visitor=person.visitor)
    elif person.owner_id and not person.reference:
        people |= Person.objects.filter(owner=person.owner_id, reference="")
    recent = Q(created_at__gt=timezone.now() - ONE_SITTING) | Q(pk=heart_check.pk)
    return Check.objects.filter(recent, person__in=people)


def _keep_uploader_label(recording: Recording) -> None:
    if recording.uploader_label:
        recording.labels.create(
            finding=recording.uploader_label, role=LabelRole.UPLOADER, author=recording.uploader
        )


def _uploader_disagrees(recording: Recording, analysis: Analysis) -> bool:
    """An uploader who heard nothing has no quarrel with an answer that flags nothing."""
    said = recording.uploader_label
    if not said and recording.uploader_id:
        own = recording.labels.standing().filter(author=recording.uploader_id).order_by("pk")
        said = own.values_list("finding", flat=True).last() or ""
    if said in ("", CANNOT_TELL):
        return False
    if said == Finding.NORMAL:
        return analysis.outcome == Outcome.FLAGGED
    return said != model_finding(analysis.outcome, analysis.finding)

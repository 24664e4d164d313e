"""What a case's answer says of each site, for the person and for their doctor."""

from dataclasses import dataclass

from screening.accounts.models import User
from screening.recordings.hooks import SiteAnswer
from screening.review.choices import CANNOT_TELL, TIMING_CHOICES, SuspectedCause
from screening.review.labels.consensus import Decision
from screening.review.labels.findings import text_of
from screening.review.models import Case, Label
from screening.review.queue.cases import Question, questions_of


@dataclass(frozen=True)
class SiteAnswers:
    sites: tuple[SiteAnswer, ...]
    reader_ids: frozenset[int]

    @property
    def reader_name(self) -> str:
        readers = User.objects.filter(pk__in=self.reader_ids).exclude(name="")
        return ", ".join(readers.order_by("name").values_list("name", flat=True))


def site_answers(case: Case) -> SiteAnswers:
    sites, readers = [], set()
    for question in questions_of(case, list(case.referrals.all())):
        findings, votes = _told(case, question.decision)
        if findings:
            sites.append(_site_answer(case, question, findings, votes))
            readers |= {vote.author_id for vote in votes if vote.author_id}
    return SiteAnswers(tuple(sites), frozenset(readers))


def _told(case: Case, decision: Decision) -> tuple[list[str], list[Label]]:
    """While the case waits, the findings are those of the reader whose advice is shown."""
    own = [vote for vote in decision.votes if vote.reading_id == case.answer_id]
    if case.is_waiting and own:
        return own[0].all_findings, own
    if decision.is_concluded:
        return decision.findings or [CANNOT_TELL], decision.agreeing or decision.votes
    return [], []


def _site_answer(
    case: Case, question: Question, findings: list[str], votes: list[Label]
) -> SiteAnswer:
    """A murmur is described by one reader, since a mix of two would be nobody's opinion."""
    described = max(
        (vote for vote in votes if vote.main_finding == findings[0]),
        key=lambda vote: (
            sum(map(bool, (vote.timing, vote.grade, vote.cause))),
            vote.reading_id == case.answer_id,
        ),
        default=Label(),
    )
    return SiteAnswer(
        recording_id=question.recording.pk,
        site=question.recording.site,
        findings=tuple(findings),
        text=text_of(findings),
        timing=str(TIMING_CHOICES.get(described.timing, "")),
        grade=described.grade,
        cause=str(SuspectedCause(described.cause).label) if described.cause else "",
    )

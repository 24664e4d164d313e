"""What a recording's labels add up to. Nothing here touches the database."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from screening.review.choices import CANNOT_TELL, COMBINABLE, LabelRole
from screening.review.labels.findings import in_order
from screening.review.models import Label

# Three clinicians who all hear something different will not be settled by a fourth.
MOST_READERS = 3


@dataclass(frozen=True)
class Decision:
    votes: list[Label]
    """Each clinician's newest label, oldest first."""
    agreed: Label | None
    """The newest vote of a large enough majority, which may be for "cannot tell"."""
    confirmed: Label | None

    @property
    def is_concluded(self) -> bool:
        """Whether clinicians have nothing more to add. A tie gets another reader."""
        tally = Counter(vote.main_finding for vote in self.votes)
        return self.agreed is not None or len(tally) >= MOST_READERS

    @property
    def agreeing(self) -> list[Label]:
        main = self.agreed and self.agreed.main_finding
        return [vote for vote in self.votes if vote.main_finding == main]

    @property
    def findings(self) -> list[str]:
        """All that the agreeing readers heard, and whatever else most readers heard."""
        tally = Counter(finding for vote in self.votes for finding in vote.all_findings)
        most = {each for each in COMBINABLE if tally[each] > max(len(self.votes) / 2, 1)}
        return in_order(most.union(*(vote.all_findings for vote in self.agreeing)))


def decide(labels: Sequence[Label], *, readers: int) -> Decision:
    """`labels` are one recording's standing labels, oldest first.

    A curator's label holds until a clinician's follows it. Clinicians decide by a majority of at
    least `readers` on the main finding. Until they do, a curator's or published label holds if none
    contradicts it.
    """
    clinicians = [label for label in labels if label.role == LabelRole.CLINICIAN]
    newest = {label.author_id: label for label in clinicians}
    votes = [label for label in clinicians if newest[label.author_id] is label]
    agreed = _majority(votes, readers)
    fallback = _last(labels, LabelRole.CURATOR) or _last(labels, LabelRole.PUBLISHED)
    latest = _last(labels, LabelRole.CURATOR, LabelRole.CLINICIAN)
    confirmed = None
    if latest and latest.role == LabelRole.CURATOR:
        confirmed = latest
    elif agreed:
        confirmed = agreed
    elif fallback and all(vote.main_finding == fallback.main_finding for vote in votes):
        confirmed = fallback
    if confirmed and confirmed.finding == CANNOT_TELL:
        confirmed = None
    return Decision(votes, agreed, confirmed)


def _majority(votes: list[Label], readers: int) -> Label | None:
    tally = Counter(vote.main_finding for vote in votes)
    for vote in reversed(votes):
        if tally[vote.main_finding] >= readers and 2 * tally[vote.main_finding] > len(votes):
            return vote
    return None


def _last(labels: Sequence[Label], *roles: LabelRole) -> Label | None:
    return next((label for label in reversed(labels) if label.role in roles), None)

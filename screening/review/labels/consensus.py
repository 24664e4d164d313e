"""What a recording's labels add up to. Nothing here touches the database."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from screening.review.choices import CANNOT_TELL, LabelRole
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
        tally = Counter(vote.finding for vote in self.votes)
        return self.agreed is not None or len(tally) >= MOST_READERS


def decide(labels: Sequence[Label], *, readers: int) -> Decision:
    """`labels` are one recording's standing labels, oldest first.

    A curator's label holds until a clinician's follows it. Clinicians decide by a majority of at
    least `readers`. Until they do, a curator's or published label holds if none contradicts it.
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
    elif fallback and all(vote.finding == fallback.finding for vote in votes):
        confirmed = fallback
    if confirmed and confirmed.finding == CANNOT_TELL:
        confirmed = None
    return Decision(votes, agreed, confirmed)


def _majority(votes: list[Label], readers: int) -> Label | None:
    tally = Counter(vote.finding for vote in votes)
    for vote in reversed(votes):
        if tally[vote.finding] >= readers and 2 * tally[vote.finding] > len(votes):
            return vote
    return None


def _last(labels: Sequence[Label], *roles: LabelRole) -> Label | None:
    return next((label for label in reversed(labels) if label.role in roles), None)

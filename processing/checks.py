"""One answer from the recordings of one person's chest sites."""

from collections.abc import Mapping, Sequence
from typing import Any

from processing.vocabulary import Outcome


def combine(results: Sequence[Mapping[str, Any]]) -> Outcome:
    """A murmur may be heard at one site alone, so one flagged site flags the check."""
    outcomes = {result["outcome"] for result in results}
    for outcome in (Outcome.FLAGGED, Outcome.CLEAR):
        if outcome in outcomes:
            return outcome
    return Outcome.UNUSABLE

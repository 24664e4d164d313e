"""Which channel's answer stands for the file."""

from collections.abc import Sequence

from processing.inference.feature_columns import COLUMN
from processing.results import Screening
from processing.vocabulary import Cause, Outcome

# These say what is wrong with a heart that was heard, so they help more than "no heartbeat".
CAUSES_WITH_A_HEART = {
    Cause.LOW_SAMPLE_RATE,
    Cause.NOISE_GATE,
    Cause.GAIN_CONTROL,
    Cause.WRONG_SPEED,
}


def deciding_channel(results: Sequence[Screening]) -> Screening:
    """A murmur on any channel counts. Otherwise the one with the clearest heart speaks."""
    return max(results, key=_priority)


def _priority(result: Screening) -> tuple[bool | float, ...]:
    flagged = result.outcome == Outcome.FLAGGED
    return (
        flagged,
        (result.murmur_margin or 0) if flagged else 0,
        result.outcome == Outcome.CLEAR,
        result.cause in CAUSES_WITH_A_HEART,
        result.cause != Cause.NOT_SOUND,
        sum(each.end_s - each.start_s for each in result.used_stretches)
        * result.features[COLUMN["best_confidence"]],
        result.features[COLUMN["heart_score"]],
    )

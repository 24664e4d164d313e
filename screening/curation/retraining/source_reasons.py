"""Why a source's candidate passed or did not, in words for its curator."""

from processing.adaptation.rule import Ground, Rates, Ruling
from screening.recordings.models import Source

DOUBTFUL_LABELS = (
    "Nothing was trained, because the labels do not match what the starter hears. They may be "
    "reversed or mixed up, or be diagnoses that the source is not set to learn."
)
ENDINGS = {
    Ground.GAIN: "That is a clear gain.",
    Ground.UNSURE: "That looks better, but with so few people it could be chance.",
    Ground.NO_GAIN: "That is no better.",
    Ground.UNDER_FLOOR: "That is over this source's limit of {limit} false alarms in 100.",
    Ground.BEHIND_STARTER: "That is too far behind the starter, which finds {starter} in 100.",
}


def in_hundred(share: float) -> int:
    return round(100 * share)


def reason_for(ruling: Ruling, source: Source) -> str:
    what = "abnormal recordings" if source.learns_abnormal else "murmurs"
    (found, alarms), (found_before, alarms_before) = map(_counts, (ruling.candidate, ruling.live))
    ending = ENDINGS[ruling.ground].format(
        limit=in_hundred(1 - source.min_specificity),
        starter=in_hundred(ruling.starter.sensitivity),
    )
    return (
        f"The candidate finds {found} in 100 {what} and raises {alarms} false alarms in 100. "
        f"The model that was serving finds {found_before} and raises {alarms_before}. {ending}"
    )


def _counts(rates: Rates) -> tuple[int, int]:
    return in_hundred(rates.sensitivity), in_hundred(1 - rates.specificity)

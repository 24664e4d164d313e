"""One answer from the recordings of one person's chest sites.

Results are in their JSON shape, and may come from any release.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from processing.inference.concerns import RHYTHM_CONCERNS, concerns_of, rhythm_of
from processing.inference.rhythm_model import rhythm_kind
from processing.vocabulary import Concern, Outcome, RhythmKind

Results = Sequence[Mapping[str, Any]]
# Log-odds over the threshold. `python -m processing.training.check_rule` shows what others cost.
SURE_MARGIN, SUPPORTING_MARGIN = 1.0, -0.5
# With fewer recordings, the others say too little against the one that was flagged.
FEWEST_TO_OUTWEIGH = 3


@dataclass(frozen=True)
class CheckResult:
    outcome: Outcome
    concerns: list[Concern]
    rhythm: RhythmKind
    borderline: bool
    """Only one recording was flagged, and only just. With many clear ones, `outcome` is clear."""


def judge_check(results: Results, age_group: str | None = None) -> CheckResult:
    outcome, rhythms = combine(results), _rhythms(results)
    found = {concern for result in results for concern in concerns_of(result, age_group)}
    found |= {RHYTHM_CONCERNS[kind] for kind in rhythms if kind in RHYTHM_CONCERNS}
    if outcome != Outcome.FLAGGED:
        found.discard(Concern.MURMUR)
    order = (RhythmKind.IRREGULAR, RhythmKind.EARLY_BEATS, RhythmKind.REGULAR)
    rhythm = next((kind for kind in order if kind in rhythms), RhythmKind.TOO_FEW_BEATS)
    concerns = [concern for concern in Concern if concern in found]
    return CheckResult(outcome, concerns, rhythm, is_borderline(_margins(results)))


def combine(results: Results) -> Outcome:
    margins = _margins(results)
    if not margins:
        return Outcome.UNUSABLE
    return Outcome.FLAGGED if is_flagged(margins) else Outcome.CLEAR


def is_flagged(
    margins: Sequence[float], sure: float = SURE_MARGIN, supporting: float = SUPPORTING_MARGIN
) -> bool:
    """A murmur may be heard at one site alone, but each further site is a chance for a noise."""
    outweighed = len(margins) >= FEWEST_TO_OUTWEIGH and is_borderline(margins, sure, supporting)
    return max(margins) >= 0 and not outweighed


def is_borderline(
    margins: Sequence[float], sure: float = SURE_MARGIN, supporting: float = SUPPORTING_MARGIN
) -> bool:
    suspect = [margin for margin in margins if margin >= supporting]
    return len(suspect) == 1 and 0 <= suspect[0] < sure


def _margins(results: Results) -> list[float]:
    """Of the answered recordings. One stored without a margin counts as beyond doubt."""
    margins = []
    for result in results:
        given = result.get("murmur_margin")
        size = math.inf if given is None else abs(given)
        if result["outcome"] != Outcome.UNUSABLE:
            margins.append(size if result["outcome"] == Outcome.FLAGGED else -size - 1e-9)
    return margins


def _rhythms(results: Results) -> set[RhythmKind]:
    """Each recording's own, and what those with too few beats show together.

    A steady recording does not cancel an uneven one, since a rhythm can come and go.
    """
    kinds = {rhythm_of(result) for result in results}
    rhythms = [r["rhythm"] for r in results if "changes" in (r.get("rhythm") or {})]
    uneven = [rhythm for rhythm in rhythms if rhythm["uneven_log_odds"] > 0]
    pools = {
        kind: [each for each in uneven if each["if_uneven"] == kind] for kind in RHYTHM_CONCERNS
    }
    if not uneven:
        pools[RhythmKind.REGULAR] = rhythms
    for kind, pool in pools.items():
        log_odds = sum(rhythm["uneven_log_odds"] for rhythm in pool)
        kinds.add(rhythm_kind(kind, log_odds, sum(rhythm["changes"] for rhythm in pool)))
    return kinds

"""The shared model's promotion rule: no worse anywhere, and better somewhere."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from processing.arrays import Mask
from processing.metrics.paired_tests import Difference, auroc_difference, share_difference
from processing.promotion.cases import Answers, HeldOutRows
from processing.vocabulary import Finding

OVERALL, REFERENCE = "all test people", "the reference set"
# With fewer people of a class, one of them moves a figure by more than its margin.
FEWEST_PEOPLE = 20
# The reference set alone cannot show how a model does on this site's recordings.
FEWEST_SITE_PEOPLE = 5
# One-sided 95% to rule out a loss, and 97.5% to claim a gain, as any of several may be claimed.
LOSS_Z, GAIN_Z = 1.645, 1.96


@dataclass(frozen=True)
class Allowance:
    seen: float
    """The loss that may be observed, since even two seeds of one forest disagree a little."""
    possible: float
    """The loss that the comparison must rule out."""


OVERALL_ALLOWANCE, DEVICE_ALLOWANCE = Allowance(0.01, 0.05), Allowance(0.03, 0.10)
# A gain that is certain but smaller than this is not worth changing the model for.
SMALLEST_GAIN = 0.005


class Standing(StrEnum):
    BETTER = "better"
    NO_WORSE = "no_worse"
    UNSURE = "unsure"
    WORSE = "worse"
    TOO_FEW = "too_few"


@dataclass(frozen=True)
class Measure:
    group: str
    name: str
    difference: Difference
    standing: Standing

    def __str__(self) -> str:
        live, candidate = self.difference.live, self.difference.candidate
        return f"{self.name} for {self.group} went from {live:.3f} to {candidate:.3f}"


@dataclass(frozen=True)
class Decision:
    standing: Standing
    reason: str
    measures: list[Measure]

    @property
    def promote(self) -> bool:
        return self.standing == Standing.BETTER


def decide(cases: HeldOutRows, live: Answers, candidate: Answers) -> Decision:
    """A refusal counts against a model, so that it cannot gain by declining hard recordings."""
    measures = [
        Measure(group, name, difference, _standing(difference, people, group))
        for group, members in _groups(cases)
        for name, difference, people in _differences(cases, members, live, candidate)
    ]
    if too_few := shortage(cases):
        return Decision(Standing.TOO_FEW, too_few, measures)
    for standing, opening in (
        (Standing.WORSE, "The candidate is worse for some people, whatever it gains for others"),
        (Standing.UNSURE, "The test cannot rule out that the candidate is worse"),
        (Standing.BETTER, "The candidate is no worse anywhere, and better"),
    ):
        if found := [str(measure) for measure in measures if measure.standing == standing]:
            return Decision(standing, f"{opening}: {'; '.join(found)}.", measures)
    return Decision(Standing.NO_WORSE, "The candidate is no worse, but no better.", measures)


def _groups(cases: HeldOutRows) -> Iterator[tuple[str, Mask]]:
    """The reference set stands alone too: its labels hold even if the site's have gone wrong."""
    yield OVERALL, np.ones(len(cases.rows), dtype=bool)
    yield REFERENCE, cases.is_reference
    for device in np.unique(cases.rows.sources):
        yield f"device {device}", cases.rows.sources == device


def _differences(
    cases: HeldOutRows, members: Mask, live: Answers, candidate: Answers
) -> Iterator[tuple[str, Difference, int]]:
    murmur, normal, artifact = (
        members & (cases.rows.findings == finding)
        for finding in (Finding.MURMUR, Finding.NORMAL, Finding.ARTIFACT)
    )
    for name, chosen, before, after in (
        ("sensitivity", murmur, live.flagged, candidate.flagged),
        ("specificity", normal, live.cleared, candidate.cleared),
        ("refusal of other sounds", artifact, live.refused, candidate.refused),
    ):
        if chosen.any():
            difference = share_difference(cases.rows[chosen], before[chosen], after[chosen])
            yield name, difference, difference.people
    if murmur.any() and normal.any():
        both = murmur | normal
        scores = live.murmur[both], candidate.murmur[both]
        difference = auroc_difference(cases.rows[both], murmur[both], *scores)
        yield "AUROC", difference, min(cases.people(murmur), cases.people(normal))


def _standing(difference: Difference, people: int, group: str) -> Standing:
    allowance = OVERALL_ALLOWANCE if group in (OVERALL, REFERENCE) else DEVICE_ALLOWANCE
    change, error = difference.change, difference.error
    if people < FEWEST_PEOPLE:
        # So few cannot show that a model is no worse, but they can show that it is worse.
        is_clear_loss = change < -max(LOSS_Z * error, allowance.seen)
        return Standing.WORSE if is_clear_loss else Standing.TOO_FEW
    if change < -allowance.seen:
        return Standing.WORSE
    if change - LOSS_Z * error < -allowance.possible:
        return Standing.UNSURE
    return Standing.BETTER if change > max(GAIN_Z * error, SMALLEST_GAIN) else Standing.NO_WORSE


def shortage(cases: HeldOutRows) -> str:
    for whose, members, fewest in (
        ("of this site's own", ~cases.is_reference, FEWEST_SITE_PEOPLE),
        ("in all", np.ones_like(cases.is_reference), FEWEST_PEOPLE),
    ):
        murmurs, normals = (
            cases.people(members & (cases.rows.findings == finding))
            for finding in (Finding.MURMUR, Finding.NORMAL)
        )
        if min(murmurs, normals) < fewest:
            return (
                f"Too few test cases to judge the candidate. Test people {whose}: {murmurs} with "
                f"a murmur and {normals} with normal sounds. {fewest} of each are needed."
            )
    return ""

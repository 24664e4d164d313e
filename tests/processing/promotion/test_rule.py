"""The promotion rule and the weights, on answers with known differences."""

import numpy as np
import pytest

from processing.inference.feature_columns import FEATURE_NAMES
from processing.inference.rows import Rows
from processing.metrics.auroc import auroc
from processing.metrics.paired_tests import auroc_difference
from processing.promotion.cases import Answers, HeldOutRows
from processing.promotion.rule import Standing, decide
from processing.promotion.scorecard import scorecard
from processing.promotion.weighting import cap_contributors, person_weights, review_weights

# Four blocks of 200: a stethoscope's murmurs and normals, which are the reference, then a phone's.
BLOCK = 200
MURMURS, NORMALS, PHONE_MURMURS, PHONE_NORMALS = (np.arange(BLOCK) + n * BLOCK for n in range(4))
IS_MURMUR = np.repeat([True, False, True, False], BLOCK)


def cases(people=None, weights=None):
    count = 4 * BLOCK
    rows = Rows(
        features=np.zeros((count, len(FEATURE_NAMES))),
        findings=np.where(IS_MURMUR, "murmur", "normal"),
        people=np.arange(count) if people is None else people,
        sources=np.repeat(["stethoscope", "phone"], 2 * BLOCK),
        names=np.arange(count),
        weights=np.ones(count) if weights is None else weights,
    )
    return HeldOutRows(rows, rows.sources == "stethoscope")


def wrong_on(*places, refusing=()):
    flagged, refused = IS_MURMUR.copy(), np.zeros(len(IS_MURMUR), dtype=bool)
    for chosen in places:
        flagged[chosen] = ~IS_MURMUR[chosen]
    refused[list(refusing)] = True
    return Answers(flagged & ~refused, refused, IS_MURMUR * 1.0, flagged.astype(int))


def test_a_clear_gain_with_no_loss_is_promoted():
    decision = decide(cases(), wrong_on(PHONE_NORMALS[:40]), wrong_on(PHONE_NORMALS[:10]))
    assert decision.promote
    assert "specificity for device phone went from 0.800 to 0.950" in decision.reason


@pytest.mark.parametrize(
    ("live", "candidate", "standing"),
    [
        ([MURMURS[:20]], [MURMURS[:20]], Standing.NO_WORSE),
        ([MURMURS[:20]], [MURMURS[:17]], Standing.NO_WORSE),
        ([NORMALS[:80]], [MURMURS[:10]], Standing.WORSE),
        ([MURMURS[:80]], [NORMALS[:10]], Standing.WORSE),
        ([MURMURS[:80]], [PHONE_MURMURS[:10]], Standing.WORSE),
        ([PHONE_MURMURS[:80]], [MURMURS[:4]], Standing.WORSE),
        ([MURMURS[:90], NORMALS[:50]], [MURMURS[90:180]], Standing.UNSURE),
    ],
    ids=[
        "same",
        "chance gain",
        "sensitivity",
        "specificity",
        "one device",
        "reference",
        "too much churn",
    ],
)
def test_anything_short_of_a_safe_gain_is_not_promoted(live, candidate, standing):
    decision = decide(cases(), wrong_on(*live), wrong_on(*candidate))
    assert (decision.standing, decision.promote) == (standing, False)


def test_refusing_recordings_counts_as_getting_them_wrong():
    hard = NORMALS[:40]
    assert not decide(cases(), wrong_on(hard), wrong_on(refusing=hard)).promote
    assert decide(cases(), wrong_on(), wrong_on(refusing=hard)).standing == Standing.WORSE


def test_many_recordings_of_one_person_are_one_piece_of_evidence():
    people = np.arange(4 * BLOCK)
    people[NORMALS[:40]] = NORMALS[0]
    assert decide(cases(), wrong_on(NORMALS[:40]), wrong_on()).promote
    assert not decide(cases(people), wrong_on(NORMALS[:40]), wrong_on()).promote


def test_too_few_test_people_keep_the_live_model_however_good_the_candidate():
    people = np.arange(4 * BLOCK)
    people[PHONE_MURMURS] = PHONE_MURMURS[0] + PHONE_MURMURS % 4
    decision = decide(cases(people), wrong_on(NORMALS[:100]), wrong_on())
    assert not decision.promote
    assert "Too few test cases" in decision.reason
    assert "4 with a murmur" in decision.reason


def test_a_device_with_few_people_blocks_a_promotion_only_with_a_clear_loss():
    people = np.arange(4 * BLOCK)
    people[PHONE_MURMURS] = PHONE_MURMURS[0] + PHONE_MURMURS % 10
    live = wrong_on(MURMURS[:90])
    assert decide(cases(people), live, wrong_on(PHONE_MURMURS[:100:10])).promote
    assert decide(cases(people), live, wrong_on(PHONE_MURMURS[:10])).standing == Standing.WORSE


def test_weights_recover_the_true_sensitivity_when_clear_results_are_only_sampled():
    # Of 380 murmurs the model missed 200, and a 5% sample brought 10 of those to review.
    strata = ["sampled"] * 10 + ["flagged"] * 180
    weights = np.zeros(4 * BLOCK)
    weights[MURMURS[:190]] = review_weights(strata, {"sampled": 0.05, "flagged": 1})
    weights[NORMALS] = 1
    card = scorecard(cases(weights=weights), wrong_on(MURMURS[:10]))
    assert card["sensitivity"] == pytest.approx(180 / 380, abs=1e-3)


def test_the_paired_auroc_matches_the_plain_one_with_ties():
    random = np.random.default_rng(0)
    live, candidate = ((IS_MURMUR * gap + random.normal(size=800)).round(1) for gap in (1, 2))
    difference = auroc_difference(cases().rows, IS_MURMUR, live, candidate)
    assert difference.live == pytest.approx(auroc(IS_MURMUR, live))
    assert difference.candidate == pytest.approx(auroc(IS_MURMUR, candidate))
    assert 0.01 < difference.error < 0.03


def test_no_contributor_ends_above_their_share_and_small_ones_are_untouched():
    contributors = ["large"] * 5000 + ["medium"] * 600 + ["small"] * 10
    weights = cap_contributors(np.ones(5610), contributors, np.full(5610, 0.25), other_weight=1000)
    total = 1000 + weights.sum()
    assert weights[:5000].sum() / total == pytest.approx(0.25)
    assert weights[5000:5600].sum() / total == pytest.approx(0.25)
    assert weights[5600:].tolist() == [1] * 10


def test_one_person_counts_as_eight_recordings_at_most():
    assert person_weights(["a"] * 16 + ["b"]).tolist() == [0.5] * 16 + [1]

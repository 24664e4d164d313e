import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from processing.checks import combine, judge_check
from processing.inference.rhythm_model import rhythm_kind

UNUSABLE = {"outcome": "unusable"}


def site(margin=-4.0, log_odds=-3.0, changes=20, if_uneven="irregular"):
    rhythm = {"uneven_log_odds": log_odds, "changes": changes, "if_uneven": if_uneven}
    return {
        "outcome": "flagged" if margin >= 0 else "clear",
        "murmur_margin": margin,
        "rhythm": {**rhythm, "kind": rhythm_kind(if_uneven, log_odds, changes)},
    }


@pytest.mark.parametrize(
    ("margins", "outcome", "borderline"),
    [
        ([-4, -4, -4, -4], "clear", False),
        ([3, -4, -4, -4], "flagged", False),
        ([0.2, 0.1, -4, -4], "flagged", False),
        ([0.2, -0.2, -4, -4], "flagged", False),
        ([0.2, -4, -4, -4], "clear", True),
        ([0.2, -4], "flagged", True),
        ([0.2], "flagged", True),
        ([-0.1, -0.1], "clear", False),
    ],
)
def test_one_faint_site_among_many_is_borderline(margins, outcome, borderline):
    check = judge_check([*map(site, margins), UNUSABLE])
    assert (check.outcome, check.borderline) == (outcome, borderline)
    assert check.concerns == (["murmur"] if outcome == "flagged" else [])


def test_results_stored_without_the_newer_fields_keep_their_meaning():
    uneven = {"outcome": "clear", "rhythm": {"regular": False, "variation": 0.3}}
    check = judge_check([{"outcome": "flagged"}, uneven, {"outcome": "clear"}, site()])
    assert (check.outcome, check.concerns) == ("flagged", ["murmur", "irregular_rhythm"])
    assert combine([UNUSABLE]) == combine([]) == "unusable"


def test_short_uneven_recordings_add_up_to_a_concern():
    short = site(log_odds=0.8, changes=4)
    assert (judge_check([short]).rhythm, judge_check([short]).concerns) == ("too_few_beats", [])
    assert judge_check([short, short]).concerns == ["irregular_rhythm"]


sites = st.just(UNUSABLE) | st.builds(
    site,
    st.floats(-3, 3),
    st.floats(-2, 2),
    st.integers(3, 12),
    st.sampled_from(["irregular", "early_beats"]),
)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(sites, max_size=5), sites)
def test_a_further_recording_never_takes_evidence_away(results, further):
    def murmur_level(check):
        return 1 if check.borderline else 2 * (check.outcome == "flagged")

    before, after = judge_check(results), judge_check([*results, further])
    assert murmur_level(after) >= murmur_level(before)
    assert set(before.concerns) - {"murmur"} <= set(after.concerns)

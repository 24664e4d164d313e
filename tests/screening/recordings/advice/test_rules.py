"""The pure function: nothing but a final review calms it."""

from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from processing.vocabulary import AgeGroup, MurmurTiming, RhythmKind
from screening.recordings.choices import Symptom
from screening.recordings.results.advice import situation as situations
from screening.recordings.results.advice.rules import RULES, advise, step_for
from screening.recordings.results.advice.situation import Review, Situation
from screening.recordings.results.advice.table import advice_page
from screening.recordings.results.wording.steps import CLINICIANS_STEPS, Level

seeded = settings(max_examples=250, derandomize=True, deadline=None, database=None)


def heard(
    outcome="clear", rate_bpm=70, rhythm="regular", margin=5.0, timing="mid-systolic", **more
):
    return {
        "outcome": outcome,
        "heart_rate_bpm": rate_bpm,
        "rhythm": rate_bpm and {"regular": rhythm == "regular", "kind": rhythm},
        "murmur_margin": margin if outcome == "flagged" else -5.0,
        "murmur": {"timing": timing, "loudness": "soft"} if outcome == "flagged" else None,
        **more,
    }


RESULTS = st.builds(
    heard,
    outcome=st.sampled_from(["clear", "clear", "flagged", "unusable"]),
    rate_bpm=st.sampled_from([70, 95, 100, 35, 45, 61, 118, 133, 200, None]),
    rhythm=st.sampled_from(["regular", "regular", *RhythmKind]),
    margin=st.sampled_from([0.01, 5.0]),
    timing=st.sampled_from(MurmurTiming),
)
STEPS = st.sampled_from(list(CLINICIANS_STEPS.values()))
OPEN_REVIEWS = st.builds(Review, STEPS, st.just(False))
SYMPTOMS = st.sampled_from(Symptom.values[::-1])
SITUATIONS = st.builds(
    Situation,
    results=st.lists(RESULTS, max_size=5),
    age_group=st.sampled_from(["", *AgeGroup]),
    symptoms=st.just(()) | st.just(()) | st.tuples(SYMPTOMS),
    review=st.none() | OPEN_REVIEWS,
    is_pending=st.booleans(),
    failures=st.sampled_from([0, 3]),
    is_own_heart=st.booleans(),
)


def assert_no_calmer(before, after):
    first, second = advise(before), advise(after)
    assert second.step.level >= first.step.level
    assert set(second.urgent_reasons) >= set(first.urgent_reasons)
    if first.step.level > Level.NONE:
        assert second.step.tone != "calm"


@seeded
@given(SITUATIONS, SYMPTOMS)
def test_a_further_symptom_never_calms_the_advice(before, symptom):
    assert_no_calmer(before, replace(before, symptoms=[*before.symptoms, symptom]))


@seeded
@given(SITUATIONS, RESULTS)
def test_a_further_recording_never_calms_the_advice(before, result):
    assert_no_calmer(before, replace(before, is_pending=True))
    assert_no_calmer(before, replace(before, results=[*before.results, result], is_pending=False))


@seeded
@given(SITUATIONS, RESULTS)
def test_a_further_concern_never_calms_the_advice(rest, result):
    plain = result | {"outcome": "clear", "murmur": None, "rhythm": None, "heart_rate_bpm": None}
    before = replace(rest, results=[*rest.results, plain | {"murmur_margin": -5.0}])
    assert_no_calmer(before, replace(rest, results=[*rest.results, result]))


@seeded
@given(SITUATIONS, OPEN_REVIEWS)
def test_a_review_that_is_not_final_never_calms_the_advice_and_is_never_ignored(rest, review):
    reviewed = replace(rest, review=review)
    assert_no_calmer(replace(rest, review=None), reviewed)
    assert advise(reviewed).step.level >= review.step.level


@seeded
@given(SITUATIONS)
def test_green_needs_a_clear_recording_and_nothing_else_to_say(situation):
    if advise(situation).step.tone == "calm":
        outcomes = {each["outcome"] for each in situation.results}
        assert "clear" in outcomes and "flagged" not in outcomes
        assert not (situation.symptoms or situation.concerns or situation.is_pending)


def test_a_final_review_calms_anything_but_an_emergency():
    review = Review(CLINICIANS_STEPS[Level.NONE], is_final=True)
    murmur = Situation([heard("flagged")], "infant", review=review)
    assert advise(murmur).step.tone == "calm"
    assert advise(replace(murmur, symptoms=["blue_skin"])).step.code == "emergency"


def test_the_rules_run_from_the_most_pressing_and_can_be_found_again():
    levels = [rule.step.level for rule in RULES]
    assert levels == sorted(levels, reverse=True)
    for step in [*(rule.step for rule in RULES[:-2]), *CLINICIANS_STEPS.values()]:
        assert step_for(step.code, step.level) == step


@pytest.mark.parametrize("clear_sites", [0, 1, 3])
def test_a_faint_sound_gets_one_step_however_many_sites_are_clear(clear_sites):
    results = [heard("flagged", margin=0.01), *[heard()] * clear_sites]
    assert advise(Situation(results, "adult")).step.code == "faint_sound"


def test_an_unreliable_concern_is_kept_from_the_public(monkeypatch):
    results = [heard(rate_bpm=130, extra_sounds_s=[1.0, 2.0])]
    advice = advise(Situation(results, "infant"))
    assert (advice.concerns, advice.step.code) == ([], "nothing")
    monkeypatch.setattr(situations, "CLINICIAN_ONLY", frozenset())
    assert advise(Situation(results, "infant")).concerns == ["extra_sound"]
    assert advise(Situation(results, "adult")).step.tone != "calm"
    assert advise(Situation([results[0] | {"heart_rate_bpm": 70}])).step.code == "extra_sound"


def test_the_published_table_is_current():
    page = Path(__file__).parents[4] / "docs" / "advice.md"
    assert page.read_text() == advice_page(), "Run: lubdub advice_table > docs/advice.md"

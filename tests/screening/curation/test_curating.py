"""Browsing, editing, inspecting and monitoring."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from processing.inference.feature_columns import FEATURE_NAMES
from processing.inference.model import murmur_share
from screening.curation.models import Exclusion, Fingerprint
from screening.curation.quality import bulk_actions
from screening.recordings.analysis.model_versions import starter
from screening.recordings.models import Analysis, ModelVersion, Recording
from screening.review.models import Referral
from tests.screening.curation.labelled_rows import plant

API = "/api/v1/curation"


@pytest.fixture
def api(client_for, curator):
    return client_for(curator)


def listed(api, query):
    return {row["id"] for row in api.get(f"{API}/recordings/?{query}").json()["results"]}


def ids(*recordings):
    return {str(each.pk) for each in recordings}


def act(api, action, *recordings, **fields):
    body = {"action": action, "recording_ids": list(ids(*recordings))} | fields
    return api.post(f"{API}/recordings/actions/", body, "application/json").json()


def test_filters_combine_and_an_uploads_file_name_stays_private(api, real_rows):
    murmur, normal = plant(real_rows(1, 1), fold=1, site="AV", original_name="ward/7.wav")
    [phone] = plant(real_rows(1, 0), device="phone", original_name="ward/Secret.wav")
    assert listed(api, "finding=murmur") == ids(murmur, phone)
    assert listed(api, "finding=murmur&device=Phone") == ids(phone)
    assert listed(api, "site=AV&device=clinic&since=2020-01-01") == ids(murmur, normal)
    assert listed(api, "name=ward") == ids(murmur, normal)
    assert listed(api, "consent=publication") == set()
    for url in (f"{API}/recordings/", "/curation/recordings/", f"/curation/recordings/{phone.pk}/"):
        assert "Secret" not in api.get(url).text


def test_relabelling_excluding_and_restoring_are_kept_in_the_history(api, real_rows, curator):
    murmur, normal = plant(real_rows(1, 1), fold=1)
    assert act(api, "relabel", murmur, normal, new_finding="normal", note="Hum") == {"changed": 1}
    assert act(api, "exclude", murmur) == {"changed": 1}
    assert listed(api, "excluded=true&finding=normal") == ids(murmur)
    assert act(api, "restore", murmur, normal) == {"changed": 1}
    history = api.get(f"{API}/recordings/{murmur.pk}/").json()["history"]
    assert [(event["text"], event["note"]) for event in history[:4]] == [
        ("Restore", ""),
        ("Exclude", ""),
        ("Relabel from Murmur to Normal heart sounds", "Hum"),
        ("Label: Murmur", ""),
    ]
    assert history[0]["by"] == curator.email
    assert act(api, "relabel", murmur)["code"] == "no_finding"


def test_known_answers_are_added_and_retired_in_bulk(api, real_rows):
    recordings = plant(real_rows(1, 1), fold=1)
    assert act(api, "add_known_answer", *recordings) == {"changed": 2}
    assert act(api, "retire_known_answer", recordings[0]) == {"changed": 1}
    assert Recording.objects.get(known_answer__is_active=True) == recordings[1]


def test_an_action_on_everything_reaches_only_what_the_filter_matches(api, real_rows, monkeypatch):
    murmur, *_ = plant(real_rows(1, 2), fold=1)
    monkeypatch.setattr(bulk_actions, "MAX_RECORDINGS", 2)
    everything = {"action": "exclude", "everything": "on"}
    api.post("/curation/recordings/?finding=misspelt", everything)
    assert "Narrow the filter" in api.post("/curation/recordings/", everything, follow=True).text
    api.post("/curation/recordings/?finding=murmur", everything)
    assert Exclusion.objects.get().recording == murmur


def test_the_browser_takes_the_same_queries_for_any_number_of_rows(
    api, real_rows, django_assert_max_num_queries
):
    plant(real_rows(30, 30), fold=1)
    with django_assert_max_num_queries(10):
        assert "1 to 50 of 60" in api.get("/curation/recordings/").text


def test_the_balance_counts_people_and_says_what_is_missing(api, real_rows):
    rows = real_rows(4, 100)
    plant(replace(rows, people=[0, 0, *range(2, 104)]), device="phone", site="MV")
    balance = api.get(f"{API}/balance/").json()
    [phone] = balance["dimensions"][0]["groups"]
    assert {"finding": "murmur", "recordings": 4, "people": 3} in phone["findings"]
    needs = {(need["group"], need["finding"]): need["people"] for need in balance["needs"]}
    assert (needs["Device: Phone", "murmur"], needs["Chest site: Aortic", "normal"]) == (3, 0)
    assert ("Device: Phone", "normal") not in needs


@pytest.mark.parametrize("fold", [0, 1], ids=["test people", "training people"])
def test_inspection_finds_a_wrong_label_and_a_copy_and_review_gets_them(
    api, real_rows, small_forests, run_jobs, fold
):
    rows = real_rows(40, 40)
    order = np.argsort(murmur_share(starter().probabilities(rows.features)))
    rows = rows[[*order[:10], order[-1]]]
    *right, wrong = plant(replace(rows, findings=["normal"] * 11), fold=fold)
    bits = Fingerprint.objects.get(recording=right[0]).bits
    Fingerprint.objects.filter(recording=right[1]).update(bits=bits)
    api.post(f"{API}/inspections/")
    assert run_jobs().result["inspected"] == 11
    assert listed(api, "suspect=wrong_label") == ids(wrong)
    assert ids(wrong) <= listed(api, "suspect=outlier")
    assert listed(api, "suspect=copy") == ids(right[1])
    assert listed(api, f"copies_of={right[1].pk}") == ids(*right[:2])
    api.post("/curation/recordings/?suspect=wrong_label", {"action": "review", "everything": "on"})
    assert Referral.objects.get(recording=wrong).reason == "suspect_label"
    act(api, "relabel", wrong, new_finding="murmur")
    assert listed(api, "suspect=wrong_label") == set()


def test_monitoring_shows_shares_agreement_and_drift_by_device(api, real_rows):
    rows, long_ago = real_rows(20, 60), timezone.now() - timedelta(days=40)
    moved = rows.features.copy()
    moved[:, -1] += 10 * moved[:, -1].std()
    plant(rows, device="phone", created_at=long_ago)
    recent = plant(replace(rows, features=moved), device="phone")
    plant(rows, fold=1)
    Analysis.objects.update(outcome="clear")
    Analysis.objects.filter(recording__in=recent[10:30]).update(outcome="flagged")
    Analysis.objects.filter(recording__in=recent[-8:]).update(outcome="unusable")
    summary = api.get(f"{API}/monitoring/").json()
    [device], [agreement], [drift] = (summary[key] for key in ("devices", "agreement", "drift"))
    assert (device["recordings"], device["flagged_share"], device["unusable_share"]) == (
        80,
        0.25,
        0.1,
    )
    assert sum(week["recordings"] for week in summary["weeks"]) == 160
    assert (agreement["flagged"], agreement["flagged_agreed_share"]) == (20, 0.5)
    assert (drift["shifted"], drift["features"][0]["name"]) == (1, FEATURE_NAMES[-1])
    assert "25.0%" in api.get("/curation/monitoring/").text


def test_monitoring_never_scores_a_model_on_recordings_that_it_could_have_learnt(api, real_rows):
    plant(real_rows(2, 0))
    retrained = ModelVersion.objects.create(name="site-1", file="site-1.npz")
    plant(real_rows(1, 0))
    Analysis.objects.update(model_version=retrained, outcome="flagged")
    [agreement] = api.get(f"{API}/monitoring/").json()["agreement"]
    assert (agreement["model"], agreement["flagged"]) == ("site-1", 1)

from dataclasses import replace

import numpy as np
import pytest
from django.core.management import CommandError

from screening.curation.models import Candidate, Job
from screening.curation.retraining import promotion, shared_candidate
from screening.curation.selections import unpack_ids
from screening.recordings.analysis.model_versions import live_model, starter_version
from screening.recordings.choices import Purpose
from screening.recordings.models import ModelVersion
from screening.recordings.privacy.consents import withdraw_consent
from tests.screening.curation.labelled_rows import plant


@pytest.fixture
def step(client_for, curator):
    def take(version_id, decision):
        url = f"/api/v1/curation/models/{version_id}/steps/"
        return client_for(curator).post(url, {"decision": decision})

    return take


@pytest.fixture
def awaiting(command, labelled_site, poor_model, client_for, curator):
    policy = {"promotion": "approval"}
    client_for(curator).put("/api/v1/curation/policy/", policy, "application/json")
    result = command("retrain", "--json")
    assert (result["decision"], result["live"]) == ("awaiting_approval", "poor")
    return result["version_id"]


def test_a_site_with_no_labels_trains_nothing(command):
    result = command("retrain", "--json")
    assert (result["decision"], result["promoted"], result["candidate"]) == ("skipped", False, None)


def test_a_better_model_goes_live_and_one_click_rolls_it_back(
    command, labelled_site, poor_model, make_recording, client_for, curator
):
    earlier = make_recording()
    result = command("retrain", "--json", "--seed", 7)
    assert (result["promoted"], result["live"], result["seed"]) == (True, "site-1", 7), result
    assert make_recording().analysis.result["model"] == "site-1"
    earlier.refresh_from_db()
    assert earlier.analysis.model_version == poor_model

    client = client_for(curator)
    page = client.get(f"/curation/models/{result['version_id']}/").text
    assert "The candidate is no worse anywhere, and better" in page
    assert "Roll back to poor" in page
    for name in ("roc", "calibration", "confusion", "importance"):
        picture = client.get(f"/curation/models/{result['version_id']}/{name}.png")
        assert picture.content.startswith(b"\x89PNG")
    evidence = client.get(f"/api/v1/curation/models/{result['version_id']}/").json()["evidence"]
    assert [part["recordings"] for part in evidence["used"]][1::2] == [12, 12]

    client.post(f"/curation/models/{poor_model.pk}/", {"step": "roll_back"})
    assert make_recording().analysis.result["model"] == "poor"
    assert command("retrain", "--json")["decision"] == "skipped"


def test_a_model_trained_on_flipped_labels_is_not_promoted_and_cannot_be_forced(
    command, small_forests, real_rows, step
):
    rows = real_rows(150, 150)
    for fold in (0, 1):
        plant(replace(rows, findings=np.roll(rows.findings, 150)), fold=fold)
    result = command("retrain", "--json")
    assert (result["decision"], result["live"]) == ("kept", starter_version().name)
    assert "The candidate is worse" in result["reason"]
    for decision in ("approve", "roll_back"):
        assert step(result["version_id"], decision).status_code == 409


def test_with_too_few_test_people_it_says_so_and_trains_nothing(command, real_rows, poor_model):
    plant(real_rows(2, 2), fold=1)
    result = command("retrain", "--json")
    assert (result["decision"], result["live"], result["candidate"]) == ("skipped", "poor", None)
    assert result["shared"]["reason"].startswith("Too few test cases")


def test_a_withdrawal_retires_the_shared_model_and_reaches_the_next(
    command, labelled_site, poor_model
):
    leaving, *staying = labelled_site
    assert command("retrain", "--json")["live"] == "site-1"
    withdraw_consent(heart_check=leaving.heart_check, purpose=Purpose.TRAINING)
    result = command("retrain", "--json")
    assert "site-1" in result["retired"]
    assert result["live"] != "site-1"
    candidate = Candidate.objects.get(pk=result["shared"]["version_id"])
    assert unpack_ids(candidate.recording_ids) == {each.pk for each in staying}


def test_a_site_can_require_approval(awaiting, step, curator):
    assert step(awaiting, "approve").json()["is_serving"]
    assert Candidate.objects.get().decided_by == curator
    assert step(awaiting, "decline").status_code == 409


def test_approval_is_refused_once_the_comparison_or_the_consent_no_longer_holds(
    awaiting, step, labelled_site, poor_model
):
    step(starter_version().pk, "roll_back")
    assert "live model has changed" in step(awaiting, "approve").json()["detail"]
    step(poor_model.pk, "roll_back")
    withdraw_consent(heart_check=labelled_site[0].heart_check, purpose=Purpose.TRAINING)
    assert "withdrawn" in step(awaiting, "approve").json()["detail"]
    assert step(awaiting, "decline").json()["verdict"] == "declined"
    assert live_model()[0] == poor_model


def test_a_damaged_file_is_never_put_live(awaiting, step, poor_model, client_for, curator):
    from screening.recordings.analysis import model_versions

    with ModelVersion.objects.get(pk=awaiting).file.open("wb") as file:
        file.write(b"damaged")
    model_versions._load.cache_clear()
    assert step(awaiting, "approve").json()["code"] == "damaged_model"
    assert live_model()[0] == poor_model
    assert "cannot be used" in client_for(curator).get(f"/curation/models/{awaiting}/").text


def test_a_crash_at_the_last_step_leaves_the_live_model_and_no_trace(
    command, labelled_site, poor_model, monkeypatch
):
    def crash(*arguments):
        raise MemoryError

    monkeypatch.setattr(promotion, "_decide", crash)
    with pytest.raises(CommandError, match="safe to try again"):
        command("retrain")
    assert live_model()[0] == poor_model
    assert not Candidate.objects.exists()


def test_a_run_that_is_cancelled_while_training_promotes_nothing(
    command, labelled_site, poor_model, monkeypatch
):
    train = shared_candidate.train_model

    def cancel_and_train(*arguments, **options):
        Job.objects.update(status="cancelled")
        return train(*arguments, **options)

    monkeypatch.setattr(shared_candidate, "train_model", cancel_and_train)
    with pytest.raises(CommandError, match="cancelled"):
        command("retrain")
    assert live_model()[0] == poor_model


def test_reanalysis_keeps_the_old_analysis_and_sends_a_new_flag_to_review(
    poor_model, make_recording, heart_wav, work_off, step, client_for, curator, settings
):
    settings.REVIEW_SAMPLE_SHARE = 0
    recording = make_recording(heart_wav(murmur="holosystolic"))
    step(starter_version().pk, "roll_back")
    everything = {"action": "reanalyse", "everything": "on"}
    client_for(curator).post("/curation/recordings/?status=done", everything)
    work_off()
    outcomes = recording.analyses.order_by("pk").values_list("outcome", flat=True)
    assert list(outcomes) == ["clear", "flagged"]
    assert recording.heart_check.cases.get().reason == "newly_flagged"

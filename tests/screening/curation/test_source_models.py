"""A source's labels give that source, and no other, a better model."""

from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest
from django.apps import apps

from screening.curation.models import Candidate, Policy
from screening.curation.retraining.source_labels import load_source_labels
from screening.curation.retraining.source_rows import SourceRows
from screening.curation.retraining.training_data import bring_up_to_date
from screening.recordings.analysis import model_versions
from screening.recordings.analysis.model_versions import live_model, starter
from screening.recordings.models import Check, ModelVersion, Recording
from screening.recordings.privacy.consents import withdraw_consent
from screening.recordings.privacy.erasure import erase_recording
from screening.recordings.sources.accuracy import measured_accuracy
from screening.recordings.sources.diagnoses import set_diagnosis
from screening.recordings.sources.managing import change_source
from screening.recordings.sources.naming import find_source, named_source
from screening.review.models import ConfirmedLabel
from tests.screening.curation.labelled_rows import plant
from tests.support.clinic_rows import clinic_rows, flipped

pytestmark = pytest.mark.usefixtures("db", "small_forests")


@pytest.fixture
def retrain(command):
    return lambda *flags: command("retrain", "--json", *flags)


@pytest.fixture
def clinic():
    return plant(clinic_rows(), fold=1)


@pytest.fixture
def curating(client_for, curator):
    return client_for(curator)


def serving(name="clinic"):
    return live_model(find_source(name))[0]


def labels_of(name):
    bring_up_to_date(lambda *progress: None)
    return next(each for each in load_source_labels() if each.source.name == name)


def test_a_clinics_labels_give_it_a_model_that_serves_nobody_else(
    clinic, retrain, make_recording, curating
):
    result = retrain()
    assert (result["promoted"], result["candidate"]) == (True, "clinic-1"), result
    assert result["live"] == starter().name
    own, other = make_recording(source="Clinic"), make_recording(source="elsewhere")
    assert [x.analysis.result["model"] for x in (own, other)] == ["clinic-1", starter().name]
    accuracy = measured_accuracy(own)
    assert accuracy.sensitivity.value == result["sources"][0]["after"]["sensitivity"]
    assert (accuracy.people_with, measured_accuracy(other)) == (20, None)

    page = curating.get("/curation/models/").text
    assert "Its own model" in page
    assert "Murmurs found" in page
    url = f"/curation/models/{result['version_id']}/"
    assert "a clear gain" in curating.get(url).text
    assert curating.get(f"{url}importance.png").content.startswith(b"\x89PNG")
    assert curating.get(f"/api/v1{url}").json()["is_serving"]

    curating.post(url, {"step": "use_shared"})
    assert (retrain()["decision"], serving().name) == ("skipped", starter().name)
    curating.post(url, {"step": "roll_back"})
    assert serving().name == "clinic-1"


def test_the_live_model_is_judged_by_its_held_out_answers(clinic, retrain):
    first = retrain("--seed", 1)["sources"][0]
    again = retrain("--force", "--seed", 1)["sources"][0]
    assert (again["decision"], again["against"]) == ("kept", "clinic-1")
    assert again["before"] == first["after"]
    Candidate.objects.update(held_out_flags=bytes(len(clinic)))
    flagged, is_known = SourceRows.load(labels_of("clinic")).held_out_flags(serving())
    assert is_known.all()
    assert not flagged.any()


@pytest.mark.parametrize("spoil", ["flip", "shuffle", "nothing to gain"])
def test_labels_that_offer_no_gain_promote_nothing(spoil, retrain):
    rows = clinic_rows()
    spoilt = {
        "flip": flipped(rows),
        "shuffle": replace(rows, findings=np.random.default_rng(0).permutation(rows.findings)),
        "nothing to gain": clinic_rows(quiet=0),
    }
    plant(spoilt[spoil], fold=1)
    assert retrain()["sources"][0]["decision"] == "kept"
    assert serving().name == starter().name


def test_too_few_labels_are_named_before_training_with_a_link_to_the_cases(retrain, curating):
    recordings = plant(clinic_rows(healthy=4), fold=1)
    Check.objects.update(age_group="adult")
    ConfirmedLabel.objects.filter(recording__in=recordings[-4:]).delete()
    import_module("screening.recordings.migrations.0005_assign_sources").assign(apps, None)
    [card] = curating.get("/curation/models/").context["cards"]
    assert card.next_step.text == "Label 3 more healthy adults"
    assert set(curating.get(card.next_step.url).context["recordings"]) == set(recordings[-4:])
    assert "Label 3 more healthy adults" in retrain()["reason"]
    assert not Candidate.objects.exists()


@pytest.mark.parametrize("how", ["withdraw", "erase"])
def test_a_withdrawal_retires_the_model_and_the_rest_train_its_successor(
    how, clinic, retrain, curating
):
    old = retrain()["version_id"]
    if how == "erase":
        erase_recording(recording=clinic[0])
    else:
        withdraw_consent(heart_check=clinic[0].heart_check, purpose="training")
    result = retrain()
    assert (result["retired"], serving().name) == (["clinic-1"], "clinic-2")
    assert result["training_recordings"] == len(clinic) - 1
    answer = curating.post(f"/api/v1/curation/models/{old}/steps/", {"decision": "roll_back"})
    assert answer.json()["code"] == "retired_model"


def test_diagnoses_are_learnt_only_while_the_curator_says_so(retrain, curating):
    rows = clinic_rows()
    recordings = plant(rows, fold=1)
    ConfirmedLabel.objects.filter(finding="murmur").update(finding="abnormal")
    ConfirmedLabel.objects.filter(recording=recordings[0]).delete()
    set_diagnosis(heart_check=recordings[0].heart_check, is_abnormal=True, actor=None)
    assert "let it learn diagnoses" in retrain()["reason"]
    url = f"/curation/sources/{find_source('clinic').pk}/"
    settings = {"name": "clinic", "most_false_alarms": 15}
    curating.post(url, settings | {"learns_abnormal": "on"})
    result = retrain()
    assert (result["promoted"], result["training_recordings"]) == (True, len(rows))
    assert "Abnormal hearts found" in curating.get(url).text
    curating.post(url, settings)
    retrain()
    assert serving().name == starter().name


def test_a_model_that_new_labels_show_to_be_worse_than_the_starter_is_dropped(clinic, retrain):
    retrain()
    Candidate.objects.update(held_out_flags=bytes(len(clinic)))
    ConfirmedLabel.objects.filter(recording__in=clinic[20:40]).delete()
    assert "taken out of service" in retrain()["reason"]
    assert serving().name == starter().name


def test_each_sources_candidate_waits_for_its_own_approval(clinic, retrain, curating):
    Policy.objects.create(pk=1, promotion="approval")
    plant(clinic_rows(seed=1), fold=1, source="other")
    first, second = retrain()["sources"]
    assert first["decision"] == second["decision"] == "awaiting_approval"
    curating.post(f"/curation/models/{first['version_id']}/", {"step": "approve"})
    assert (serving().name, serving("other").name) == ("clinic-1", starter().name)


def test_the_shared_model_takes_over_from_a_damaged_file(clinic, retrain):
    with ModelVersion.objects.get(pk=retrain()["version_id"]).file.open("wb") as file:
        file.write(b"damaged")
    model_versions._load.cache_clear()
    assert serving().name == starter().name


def test_a_reviewed_clear_result_stands_for_those_that_nobody_reviewed():
    recordings = plant(clinic_rows(quiet=0, healthy=50), device="phone")
    ConfirmedLabel.objects.filter(recording__in=recordings[28:]).delete()
    name = "Phones, age not given"
    assert labels_of(name).shortage()
    ConfirmedLabel.objects.filter(recording__in=recordings[:10]).update(finding="normal")
    assert labels_of(name).shortage() == "Label 1 more person whom the model cleared"
    rows = SourceRows.load(labels_of(name)).rows
    weights = dict(zip(rows.names, rows.weights, strict=True))
    flagged, cleared = (weights[str(recordings[at].pk)] for at in (0, 20))
    assert cleared / flagged == pytest.approx(100 / 8)


def test_one_household_counts_as_one_person(owner):
    plant(clinic_rows(), owner=owner, device="phone")
    assert labels_of("Phones, age not given").people(has_finding=True) == 1


def test_a_curator_renames_and_merges_sources_through_the_api(clinic, curating):
    labels_of("clinic")
    ward = named_source("ward")
    url = f"/api/v1/curation/sources/{ward.pk}/"
    for wrong in ({"min_specificity": 1}, {"min_specificity": "NaN"}, {"name": " "}):
        assert curating.patch(url, wrong, "application/json").status_code == 400
    assert curating.patch(url, {"name": "Ward 3"}, "application/json").json()["name"] == "Ward 3"
    merge = f"/api/v1/curation/sources/{find_source('clinic').pk}/merge/"
    assert curating.post(merge, {"into": ward.pk}).json()["people_with"] == 20
    assert Recording.objects.filter(assigned_source=ward).count() == len(clinic)
    assert len(curating.get("/api/v1/curation/sources/").json()["sources"]) == 1


def test_a_new_floor_makes_the_next_run_look_again(clinic, retrain):
    retrain()
    change_source(source=find_source("clinic"), min_specificity=0.6, actor=None)
    assert retrain()["decision"] != "skipped"

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from screening.celery import app
from screening.recordings.analysis.age_changes import ANALYSE
from screening.recordings.analysis.analysing import save_analysis
from screening.recordings.models import Analysis, ModelVersion
from screening.recordings.people import update_check
from screening.recordings.results.answers import advice_for
from screening.recordings.sources.naming import public_source
from screening.recordings.tasks import analyse_recording
from tests.screening.review import case_rows

pytestmark = pytest.mark.django_db


def step_at(age_group, heart_check):
    update_check(heart_check=heart_check, age_group=age_group, symptoms=[])
    return advice_for(heart_check).step.code


def test_a_recording_is_analysed_again_for_an_adult_and_is_not_green_meanwhile(
    client, send, work_off
):
    heart_check = send()
    assert step_at("adult", heart_check) == "wait"
    assert "data-progress-url" in client.get(heart_check.get_absolute_url()).text
    work_off()
    recording = heart_check.recordings.get()
    assert (recording.analysis.age_group, recording.analyses.count()) == ("adult", 2)
    assert advice_for(heart_check).step.code == "nothing"
    assert app.signature(ANALYSE).name == analyse_recording.name


def test_a_murmur_that_the_same_model_flags_only_in_an_adult_is_told_and_reviewed():
    heart_check = case_rows.check("normal")
    step_at("adult", heart_check)
    case_rows.analyse(heart_check.recordings.get(), "murmur")
    assert advice_for(heart_check).step.code == "murmur"
    assert heart_check.cases.get().is_waiting


def test_a_murmur_stays_in_the_advice_while_it_is_analysed_again():
    assert step_at("adult", case_rows.check("murmur")) == "murmur"


@pytest.mark.parametrize(("has_own_model", "step"), [(True, "wait"), (False, "nothing")])
def test_a_childs_age_matters_only_if_its_source_has_a_model(has_own_model, step):
    source = public_source("", "adolescent")
    ModelVersion.objects.create(name="own", source=source, is_live=has_own_model)
    assert step_at("adolescent", case_rows.check("normal")) == step


def test_an_age_corrected_while_the_engine_listens_is_not_missed():
    heart_check = case_rows.check(age_group="adult")
    recording = heart_check.recordings.create(size_bytes=1)
    version, heard = ModelVersion.objects.create(name="dictated"), case_rows.screening("normal")
    save_analysis(recording=recording, version=version, screening=heard, age_group="")
    assert heart_check.recordings.get().status == "queued"


def test_a_stored_analysis_takes_the_age_of_its_check():
    for age_group in ("adult", "", "child"):
        case_rows.check("normal", age_group=age_group)
    Analysis.objects.update(age_group="")
    migration = import_module("screening.recordings.migrations.0008_analysis_age_group")
    migration.copy_ages(apps, SimpleNamespace(connection=connection))
    assert [each.age_group for each in Analysis.objects.order_by("pk")] == ["adult", "", "child"]

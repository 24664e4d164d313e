"""A site that was in use before an upgrade brought new networks."""

import json
from dataclasses import replace

import pytest
from django.utils import timezone

from processing.audio.encode import wav_bytes
from processing.simulation import simulate
from screening.curation.models import Job, SourceRun
from screening.curation.retraining.upgrade import TRY_AGAIN_AFTER, outdated_live_versions
from screening.curation.tasks import sweep_jobs
from screening.launch import screen
from screening.recordings.analysis import model_versions
from screening.recordings.models import Analysis, ModelVersion
from screening.recordings.sources.managing import change_source
from screening.recordings.sources.naming import find_source

REFUSALS = ("outdated_model", "never_live")
KINDS = [(55, None, "normal"), (130, "holosystolic", "abnormal"), (130, None, "abnormal")]


@pytest.fixture
def old_versions(make_recording):
    """The earlier starter with an answer of its own, and a live model that the site grew."""
    recording = make_recording()
    grown = model_versions.add_version(model=replace(model_versions.starter(), name="site-1"))
    model_versions.make_live(version=grown)
    ModelVersion.objects.filter(file="").update(name="starter-1")
    ModelVersion.objects.update(feature_version="1")
    Analysis.objects.update(feature_version="1", features=Analysis.pack_features([0.0] * 95))
    return recording, list(ModelVersion.objects.all())


def test_the_new_starter_serves_and_old_answers_stay(old_versions, make_recording):
    earlier, _ = old_versions
    assert (
        make_recording().analysis.model_version.name == model_versions.starter().name != "starter-1"
    )
    assert Analysis.objects.get(recording=earlier).model_version.name == "starter-1"


def test_outdated_models_are_shown_as_such_and_cannot_return(old_versions, client_for, curator):
    client = client_for(curator)
    page = client.get("/curation/models/").text
    assert page.count("Outdated") == 2
    assert "Roll back" not in page
    for version in old_versions[1]:
        assert "cannot serve" in client.get(f"/curation/models/{version.pk}/").text
        url = f"/api/v1/curation/models/{version.pk}/steps/"
        assert client.post(url, {"decision": "roll_back"}).json()["code"] in REFUSALS
        assert model_versions.live_model()[0] == model_versions.starter_version()


@pytest.fixture
def diagnosed_clinic(tmp_path):
    """Simulated. Half of its patients have a murmur, and the others only a fast heart."""
    folder = tmp_path / "Echo clinic"
    folder.mkdir()
    lines = ["file,person,label"]
    for seed in range(21):
        rate_bpm, murmur, label = KINDS[seed % 3]
        heart = simulate(duration_s=6, heart_rate_bpm=rate_bpm + seed, murmur=murmur, seed=seed)
        (folder / f"{seed}.wav").write_bytes(wav_bytes(heart.sound))
        lines.append(f"{seed}.wav,{seed},{label}")
    (folder / "labels.csv").write_text("\n".join(lines))
    return folder


def test_a_sources_model_is_carried_across_an_upgrade_by_itself(
    command, diagnosed_clinic, heart_wav, run_jobs, capsys
):
    fast_heart = heart_wav(heart_rate_bpm=140, seed=99)
    command("import_dataset", diagnosed_clinic)
    change_source(source=find_source("Echo clinic"), learns_abnormal=True, actor=None)
    assert command("retrain", "--json")["promoted"]
    sweep_jobs()
    assert not Job.objects.filter(status="queued").exists()

    ModelVersion.objects.filter(file="").update(name="starter-1")
    ModelVersion.objects.update(feature_version="1")
    Analysis.objects.update(feature_version="1", features=Analysis.pack_features([0.0] * 95))
    SourceRun.objects.update(digest="of the earlier release")
    screen.run([str(fast_heart)], as_json=True, source="echo_clinic")
    printed = capsys.readouterr()
    assert json.loads(printed.out)["model"] == model_versions.starter().name
    assert "from an earlier release" in printed.err

    sweep_jobs()
    assert run_jobs().result["promoted"]
    screen.run([str(fast_heart)], as_json=True, source="echo_clinic", age_group="adult")
    answer = json.loads(capsys.readouterr().out)
    assert (answer["model"], answer["outcome"]) == ("echo-clinic-2", "flagged")
    assert answer["unusual_sound"]
    assert Analysis.objects.filter(feature_version="1").count() == 21
    assert not outdated_live_versions().exists()


def test_a_cancelled_upgrade_run_is_not_started_again_at_once(old_versions):
    sweep_jobs()
    assert Job.objects.update(status="cancelled") == 1
    sweep_jobs()
    assert Job.objects.count() == 1
    Job.objects.update(created_at=timezone.now() - TRY_AGAIN_AFTER)
    sweep_jobs()
    assert Job.objects.count() == 2

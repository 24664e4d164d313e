"""A site that was in use before an upgrade brought new networks."""

from dataclasses import replace

import pytest

from screening.recordings.analysis import model_versions
from screening.recordings.models import Analysis, ModelVersion

REFUSALS = ("outdated_model", "never_live")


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

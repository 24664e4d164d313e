"""Comparing methods on the site's data, and a recording's features under each."""

import csv

from processing.methods import get_method
from screening.curation.models import Job
from screening.recordings.privacy.erasure import erase_recording
from screening.review.hooks import recording_links

FORM = {"methods": ["short-time-psd"], "protocol": "people", "task": "murmur"}


def test_a_curator_gets_tables_plots_and_a_csv(command, make_table, client_for, curator, run_jobs):
    command("import_dataset", make_table([{"label": label} for label in ["normal", "murmur"] * 5]))
    client = client_for(curator)
    client.post("/curation/methods/", FORM | {"classifier": "random-forest"})
    job = run_jobs()
    page = client.get(job.get_absolute_url()).text
    assert "10 recordings of 10 people" in page
    table = client.get(f"{job.get_absolute_url()}comparison.csv").text
    accuracy = next(x for x in csv.DictReader(table.splitlines()) if x["measure"] == "accuracy")
    assert f"<td>{float(accuracy['value']):.3f} (" in page
    assert client.get(f"{job.get_absolute_url()}scores.png").content.startswith(b"\x89PNG")


def test_too_little_data_or_a_wrong_classifier_gets_a_message(client_for, curator, run_jobs):
    client, url = client_for(curator), "/api/v1/curation/comparisons/"
    refused = client.post(url, FORM | {"classifier": "oracle"}, "application/json")
    assert "has no classifier 'oracle'" in refused.json()["detail"]
    assert client.post(url, FORM, "application/json").status_code == 202
    assert "Too few people" in run_jobs().error


def test_a_clinician_follows_the_workbench_link_to_each_methods_features(
    client_for, clinician, make_recording, run_jobs, monkeypatch
):
    # Some of the others use librosa, which compiles for half a minute in a new data folder.
    methods = [get_method("lubdub"), get_method("short-time-psd")]
    monkeypatch.setattr("screening.curation.methods.method_features.list_methods", lambda: methods)
    recording, client = make_recording(), client_for(clinician)
    url = dict(link(recording) for link in recording_links)["Features under each method"]
    assert "Waiting for a worker" in client.get(url).text
    run_jobs()
    page = client.get(url).text
    body = client.get(f"/api/v1/curation/recordings/{recording.pk}/features/").json()
    for method, found in zip(methods, body["methods"], strict=True):
        assert len(found["features"]) >= len(method.feature_names)
        assert f"<dt>{method.feature_names[0]}</dt>" in page
    erase_recording(recording=recording)
    assert not Job.objects.exists()

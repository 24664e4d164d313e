import io
import zipfile
from collections import defaultdict

import pytest
from django.core.management import CommandError

from processing.datasets import read_dataset
from screening.curation.models import Exclusion, Job
from screening.recordings.choices import Purpose
from screening.recordings.models import Recording
from screening.recordings.privacy.consents import give_consent, withdraw_consent
from screening.recordings.privacy.erasure import erase_recording
from screening.review.labels.readings import label_directly


@pytest.fixture
def shareable(make_recording, heart_wav, clinician):
    def make(seed, purpose=Purpose.PUBLICATION, finding="normal", **fields):
        recording = make_recording(heart_wav(seed=seed, duration_s=5), **fields)
        give_consent(heart_check=recording.heart_check, purpose=purpose, wording="Yes")
        if finding:
            label_directly(recording=recording, reader=clinician, finding=finding)
        return recording

    return make


def people_and_labels():
    people = defaultdict(list)
    for each in Recording.objects.select_related("annotation", "heart_check"):
        said = each.annotation
        kept = (said.sha256, said.label, said.fold, said.site, said.diagnosis, said.states)
        people[each.heart_check.person_id].append((*kept, each.licence, each.credit))
    return sorted(map(sorted, people.values()))


def test_importing_an_export_restores_the_same_labels_and_people(command, shared, tmp_path):
    command("import_dataset", shared / "layouts/circor")
    before = people_and_labels()
    command("export_dataset", tmp_path / "out")
    assert command("import_dataset", tmp_path / "out", "--json")["duplicates"] == 12
    for recording in Recording.objects.all():
        erase_recording(recording=recording)
    assert command("import_dataset", tmp_path / "out", "--json")["imported"] == 12
    assert people_and_labels() == before
    assert "Oliveira et al." in (tmp_path / "out/DATASHEET.md").read_text()


def test_only_real_labelled_recordings_with_consent_to_publication_leave(
    command, shareable, make_table, tmp_path
):
    wanted = shareable(0, finding="murmur")
    shareable(1, purpose=Purpose.TRAINING)
    shareable(2, finding=None, uploader_label="murmur")
    shareable(3, origin="simulated")
    withdraw_consent(heart_check=shareable(4).heart_check, purpose=Purpose.PUBLICATION)
    Exclusion.objects.create(recording=shareable(5))
    command("import_dataset", make_table([{"label": "normal"}]), "--private")
    command("export_dataset", tmp_path / "out")
    [entry] = read_dataset(tmp_path / "out").entries
    assert (entry.label, entry.extra["original_sha256"]) == ("murmur", wanted.sha256)


def test_an_export_names_nobody_and_holds_no_formula(
    command, shareable, make_table, owner, tmp_path
):
    mine = shareable(0, owner=owner, name="Secret.wav", note="Secret")
    row = {"file": "Secret.wav", "person": "Secret", "ward": "Secret", "diagnosis": "=1+1"}
    command("import_dataset", make_table([{"label": "murmur"} | row]))
    command("export_dataset", tmp_path / "out")
    files = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    everything = b"".join(path.name.encode() + path.read_bytes() for path in files).lower()
    for private in ("secret", "example.org", str(mine.pk), str(mine.heart_check.person_id)):
        assert private.encode() not in everything
    assert b",'=1+1," in everything


def test_an_export_never_writes_into_a_folder_in_use(command, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(CommandError, match="not an empty folder"):
        command("export_dataset", tmp_path)


@pytest.mark.parametrize("leaving", ["withdraws", "erases"])
def test_a_stored_export_goes_when_someone_in_it_leaves(
    leaving, client_for, curator, shareable, run_jobs, django_capture_on_commit_callbacks
):
    recording, client = shareable(0), client_for(curator)
    client.post("/api/v1/curation/exports/")
    job = run_jobs()
    url = f"/api/v1/curation/jobs/{job.pk}/files/dataset.zip"
    names = zipfile.ZipFile(io.BytesIO(client.get(url).getvalue())).namelist()
    assert f"lubdub-{job.result['version']}/audio/000001.flac" in names
    with django_capture_on_commit_callbacks(execute=True):
        if leaving == "erases":
            erase_recording(recording=recording)
        else:
            withdraw_consent(heart_check=recording.heart_check, purpose=Purpose.PUBLICATION)
        assert client.get(url).status_code == 410
    assert not job.file.storage.exists(job.file.name)


def test_an_export_that_is_cancelled_at_its_last_step_leaves_no_zip(
    client_for, curator, run_jobs, monkeypatch, settings
):
    def cancel(ids):
        assert list(settings.MEDIA_ROOT.glob("jobs/*.zip"))
        Job.objects.update(status="cancelled")
        return b""

    monkeypatch.setattr("screening.curation.transfer.exporting.pack_ids", cancel)
    client_for(curator).post("/api/v1/curation/exports/")
    job = run_jobs()
    assert job.status == "cancelled"
    assert not (settings.MEDIA_ROOT / job.file_name("zip")).exists()

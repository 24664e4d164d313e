import csv
import json
import shutil
import zipfile

import pytest
from django.core.management import CommandError

from screening.curation.models import Annotation
from screening.curation.transfer import import_entries
from screening.recordings.choices import Purpose
from screening.recordings.models import Check, Person, Recording
from screening.review.models import Case
from tests.support.live_site import LiveSite

ROWS = [
    {"label": "normal", "person": "1", "site": "aortic", "age": "34"},
    {"label": "Murmur", "person": "1", "site": "mitral", "age": "34", "grade": "3"},
    {"label": "normal", "person": "2", "site": "aortic", "age": "5"},
]


def test_the_commands_work_on_a_fresh_folder_with_nothing_running(tmp_path, make_table):
    site = LiveSite(tmp_path)
    done = site.manage("import_dataset", make_table(ROWS), "--json")
    assert (done.stderr, done.returncode) == ("", 0)
    assert json.loads(done.stdout) == {"imported": 3, "duplicates": 0, "skipped": []}
    decoded = list(site.data_dir.glob("files/recordings/*/*.decoded.flac"))
    assert len(decoded) == 3


def test_people_sites_labels_and_consent_are_kept(command, make_table, work_off):
    command("import_dataset", make_table(ROWS))
    work_off()
    murmur = Recording.objects.get(confirmed__finding="murmur")
    assert (murmur.site, murmur.heart_check.age_group, murmur.source) == ("MV", "adult", "clinic")
    assert murmur.confirmed.label.grade == 3
    assert (Person.objects.count(), Check.objects.count()) == (2, 2)
    assert Recording.objects.consented(Purpose.TRAINING).count() == 3
    assert not Case.objects.exists()


def test_a_person_stored_with_a_thousands_mark_gets_their_later_recordings(command, make_table):
    earlier = Person.objects.create(import_key="clinic-1,001")
    rows = [{"label": "normal", "person": person} for person in ("1,001", "1001", "1,002")]
    command("import_dataset", make_table(rows))
    assert Recording.objects.filter(heart_check__person=earlier).count() == 2
    keys = Person.objects.values_list("import_key", flat=True)
    assert sorted(keys) == ["clinic-1001", "clinic-1002"]


def test_a_published_layout_keeps_its_annotations_and_terms(command, shared):
    assert command("import_dataset", shared / "layouts/physionet2016", "--json")["imported"] == 6
    abnormal = Recording.objects.filter(confirmed__finding="abnormal", source="physionet-a").first()
    assert "Liu et al." in abnormal.credit
    assert "citation" in abnormal.licence
    assert abnormal.annotation.quality in ("good", "poor")
    assert abnormal.annotation.diagnosis
    assert {state for _, _, state in abnormal.annotation.states} == {1, 2, 3, 4}


def test_each_bad_file_is_skipped_with_its_reason_and_the_rest_go_in(command, make_table):
    folder = make_table([*ROWS, {"label": "whooshy"}, {"label": "normal"}, {"label": "murmur"}])
    (folder / "4.wav").write_bytes(b"not audio at all")
    shutil.copy(folder / "0.wav", folder / "5.wav")
    result = command("import_dataset", folder, "--json")
    reasons = {skip["file"]: skip["reason"] for skip in result["skipped"]}
    assert (result["imported"], result["duplicates"], set(reasons)) == (3, 1, {"3.wav", "4.wav"})
    assert '"whooshy" is not known' in reasons["3.wav"]
    assert Person.objects.count() == 2


def test_a_preview_stores_nothing_and_a_second_run_adds_nothing(command, make_table):
    folder = make_table(ROWS)
    preview = command("import_dataset", folder, "--preview", "--json")
    assert (preview["imported"], preview["labels"]) == (3, {"normal": 2, "murmur": 1})
    assert not Recording.objects.exists()
    command("import_dataset", folder)
    again = command("import_dataset", folder, "--json")
    assert again == {"imported": 0, "duplicates": 3, "skipped": []}


def test_an_import_that_stops_halfway_through_a_recording_resumes(command, make_table, monkeypatch):
    folder, label = make_table(ROWS), import_entries.add_published_label

    def stop_at_the_murmur(**fields):
        if fields["finding"] == "murmur":
            raise KeyboardInterrupt
        return label(**fields)

    with monkeypatch.context() as patch, pytest.raises(CommandError, match="Run it again"):
        patch.setattr(import_entries, "add_published_label", stop_at_the_murmur)
        command("import_dataset", folder)
    assert (Recording.objects.count(), Annotation.objects.count()) == (2, 1)
    assert command("import_dataset", folder, "--json")["imported"] == 2
    assert Recording.objects.count() == Recording.objects.exclude(confirmed=None).count() == 3


def test_text_that_a_database_would_refuse_is_stored(command, make_table):
    row = {"label": "normal", "person": "x" * 300, "source": "s" * 300, "licence": "l" * 900}
    assert command("import_dataset", make_table([row]), "--json")["imported"] == 1


def test_a_folder_that_is_no_data_set_gets_a_message(command, tmp_path):
    with pytest.raises(CommandError, match="No audio files"):
        command("import_dataset", tmp_path)


def test_a_zip_is_previewed_then_imported_and_deleted(
    client_for, curator, make_table, zipped, run_jobs, settings
):
    archive, client = zipped(make_table(ROWS)), client_for(curator)
    with zipfile.ZipFile(archive, "a") as packed:
        packed.writestr("../=escape.wav", b"x")
    with archive.open("rb") as file:
        client.post("/api/v1/curation/imports/", {"file": file})
    job = run_jobs()
    assert (job.status, job.result["imported"], Recording.objects.count()) == ("previewed", 3, 0)
    skips = client.get(f"/api/v1/curation/jobs/{job.pk}/files/skipped.csv")
    assert "outside" in list(csv.reader(skips.text.splitlines()))[1][2]
    stored = settings.MEDIA_ROOT / job.file.name
    assert client.post(f"/api/v1/curation/jobs/{job.pk}/confirm/").status_code == 202
    assert run_jobs().status == "done"
    assert Recording.objects.count() == 3
    assert not Recording.objects.consented(Purpose.PUBLICATION).exists()
    assert not stored.exists()
    assert not list(settings.FILE_UPLOAD_TEMP_DIR.glob("zip-*"))


def test_a_file_that_is_no_zip_or_is_cut_short_gets_a_message(
    client_for, curator, tmp_path, run_jobs
):
    def upload(content):
        (tmp_path / "set.zip").write_bytes(content)
        with (tmp_path / "set.zip").open("rb") as file:
            return client_for(curator).post("/curation/transfer/", {"file": file})

    assert "This is not a zip file" in upload(b"RIFF").text
    upload(b"PK\3\4 and no more")
    job = run_jobs()
    assert (job.status, job.file.name) == ("failed", "")
    assert "damaged or incomplete" in job.error

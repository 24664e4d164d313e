import io
import json

import numpy as np
import pytest
import soundfile
from django.core.management import CommandError, call_command

from screening.curation.models import Job
from screening.curation.transfer.exporting import publishable
from screening.recordings.choices import Purpose
from screening.recordings.models import Person, Recording, Source
from screening.recordings.privacy.consents import withdraw_consent
from screening.review.labels.imported_labels import relabel
from screening.review.models import Case
from tests.processing.datasets.test_zip_names import windows_zip

ROWS = [{"label": "normal"}] * 3


def with_table(folder, text):
    (folder / "labels.csv").write_text(text)
    return folder


def facts():
    columns = ("heart_check__person__import_key", "confirmed__finding")
    return list(Recording.objects.order_by("original_name").values_list(*columns))


@pytest.fixture
def upload(client_for, curator, zipped, run_jobs):
    """Gives the client, and the job once it has been previewed."""

    def send(folder):
        client = client_for(curator)
        with zipped(folder).open("rb") as file:
            client.post("/curation/transfer/", {"file": file})
        return client, run_jobs()

    return send


def test_a_mapping_made_in_the_preview_is_reused_by_the_command(
    upload, make_table, run_jobs, command, tmp_path
):
    folder = with_table(make_table(ROWS), "Kind;Ton;Herz\n7;0.wav;<b>laut\n7;1.wav;ok")
    client, job = upload(folder)
    url = job.get_absolute_url()
    assert "Nothing can be imported yet" in client.get(url).text
    choices = {"map": "", "column_0": "person", "column_1": "file", "column_2": "label"}
    client.post(url, choices)
    run_jobs()
    assert "&lt;b&gt;laut" in client.get(url).text
    client.post(url, choices | {"value_0": "murmur", "value_1": "normal"})
    assert run_jobs().result["labels"] == {"murmur": 1, "normal": 1}
    client.post(url, {"confirm": "new"})
    assert "tables" not in run_jobs().result
    with_table(folder, "Kind;Ton;Herz\n8;2.wav;OK")
    assert command("import_dataset", folder, "--json")["imported"] == 1
    assert facts() == [("clinic-7", "murmur"), ("clinic-7", "normal"), ("clinic-8", "normal")]

    other = folder.rename(tmp_path / "other")
    (tmp_path / "saved.json").write_bytes(client.get(f"{url}lubdub-mapping.json").content)
    with pytest.raises(CommandError, match="--mapping"):
        command("import_dataset", other)
    for mapping in ("Clinic", tmp_path / "saved.json"):
        assert command("import_dataset", other, "--mapping", mapping, "--json")["duplicates"] == 1


def test_the_api_takes_a_mapping_and_refuses_a_bad_one(
    client_for, curator, make_table, zipped, run_jobs
):
    archive = zipped(with_table(make_table(ROWS[:1]), "file,Herz\n0.wav,normal"))
    for meaning, status in (("colour", 400), ("label", 202)):
        with archive.open("rb") as file:
            data = {"file": file, "mapping": json.dumps({"columns": {"Herz": meaning}})}
            assert client_for(curator).post("/api/v1/curation/imports/", data).status_code == status
    assert run_jobs().result["imported"] == 1


def test_unlabelled_audio_goes_to_review_and_not_into_exports(command, make_table, work_off):
    folder = with_table(make_table(ROWS), "file,label,MRN\n0.wav,normal,7\n1.wav,,7")
    assert command("import_dataset", folder, "--review-unlabelled", "--json")["imported"] == 3
    work_off()
    asked = Case.objects.filter(is_waiting=True).values_list("referrals__recording__original_name")
    assert sorted(asked) == [("1.wav",), ("2.wav",)]
    assert [recording.original_name for recording in publishable()] == ["0.wav"]


def test_a_corrected_table_changes_nothing_until_asked_to(command, make_table, curator):
    folder = make_table(ROWS)
    command("import_dataset", folder)
    before = facts()
    relabel(
        recording=Recording.objects.get(original_name="2.wav"), finding="normal", curator=curator
    )
    with_table(folder, "file,label,MRN\n0.wav,murmur,7\n1.wav,normal,7\n2.wav,S3,8")
    assert '0.wav: label from "normal" to "murmur"' in command("import_dataset", folder)
    assert command("import_dataset", folder, "--preview", "--update", "--json")["updated"] == 3
    assert facts() == before
    assert command("import_dataset", folder, "--update", "--json")["updated"] == 3
    assert facts() == [("clinic-7", "murmur"), ("clinic-7", "normal"), ("clinic-8", "normal")]
    assert Person.objects.count() == 2
    with_table(folder, "file,label\n0.wav,murmur\n1.wav,normal\n2.wav,S3")
    again = command("import_dataset", folder, "--update", "--json")
    assert again == {"imported": 0, "duplicates": 3, "skipped": []}


def test_a_recording_that_leaves_its_check_keeps_its_consents_and_its_review(
    command, make_table, upload, run_jobs, work_off
):
    table = "file,label,MRN,site\n0.wav,normal,7,apex\n1.wav,,{},LLSB"
    folder = with_table(make_table(ROWS[:2]), table.format(7))
    command("import_dataset", folder, "--review-unlabelled")
    work_off()
    withdraw_consent(heart_check=Case.objects.get().heart_check, purpose=Purpose.PUBLICATION)
    client, job = upload(with_table(folder, table.format(8)))
    choices = {f"column_{at}": each for at, each in enumerate(("file", "label", "person", "site"))}
    choices |= {"value_0": "normal", "review_unlabelled": "on", "map": ""}
    client.post(job.get_absolute_url(), choices)
    run_jobs()
    assert "Update 1 recording" in client.get(job.get_absolute_url()).text
    client.post(job.get_absolute_url(), {"confirm": ""})
    assert "corrections" not in run_jobs().result
    assert facts() == [("clinic-7", "normal"), ("clinic-8", None)]
    assert Case.objects.get(is_waiting=True).heart_check.person.import_key == "clinic-8"
    counts = [Recording.objects.consented(purpose).count() for purpose in Purpose]
    assert dict(zip(Purpose, counts, strict=True)) == {Purpose.TRAINING: 2, Purpose.PUBLICATION: 0}


def test_a_discarded_preview_keeps_none_of_the_tables_cells(upload, make_table):
    client, job = upload(with_table(make_table(ROWS[:1]), "file,label,MRN\n0.wav,normal,H4711"))
    assert "H4711" in json.dumps(job.result)
    client.post(job.get_absolute_url(), {"cancel": ""})
    assert "H4711" not in json.dumps(Job.objects.get().result)


def test_the_command_reads_wfdb_from_a_windows_zip(command, make_table, tmp_path):
    samples, rate_hz = soundfile.read(make_table(ROWS[:1]) / "0.wav", dtype="int16")
    files = {
        "клиника/шум.hea": f"r 1 {rate_hz}\nr.dat 16 1 16 0 0 0 0 PCG\n",
        "клиника/r.dat": samples.astype("<i2").tobytes(),
        "клиника/t.csv": "шум,abnormal".encode("cp1251"),
    }
    (archive := tmp_path / "a.zip").write_bytes(windows_zip("cp866", files).getvalue())
    assert command("import_dataset", archive, "--learn-abnormal", "--json")["imported"] == 1
    with Recording.objects.get().original.open("rb") as file:
        assert np.array_equal(soundfile.read(file, dtype="int16")[0], samples)
    assert Source.objects.get(name="клиника").learns_abnormal
    assert command("import_dataset", archive, "--json")["duplicates"] == 1


def test_the_command_prints_one_line_for_each_kind_of_warning(command, make_table):
    rows = "".join(f"0.wav,normal,7,elbow {number}\n" for number in range(870))
    folder = with_table(make_table(ROWS[:1]), f"file,label,MRN,site\n{rows}")
    for verbosity, lines in ((1, 1), (2, 870)):
        streams = {"stdout": io.StringIO(), "stderr": io.StringIO()}
        call_command("import_dataset", folder, "--preview", verbosity=verbosity, **streams)
        assert len(streams["stderr"].getvalue().splitlines()) == lines

"""Writes the files in `released-data`, by running the code of release ee3c6c3.

    git worktree add /tmp/lubdub-release ee3c6c3
    python tests/compatibility/write_released_data.py /tmp/lubdub-release

The imports below are the release's. All sound is simulated, and every account is made up. The files
stand for what users have stored, so never write them again to make a test pass. A later release
gets a script and a folder of its own.
"""

import io
import json
import os
import shutil
import socket
import sys
import tempfile
import uuid
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

OUT = Path(__file__).resolve().parent / "released-data"
PASSWORD = "a made-up password"
# So that no link runs out while the files are in use.
FAR_OFF = datetime(2100, 1, 1, tzinfo=UTC)
SEEDS = count(1)


def heart(murmur=None, **options):
    from processing.audio.encode import wav_bytes
    from processing.simulation import simulate

    seed = next(SEEDS)
    simulation = {"duration_s": 6, "rate_hz": 2000, "heart_rate_bpm": 62 + 2 * seed} | options
    path = Path(f"heart-{seed}.wav")
    path.write_bytes(wav_bytes(simulate(murmur=murmur, seed=seed, **simulation).sound))
    return path


def work_off():
    from screening.recordings.analysing import analyse

    from screening.curation import running
    from screening.curation.models import Job
    from screening.recordings.models import Recording

    for recording in Recording.objects.filter(status="queued").order_by("created_at"):
        analyse(recording_id=recording.pk)
    for job in Job.objects.filter(status="queued"):
        running.run(job.pk)
        job.refresh_from_db()
        assert job.status == "done", job.error


def add_accounts():
    from screening.accounts.models import User

    create = User.objects.create_user
    return SimpleNamespace(
        person=create("person@example.org", PASSWORD),
        clinician=create("clinician@example.org", is_clinician=True),
        curator=create("curator@example.org", is_curator=True),
        administrator=User.objects.create_superuser("administrator@example.org"),
    )


def add_home_checks(users):
    """A murmur that a clinician confirmed, a clear check, and a visitor's that awaits review."""
    from screening.recordings.uploads import add_recording, new_check

    from screening.recordings import consents, people, sharing
    from screening.recordings.models import Check, ShareLink
    from screening.review import answers, readings

    me = people.person_for(owner=users.person, visitor=None, is_self=True)
    own = Check(person=me)
    people.update_check(heart_check=own, age_group="adult", symptoms=["palpitations"])
    details = {"uploader": users.person, "device": "phone", "name": "Herztöne.wav"}
    murmur = add_recording(audio=heart("holosystolic"), heart_check=own, site="MV", **details)
    quiet = add_recording(audio=heart(), heart_check=own, site="AV", note="Sitting", **details)
    later = Check(person=me, age_group="adult")
    add_recording(audio=heart(), heart_check=later, uploader_label="normal", **details)
    visitors = new_check(visitor=uuid.uuid4(), age_group="child")
    keyed = add_recording(audio=heart("holosystolic"), heart_check=visitors, site="TV")
    add_recording(audio=heart(noise=5.0), heart_check=visitors, site="PV")
    work_off()
    for heart_check in (own, later):
        for purpose in ("training", "publication"):
            consents.agree(heart_check=heart_check, purpose=purpose, basis="self")
    consents.withdraw_consent(heart_check=later, purpose="publication")
    consents.agree(heart_check=visitors, purpose="training", basis="guardian")
    answers.request_review(heart_check=visitors, note="She tires quickly.")
    labels = [
        {"recording_id": murmur.recording.pk, "finding": "murmur", "grade": 3},
        {"recording_id": quiet.recording.pk, "finding": "normal"},
    ]
    case = own.cases.get()
    message = "Please see your doctor."
    readings.answer(
        case=case, reader=users.clinician, labels=labels, message=message, turn=case.turn
    )
    sharing.revoke_share(link=sharing.share_check(heart_check=own))
    link = sharing.share_url(sharing.share_check(heart_check=own))
    ShareLink.objects.update(expires_at=FAR_OFF)
    return {
        "reviewed_check": str(own.pk),
        "message": message,
        "share_path": link[link.index("/", len("http://")) :],
        "keyed_recording": str(keyed.recording.pk),
        "access_key": keyed.access_key,
    }


def add_patients(users):
    from screening.review.known_answers import add_known_answer
    from screening.review.patient_uploads import add_patient_check

    def file(path):
        return SimpleNamespace(name=path.name, temporary_file_path=lambda: str(path))

    common = {"device": "stethoscope", "consent_to_training": True, "consent_to_publication": True}
    for fields in (
        {"reference": "P-1", "age_group": "adult", "audio_av": file(heart())},
        {
            "reference": "P-2",
            "age_group": "infant",
            "symptoms": ["poor_feeding"],
            "audio_tv": file(heart("holosystolic", heart_rate_bpm=130)),
            "finding_tv": "murmur",
        },
    ):
        heart_check = add_patient_check(clinician=users.clinician, fields=common | fields)
    work_off()
    add_known_answer(recording=heart_check.recordings.get(), actor=users.curator)


def curate(users):
    """An import, a relabelling, an exclusion, finished jobs and a live model of the site's own."""
    from django.core.management import call_command
    from processing.rows import starter_rows

    from screening.curation import editing, jobs, promoting
    from screening.curation.models import Candidate
    from screening.recordings.models import Recording

    Path("ward").mkdir()
    table = ["file,label,person,site,age_group,licence"]
    for number, label in enumerate(["normal", "murmur", "normal"]):
        path = Path(shutil.move(heart("holosystolic" if label == "murmur" else None), "ward"))
        table.append(f"{path.name},{label},w{number},MV,adult,CC0-1.0")
    Path("ward/labels.csv").write_text("\n".join(table))
    call_command("import_dataset", "ward")
    work_off()
    last = Recording.objects.filter(original_name=path.name)
    editing.apply_action(
        action="relabel", recordings=last, actor=users.curator, finding="extra_sound"
    )
    editing.apply_action(action="exclude", recordings=last, actor=users.curator, note="Too short")
    promoting.set_promotion(promotion="automatic", actor=users.administrator)
    jobs.add_job(kind="retrain", actor=users.curator, options={"force": True, "seed": 1})
    with (
        patch.multiple("processing.training.forest", TREES=12, TREES_A_FOLD=6),
        patch("screening.curation.material.starter_rows", lambda: starter_rows()[::8]),
    ):
        work_off()
    # So small a forest does not pass the promotion rule by itself.
    promoting.settle(candidate=Candidate.objects.get(), passed=True)
    for kind in ("inspect", "export"):
        jobs.add_job(kind=kind, actor=users.curator)
    work_off()


def write_files(users):
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connection
    from processing.model import save_model
    from processing.rows import Rows, save_rows
    from screening.recordings.takeout import write_takeout
    from screening.recordings.versions import live_model

    from screening.curation.models import Job
    from screening.recordings.models import Analysis

    version, model = live_model()
    assert version.file
    save_model(model, OUT / "model.npz")
    analyses = list(Analysis.objects.order_by("pk"))
    names = [str(number) for number in range(len(analyses))]
    features, findings = zip(*((each.feature_row, each.finding) for each in analyses), strict=True)
    rows = Rows(features, findings, names, ["simulated"] * len(names), names, [1] * len(names))
    save_rows(rows, OUT / "rows.npz")
    shutil.copyfile(Job.objects.get(kind="export").file.path, OUT / "dataset.zip")
    takeout = io.BytesIO()
    write_takeout(people=users.person.people.all(), account=users.person, file=takeout)
    (OUT / "personal-data.zip").write_bytes(takeout.getvalue())
    call_command("backup", OUT / "backup.zip")
    connection.close()
    shutil.rmtree(settings.DATA_DIR / "cache", ignore_errors=True)
    shutil.make_archive(str(OUT / "data-folder"), "zip", settings.DATA_DIR)
    verdicts = model.judge(rows.features)
    return {"model": model.name, "probabilities": verdicts.probabilities.round(6).tolist()}


def fill():
    from django.core.management import call_command
    from screening.recordings.uploads import add_recording, new_check

    from screening.api.tokens import issue_token

    call_command("migrate", verbosity=0)
    users = add_accounts()
    facts = add_home_checks(users)
    add_patients(users)
    curate(users)
    add_recording(audio=heart(), heart_check=new_check())
    work_off()
    waiting = add_recording(audio=heart("holosystolic"), heart_check=new_check()).recording
    token = issue_token(user=users.person, name="Phone")[1]
    facts |= {"waiting_recording": str(waiting.pk), "token": token, "password": PASSWORD}
    return facts | write_files(users)


def main(release):
    sys.path.insert(0, str(Path(release).resolve()))
    for name in [each for each in os.environ if each.startswith(("LUBDUB_", "DATABASE_", "REDIS"))]:
        del os.environ[name]
    shutil.rmtree(OUT, ignore_errors=True)
    OUT.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        os.environ["LUBDUB_DATA_DIR"] = "data"
        os.environ["LUBDUB_REVIEW_SAMPLE_SHARE"] = "0"
        os.environ["DJANGO_SETTINGS_MODULE"] = "screening.settings"
        import django

        django.setup()
        # There is no broker, and a job would note this machine's name.
        with patch("screening.celery.send"), patch.object(socket, "gethostname", lambda: "host"):
            facts = fill()
    (OUT / "facts.json").write_text(json.dumps(facts) + "\n")


if __name__ == "__main__":
    main(sys.argv[1])

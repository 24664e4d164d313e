"""Upgrades the released site in this environment, uses it, and leaves what it found in a folder.

It runs as a process of its own, since the site has its own database and secret.
"""

import json
import sys
from pathlib import Path

import django
from django.core.management import call_command
from django.test import Client

RELEASED = Path(__file__).parent / "released-data"
FACTS = json.loads((RELEASED / "facts.json").read_text())


def client_of(user):
    client = Client(raise_request_exception=False, SERVER_NAME="localhost")
    if user:
        client.force_login(user, "allauth.account.auth_backends.AuthenticationBackend")
    return client


def open_pages():
    """The status of each page that shows a stored row."""
    from screening.accounts.models import User
    from screening.curation.models import Job
    from screening.recordings.models import Check, ModelVersion, Recording
    from screening.review.models import Case

    def each(pattern, rows):
        return [pattern.format(row.pk) for row in rows]

    own = Check.objects.filter(person__owner__email="person@example.org")
    analysed = Recording.objects.filter(status="done")
    pages = {
        "person": [
            "/checks/",
            *each("/checks/{}/", own),
            *each("/api/v1/checks/{}/fhir/", own),
            f"/checks/{FACTS['reviewed_check']}/report.pdf",
        ],
        "clinician": [
            *("/review/", "/review/patients/", "/api/v1/review/readings/"),
            *each("/api/v1/review/cases/{}/", Case.objects.all()),
        ],
        "curator": [
            *("/curation/", "/curation/models/"),
            *each("/curation/models/{}/", ModelVersion.objects.all()),
            *(job.get_absolute_url() for job in Job.objects.all()),
            *each("/api/v1/curation/recordings/{}/", analysed.filter(origin="import")),
            *each("/api/v1/recordings/{}/audio/", analysed),
        ],
    }
    statuses = {}
    for name, paths in pages.items():
        client = client_of(User.objects.get(email=f"{name}@example.org"))
        statuses |= {path: client.get(path).status_code for path in paths}
    return statuses


def use_keys(out):
    from screening.accounts.models import User

    client, keyed = client_of(None), f"/api/v1/recordings/{FACTS['keyed_recording']}/"
    bearer = {"Authorization": f"Bearer {FACTS['token']}"}
    personal = client.post("/api/v1/account/data/", headers=bearer)
    (out / "personal-data.zip").write_bytes(personal.getvalue())
    return {
        "keyed": client.get(keyed, headers={"X-Access-Key": FACTS["access_key"]}).json(),
        "shared_page": client.get(FACTS["share_path"]).text,
        "password": User.objects.get(email="person@example.org").check_password(FACTS["password"]),
    }


def finish_waiting_work():
    from screening.recordings.analysis.analysing import analyse
    from screening.recordings.models import Recording

    analyse(recording_id=FACTS["waiting_recording"])
    return Recording.objects.get(pk=FACTS["waiting_recording"]).status


def carry_model_over():
    """Does what the scheduler and a worker of `up` would, and tells what came of it."""
    from screening.curation import tasks
    from screening.curation.models import Job
    from screening.curation.selections import learnable
    from screening.recordings.models import Check, ModelVersion, Recording
    from screening.recordings.results.answers import answer_for

    def state():
        versions = Recording.objects.values_list("analysis__feature_version", flat=True)
        answer = answer_for(Check.objects.get(pk=FACTS["reviewed_check"]))
        own = ModelVersion.objects.filter(is_live=True).exclude(file="")
        return {
            "labelled": list(versions.filter(pk__in=learnable().values("pk"))),
            "keyed": versions.get(pk=FACTS["keyed_recording"]),
            "review": [answer.step.code, answer.is_review_final],
            "live": [version.name for version in own],
        }

    before, runs = state(), []
    for _ in range(2):
        tasks.sweep_jobs()
        for job in Job.objects.filter(status="queued"):
            tasks.run_job(str(job.pk))
            job.refresh_from_db()
            runs.append({"kind": job.kind, "status": job.status} | job.result)
    return {"before": before, "runs": runs, "after": state()}


def main(start, out):
    django.setup()
    if start == "backup":
        call_command("restore", RELEASED / "backup.zip")
        # As after the restart that follows a restore.
        django.conf.settings.SECRET_KEY = (django.conf.settings.DATA_DIR / "secret-key").read_text()
    else:
        call_command("migrate", verbosity=0)
    call_command("backup", out / "backup.zip")
    call_command("verify")
    found = use_keys(out)
    if start == "data-folder":
        found |= {"pages": open_pages(), "waiting": finish_waiting_work()}
        found["carried"] = carry_model_over()
    (out / "found.json").write_text(json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))

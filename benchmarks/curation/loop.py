"""A clinic's recordings through upload, review and the scheduled run, on a real site."""

import time
from collections import defaultdict

import numpy as np

from benchmarks.curation.learning import label_of
from benchmarks.curation.publishing import publish
from processing.datasets import read_dataset
from screening.accounts.models import User
from screening.celery import send
from screening.curation.choices import JobStatus, Kind
from screening.curation.models import Job
from screening.curation.tasks import retrain_weekly
from screening.recordings.choices import PENDING, Purpose
from screening.recordings.models import Check, Person, Recording
from screening.recordings.privacy.consents import give_consent
from screening.recordings.sources.naming import named_source
from screening.recordings.uploading.uploads import add_recording
from screening.review.choices import Reason
from screening.review.labels import readings
from screening.review.models import Case
from screening.review.queue.cases import send_to_review

WEEKS = 3


def run(site, options):
    by_person = defaultdict(list)
    for entry in read_dataset(options.corpus).entries:
        by_person[entry.person].append(entry)
    clinician = User.objects.create_user("clinician@example.org", is_clinician=True)
    arrivals, table = np.random.default_rng(0).permutation(sorted(by_person)), []
    for people in np.array_split(arrivals, WEEKS):
        labels = {}
        for person in people:
            labels |= _upload(by_person[person], clinician)
        while Recording.objects.filter(status__in=PENDING).exists():
            time.sleep(0.5)
        _review(labels, clinician)
        [result] = scheduled_run().result["sources"]
        table.append([Person.objects.count(), result["live"], result["reason"]])
        print(table[-1], flush=True)
    publish("loop", ["People reviewed", "Serving afterwards", "What the run said"], table)


def scheduled_run():
    """What the scheduler sends every Sunday."""
    runs = Job.objects.filter(kind=Kind.RETRAIN)
    earlier = runs.count()
    assert send(retrain_weekly)
    while runs.count() == earlier:
        time.sleep(0.5)
    return finish(runs.latest("created_at"))


def finish(job):
    while job.is_active:
        time.sleep(0.5)
        job.refresh_from_db(fields=["status", "result", "error", "runner"])
    assert job.status in (JobStatus.DONE, JobStatus.PREVIEWED), job.error
    return job


def _upload(entries, clinician):
    """One check a posture, on the clinic's named device. Gives each recording's true label."""
    person, checks, labels = Person(owner=clinician), {}, {}
    details = {"age_group": entries[0].age_group, "named_source": named_source("Valve clinic")}
    for entry in entries:
        check = checks.setdefault(entry.extra.get("posture"), Check(person=person, **details))
        upload = add_recording(audio=entry.path, heart_check=check, site=entry.site)
        labels[upload.recording.pk] = label_of(entry)
    for check in checks.values():
        give_consent(heart_check=check, purpose=Purpose.TRAINING, wording="Benchmark")
    return labels


def _review(labels, clinician):
    """Flagged checks are in the queue already. The curator sends the rest."""
    recordings = Recording.objects.filter(pk__in=labels)
    unqueued = recordings.exclude(heart_check__cases__is_waiting=True)
    send_to_review(recordings=list(unqueued), reason=Reason.CURATOR)
    for case in list(Case.objects.filter(is_waiting=True)):
        heard = case.heart_check.recordings.values_list("pk", flat=True)
        answers = [{"recording_id": pk, "finding": labels[pk]} for pk in heard]
        readings.answer(case=case, reader=clinician, labels=answers, turn=case.turn)
    assert not recordings.filter(confirmed=None).exists()

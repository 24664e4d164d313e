"""A clinic's recordings through upload, review and the scheduled run.

This process does the workers' part too, with the functions that their tasks call.
"""

import logging
from collections import defaultdict

import numpy as np
from django.core.management import call_command

from benchmarks.curation.learning import label_of
from benchmarks.curation.publishing import publish
from processing.datasets import read_dataset
from processing.progress import no_progress
from screening.accounts.models import User
from screening.curation.choices import JobStatus
from screening.curation.jobs import runner
from screening.curation.models import Job
from screening.curation.retraining.backlog import analyse_queued
from screening.curation.tasks import retrain_weekly
from screening.recordings.choices import Purpose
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
    call_command("migrate", verbosity=0)
    # With no broker running, every upload would log that it was not taken.
    logging.getLogger("screening").setLevel(logging.CRITICAL)
    by_person = defaultdict(list)
    for entry in read_dataset(options.corpus).entries:
        by_person[entry.person].append(entry)
    clinician = User.objects.create_user("clinician@example.org", is_clinician=True)
    arrivals, table = np.random.default_rng(0).permutation(sorted(by_person)), []
    for people in np.array_split(arrivals, WEEKS):
        labels = {}
        for person in people:
            labels |= _upload(by_person[person], clinician)
        analyse_queued(Recording.objects.all(), no_progress)
        _review(labels, clinician)
        [result] = _scheduled_run().result["sources"]
        table.append([Person.objects.count(), result["live"], result["reason"]])
        print(table[-1], flush=True)
    publish("loop", ["People reviewed", "Serving afterwards", "What the run said"], table)


def _scheduled_run():
    retrain_weekly()
    job = Job.objects.get(status=JobStatus.QUEUED)
    runner.run(job.pk)
    job.refresh_from_db()
    assert job.status == JobStatus.DONE, job.error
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

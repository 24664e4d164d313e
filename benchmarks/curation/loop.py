"""A site whose live model has never heard one source, and the steps of its feedback loop."""

import time

from processing.datasets import read_dataset
from processing.inference.rows import Rows, reference_rows, starter_rows
from processing.promotion.cases import Answers
from processing.training.data.training_data import makes_row
from processing.training.forest import train_model
from screening.accounts.models import User
from screening.curation.choices import JobStatus, Kind
from screening.curation.jobs import lifecycle
from screening.curation.retraining.training_data import shipped_rows
from screening.recordings.analysis.model_versions import add_version, make_live
from screening.recordings.choices import PENDING, Purpose
from screening.recordings.models import Check, Person, Recording
from screening.recordings.privacy.consents import give_consent
from screening.recordings.uploading.uploads import add_recording
from screening.review.choices import Reason
from screening.review.labels import readings
from screening.review.models import Case
from screening.review.queue.cases import send_to_review

# These people never reach the site, so they play no part in training or in promotion.
HELD_BACK_FOLD = 1


def finish(job):
    while job.is_active:
        time.sleep(0.5)
        job.refresh_from_db(fields=["status", "result", "error", "runner"])
    assert job.status in (JobStatus.DONE, JobStatus.PREVIEWED), job.error
    return job


def retrain(seed):
    options = {"seed": seed}
    return finish(lifecycle.start_job(kind=Kind.RETRAIN, actor=None, options=options))


class Loop:
    def __init__(self, corpus, source):
        entries = [x for x in read_dataset(corpus).entries if x.source == source and makes_row(x)]
        self.entries = [entry for entry in entries if entry.fold != HELD_BACK_FOLD]
        known = Rows.join(starter_rows(), reference_rows())
        held = {entry.name for entry in entries if entry.fold == HELD_BACK_FOLD}
        self.held_back = known[[name in held for name in known.names]]
        self.held_back.weights[:] = 1
        self.clinician = User.objects.create_user("clinician@example.org", is_clinician=True)
        self.first = add_version(model=train_model(shipped_rows()[0], name="unheard", seed=0))
        make_live(version=self.first)

    def upload(self, entries):
        """As people would, with consent. All of them go to review."""
        people = {entry.person: Person() for entry in entries}
        recordings = []
        for entry in entries:
            check = Check(person=people[entry.person])
            recordings.append(
                add_recording(audio=entry.path, heart_check=check, device="stethoscope").recording
            )
            give_consent(heart_check=check, purpose=Purpose.TRAINING, wording="Benchmark")
        while Recording.objects.filter(status__in=PENDING).exists():
            time.sleep(0.5)
        for recording in recordings:
            recording.refresh_from_db()
        send_to_review(recordings=recordings, reason=Reason.CURATOR)
        return recordings

    def review(self, recordings, findings):
        for recording, finding in zip(recordings, findings, strict=True):
            readings.label_directly(recording=recording, reader=self.clinician, finding=finding)
        assert not Case.objects.filter(is_waiting=True).exists()


def rightness(model, rows):
    """By measure, the rows that it covers and whether the model got each right."""
    answers = Answers.of(model, rows)
    murmur, normal = rows.findings == "murmur", rows.findings == "normal"
    return {
        "sensitivity": (rows[murmur], answers.flagged[murmur]),
        "specificity": (rows[normal], answers.cleared[normal]),
    }

"""Rows for tests of the queue. They go through the site's own `save_analysis` and its hooks."""

from processing.results import Murmur, Screening, Stretch
from processing.vocabulary import FINDINGS, Finding, Outcome
from screening.recordings.analysis.analysing import save_analysis
from screening.recordings.models import Check, ModelVersion, Person
from screening.review.labels import readings
from screening.review.models import ConfirmedLabel
from screening.review.queue import leases

OUTCOMES = {"murmur": Outcome.FLAGGED, "artifact": Outcome.UNUSABLE}


def screening(finding, sure=0.9, timing="mid-systolic"):
    return Screening(
        outcome=OUTCOMES.get(finding, Outcome.CLEAR),
        finding=Finding(finding),
        reason=None,
        cause=None,
        heart_rate_bpm=70,
        probabilities={each: sure if each == finding else (1 - sure) / 4 for each in FINDINGS},
        sounds=[],
        duration_s=10,
        model="dictated",
        used_stretches=[Stretch(0, 10)],
        murmur=Murmur(timing, "soft", [Stretch(1, 1.2)]) if finding == "murmur" else None,
        extra_sounds_s=[],
        early_beats_s=[],
        rhythm=None,
        rate_note=None,
        average_beat=None,
        drivers=[],
        features=[0],
    )


def analyse(recording, finding, model="dictated", **result):
    version, _ = ModelVersion.objects.get_or_create(name=model, feature_version="0")
    save_analysis(recording=recording, version=version, screening=screening(finding, **result))


def site(heart_check, finding, result=None, **fields):
    recording = heart_check.recordings.create(size_bytes=1, **fields)
    analyse(recording, finding, **result or {})
    return recording


def check(*findings, person=None, age_group="", symptoms=(), **fields):
    heart_check = Check.objects.create(
        person=person or Person.objects.create(), age_group=age_group, symptoms=list(symptoms)
    )
    for finding in findings:
        site(heart_check, finding, **fields)
    heart_check.refresh_from_db()
    return heart_check


def labels_for(case, *findings):
    recordings = case.heart_check.recordings.order_by("created_at")
    pairs = zip(recordings, findings, strict=False)
    return [
        {"recording_id": each.pk, "finding" if isinstance(said, str) else "findings": said}
        for each, said in pairs
    ]


def read(case, reader, *findings, **advice):
    case.refresh_from_db()
    leases.take(case=case, reader=reader)
    return readings.answer(case=case, reader=reader, labels=labels_for(case, *findings), **advice)


def confirmed(case):
    rows = ConfirmedLabel.objects.filter(recording__heart_check=case.heart_check)
    return list(rows.order_by("recording__created_at").values_list("finding", flat=True))

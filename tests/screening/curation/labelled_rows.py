"""Labelled recordings made of feature rows alone, for work that never opens the audio."""

import uuid

import numpy as np

from processing.curation.fingerprints import BITS, FINGERPRINT_VERSION
from processing.inference.feature_columns import FEATURE_VERSION
from processing.inference.model import MURMUR
from processing.vocabulary import FINDINGS
from screening.curation.models import Annotation, Fingerprint
from screening.recordings.analysis.model_versions import starter, starter_version
from screening.recordings.models import Analysis, Check, Consent, Person, Recording
from screening.review.models import ConfirmedLabel, Label

BATCH = 500


def plant(rows, *, fold=None, owner=None, **fields):
    """One check a row. With a `fold` they are imported, and fold 0 makes them test people."""
    fields = {"origin": "upload"} | fields
    if fold is not None:
        fields = {"source": "clinic"} | fields | {"origin": "import"}
    people = {name: Person(owner=owner) for name in rows.people}
    checks = [Check(person=people[name]) for name in rows.people]
    recordings = [
        Recording(heart_check=check, size_bytes=1, status="done", **fields) for check in checks
    ]
    _create(people.values(), checks, recordings)
    for recording, analysis in zip(recordings, _analyse(rows, recordings), strict=True):
        recording.analysis = analysis
    Recording.objects.bulk_update(recordings, ["analysis"], BATCH)
    role = "clinician" if fold is None else "published"
    labels = [
        Label(recording=recording, finding=str(finding), role=role)
        for recording, finding in zip(recordings, rows.findings, strict=True)
    ]
    random = np.random.default_rng(recordings[0].pk.int)
    _create(
        labels,
        (
            ConfirmedLabel(recording=x.recording, finding=x.finding, role=role, label=x)
            for x in labels
        ),
        (Consent(heart_check=x, purpose="training", basis="self", wording="Yes") for x in checks),
        (
            Fingerprint(recording=x, bits=random.bytes(BITS // 8), version=FINGERPRINT_VERSION)
            for x in recordings
        ),
    )
    if fold is not None:
        _create(
            Annotation(recording=x.recording, sha256=uuid.uuid4().hex, label=x.finding, fold=fold)
            for x in labels
        )
    return recordings


def _analyse(rows, recordings):
    verdicts, version = starter().judge(rows.features), starter_version()
    outcomes = np.select([verdicts.refused, verdicts.flagged], ["unusable", "flagged"], "clear")
    analyses = [
        Analysis(
            recording=recording,
            model_version=version,
            outcome=str(outcome),
            finding="murmur" if outcome == "flagged" else "normal",
            murmur_probability=shares[MURMUR],
            feature_version=str(FEATURE_VERSION),
            features=Analysis.pack_features(row),
            result={
                "outcome": str(outcome),
                "probabilities": dict(zip(FINDINGS, shares, strict=True)),
            },
        )
        for recording, outcome, shares, row in zip(
            recordings, outcomes, verdicts.probabilities.tolist(), rows.features, strict=True
        )
    ]
    _create(analyses)
    return analyses


def _create(*tables):
    for table in map(list, tables):
        type(table[0]).objects.bulk_create(table, BATCH)

from datetime import timedelta
from pathlib import Path

import pytest
from django.utils import timezone
from rest_framework.serializers import ModelSerializer

from processing.vocabulary import MurmurTiming
from screening.celery import Queue
from screening.core.keys import hash_key
from screening.recordings import hooks
from screening.recordings.analysis import sweeper
from screening.recordings.analysis.analysing import analyse
from screening.recordings.api.serializers import RecordingSerializer
from screening.recordings.choices import Purpose
from screening.recordings.models import Analysis, Recording
from screening.recordings.privacy.consents import give_consent, withdraw_consent
from screening.recordings.privacy.erasure import erase_recording
from screening.recordings.tasks import reanalyse


def age(recording, seconds, **fields):
    then = timezone.now() - timedelta(seconds=seconds)
    Recording.objects.filter(pk=recording.pk).update(status_at=then, **fields)


def test_a_task_delivered_twice_makes_one_analysis(make_recording, monkeypatch):
    seen = []
    monkeypatch.setattr(hooks.after_analysis, "handlers", [seen.append])
    recording = make_recording()
    analyse(recording_id=recording.pk)
    reanalyse(recording=recording)
    analyse(recording_id=recording.pk)
    assert seen == list(Analysis.objects.all()) == [recording.analysis]


def test_a_clear_recording_takes_few_queries(
    make_recording, heart_wav, settings, django_assert_max_num_queries
):
    settings.REVIEW_SAMPLE_SHARE = 0
    make_recording()
    recording = make_recording(heart_wav(seed=1), analysed=False)
    # Two of them open and close the transaction.
    with django_assert_max_num_queries(12):
        analyse(recording_id=recording.pk)
    assert Recording.objects.get(pk=recording.pk).analysis.outcome == "clear"


def test_the_written_out_status_has_the_fields_that_the_schema_declares(make_recording):
    serializer = RecordingSerializer(recording := make_recording())
    assert serializer.data == ModelSerializer.to_representation(serializer, recording)


def test_an_analysis_keeps_the_row_that_the_forest_saw(make_recording):
    from processing.inference.feature_columns import FEATURE_NAMES

    assert make_recording().analysis.feature_row.shape == (len(FEATURE_NAMES),)


def test_a_checks_answer_follows_its_recordings(make_recording, heart_wav):
    heart_check = make_recording().heart_check
    assert heart_check.outcome == "clear"
    murmur = make_recording(heart_wav(murmur=MurmurTiming.HOLOSYSTOLIC), heart_check=heart_check)
    assert murmur.heart_check.outcome == "flagged"
    erase_recording(recording=murmur)
    heart_check.refresh_from_db()
    assert heart_check.outcome == "clear"


def test_a_file_that_the_worker_cannot_decode_fails_with_its_cause(make_recording, work_off):
    recording = make_recording(analysed=False)
    Path(recording.original.path).write_bytes(b"")
    work_off()
    recording.refresh_from_db()
    assert (recording.status, recording.error_code) == ("failed", "empty")


@pytest.mark.parametrize(
    ("seconds", "attempts", "status"),
    [(1, 1, "running"), (60, 1, "queued"), (60, sweeper.MAX_ATTEMPTS, "failed")],
)
def test_abandoned_work_is_retried_up_to_a_limit(make_recording, seconds, attempts, status):
    recording = make_recording(analysed=False)
    age(recording, seconds, status="running", attempts=attempts)
    sweeper.release_abandoned()
    recording.refresh_from_db()
    assert recording.status == status


def test_imports_never_wait_on_the_uploads_queue(make_recording):
    upload = make_recording(analysed=False)
    imported = make_recording(analysed=False, origin="import")
    for recording, queue in [(upload, Queue.SCREENING), (imported, Queue.IMPORTS)]:
        assert sweeper.unheard(queue) == []
        age(recording, 60)
        assert sweeper.queue_of(recording) == queue
        assert sweeper.unheard(queue) == [recording.pk]


def test_consents_are_separate_off_by_default_and_can_be_withdrawn(make_recording):
    heart_check = make_recording(analysed=False).heart_check

    def standing():
        return [purpose for purpose in Purpose if Recording.objects.consented(purpose).exists()]

    assert standing() == []
    for wording in ("First words", "Second words"):
        give_consent(heart_check=heart_check, purpose=Purpose.TRAINING, wording=wording)
    assert standing() == [Purpose.TRAINING]
    withdraw_consent(heart_check=heart_check, purpose=Purpose.TRAINING)
    assert standing() == []
    assert heart_check.consents.get().wording == "First words"


@pytest.mark.parametrize(
    ("analysed", "seconds", "others_s", "pause"),
    [
        (False, 0, 0, None),
        (False, 6, 0, "3"),
        (False, 1, 6, "5"),
        (False, 600, 0, "10"),
        (True, 600, 6, None),
    ],
)
def test_a_long_wait_tells_the_client_to_ask_less_often(
    make_recording, client, monkeypatch, analysed, seconds, others_s, pause
):
    recording = make_recording(analysed=analysed)
    Recording.objects.update(access_key_hash=hash_key("key"))
    monkeypatch.setattr("screening.recordings.api.recordings.latest_wait_s", lambda _: others_s)
    monkeypatch.setattr(timezone, "now", lambda: recording.status_at + timedelta(seconds=seconds))
    response = client.get(f"/api/v1/recordings/{recording.pk}/", headers={"X-Access-Key": "key"})
    assert (response.status_code, response.get("Retry-After")) == (200, pause)

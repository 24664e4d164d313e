"""Import a corpus as a zip through the worker, while a person uploads every few seconds."""

import shutil
import time

import numpy as np
from django.core.files import File

from benchmarks.load.usage import cpu_s
from processing.audio import Sound, decode
from processing.audio.encode import wav_bytes
from screening.curation.choices import JobStatus
from screening.curation.transfer import zip_import
from screening.recordings.choices import PENDING, Origin, Status
from screening.recordings.models import Recording

UPLOAD_EVERY_S, UPLOAD_S, UPLOAD_RATE_HZ = 5, 15, 44_100


def finish(job):
    while job.is_active:
        time.sleep(0.5)
        job.refresh_from_db(fields=["status", "result", "error", "runner"])
    assert job.status in (JobStatus.DONE, JobStatus.PREVIEWED), job.error


def run(site, options):
    site.start()
    scratch = site.data_dir.parent
    sound = decode(next(options.corpus.rglob("*.flac")), UPLOAD_RATE_HZ)
    clip = Sound(np.resize(sound.samples, UPLOAD_S * UPLOAD_RATE_HZ), UPLOAD_RATE_HZ)
    (upload := scratch / "upload.wav").write_bytes(wav_bytes(clip))
    site.settled(site.upload(upload))
    archive = scratch / shutil.make_archive(str(scratch / "corpus"), "zip", options.corpus)
    with archive.open("rb") as file:
        job = zip_import.upload_zip(file=File(file), may_publish=True, actor=None)
    started_s = time.monotonic()
    finish(job)
    print(f"Previewed in {time.monotonic() - started_s:.0f} s.", flush=True)

    imports, waits_s = Recording.objects.filter(origin=Origin.IMPORT), []
    started_s, started_cpu_s = time.monotonic(), cpu_s(site.process.pid)
    zip_import.confirm_import(job=job, actor=None)
    while job.is_active or imports.filter(status__in=PENDING).exists():
        sent_s = time.monotonic()
        assert site.settled(site.upload(upload))["status"] == Status.DONE
        waits_s.append(time.monotonic() - sent_s)
        time.sleep(UPLOAD_EVERY_S)
        job.refresh_from_db(fields=["status", "error"])
    elapsed_s, used_s = time.monotonic() - started_s, cpu_s(site.process.pid) - started_cpu_s
    finish(job)
    job.refresh_from_db()
    print(
        f"Imported {job.result['imported']:,} ({job.result['duplicates']} duplicates, "
        f"{len(job.result['skipped'])} skipped) and analysed "
        f"{imports.filter(status=Status.DONE).count():,} in {elapsed_s:.0f} s "
        f"({used_s:.0f} s of CPU).\n{len(waits_s)} uploads meanwhile were answered in "
        f"{np.median(waits_s):.2f} s at the median and {max(waits_s):.2f} s at worst."
    )

"""Time the queue and the next case as a site grows: `python -m benchmarks.review_queue`.

It fills a throwaway database, on PostgreSQL if `DATABASE_URL` names a server. Requests go through
Django's whole stack in this process. The rows are copies of one simulated recording.
"""

import argparse
import os
import random
import statistics
import tempfile
import time
from datetime import timedelta

from tests.support.live_site import outside_services

TARGET_MS = 200
REPEATS = 30
SITES = ("AV", "MV")
# Of checks. One in five left waiting is a site whose clinicians have fallen far behind.
WAITING_SHARE, SETTLED_SHARE, CONSENT_SHARE = 0.2, 0.2, 0.5
BATCH = 1000


def template_recording():
    from screening.recordings.analysis.analysing import analyse
    from screening.recordings.models import Recording
    from screening.recordings.uploading.examples import add_simulated
    from screening.recordings.uploading.uploads import new_check

    simulation = {"duration_s": 15, "murmur": "holosystolic"}
    added = add_simulated(heart_check=new_check(), simulation=simulation)
    analyse(recording_id=added.recording.pk)
    return Recording.objects.get(pk=added.recording.pk)


def add_checks(count, template, colleague, rng):
    from screening.recordings.models import Analysis, Check, Consent, Person, Recording

    people = Person.objects.bulk_create(Person() for _ in range(count))
    checks = Check.objects.bulk_create(Check(person=each, age_group="adult") for each in people)
    Consent.objects.bulk_create(
        Consent(heart_check=each, purpose="training", basis="self", wording="Yes.")
        for each in checks
        if rng.random() < CONSENT_SHARE
    )
    copied = {"size_bytes": 1, "decoded": template.decoded.name, "status": "done"}
    recordings = [
        Recording(heart_check=each, site=site, device=rng.choice(["phone", "other"]), **copied)
        for each in checks
        for site in SITES
    ]
    fields = Analysis.objects.values().get(pk=template.analysis_id) | {"id": None}
    analyses = [Analysis(**fields | {"recording_id": each.pk}) for each in recordings]
    for recording, analysis in zip(recordings, Analysis.objects.bulk_create(analyses), strict=True):
        recording.analysis = analysis
    Recording.objects.bulk_create(recordings)
    add_cases(checks, recordings, colleague, rng)


def add_cases(checks, recordings, colleague, rng):
    from django.utils import timezone

    from screening.review.models import Case, Label, Reading, Referral

    cases = {}
    for heart_check in checks:
        if (draw := rng.random()) < WAITING_SHARE + SETTLED_SHARE:
            reason = rng.choice(["flagged", "flagged", "requested", "sample"])
            cases[heart_check.pk] = Case(
                heart_check=heart_check,
                is_waiting=draw < WAITING_SHARE,
                reason=reason,
                is_blind=reason == "sample",
                is_urgent=rng.random() < 0.1,
                due_at=timezone.now() + timedelta(days=rng.uniform(-2, 7)),
                learning_value=rng.random(),
            )
    Case.objects.bulk_create(cases.values())
    Referral.objects.bulk_create(Referral(case=each, reason=each.reason) for each in cases.values())
    readings = {
        check_id: Reading(case=case, reader=colleague, step="routine")
        for check_id, case in cases.items()
        if not case.is_waiting
    }
    Reading.objects.bulk_create(readings.values())
    Label.objects.bulk_create(
        Label(recording=each, reading=reading, author=colleague, role="clinician", finding="murmur")
        for each in recordings
        if (reading := readings.get(each.heart_check_id))
    )


def measure(client):
    """For each step: the milliseconds on the clock and of this process's CPU, and the queries."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    found = {}

    def timed(step, url, body=None):
        with CaptureQueriesContext(connection) as queries:
            started, cpu_started = time.perf_counter(), time.process_time()
            response = (
                client.get(url) if body is None else client.post(url, body, "application/json")
            )
            elapsed_ms = 1000 * (time.perf_counter() - started)
            cpu_ms = 1000 * (time.process_time() - cpu_started)
        assert response.status_code in (200, 201), (step, response.status_code)
        found.setdefault(step, []).append((elapsed_ms, cpu_ms, len(queries)))
        return response

    for turn in range(REPEATS + 1):
        # The first turn loads templates and code.
        if turn == 1:
            found.clear()
        timed("Queue page", "/review/")
        timed("Queue page, by learning and device", "/review/?order=learning&device=phone")
        timed("Next case, by learning", "/api/v1/review/next/", {"order": "learning"})
        detail = timed("Next case", "/api/v1/review/next/", {}).json()
        timed("Its audio", detail["recordings"][0]["audio_url"])
        labels = [{"recording_id": r["id"], "finding": "murmur"} for r in detail["recordings"]]
        timed("Answer", f"/api/v1/review/cases/{detail['case']['id']}/answer/", {"labels": labels})
    return found


def run(sizes):
    from django.core.management import call_command
    from django.db import connection, transaction
    from django.test import Client

    from screening.accounts.models import User
    from screening.review.queue.listing import counts

    call_command("migrate", verbosity=0)
    reader, colleague = (
        User.objects.create_user(f"{n}@b.invalid", is_clinician=True) for n in "ab"
    )
    client = Client(headers={"Host": "localhost"})
    client.force_login(reader, "allauth.account.auth_backends.AuthenticationBackend")
    template, rng, stored, slowest_ms = template_recording(), random.Random(0), 0, 0
    print("| Database | Recordings | Waiting | Step | Median ms | 95% ms | CPU ms here | Queries |")
    for size in sizes:
        while stored < size:
            with transaction.atomic():
                add_checks(BATCH // len(SITES), template, colleague, rng)
            stored += BATCH
        if connection.vendor == "postgresql":
            # Autovacuum would have, on a site that took longer than a minute to grow.
            connection.cursor().execute("ANALYZE")
        prefix = f"| {connection.vendor} | {stored:,} | {counts().waiting:,}"
        for step, samples in measure(client).items():
            times, cpu_times, queries = zip(*samples, strict=True)
            high = statistics.quantiles(times, n=20, method="inclusive")[-1]
            slowest_ms = max(slowest_ms, high)
            counted = " or ".join(map(str, sorted(set(queries))))
            figures = (statistics.median(times), high, statistics.median(cpu_times))
            print(prefix, step, *map(round, figures), f"{counted} |", sep=" | ", flush=True)
    connection.close()
    return slowest_ms < TARGET_MS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[1000, 100_000])
    sizes = parser.parse_args().sizes
    with tempfile.TemporaryDirectory() as folder, outside_services() as services:
        import django

        os.environ |= services | {"LUBDUB_DATA_DIR": folder, "LUBDUB_LOG_LEVEL": "ERROR"}
        os.environ["LUBDUB_REVIEW_KNOWN_ANSWER_SHARE"] = "0"
        os.environ["DJANGO_SETTINGS_MODULE"] = "screening.settings"
        django.setup()
        raise SystemExit(0 if run(sizes) else f"A step took over {TARGET_MS} ms.")


if __name__ == "__main__":
    main()

"""Time a programme's pages with a long roster: `python -m benchmarks.roster [PEOPLE]`.

It fills a throwaway database, on PostgreSQL if `DATABASE_URL` names a server. Requests go through
Django's whole stack in this process. The roster is imported from a CSV file, and then half of it
is given a check of four recordings, with results and referrals written straight to the rows.
"""

import argparse
import os
import statistics
import tempfile
import time
from datetime import timedelta
from pathlib import Path

from tests.support.live_site import outside_services

TARGET_MS = 200
REPEATS = 20
CLASS_SIZE, FLAGGED_ONE_IN = 30, 10
RESULT_FIELDS = (
    "person",
    "heart_check",
    "is_screened",
    "is_flagged",
    "stage",
    "step_code",
    "level",
)


def fill(programme, nurse, people, folder):
    from django.utils import timezone

    from screening.programmes.models import CareReferral, Patient
    from screening.programmes.rosters.importing import import_roster
    from screening.programmes.rosters.reading import read_roster
    from screening.recordings.models import Check, Person, Recording

    rows = (f"S-{n:05},Pupil {n},Class {n // CLASS_SIZE},{6 + n % 11},yes" for n in range(people))
    path = Path(folder) / "roster.csv"
    path.write_text("\n".join(["Reference,Name,Group,Age,Consent", *rows]))
    started = time.process_time()
    plan = import_roster(programme=programme, roster=read_roster(path), actor=nurse)
    print(f"Imported {len(plan.added):,} people in {time.process_time() - started:.1f} s of CPU.")

    screened, last_month = plan.added[::2], timezone.now() - timedelta(days=30)
    for number, patient in enumerate(screened):
        patient.person = Person()
        patient.heart_check = Check(person=patient.person, created_at=last_month)
        patient.is_screened, patient.is_flagged = True, number % FLAGGED_ONE_IN == 0
        result = ("referred", "murmur", 2) if patient.is_flagged else ("done", "nothing", 0)
        patient.stage, patient.step_code, patient.level = result
    Person.objects.bulk_create(each.person for each in screened)
    Check.objects.bulk_create(each.heart_check for each in screened)
    Recording.objects.bulk_create(
        Recording(heart_check=each.heart_check, size_bytes=1, status="done", uploader=nurse)
        for each in screened * 4
    )
    for patient in screened:
        Patient.objects.filter(pk=patient.pk).update(
            **{name: getattr(patient, name) for name in RESULT_FIELDS}
        )
    dates = {"referred_on": last_month.date(), "due_on": last_month.date()}
    CareReferral.objects.bulk_create(
        CareReferral(patient=each, test="echo", **dates) for each in screened if each.is_flagged
    )


def run(people, folder):
    from django.core.management import call_command
    from django.db import connection, transaction
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from screening.accounts.models import User
    from screening.programmes.teams.programmes import start_programme

    call_command("migrate", verbosity=0)
    nurse = User.objects.create_user("nurse@b.invalid", is_screener=True)
    programme = start_programme(actor=nurse, name="Benchmark")
    with transaction.atomic():
        fill(programme, nurse, people, folder)
    if connection.vendor == "postgresql":
        # Autovacuum would have, on a site that took longer than a minute to grow.
        connection.cursor().execute("ANALYZE")
    client = Client(headers={"Host": "localhost"})
    client.force_login(nurse, "allauth.account.auth_backends.AuthenticationBackend")
    page, api = programme.get_absolute_url(), f"/api/v1/programmes/{programme.pk}/"
    roster_steps = {
        "Roster": lambda: client.get(page),
        "Its last page": lambda: client.get(f"{page}?page={people}"),
        "Still to do": lambda: client.get(f"{page}?stage=to_do"),
        "Search": lambda: client.post(page, {"search": "pupil 77"}),
    }
    other_steps = {
        "Recall list": lambda: client.get(f"{page}referrals/"),
        "Report": lambda: client.get(f"{page}report/"),
        "A class for the day": lambda: client.get(f"{api}day/?group=Class+7"),
    }
    slowest_ms = 0
    print("| Database | People | Step | Median ms | 95% ms | CPU ms here | Queries |")
    for step, request in (roster_steps | other_steps).items():
        with CaptureQueriesContext(connection) as made:
            assert request().status_code == 200
        queries, times, cpu_times = len(made), [], []
        for _ in range(REPEATS):
            started, cpu_started = time.perf_counter(), time.process_time()
            request()
            times.append(1000 * (time.perf_counter() - started))
            cpu_times.append(1000 * (time.process_time() - cpu_started))
        high = statistics.quantiles(times, n=20, method="inclusive")[-1]
        slowest_ms = max(slowest_ms, high * (step in roster_steps))
        figures = map(round, (statistics.median(times), high, statistics.median(cpu_times)))
        print(f"| {connection.vendor} | {people:,}", step, *figures, f"{queries} |", sep=" | ")
    connection.close()
    return slowest_ms < TARGET_MS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("people", nargs="?", type=int, default=10_000)
    people = parser.parse_args().people
    with tempfile.TemporaryDirectory() as folder, outside_services() as services:
        import django

        os.environ |= services | {"LUBDUB_DATA_DIR": folder, "LUBDUB_LOG_LEVEL": "ERROR"}
        os.environ["DJANGO_SETTINGS_MODULE"] = "screening.settings"
        django.setup()
        raise SystemExit(0 if run(people, folder) else f"The roster took over {TARGET_MS} ms.")


if __name__ == "__main__":
    main()

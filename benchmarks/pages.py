"""Time the site's pages at 10,000 recordings, and again at many more.

python -m benchmarks.pages CORPUS [--parts postgres] [--recordings 1000000]
"""

import argparse
import os
import statistics
import time
from pathlib import Path
from typing import Any

import django

from benchmarks.load.clips import clips
from benchmarks.load.sites import PARTS, private_site
from tests.support.services import private_redis

FIRST_RECORDINGS = 20
SMALL = 10_000
REPEATS = 15
PAGES = [
    *("/", "/upload/", "/checks/", "/checks/{check}/", "/api/v1/recordings/", "/api/v1/checks/"),
    *("/api/v1/recordings/{recording}/", "/api/v1/checks/{check}/fhir/"),
    *("/review/", "/review/answers/", "/review/patients/", "/review/agreement/"),
    *("/curation/", "/curation/recordings/", "/curation/recordings/?device=phone"),
    *("/curation/recordings/{recording}/", "/curation/quality/", "/curation/monitoring/"),
    *("/curation/models/", "/curation/transfer/", "/api/v1/curation/recordings/"),
    *(f"/admin/recordings/{name}/" for name in ("recording", "check", "analysis", "person")),
    *("/admin/review/case/", "/admin/review/label/", "/admin/accounts/auditevent/"),
]


def first_rows(audio: list[bytes], folder: Path) -> tuple[Any, dict[str, Any]]:
    """Real recordings, of which a quarter have consent and a clinician's answer."""
    from django.test import Client

    from screening.accounts.models import User
    from screening.recordings.analysis.analysing import analyse

    user = User.objects.create_superuser("all@example.org", is_clinician=True, is_curator=True)
    staff, person = Client(SERVER_NAME="localhost"), Client(SERVER_NAME="localhost")
    staff.force_login(user, "allauth.account.auth_backends.AuthenticationBackend")

    def post(client: Client, path: str, body: dict[str, Any], **options: Any) -> Any:
        answer = client.post(f"/api/v1/{path}", body, **options)
        assert answer.status_code < 300, (path, answer.text)
        return answer.json()

    for number, clip in enumerate(audio):
        (folder / "clip").write_bytes(clip)
        with (folder / "clip").open("rb") as file:
            fields = {"audio": file, "device": ("phone", "stethoscope")[number % 2]}
            upload = post(staff if number >= 15 else person, "recordings/", fields)
        analyse(recording_id=upload["id"])
        if number < 5:
            key = {"headers": {"X-Access-Key": upload["access_key"]}}
            agreement = {"purpose": "training", "basis": "self"}
            post(person, f"checks/{upload['check_id']}/consents/", agreement, **key)
            post(person, f"review/recordings/{upload['id']}/request/", {}, **key)
            as_json = {"content_type": "application/json"}
            detail = post(staff, "review/next/", {}, **as_json)
            labels = [{"recording_id": r["id"], "finding": "normal"} for r in detail["recordings"]]
            post(
                staff,
                f"review/cases/{detail['case']['id']}/answer/",
                {"labels": labels},
                **as_json,
            )
    return staff, {"check": upload["check_id"], "recording": upload["id"]}


def time_pages(client: Any, ids: dict[str, Any]) -> dict[str, tuple[float, float]]:
    """Milliseconds for each page: the median, and its first load with nothing cached."""
    from django.core.cache import cache

    def load_ms(page: str) -> float:
        started = time.perf_counter()
        answer = client.get(page.format(**ids))
        assert answer.status_code == 200, (page, answer.status_code)
        return 1000 * (time.perf_counter() - started)

    times_ms = {}
    for page in PAGES:
        cache.clear()
        first_ms = load_ms(page)
        times_ms[page] = statistics.median(load_ms(page) for _ in range(REPEATS)), first_ms
    return times_ms


def run(audio: list[bytes], folder: Path, recordings: int) -> None:
    from django.core.management import call_command

    from benchmarks.load.growth import Growth

    call_command("migrate", verbosity=0)
    client, ids = first_rows(audio, folder)
    growth, timings = Growth(), []
    for size in (SMALL, recordings):
        growth.grow_to(size // FIRST_RECORDINGS)
        timings.append(time_pages(client, ids))
    small, large = timings
    print(f"{'Median ms':44}{SMALL:>10,}{recordings:>10,}{'ratio':>7}{'uncached':>10}")
    ratios = {page: large[page][0] / small[page][0] for page in PAGES}
    for page, ratio in ratios.items():
        print(
            f"{page:44}{small[page][0]:10.1f}{large[page][0]:10.1f}{ratio:7.1f}{large[page][1]:10.0f}"
        )
    worst = max(ratios, key=ratios.__getitem__)
    within = sum(ratio <= 2 for ratio in ratios.values())
    print(f"Within twice: {within} of {len(PAGES)}. Worst: {worst}, {ratios[worst]:.1f} times.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of real recordings, WAV or FLAC")
    parser.add_argument("--parts", choices=PARTS, default="postgres")
    parser.add_argument("--recordings", type=int, default=1_000_000)
    options = parser.parse_args()
    if options.recordings < 2 * SMALL:
        parser.error(f"give at least {2 * SMALL:,} recordings")
    audio = clips(options.corpus, ["stethoscope"], FIRST_RECORDINGS)
    with private_site(options.parts) as (site, _), private_redis(site.log.parent) as cache:
        os.environ.clear()
        os.environ.update(site.environment, REDIS_URL=cache.url)
        os.environ["DJANGO_SETTINGS_MODULE"] = "screening.settings"
        django.setup()
        run(audio, site.log.parent, options.recordings)


if __name__ == "__main__":
    main()

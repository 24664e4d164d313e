"""Break a private deployment during uploads, and check that none that it took is lost. Linux only.

python -m benchmarks.drill CORPUS [--uploads 1000] [--rate 8]
"""

import argparse
import hashlib
import time
import uuid
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPException
from pathlib import Path

from benchmarks.load.client import Client, Refused, at_steady_rate
from benchmarks.load.clips import clips
from benchmarks.load.faults import Deployment
from benchmarks.load.sites import private_site

ANSWER_WITHIN_S = 60
# Longer than a restart takes, even on a busy machine.
RETRY_FOR_S = 90
ROWS = """
    SELECT r.id::text, r.status, r.original, count(a.id), extract(epoch FROM max(a.created_at))
    FROM recordings_recording r LEFT JOIN recordings_analysis a ON a.recording_id = r.id
    GROUP BY r.id
"""


class Uploader:
    """Retries with one idempotency key, as an app should. No two uploads have the same bytes."""

    def __init__(self, port: int, audio: list[bytes]) -> None:
        self.port, self.audio = port, audio
        self.acknowledged: dict[str, tuple[str, float]] = {}
        self.retries: list[str] = []

    def send(self, number: int, due_at: float) -> None:
        audio = self.audio[number % len(self.audio)][:-4] + number.to_bytes(4, "little")
        key, deadline = str(uuid.uuid4()), time.monotonic() + RETRY_FOR_S
        while time.monotonic() < deadline:
            try:
                with closing(Client(self.port)) as client:
                    upload = client.upload(audio, key)
            except (Refused, OSError, HTTPException) as error:
                self.retries.append(str(getattr(error, "status", "no answer")))
                time.sleep(1)
            else:
                self.acknowledged[upload["id"]] = hashlib.sha256(audio).hexdigest(), time.time()
                return


def break_things(site: Deployment, lasting_s: float) -> None:
    faults = [
        *(site.kill_workers, site.kill_web_process, site.restart_database),
        *(site.kill_worker_children, site.empty_broker, site.kill_web_server),
    ]
    started = time.monotonic()
    for number, fault in enumerate(faults, 1):
        time.sleep(max(0, started + lasting_s * number / (len(faults) + 1) - time.monotonic()))
        print(f"{time.monotonic() - started:5.0f} s: {fault()}", flush=True)


def settled_rows(site: Deployment) -> list[tuple]:
    deadline = time.monotonic() + ANSWER_WITHIN_S
    pending = "SELECT 1 FROM recordings_recording WHERE status IN ('queued', 'running')"
    while site.query(pending) and time.monotonic() < deadline:
        time.sleep(1)
    return site.query(ROWS)


def judge(uploader: Uploader, rows: list[tuple], files: Path, count: int) -> bool:
    """A wait counts from the acknowledgement, so it includes any outage."""
    waits_s = []
    for recording_id, status, original, analyses, analysed_at in rows:
        sha256, acknowledged_at = uploader.acknowledged.get(recording_id, ("", 0))
        path = files / original
        is_whole = path.exists() and hashlib.sha256(path.read_bytes()).hexdigest() == sha256
        if is_whole and (status, analyses) == ("done", 1):
            waits_s.append(float(analysed_at) - acknowledged_at)
    longest_s = max(waits_s, default=float("inf"))
    print(f"Acknowledged: {len(uploader.acknowledged):,} of {count:,}")
    print(f"Attempts that were retried, by answer: {dict(Counter(uploader.retries))}")
    print(f"With exactly one analysis and their original bytes: {len(waits_s):,}")
    print(f"Recordings beyond those acknowledged: {len(rows) - len(uploader.acknowledged)}")
    print(f"Longest from acknowledgement to analysis: {longest_s:.0f} s")
    return count == len(rows) == len(waits_s) and longest_s <= ANSWER_WITHIN_S


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of real recordings, WAV or FLAC")
    parser.add_argument("--uploads", type=int, default=1000)
    parser.add_argument("--rate", type=float, default=8, help="uploads a second")
    options = parser.parse_args()
    if options.uploads / options.rate < 45:
        parser.error("the faults need 45 s of uploads: lower --rate, or raise --uploads")
    audio = clips(options.corpus, ["stethoscope"])
    with private_site("postgres") as (site, servers), ExitStack() as stack:
        deployment, uploader = Deployment(stack, site, servers), Uploader(site.port, audio)
        with ThreadPoolExecutor(1) as pool:
            faults = pool.submit(break_things, deployment, options.uploads / options.rate)
            at_steady_rate(uploader.send, options.uploads, options.rate)
            faults.result()
        rows = settled_rows(deployment)
        if not judge(uploader, rows, site.data_dir / "files", options.uploads):
            raise SystemExit(f"FAILED. The log ends:\n{site.output[-6000:]}")
    print("Nothing was lost.")


if __name__ == "__main__":
    main()

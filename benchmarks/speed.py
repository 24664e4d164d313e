"""How fast a private site answers 15 s recordings. Linux only.

python -m benchmarks.speed CORPUS [--parts postgres] [--rate 20] [--seconds 300]
"""

import argparse
import statistics
import threading
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psycopg

from benchmarks.load import usage
from benchmarks.load.client import at_steady_rate, screen
from benchmarks.load.clips import FORMS, clips
from benchmarks.load.sites import PARTS, private_site
from tests.support.live_site import LiveSite
from tests.support.services import Process

TARGET_RATES = {"postgres": 20, "embedded": 8}
IDLE_POLL_S = 0.02
# An app that asked more often than this would only slow its own answer.
BUSY_POLL_S = 0.25
# Marks in the command lines of the services of `up`.
DATABASE_SIZE = "SELECT pg_database_size(current_database())"
ROLES = {"gunicorn": "web", "screening-": "worker", "valkey": "broker"}


def first_result(site: LiveSite, audio: bytes) -> None:
    started = time.monotonic()
    screen(site.start().port, audio, IDLE_POLL_S)
    print(f"`up` on a new data folder to the first result: {time.monotonic() - started:.1f} s")


def idle(site: LiveSite, audio: list[bytes]) -> None:
    # The scheduler and the background worker start last.
    time.sleep(5)
    times_ms = []
    for clip in audio:
        started = time.monotonic()
        screen(site.port, clip, IDLE_POLL_S)
        times_ms.append(1000 * (time.monotonic() - started))
        time.sleep(0.1)
    median, slowest = statistics.median(times_ms), max(times_ms)
    print(f"Upload to result, idle: median {median:.0f} ms, slowest {slowest:.0f} of {len(audio)}")


def cpu_by_role(site: LiveSite, servers: dict[str, Process]) -> Counter[str]:
    spent = Counter({name: usage.cpu_s(server.pid) for name, server in servers.items()})
    for pid in usage.children()[site.process.pid]:
        with suppress(OSError):
            marks = (role for mark, role in ROLES.items() if mark in usage.command_of(pid))
            spent[next(marks, "other")] += usage.cpu_s(pid)
    spent["load generator"] += time.process_time()
    return spent


def stored_bytes(site: LiveSite, servers: dict[str, Process]) -> Counter[str]:
    stored: Counter[str] = Counter()
    for path in (site.data_dir / "files").rglob("*.*"):
        stored["originals" if path.suffix == ".original" else "copies"] += path.stat().st_size
    if database := servers.get("database"):
        with psycopg.connect(database.url) as connection:
            (stored["database"],) = connection.execute(DATABASE_SIZE).fetchone()
    return stored


def sustained(
    site: LiveSite, servers: dict[str, Process], audio: list[bytes], rate: float, seconds: float
) -> None:
    def answer_time_s(number: int, due_at: float) -> float:
        screen(site.port, audio[number % len(audio)], BUSY_POLL_S)
        return time.monotonic() - due_at

    def watch_memory() -> None:
        for _ in range(5):
            time.sleep(seconds / 5)
            memory_mb.append(usage.memory_mb(site.process.pid))

    memory_mb: list[float] = []
    watcher = threading.Thread(target=watch_memory, daemon=True)
    count, before = round(rate * seconds), cpu_by_role(site, servers)
    watcher.start()
    futures = at_steady_rate(answer_time_s, count, rate)
    spent = cpu_by_role(site, servers) - before
    watcher.join()
    errors = Counter(repr(future.exception()) for future in futures if future.exception())
    times_s = [future.result() for future in futures if not future.exception()]
    centiles = statistics.quantiles(times_s, n=100)
    print(f"Sustained, {rate:g} a second for {seconds:g} s ({count:,} recordings):")
    print(f"  answered within 2 s: {sum(time_s <= 2 for time_s in times_s) / count:.1%}")
    print(f"  median {centiles[49]:.2f} s, 95% {centiles[94]:.2f} s, slowest {max(times_s):.2f} s")
    print(f"  errors: {dict(errors) or 0}")
    print(f"  'database is locked' in the log: {site.output.count('database is locked')}")
    print(f"  the site's memory after each fifth, MB: {', '.join(f'{mb:.0f}' for mb in memory_mb)}")
    shares = ", ".join(f"{role} {1000 * s / count:.1f}" for role, s in spent.most_common())
    print(f"  CPU a recording: {1000 * spent.total() / count:.0f} ms ({shares})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of real recordings, WAV or FLAC")
    parser.add_argument("--parts", choices=PARTS, default="postgres")
    parser.add_argument("--rate", type=float, help="recordings a second; by default the target")
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--forms", nargs="+", choices=FORMS, default=list(FORMS))
    options = parser.parse_args()
    audio = clips(options.corpus, options.forms)
    print(f"{PARTS[options.parts]}, with files in equal shares of: {', '.join(options.forms)}")
    with private_site(options.parts) as (site, servers):
        first_result(site, audio[0])
        idle(site, audio)
        rate = options.rate or TARGET_RATES[options.parts]
        before = stored_bytes(site, servers)
        sustained(site, servers, audio, rate, options.seconds)
        added, count = stored_bytes(site, servers) - before, round(rate * options.seconds)
        sizes = ", ".join(f"{name} {size / count / 1000:.0f}" for name, size in added.items())
        print(f"  stored for a recording, kB: {sizes}")


if __name__ == "__main__":
    main()

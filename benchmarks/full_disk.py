"""Fill a small private disk under a site, and check what uploads are told and what they leave.

unshare --map-root-user --mount python -m benchmarks.full_disk CORPUS [--megabytes 24]
"""

import argparse
import json
import subprocess
import tempfile
import time
from contextlib import closing, suppress
from pathlib import Path

from benchmarks.load.client import Client, Refused, screen
from benchmarks.load.clips import clips
from benchmarks.load.sites import NO_LIMITS
from tests.support.live_site import LiveSite

POLL_S = 0.1
# From no room at all, through room for the incoming file alone, to room for nearly two copies.
ROOM_BYTES = [0, 500_000, 1_500_000, 2_800_000]


def fill(ballast: Path, *, leaving_bytes: int) -> None:
    with suppress(OSError), ballast.open("ab", buffering=0) as file:
        while True:
            file.write(bytes(2**16))
    with ballast.open("r+b") as file:
        file.truncate(ballast.stat().st_size - leaving_bytes)


def audio_files(site: LiveSite) -> set[Path]:
    folders = (site.data_dir / "files", site.data_dir / "incoming")
    return {path for folder in folders for path in folder.rglob("*") if path.is_file()}


def is_refused_cleanly(site: LiveSite, audio: bytes) -> bool:
    before = audio_files(site)
    with closing(Client(site.port)) as client:
        try:
            client.upload(audio)
        except Refused as refusal:
            # Temporary files go when the request ends, just after its answer is sent.
            time.sleep(0.5)
            left = len(audio_files(site) - before)
            print(f"{refusal.status} {json.loads(refusal.body)['detail']} Files left: {left}")
            return refusal.status == 507 and not left
    print("taken")
    return False


def drill(site: LiveSite, disk: Path, audio: bytes) -> bool:
    screen(site.port, audio, POLL_S)
    results = []
    for room_bytes in ROOM_BYTES:
        fill(disk / "ballast", leaving_bytes=room_bytes)
        print(f"{len(audio):,} bytes with {room_bytes:,} free: ", end="")
        results.append(is_refused_cleanly(site, audio))
    (disk / "ballast").unlink()
    screen(site.port, audio, POLL_S)
    verified = site.manage("verify")
    print(f"With room again, the next upload was answered. {verified.stdout.strip()}")
    return all(results) and verified.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="a folder of real recordings, WAV or FLAC")
    parser.add_argument("--megabytes", type=int, default=24)
    options = parser.parse_args()
    (audio,) = clips(options.corpus, ["browser"], count=1)
    with tempfile.TemporaryDirectory(prefix="lubdub-disk-") as folder:
        disk = Path(folder, "disk")
        disk.mkdir()
        size = f"size={options.megabytes}m"
        subprocess.run(["mount", "-t", "tmpfs", "-o", size, "tmpfs", disk], check=True)
        # With no reserve, writes meet the real end of the disk.
        settings = {"LUBDUB_DATA_DIR": str(disk / "data"), "LUBDUB_RESERVED_DISK_MB": "0"}
        try:
            with LiveSite(Path(folder), **settings, **NO_LIMITS) as site:
                if not drill(site.start(), disk, audio):
                    raise SystemExit(f"FAILED. The log ends:\n{site.output[-6000:]}")
        finally:
            subprocess.run(["umount", "--lazy", disk], check=True)


if __name__ == "__main__":
    main()

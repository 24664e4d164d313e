"""Seeded mutations of valid audio: each must give sound or a clear error.

python -m benchmarks.fuzz_audio [--count 5000] [FOLDER of further valid files ...]
"""

import argparse
import faulthandler
import tempfile
import time
from collections import Counter
from pathlib import Path

from tests.processing.audio.audio_files import every_form
from tests.processing.audio.mutations import mutate, verdicts

HANG_S = 60


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--count", type=int, default=5000)
    arguments = parser.parse_args()
    forms = every_form(duration_s=1)
    for folder in arguments.folders:
        forms += [path.read_bytes() for path in sorted(folder.rglob("*")) if path.is_file()]
    faulthandler.enable()
    results: Counter[str] = Counter()
    missed_by_probe, slowest_s = 0, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "sound")
        for seed in range(arguments.count):
            path.write_bytes(mutate(forms[seed % len(forms)], seed))
            faulthandler.dump_traceback_later(HANG_S, exit=True)
            started = time.process_time()
            try:
                probed, decoded = verdicts(path)
            except Exception as error:
                error.add_note(f"seed {seed}")
                raise
            slowest_s = max(slowest_s, time.process_time() - started)
            results[str(decoded)] += 1
            missed_by_probe += probed == "sound" and decoded != "sound"
    print(f"{arguments.count} mutations of {len(forms)} files: {dict(results.most_common())}")
    print(f"Refusals that probe missed: {missed_by_probe}. Slowest: {slowest_s:.2f} s of CPU.")


if __name__ == "__main__":
    main()

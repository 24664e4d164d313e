"""`python -m processing.curation DATA...` fingerprints the data that the starter was built from."""

import argparse
from pathlib import Path

from processing.curation.starter import FINGERPRINT_FILE, save_fingerprints
from processing.training.data import training_data


def main() -> None:
    parser = argparse.ArgumentParser("python -m processing.curation", description=__doc__)
    parser.add_argument("data", nargs="+", type=Path, help="the data sets given to training")
    parser.add_argument("--out", type=Path, default=FINGERPRINT_FILE)
    options = parser.parse_args()
    entries = training_data.read_entries(options.data)
    used = [entry for entry in entries if entry.source not in training_data.NEVER_TRAINED_ON]
    count = save_fingerprints(training_data.with_sounds(used, "Fingerprints"), options.out)
    print(f"Wrote {count:,} fingerprints to {options.out}")


if __name__ == "__main__":
    main()

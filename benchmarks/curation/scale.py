"""Time and memory of one retraining on many rows.

No public set is this large, so the rows are real ones with noise added. They say nothing about
accuracy. The run is a first one, which also compares every fingerprint and assigns every person.
"""

import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.curation.loop import retrain
from benchmarks.load.usage import cpu_s
from processing.inference.rows import starter_rows
from tests.screening.curation.labelled_rows import plant

NOISE = 0.2
RECORDINGS_A_PERSON, COLLECTIONS, ROWS_A_TEST_ROW = 4, 10, 4


def run(site, options):
    starter, random = starter_rows(), np.random.default_rng(0)
    real = starter[~starter.simulated]
    each = -(-(options.rows - len(starter)) // COLLECTIONS)
    for collection in range(COLLECTIONS):
        for fold, count in ((1, each), (0, each // ROWS_A_TEST_ROW)):
            rows = real[random.integers(len(real), size=count)]
            noise = random.normal(scale=NOISE * real.features.std(axis=0), size=rows.features.shape)
            people = np.arange(count) // RECORDINGS_A_PERSON
            rows = replace(rows, features=rows.features + noise, people=people)
            plant(rows, fold=fold, source=f"collection-{collection}")
    started_s, started_cpu_s = time.monotonic(), cpu_s(site.process.pid)
    job = retrain(seed=0)
    elapsed_s, used_s = time.monotonic() - started_s, cpu_s(site.process.pid) - started_cpu_s
    status = Path(f"/proc/{job.runner.split()[1]}/status").read_text()
    peak_mb = int(status.partition("VmHWM:")[2].split()[0]) / 1024
    print(
        f"Trained on {job.result['training_recordings'] + len(starter):,} rows and tested on "
        f"{job.result['test_recordings']:,} of the site's in {elapsed_s:.0f} s "
        f"({used_s:.0f} s of CPU). The worker peaked at {peak_mb:,.0f} MB."
    )

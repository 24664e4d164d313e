"""Time and memory of one retraining on many rows in many sources.

No public set is this large, so the rows are real ones with noise added. They say nothing about
accuracy. The run is a first one, which also compares every fingerprint and assigns every person.
"""

import json
import os
import time
from dataclasses import replace

import numpy as np
from django.core.management import call_command

from benchmarks.curation.publishing import publish
from processing.inference.rows import starter_rows
from tests.screening.curation.labelled_rows import plant

NOISE = 0.2
RECORDINGS_A_PERSON, SOURCES, FOLDS = 4, 20, 5
# The kernel's own peak for the new process: `ru_maxrss` would include this one's.
RETRAIN = """import time; from django.core.management import call_command
call_command("retrain", "--json"); print(time.process_time())
print(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])"""


def run(site, options):
    call_command("migrate", verbosity=0)
    starter, random = starter_rows(), np.random.default_rng(0)
    real = starter[~starter.simulated]
    count = options.rows // (SOURCES * FOLDS)
    for source in range(SOURCES):
        for fold in range(FOLDS):
            rows = real[random.integers(len(real), size=count)]
            noise = random.normal(scale=NOISE * real.features.std(axis=0), size=rows.features.shape)
            people = np.arange(count) // RECORDINGS_A_PERSON
            rows = replace(rows, features=rows.features + noise, people=people)
            plant(rows, fold=fold, source=f"collection-{source}")
    print("The rows are stored.", flush=True)
    started_s = time.monotonic()
    printed, used_s, peak_kb = site.shell(RETRAIN).splitlines()
    elapsed_s, result = time.monotonic() - started_s, json.loads(printed)
    used_s, peak_mb = float(used_s), int(peak_kb) / 1024
    assert result["shared"]["candidate"]
    trained = sum("recipe" in each for each in result["sources"])
    load = f"{os.getloadavg()[1]:.1f} on {os.cpu_count()} cores"
    figures = [f"{used_s:.0f} s", f"{elapsed_s:.0f} s", load, f"{peak_mb:,.0f} MB"]
    heading = ["Rows", "Sources trained", "CPU", "Elapsed", "Machine's load", "Peak memory"]
    publish("scale", heading, [[f"{count * SOURCES * FOLDS:,}", trained, *figures]])

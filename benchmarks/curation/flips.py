"""Flip 40% of the new labels, retrain, and see whether a worse model is ever promoted."""

from collections import Counter

import numpy as np

from benchmarks.curation.loop import Loop, retrain, rightness
from processing.inference.rows import Rows, reference_rows
from processing.promotion.rule import OVERALL_ALLOWANCE
from screening.recordings.analysis.model_versions import make_live, model_of
from screening.recordings.models import ModelVersion

FLIPPED_SHARE = 0.4


def run(site, options):
    loop = Loop(options.corpus, options.source)
    recordings = loop.upload(loop.entries)
    truth = np.array([entry.label for entry in loop.entries])
    opposite = np.where(truth == "normal", "murmur", "normal")
    # Worse is judged by true labels, which the site never sees for its own test people.
    judges = {
        "held-back people": loop.held_back,
        "held-back and reference people": Rows.join(loop.held_back, reference_rows()),
    }
    counts, given = Counter(), np.full(len(truth), "")
    for seed in range(options.trials):
        order = np.random.default_rng(seed).permutation(len(truth))
        labels = np.where(order < FLIPPED_SHARE * len(truth), opposite, truth)
        changed = np.flatnonzero(labels != given)
        loop.review([recordings[at] for at in changed], labels[changed].tolist())
        given, result = labels, retrain(seed).result
        candidate = ModelVersion.objects.get(pk=result["version_id"])
        counts["promoted"] += result["promoted"]
        for title, rows in judges.items():
            is_worse = _is_worse(candidate, loop.first, rows)
            counts[f"worse on {title}"] += is_worse
            counts[f"promoted though worse on {title}"] += is_worse and result["promoted"]
        print(f"Seed {seed}: {result['decision']}. So far: {dict(+counts)}", flush=True)
        make_live(version=loop.first)
    print(f"Of {options.trials} candidates, with {len(truth)} new labels each:")
    print("\n".join(f"  {name}: {count}" for name, count in counts.items()))


def _is_worse(candidate, live, rows):
    before, after = (rightness(model_of(version), rows) for version in (live, candidate))
    changes = [after[name][1].mean() - before[name][1].mean() for name in before]
    return bool(min(changes) < -OVERALL_ALLOWANCE.seen)

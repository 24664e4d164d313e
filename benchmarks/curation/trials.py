"""Whether spoilt labels, or a source with nothing to gain, ever get a worse model promoted."""

from dataclasses import replace

import numpy as np

from benchmarks.curation.learning import answered_rows, promoted_model
from benchmarks.curation.publishing import publish
from processing.adaptation.rule import Rates, has_murmur
from processing.adaptation.training import FOLDS, stratified_folds
from processing.inference.model import starter_model
from processing.inference.rows import reference_rows

FLIPPED_SHARES = (0.2, 0.4, 0.6, 0.8, 1.0)


def run(site, options):
    adults, children = answered_rows(options.corpus), _children()
    kinds = {
        "True labels (the control)": (adults, 1, lambda rows, seed: rows),
        "20% to 100% of labels flipped": (adults, 1, _flip),
        "Labels shuffled": (adults, 1, _shuffle),
        "CirCor's children, whom the starter was made for": (children, 3, lambda rows, seed: rows),
    }
    table = []
    for title, kind in kinds.items():
        results = [_trial(*kind, seed) for seed in range(options.trials)]
        table.append([title, options.trials, *np.sum(results, axis=0).tolist()])
        print(table[-1], flush=True)
    publish("trials", ["Labels", "Trials", "Promoted", "Promoted and worse"], table)


def _trial(rows, held_folds, spoil, seed):
    """Worse is a higher expected cost than the starter's, by held-back people's true labels."""
    held = (stratified_folds(rows, np.random.default_rng(seed)) - seed) % FOLDS < held_folds
    model = promoted_model(spoil(rows[~held], seed), seed)
    if model is None:
        return False, False
    judges = rows[held]
    own, first = (Rates.of(judges, x.flags(judges.features)) for x in (model, starter_model()))
    return True, own.cost > first.cost


def _children():
    rows = reference_rows()
    rows = rows[(rows.sources == "circor") & ~starter_model().refuses(rows.features)]
    return replace(rows, weights=np.ones(len(rows)))


def _units(rows, seed):
    """Even seeds spoil whole people, whom a forest can learn. Odd ones spoil single recordings."""
    units = rows.names if seed % 2 else rows.people
    return np.unique(units, return_index=True, return_inverse=True)


def _flip(rows, seed):
    names, _, owner = _units(rows, seed)
    share = FLIPPED_SHARES[seed % len(FLIPPED_SHARES)]
    flipped = np.random.default_rng(seed).permutation(len(names))[owner] < share * len(names)
    return replace(rows, findings=np.where(has_murmur(rows) != flipped, "murmur", "normal"))


def _shuffle(rows, seed):
    _, first, owner = _units(rows, seed)
    labels = np.random.default_rng(seed).permutation(rows.findings[first])
    return replace(rows, findings=labels[owner])

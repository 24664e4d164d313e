"""Show what each pair of margins in `processing.checks` does to the starter's training people.

Each person is scored by networks and trees that were fitted without their murmur labels.
"""

from collections import defaultdict
from itertools import product

import numpy as np

from processing.arrays import logit
from processing.checks import is_flagged
from processing.inference.model import murmur_share, refusals
from processing.inference.rows import starter_rows
from processing.training.forest import MURMUR_THRESHOLD, out_of_fold_probabilities

SURE_MARGINS, SUPPORTING_MARGINS = (0, 0.5, 1, 1.5, 2, 3), (0, -0.5, -1)


def main() -> None:
    rows = starter_rows()
    probabilities = out_of_fold_probabilities(rows, seed=0)
    margins = logit(murmur_share(probabilities)) - logit(MURMUR_THRESHOLD)
    used = (rows.sources == "circor") & ~rows.simulated & ~refusals(probabilities, rows.features)
    checks = defaultdict(list)
    for person, margin in zip(rows.people[used], margins[used], strict=True):
        checks[person].append(margin)
    has_murmur = np.isin(list(checks), rows.people[used & (rows.findings == "murmur")])
    print(f"{has_murmur.sum()} children with a murmur, {(~has_murmur).sum()} without")
    print("sure supporting sensitivity specificity")
    for sure, supporting in product(SURE_MARGINS, SUPPORTING_MARGINS):
        flagged = np.array([is_flagged(own, sure, supporting) for own in checks.values()])
        sensitivity, specificity = flagged[has_murmur].mean(), 1 - flagged[~has_murmur].mean()
        print(f"{sure:4} {supporting:10} {sensitivity:11.3f} {specificity:11.3f}")


if __name__ == "__main__":
    main()

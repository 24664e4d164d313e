"""The starter model's measured figures, as the evaluation command last wrote them."""

import json
from functools import cache

from processing.metrics.bootstrap import Figure
from processing.npz import STARTER_DIR

FIGURES_FILE = "figures.json"


@cache
def starter_figures() -> dict[str, Figure]:
    stored = json.loads((STARTER_DIR / FIGURES_FILE).read_text(encoding="utf-8"))
    return {name: Figure(**figure) for name, figure in stored.items()}

"""Who the shipped frame network was trained on. Scores on these people are too high."""

from functools import cache

from processing.npz import STARTER_DIR, read_arrays

PEOPLE_FILE = "network-people.npz"


@cache
def network_people() -> frozenset[str]:
    return frozenset(read_arrays(STARTER_DIR / PEOPLE_FILE)["people"].tolist())

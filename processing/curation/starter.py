"""The recordings and people behind the starter model, so that a site can recognise them."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from processing.audio.sound import Sound
from processing.curation.fingerprints import BITS, FINGERPRINT_VERSION, fingerprint
from processing.datasets.entry import Entry
from processing.inference.rows import reference_rows, starter_rows
from processing.inference.starter_people import network_people
from processing.npz import ModelError, Place, read_arrays, write_arrays

FINGERPRINT_FILE = Path(__file__).parent / "starter-fingerprints.npz"
TEST_FOLD = 0


@dataclass(frozen=True)
class StarterRecordings:
    """Parallel lists. They cover the reference people as well as those who were trained on."""

    names: list[str]
    people: list[str]
    is_reference: list[bool]
    fingerprints: list[bytes]


def save_fingerprints(recordings: Iterable[tuple[Entry, Sound]], place: Place) -> int:
    kept = [(entry, bits) for entry, sound in recordings if (bits := fingerprint(sound))]
    arrays = {
        "fingerprint_version": FINGERPRINT_VERSION,
        "names": [entry.name for entry, _ in kept],
        "people": [entry.person for entry, _ in kept],
        "is_reference": [entry.fold == TEST_FOLD for entry, _ in kept],
        "bits": np.frombuffer(b"".join(bits for _, bits in kept), np.uint8).reshape(-1, BITS // 8),
    }
    write_arrays(place, arrays)
    return len(kept)


@cache
def starter_recordings(place: Path = FINGERPRINT_FILE) -> StarterRecordings:
    arrays = read_arrays(place)
    if arrays["fingerprint_version"] != FINGERPRINT_VERSION:
        raise ModelError("The starter's fingerprints are of another version. Make them again.")
    columns = {name: arrays[name].tolist() for name in ("names", "people", "is_reference")}
    return StarterRecordings(**columns, fingerprints=[row.tobytes() for row in arrays["bits"]])


@cache
def starter_people() -> dict[str, bool]:
    """Everyone that the starter knows: True for a reference person, False for one it learnt."""
    known = starter_recordings()
    return {
        **dict(zip(known.people, known.is_reference, strict=True)),
        **dict.fromkeys(reference_rows().people.tolist(), True),
        **dict.fromkeys([*starter_rows().people.tolist(), *network_people()], False),
    }

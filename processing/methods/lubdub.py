"""Lubdub's own engine, as a method: the row that screening computes, in a forest."""

import hashlib
from dataclasses import replace
from itertools import pairwise

import numpy as np

from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.inference.feature_columns import FEATURE_NAMES, FEATURE_VERSION
from processing.inference.starter_people import network_people
from processing.methods import short_time_psd
from processing.methods.method import ForestSettings, Method
from processing.npz import STARTER_DIR
from processing.pipeline import RATE_HZ, screen_sound
from processing.results import HeartSound

SHAPE_WINDOW = 256
SHAPE_BANDS = tuple(pairwise((0, 2, 4, 6, 9, 13, 18, 25, 34, 46, 60, 80, 103)))
"""Frequency bins up to 800 Hz, in bands that widen with frequency."""
SHAPE_NAMES = tuple(
    f"shape_db_from_{low * RATE_HZ / SHAPE_WINDOW:.0f}_hz" for low, _ in SHAPE_BANDS
)


def screening_row(sound: Sound) -> Floats:
    return np.array(screen_sound(sound).features, dtype=np.float64)


def extract(sound: Sound) -> Floats:
    """Adds the spectrum's shape. That partly describes the device, so screening leaves it out."""
    spectrum_db = short_time_psd.extract(sound, SHAPE_WINDOW, "mad")
    bands_db = np.array([spectrum_db[low:high].mean() for low, high in SHAPE_BANDS])
    return np.concatenate([screening_row(sound), bands_db - bands_db.mean()])


def find_sounds(sound: Sound) -> list[HeartSound]:
    return screen_sound(sound).sounds


def _version() -> str:
    digest = hashlib.sha256()
    for path in sorted(STARTER_DIR.glob("*.npz")):
        digest.update(path.read_bytes())
    return f"{FEATURE_VERSION}-{digest.hexdigest()}"


_WITH_SHAPE = Method(
    name="lubdub",
    variant="with-shape",
    summary="Each part of the beat against its own diastole, network scores and spectral shape",
    rate_hz=RATE_HZ,
    feature_names=FEATURE_NAMES + SHAPE_NAMES,
    extract=extract,
    classifiers=("random-forest",),
    forest=ForestSettings(leaf_rows=3, balanced=True),
    find_sounds=find_sounds,
    version=_version,
    fixed_part="frame network",
    trained_people=network_people,
)
VARIANTS = (
    _WITH_SHAPE,
    replace(_WITH_SHAPE, variant="screening", feature_names=FEATURE_NAMES, extract=screening_row),
)

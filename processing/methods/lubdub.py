"""Lubdub's own engine, as a method: the row that screening computes, in a forest."""

import hashlib

import numpy as np

from processing.archives import STARTER_DIR
from processing.arrays import Floats
from processing.audio.sound import Sound
from processing.features import FEATURE_NAMES, FEATURE_VERSION
from processing.methods.method import ForestSettings, Method
from processing.pipeline import RATE_HZ, screen_sound
from processing.results import HeartSound
from processing.starter_people import network_people


def extract(sound: Sound) -> Floats:
    return np.array(screen_sound(sound).features, dtype=np.float64)


def find_sounds(sound: Sound) -> list[HeartSound]:
    return screen_sound(sound).sounds


def _version() -> str:
    digest = hashlib.sha256()
    for path in sorted([*STARTER_DIR.glob("*.npz"), *STARTER_DIR.glob("*.json")]):
        digest.update(path.read_bytes())
    return f"{FEATURE_VERSION}-{digest.hexdigest()}"


VARIANTS = (
    Method(
        name="lubdub",
        variant="starter",
        summary="Each part of the beat against the same recording's diastole, and network scores",
        rate_hz=RATE_HZ,
        feature_names=tuple(FEATURE_NAMES),
        extract=extract,
        classifiers=("random-forest",),
        forest=ForestSettings(leaf_rows=3, balanced=True),
        find_sounds=find_sounds,
        version=_version,
        fixed_part="frame network",
        trained_people=network_people,
    ),
)

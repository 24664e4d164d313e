"""Screen each recording with a model that was not trained on its person, or on its device."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from processing.audio.sound import Sound
from processing.datasets.entry import Entry
from processing.datasets.layouts import bmd_hs
from processing.evaluation.cases import Case, Cases
from processing.inference.model import Model, starter_model
from processing.inference.rows import starter_rows
from processing.inference.starter_people import network_people
from processing.pipeline import screen_sound
from processing.training.data import training_data
from processing.training.forest import train_model
from processing.vocabulary import AgeGroup

SMALL_SOURCES = ("pascal-a", "pascal-b")
LOOPS = 5
ADULTS_SOURCE = bmd_hs.SOURCE


@dataclass(frozen=True)
class Trials:
    held_out: Cases
    """The shipped model, on people whom no part of it was trained on."""
    unseen_device: Cases
    """Each small source, with the forest and its calibration refitted without it."""
    cross_validated: Cases
    """Each fold of the small sources, with those two refitted without that fold."""
    adults: Cases = field(default_factory=Cases)
    """BMD-HS, screened as adults. `held_out` has the same recordings with no age."""
    physionet_adults: Cases = field(default_factory=Cases)
    """PhysioNet's held-out people, screened as adults."""
    rhythms: Path | None = None
    looped_clips: Cases = field(default_factory=Cases)
    """Every other teaching clip, repeated to the length of a recording."""


def run_trials(entries: Sequence[Entry], seed: int = 0, rhythms: Path | None = None) -> Trials:
    rows = starter_rows()
    strangers = [entry for entry in entries if entry.person not in network_people()]
    taught = set(rows.people)
    unheard = [entry for entry in strangers if entry.person not in taught]
    sounds = list(training_data.with_sounds(unheard, "Held-out people"))
    held_out = _screen(sounds, starter_model())
    adults, physionet_adults = (
        _screen(
            [s for s in sounds if s[0].source.startswith(source)], starter_model(), AgeGroup.ADULT
        )
        for source in (ADULTS_SOURCE, "physionet")
    )

    clips = [pair for pair in sounds if pair[0].source == "yaseen"][::2]
    looped_clips = _screen([(entry, looped(sound)) for entry, sound in clips], starter_model())

    small = [entry for entry in strangers if entry.source in SMALL_SOURCES]
    sounds = list(training_data.with_sounds(small, "Other devices"))
    unseen_device, cross_validated = Cases(), Cases()
    for source in sorted({entry.source for entry in small}):
        model = train_model(rows[rows.sources != source], name=f"without-{source}", seed=seed)
        unseen_device += _screen([pair for pair in sounds if pair[0].source == source], model)
    for fold in sorted({entry.fold for entry in small}):
        tested = [pair for pair in sounds if pair[0].fold == fold]
        known = np.isin(rows.people, [entry.person for entry, _ in tested])
        model = train_model(rows[~known], name=f"without-{fold}", seed=seed)
        cross_validated += _screen(tested, model)
    return Trials(
        held_out, unseen_device, cross_validated, adults, physionet_adults, rhythms, looped_clips
    )


def looped(sound: Sound) -> Sound:
    return replace(sound, samples=np.tile(sound.samples, LOOPS))


def _screen(
    sounds: Sequence[tuple[Entry, Sound]], model: Model, age_group: str | None = None
) -> Cases:
    return Cases(
        Case(entry, screen_sound(sound, model, age_group=age_group)) for entry, sound in sounds
    )

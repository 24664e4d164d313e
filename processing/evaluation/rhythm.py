"""Rhythm concerns, in spliced sound whose rhythm is known and in recordings of healthy people."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from processing.datasets.beat_times import BeatTimes, read_beat_times
from processing.evaluation.cases import Case, Cases, Line
from processing.evaluation.trials import ADULTS_SOURCE, Trials
from processing.inference.concerns import RHYTHM_CONCERNS, rhythm_of
from processing.pipeline import screen_sound
from processing.training.data.spliced_rhythms import spliced_rhythms
from processing.training.data.training_data import REFERENCE_FOLD
from processing.vocabulary import Concern, RhythmKind

SPLICED_A_KIND = 150
ALARMS = set(RHYTHM_CONCERNS.values())
# For each true rhythm: its key, its title, and the concerns that are counted.
SPLICED = {
    RhythmKind.IRREGULAR: (
        "fibrillation",
        "fibrillation called irregular",
        {Concern.IRREGULAR_RHYTHM},
    ),
    RhythmKind.EARLY_BEATS: (
        "early_beats",
        "three or more early beats called so",
        {Concern.EARLY_BEATS},
    ),
    RhythmKind.REGULAR: ("sinus_alarmed", "sinus rhythm with a rhythm concern", ALARMS),
}


def lines(trials: Trials) -> Iterator[Line]:
    if trials.rhythms:
        records = [each for each in read_beat_times(trials.rhythms) if each.fold == REFERENCE_FOLD]
        yield from _spliced(trials.held_out, records)
    normal = trials.held_out.labelled("normal").answered.where(lambda c: c.entry.source != "yaseen")
    for key, title, cases in (
        ("normal", "Normal recordings", normal),
        ("children", "The same, of children (CirCor)", normal.of("circor")),
        (
            "patients",
            "Valve patients' recordings (BMD-HS, no ECG to check them)",
            trials.held_out.of(ADULTS_SOURCE).labelled("abnormal").answered,
        ),
    ):
        alarmed = cases.share(lambda case: ALARMS & set(case.result.concerns))
        yield Line(f"rhythm.{key}_alarmed", f"{title}: a rhythm concern", alarmed)
    unjudged = normal.share(
        lambda case: rhythm_of(case.result.as_dict()) == RhythmKind.TOO_FEW_BEATS
    )
    yield Line("rhythm.too_few_beats", "Normal recordings with too few beats to tell", unjudged)


def _spliced(held_out: Cases, records: list[BeatTimes]) -> Iterator[Line]:
    """Intervals resample the people whose sounds were used. The ECGs are too few for that."""
    entries = [case.entry for case in held_out]
    cases: dict[RhythmKind, Cases] = {kind: Cases() for kind in SPLICED}
    for each in spliced_rhythms(entries, records, SPLICED_A_KIND, np.random.default_rng(0)):
        cases[each.kind].append(
            Case(replace(each.donor, name=each.record), screen_sound(each.sound))
        )
    for kind, (key, title, concerns) in SPLICED.items():
        ecgs = len({case.entry.name for case in cases[kind]})
        found = cases[kind].figure(
            np.mean, (bool(concerns & set(c.result.concerns)) for c in cases[kind])
        )
        yield Line(f"rhythm.{key}", f"Spliced, 30 s: {title} (people's ECGs: {ecgs})", found)

import math

import soundfile

from processing.datasets.entry import Entry
from processing.evaluation.cases import Case, Cases
from processing.evaluation.inputs import section
from processing.evaluation.trials import Trials
from processing.pipeline import screen_sound
from processing.simulation import simulate
from processing.vocabulary import MurmurTiming


def test_the_section_alters_each_recording_and_counts_its_answer(tmp_path):
    cases = Cases()
    for label, murmur in (("murmur", MurmurTiming.HOLOSYSTOLIC), ("normal", None)):
        sound, path = simulate(murmur=murmur, duration_s=17).sound, tmp_path / f"{label}.wav"
        soundfile.write(path, sound.samples, sound.rate_hz)
        cases.append(Case(Entry(path, path.name, "circor", label, label, 0), screen_sound(sound)))
    figures = {line.key: line.figure for line in section.lines(Trials(cases, Cases(), Cases()))}
    for kind in ("ecg", "noise", "two_sites", "chunks", "lead_in", "position", "gate", "500_hz"):
        assert figures[f"altered.{kind}"].value == 1
    assert (figures["altered.long"].value, figures["circor.recorder_blamed"].value) == (0, 0)
    assert all(math.isfinite(each.value) for each in figures.values() if each.count)

"""How well S1, S2 and the heart rate are found."""

from collections.abc import Iterator

from processing.evaluation import sounds
from processing.evaluation.cases import Case, Line
from processing.evaluation.trials import Trials

RATE_TOLERANCE_BPM = 5


def lines(trials: Trials) -> Iterator[Line]:
    for name, cases in (
        ("circor", trials.held_out.of("circor")),
        ("physionet", trials.held_out.of("physionet").good),
        ("pascal-a", trials.unseen_device.of("pascal-a")),
    ):
        marked = cases.where(lambda case: case.entry.states or case.entry.sounds)
        counts = (sounds.count_hits(case.entry, case.result.sounds) for case in marked)
        f1 = marked.figure(lambda rows: 2 * rows[:, 0].sum() / rows[:, 1:].sum(), counts)
        yield Line(f"{name}.sounds_f1", f"{name}: S1 and S2, F1", f1)
        rated = marked.answered.where(lambda case: sounds.reference_rate_bpm(case.entry))
        yield Line(f"{name}.rate", f"{name}: rate within 5 a minute", rated.share(_rate_is_right))


def _rate_is_right(case: Case) -> bool:
    found, reference = case.result.heart_rate_bpm, sounds.reference_rate_bpm(case.entry)
    return found is not None and abs(found - (reference or 0)) <= RATE_TOLERANCE_BPM

"""Extra sounds, and the best guess among the five findings."""

from collections.abc import Iterator

from processing.evaluation.cases import Case, Line
from processing.evaluation.trials import SMALL_SOURCES, Trials
from processing.metrics import classification


def extra_sound_lines(trials: Trials) -> Iterator[Line]:
    for name, cases in (
        *((source, trials.held_out.of(source)) for source in ("circor", "physionet", "yaseen")),
        ("adults", trials.adults),
        *((source, trials.unseen_device.of(source)) for source in SMALL_SOURCES),
    ):
        wrong = cases.labelled("normal").answered.share(_has_extra_sound)
        yield Line(f"{name}.normal_extra_sound", f"{name}: reported in normal recordings", wrong)
    marked = trials.unseen_device.labelled("extra_sound").answered.share(_has_extra_sound)
    yield Line("pascal-a.extra_sound_found", "pascal-a: reported where one is labelled", marked)


def _has_extra_sound(case: Case) -> bool:
    return bool(case.result.extra_sounds_s)


def lines(trials: Trials) -> Iterator[Line]:
    for source in SMALL_SOURCES:
        own = trials.cross_validated.of(source)
        labels, guesses = [c.entry.label for c in own], [c.result.finding for c in own]
        recall = own.figure(classification.macro_recall, labels, guesses)
        yield Line(f"{source}.macro_recall", f"{source}: macro recall", recall)
        for label in sorted(set(labels)):
            right = own.labelled(label).share(lambda case: case.result.finding == case.entry.label)
            yield Line(f"{source}.{label}_recall", f"{source}: recall of {label}", right)

"""Sounds that are rightly refused, and hearts that are rightly answered."""

from collections.abc import Iterator

from processing.evaluation.cases import Cases, Line
from processing.evaluation.trials import SMALL_SOURCES, Trials
from processing.training.data.nonheart_data import EVERYDAY_SOURCES, LOOPED_SOURCE, WHOLE_SOURCE


def lines(trials: Trials) -> Iterator[Line]:
    noises = trials.held_out.labelled("artifact")
    for key, title, sources in (
        (
            "nonheart",
            "The corpus's non-heart recordings",
            {c.entry.source for c in noises} - EVERYDAY_SOURCES,
        ),
        (WHOLE_SOURCE, "Speech, music and everyday sounds", {WHOLE_SOURCE}),
        (LOOPED_SOURCE, "Looped steps, knocks, drums and other short sounds", {LOOPED_SOURCE}),
    ):
        own = Cases(case for case in noises if case.entry.source in sources)
        yield Line(f"{key}.refused", f"{title} refused", own.share(lambda case: not case.answered))
    for name, cases in (
        ("circor", trials.held_out.of("circor").labelled("murmur", "normal")),
        ("physionet", trials.held_out.of("physionet")),
        *((name, trials.unseen_device.of(name)) for name in SMALL_SOURCES),
    ):
        hearts = cases.good.where(lambda case: case.entry.label != "artifact")
        accepted = hearts.share(lambda case: case.answered)
        yield Line(f"{name}.good_answered", f"{name}: good recordings answered", accepted)

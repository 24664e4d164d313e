"""The figures of the model card, under stable keys."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from processing.evaluation import (
    added_findings,
    adults,
    checks,
    findings,
    murmurs,
    refusals,
    rhythm,
    segmentation,
)
from processing.evaluation.cases import Line
from processing.evaluation.inputs import section as inputs
from processing.evaluation.trials import Trials

SECTIONS: dict[str, Callable[[Trials], Iterable[Line]]] = {
    "Murmurs in one recording": murmurs.lines,
    "Children, in detail (CirCor)": murmurs.circor_lines,
    "Checks of several sites": checks.lines,
    "Adults": adults.lines,
    "Rhythm": rhythm.lines,
    "Teaching clips (Yaseen)": murmurs.teaching_lines,
    "The same clips, each played five times over": murmurs.looped_lines,
    "Extra sounds": findings.extra_sound_lines,
    "Simulated findings added to real normal recordings": added_findings.lines,
    "The same, added to looped teaching clips": added_findings.clean_lines,
    "Heart sounds and rate": segmentation.lines,
    "Refusals": refusals.lines,
    "Channels, stretches and recorders (real sound altered by program)": inputs.lines,
    "The best guess among five findings": findings.lines,
}


def report(trials: Trials) -> dict[str, list[Line]]:
    """Design choices have looked at every set that is scored here, so every figure says so."""
    return {
        name: [
            Line(key, title, replace(figure, development=True))
            for key, title, figure in lines(trials)
            if figure.count
        ]
        for name, lines in SECTIONS.items()
    }

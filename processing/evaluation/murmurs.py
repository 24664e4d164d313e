"""Murmurs in single recordings: by source, by age and grade, and in teaching clips."""

from collections.abc import Iterator

from processing.evaluation.cases import Case, Cases, Line
from processing.evaluation.trials import SMALL_SOURCES, Trials
from processing.inference.murmurs import GRADES
from processing.metrics import classification
from processing.metrics.auroc import auroc
from processing.vocabulary import AgeGroup, MurmurTiming

LESIONS = {
    "AS": "Aortic stenosis",
    "MR": "Mitral regurgitation",
    "MVP": "Mitral valve prolapse",
    "MS": "Mitral stenosis",
}


TEXTBOOK_TIMINGS = {
    "AS": MurmurTiming.MID_SYSTOLIC,
    "MR": MurmurTiming.HOLOSYSTOLIC,
    "MS": MurmurTiming.DIASTOLIC,
}


def murmur_sets(trials: Trials) -> dict[str, Cases]:
    sets = {"circor": trials.held_out.of("circor")}
    sets |= {source: trials.unseen_device.of(source) for source in SMALL_SOURCES}
    sets["yaseen"] = trials.held_out.of("yaseen")
    return {name: cases.labelled("murmur", "normal") for name, cases in sets.items() if cases}


def lines(trials: Trials) -> Iterator[Line]:
    for name, cases in murmur_sets(trials).items():
        for line in _murmurs(name, cases):
            unsure = line.key in ("pascal-a.auroc", "pascal-a.sensitivity")
            yield line._replace(title=f"{line.title} (no guide to phones)") if unsure else line


def _murmurs(name: str, cases: Cases) -> Iterator[Line]:
    scores = (cases.has_murmur, cases.murmur_probabilities)
    yield Line(f"{name}.auroc", f"{name}: AUROC", cases.figure(auroc, *scores))
    yield from _operating_point(name, name, cases)
    for label in ("murmur", "normal"):
        accepted = cases.labelled(label).share(lambda case: case.answered)
        yield Line(f"{name}.{label}_answered", f"{name}: {label} recordings answered", accepted)
    error = cases.figure(classification.calibration_error, *scores)
    yield Line(f"{name}.calibration_error", f"{name}: calibration error", error)


def _operating_point(key: str, title: str, cases: Cases) -> Iterator[Line]:
    found = cases.answered.labelled("murmur").share(lambda case: case.flagged)
    cleared = cases.answered.labelled("normal").share(lambda case: not case.flagged)
    yield Line(f"{key}.sensitivity", f"{title}: sensitivity", found)
    yield Line(f"{key}.specificity", f"{title}: specificity", cleared)


def circor_lines(trials: Trials) -> Iterator[Line]:
    cases = trials.held_out.of("circor")
    murmurs = cases.answered.labelled("murmur")
    for key, title, grades in (
        ("grade_1", "Grade I murmurs flagged", ["I/VI"]),
        ("grade_2_up", "Murmurs of grade II and up flagged", ["II/VI", "III/VI"]),
    ):
        graded = Cases(case for case in murmurs if case.entry.murmur_grade in grades)
        yield Line(f"circor.{key}", title, graded.share(lambda case: case.flagged))
    for age in AgeGroup:
        aged = Cases(case for case in cases if case.entry.age_group == age)
        yield from _operating_point(f"circor.{age}", age.capitalize(), aged)
    described = murmurs.where(lambda case: case.flagged and case.entry.murmur_grade in GRADES)
    timing = described.share(
        lambda case: case.result.murmur and case.result.murmur.timing == case.entry.murmur_timing
    )
    loudness = described.share(
        lambda case: (
            case.result.murmur and case.result.murmur.loudness == GRADES[case.entry.murmur_grade]
        )
    )
    yield Line("circor.timing", "Flagged murmurs with the annotator's timing", timing)
    yield Line("circor.loudness", "Flagged murmurs with the annotator's grade", loudness)


def teaching_lines(trials: Trials) -> Iterator[Line]:
    clips = trials.held_out.of("yaseen").answered
    for code, name in LESIONS.items():
        own = Cases(case for case in clips if case.entry.diagnosis == code)
        flagged = own.share(lambda case: case.flagged)
        yield Line(f"yaseen.{code}_flagged", f"{name}: answered clips flagged", flagged)
        if timing := TEXTBOOK_TIMINGS.get(code):
            timed = own.where(lambda case: case.flagged).share(_has_textbook_timing)
            yield Line(f"yaseen.{code}_timing", f"{name}: flagged clips called {timing}", timed)


def looped_lines(trials: Trials) -> Iterator[Line]:
    """Most clips are too short to be answered as they are. Refusals count as misses here."""
    clips = trials.looped_clips
    for code, name in LESIONS.items():
        own = Cases(case for case in clips if case.entry.diagnosis == code)
        yield Line(f"looped.{code}_flagged", f"{name}: flagged", own.share(lambda c: c.flagged))
    stenosis = clips.where(lambda case: case.flagged and case.entry.diagnosis == "MS")
    timed = stenosis.share(_has_textbook_timing)
    yield Line("looped.MS_timing", "Mitral stenosis: flagged clips called diastolic", timed)
    clear = clips.labelled("normal").share(lambda case: case.answered and not case.flagged)
    yield Line("looped.normal_clear", "Normal: clear", clear)


def _has_textbook_timing(case: Case) -> bool:
    murmur = case.result.murmur
    return murmur is not None and murmur.timing == TEXTBOOK_TIMINGS[case.entry.diagnosis]

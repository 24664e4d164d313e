"""The figures of the model card, under stable keys."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from processing.checks import combine
from processing.evaluation import sounds
from processing.evaluation.cases import Case, Cases
from processing.evaluation.trials import SMALL_SOURCES, Trials
from processing.inference.murmurs import GRADES
from processing.metrics import classification
from processing.metrics.auroc import auroc
from processing.metrics.bootstrap import Figure, resample_people
from processing.training.data.nonheart_data import EVERYDAY_SOURCES, LOOPED_SOURCE, WHOLE_SOURCE
from processing.vocabulary import AgeGroup, Outcome

RATE_TOLERANCE_BPM = 5
# A person's true class in the CirCor challenge: its weight, and the outcome that answers it.
CHALLENGE = {
    "murmur": (5, Outcome.FLAGGED),
    "murmur_elsewhere": (5, Outcome.FLAGGED),
    "unsure": (3, Outcome.UNUSABLE),
    "normal": (1, Outcome.CLEAR),
}
LESIONS = {
    "AS": "Aortic stenosis",
    "MR": "Mitral regurgitation",
    "MVP": "Mitral valve prolapse",
    "MS": "Mitral stenosis",
}


class Line(NamedTuple):
    key: str
    title: str
    figure: Figure


def murmur_sets(trials: Trials) -> dict[str, Cases]:
    sets = {"circor": trials.held_out.of("circor")}
    sets |= {source: trials.unseen_device.of(source) for source in SMALL_SOURCES}
    sets["yaseen"] = trials.held_out.of("yaseen")
    return {name: cases.labelled("murmur", "normal") for name, cases in sets.items() if cases}


def report(trials: Trials) -> dict[str, list[Line]]:
    circor = trials.held_out.of("circor")
    sections = {
        "Murmurs": [
            line for name, cases in murmur_sets(trials).items() for line in _murmurs(name, cases)
        ],
        "CirCor in detail": [*_circor(circor), *_people(circor)],
        "Adult valve lesions flagged, in answered teaching clips": _lesions(trials.held_out),
        "Normal recordings flagged, by collection": _false_flags(trials.held_out),
        "Heart sounds and rate": _sounds(trials),
        "Refusals": _refusals(trials),
        "All findings": _findings(trials.cross_validated),
    }
    return {name: [line for line in lines if line.figure.count] for name, lines in sections.items()}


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


def _circor(cases: Cases) -> Iterator[Line]:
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


def _people(cases: Cases) -> Iterator[Line]:
    sites: dict[str, list[Case]] = defaultdict(list)
    for case in cases.labelled(*CHALLENGE):
        sites[case.entry.person].append(case)
    truths = [max(CHALLENGE[case.entry.label] for case in own) for own in sites.values()]
    answers = [combine([case.result.as_dict() for case in own]) for own in sites.values()]
    weights = np.array([weight for weight, _ in truths])
    right = np.array([due == answer for (_, due), answer in zip(truths, answers, strict=True)])
    answered = np.array([answer != Outcome.UNUSABLE for answer in answers], dtype=bool)
    for key, title, chosen in (
        ("challenge_score", "Challenge score, sites combined", weights > 0),
        ("check_sensitivity", "Sensitivity, sites combined", (weights == 5) & answered),
        ("check_specificity", "Specificity, sites combined", (weights == 1) & answered),
    ):
        yield Line(f"circor.{key}", title, _weighted_share(right[chosen], weights[chosen]))


def _weighted_share(right: np.ndarray, weights: np.ndarray) -> Figure:
    people = np.arange(len(right)).astype(str)
    return resample_people(lambda rows: np.average(right[rows], weights=weights[rows]), people)


def _lesions(cases: Cases) -> Iterator[Line]:
    clips = cases.of("yaseen").answered
    for code, name in LESIONS.items():
        own = Cases(case for case in clips if case.entry.diagnosis == code)
        yield Line(f"yaseen.{code}_flagged", name, own.share(lambda case: case.flagged))


def _false_flags(cases: Cases) -> Iterator[Line]:
    for source in sorted({case.entry.source for case in cases.of("physionet")}):
        flagged = cases.of(source).labelled("normal").answered.share(lambda case: case.flagged)
        yield Line(f"{source}.normal_flagged", f"{source} (adults)", flagged)


def _sounds(trials: Trials) -> Iterator[Line]:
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


def _refusals(trials: Trials) -> Iterator[Line]:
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


def _findings(cases: Cases) -> Iterator[Line]:
    for source in SMALL_SOURCES:
        own = cases.of(source)
        labels, guesses = [c.entry.label for c in own], [c.result.finding for c in own]
        recall = own.figure(classification.macro_recall, labels, guesses)
        yield Line(f"{source}.macro_recall", f"{source}: macro recall", recall)
        for label in sorted(set(labels)):
            right = own.labelled(label).share(lambda case: case.result.finding == case.entry.label)
            yield Line(f"{source}.{label}_recall", f"{source}: recall of {label}", right)

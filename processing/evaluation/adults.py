"""Adults with valve disease, and healthy adults."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from processing.checks import judge_check
from processing.evaluation.cases import Case, Cases, Line
from processing.evaluation.trials import ADULTS_SOURCE, Trials
from processing.metrics.auroc import auroc
from processing.metrics.bootstrap import Figure, resample_people
from processing.vocabulary import Concern

VALVE_CONCERNS = {Concern.MURMUR, Concern.IRREGULAR_RHYTHM, Concern.EARLY_BEATS}


def lines(trials: Trials) -> Iterator[Line]:
    cases = trials.adults
    diseased = [case.entry.label != "normal" for case in cases]
    area = cases.figure(auroc, diseased, cases.murmur_probabilities)
    yield Line("adults.auroc", "BMD-HS: AUROC for valve disease, one recording", area)
    yield Line("adults.answered", "BMD-HS: answered", cases.share(lambda case: case.answered))
    for key, setting, own in (
        ("adults", "as adults", cases),
        ("adults_no_age", "with no age", trials.held_out.of(ADULTS_SOURCE)),
    ):
        yield from _valve_disease(key, f"BMD-HS {setting}", own)
    for key, setting, own in (
        ("physionet.normal_flagged", "as adults", trials.physionet_adults),
        ("physionet.normal_flagged_no_age", "with no age", trials.held_out.of("physionet")),
    ):
        flagged = own.labelled("normal").answered.share(lambda case: case.flagged)
        yield Line(key, f"PhysioNet {setting}: normal recordings flagged", flagged)
    normals = trials.physionet_adults.labelled("normal").answered
    for source in sorted({case.entry.source for case in normals}):
        flagged = normals.of(source).share(lambda case: case.flagged)
        yield Line(
            f"{source}.normal_flagged", f"{source} as adults: normal recordings flagged", flagged
        )


def _valve_disease(key: str, title: str, cases: Cases) -> Iterator[Line]:
    patients, healthy = cases.labelled("abnormal"), cases.labelled("normal")
    stenosis = patients.where(_has_mitral_without_aortic_stenosis)
    found = patients.answered.share(lambda case: case.flagged)
    cleared = healthy.answered.share(lambda case: not case.flagged)
    for name, text, figure in (
        ("sensitivity", "patients' recordings flagged", found),
        ("specificity", "healthy people's recordings clear", cleared),
        ("check_sensitivity", "patients' checks with a concern", _checks(patients, True)),
        (
            "check_mitral_stenosis",
            "checks with a concern, in mitral stenosis",
            _checks(stenosis, True),
        ),
        ("check_specificity", "healthy people's checks with none", _checks(healthy, False)),
    ):
        yield Line(f"{key}.{name}", f"{title}: {text}", figure)


def _has_mitral_without_aortic_stenosis(case: Case) -> bool:
    """The loud murmur of aortic stenosis would flag the check by itself."""
    diagnoses = case.entry.diagnosis.split("+")
    return "MS" in diagnoses and "AS" not in diagnoses


def _checks(cases: Cases, concerned: bool) -> Figure:
    """The share of checks with, or without, a concern. A check is four sites in one posture."""
    checks = defaultdict(list)
    for case in cases:
        checks[case.entry.person, case.entry.extra["posture"]].append(case.result.as_dict())
    found = [VALVE_CONCERNS & set(judge_check(own).concerns) for own in checks.values()]
    right = np.array([bool(concerns) == concerned for concerns in found])
    return resample_people(lambda rows: right[rows].mean(), [person for person, _ in checks])

"""The simulated programme of `up --demo`. The real engine analyses each of its recordings."""

import uuid
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from processing.vocabulary import Finding
from screening.accounts.models import User
from screening.programmes.choices import SITES, EventKind, TestResult
from screening.programmes.models import NamedDevice, Patient, Programme
from screening.programmes.referrals.history import add_event, refer_patient
from screening.programmes.rosters.consents import record_consent
from screening.programmes.rosters.patients import add_patient
from screening.programmes.teams.devices import add_device
from screening.programmes.teams.programmes import start_programme
from screening.programmes.visits.recording import open_check
from screening.recordings.analysis.analysing import analyse
from screening.recordings.choices import Device
from screening.recordings.models import Check
from screening.recordings.uploading.examples import add_simulated
from screening.review.choices import SuspectedCause
from screening.review.demo import EJECTION, NOISE, QUIET, REGURGITANT, account
from screening.review.labels.readings import label_directly

NAME = "Demo school (simulated)"
CLINICIANS = ("clinician", "second clinician", "third clinician")
MURMUR, NORMAL = Finding.MURMUR, Finding.NORMAL
DESCRIBED: dict[str, dict[str, Any]] = {
    REGURGITANT["murmur"]: {
        "timing": REGURGITANT["murmur"],
        "grade": 3,
        "cause": SuspectedCause.MITRAL_REGURGITATION,
    },
    EJECTION["murmur"]: {"timing": EJECTION["murmur"], "grade": 2},
}


@dataclass(frozen=True)
class Pupil:
    sites: tuple[dict[str, Any], ...] = ()
    days_ago: int = 0
    consent: bool | None = True
    readings: tuple[Finding, ...] = ()
    is_referred: bool = False
    events: tuple[tuple[EventKind, int, str], ...] = ()
    """Each with the days since the check, and its result or note."""


BOOKED, RESULT, LOST = EventKind.BOOKED, EventKind.RESULT, EventKind.LOST
AGREED = {"readings": (MURMUR, MURMUR)}
REFERRED: dict[str, Any] = AGREED | {"is_referred": True}
PUPILS = [
    Pupil((QUIET,) * 4, 45),
    Pupil(
        (REGURGITANT,), 45, events=((BOOKED, 12, ""), (RESULT, 12, TestResult.ABNORMAL)), **REFERRED
    ),
    Pupil((EJECTION,), 45, events=((BOOKED, 19, ""), (RESULT, 19, TestResult.NORMAL)), **REFERRED),
    Pupil((REGURGITANT,), 45, events=((LOST, 30, "Moved away (simulated)."),), **REFERRED),
    Pupil((REGURGITANT,), 30, **REFERRED),
    Pupil((EJECTION,), 8, events=((BOOKED, 13, ""),), **REFERRED),
    Pupil((REGURGITANT,), 1, readings=(MURMUR, MURMUR)),
    # Two clinicians disagree, and the third can settle it.
    Pupil((EJECTION,), 1, readings=(MURMUR, NORMAL)),
    Pupil((QUIET, NOISE)),
    Pupil(consent=False),
    *[Pupil()] * 11,
    *[Pupil(consent=None)] * 3,
]


@transaction.atomic
def fill() -> None:
    """Only once: what was done in the demo is still there at its next start."""
    screener, clinicians = account("screener"), [account(name) for name in CLINICIANS]
    if Programme.objects.filter(name=NAME).exists():
        return
    for user, name in zip(clinicians, CLINICIANS, strict=True):
        # A referral letter names its readers.
        user.name = user.name or f"Demo {name}"
        user.save(update_fields=["name"])
    programme = start_programme(actor=clinicians[0], name=NAME, contact="A simulated programme.")
    for user in (screener, *clinicians[1:]):
        programme.members.create(user=user)
    device = add_device(
        programme=programme, name="Demo tablet", kind=Device.PHONE, actor=clinicians[0]
    )
    for number, pupil in enumerate(PUPILS, start=1):
        patient = add_patient(
            programme=programme,
            actor=screener,
            reference=f"DEMO-{number:03}",
            name=f"Simulated pupil {number}",
            group="Class 5" if number <= len(PUPILS) / 2 else "Class 6",
            age_group="child",
        )
        if pupil.consent is not None:
            record_consent(patient=patient, to_screening=pupil.consent, actor=screener)
        if pupil.sites:
            heart_check = _screen(pupil, patient, device, screener, seed=1000 + 10 * number)
            _review(pupil, heart_check, clinicians, seed=number)
        if pupil.is_referred:
            _follow(pupil, patient, clinicians[0])


def _screen(
    pupil: Pupil, patient: Patient, device: NamedDevice, screener: User, seed: int
) -> Check:
    heart_check = open_check(
        patient=patient,
        check_id=uuid.uuid4(),
        device=device,
        screened_at=timezone.now() - timedelta(days=pupil.days_ago),
    )
    for offset, (site, heart) in enumerate(zip(reversed(SITES), pupil.sites, strict=False)):
        added = add_simulated(
            heart_check=heart_check,
            simulation={"heart_rate_bpm": 88, "seed": seed + offset} | heart,
            site=site,
            device=device.kind,
            uploader=screener,
        )
        analyse(recording_id=added.recording.pk)
    return heart_check


def _review(pupil: Pupil, heart_check: Check, clinicians: list[User], seed: int) -> None:
    recording = heart_check.recordings.earliest("created_at")
    for reader, finding in zip(clinicians, pupil.readings, strict=False):
        details = DESCRIBED[pupil.sites[0]["murmur"]] if finding == MURMUR else {}
        label_directly(recording=recording, reader=reader, finding=finding, **details)
    heart_check.cases.update(queued_at=F("queued_at") - timedelta(hours=2 + seed % 7))


def _follow(pupil: Pupil, patient: Patient, actor: User) -> None:
    checked_on = timezone.localdate() - timedelta(days=pupil.days_ago)
    referral = refer_patient(patient=patient, actor=actor, destination="Demo clinic", on=checked_on)
    for kind, days, text in pupil.events:
        said = {"result" if kind == RESULT else "note": text}
        add_event(
            referral=referral, kind=kind, on=checked_on + timedelta(days), actor=actor, **said
        )

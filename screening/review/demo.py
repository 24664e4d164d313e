"""The accounts and simulated cases of `up --demo`. The real engine analyses each of them."""

from dataclasses import dataclass, field
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.urls import reverse

from processing.vocabulary import Finding, MurmurTiming
from screening.accounts.links import issue_link
from screening.accounts.models import ROLE_FIELDS, Role, User
from screening.recordings.analysis.analysing import analyse
from screening.recordings.choices import Device, Purpose, Site, Symptom
from screening.recordings.models import Check, Person, Recording
from screening.recordings.privacy.consents import give_consent
from screening.recordings.uploading.examples import add_simulated
from screening.review.agreement.known_answers import add_known_answer
from screening.review.choices import Reason
from screening.review.labels.readings import label_directly
from screening.review.models import Case
from screening.review.queue.cases import refer
from screening.review.requests import request_review

ACCOUNTS = {
    "person": (None, "recordings:home"),
    "clinician": (Role.CLINICIAN, "review:home"),
    "second clinician": (Role.CLINICIAN, "review:home"),
    "third clinician": (Role.CLINICIAN, "review:home"),
    "screener": (Role.SCREENER, "programmes:home"),
    "curator": (Role.CURATOR, "curation:home"),
    "administrator": (Role.ADMINISTRATOR, "admin:index"),
}
QUIET: dict[str, Any] = {}
EJECTION = {"murmur": MurmurTiming.MID_SYSTOLIC}
REGURGITANT = {"murmur": MurmurTiming.HOLOSYSTOLIC}
DIASTOLIC = {"murmur": MurmurTiming.DIASTOLIC}
NOISE = {"noise": 5.0}


@dataclass(frozen=True)
class Scene:
    age_group: str
    rate_bpm: int
    sites: list[tuple[Site, dict[str, Any]]]
    days_ago: float = 0
    symptoms: list[str] = field(default_factory=list)
    holder: str = ""
    reference: str = ""
    uploader_label: str = ""
    then: str = ""
    """What happens once it is analysed: `request`, `sample`, `settle` or `known`."""


AV, PV, TV, MV = Site.AORTIC, Site.PULMONARY, Site.TRICUSPID, Site.MITRAL
SCENES = [
    Scene("adult", 70, [(MV, QUIET)], 190, holder="person", then="settle"),
    Scene(
        "adult",
        76,
        [(AV, QUIET), (PV, QUIET), (TV, REGURGITANT), (MV, REGURGITANT)],
        0.1,
        [Symptom.BREATHLESSNESS],
        holder="person",
    ),
    Scene("infant", 138, [(TV, REGURGITANT)], 0.05, [Symptom.POOR_FEEDING]),
    Scene("adult", 64, [(AV, EJECTION), (MV, QUIET)], 2.5),
    Scene("adult", 68, [(AV, DIASTOLIC)], 0.02),
    Scene("child", 98, [(PV, EJECTION)], 1),
    Scene("adult", 74, [(MV, {"early_beats": 2})], 0.5, [Symptom.PALPITATIONS], then="request"),
    Scene("adolescent", 66, [(MV, {"extra_sound": True})], 3, uploader_label=Finding.MURMUR),
    Scene("adult", 72, [(MV, NOISE)] * 3, 0.7),
    Scene("child", 90, [(PV, QUIET)], 4, then="sample"),
    Scene("adult", 80, [(MV, REGURGITANT)], 9, then="known"),
    Scene("adult", 62, [(AV, QUIET)], 370, holder="clinician", reference="DEMO-1", then="settle"),
    Scene("adult", 71, [(AV, EJECTION)], 6, holder="clinician", reference="DEMO-1", then="settle"),
]


def account(name: str) -> User:
    email = f"{name.replace(' ', '-')}@demo.invalid"
    role = ACCOUNTS[name][0]
    fields = {ROLE_FIELDS[role]: True} if role else {}
    known = User.objects.filter(email=email).first()
    return known or User.objects.create_user(email, None, is_demo=True, **fields)


def sign_in_links() -> dict[str, str]:
    return {
        name: issue_link(user=account(name), next_path=reverse(first_page))
        for name, (_role, first_page) in ACCOUNTS.items()
    }


@transaction.atomic
def fill() -> None:
    """Only once: what was done in the demo is still there at its next start."""
    if User.objects.filter(is_demo=True).exists():
        return
    accounts = {name: account(name) for name in ACCOUNTS}
    for number, scene in enumerate(SCENES):
        heart_check = _record(scene, accounts.get(scene.holder), seed=10 * number)
        _carry_on(scene, heart_check, accounts)
        ago = timedelta(days=scene.days_ago)
        Check.objects.filter(pk=heart_check.pk).update(created_at=F("created_at") - ago)
        heart_check.recordings.update(created_at=F("created_at") - ago)
        heart_check.cases.update(queued_at=F("queued_at") - ago, due_at=F("due_at") - ago)


def _record(scene: Scene, holder: User | None, seed: int) -> Check:
    same = Person.objects.filter(owner=holder, reference=scene.reference) if holder else None
    person = (same and same.first()) or Person.objects.create(
        owner=holder,
        reference=scene.reference,
        is_self=scene.holder == "person",
        age_group=scene.age_group,
    )
    heart_check = person.checks.create(age_group=scene.age_group, symptoms=scene.symptoms)
    give_consent(heart_check=heart_check, purpose=Purpose.TRAINING, wording="Simulated for a demo.")
    for offset, (site, heart) in enumerate(scene.sites):
        added = add_simulated(
            heart_check=heart_check,
            simulation={"heart_rate_bpm": scene.rate_bpm, "seed": seed + offset} | heart,
            site=site,
            device=Device.STETHOSCOPE if scene.reference else Device.PHONE,
            uploader_label=scene.uploader_label,
        )
        analyse(recording_id=added.recording.pk)
    return heart_check


def _carry_on(scene: Scene, heart_check: Check, accounts: dict[str, User]) -> None:
    recording = Recording.objects.filter(heart_check=heart_check).earliest("created_at")
    finding = Finding.MURMUR if "murmur" in scene.sites[0][1] else Finding.NORMAL
    if scene.then == "request":
        request_review(heart_check=heart_check, note="My heart seems to skip when I lie down.")
    if scene.then == "sample" and not Case.objects.filter(heart_check=heart_check).exists():
        refer(heart_check=heart_check, reason=Reason.SAMPLE, chance=settings.REVIEW_SAMPLE_SHARE)
    if scene.then in ("settle", "known"):
        label_directly(recording=recording, reader=accounts["second clinician"], finding=finding)
    if scene.then == "settle":
        label_directly(recording=recording, reader=accounts["clinician"], finding=finding)
    if scene.then == "known":
        add_known_answer(recording=recording, actor=accounts["curator"])

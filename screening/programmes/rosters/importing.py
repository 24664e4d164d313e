"""Comparing a file's rows with the roster, and then adding them. Nobody is merged unasked."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.programmes.models import ConsentRecord, Patient, Programme
from screening.programmes.rosters.consents import consent_record, record_consent
from screening.programmes.rosters.patients import DETAILS, change_patient, lock_roster, new_patient
from screening.programmes.rosters.reading import Problem, RosterFile, Row
from screening.programmes.rosters.stages import unscreened_stage
from screening.recordings.choices import AGE_GROUP_CHOICES
from screening.review.patients.references import reference_key

BATCH = 500
REFERENCE_LENGTH = 100


@dataclass(frozen=True)
class NearMatch:
    row: Row
    new: Patient
    known: Patient
    """On the roster, or made from an earlier row of the file."""


@dataclass(frozen=True)
class Change:
    patient: Patient
    details: dict[str, str]
    consent: tuple[bool, bool] | None
    """To screening and to training, if either changes."""

    @property
    def differences(self) -> list[tuple[object, object]]:
        pairs: dict[str, tuple[Any, Any]] = {
            name: (getattr(self.patient, name), new) for name, new in self.details.items()
        }
        if ages := pairs.get("age_group"):
            pairs["age_group"] = (AGE_GROUP_CHOICES.get(ages[0], ""), AGE_GROUP_CHOICES[ages[1]])
        return list(pairs.values())


@dataclass
class Plan:
    added: list[Patient] = field(default_factory=list)
    changed: list[Change] = field(default_factory=list)
    unchanged: int = 0
    near_matches: list[NearMatch] = field(default_factory=list)
    """Those that have not been answered."""
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def plan_import(
    *,
    programme: Programme,
    roster: RosterFile,
    is_same: Mapping[str, bool] | None = None,
    others_are_same: bool | None = None,
) -> Plan:
    """`is_same` answers near matches by their row's place, and `others_are_same` the rest."""
    plan = Plan(problems=list(roster.problems), notes=roster.notes)
    by_reference = {each.reference: each for each in programme.patients.order_by("-created_at")}
    by_key = {each.reference_key: each for each in by_reference.values()}
    first_rows: dict[Patient, Row] = {}
    for row in roster.rows:
        namesake = _namesake(row, by_reference)
        reference = _reference_with_group(row) if namesake else row.reference
        new = _new_patient(programme, replace(row, reference=reference))
        known = by_reference.get(reference)
        if known is None and (near := namesake or by_key.get(new.reference_key)):
            answer = (is_same or {}).get(row.place, others_are_same)
            if answer is None:
                plan.near_matches.append(NearMatch(row, new, near))
                continue
            known = near if answer else None
        if known is None:
            by_reference[new.reference], first_rows[new] = new, row
            by_key.setdefault(new.reference_key, new)
            plan.added.append(new)
        elif known in first_rows:
            _plan_repeat(plan, first_rows[known], row)
        else:
            first_rows[known] = row
            _plan_change(plan, known, row)
    return plan


@transaction.atomic
def import_roster(
    *,
    programme: Programme,
    roster: RosterFile,
    actor: User,
    is_same: Mapping[str, bool] | None = None,
    others_are_same: bool | None = None,
) -> Plan:
    """Rows with a problem are left out. While a near match is unanswered, nothing is imported."""
    lock_roster(programme)
    plan = plan_import(
        programme=programme, roster=roster, is_same=is_same, others_are_same=others_are_same
    )
    if count := len(plan.near_matches):
        message = ngettext(
            "%d reference is very like another. Say whether it is the same person.",
            "%d references are very like others. Say for each whether it is the same person.",
            count,
        )
        raise Refusal("near_match", message % count, status=409)
    lock_roster(programme, adding=len(plan.added))
    _add(plan.added, actor)
    for change in plan.changed:
        _change(change, actor)
    counts = {"added": len(plan.added), "changed": len(plan.changed)}
    audit.record(action="roster.import", actor=actor, target=programme, **counts)
    return plan


def _namesake(row: Row, by_reference: Mapping[str, Patient]) -> Patient | None:
    """Where names serve as references, the same name in another group may be another person."""
    known = by_reference.get(row.reference) if row.reference == row.name else None
    return known if known and row.group and known.group not in ("", row.group) else None


def _reference_with_group(row: Row) -> str:
    suffix = f" ({row.group})"
    return row.reference[: REFERENCE_LENGTH - len(suffix)].rstrip() + suffix


def _new_patient(programme: Programme, row: Row) -> Patient:
    return new_patient(
        programme,
        consent=row.consent,
        consent_to_training=bool(row.consent and row.consent_to_training),
        stage=unscreened_stage(row.consent),
        **{name: getattr(row, name) for name in DETAILS},
    )


def _plan_repeat(plan: Plan, first: Row, row: Row) -> None:
    if replace(row, place=first.place, reference=first.reference) == first:
        return
    message = _("Row %(place)s also has “%(reference)s”, with other details. That row is used.")
    names = {"place": first.place, "reference": first.reference}
    plan.problems.append(Problem(row.place, message % names))


def _plan_change(plan: Plan, patient: Patient, row: Row) -> None:
    """An empty cell changes nothing, and a file never overrules a refusal: it may be an old one."""
    is_renamed = row.name and patient.name and _name_words(row.name) != _name_words(patient.name)
    if is_renamed and row.reference == patient.reference:
        message = _("“%(reference)s” is %(known)s on the roster, but %(new)s here.")
        names = {"reference": row.reference, "known": patient.name, "new": row.name}
        plan.problems.append(Problem(row.place, message % names))
        return
    given = {name: getattr(row, name) for name in DETAILS if name != "reference"}
    details = {
        name: text for name, text in given.items() if text not in ("", getattr(patient, name))
    }
    consent = _consent_after(patient, row)
    if (row.consent and patient.consent is False) or (
        row.consent_to_training and patient.consent and not patient.consent_to_training
    ):
        message = _("“%s” did not agree to this before. If they do now, record it on their page.")
        plan.problems.append(Problem(row.place, message % patient.reference))
    if details or consent:
        plan.changed.append(Change(patient, details, consent))
    else:
        plan.unchanged += 1


def _consent_after(patient: Patient, row: Row) -> tuple[bool, bool] | None:
    if patient.consent is None:
        to_training = bool(row.consent and row.consent_to_training)
        return None if row.consent is None else (row.consent, to_training)
    to_screening = patient.consent and row.consent is not False
    to_training = (
        to_screening and patient.consent_to_training and row.consent_to_training is not False
    )
    after = (to_screening, to_training)
    return None if after == (patient.consent, patient.consent_to_training) else after


def _name_words(name: str) -> list[str]:
    return sorted(map(reference_key, name.replace(",", " ").split()))


def _add(patients: list[Patient], actor: User) -> None:
    Patient.objects.bulk_create(patients, BATCH)
    records = [
        consent_record(
            patient,
            to_screening=patient.consent,
            to_training=patient.consent_to_training,
            actor=actor,
            is_from_roster=True,
        )
        for patient in patients
        if patient.consent is not None
    ]
    ConsentRecord.objects.bulk_create(records, BATCH)


def _change(change: Change, actor: User) -> None:
    if change.details:
        change_patient(patient=change.patient, actor=actor, **change.details)  # type: ignore[arg-type]
    if change.consent:
        record_consent(
            patient=change.patient,
            to_screening=change.consent[0],
            to_training=change.consent[1],
            actor=actor,
            is_from_roster=True,
        )

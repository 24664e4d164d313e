"""Finding a programme or something in it and checking access, in one step. Strangers get 404."""

from typing import Any, TypeVar
from uuid import UUID

from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import Http404

from screening.accounts.roles import Role, has_role
from screening.programmes.models import CareReferral, Member, Patient, Programme
from screening.recordings.models import Check

Row = TypeVar("Row", bound=Model)
TEAM_ROLES = (Role.SCREENER, Role.CLINICIAN, Role.ADMINISTRATOR)
STARTING_ROLES = (Role.CLINICIAN, Role.ADMINISTRATOR)


def programmes_of(user: Any) -> QuerySet[Programme]:
    """Those whose patients the account may see. It takes a place in the team, and a role."""
    if not has_role(user, *TEAM_ROLES):
        return Programme.objects.none()
    return Programme.objects.filter(members__user=user, is_being_erased=False)


def listed_programmes(user: Any) -> QuerySet[Programme]:
    """An administrator looks after every team, but sees no patient without joining one."""
    if has_role(user, Role.ADMINISTRATOR):
        return Programme.objects.filter(is_being_erased=False)
    return programmes_of(user)


def is_coordinator(user: Any, programme: Programme) -> bool:
    places = Member.objects.filter(programme=programme, user=user.pk, is_coordinator=True)
    return has_role(user, Role.ADMINISTRATOR) or places.exists()


def may_enter_results(user: Any, programme: Programme) -> bool:
    """A result can teach a model, so a screener alone does not enter one."""
    return has_role(user, Role.CLINICIAN) or is_coordinator(user, programme)


def own_programme(user: Any, programme_id: UUID) -> Programme:
    return find(programmes_of(user), programme_id)


def listed_programme(user: Any, programme_id: UUID) -> Programme:
    return find(listed_programmes(user), programme_id)


def coordinated_programme(user: Any, programme_id: UUID) -> Programme:
    programme = listed_programme(user, programme_id)
    require_coordinator(user, programme)
    return programme


def require_coordinator(user: Any, programme: Programme) -> None:
    if not is_coordinator(user, programme):
        raise PermissionDenied


def own_patient(user: Any, programme_id: UUID, patient_id: UUID) -> Patient:
    return find(own_programme(user, programme_id).patients.all(), patient_id)


def patients_check(patient: Patient, check_id: UUID) -> Check:
    return find(Check.objects.filter(person__patient=patient), check_id)


def referrals_of(user: Any) -> QuerySet[CareReferral]:
    referrals = CareReferral.objects.filter(patient__programme__in=programmes_of(user))
    return referrals.select_related("patient__programme")


def own_referral(user: Any, referral_id: UUID) -> CareReferral:
    return find(referrals_of(user), referral_id)


def find(rows: QuerySet[Row], row_id: UUID) -> Row:
    if (row := rows.filter(pk=row_id).first()) is None:
        raise Http404
    return row

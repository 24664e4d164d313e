"""Starting, changing and erasing a programme."""

from typing import Any

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.programmes.models import Programme
from screening.programmes.rosters import stages
from screening.programmes.rosters.privacy import erase_patient

# Few enough to erase before the next run begins.
PATIENTS_A_RUN = 500


@transaction.atomic
def start_programme(*, actor: User, **details: Any) -> Programme:
    """Whoever starts it is its first coordinator."""
    programme = Programme(**details)
    _save(programme)
    programme.members.create(user=actor, is_coordinator=True)
    audit.record(action="programme.start", actor=actor, target=programme)
    return programme


def change_programme(*, programme: Programme, actor: User, **details: Any) -> None:
    sites_before = programme.sites_needed
    for field, value in details.items():
        setattr(programme, field, value)
    _save(programme, update_fields=list(details))
    audit.record(action="programme.change", actor=actor, target=programme)
    if programme.sites_needed != sites_before:
        stages.mark_for_refresh(programme)


def _save(programme: Programme, **options: Any) -> None:
    try:
        with transaction.atomic():
            programme.save(**options)
    except IntegrityError:
        raise Refusal("name_taken", _("Another programme has that name."), status=409) from None


@transaction.atomic
def erase_programme(*, programme: Programme, actor: User) -> None:
    """It is closed to everyone at once. `finish_erasing` then removes its patients."""
    Programme.objects.filter(pk=programme.pk).update(is_being_erased=True)
    programme.members.all().delete()
    audit.record(action="programme.erase", actor=actor, target=programme)


def finish_erasing() -> None:
    for programme in Programme.objects.filter(is_being_erased=True):
        programme.patients.filter(person=None).delete()
        for patient in programme.patients.all()[:PATIENTS_A_RUN]:
            erase_patient(patient=patient, actor=None)
        if not programme.patients.exists():
            programme.delete()

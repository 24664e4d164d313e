"""A programme's devices. Each is a source, and so can earn a model of its own."""

import uuid

from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from screening.accounts import audit
from screening.accounts.models import User
from screening.core.refusal import Refusal
from screening.programmes.models import NamedDevice, Programme
from screening.recordings.choices import SourceKind
from screening.recordings.models import Source


@transaction.atomic
def add_device(*, programme: Programme, name: str, kind: str, actor: User) -> NamedDevice:
    """The name of a retired device brings it back, with its model."""
    retired = programme.devices.filter(name__iexact=name, kind=kind, is_retired=True).first()
    if retired:
        retired.is_retired = False
        retired.save(update_fields=["is_retired"])
        return retired
    device_id = uuid.uuid4()
    # Keyed by id, so that no choice of name puts recordings into someone else's source.
    source = Source.objects.create(
        key=f"programme:{device_id}",
        name=f"{programme.name}, {name}",
        kind=SourceKind.CLINIC,
        learns_abnormal=True,
    )
    try:
        device = programme.devices.create(id=device_id, name=name, kind=kind, source=source)
    except IntegrityError:
        raise Refusal("name_taken", _("Another device has that name."), status=409) from None
    audit.record(action="device.add", actor=actor, target=device)
    return device


def retire_device(*, device: NamedDevice, actor: User) -> None:
    """It is no longer offered. Recordings that wait on a tablet are still taken."""
    device.is_retired = True
    device.save(update_fields=["is_retired"])
    audit.record(action="device.retire", actor=actor, target=device)

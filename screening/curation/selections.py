"""Which recordings may be used for what."""

from collections.abc import Iterable
from uuid import UUID

from django.db.models import Case, CharField, F, Q, QuerySet, Value, When

from screening.recordings.choices import Origin, Purpose
from screening.recordings.models import Recording

UNKNOWN_DEVICE = "unknown"
# An imported set stands for its own equipment: two makes of stethoscope differ as much as phones.
DEVICE = Case(
    When(~Q(source=""), then=F("source")),
    When(~Q(device=""), then=F("device")),
    default=Value(UNKNOWN_DEVICE),
    output_field=CharField(),
)
ID_BYTES = 16


def usable(purpose: Purpose) -> QuerySet[Recording]:
    """Real sound, with standing consent, that no curator has excluded."""
    consented = Recording.objects.consented(purpose)
    return consented.filter(exclusion=None).exclude(origin=Origin.SIMULATED)


def trainable() -> QuerySet[Recording]:
    return usable(Purpose.TRAINING).filter(confirmed__isnull=False)


def pack_ids(ids: Iterable[UUID | str]) -> bytes:
    return b"".join(UUID(str(each)).bytes for each in ids)


def unpack_ids(packed: bytes | memoryview) -> set[UUID]:
    starts = range(0, len(packed), ID_BYTES)
    return {UUID(bytes=bytes(packed[start : start + ID_BYTES])) for start in starts}


def count_withdrawn(packed: bytes | memoryview, purpose: Purpose) -> int:
    """How many of these recordings have been erased, or have lost their consent."""
    if not packed:
        return 0
    standing = Recording.objects.consented(purpose).filter(labels__isnull=False)
    return len(unpack_ids(packed).difference(standing.values_list("pk", flat=True).iterator()))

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
HAS_TRUTH = Q(confirmed__isnull=False) | Q(heart_check__diagnosis__isnull=False)
ID_BYTES = 16


def usable(purpose: Purpose) -> QuerySet[Recording]:
    """Real sound, with standing consent, that no curator has excluded."""
    consented = Recording.objects.consented(purpose)
    return consented.filter(exclusion=None).exclude(origin=Origin.SIMULATED)


def trainable() -> QuerySet[Recording]:
    return usable(Purpose.TRAINING).filter(confirmed__isnull=False)


def learnable() -> QuerySet[Recording]:
    """A source may also learn from a diagnosis alone."""
    return usable(Purpose.TRAINING).filter(HAS_TRUTH)


def pack_ids(ids: Iterable[UUID | str]) -> bytes:
    return b"".join(UUID(str(each)).bytes for each in ids)


def list_ids(packed: bytes | memoryview) -> list[UUID]:
    starts = range(0, len(packed), ID_BYTES)
    return [UUID(bytes=bytes(packed[start : start + ID_BYTES])) for start in starts]


def unpack_ids(packed: bytes | memoryview) -> set[UUID]:
    return set(list_ids(packed))


def standing_ids(purpose: Purpose) -> set[UUID]:
    """The recordings with a label or a diagnosis, and with this consent."""
    is_known = Q(labels__isnull=False) | Q(heart_check__diagnosis__isnull=False)
    standing = Recording.objects.consented(purpose).filter(is_known)
    return set(standing.values_list("pk", flat=True).iterator())


def count_withdrawn(packed: bytes | memoryview, purpose: Purpose) -> int:
    """How many of these recordings have been erased, or have lost their consent."""
    return len(unpack_ids(packed) - standing_ids(purpose)) if packed else 0

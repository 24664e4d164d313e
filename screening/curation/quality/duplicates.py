"""Finding labelled recordings that are copies of one another, or of the starter's."""

from contextlib import suppress

import numpy as np
from django.db import IntegrityError, transaction
from django.db.models import F

from processing.audio import AudioError
from processing.curation import fingerprints
from processing.curation.starter import starter_recordings
from processing.progress import Progress, no_progress
from screening.curation.models import Fingerprint
from screening.recordings.analysis.decoded_audio import load_sound
from screening.recordings.models import Recording

# Small enough that saving one batch does not keep an upload waiting.
BATCH = 2000


def take_fingerprints(*, limit: int | None = None, progress: Progress = no_progress) -> None:
    missing = Recording.objects.filter(confirmed__isnull=False, fingerprint=None)
    recordings = list(missing.exclude(decoded="").only("decoded").order_by("created_at")[:limit])
    for done, recording in enumerate(recordings):
        progress("Taking fingerprints", done, len(recordings))
        # Another worker may have been first, or the recording may just have been erased.
        with suppress(AudioError, FileNotFoundError, IntegrityError):
            bits = fingerprints.fingerprint(load_sound(recording, fingerprints.RATE_HZ))
            with transaction.atomic():
                Fingerprint.objects.create(
                    recording=recording, bits=bits, version=fingerprints.FINGERPRINT_VERSION
                )


def find_copies(progress: Progress = no_progress) -> None:
    """Compare each new fingerprint with the starter's and with all earlier ones."""
    take_fingerprints(progress=progress)
    if not Fingerprint.objects.filter(group=None).exists():
        return
    stored = list(Fingerprint.objects.order_by("pk").values_list("pk", "bits", "group"))
    known, groups = [bytes(bits) for _, bits, _ in stored], [group for *_, group in stored]
    new = np.flatnonzero([group is None for group in groups])
    starter = starter_recordings()
    for first in range(0, len(new), BATCH):
        progress("Looking for copies", first, len(new))
        places = new[first : first + BATCH]
        wanted = [known[place] for place in places]
        here = fingerprints.nearest_copies(wanted, known, before=places)
        shipped = fingerprints.nearest_copies(wanted, starter.fingerprints)
        with transaction.atomic():
            for place, earlier, match in zip(places, here, shipped, strict=True):
                groups[place] = groups[earlier] if earlier >= 0 else stored[place][0]
                if earlier >= 0 or match >= 0:
                    Fingerprint.objects.filter(pk=stored[place][0]).update(
                        group=groups[place], starter_name=starter.names[match] if match >= 0 else ""
                    )
            batch = Fingerprint.objects.filter(pk__in=[stored[place][0] for place in places])
            batch.filter(group=None).update(group=F("pk"))

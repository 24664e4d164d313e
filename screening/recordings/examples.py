"""Simulated recordings, for trying the site with no recording of one's own."""

import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from processing.audio.encode import wav_bytes
from processing.vocabulary import MurmurTiming
from screening.recordings.choices import Origin
from screening.recordings.models import Check
from screening.recordings.uploads import Upload, add_recording

EXAMPLES: dict[str, tuple[Any, dict[str, Any]]] = {
    "normal": (_("A steady heartbeat"), {"heart_rate_bpm": 68}),
    "murmur": (_("A murmur"), {"heart_rate_bpm": 80, "murmur": MurmurTiming.HOLOSYSTOLIC}),
    "noisy": (_("Too much noise"), {"noise": 5.0}),
}


def add_simulated(*, heart_check: Check, simulation: dict[str, Any], **details: Any) -> Upload:
    """Add a recording made by `simulate(**simulation)`. It is analysed like any other."""
    from processing.simulation import simulate

    with tempfile.NamedTemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR) as file:
        file.write(wav_bytes(simulate(**simulation).sound))
        file.flush()
        return add_recording(
            audio=Path(file.name),
            name="simulated.wav",
            heart_check=heart_check,
            origin=Origin.SIMULATED,
            **details,
        )

from collections import Counter

import pytest

from tests.processing.audio.audio_files import every_form
from tests.processing.audio.mutations import mutate, verdicts


@pytest.mark.filterwarnings("error")
def test_a_damaged_file_gives_sound_or_a_clear_error(tmp_path):
    forms = every_form(duration_s=0.6)
    seen = Counter()
    for seed in range(460):
        (tmp_path / "sound").write_bytes(mutate(forms[seed % len(forms)], seed))
        seen[verdicts(tmp_path / "sound")[1]] += 1
    assert seen["sound"] > 50
    assert seen["corrupt"] > 50

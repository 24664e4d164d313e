import io

import numpy as np
import pytest
import soundfile

from processing.simulation import simulate
from processing.vocabulary import Cause, MurmurTiming
from screening.recordings.analysis.decoded_audio import load_sound
from screening.recordings.models import Analysis
from screening.recordings.results.wording.takes import CAUSES
from screening.recordings.tasks import reanalyse

MURMUR = simulate(murmur=MurmurTiming.HOLOSYSTOLIC, rate_hz=8000).sound.samples / 4
NORMAL = simulate(rate_hz=8000, seed=1).sound.samples


@pytest.fixture
def two_sites(tmp_path):
    soundfile.write(tmp_path / "two.wav", np.column_stack([NORMAL, MURMUR]), 8000)
    return tmp_path / "two.wav"


def test_an_upload_plays_the_channel_that_was_judged(db, client, two_sites, work_off):
    with two_sites.open("rb") as file:
        sent = client.post("/api/v1/recordings/", {"audio": file}).json()
    work_off()
    url, key = f"/api/v1/recordings/{sent['id']}/", {"X-Access-Key": sent["access_key"]}
    result = client.get(url, headers=key).json()["result"]
    assert (result["outcome"], result["channel"]) == ("flagged", 2)
    played, rate_hz = soundfile.read(io.BytesIO(client.get(f"{url}audio/", headers=key).content))
    assert (rate_hz, len(played)) == (8000, len(MURMUR))
    assert np.corrcoef(played, MURMUR)[0, 1] > 0.98


def test_a_copy_of_mixed_channels_is_replaced_when_one_of_them_is_judged(
    make_recording, two_sites, work_off, stored_files
):
    recording = make_recording(two_sites)
    soundfile.write(recording.decoded.path, NORMAL + MURMUR, 8000)
    Analysis.objects.update(result=recording.analysis.result | {"channel": None})
    before = stored_files()
    reanalyse(recording=recording)
    work_off()
    recording.refresh_from_db()
    assert np.corrcoef(load_sound(recording, 8000).samples, MURMUR)[0, 1] > 0.98
    assert stored_files() == before


def test_an_upload_at_500_hz_tells_its_rate_and_what_to_change(send, client, tmp_path):
    soundfile.write(tmp_path / "slow.wav", simulate().sound.samples[::4], 500)
    heart_check = send(tmp_path / "slow.wav")
    analysis = heart_check.recordings.get().analysis
    assert (analysis.outcome, round(analysis.heart_rate_bpm)) == ("unusable", 72)
    assert "2,000 Hz or more" in client.get(heart_check.get_absolute_url()).text


def test_every_cause_has_words_for_the_pages():
    assert set(CAUSES) == set(Cause)

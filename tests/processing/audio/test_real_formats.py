import pytest

from processing.audio import decode, probe
from tests.processing.audio.audio_files import match

# Three seconds of silence were added. The MP4 does not say that it starts with an encoder's delay.
DELAYS_S = {"silence-around.flac": 3.0, "fragmented.mp4": 1024 / 48000}
DEVICE_DURATIONS_S = {
    "amrnb.amr": 0.84,
    "android_amrnb.3gp": 6.94,
    "chrome_mediarecorder_noduration.webm": 25.5,
    "iphone_ima4.caf": 7.0,
    "iphone_voicememo_aac.m4a": 1.024,
    "pcm24_extensible.wav": 0.128,
    "rf64.wav": 0.1,
}


@pytest.mark.parametrize("label", ["murmur", "normal"])
def test_every_form_of_a_recording_gives_the_same_signal(shared, label):
    folder = shared / "formats" / "same-sound" / label
    reference = decode(folder / "reference.wav").samples
    forms = sorted(folder.iterdir())
    assert len(forms) == 21
    for path in forms:
        samples = decode(path).samples
        if path.name == "messenger.opus":
            # Voice mode filters out the lowest tones and turns their phase. The beats stay put.
            delay, correlation = match(abs(samples), abs(reference))
            assert abs(delay) <= 10 and correlation > 0.7
            continue
        delay, correlation = match(samples, reference)
        assert delay == round(DELAYS_S.get(path.name, 0) * 2000), path.name
        assert correlation > 0.9, path.name


def test_files_from_real_devices_decode_to_their_full_length(shared):
    paths = sorted((shared / "formats" / "devices").iterdir())
    assert all(probe(path).rate_hz >= 8000 for path in paths)
    durations_s = {path.name: decode(path).duration_s for path in paths}
    assert durations_s == pytest.approx(DEVICE_DURATIONS_S, abs=0.001)

import os
import pickle

import numpy as np
import pytest
import soundfile

from processing.audio import MAX_BYTES, AudioError, Problem, decode, probe
from processing.audio.errors import MESSAGES
from processing.audio.readers import dispatch
from tests.processing.audio.audio_files import compressed, decode_bytes, plain, silent_video, thumps


def refusal(path):
    """The code that `decode` raises, which `probe` must raise too."""
    with pytest.raises(AudioError) as decoded:
        decode(path)
    with pytest.raises(AudioError) as probed:
        probe(path)
    assert probed.value.code == decoded.value.code
    return decoded.value.code


def silent_flac(duration_s, claims_s=None):
    data = bytearray(plain(np.zeros(duration_s * 1000, np.int16), 1000, "FLAC"))
    if claims_s is not None:
        data[22:26] = (claims_s * 1000).to_bytes(4)
    return data


FILES = {
    "no bytes": (lambda: b"", "empty"),
    "a WAV header": (lambda: plain(np.zeros(0)), "header_only"),
    "an AIFF header": (lambda: plain(np.zeros(0), container="AIFF"), "header_only"),
    "half a header": (lambda: plain(np.zeros(0))[:24], "corrupt"),
    "a header and no frames": (lambda: silent_flac(1)[:86] + b"x" * 99_999, "corrupt"),
    "text": (lambda: b"My heart sounds odd.\n" * 50, "not_audio"),
    "UTF-16 text": (lambda: "My heart".encode("utf-16"), "not_audio"),
    "a JPEG": (lambda: b"\xff\xd8\xff\xe0" + bytes(500), "not_audio"),
    "an iPhone photo": (lambda: b"\0\0\0\x18ftypheic" + bytes(500), "not_audio"),
    "zeros": (lambda: bytes(5000), "not_audio"),
    "a video with no sound": (silent_video, "no_sound_track"),
    "an M4A with no index": (
        lambda: compressed(thumps(8000), 8000, "ipod", "alac")[:2000],
        "corrupt",
    ),
    "an unlisted codec": (
        lambda: compressed(thumps(8000), 8000, "matroska", "wavpack"),
        "unsupported",
    ),
    "a long WAV": (lambda: plain(np.zeros(602_000, np.int16), 1000), "too_long"),
    "hours in a small file": (lambda: silent_flac(7200), "too_long"),
    "a false length": (lambda: silent_flac(700, claims_s=5), "too_long"),
    "no length": (lambda: silent_flac(700, claims_s=0), "too_long"),
    "a rate of 1 Hz": (lambda: plain(np.zeros(100), 1), "bad_rate"),
    "a rate of 2 GHz": (lambda: plain(np.zeros(100), 2 * 10**9), "bad_rate"),
    "200 channels": (lambda: plain(np.zeros((100, 200))), "too_many_channels"),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_with_no_usable_sound_is_refused_for_its_own_cause(tmp_path, kind):
    make, code = FILES[kind]
    (tmp_path / "a.wav").write_bytes(make())
    assert refusal(tmp_path / "a.wav") == code


def test_what_is_not_a_file_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert refusal(tmp_path / "pipe") == "not_audio"
    assert refusal(tmp_path) == "folder"
    assert refusal(tmp_path / "gone.wav") == "missing"


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    (tmp_path / "a").write_bytes(plain(thumps()))
    os.truncate(tmp_path / "a", MAX_BYTES + 1)
    assert refusal(tmp_path / "a") == "too_large"


def test_exactly_ten_minutes_is_accepted(tmp_path):
    assert decode_bytes(tmp_path, silent_flac(600)).duration_s == 600


def test_decoding_stops_at_the_limit_even_if_the_packets_hide_their_length(tmp_path, monkeypatch):
    monkeypatch.setattr(dispatch, "check_track", lambda media, track: None)
    with pytest.raises(AudioError, match="too long"):
        decode_bytes(tmp_path, silent_flac(700))


@pytest.mark.parametrize("tag", [b"", b"ID3\3\0\0\0\0\0\0"])
@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile real.wav\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\nreal.wav\n#EXT-X-ENDLIST\n",
    ],
)
def test_a_playlist_is_never_followed(tmp_path, monkeypatch, tag, text):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "real.wav").write_bytes(plain(thumps()))
    (tmp_path / "list.m3u8").write_bytes(tag + text.encode())
    assert refusal("list.m3u8") == "playlist"


@pytest.mark.parametrize("code", Problem)
def test_an_error_keeps_its_code_and_message_between_processes(code):
    error = pickle.loads(pickle.dumps(AudioError(code)))
    assert (error.code, str(error)) == (code, MESSAGES[code])


@pytest.mark.parametrize(("subtype", "width"), [("PCM_16", 2), ("PCM_24", 3), ("FLOAT", 4)])
def test_ten_minutes_of_48_khz_stereo_wav_is_within_the_size_limit(tmp_path, subtype, width):
    path = tmp_path / "a.wav"
    with soundfile.SoundFile(path, "w", 48_000, 2, subtype) as file:
        file.truncate(600 * 48_000)
    assert path.stat().st_size > 600 * 48_000 * 2 * width
    assert probe(path) == (48_000, 2)

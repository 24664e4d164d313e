import os
import subprocess
import sys
import tracemalloc

import av
import numpy as np
import pytest
import soxr

from processing.audio import decode, probe
from processing.audio.resampling import resample_stream
from tests.processing.audio.audio_files import (
    COMPRESSED,
    PLAIN,
    compressed,
    decode_bytes,
    match,
    plain,
    thumps,
)


@pytest.mark.parametrize("form", PLAIN, ids="-".join)
def test_plain_samples_keep_their_level_and_timing(tmp_path, form):
    sound = decode_bytes(tmp_path, plain(thumps(8000), 8000, *form))
    assert sound.samples.dtype == np.float32
    np.testing.assert_allclose(sound.samples, thumps(), atol=0.015)


@pytest.mark.parametrize(("container", "codec", "rate_hz"), COMPRESSED)
def test_compressed_sound_keeps_its_shape_and_level(tmp_path, container, codec, rate_hz):
    sound = decode_bytes(tmp_path, compressed(thumps(rate_hz), rate_hz, container, codec))
    delay, correlation = match(sound.samples, thumps())
    assert correlation > 0.95
    assert sound.samples.max() == pytest.approx(0.5, abs=0.06)
    # These two have nowhere to note their encoder's delay.
    # An MP3 that PyAV 19 writes starts 33 ms late, whichever version reads it.
    is_written_late = container == "mp3" and int(av.__version__.split(".")[0]) >= 19
    assert delay == 0 or container in ("adts", "asf") or is_written_late


@pytest.mark.parametrize(
    "name", ["a.raw", "x.m3u8", "-", "pipe:0", "%03d.png", "心音 #1?.MP3", os.fsdecode(b"\xe9.wav")]
)
def test_the_name_of_a_file_does_not_matter(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    for data in (plain(thumps(8000)), compressed(thumps(8000), 8000, "flac", "flac")):
        (tmp_path / name).write_bytes(data)
        assert decode(name).duration_s == 2


@pytest.mark.parametrize("gains", [(1, 1), (1, -1), (0, 1), (1, 0), (0, 0, 1, 0, 0, 0), (1,) * 8])
def test_channels_mix_to_the_same_signal(tmp_path, gains):
    sound = decode_bytes(tmp_path, plain(np.outer(thumps(8000), gains)))
    np.testing.assert_allclose(sound.samples, thumps(), atol=0.001)


@pytest.mark.parametrize(("tone_hz", "gain"), [(30, 1), (800, 1), (1100, 0), (5900, 0)])
def test_the_heart_band_passes_and_nothing_folds_into_it(tmp_path, tone_hz, gain):
    tone = np.sin(2 * np.pi * tone_hz * np.arange(44100) / 44100)
    samples = decode_bytes(tmp_path, plain(tone, 44100, encoding="FLOAT")).samples[500:1500]
    assert samples.std() == pytest.approx(gain * tone.std(), rel=0.01, abs=1e-5)


def test_surround_sound_decodes(tmp_path):
    data = compressed(np.repeat(thumps(8000), 8), 8000, "ipod", "aac", layout="7.1")
    assert match(decode_bytes(tmp_path, data).samples, thumps())[1] > 0.9


def test_an_offset_in_a_dead_channel_does_not_outweigh_the_sound(tmp_path):
    channels = np.stack([np.full(16000, 0.9), thumps(8000)], axis=1)
    np.testing.assert_allclose(decode_bytes(tmp_path, plain(channels)).samples, thumps(), atol=0.01)


def test_a_tag_that_is_not_utf8_is_ignored(tmp_path):
    data = compressed(thumps(8000), 8000, "ipod", "alac", tags={"title": "XXXX"})
    assert b"XXXX" in data
    assert decode_bytes(tmp_path, data.replace(b"XXXX", b"\xe9\xff\xfe\xe9")).duration_s == 2


def test_a_change_of_rate_and_channels_keeps_the_time_axis(tmp_path):
    first = compressed(thumps(16000), 16000, "adts", "aac")
    second = compressed(np.repeat(thumps(32000), 2), 32000, "adts", "aac", layout="stereo")
    apart = np.concatenate([decode_bytes(tmp_path, part).samples for part in (first, second)])
    joined = decode_bytes(tmp_path, first + second).samples
    assert len(joined) == len(apart)
    assert match(joined, apart) == (0, pytest.approx(1, abs=0.02))


def test_a_hole_in_a_browser_recording_stays_a_hole(tmp_path):
    data = compressed(thumps(48000), 48000, "webm", "libopus", hole_s=0.5)
    expected = np.insert(thumps(), 2000, np.zeros(1000))
    assert match(decode_bytes(tmp_path, data).samples, expected) == (0, pytest.approx(1, abs=0.05))


def test_probe_gives_the_files_own_format(tmp_path):
    (tmp_path / "a").write_bytes(plain(np.zeros((100, 2)), 44100))
    assert probe(tmp_path / "a") == (44100, 2)


def test_a_long_file_is_never_in_memory_whole(tmp_path):
    (tmp_path / "a").write_bytes(plain(np.ones((60 * 48000, 2), np.int16), 48000))
    tracemalloc.start()
    duration_s = decode(tmp_path / "a").duration_s
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert duration_s == 60
    assert peak_bytes < (tmp_path / "a").stat().st_size * 0.75


def test_a_web_process_can_import_all_this_without_heavy_libraries():
    code = (
        "import sys, processing.playback, processing.plots, processing.datasets.export;"
        "print(*{'scipy', 'librosa', 'sklearn', 'matplotlib', 'openpyxl'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


@pytest.mark.parametrize("gain", [1, 0.1])
def test_clipping_is_measured_at_any_level_before_resampling(tmp_path, gain):
    tone = 2 * np.sin(2 * np.pi * 47 * np.arange(6 * 48000) / 48000)
    data = plain(np.outer(gain * tone.clip(-1, 1), (0, 1)), 48000)
    assert decode_bytes(tmp_path, data).clipped_share == pytest.approx(2 / 3, abs=0.01)


def test_clipping_shows_through_a_lossy_codec(tmp_path):
    loud = 20 * thumps(16000)
    sound = decode_bytes(tmp_path, compressed(loud.clip(-1, 1), 16000, "ipod", "aac"))
    assert sound.clipped_share == pytest.approx(np.mean(abs(loud) > 1), rel=0.2)


@pytest.mark.parametrize("samples", [2 * thumps(48000), np.zeros(999), np.full(999, 0.2)])
def test_loud_sound_and_silence_are_not_called_clipped(tmp_path, samples):
    assert decode_bytes(tmp_path, plain(samples, 48000)).clipped_share < 0.001


@pytest.mark.parametrize("seed", range(20))
def test_resampling_in_steps_and_pieces_matches_resampling_at_once(seed):
    rng = np.random.default_rng(seed)
    rate_hz, channels = int(rng.choice([16000, 22050, 44100, 48000, 192000])), rng.integers(1, 4)
    samples = rng.normal(0, 0.2, (rng.integers(rate_hz // 4, rate_hz), channels)).astype("f4")
    pieces = np.split(samples, np.sort([3, *rng.integers(len(samples), size=rng.integers(6))]))
    (stepped,) = map(np.concatenate, resample_stream(pieces, rate_hz, [2000], channels))
    at_once = soxr.resample(samples, rate_hz, 2000, "HQ")
    assert abs(len(stepped) - len(at_once)) <= 1
    inner = slice(100, len(at_once) - 100)
    np.testing.assert_allclose(stepped[inner], at_once[inner], atol=0.02 * at_once.std())

import io

import numpy as np
import pytest
import soundfile

from processing.audio import Sound
from processing.audio.encode import flac_bytes, wav_bytes
from processing.beats.denoising import denoise
from processing.playback import playback_wav
from tests.processing.audio.audio_files import decode_bytes, match, thumps

COPIES = [{}, {"cleaned": True}, {"small_speaker": True}, {"cleaned": True, "small_speaker": True}]


def played(samples, **options):
    return soundfile.read(io.BytesIO(playback_wav(Sound(samples, 2000), **options)))[0]


def hiss(length, level):
    return np.random.default_rng(0).normal(0, level, length).astype(np.float32)


def power_above(samples, hz):
    power = np.abs(np.fft.rfft(samples)) ** 2
    return power[np.fft.rfftfreq(len(samples), 1 / 8000) > hz].sum() / power.sum()


@pytest.mark.parametrize("options", COPIES)
def test_a_copy_is_a_bare_levelled_wav_on_the_same_time_axis(options):
    data = playback_wav(Sound(thumps() / 100 + 0.1, 2000), **options)
    samples, rate_hz = soundfile.read(io.BytesIO(data))
    assert (rate_hz, len(samples), len(data)) == (8000, 16000, 44 + 2 * 16000)
    assert 0.5 < abs(samples).max() < 1
    centres_s = [
        np.average(np.arange(4000), weights=beat**2) / 8000 for beat in np.split(samples, 4)
    ]
    assert centres_s == pytest.approx([0.25] * 4, abs=0.002)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", COPIES)
@pytest.mark.parametrize("length", [1, 4000])
def test_silence_stays_silent(options, length):
    assert not played(np.zeros(length, np.float32), **options).any()


def test_one_knock_does_not_make_the_heart_quiet():
    samples = thumps(duration_s=10) / 50
    samples[0] = 1
    assert abs(played(samples)[8000:]).max() > 0.5


@pytest.mark.parametrize("tone_hz", [30, 60, 150])
def test_a_small_speaker_copy_moves_low_tones_to_where_a_phone_plays(tone_hz):
    tone = (np.sin(2 * np.pi * tone_hz * np.arange(4000) / 2000) * np.hanning(4000)).astype("f4")
    assert power_above(played(tone), 400) < 0.001
    assert power_above(played(tone, small_speaker=True), 400) > 0.99


def test_a_cleaned_copy_is_quieter_between_beats():
    noisy = thumps() + hiss(4000, 0.02)
    assert played(noisy, cleaned=True)[3500:4500].std() < played(noisy)[3500:4500].std() / 2


@pytest.mark.parametrize("silence", [0, 8000])
def test_denoising_brings_a_noisy_signal_closer_to_the_truth(silence):
    noise = hiss(4000, 0.05)
    cleaned = denoise(np.pad(thumps() + noise, (0, silence)))[:4000]
    assert np.std(cleaned - thumps()) < 0.6 * np.std(noise)
    assert match(cleaned, thumps())[0] == 0


@pytest.mark.parametrize("length", [0, 1, 17, 18, 19, 287, 1001])
def test_denoising_keeps_any_length(length):
    cleaned = denoise(hiss(length, 1))
    assert (len(cleaned), cleaned.dtype) == (length, np.float32)


@pytest.mark.parametrize(("encode", "step"), [(wav_bytes, 2**-15), (flac_bytes, 2**-23)])
def test_encoded_sound_reads_back_to_its_last_bit(tmp_path, encode, step):
    sound = decode_bytes(tmp_path, encode(Sound(thumps(), 2000)))
    np.testing.assert_allclose(sound.samples, thumps(), atol=step, rtol=0)


def test_sound_beyond_full_scale_is_turned_down_and_not_clipped(tmp_path):
    sound = decode_bytes(tmp_path, wav_bytes(Sound(thumps() * 10, 2000)))
    np.testing.assert_allclose(sound.samples, thumps() / abs(thumps()).max(), atol=0.001)

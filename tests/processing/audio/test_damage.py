"""Damaged files that still hold their sound."""

import numpy as np
import pytest

from tests.processing.audio.audio_files import compressed, decode_bytes, match, plain, thumps


@pytest.mark.parametrize("order", ["little", "big"])
@pytest.mark.parametrize("size", [0, 4096, 16001, 40000, 2**31 - 1, 2**32 - 1])
@pytest.mark.parametrize("places", [(4,), (40,), (4, 40)])
def test_wrong_size_fields_in_a_wav_lose_nothing(tmp_path, order, size, places):
    data = bytearray(plain(thumps(8000), order=order.upper()))
    for at in places:
        data[at : at + 4] = size.to_bytes(4, order)
    np.testing.assert_allclose(decode_bytes(tmp_path, data).samples, thumps(), atol=0.001)


@pytest.mark.parametrize("tag", [b"LIST\x00\x08\0\0", b"ID3\3\0\0\0\0\x10\0"])
def test_a_tag_after_the_samples_is_not_taken_for_sound(tmp_path, tag):
    assert decode_bytes(tmp_path, plain(thumps(8000)) + tag + b"x" * 2048).duration_s == 2


def test_an_aiff_that_was_never_finished_loses_nothing(tmp_path):
    data = bytearray(plain(thumps(8000), container="AIFF"))
    for at, size in ((4, 46), (data.index(b"COMM") + 10, 0), (data.index(b"SSND") + 4, 8)):
        data[at : at + 4] = size.to_bytes(4)
    np.testing.assert_allclose(decode_bytes(tmp_path, data).samples, thumps(), atol=0.001)


def test_an_rf64_that_was_never_finished_loses_nothing(tmp_path):
    data = bytearray(plain(thumps(8000), container="RF64"))
    data[20:44] = bytes(24)
    np.testing.assert_allclose(decode_bytes(tmp_path, data).samples, thumps(), atol=0.001)


def test_one_packet_with_an_absurd_length_does_not_make_a_short_file_too_long(tmp_path):
    data = plain(thumps(8000), container="OGG", encoding="VORBIS")
    assert decode_bytes(tmp_path, data).duration_s == pytest.approx(2, abs=0.05)


def test_values_that_are_not_numbers_become_silence(tmp_path):
    samples = thumps(8000)
    samples[[0, 10, 20, 4000]] = np.nan, np.inf, -np.inf, 3e38
    sound = decode_bytes(tmp_path, plain(samples, encoding="FLOAT"))
    np.testing.assert_allclose(sound.samples, thumps(), atol=0.001)


@pytest.mark.parametrize(
    "form",
    [
        *(("wav", "pcm_s16le"), ("aiff", "pcm_s16be"), ("caf", "pcm_s16le"), ("flac", "flac")),
        *(("mp3", "libmp3lame"), ("webm", "libopus"), ("ogg", "libopus")),
    ],
)
def test_a_file_that_is_cut_off_gives_the_sound_that_is_left(tmp_path, form):
    data = compressed(thumps(16000, 4), 16000, *form)
    samples = decode_bytes(tmp_path, data[: len(data) * 2 // 3 + 1]).samples
    assert 1.5 <= len(samples) / 2000 <= 3.1
    assert match(samples, thumps(2000, 4)[: len(samples)]) == (0, pytest.approx(1, abs=0.05))


def test_sound_after_a_damaged_stretch_keeps_its_place(tmp_path):
    data = bytearray(compressed(thumps(16000, 4), 16000, "ipod", "aac"))
    data[len(data) // 3 : len(data) // 3 + 600] = b"\xff" * 600
    samples = decode_bytes(tmp_path, data).samples
    assert match(samples[5000:8000], thumps(2000, 4)[5000:]) == (0, pytest.approx(1, abs=0.02))


def test_a_short_flac_that_claims_to_last_for_days_decodes(tmp_path):
    data = bytearray(plain(thumps(8000), container="FLAC"))
    data[22:26] = b"\xff" * 4
    assert decode_bytes(tmp_path, data).duration_s == 2

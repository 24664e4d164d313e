import numpy as np
import pytest

from processing.audio import AudioError, decode_channels, limits, probe
from processing.audio.readers import joined
from tests.processing.audio.audio_files import decode_bytes, match, plain, thumps, with_tracks
from tests.processing.audio.mutations import mutate, verdicts


def channels_of(folder, data, rates_hz=(2000,)):
    (folder / "sound").write_bytes(data)
    return decode_channels(folder / "sound", rates_hz)


def with_sizes(wav, size):
    """As a recorder that streams writes them."""
    return wav[:4] + size + wav[8:40] + size + wav[44:]


@pytest.mark.parametrize("seed", range(30))
def test_chunks_cut_anywhere_give_the_samples_of_the_whole(tmp_path, seed):
    rng = np.random.default_rng(seed)
    samples = np.outer(thumps(8000), [1, 0.5][: rng.integers(1, 3)])
    form = ("WAV", rng.choice(["PCM_16", "PCM_U8", "PCM_24"]), rng.choice(["FILE", "BIG"]))
    cuts = np.sort(rng.integers(len(samples), size=rng.integers(1, 30)))
    chunks = [plain(part, 8000, *form) for part in np.split(samples, cuts)]
    if form[1] == "PCM_16" and seed % 2:
        chunks = [with_sizes(chunk, bytes([255 * rng.integers(2)] * 4)) for chunk in chunks]
    whole = decode_bytes(tmp_path, plain(samples, 8000, *form)).samples
    np.testing.assert_allclose(decode_bytes(tmp_path, b"".join(chunks)).samples, whole, atol=1e-5)


def test_later_headers_are_not_heard_when_only_the_first_was_mended(tmp_path):
    data = plain(thumps(), 2000) * 3
    sound = decode_bytes(tmp_path, with_sizes(data, (len(data) - 44).to_bytes(4, "little")))
    np.testing.assert_allclose(sound.samples, np.tile(thumps(), 3), atol=1e-4)


def test_a_header_is_found_across_the_edge_of_a_search(tmp_path, monkeypatch):
    chunk = plain(thumps())
    monkeypatch.setattr(joined, "SEARCH_BYTES", len(chunk) + 5)
    assert len(decode_bytes(tmp_path, chunk * 2, rate_hz=8000).samples) == 2 * len(thumps())


def test_chunks_of_other_rates_keep_the_time_axis_and_report_the_lowest(tmp_path):
    data = plain(thumps(8000), 8000) + plain(np.outer(thumps(800), [1, 1]), 800)
    sound = decode_bytes(tmp_path, data + data[:30])
    assert sound.source_rate_hz == 800
    np.testing.assert_allclose(sound.samples, np.tile(thumps(), 2), atol=0.01)


def test_a_chunk_that_cannot_be_read_is_not_dropped_in_silence(tmp_path):
    chunk = plain(thumps(8000))
    with pytest.raises(AudioError, match="damaged"):
        decode_bytes(tmp_path, chunk + chunk.replace(b"fmt ", b"junk") + chunk)


def test_the_limit_on_length_counts_every_chunk(tmp_path):
    chunk = plain(np.zeros(500 * 200), 500)
    assert decode_bytes(tmp_path, chunk * 3).duration_s == 600
    with pytest.raises(AudioError, match="too long"):
        decode_bytes(tmp_path, chunk * 4)


@pytest.mark.parametrize("seed", range(25))
def test_each_different_sound_comes_out_once_whatever_its_copies(tmp_path, seed):
    rng = np.random.default_rng(seed)
    sources = np.vstack([np.zeros(4000), rng.normal(0, 0.1, (3, 4000))])
    held = [rng.integers(1, 4), *rng.integers(4, size=rng.integers(8))]
    rng.shuffle(held)
    gains = rng.uniform(0.3, 1, len(held)) * rng.choice([1, -1], len(held))
    sounds, copies = channels_of(tmp_path, plain(sources[held].T * gains, 2000), (2000, 4000))
    distinct = [source for source in dict.fromkeys(held) if source]
    numbers = [held.index(source) + 1 for source in distinct] if len(distinct) > 1 else [None]
    assert [sound.channel for sound in sounds] == [copy.channel for copy in copies] == numbers
    for sound, source in zip(sounds, distinct, strict=True):
        assert abs(np.corrcoef(sound.samples, sources[source])[0, 1]) > 0.999


def test_a_soft_sound_on_one_channel_keeps_the_two_apart(tmp_path):
    soft = np.random.default_rng(0).normal(0, 0.003, 4000)
    (sounds,) = channels_of(tmp_path, plain(np.column_stack([thumps(), thumps() + soft]), 2000))
    assert len(sounds) == 2


def test_each_channel_has_its_own_clipping(tmp_path):
    loud = np.sin(np.arange(16000) / 30) * 3
    (sounds,) = channels_of(tmp_path, plain(np.column_stack([loud.clip(-1, 1), thumps(8000)])))
    assert [sound.clipped_share > 0.3 for sound in sounds] == [True, False]


def test_a_silent_track_and_a_copy_of_a_track_are_left_out(tmp_path):
    data = with_tracks([np.zeros(32000), thumps(16000), thumps(16000)], 16000)
    ((sound,),) = channels_of(tmp_path, data)
    for heard in (sound, decode_bytes(tmp_path, data)):
        assert match(heard.samples, thumps()) == (0, pytest.approx(1, abs=0.05))


def test_tracks_share_the_limits(tmp_path, monkeypatch):
    tracks = [thumps(8000, 4)] * 9
    (tmp_path / "nine").write_bytes(with_tracks(tracks, 8000, "matroska", "pcm_s16le"))
    with pytest.raises(AudioError, match="channels"):
        probe(tmp_path / "nine")
    monkeypatch.setattr(limits, "MAX_SAMPLES", 64000)
    assert channels_of(tmp_path, with_tracks(tracks[:2], 8000, "matroska", "pcm_s16le"))
    with pytest.raises(AudioError, match="too large"):
        channels_of(tmp_path, with_tracks(tracks[:3], 8000, "matroska", "pcm_s16le"))


@pytest.mark.filterwarnings("error")
def test_damaged_chunks_and_tracks_give_sound_or_a_clear_error(tmp_path):
    short = thumps(8000, 0.4)
    stereo = np.column_stack([short, short[::-1]])
    forms = [plain(stereo) * 3, with_tracks([short, short[::-1]], 8000, "matroska", "pcm_s16le")]
    heard = 0
    for seed in range(120):
        (tmp_path / "sound").write_bytes(mutate(forms[seed % 2], seed))
        if verdicts(tmp_path / "sound")[1] == "sound":
            (sounds,) = decode_channels(tmp_path / "sound", [2000])
            assert all(len(each.samples) and np.isfinite(each.samples).all() for each in sounds)
            heard += 1
    assert heard > 20

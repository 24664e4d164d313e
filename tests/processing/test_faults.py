"""Each kind of input that once got a wrong answer, beside a control that must keep its own."""

import numpy as np
import pytest
import soxr

from processing.audio import Sound, decode
from processing.beats.spectrum import band_power
from processing.beats.steady_ends import without_steady_ends
from processing.evaluation.inputs import alterations
from processing.evaluation.inputs.alterations import at_peak, ffmpeg_filter, hiss
from processing.pipeline import screen_file, screen_sound
from processing.simulation import noises, simulate
from processing.simulation.varied_hearts import varied_heart
from processing.training.augmentation.findings import with_finding
from processing.vocabulary import MurmurTiming
from tests.processing.audio.audio_files import plain, with_tracks

RATE_CONCERNS = {"fast_rate", "slow_rate"}


def normal(duration_s=8, **more):
    return simulate(duration_s=duration_s, **more).sound.samples


def murmur(duration_s=8, **more):
    return normal(duration_s, murmur=MurmurTiming.HOLOSYSTOLIC, **more)


def screen(samples, rate_hz=2000):
    return screen_sound(Sound(at_peak(samples), rate_hz), age_group="adult")


@pytest.fixture
def screen_bytes(tmp_path):
    def write_and_screen(data):
        (tmp_path / "sound").write_bytes(data)
        return screen_file(tmp_path / "sound", age_group="adult")

    return write_and_screen


@pytest.mark.parametrize("place", [0, 1])
@pytest.mark.parametrize("other", ["ecg", "noise", "clipped noise"])
def test_the_heart_is_judged_whatever_is_on_the_other_channel(screen_bytes, other, place):
    rng = np.random.default_rng(place)
    beside = {
        "ecg": alterations.ecg(16000, rng),
        "noise": at_peak(hiss(16000, rng)),
        "clipped noise": (3 * hiss(16000, rng)).clip(-1, 1),
    }[other]
    for heart, outcome in ((murmur(), "flagged"), (normal(), "clear")):
        channels = np.roll(np.column_stack([heart / 5, beside]), place, axis=1)
        result = screen_bytes(plain(channels, 2000))
        assert (result.outcome, result.channel) == (outcome, place + 1)


def test_a_murmur_at_one_of_two_microphones_is_flagged(screen_bytes):
    result = screen_bytes(plain(np.column_stack([normal(), murmur(seed=1) / 4]), 2000))
    assert (result.outcome, result.channel) == ("flagged", 2)
    assert screen_bytes(plain(np.column_stack([normal(), normal(seed=1)]), 2000)).outcome == "clear"


@pytest.mark.parametrize("first", [np.zeros(64000), normal(rate_hz=8000, seed=1)])
def test_a_murmur_on_the_second_track_is_flagged(screen_bytes, first):
    assert screen_bytes(with_tracks([first, murmur(rate_hz=8000)], 8000)).outcome == "flagged"


def test_an_ecg_alone_is_unusable():
    results = [screen(alterations.ecg(16000, np.random.default_rng(seed))) for seed in range(12)]
    assert {(result.outcome, result.heart_rate_bpm) for result in results} == {("unusable", None)}
    assert sum(result.cause == "not_sound" for result in results) >= 8


def test_a_heart_over_a_strong_pulse_wave_is_no_ecg():
    pulse = np.sin(2 * np.pi * 7.2 * np.arange(16000) / 2000)
    assert screen(normal() + pulse).outcome == "clear"


def test_joined_chunks_are_all_heard(screen_bytes):
    chunks = np.split(np.concatenate([normal(4), murmur(12)]), 16)
    result = screen_bytes(b"".join(plain(chunk, 2000) for chunk in chunks))
    assert (result.outcome, result.duration_s) == ("flagged", 16)


@pytest.mark.parametrize("lead_in", ["faint hiss", "loud hiss", "rubbing"])
def test_a_long_lead_in_is_ignored(lead_in):
    rng = np.random.default_rng(0)
    noise = {
        "faint hiss": 0.001 * hiss(60000, rng),
        "loud hiss": 0.05 * hiss(60000, rng),
        "rubbing": at_peak(noises.rubbing(rng, 30)),
    }[lead_in]
    assert screen(noise).outcome == "unusable"
    for heart, outcome in ((murmur(10), "flagged"), (normal(10), "clear")):
        result = screen(np.concatenate([noise, heart]))
        assert result.outcome == outcome
        assert result.judged_stretch.start_s > 28
        assert result.heart_rate_bpm == pytest.approx(72, abs=3)


@pytest.mark.parametrize("seed", range(6))
def test_steady_noise_at_either_end_is_silenced_and_no_beat_is_lost(seed):
    rng = np.random.default_rng(seed)
    heart = normal(heart_rate_bpm=rng.uniform(35, 180), seed=seed)
    before, after = (hiss(16000, rng) * heart.std() * 10 ** rng.uniform(-3, 0.5) for _ in range(2))
    kept = without_steady_ends(band_power(np.concatenate([before, heart, after]))).any(axis=1)
    assert not kept[:350].any() and not kept[-350:].any()
    assert kept[480:720].all()
    for alone in (np.tile(heart, 3), np.tile(before, 3)):
        assert without_steady_ends(band_power(alone)).any(axis=1).all()


@pytest.mark.parametrize("timing", [MurmurTiming.MID_SYSTOLIC, MurmurTiming.DIASTOLIC])
@pytest.mark.parametrize("place", range(3))
def test_a_murmur_at_one_position_is_flagged_with_its_stretch(place, timing):
    positions = [normal(16, seed=1), normal(16, seed=2) / 2]
    positions.insert(place, normal(8, murmur=timing))
    result = screen(np.concatenate(positions))
    assert (result.outcome, result.finding) == ("flagged", "murmur")
    assert result.murmur_margin >= 0
    assert result.judged_stretch.end_s - result.judged_stretch.start_s > 4
    for stretch in (result.judged_stretch, *result.murmur.stretches):
        assert 16 * place - 1.5 < stretch.start_s < stretch.end_s < 16 * place + 9.5


def test_many_normal_positions_stay_clear_and_a_steady_murmur_names_no_stretch():
    wandering = screen(np.concatenate([normal(10, seed=seed) for seed in range(12)]))
    assert (wandering.outcome, wandering.judged_stretch) == ("clear", None)
    steady = screen(murmur(30))
    assert (steady.outcome, steady.judged_stretch) == ("flagged", None)


@pytest.mark.parametrize("floor", [0, 0.01, 0.06])
def test_a_gated_murmur_is_never_clear(floor):
    settings = f"threshold=0.2:range={floor}:ratio=50:attack=1:release=20"
    results = [screen(ffmpeg_filter(murmur(seed=seed), "agate", settings)) for seed in range(4)]
    assert "clear" not in {result.outcome for result in results}
    for result in results:
        if result.cause == "noise_gate":
            assert "noise suppression" in result.reason


def test_a_gate_is_named_and_the_rate_is_kept():
    heart = simulate(murmur=MurmurTiming.MID_SYSTOLIC, duration_s=8)
    opened = np.zeros(16000)
    for sound in heart.sounds:
        opened[round(sound.start_s * 2000) : round(sound.end_s * 2000)] = 1
    result = screen(heart.sound.samples * opened)
    assert (result.outcome, result.cause) == ("unusable", "noise_gate")
    assert result.heart_rate_bpm == pytest.approx(72, abs=3)


@pytest.mark.parametrize("noise", [0, 0.0003, 0.003])
@pytest.mark.parametrize("seed", range(3))
def test_a_clean_clip_with_silent_gaps_is_not_taken_for_a_gate(noise, seed):
    assert screen(normal(noise=noise, seed=seed)).outcome == "clear"


@pytest.mark.parametrize("kind", ["third sound", "fourth sound"])
def test_a_gallop_between_silences_is_reported_and_not_taken_for_a_gate(kind):
    results = []
    for rng in map(np.random.default_rng, range(10)):
        samples, beats = varied_heart(rng, np.full(20, 0.85), 9)
        results.append(screen(with_finding(samples, beats, kind, rng).sound.samples))
    assert sum("extra_sound" in result.concerns for result in results) >= 7
    assert sum(result.cause == "noise_gate" for result in results) <= 1


def test_a_normal_heart_under_fast_gain_is_not_flagged():
    rng = np.random.default_rng(0)
    results = [screen(alterations.with_fast_gain(normal(seed=seed), rng)) for seed in range(10)]
    assert "flagged" not in {result.outcome for result in results}
    assert any("automatic gain" in (result.reason or "") for result in results)


@pytest.mark.parametrize("timing", MurmurTiming)
def test_a_murmur_is_not_taken_for_fast_gain(timing):
    assert screen(normal(murmur=timing, seed=4)).outcome == "flagged"


@pytest.mark.parametrize(
    ("rate_hz", "encoding"), [(500, "PCM_U8"), (500, "PCM_16"), (860, "PCM_16")]
)
def test_a_low_sample_rate_gives_the_beat_but_is_never_clear(screen_bytes, rate_hz, encoding):
    samples = soxr.resample(normal(15, heart_rate_bpm=125), 2000, rate_hz)
    result = screen_bytes(plain(samples + 0.1, rate_hz, encoding=encoding))
    assert (result.outcome, result.cause) == ("unusable", "low_sample_rate")
    assert result.heart_rate_bpm == pytest.approx(125, abs=3)
    assert (result.rhythm.kind, result.concerns) == ("regular", ["fast_rate"])


@pytest.mark.parametrize("share", [0.25, 0.5])
def test_a_header_with_too_low_a_rate_gives_no_rate_concern(screen_bytes, share):
    result = screen_bytes(plain(normal(rate_hz=8000), round(8000 * share)))
    assert not RATE_CONCERNS & set(result.concerns)


@pytest.mark.parametrize("times", [3, 4])
def test_real_children_played_too_slowly_get_no_rate_concern(shared, times):
    paths = sorted((shared / "corpus").glob("**/circor/*_PV.flac"))[:240:8]
    sounds = [decode(path).samples[:16000] for path in paths]
    slowed = [screen(soxr.resample(each, 2000, 2000 * times)) for each in sounds]
    assert len(slowed) == 30
    assert sum("slow_rate" in result.concerns for result in slowed) <= 1
    assert sum(result.outcome == "unusable" for result in slowed) >= 24
    assert "wrong_speed" not in {screen(each).cause for each in sounds}


@pytest.mark.parametrize(("rate_bpm", "concern"), [(36, "slow_rate"), (190, "fast_rate")])
def test_a_truly_slow_or_racing_heart_keeps_its_concern(rate_bpm, concern):
    assert concern in screen(normal(15, heart_rate_bpm=rate_bpm)).concerns


def test_skipped_silence_that_cuts_into_systole_gives_no_rate_concern():
    heart, rng = simulate(heart_rate_bpm=60, duration_s=20), np.random.default_rng(0)
    kept = [
        heart.sound.samples[round(sound.start_s * 2000) : round(end_s * 2000)]
        for sound in heart.sounds
        for end_s in [sound.end_s + rng.uniform(0.04, 0.22)]
    ]
    result = screen(np.concatenate(kept))
    assert (result.cause, result.concerns) == ("wrong_speed", [])


REAL_FILES = {
    "clear-murmur-left-ecg-right.wav": {"flagged"},
    "clear-ecg-alone.wav": {"not_sound"},
    "clear-normal-left-murmur-right.wav": {"flagged"},
    "refused-murmur-left-noise-right.wav": {"flagged"},
    "refused-murmur-on-default-second-track.mp4": {"flagged"},
    "clear-normal16s-then-murmur8s.wav": {"flagged"},
    "clear-four-sites-of-one-child.flac": {"flagged"},
    "refused-murmur-after-20s-faint-hiss.flac": {"flagged"},
    "clear-joined-normal4s-murmur16s.wav": {"flagged"},
    "refused-murmur-joined-1s-chunks.wav": {"flagged"},
    "clear-murmur-gated.wav": {"flagged", "noise_gate"},
    "flagged-normal-fast-agc.wav": {"clear", "gain_control"},
}


@pytest.mark.parametrize("name", REAL_FILES)
def test_a_real_faulty_file_gets_the_right_answer(shared, name):
    result = screen_file(shared / "faults" / name)
    assert (result.cause or result.outcome) in REAL_FILES[name]


@pytest.mark.parametrize("name", ["header-quarter", "silence-skipped"])
def test_a_real_file_at_the_wrong_speed_raises_no_concern(shared, name):
    result = screen_file(shared / "faults" / f"rate-normal-{name}.wav", age_group="adult")
    assert (result.outcome, result.concerns) == ("unusable", [])


def test_a_real_murmur_after_a_move_is_placed(shared):
    result = screen_file(shared / "faults" / "clear-normal16s-then-murmur8s.wav")
    assert min(each.start_s for each in [result.judged_stretch, *result.murmur.stretches]) > 15

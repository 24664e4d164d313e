import subprocess
import sys

import numpy as np
import pytest
from scipy import signal

from processing.audio.sound import Sound
from processing.methods import MethodError, get_method, list_methods, named_features, variants_of
from processing.methods.dwt_ann import BANDS, band_statistics
from processing.methods.signals.prediction import linear_prediction
from processing.methods.signals.statistics import signal_to_noise_db, two_cycle_statistics
from processing.methods.wavelet_stats import two_cycles
from processing.pipeline import screen_sound
from processing.simulation import simulate

COUNTS = {
    "wavelet-stats": 20,
    "short-time-psd": 129,
    "dwt-ann": 44,
    "audio-ensembles": 54,
    "hsmm-timing": 20,
}
NAMES = [method.name for method in list_methods()]


def sine(hz, rate_hz=2000, seconds=2):
    return np.sin(2 * np.pi * hz * np.arange(seconds * rate_hz) / rate_hz + 0.1)


def features(name, samples, rate_hz=2000, variant=None):
    return named_features(Sound(samples.astype(np.float32), rate_hz), get_method(name, variant))


@pytest.mark.parametrize(("name", "count"), COUNTS.items())
def test_a_method_has_its_published_number_of_features(name, count):
    method = get_method(name)
    found = named_features(simulate(duration_s=5).sound, method)
    assert len(set(method.feature_names)) == count == len(found) - len(method.note_names)
    assert None not in found.values()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", NAMES)
def test_silence_clicks_and_scraps_give_a_whole_row_without_a_fault(name):
    noise = np.random.default_rng(0).uniform(-1, 1, 2500)
    for samples in (np.zeros(4000), np.ones(4000), signal.unit_impulse(3001), noise[:1], noise):
        assert set(get_method(name).feature_names) <= set(features(name, samples))


def test_a_sine_has_its_textbook_statistics():
    found = two_cycle_statistics(0.5 * sine(50), 2000)
    expected = {
        "rms": 0.5 / np.sqrt(2),
        "power": 0.125,
        "sum_of_squares": 500,
        "kurtosis": 1.5,
        "zero_crossings_per_s": 100,
        "mean_frequency_hz": 50,
        "median_frequency_hz": 50,
        "correlation": 1,
        "covariance": 0.125,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.01)
    assert abs(found["mode"]) == pytest.approx(0.5, abs=0.02)
    assert found["harmonic_distortion_db"] < -100


@pytest.mark.parametrize("hz", [50, 61.3])
def test_distortion_counts_five_harmonics_and_no_more(hz):
    wave = sine(hz) + 0.06 * sine(2 * hz) + 0.08 * sine(6 * hz) + 0.3 * sine(7 * hz)
    found = two_cycle_statistics(wave / 2, 2000)
    assert found["harmonic_distortion_db"] == pytest.approx(-20, abs=0.2)


def test_mean_frequency_weighs_tones_by_their_power():
    found = two_cycle_statistics((2 * sine(100) + sine(600)) / 3, 2000)
    assert found["mean_frequency_hz"] == pytest.approx((4 * 100 + 600) / 5, rel=0.01)
    assert found["median_frequency_hz"] == pytest.approx(100, abs=1)


@pytest.mark.parametrize("bpm", [50, 80, 140])
def test_two_cycles_are_kept(bpm):
    samples = simulate(heart_rate_bpm=bpm).sound.samples.astype(float)
    assert len(two_cycles(samples)) / 2000 == pytest.approx(120 / bpm, rel=0.07)


def test_signal_to_noise_matches_a_known_mixture_and_rises_with_denoising():
    bursts = sine(60, seconds=10) * (np.arange(20_000) % 2000 < 400)
    mixture = bursts + np.random.default_rng(0).normal(scale=0.1, size=len(bursts))
    assert signal_to_noise_db(mixture, 2000) == pytest.approx(10 * np.log10(0.11 / 0.01), abs=1)
    found = features("wavelet-stats", mixture)
    assert found["snr_after_db"] > found["snr_before_db"] + 3


def test_the_spectrum_sweep_has_three_windows_and_five_statistics():
    sizes = [len(method.feature_names) for method in variants_of("short-time-psd")]
    assert sizes == [129] * 5 + [65] * 5 + [33] * 5


def test_a_steady_tone_has_its_power_in_one_bin_and_no_spread():
    power_db = 20 * np.log10(np.hamming(128).sum() / 2)
    for statistic in ("mean", "median"):
        found = features("short-time-psd", sine(250), variant=f"128-{statistic}")
        assert found[f"{statistic}_db_at_250_hz"] == pytest.approx(power_db, abs=0.05)
    assert features("short-time-psd", sine(250))["mad_db_at_250_hz"] < power_db - 40


def test_white_noise_has_the_spreads_of_an_exponential_distribution():
    noise = np.random.default_rng(0).normal(size=200_000)
    mean = (np.hamming(64) ** 2).sum()
    for statistic, value in {
        "sd": mean,
        "variance": mean**2,
        "mad": np.arcsinh(0.5) * mean,
    }.items():
        found = features("short-time-psd", noise, variant=f"64-{statistic}")
        assert found[f"{statistic}_db_at_500_hz"] == pytest.approx(10 * np.log10(value), abs=0.5)


@pytest.mark.parametrize(("hz", "band"), [(730, "d1"), (180, "d3"), (45, "d5")])
def test_a_tone_puts_its_energy_in_its_own_wavelet_band(hz, band):
    shares = band_statistics(sine(hz, seconds=30))[:, 2]
    assert BANDS[shares.argmax()] == band
    assert shares.sum() == pytest.approx(1)


def test_linear_prediction_recovers_a_known_filter():
    taps = [1, -1.2, 0.8, -0.2]
    sound = signal.lfilter([1], taps, np.random.default_rng(0).normal(size=(2, 50_000)))
    assert linear_prediction(sound, 5) == pytest.approx(
        np.tile([*taps[1:], 0, 0], (2, 1)), abs=0.02
    )


def test_window_features_of_a_tone_that_is_loud_a_quarter_of_the_time():
    steady = features("audio-ensembles", 0.5 * sine(1000, 16_000), 16_000)
    assert steady["rms_mean"] == pytest.approx(0.5 / np.sqrt(2), rel=0.01)
    assert steady["zero_crossings_mean"] == pytest.approx(64, abs=1)
    tone = sine(1000, 16_000, 8)
    gated = features("audio-ensembles", tone * (np.arange(len(tone)) % 25_600 < 6400), 16_000)
    assert gated["low_energy_share_mean"] == pytest.approx(0.75, abs=0.03)


def test_gain_moves_only_the_first_mfcc_and_the_levels():
    noise = np.random.default_rng(0).normal(scale=0.01, size=16_000)
    soft, loud = (features("audio-ensembles", gain * noise, 16_000) for gain in (1, 10))
    assert loud["mfcc_0_mean"] - soft["mfcc_0_mean"] == pytest.approx(20 * np.sqrt(26), rel=0.01)
    assert loud["mfcc_5_mean"] == pytest.approx(soft["mfcc_5_mean"], abs=0.01)
    change = loud["relative_difference_mean"] - soft["relative_difference_mean"]
    assert change == pytest.approx(np.log(10), abs=0.01)


def test_an_unknown_name_gets_the_choices():
    with pytest.raises(MethodError, match="dwt-ann, hsmm-timing"):
        get_method("dwt")
    with pytest.raises(MethodError, match="128-mean"):
        get_method("short-time-psd", "512-mad")


def test_a_web_process_can_list_methods_and_show_results_without_slow_imports(request):
    code = (
        "import sys, processing.comparison.report, processing.methods as m; m.list_methods();"
        "print([n for n in ('scipy', 'sklearn', 'librosa', 'matplotlib') if n in sys.modules])"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=request.config.rootpath)
    assert loaded.strip() == b"[]"


def test_lubdub_is_the_screening_row_and_a_shape_that_ignores_gain():
    sound = simulate(duration_s=5).sound
    row = screen_sound(sound).features
    assert list(features("lubdub", sound.samples, variant="screening").values()) == row
    loud, soft = (list(features("lubdub", sound.samples * gain).values()) for gain in (1, 0.1))
    assert loud[: len(row)] == row
    assert loud[-12:] == pytest.approx(soft[len(row) :], abs=0.01)

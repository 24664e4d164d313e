import numpy as np
import pytest
from scipy.signal import lfilter

from processing.beats.spectrum import BAND_CENTRES_HZ, band_power, relative_levels
from processing.simulation import simulate

HEART = simulate(noise=0.05).sound.samples


@pytest.mark.parametrize("band", [2, 10, 22])
def test_a_tone_is_loudest_in_its_own_band(band):
    tone = np.sin(2 * np.pi * BAND_CENTRES_HZ[band] * np.arange(2000) / 2000)
    assert band_power(tone).mean(axis=0).argmax() == band


@pytest.mark.parametrize(
    "device",
    [
        lambda samples: samples * 1e-3,
        lambda samples: -samples + np.linspace(0.2, 0.5, len(samples)),
        lambda samples: lfilter([1, -0.6], [1], samples),
    ],
    ids=["gain", "polarity and drift", "frequency response"],
)
def test_levels_do_not_depend_on_the_device(device):
    change_db = relative_levels(band_power(device(HEART))) - relative_levels(band_power(HEART))
    assert np.abs(change_db).mean() < 0.3


def test_silence_around_a_sound_leaves_its_levels_alone():
    padded = np.pad(HEART, 40 * 1000)
    inner_db = relative_levels(band_power(padded))[1005:-1005]
    assert np.abs(inner_db - relative_levels(band_power(HEART))[5:-5]).mean() < 0.3

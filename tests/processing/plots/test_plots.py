import io

import numpy as np
import pytest
from matplotlib.image import imread

from processing import plots
from processing.audio import Sound
from processing.plots import transforms
from tests.processing.audio.audio_files import thumps

TONE = np.sin(2 * np.pi * 125 * np.arange(4000) / 2000).astype(np.float32)

pytestmark = pytest.mark.filterwarnings("error")


def coloured_share(png):
    pixels = imread(io.BytesIO(png))[..., :3]
    return np.mean(abs(pixels[..., 0] - pixels[..., 2]) > 0.15)


@pytest.mark.parametrize("name", plots.SOUND_PLOTS)
def test_each_picture_shows_the_sound_and_survives_a_moment_of_silence(name):
    draw = plots.SOUND_PLOTS[name]
    silence = draw(Sound(np.zeros(3, np.float32), 8000))
    assert coloured_share(draw(Sound(thumps(8000), 8000))) > coloured_share(silence)


def test_a_tone_shows_at_its_frequency_with_its_power():
    density = transforms.short_time_power(TONE).mean(axis=1)
    step_hz = 2000 / transforms.TRANSFORM_LENGTH
    assert density.argmax() * step_hz == 125
    assert density.sum() * step_hz == pytest.approx(0.5, rel=0.02)
    brightest = transforms.morlet_power(TONE).mean(axis=1).argmax()
    assert transforms.SCALOGRAM_HZ[brightest] == pytest.approx(125, rel=0.05)


def test_cepstra_ignore_gain_and_tell_low_from_high():
    noise = np.random.default_rng(0).normal(size=4000)
    cepstra = transforms.mel_cepstra
    np.testing.assert_allclose(cepstra(noise), cepstra(noise / 100), atol=0.01)
    assert cepstra(noise + 30 * TONE)[0].mean() > 10 > -10 > cepstra(np.diff(noise))[0].mean()


def test_a_long_sound_is_reduced_to_the_width_of_a_picture():
    columns = transforms.averaged_columns(np.repeat([1.0, 3.0], 600_000))
    assert columns.tolist() == [1] * 600 + [3] * 600


def test_scores_are_drawn_with_names_that_look_like_formulas():
    name = r"$\oops$"
    curves = {name: ([0, 0.1, 1], [0, 0.9, 1])}
    pictures = [
        plots.roc(curves, points={name: (0.1, 0.9)}, title=name),
        plots.calibration(curves),
        plots.feature_importance([name, "b", "c"], [0.2, 0.7, 0.1], top=2),
        plots.confusion_matrix([[5, 1], [0, 0]], [name, "extra_sound"]),
    ]
    assert all(coloured_share(picture) > 0.002 for picture in pictures)

"""The recorder's signal code, run in Chromium on sound with a known answer."""

import io

import numpy as np
import pytest
import soundfile

from processing.audio import decode
from processing.beats.frames import Scene
from processing.beats.spectrum import RATE_HZ, WINDOW, band_power, relative_levels
from processing.inference.frame_network import run_network, starter_weights
from tests.support.browser_model import feedback_states, listening_page, packed

CLIPS = {
    "formats/same-sound/murmur/reference.wav": True,
    "formats/same-sound/normal/reference.wav": True,
    "corpus/nonheart/ambient-places-restaurant.flac": False,
}


@pytest.fixture(scope="module")
def scripts(browser):
    return listening_page(browser)


def tone(hz, rate_hz):
    return 0.5 * np.sin(2 * np.pi * hz * np.arange(rate_hz) / rate_hz)


def test_the_browser_hears_what_the_engine_hears(shared, scripts):
    for path in [*(shared / name for name in CLIPS), *sorted(shared.glob("corpus/pascal-b/*"))[:5]]:
        samples = decode(path, RATE_HZ).samples[: 4 * RATE_HZ]
        # The engine centres its first frame on the first sample, and the browser starts it there.
        power = band_power(samples[WINDOW // 2 :])[: (len(samples) - WINDOW) // 40 + 1]
        frames = run_network(starter_weights(), relative_levels(power))
        expected = {scene.name.lower(): frames.scenes[:, scene].mean() for scene in Scene}
        expected["sureness"] = frames.states.max(axis=1).mean()
        heard = scripts.evaluate("text => listener.hear(floats(text))", packed(samples))
        assert heard == pytest.approx(expected, abs=0.06), path.name


@pytest.mark.parametrize(("name", "is_heart"), CLIPS.items())
def test_the_first_verdict_comes_within_three_seconds_and_holds(shared, scripts, name, is_heart):
    states = feedback_states(scripts, decode(shared / name, 44100).samples[: 6 * 44100], 44100)
    assert {state == "heart" for at_s, state in states if at_s > 2.9} == {is_heart}
    assert states[0][0] < 3


@pytest.mark.parametrize("rate_hz", [16000, 44100, 48000])
def test_decimation_keeps_the_hearts_band_and_folds_nothing_into_it(scripts, rate_hz):
    lower = "([text, rateHz]) => new Decimator(rateHz).push(floats(text))"
    kept, folded = (
        np.array(scripts.evaluate(lower, [packed(tone(hz, rate_hz)), rate_hz]))
        for hz in (750, 1250)
    )
    assert len(kept) == pytest.approx(RATE_HZ, abs=40)
    assert kept.std() == pytest.approx(0.5 / np.sqrt(2), rel=0.02)
    assert folded.std() < kept.std() / 1000


def test_listening_back_raises_a_heart_sound_to_where_a_phone_can_play_it(scripts):
    raised = "text => [...new Uint8Array(speakerWav(floats(text)))]"
    wav = bytes(scripts.evaluate(raised, packed(tone(60, RATE_HZ))))
    samples, rate_hz = soundfile.read(io.BytesIO(wav))
    spectrum = np.abs(np.fft.rfft(samples))
    assert (rate_hz, len(samples), spectrum.argmax()) == (8000, 8000, 460)
    assert spectrum[340] < spectrum[460] / 100

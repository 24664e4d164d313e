"""Copies for people to listen to. Each keeps the time axis, so marks line up with all of them."""

import numpy as np
from numpy.typing import NDArray

from processing.audio.encode import wav_bytes
from processing.audio.resampling import resample
from processing.audio.sound import Sound
from processing.beats.denoising import denoise_sound

# Chrome refuses to play a WAV at the engine's 2,000 Hz.
PLAYBACK_RATE_HZ = 8000
# The level is set by the heart sounds, which fill far more than this, and not by one knock.
LOUD_PERCENTILE = 99.5
LOUD_LEVEL = 0.6
# 60 dB. More would turn the last bit of a silent file into a roar.
MAX_GAIN = 1000
# A phone's speaker gives almost nothing below about 400 Hz.
SPEAKER_SHIFT_HZ = 400
# Lower than this is the hand moving, which nobody hears until it is shifted up.
RUMBLE_HZ = 20
# Padding to a multiple of this keeps the transform fast, and its end from wrapping around.
TRANSFORM_STEP = 2**14


def playback_wav(sound: Sound, *, cleaned: bool = False, small_speaker: bool = False) -> bytes:
    """A levelled 16-bit WAV with no tags, at 8,000 Hz or the sound's own higher rate.

    `cleaned` removes steady noise. `small_speaker` raises the pitch to where a phone can play it.
    """
    rate_hz = PLAYBACK_RATE_HZ if cleaned or small_speaker else max(sound.rate_hz, PLAYBACK_RATE_HZ)
    sound = Sound(sound.samples - np.float32(sound.samples.mean(dtype=np.float64)), sound.rate_hz)
    samples = resample(denoise_sound(sound) if cleaned else sound, rate_hz).samples
    if small_speaker:
        samples = _shift_up(samples, rate_hz)
    return wav_bytes(Sound(_levelled(samples), rate_hz))


def _shift_up(samples: NDArray[np.float32], rate_hz: int) -> NDArray[np.float32]:
    """Add the same number of hertz to every frequency.

    Unlike added harmonics this is linear: a murmur keeps its loudness beside S1 and S2, and no
    buzz appears that could be taken for one.
    """
    length = (len(samples) // TRANSFORM_STEP + 2) * TRANSFORM_STEP
    spectrum = np.fft.rfft(samples, length)
    rumble, shift = (round(hz * length / rate_hz) for hz in (RUMBLE_HZ, SPEAKER_SHIFT_HZ))
    spectrum[:rumble] *= np.linspace(0, 1, rumble) ** 4
    shifted = np.pad(spectrum[:-shift], (shift, 0))
    return np.fft.irfft(shifted, length)[: len(samples)].astype(np.float32, copy=False)


def _levelled(samples: NDArray[np.float32]) -> NDArray[np.float32]:
    """Linear up to `LOUD_LEVEL`. The few samples above it bend smoothly toward full scale."""
    loud = float(np.percentile(np.abs(samples), LOUD_PERCENTILE)) if len(samples) else 0
    levelled = samples * np.float32(LOUD_LEVEL / max(loud, LOUD_LEVEL / MAX_GAIN))
    over = np.abs(levelled) > LOUD_LEVEL
    room = 1 - LOUD_LEVEL
    bent = LOUD_LEVEL + room * np.tanh((np.abs(levelled[over]) - LOUD_LEVEL) / room)
    levelled[over] = np.copysign(bent, levelled[over])
    return levelled

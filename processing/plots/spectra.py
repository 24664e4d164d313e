"""A sound by frequency."""

from typing import TYPE_CHECKING

import numpy as np

from processing.audio.sound import Sound
from processing.plots import transforms
from processing.plots.style import COLOURS, GRID, new_figure, png
from processing.plots.transforms import RATE_HZ, Values, decibels, prepared

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Above this a recording at 2,000 Hz shows its resampler rather than the heart.
TOP_HZ = 800
# Soft murmurs lie some 40 dB under S1.
RANGE_DB = 60
# A scalogram is for detail within a beat, which a longer stretch would hide.
MAX_SCALOGRAM_S = 10
# Half a second, for steps of 2 Hz.
SPECTRUM_WINDOW = 1024


def spectrogram(sound: Sound) -> bytes:
    samples = prepared(sound)
    power = transforms.averaged_columns(transforms.short_time_power(samples))
    figure, (axes,) = new_figure("Spectrogram")
    half_step_hz = RATE_HZ / transforms.TRANSFORM_LENGTH / 2
    extent = (0, len(samples) / RATE_HZ, -half_step_hz, RATE_HZ / 2 + half_step_hz)
    _show_power(figure, axes, power, extent)
    axes.set_ylim(0, TOP_HZ)
    return png(figure)


def scalogram(sound: Sound, start_s: float = 0) -> bytes:
    """At most ten seconds, from `start_s` or from as near to it as the sound allows."""
    whole = prepared(sound)
    length = min(len(whole), MAX_SCALOGRAM_S * RATE_HZ)
    first = int(np.clip(start_s * RATE_HZ, 0, len(whole) - length))
    start_s, end_s = first / RATE_HZ, (first + length) / RATE_HZ
    part = f", {start_s:.0f} to {end_s:.0f} s of {sound.duration_s:.0f} s"
    figure, (axes,) = new_figure("Morlet scalogram" + (part if length < len(whole) else ""))
    low, high = np.log(transforms.SCALOGRAM_HZ[[0, -1]])
    power = transforms.morlet_power(whole[first : first + length])
    _show_power(figure, axes, power, (start_s, end_s, low, high))
    ticks_hz = [25, 50, 100, 200, 400, 800]
    axes.set_yticks(np.log(ticks_hz), [str(hz) for hz in ticks_hz])
    return png(figure)


def power_spectrum(sound: Sound) -> bytes:
    """Welch's average over the whole sound."""
    window = SPECTRUM_WINDOW
    power = transforms.short_time_power(prepared(sound), window, window // 2, window).mean(axis=1)
    frequencies_hz = np.fft.rfftfreq(window, 1 / RATE_HZ)
    shown = frequencies_hz <= TOP_HZ
    figure, (axes,) = new_figure("Power spectrum")
    axes.plot(frequencies_hz[shown], decibels(power[shown]), color=COLOURS[0], linewidth=1.3)
    axes.set(xlabel="Frequency (Hz)", ylabel="Power (dB of full scale per Hz)", xlim=(0, TOP_HZ))
    axes.grid(color=GRID)
    return png(figure)


def mfccs(sound: Sound) -> bytes:
    """Each coefficient less its median, which is mostly the microphone's."""
    samples = prepared(sound)
    cepstra = transforms.mel_cepstra(samples)
    cepstra -= np.median(cepstra, axis=1, keepdims=True)
    reach = max(float(np.percentile(np.abs(cepstra), 99.5)), 1)
    figure, (axes,) = new_figure("Mel-frequency cepstral coefficients")
    image = axes.imshow(
        cepstra,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        cmap="RdBu_r",
        clim=(-reach, reach),
        extent=(0, len(samples) / RATE_HZ, 0.5, len(cepstra) + 0.5),
    )
    axes.set(xlabel="Time (s)", ylabel="Coefficient", yticks=range(1, len(cepstra) + 1, 2))
    figure.colorbar(image, label="Change from the median", pad=0.02)
    return png(figure)


def _show_power(
    figure: "Figure", axes: "Axes", power: Values, extent: tuple[float, float, float, float]
) -> None:
    levels = decibels(power)
    # Silence has no loudest point to be measured from, and stays dark.
    loudest = max(levels.max(), decibels(np.zeros(1))[0] + RANGE_DB)
    image = axes.imshow(
        levels - loudest,
        origin="lower",
        aspect="auto",
        interpolation="bilinear",
        cmap="magma",
        clim=(-RANGE_DB, 0),
        extent=extent,
    )
    axes.set(xlabel="Time (s)", ylabel="Frequency (Hz)")
    figure.colorbar(image, label="Level (dB from the loudest)", pad=0.02)

"""A sound against time."""

from typing import TYPE_CHECKING

import numpy as np
import pywt

from processing.audio.sound import Sound
from processing.beats.denoising import LEVELS, WAVELET, denoise
from processing.plots.style import COLOURS, GREY, new_figure, png
from processing.plots.transforms import RATE_HZ, Values, column_starts, prepared

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def raw_and_denoised(sound: Sound) -> bytes:
    samples = prepared(sound)
    figure, (above, below) = new_figure("Before and after wavelet denoising", (8, 4.2), rows=2)
    below.sharey(above)
    for axes, name, values, colour in (
        (above, "As recorded", samples, GREY),
        (below, "Denoised", denoise(samples), COLOURS[0]),
    ):
        _trace(axes, values, colour)
        axes.set_title(name, loc="left", fontsize=10)
        axes.set_ylabel("Amplitude")
    below.set_xlabel("Time (s)")
    return png(figure)


def wavelet_levels(sound: Sound) -> bytes:
    """The part of the sound in each level, highest band first. The parts add up to the whole."""
    parts = pywt.mra(prepared(sound), WAVELET, LEVELS, transform="dwt", mode="symmetric")[::-1]
    figure, panels = new_figure(f"Wavelet levels ({WAVELET})", (8, 6.4), rows=len(parts))
    for level, (axes, part) in enumerate(zip(panels, parts, strict=True), start=1):
        top_hz = RATE_HZ / 2**level
        name, bottom_hz = (f"D{level}", top_hz / 2) if level <= LEVELS else (f"A{LEVELS}", 0)
        _trace(axes, part, COLOURS[0])
        axes.set_title(f"{name}: {bottom_hz:.0f} to {top_hz:.0f} Hz", loc="left", fontsize=9, pad=2)
    figure.supylabel("Amplitude", fontsize=10)
    panels[-1].set_xlabel("Time (s)")
    return png(figure)


def _trace(axes: "Axes", samples: Values, colour: str) -> None:
    """Each column spans its lowest and highest sample, so that no peak is lost."""
    starts = column_starts(len(samples))
    low, high = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
    axes.fill_between(starts / RATE_HZ, low, high, color=colour, linewidth=0.5)
    axes.set_xlim(0, len(samples) / RATE_HZ)

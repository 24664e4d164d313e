"""Pictures as PNG bytes. Matplotlib loads at the first one; SciPy and librosa never do."""

from collections.abc import Callable

from processing.audio.sound import Sound
from processing.plots.scores import calibration, confusion_matrix, feature_importance, roc
from processing.plots.spectra import mfccs, power_spectrum, scalogram, spectrogram
from processing.plots.waveforms import raw_and_denoised, wavelet_levels

SOUND_PLOTS: dict[str, Callable[[Sound], bytes]] = {
    "spectrogram": spectrogram,
    "power-spectrum": power_spectrum,
    "scalogram": scalogram,
    "mfccs": mfccs,
    "wavelet-levels": wavelet_levels,
    "raw-and-denoised": raw_and_denoised,
}

__all__ = [
    "SOUND_PLOTS",
    "calibration",
    "confusion_matrix",
    "feature_importance",
    "mfccs",
    "power_spectrum",
    "raw_and_denoised",
    "roc",
    "scalogram",
    "spectrogram",
    "wavelet_levels",
]

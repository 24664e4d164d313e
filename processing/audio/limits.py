"""How much audio is accepted. The messages in `errors` state the same figures."""

from processing.audio.errors import AudioError, Problem

# Ten minutes of 48 kHz stereo WAV takes 220 MB as 32-bit floats.
MAX_BYTES = 250 * 2**20
MAX_DURATION_S = 600
# Encoders pad the last frame, which must not tip a ten-minute recording over the limit.
PADDING_S = 0.5
# Home-made recorders, and the fastest studio ones.
MIN_RATE_HZ = 500
MAX_RATE_HZ = 384_000
# 7.1 surround, the most that a phone's video holds.
MAX_CHANNELS = 8
# Screen recorders write up to six.
MAX_TRACKS = 8
# Silence compresses to nothing, so file size alone does not bound the work of decoding.
MAX_SAMPLES = MAX_DURATION_S * 192_000 * 2


def check_shape(rate_hz: int, channels: int) -> None:
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise AudioError(Problem.BAD_RATE)
    if channels > MAX_CHANNELS:
        raise AudioError(Problem.TOO_MANY_CHANNELS)


def check_length(duration_s: float, samples_per_s: int) -> None:
    """`samples_per_s` counts every channel."""
    if duration_s > MAX_DURATION_S + PADDING_S:
        raise AudioError(Problem.TOO_LONG)
    if (duration_s - PADDING_S) * samples_per_s > MAX_SAMPLES:
        raise AudioError(Problem.TOO_LARGE)


class Allowance:
    """What is left to decode. Each track has its own length, and all share the samples."""

    def __init__(self) -> None:
        self._duration_s = 0.0
        self._samples_left = float(MAX_SAMPLES)
        self._channels = self._all_channels = 0

    def start_track(self) -> None:
        self._duration_s, self._channels = 0.0, 0

    def spend(self, frames: int, rate_hz: int, channels: int) -> None:
        self._duration_s += frames / rate_hz
        check_length(self._duration_s, rate_hz * channels)
        self._all_channels += max(channels - self._channels, 0)
        self._channels = max(channels, self._channels)
        if self._all_channels > 2 * MAX_TRACKS:
            raise AudioError(Problem.TOO_MANY_CHANNELS)
        self._samples_left -= frames * channels
        if self._samples_left < -PADDING_S * rate_hz * self._all_channels:
            raise AudioError(Problem.TOO_LARGE)

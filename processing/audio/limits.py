"""How much audio is accepted. The messages in `errors` state the same figures."""

from processing.audio.errors import AudioError, Problem

# Ten minutes of 48 kHz stereo WAV takes 220 MB as 32-bit floats.
MAX_BYTES = 250 * 2**20
MAX_DURATION_S = 600
# Encoders pad the last frame, which must not tip a ten-minute recording over the limit.
PADDING_S = 0.5
# The slowest digital stethoscopes, and the fastest studio recorders.
MIN_RATE_HZ = 1_000
MAX_RATE_HZ = 384_000
# 7.1 surround, the most that a phone's video holds.
MAX_CHANNELS = 8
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

"""Whether the model's answer may be given, and if not, why."""

from processing.audio.sound import Sound
from processing.inference import quality
from processing.inference.selection.stretches import Judgement
from processing.inference.signal_analysis import SignalAnalysis
from processing.vocabulary import Cause

# Under this, a file lacks the upper part of the band in which murmurs lie.
MIN_CLEARING_RATE_HZ = 1000
# These lose or fake a murmur, but leave each beat where it was.
KEEP_THE_BEAT = {Cause.LOW_SAMPLE_RATE, Cause.NOISE_GATE, Cause.GAIN_CONTROL}


def cause_to_refuse(sound: Sound, signal: SignalAnalysis, judged: Judgement) -> Cause | None:
    if judged.refused or sound.clipped_share > quality.RUINOUS_CLIPPING:
        return quality.cause_of_refusal(sound, judged.row)
    if not judged.flagged and (sound.source_rate_hz or sound.rate_hz) < MIN_CLEARING_RATE_HZ:
        return Cause.LOW_SAMPLE_RATE
    return None

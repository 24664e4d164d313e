"""Whether the model's answer may be given, and if not, why."""

from processing.arrays import Floats, Ints
from processing.audio.sound import Sound
from processing.beats.spectrum import HOP
from processing.inference import quality
from processing.inference.explanation import has_extra_sound
from processing.inference.faults.ecg import is_ecg
from processing.inference.faults.gain_control import has_fast_gain
from processing.inference.faults.noise_gate import is_gated
from processing.inference.faults.speed import has_wrong_speed, is_clearer_when_faster, skips_silence
from processing.inference.faults.typical_beat import typical_power
from processing.inference.feature_columns import COLUMN, MIN_BEATS
from processing.inference.model import refusals
from processing.inference.selection.stretches import Judgement
from processing.inference.signal_analysis import SignalAnalysis
from processing.vocabulary import Cause

# Under this, a file lacks the upper part of the band in which murmurs lie.
MIN_CLEARING_RATE_HZ = 1000
# The empty bands of such a file can pass for a soft murmur, so only a sure one is flagged.
SURE_MARGIN = 2.5
# Fast gain can also flatten a murmur, so an answer this near the threshold is not trusted either.
NEAR_MARGIN = -1.5
# Gated beats sound only half like a heart's. Knocks and drips between silences sound less so.
GATED_HEART_SCORE = 0.35
# These lose or fake a murmur, but leave each beat where it was.
KEEP_THE_BEAT = {Cause.LOW_SAMPLE_RATE, Cause.NOISE_GATE, Cause.GAIN_CONTROL}


def cause_to_refuse(sound: Sound, signal: SignalAnalysis, judged: Judgement) -> Cause | None:
    """A fault of the recorder comes first, since a quieter room would not mend it."""
    if sound.clipped_share > quality.RUINOUS_CLIPPING:
        return quality.cause_of_refusal(sound, judged.row)
    fault = _recorder_fault(sound, signal, judged)
    return fault or (quality.cause_of_refusal(sound, judged.row) if judged.refused else None)


def keeps_the_beat(cause: Cause, judged: Judgement) -> bool:
    """Whether a refused recording still tells its rate and rhythm."""
    followed = not refusals(judged.verdicts.probabilities, judged.row[None])[0]
    return cause in KEEP_THE_BEAT and followed


def _recorder_fault(sound: Sound, signal: SignalAnalysis, judged: Judgement) -> Cause | None:
    assert signal.samples is not None
    row, part, rate_bpm = judged.row, judged.signal, judged.signal.timing.rate_bpm
    beats = judged.beats or slice(None)
    bounds = signal.beats.bounds[beats][signal.beats.used[beats]]
    has_beats = row[COLUMN["clear_beats"]] >= MIN_BEATS
    if not (rate_bpm and has_beats and row[COLUMN["best_heart"]] >= quality.MIN_HEART_SCORE):
        return _fault_without_beats(signal, bounds, row)

    typical = typical_power(part.beat_power)
    # The timing of a recording that is refused anyway is too unsure to blame.
    if not judged.refused and has_wrong_speed(rate_bpm, bounds, row, typical):
        return Cause.WRONG_SPEED
    spanned = signal.samples[bounds[0, 0] * HOP : bounds[-1, -1] * HOP]
    if is_clearer_when_faster(rate_bpm, spanned, part.beats):
        return Cause.WRONG_SPEED
    if is_ecg(signal.samples, bounds):
        return Cause.NOT_SOUND
    if (sound.source_rate_hz or sound.rate_hz) < MIN_CLEARING_RATE_HZ and not (
        judged.flagged and judged.margin >= SURE_MARGIN
    ):
        return Cause.LOW_SAMPLE_RATE
    # A murmur that came through these was really heard.
    if not judged.flagged:
        if not judged.refused and skips_silence(rate_bpm, row, typical):
            return Cause.WRONG_SPEED
        # A gallop is brief, and may end as abruptly as a gate would cut it.
        compared = bounds[:, :-1] if has_extra_sound(row) else bounds
        if is_gated(signal.samples, compared, typical):
            return Cause.NOISE_GATE
    doubtful = judged.refused or judged.margin > NEAR_MARGIN
    return Cause.GAIN_CONTROL if doubtful and has_fast_gain(typical, judged.margin) else None


def _fault_without_beats(signal: SignalAnalysis, bounds: Ints, row: Floats) -> Cause | None:
    """`bounds` are the segmenter's best guesses."""
    assert signal.samples is not None
    if is_ecg(signal.samples, bounds[:0]):
        return Cause.NOT_SOUND
    if len(bounds) < MIN_BEATS or row[COLUMN["best_heart"]] < GATED_HEART_SCORE:
        return None
    gated = is_gated(signal.samples, bounds, typical_power(signal.beat_power))
    return Cause.NOISE_GATE if gated else None

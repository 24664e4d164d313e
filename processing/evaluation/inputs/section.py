"""The model card's figures for altered sound, and what guarding against it costs ordinary sound.

Every alteration is made by program, from real recordings of people whom the starter never heard.
"""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
import soundfile
import soxr

from processing.arrays import Floats
from processing.audio import Sound, decode
from processing.audio.encode import wav_bytes
from processing.beats.spectrum import RATE_HZ
from processing.evaluation.cases import Case, Cases, Line
from processing.evaluation.inputs import alterations
from processing.evaluation.inputs.alterations import at_peak, hiss
from processing.evaluation.trials import Trials
from processing.inference.selection.channels import CAUSES_WITH_A_HEART
from processing.pipeline import screen_file, screen_sound
from processing.results import Screening
from processing.vocabulary import AgeGroup, Cause, Concern, Outcome

# Enough for intervals of a few points, in under a minute.
MOST_RECORDINGS = 70
CLIP_S, OTHER_POSITION_S = 8, 16
LONG_RECORDINGS, POSITIONS = 20, 12
RATE_CONCERNS = {Concern.FAST_RATE, Concern.SLOW_RATE}
RATE_TOLERANCE_BPM = 5


@dataclass(frozen=True)
class Clip:
    case: Case
    """Its result is that of `samples`."""
    samples: Floats


Alteration = Callable[[Floats], Screening]


def lines(trials: Trials) -> Iterator[Line]:
    rng = np.random.default_rng(0)
    circor = trials.held_out.of("circor")
    murmurs = _clips(circor.labelled("murmur"), CLIP_S, Outcome.FLAGGED)
    normals = _clips(circor.labelled("normal"), OTHER_POSITION_S, Outcome.CLEAR)
    if murmurs and normals:
        yield from _murmurs_kept(murmurs, normals, rng)
        yield from _recorder_faults(murmurs, normals, rng)
        yield from _long_recordings(normals, rng)
    yield from _unaltered(trials)


def _murmurs_kept(
    murmurs: list[Clip], normals: list[Clip], rng: np.random.Generator
) -> Iterator[Line]:
    others = cycle(clip.samples for clip in normals)

    def gain() -> float:
        return float(10 ** rng.uniform(-0.3, 0.3))

    def beside(samples: Floats, other: Floats) -> Screening:
        return _screen_channels([samples, other][:: rng.choice([1, -1])])

    def after_a_lead_in(samples: Floats) -> Screening:
        noise = hiss(round(rng.uniform(15, 40) * RATE_HZ), rng) * 10 ** rng.uniform(-2.5, 0)
        return _screen(np.concatenate([noise * samples.std(), samples]))

    def at_one_position(samples: Floats) -> Screening:
        parts = [samples, *(next(others) * gain() for _ in range(rng.integers(1, 3)))]
        return _screen(np.concatenate([parts[place] for place in rng.permutation(len(parts))]))

    kinds: dict[str, tuple[str, Alteration]] = {
        "ecg": ("beside an ECG channel", lambda x: beside(x, alterations.ecg(len(x), rng))),
        "noise": (
            "beside a louder channel of noise",
            lambda x: beside(x, hiss(len(x), rng) * 3 * x.std() * gain()),
        ),
        "two_sites": (
            "beside a normal heart's channel",
            lambda x: beside(x, np.resize(next(others), len(x))),
        ),
        "chunks": ("in joined WAV chunks", lambda x: _screen_chunks(x, rng.uniform(0.25, 4))),
        "lead_in": ("after 15 to 40 s of hiss", after_a_lead_in),
        "position": ("as 8 s among 16 or 32 s of normal hearts", at_one_position),
    }
    for key, (title, alter) in kinds.items():
        flagged = _altered(murmurs, alter).share(lambda case: case.flagged)
        yield Line(f"altered.{key}", f"Murmurs still flagged {title}", flagged)


def _recorder_faults(
    murmurs: list[Clip], normals: list[Clip], rng: np.random.Generator
) -> Iterator[Line]:
    def not_clear(case: Case) -> bool:
        return case.result.outcome != Outcome.CLEAR

    def through(alter: Callable[[Floats, np.random.Generator], Floats]) -> Alteration:
        return lambda samples: _screen(alter(samples, rng))

    gated = _altered(murmurs * 2, through(alterations.gated))
    yield Line("altered.gate", "Gated murmurs not clear", gated.share(not_clear))
    short = [Clip(clip.case, clip.samples[: CLIP_S * RATE_HZ]) for clip in normals]
    levelled = _altered(short * 2, through(alterations.with_fast_gain))
    passed = levelled.share(lambda case: not case.flagged)
    yield Line("altered.gain", "Normals under fast gain not flagged", passed)
    levelled = _altered(murmurs, through(alterations.with_fast_gain))
    yield Line(
        "altered.gain_murmur", "Murmurs under fast gain not clear", levelled.share(not_clear)
    )
    traces = _altered(short, lambda x: _screen(alterations.ecg(len(x), rng)))
    refused = traces.share(lambda case: not case.answered)
    yield Line("altered.ecg_alone", "Simulated ECGs refused", refused)

    rates_bpm = {clip.case.entry.path: clip.case.result.heart_rate_bpm or 0 for clip in normals}

    def has_its_rate(case: Case) -> bool:
        found_bpm = case.result.heart_rate_bpm or 0
        return abs(found_bpm - rates_bpm[case.entry.path]) <= RATE_TOLERANCE_BPM

    narrow = _altered(normals, lambda x: _screen(soxr.resample(x, RATE_HZ, 500), 500))
    yield Line("altered.500_hz", "At 500 Hz: rate within 5 a minute", narrow.share(has_its_rate))

    calm = [clip for clip in normals if not RATE_CONCERNS & set(clip.case.result.concerns)]
    speeds: dict[str, tuple[str, Alteration]] = {
        "quarter": ("a quarter of the true rate", lambda x: _screen(_sped(x[: len(x) // 4], 0.25))),
        "half": ("half of the true rate", lambda x: _screen(_sped(x[: len(x) // 2], 0.5))),
        "double": ("twice the true rate", lambda x: _screen(_sped(x, 2))),
    }
    for key, title, alter in (
        *((key, f"A header with {title}", alter) for key, (title, alter) in speeds.items()),
        ("skipped", "Silence skipped", through(alterations.without_silence)),
    ):
        passed = _altered(calm[::2], alter).share(
            lambda case: not RATE_CONCERNS & set(case.result.concerns)
        )
        yield Line(f"altered.{key}", f"{title}: no rate concern for a child", passed)


def _long_recordings(normals: list[Clip], rng: np.random.Generator) -> Iterator[Line]:
    def wander(samples: Floats) -> Screening:
        others = [normals[each].samples for each in rng.choice(len(normals), POSITIONS - 1)]
        return _screen(np.concatenate([samples, *others]))

    flagged = _altered(normals[:LONG_RECORDINGS], wander).share(lambda case: case.flagged)
    yield Line("altered.long", f"{POSITIONS} clear normals end to end, flagged", flagged)


def _unaltered(trials: Trials) -> Iterator[Line]:
    faults = {*CAUSES_WITH_A_HEART, Cause.NOT_SOUND}
    for name, cases in (
        ("circor", trials.held_out.of("circor")),
        ("physionet", trials.held_out.of("physionet").good),
        ("pascal-a", trials.unseen_device.of("pascal-a")),
        ("pascal-b", trials.unseen_device.of("pascal-b")),
        ("adults", trials.adults),
        ("yaseen", trials.held_out.of("yaseen").labelled("normal")),
    ):
        hearts = cases.where(lambda case: case.entry.label != "artifact")
        blamed = hearts.share(lambda case: case.result.cause in faults)
        yield Line(f"{name}.recorder_blamed", f"Unaltered {name}: a recorder's fault named", blamed)
    normals = Cases(trials.held_out.of("circor") + trials.held_out.of("physionet").good)
    by_a_stretch = normals.labelled("normal").share(
        lambda case: case.flagged and case.result.judged_stretch
    )
    yield Line("normal_stretch_flagged", "Unaltered normals flagged for a stretch", by_a_stretch)


def _clips(cases: Cases, length_s: float, outcome: Outcome) -> list[Clip]:
    """The middle of each recording, where that alone gets the outcome. People take turns."""
    takes: dict[str, int] = {}
    turns = []
    for case in cases.where(lambda case: case.result.duration_s >= length_s):
        takes[case.entry.person] = takes.get(case.entry.person, 0) + 1
        turns.append((takes[case.entry.person], case))
    clips: list[Clip] = []
    for _, case in sorted(turns, key=lambda turn: turn[0]):
        samples = decode(case.entry.path, RATE_HZ).samples
        start = (len(samples) - round(length_s * RATE_HZ)) // 2
        samples = samples[start : len(samples) - start]
        if (result := _screen(samples)).outcome == outcome:
            clips.append(Clip(Case(case.entry, result), samples))
        if len(clips) == MOST_RECORDINGS:
            break
    return clips


def _altered(clips: Sequence[Clip], alter: Alteration) -> Cases:
    return Cases(Case(clip.case.entry, alter(clip.samples)) for clip in clips)


def _sped(samples: Floats, factor: float) -> Floats:
    return soxr.resample(samples, RATE_HZ * factor, RATE_HZ)


def _screen(samples: Floats, rate_hz: int = RATE_HZ) -> Screening:
    """Rounded to 16 bits as in a file, which loses what a gate has turned far down."""
    rounded = (np.rint(at_peak(samples) * 2**15) / 2**15).astype(np.float32)
    return screen_sound(Sound(rounded, rate_hz), age_group=AgeGroup.CHILD)


def _screen_channels(channels: Sequence[Floats]) -> Screening:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "channels.wav"
        soundfile.write(path, at_peak(np.column_stack(channels)), RATE_HZ, "PCM_16")
        return screen_file(path, age_group=AgeGroup.CHILD)


def _screen_chunks(samples: Floats, chunk_s: float) -> Screening:
    step = round(chunk_s * RATE_HZ)
    chunks = np.split(at_peak(samples), range(step, len(samples), step))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "chunks.wav"
        path.write_bytes(b"".join(wav_bytes(Sound(chunk, RATE_HZ)) for chunk in chunks))
        return screen_file(path, age_group=AgeGroup.CHILD)

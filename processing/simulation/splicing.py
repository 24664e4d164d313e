"""A recorded heart's own beats, moved to other beat times."""

import numpy as np

from processing.arrays import Floats, Ints
from processing.audio.sound import Sound

FADE_S = 0.02
# Kept before S1 and after S2, since annotations cut into the sounds' edges.
MARGIN_S = 0.04
# S1 to S2 shortens with about the cube root of the beat before (Fridericia, 1920).
SYSTOLE_POWER = 1 / 3


def splice(
    sound: Sound,
    beats_s: Floats,
    at_s: Floats,
    rng: np.random.Generator,
    gains: Floats | None = None,
) -> Sound:
    """Puts an S1 at each of `at_s`, over noise from the recording's own diastoles.

    `beats_s` has a row for each recorded beat: the starts of S1, systole, S2 and diastole, and
    the beat's end. `gains` scales each new beat.
    """
    fade, margin = round(FADE_S * sound.rate_hz), round(MARGIN_S * sound.rate_hz)
    beats = np.rint(beats_s * sound.rate_hz).astype(int)
    starts = np.rint(at_s * sound.rate_hz).astype(int)
    padded = np.pad(sound.samples, margin)
    length = starts[-1] + sound.rate_hz // 2
    sounds, cover = np.zeros((2, length + 2 * sound.rate_hz))
    usual = np.median(beats[:, -1] - beats[:, 0])
    before = np.diff(starts, prepend=starts[0] - usual)
    first = rng.integers(len(beats))
    for number, start in enumerate(starts):
        s1, systole, s2, diastole, _ = beats[(first + number) % len(beats)] + margin
        excess = (s2 - s1) * (1 - (before[number] / usual) ** SYSTOLE_POWER)
        cut = int(np.clip(excess, 0, (s2 - systole) / 2))
        middle = (systole + s2 - cut) // 2
        parts = padded[s1 - margin : middle + fade], padded[middle + cut : diastole + margin]
        piece = _joined(list(parts), fade) * (1 if gains is None else gains[number])
        window = _window(len(piece), fade)
        sounds[start : start + len(piece)] += piece * window
        cover[start : start + len(piece)] += window**2
    noise = _diastolic_noise(sound.samples, beats, len(sounds), margin, fade, rng)
    samples = (sounds + noise * np.sqrt(np.maximum(1 - cover, 0)))[margin : margin + length]
    return Sound(samples.astype(np.float32), sound.rate_hz)


def _diastolic_noise(
    samples: Floats, beats: Ints, length: int, margin: int, fade: int, rng: np.random.Generator
) -> Floats:
    pieces = [samples[first + margin : last - margin] for first, last in beats[:, -2:]]
    pieces = [piece for piece in pieces if len(piece) > 3 * fade]
    if not pieces:
        raise ValueError("The recording has no diastole that is long enough to fill the gaps.")
    count = length // (min(map(len, pieces)) - fade) + 1
    chosen = rng.integers(len(pieces), size=count)
    enough = np.searchsorted(np.cumsum([len(pieces[at]) - fade for at in chosen]), length) + 1
    return _joined([pieces[at] for at in chosen[:enough]], fade)[:length]


def _joined(pieces: list[Floats], fade: int) -> Floats:
    joined, start = np.zeros(sum(len(piece) - fade for piece in pieces) + fade), 0
    for piece in pieces:
        joined[start : start + len(piece)] += piece * _window(len(piece), fade)
        start += len(piece) - fade
    return joined


def _window(length: int, fade: int) -> Floats:
    """Two of these overlap at constant power, so a joint in noise has no dip."""
    edge = np.minimum(np.arange(length), np.arange(length)[::-1]) + 0.5
    return np.sin(np.pi / 2 * np.minimum(edge / fade, 1))

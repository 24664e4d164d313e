"""Seeded damage to valid files."""

import random

import numpy as np

from processing.audio import MAX_DURATION_S, AudioError, decode, probe

HEADER_BYTES = 128
EXTREMES = (b"\0\0\0\0", b"\xff\xff\xff\xff", b"\x7f\xff\xff\xff", b"\0\0\0\x80", b"\1\0\0\0")


def mutate(data, seed, pieces=EXTREMES):
    """One to four faults, half of them in the header, where a byte matters most."""
    chance = random.Random(seed)
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randint(0, min(len(data), chance.choice((HEADER_BYTES, len(data)))))
        size = chance.choice((1, 2, 4, 64, 1000))
        piece = chance.choice(pieces)
        match chance.choice(("noise", "noise", "piece", "piece", "add", "drop", "repeat", "cut")):
            case "noise":
                data[at : at + size] = chance.randbytes(size)
            case "piece":
                data[at : at + len(piece)] = piece
            case "add":
                data[at:at] = piece
            case "drop":
                del data[at : at + size]
            case "repeat":
                data[at:at] = data[at : at + size]
            case "cut":
                del data[at:]
    return bytes(data)


def verdicts(path):
    """What `probe` and `decode` make of a file. Anything but sound or `AudioError` raises."""
    try:
        probe(path)
        probed = "sound"
    except AudioError as error:
        probed = error.code
    try:
        sound = decode(path)
    except AudioError as error:
        return probed, error.code
    assert probed == "sound"
    assert 0 < sound.duration_s <= MAX_DURATION_S + 1
    assert np.isfinite(sound.samples).all()
    assert 0 <= sound.clipped_share <= 1
    return probed, "sound"

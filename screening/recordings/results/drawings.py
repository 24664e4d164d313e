"""Coordinates for the drawings that pages and the PDF share. The y axis points down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import median
from typing import Any

Point = tuple[float, float]
# A little of the pause before S1, so that it does not start on the drawing's edge.
LEAD_IN_SHARE = 0.12
RATE_STEP_BPM = 20
# More bars than this would merge on a phone.
MOST_INTERVALS = 48
# So that a handful of beats does not fill the drawing.
FEWEST_SLOTS = 16


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float


@dataclass(frozen=True)
class BeatDrawing:
    outline: list[Point]
    spread: list[Point]
    """The outline of the upper quartile."""
    s1: Point
    s2: Point
    murmur: Point | None
    """These three are the left and right edges of a part of the beat."""


def draw_beat(result: dict[str, Any], box: Box) -> BeatDrawing | None:
    """The averaged beat's envelope, mirrored about the middle of `box`."""
    if not (beat := result.get("average_beat")):
        return None
    count = len(beat["level"])
    lead = int(count * LEAD_IN_SHARE)

    def x_of(time_s: float) -> float:
        return box.left + box.width * min((time_s / beat["step_s"] + lead) / (count - 1), 1)

    def outline(levels: list[float]) -> list[Point]:
        half = box.height / 2
        turned = levels[count - lead :] + levels[: count - lead]
        steps = [(box.left + box.width * i / (count - 1), level) for i, level in enumerate(turned)]
        above = [(x, box.top + half * (1 - level)) for x, level in steps]
        return above + [(x, box.top + half * (1 + level)) for x, level in reversed(steps)]

    s1 = (x_of(0), x_of(beat["s1_end_s"]))
    s2 = (x_of(beat["s2_start_s"]), x_of(beat["s2_end_s"]))
    murmur = None
    if heard := result.get("murmur"):
        murmur = (s2[1], box.left + box.width) if heard["timing"] == "diastolic" else (s1[1], s2[0])
    return BeatDrawing(outline(beat["level"]), outline(beat["high"]), s1, s2, murmur)


def draw_intervals(intervals_s: Sequence[float | None], box: Box) -> tuple[list[Box], float]:
    """A bar as tall as each pause between beats, and the height of the usual one.

    Of a long recording, it draws the part that varies most.
    """
    starts = range(0, max(len(intervals_s) - MOST_INTERVALS // 2, 1), MOST_INTERVALS // 2)
    shown = max((intervals_s[at : at + MOST_INTERVALS] for at in starts), key=_variation_s)
    if not (known := [each for each in shown if each]):
        return [], box.top
    slot = box.width / max(len(shown), FEWEST_SLOTS)
    scale = box.height / max(*known, 1.4 * median(known))
    bottom = box.top + box.height
    bars = [
        Box(box.left + slot * (index + 0.2), bottom - each * scale, slot * 0.6, each * scale)
        for index, each in enumerate(shown)
        if each
    ]
    return bars, bottom - median(known) * scale


def _variation_s(intervals_s: Sequence[float | None]) -> float:
    return sum(abs(first - second) for first, second in pairwise(intervals_s) if first and second)


def draw_rates(
    rates: list[tuple[datetime, float]], box: Box
) -> tuple[list[Point], list[tuple[float, int]]]:
    """A point for each rate, oldest first, and the height and value of each grid line."""
    values = [bpm for _, bpm in rates]
    low = math.floor((min(values) - 5) / RATE_STEP_BPM) * RATE_STEP_BPM
    high = math.ceil((max(values) + 5) / RATE_STEP_BPM) * RATE_STEP_BPM
    first = rates[0][0]
    span_s = (rates[-1][0] - first).total_seconds() or 1

    def y_of(bpm: float) -> float:
        return box.top + box.height * (high - bpm) / (high - low)

    points = [
        (box.left + box.width * (at - first).total_seconds() / span_s, y_of(bpm))
        for at, bpm in rates
    ]
    return points, [(y_of(bpm), bpm) for bpm in range(low, high + 1, RATE_STEP_BPM)]

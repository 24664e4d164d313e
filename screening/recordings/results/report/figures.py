"""The PDF's drawings of each site: a few seconds of sound, the averaged beat and the rhythm."""

import numpy as np
from django.utils.translation import gettext as _

from screening.recordings.analysis.decoded_audio import load_sound
from screening.recordings.results.answers import Answer
from screening.recordings.results.drawings import Box, Point, draw_beat, draw_intervals
from screening.recordings.results.report.sheet import BRAND, LINE, MARGIN, MUTED, TINTS, Sheet
from screening.recordings.results.wording.takes import Take

# Each drawing decodes a recording.
MOST_DRAWN = 8
LOWEST, TALLEST = 15, 34
TEXT_HEIGHT = 9.5
TRACE_S = 4
TRACE_RATE_HZ = 2000
PART_TINTS = {"S1": "#fbe3db", "S2": "#dfebf9", "": TINTS["attention"]}


def draw_sites(sheet: Sheet, answer: Answer) -> None:
    """The most telling recording of each site, and any that shows the rhythm better."""
    best = {take.recording.site or take.number: take for take in reversed(answer.takes)}
    if answer.rhythm_take and answer.headlines["rhythm"].tone == "attention":
        best["rhythm"] = answer.rhythm_take
    chosen = [take for take in answer.takes if take in best.values() and take.is_drawable]
    takes = sorted(chosen[:MOST_DRAWN], key=lambda take: take.number)
    if not takes:
        return
    sheet.ln(2)
    if sheet.room < len(takes) * (LOWEST + TEXT_HEIGHT):
        sheet.add_page()
        # So that a loose page can be matched to its first.
        sheet.paragraph(f"Lubdub · {answer.heart_check.pk}", 7, MUTED)
    height = min(sheet.room / len(takes) - TEXT_HEIGHT, TALLEST)
    for take in takes:
        draw_figures(sheet, take, height)


def draw_figures(sheet: Sheet, take: Take, height: float = TALLEST) -> None:
    sheet.paragraph(take.clinical_title, 8.5, BRAND, bold=True)
    top = sheet.y + 0.4
    for draw, left, width in ((_trace, 0, 100), (_beat, 103, 36), (_intervals, 142, 36)):
        box = Box(MARGIN + left, top, width, height)
        if caption := draw(sheet, take, box):
            sheet.set_draw_color(LINE)
            sheet.set_line_width(0.2)
            sheet.rect(box.left, box.top, box.width, box.height)
            sheet.pen(6.5, MUTED)
            sheet.text(box.left, top + height + 3, caption)
    sheet.set_y(top + height + 5)


def _intervals(sheet: Sheet, take: Take, box: Box) -> str:
    inner = Box(box.left + 1, box.top + 1, box.width - 2, box.height - 1)
    bars, _usual_y = draw_intervals(take.beat_intervals_s, inner)
    sheet.set_fill_color(BRAND)
    for bar in bars:
        sheet.rect(bar.left, bar.top, bar.width, bar.height, style="F")
    return _("Time between beats") if bars else ""


def _trace(sheet: Sheet, take: Take, box: Box) -> str:
    """From the start of the longest stretch that was used."""
    samples = load_sound(take.recording, TRACE_RATE_HZ).samples
    used = take.result["used_stretches"] or [{"start_s": 0, "end_s": 0}]
    longest = max(used, key=lambda part: part["end_s"] - part["start_s"])
    start_s = max(min(longest["start_s"] - 0.1, take.result["duration_s"] - TRACE_S), 0)
    shown = samples[int(start_s * TRACE_RATE_HZ) :][: TRACE_S * TRACE_RATE_HZ]
    shown = shown - shown.mean()
    murmur = take.result.get("murmur") or {"stretches": []}
    for part in [*murmur["stretches"], *take.result["sounds"]]:
        left, right = ((part[edge] - start_s) / TRACE_S for edge in ("start_s", "end_s"))
        if left >= 0 and right <= 1:
            edges = (box.left + left * box.width, box.left + right * box.width)
            _shade(sheet, box, edges, part.get("kind", ""))
    xs = box.left + np.arange(len(shown)) * box.width / (TRACE_S * TRACE_RATE_HZ)
    ys = box.top + box.height * (0.56 - 0.41 * shown / max(np.abs(shown).max(), 1e-9))
    sheet.set_draw_color(BRAND)
    sheet.set_line_width(0.12)
    sheet.polyline(list(zip(xs.tolist(), ys.tolist(), strict=True)))
    caption = _("Phonocardiogram, %(length)d s from second %(start).1f.")
    shading = _("Suspect stretches are shaded yellow.") if murmur["stretches"] else ""
    return f"{caption % {'length': TRACE_S, 'start': start_s}} {shading}"


def _beat(sheet: Sheet, take: Take, box: Box) -> str:
    drawing = draw_beat(take.result, Box(box.left, box.top + 4, box.width, box.height - 5))
    if drawing is None or not take.is_usable:
        return ""
    for kind, edges in (("", drawing.murmur), ("S1", drawing.s1), ("S2", drawing.s2)):
        if edges:
            _shade(sheet, box, edges, kind)
    sheet.set_fill_color(BRAND)
    sheet.polygon(drawing.outline, style="F")
    return _("Median of %d beats") % take.result["average_beat"]["beats"]


def _shade(sheet: Sheet, box: Box, edges: Point, kind: str) -> None:
    sheet.set_fill_color(PART_TINTS[kind])
    sheet.rect(edges[0], box.top, edges[1] - edges[0], box.height, style="F")
    sheet.pen(5)
    sheet.text((sum(edges) - sheet.get_string_width(kind)) / 2, box.top + 2.8, kind)

"""The PDF's two drawings: a few seconds of the sound, and the averaged beat."""

import numpy as np
from django.utils.translation import gettext as _

from screening.recordings.analysis.decoded_audio import load_sound
from screening.recordings.results.drawings import Box, Point, draw_beat
from screening.recordings.results.report.sheet import BRAND, LINE, MARGIN, MUTED, TINTS, Sheet
from screening.recordings.results.wording.takes import Take

FIGURES_HEIGHT = 60
TRACE_S = 4
TRACE_RATE_HZ = 2000
PART_TINTS = {"S1": "#fbe3db", "S2": "#dfebf9", "": TINTS["attention"]}


def draw_figures(sheet: Sheet, take: Take) -> None:
    sheet.heading(take.recording.get_site_display() or take.title)
    trace = Box(MARGIN, sheet.y, 122, 42)
    beat = Box(MARGIN + 127, sheet.y, 51, 42)
    for box, caption in ((trace, _trace(sheet, take, trace)), (beat, _beat(sheet, take, beat))):
        sheet.set_draw_color(LINE)
        sheet.set_line_width(0.2)
        sheet.rect(box.left, box.top, box.width, box.height)
        sheet.pen(7.5, MUTED)
        sheet.text(box.left, box.top + box.height + 4, caption)
    sheet.set_y(trace.top + trace.height + 5)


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
    drawing = draw_beat(take.result, Box(box.left, box.top + 6, box.width, box.height - 7))
    if drawing is None:
        return ""
    for kind, edges in (("", drawing.murmur), ("S1", drawing.s1), ("S2", drawing.s2)):
        if edges:
            _shade(sheet, box, edges, kind)
    sheet.set_fill_color(BRAND)
    sheet.polygon(drawing.outline, style="F")
    return _("Envelope, median of %d beats") % take.result["average_beat"]["beats"]


def _shade(sheet: Sheet, box: Box, edges: Point, kind: str) -> None:
    sheet.set_fill_color(PART_TINTS[kind])
    sheet.rect(edges[0], box.top, edges[1] - edges[0], box.height, style="F")
    sheet.pen(6)
    sheet.text((sum(edges) - sheet.get_string_width(kind)) / 2, box.top + 3.5, kind)

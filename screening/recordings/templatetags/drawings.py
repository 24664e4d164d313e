"""The pages' drawings. Each is inline SVG, so it needs no script and takes the page's colours."""

from dataclasses import astuple
from typing import Any

from django import template
from django.templatetags.static import static
from django.utils.html import format_html
from django.utils.safestring import SafeString

from screening.recordings.results.drawings import Box, Point, draw_beat, draw_intervals, draw_rates
from screening.recordings.results.history import Rates
from screening.recordings.results.wording.spots import FIGURES, SPOTS
from screening.recordings.results.wording.takes import Take

register = template.Library()
BEAT_BOX = Box(0, 28, 320, 96)
INTERVALS_BOX = Box(0, 2, 320, 54)
RATES_BOX = Box(44, 12, 264, 108)


@register.simple_tag
def icon(name: str) -> SafeString:
    html = '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>'
    return format_html(html, static("img/icons.svg"), name)


@register.simple_tag
def chest_spots() -> Any:
    return SPOTS


@register.inclusion_tag("recordings/drawings/beat.html")
def average_beat(take: Take) -> dict[str, Any]:
    drawing = draw_beat(take.result, BEAT_BOX)
    if drawing is None:
        return {}
    parts = {"murmur": drawing.murmur, "S1": drawing.s1, "S2": drawing.s2}
    return {
        "take": take,
        "outline": _points(drawing.outline),
        "spread": _points(drawing.spread),
        "parts": [_part(kind, edges) for kind, edges in parts.items() if edges],
    }


@register.filter
def figure_for(age_group: str) -> str:
    return FIGURES.get(age_group, "adult")


@register.inclusion_tag("recordings/drawings/intervals.html")
def beat_intervals(take: Take, tone: str) -> dict[str, Any]:
    bars, usual_y = draw_intervals(take.beat_intervals_s, INTERVALS_BOX)
    sizes = [[f"{size:.1f}" for size in astuple(bar)] for bar in bars]
    return {"take": take, "tone": tone, "bars": sizes, "usual_y": f"{usual_y:.1f}"}


@register.inclusion_tag("recordings/drawings/rates.html")
def rate_chart(rates: Rates) -> dict[str, Any]:
    points, grid = draw_rates(rates.points, RATES_BOX)
    return {
        "rates": rates,
        "line": _points(points),
        "dots": [(f"{x:.1f}", f"{y:.1f}") for x, y in points],
        "grid": [(f"{y:.1f}", bpm) for y, bpm in grid],
        "first": rates.points[0],
        "last": rates.points[-1],
    }


def _part(kind: str, edges: Point) -> dict[str, str]:
    """As text, because a template would write numbers with the reader's decimal comma."""
    left, right = edges
    sizes = {"left": left, "width": right - left, "middle": (left + right) / 2}
    return {"kind": kind} | {name: f"{size:.1f}" for name, size in sizes.items()}


def _points(points: list[Point]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)

"""Figures as curation's pages show them."""

from typing import Any

from django import template

from processing.datasets import Skip
from processing.datasets.dataset import FaultKind, group_by_kind
from processing.promotion.rule import Standing
from screening.curation.choices import JobStatus, Verdict
from screening.curation.retraining import promotion, source_reasons
from screening.recordings.analysis import model_versions
from screening.recordings.models import ModelVersion
from screening.review.choices import LABEL_CHOICES

register = template.Library()
UNDEFINED = "\N{EN DASH}"
WORDS = LABEL_CHOICES | dict(Verdict.choices) | {"auroc": "AUROC"}
TONES = {
    "calm": {"better", "clear", JobStatus.DONE, Verdict.PROMOTED},
    "attention": {"unsure", "flagged", JobStatus.PREVIEWED, Verdict.AWAITING_APPROVAL},
    "urgent": {"worse", JobStatus.FAILED},
}


@register.filter
def percent(share: float | None) -> str:
    return UNDEFINED if share is None else f"{share:.1%}"


@register.filter
def significant(value: float | None) -> str:
    return UNDEFINED if value is None else f"{value:.4g}"


@register.filter
def figure(found: dict[str, Any]) -> str:
    if None in (found["value"], found["low"], found["high"]):
        return significant(found["value"])
    return "{value:.3f} ({low:.2f} to {high:.2f})".format_map(found)


@register.filter
def words(code: str) -> str:
    return str(WORDS.get(code) or code.replace("_", " ").capitalize())


@register.filter
def tone(code: str) -> str:
    return next((name for name, codes in TONES.items() if code in codes), "neutral")


@register.filter
def pairs(counts: dict[str, Any]) -> list[tuple[str, Any]]:
    """In a template, `counts.items` would find a user's key of that name first."""
    return sorted(counts.items())


@register.filter
def by_kind(skips: list[dict[str, str]]) -> list[FaultKind]:
    return group_by_kind(Skip(skip["file"], skip["reason"]) for skip in skips)


@register.filter
def beside(first: list[Any], second: list[Any]) -> list[tuple[Any, Any]]:
    return list(zip(first, second, strict=True))


register.filter("in_hundred", source_reasons.in_hundred)
register.filter("is_outdated", model_versions.is_outdated)


@register.filter
def rest_of_hundred(share: float) -> int:
    return source_reasons.in_hundred(1 - share)


@register.filter
def can_return(version: ModelVersion) -> bool:
    is_barred = model_versions.is_outdated(version) or model_versions.why_barred(version)
    return not is_barred and promotion.has_served(version)


@register.filter
def parts_of_run(result: dict[str, Any]) -> list[dict[str, Any]]:
    """A run from before there were sources has only the shared model's part."""
    return [*result.get("sources", ()), result.get("shared", result)]


@register.filter
def judged(measures: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [each for each in measures if each["standing"] != Standing.TOO_FEW]

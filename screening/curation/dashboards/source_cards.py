"""One card a source: what serves it, how well, and what its curator should do next."""

from dataclasses import dataclass, replace
from math import ceil
from typing import Any
from urllib.parse import urlencode

from django.db.models import Count, Q
from django.urls import reverse

from processing.adaptation.accuracy import FEWEST_QUOTED_PEOPLE
from processing.adaptation.rule import FEWEST_PEOPLE, ONE_SIDED_Z, Ground
from processing.vocabulary import Outcome
from screening.curation.choices import Verdict
from screening.curation.dashboards.summary_cache import Summary
from screening.curation.models import Candidate, SourceRun
from screening.curation.quality.browsing import UNLABELLED
from screening.curation.retraining.source_labels import (
    UNUSED_DIAGNOSIS,
    SourceLabels,
    load_source_labels,
)
from screening.curation.selections import usable
from screening.recordings.analysis.model_versions import live_model
from screening.recordings.choices import Purpose
from screening.recordings.models import ModelVersion, Source

# An estimate from few people is rough, so a curator is asked for no more than this at a time.
MOST_PEOPLE_ASKED = 50


@dataclass(frozen=True)
class NextStep:
    text: str
    link_text: str = ""
    url: str = ""
    note: str = ""
    is_retraining: bool = False
    is_needed: bool = True


@dataclass(frozen=True)
class Card:
    source: Source
    serving: ModelVersion
    people_with: int
    people_without: int
    left_out: dict[str, int]
    test: dict[str, Any] | None
    """That which promoted the source's own model, or else its last one."""
    reason: str
    next_step: NextStep


@Summary
def label_summaries() -> dict[str, Any]:
    sources = {each.source.pk: _summary(each) for each in load_source_labels()}
    return {"sources": sources, "unlabelled": _unlabelled()}


def source_cards() -> list[Card]:
    """Sources with the most labelled people first."""
    sources, cached = list(Source.objects.current()), label_summaries()
    runs = {run.source_id: run for run in SourceRun.objects.all()}
    is_behind = any(run.ran_at > cached["as_of"] for run in runs.values())
    if is_behind or any(source.pk not in cached["sources"] for source in sources):
        cached = label_summaries.refresh()
    summaries, unlabelled = cached["sources"], cached["unlabelled"]
    cards = [
        _card(source, summaries[source.pk], runs.get(source.pk), unlabelled.get(source.pk, {}))
        for source in sources
        if source.pk in summaries
    ]
    return sorted(cards, key=lambda x: (-x.people_with - x.people_without, x.source.name))


def card_of(source: Source) -> Card:
    return next(card for card in source_cards() if card.source == source)


def _summary(labels: SourceLabels) -> dict[str, Any]:
    return {
        "people_with": labels.people(has_finding=True),
        "people_without": labels.people(has_finding=False),
        "left_out": dict(labels.left_out),
        "shortage": labels.shortage(),
        "wanted_to_quote": labels.wanted(FEWEST_QUOTED_PEOPLE),
        "digest": labels.digest(),
    }


def _unlabelled() -> dict[int, dict[str, int]]:
    """By source, how many recordings with each outcome could be labelled and learnt from."""
    waiting = usable(Purpose.TRAINING).filter(confirmed=None).values("assigned_source").order_by()
    counts = {each.value: Count("pk", filter=Q(analysis__outcome=each)) for each in Outcome}
    rows: Any = waiting.annotate(**counts)
    return {row["assigned_source"]: row for row in rows}


def _card(
    source: Source,
    summary: dict[str, Any],
    run: SourceRun | None,
    unlabelled: dict[str, int],
) -> Card:
    serving = live_model(source)[0]
    result = run.result if run else {}
    promoted = getattr(serving, "candidate", None) if serving.source_id else None
    last_test = result if "after" in result else None
    counts = {key: summary[key] for key in ("people_with", "people_without", "left_out")}
    return Card(
        source=source,
        serving=serving,
        test=promoted.data["test"] if promoted else last_test,
        reason=result["reason"] if "ground" in result and not result["promoted"] else "",
        next_step=_next_step(source, summary, run, unlabelled),
        **counts,
    )


def _next_step(
    source: Source, summary: dict[str, Any], run: SourceRun | None, unlabelled: dict[str, int]
) -> NextStep:
    waiting = Candidate.objects.filter(version__source=source, verdict=Verdict.AWAITING_APPROVAL)
    if version_id := waiting.values_list("pk", flat=True).first():
        url = reverse("curation:version", args=[version_id])
        return NextStep("Approve or decline a new model", "See its test", url)
    people = {key: summary[key] for key in ("people_with", "people_without")}
    if people["people_with"] < FEWEST_PEOPLE <= summary["left_out"].get(UNUSED_DIAGNOSIS, 0):
        url = reverse("curation:source", args=[source.pk])
        note = "Its labels are diagnoses, which need not be audible, so they are not used yet."
        return NextStep("Let it learn diagnoses", "Change its settings", url, note)
    needs_normals = people["people_without"] <= people["people_with"]
    if shortage := summary["shortage"]:
        needs_normals |= people["people_with"] >= FEWEST_PEOPLE
        return _labelling(shortage, source, needs_normals, unlabelled)
    if run is None or run.digest != summary["digest"]:
        return NextStep("Retrain", note="Its labels or settings have changed.", is_retraining=True)
    ground = run.result.get("ground")
    if ground == Ground.DOUBTFUL_LABELS:
        return NextStep("Check the labels", "See its recordings", _browse(source))
    if ground == Ground.UNDER_FLOOR:
        url = reverse("curation:source", args=[source.pk])
        return NextStep("Allow more false alarms, or label more people", "Change the limit", url)
    if ground == Ground.UNSURE:
        text = f"Label about {_people_to_be_sure(run.result)} more people"
        return _labelling(text, source, needs_normals, unlabelled)
    if wanted := summary["wanted_to_quote"]:
        step = _labelling(wanted, source, needs_normals, unlabelled)
        return replace(step, note=f"Result pages can then quote its own accuracy. {step.note}")
    return NextStep("Nothing to do", is_needed=False)


def _people_to_be_sure(test: dict[str, Any]) -> int:
    """If the gain stays as it is, its error falls with the square root of the people."""
    growth = (ONE_SIDED_Z * test["gain_error"] / test["gain"]) ** 2 - 1
    people = ceil((test["people_with"] + test["people_without"]) * growth)
    return min(max(people, FEWEST_PEOPLE), MOST_PEOPLE_ASKED)


def _labelling(
    text: str, source: Source, needs_normals: bool, unlabelled: dict[str, int]
) -> NextStep:
    outcome, word = (Outcome.CLEAR, "cleared") if needs_normals else (Outcome.FLAGGED, "flagged")
    if not (count := unlabelled.get(outcome)):
        note = f"No {word} recording with consent is waiting for a label."
        return NextStep(text, "Import more", reverse("curation:transfer"), note)
    url = _browse(
        source, finding=UNLABELLED, outcome=outcome, consent=Purpose.TRAINING, excluded="false"
    )
    noun = "recording" if count == 1 else "recordings"
    return NextStep(text, f"See the {count:,} {word} {noun} with no label", url)


def _browse(source: Source, **filters: str) -> str:
    return f"{reverse('curation:browse')}?{urlencode({'source': source.pk, **filters})}"
